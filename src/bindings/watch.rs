//! What a program that embeds a command sees of it, in place of a terminal.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rotfeat_core::base::Result;

use super::spool::Spool;
use crate::batch::Progress;
use crate::commands::{Answer, run_by_name};
use crate::recipe::Keywords;

/// Is shared by a command and the thread that waits for it.
#[derive(Default)]
pub struct Watch {
    /// The pass, and its bytes so far and in all.
    progress: Mutex<(&'static str, u64, u64)>,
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

    /// Runs a command on the current thread pool, and prints nothing.
    ///
    /// # Errors
    /// If the call is wrong, or nothing could be done.
    pub fn run(&self, name: &str, paths: Vec<PathBuf>, keywords: &Keywords) -> Result<Answer> {
        run_by_name(name, paths, keywords, self)
    }

    /// The same for `extract`, of motions that are in no file.
    ///
    /// # Errors
    /// If the call is wrong, or nothing could be done.
    pub fn extract(&self, motions: &Spool) -> Result<Answer> {
        motions.extract(self)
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
