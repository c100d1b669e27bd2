//! Finding the files, and the passes over them in parallel.

pub(crate) mod clearances;
pub(crate) mod compare;
pub(crate) mod extract;
pub(crate) mod find;
pub(crate) mod inspect;
mod mixtures;
pub(crate) mod restore;
mod stale;
pub(crate) mod survey;

use std::path::PathBuf;

use crate::base::{Error, Result, Warning};

/// Hears how a run is going.
pub(crate) trait Progress: Sync {
    /// A pass over this many bytes of input begins.
    fn start(&self, pass: &'static str, bytes: u64);
    fn advance(&self, bytes: u64);
    fn note(&self, message: &str);
}

/// A clip, or a path, that could not be done.
#[derive(Debug, Clone)]
pub(crate) struct Failure {
    pub clip: String,
    pub path: PathBuf,
    pub error: Error,
}

/// Under `--strict`, the first warning as an error.
fn refuse_warnings(strict: bool, warnings: &[Warning]) -> Result<()> {
    match warnings.first().filter(|_| strict) {
        Some(warning) => {
            Err(Error::new(format!("{} (an error under --strict)", warning.message())))
        }
        None => Ok(()),
    }
}
