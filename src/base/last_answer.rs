//! Clips in a run mostly share their skeleton and columns, so a thread keeps what it last made of
//! them. With short clips, working it out afresh costs as much as the frames do.

use std::cell::RefCell;

pub(crate) struct LastAnswer<Question, Answer>(RefCell<Option<(Question, Answer)>>);

impl<Question, Answer: Clone> LastAnswer<Question, Answer> {
    pub(crate) const fn new() -> Self {
        Self(RefCell::new(None))
    }

    /// The kept answer, if its question is the one being asked.
    pub(crate) fn recall(&self, is_asked: impl FnOnce(&Question) -> bool) -> Option<Answer> {
        let last = self.0.borrow();
        last.as_ref().filter(|(question, _)| is_asked(question)).map(|(_, answer)| answer.clone())
    }

    pub(crate) fn keep(&self, question: Question, answer: Answer) -> Answer {
        self.0.replace(Some((question, answer.clone())));
        answer
    }
}
