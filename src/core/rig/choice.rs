/// A choice, and why it was made.
#[derive(Debug, Clone, Copy)]
pub struct Choice<T> {
    pub value: T,
    pub reason: &'static str,
}

const GIVEN: &str = "as given";
const STATED: &str = "as the format states";

impl<T> Choice<T> {
    pub fn new(value: T, reason: &'static str) -> Self {
        Self { value, reason }
    }

    /// By a flag or a rig file.
    pub fn given(value: T) -> Self {
        Self::new(value, GIVEN)
    }

    pub fn stated(value: T) -> Self {
        Self::new(value, STATED)
    }

    pub(crate) fn is_stated(&self) -> bool {
        self.reason == STATED
    }

    pub(crate) fn is_given(&self) -> bool {
        self.reason == GIVEN
    }
}
