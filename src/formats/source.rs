//! What a reader finds in a file.

use std::cell::Cell;

use crate::base::{Error, Result};
use crate::clip::Clip;

/// How files are opened, whatever their format.
#[derive(Debug, Clone, Default)]
pub(crate) struct OpenOptions {
    pub strip_namespaces: bool,
}

/// A file that has been opened. Its takes are decoded only when wanted, so a bad one costs no other.
pub(crate) struct Source {
    /// Of its bytes, and of those of any file that it needs.
    pub hash: String,
    /// At least one; `None` for a take that has no name.
    pub takes: Vec<Option<String>>,
    pub(super) decode: Box<dyn Fn(usize) -> Result<Clip>>,
}

impl Source {
    pub(super) fn of_one(hash: String, clip: Clip) -> Self {
        let clip = Cell::new(Some(clip));
        let decode = move |_| clip.take().ok_or_else(|| Error::new("its clip was read already"));
        Self { hash, takes: vec![None], decode: Box::new(decode) }
    }

    /// Each take may be asked for once.
    pub(crate) fn clip(&self, take: usize) -> Result<Clip> {
        (self.decode)(take)
    }

    /// A lone clip has its file's id. Each of several has its take's name, or number, below that.
    pub(crate) fn clip_ids(&self, file_id: &str) -> Vec<String> {
        let id = |(index, name): (usize, &Option<String>)| match (self.takes.len(), name) {
            (1, _) => file_id.to_owned(),
            (_, Some(name)) => format!("{file_id}/{name}"),
            (_, None) => format!("{file_id}/{index}"),
        };
        self.takes.iter().enumerate().map(id).collect()
    }
}
