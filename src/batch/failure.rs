use std::path::Path;

use rotfeat_core::base::{Error, Result, Warning};
use serde::{Serialize, Serializer};

/// A clip, or a path, that could not be done.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Failure {
    pub clip: String,
    pub path: String,
    #[serde(serialize_with = "as_text")]
    pub error: Error,
}

fn as_text<S: Serializer>(error: &Error, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(error)
}

impl Failure {
    pub(crate) fn new(clip: &str, path: &Path, error: Error) -> Self {
        Self { clip: clip.into(), path: path.display().to_string(), error: error.in_file(path) }
    }

    /// Of a path that has no clip id, and so goes by its stem.
    pub(crate) fn of_path(path: &Path, error: Error) -> Self {
        Self::new(&path.file_stem().unwrap_or_default().to_string_lossy(), path, error)
    }
}

/// Under `--strict`, the first warning as an error.
pub(crate) fn refuse_warnings(strict: bool, warnings: &[Warning]) -> Result<()> {
    match warnings.first().filter(|_| strict) {
        Some(warning) => {
            Err(Error::new(format!("{} (an error under --strict)", warning.message())))
        }
        None => Ok(()),
    }
}
