//! What a program that embeds a command sees of it, in place of a terminal.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rotfeat_core::base::Warning;

use crate::batch::Progress;

/// A command's result.
#[derive(Default)]
pub struct Answer {
    /// What `--json` prints.
    pub json: String,
    /// Each names its clip, if it is about one.
    pub warnings: Vec<Warning>,
    /// With any of these, the command has failed.
    pub errors: Vec<String>,
}

/// Is shared by a command and the thread that waits for it.
#[derive(Default)]
pub struct Watch {
    /// The pass, and its bytes so far and in all.
    progress: Mutex<(&'static str, u64, u64)>,
    answer: Mutex<Answer>,
    is_stopped: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    /// The pass, and its bytes so far and in all.
    pub fn progress(&self) -> (&'static str, u64, u64) {
        *lock(&self.progress)
    }

    /// Makes the command unwind once its threads have finished their files, with no message.
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    pub(super) fn swap_answer(&self, answer: Answer) -> Answer {
        std::mem::replace(&mut lock(&self.answer), answer)
    }
}

impl Progress for Watch {
    fn start(&self, pass: &'static str, bytes: u64) {
        *lock(&self.progress) = (pass, 0, bytes);
        self.advance(0);
    }

    fn advance(&self, bytes: u64) {
        lock(&self.progress).1 += bytes;
        if self.is_stopped.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new("stopped"));
        }
    }

    fn note(&self, _: &str) {
        self.start("waiting", 0);
    }
}
