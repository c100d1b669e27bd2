//! What a reader finds in a file.

use std::collections::HashSet;

use rotfeat_core::base::{OneEntryCache, Result};
use rotfeat_core::clip::Clip;

/// The most of a take's name that goes into a clip id, which has to fit in a file's name.
const NAME_BYTES: usize = 160;

/// A file that has been opened. Its takes are decoded only when wanted, so a bad one costs no other.
pub struct Source {
    /// Of its bytes, and of those of any file that it needs.
    pub hash: String,
    /// At least one; `None` for a take that has no name.
    pub takes: Vec<Option<String>>,
    decode: Box<dyn Fn(usize) -> Result<Clip>>,
    last: OneEntryCache<usize, Result<Clip>>,
}

impl Source {
    pub(super) fn new(
        hash: String,
        takes: Vec<Option<String>>,
        decode: impl Fn(usize) -> Result<Clip> + 'static,
    ) -> Self {
        Self { hash, takes, decode: Box::new(decode), last: OneEntryCache::new() }
    }

    pub(super) fn of_one(hash: String, clip: Clip) -> Self {
        Self::new(hash, vec![None], move |_| Ok(clip.clone()))
    }

    /// With `change` made to each clip as it is decoded.
    pub(super) fn map(self, change: impl Fn(Clip) -> Result<Clip> + 'static) -> Self {
        let decode = self.decode;
        Self::new(self.hash, self.takes, move |take| change(decode(take)?))
    }

    pub fn clip(&self, take: usize) -> Result<Clip> {
        let known = self.last.get(|&known| known == take);
        known.unwrap_or_else(|| self.last.insert(take, (self.decode)(take)))
    }

    /// Each take's name as a file may have it, or else its number. No two are alike.
    pub fn labels(&self) -> Vec<String> {
        let mut taken = HashSet::new();
        let label = |(index, name): (usize, &Option<String>)| {
            let mut label = name.as_deref().and_then(as_file_name).unwrap_or(index.to_string());
            while !taken.insert(label.to_lowercase()) {
                label += &format!("_{index}");
            }
            label
        };
        self.takes.iter().enumerate().map(label).collect()
    }

    /// A lone clip has its file's id. Each of several has its take's label below that.
    pub fn clip_ids(&self, file_id: &str) -> Vec<String> {
        match self.takes.len() {
            1 => vec![file_id.to_owned()],
            _ => self.labels().iter().map(|label| format!("{file_id}/{label}")).collect(),
        }
    }
}

/// With `_` for whatever a file's name may not hold on some system; `None` if it is blank.
pub fn as_file_name(name: &str) -> Option<String> {
    let only_dots = name.chars().all(|c| c == '.');
    let is_barred = |c: char| only_dots || c.is_control() || r#"/\:*?"<>|"#.contains(c);
    let kept = name.char_indices().take_while(|(place, _)| *place < NAME_BYTES);
    (!name.trim().is_empty())
        .then(|| kept.map(|(_, c)| if is_barred(c) { '_' } else { c }).collect())
}
