//! What is asked of a reader, and what it finds in a file.

use crate::base::Result;
use crate::clip::Clip;

/// One clip of a file. It is decoded only when wanted, so one bad take costs no other.
pub(crate) struct Take {
    /// `None` in a format that has one clip to a file.
    pub name: Option<String>,
    pub clip: Box<dyn FnOnce() -> Result<Clip>>,
}

/// A file that has been opened.
pub(crate) struct Source {
    /// Of its bytes, and of those of any file that it needs.
    pub hash: String,
    /// At least one.
    pub takes: Vec<Take>,
}

impl Source {
    pub(crate) fn of_one(hash: String, clip: Clip) -> Self {
        Self { hash, takes: vec![Take { name: None, clip: Box::new(|| Ok(clip)) }] }
    }
}
