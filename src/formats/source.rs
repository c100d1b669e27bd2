//! What a reader finds in a file.

use std::collections::HashSet;

use rotfeat_core::base::{Code, OneEntryCache, Result, Warning, words};
use rotfeat_core::clip::Clip;

/// The most of a take's name that goes into a clip id, which has to fit in a file's name.
const NAME_BYTES: usize = 160;

/// Windows takes these for devices, in any letter case and with any extension. So it does COM and
/// LPT with a digit.
const RESERVED_NAMES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];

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

    pub fn of_one(hash: String, clip: Clip) -> Self {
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

    /// The warning, if a take's label had to differ from its name to be a file's name of its own.
    pub fn renaming(&self, take: usize) -> Option<Warning> {
        let name = self.takes[take].as_deref().filter(|_| self.takes.len() > 1)?;
        renaming(name, &self.labels()[take])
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
    let mut name = without_barred(name)?;
    let stem = name.split('.').next().unwrap_or_default().trim_end();
    let lower = stem.to_lowercase();
    let number = lower.strip_prefix("com").or(lower.strip_prefix("lpt"));
    let is_port =
        number.is_some_and(|digit| digit.chars().count() == 1 && "0123456789¹²³".contains(digit));
    if is_port || RESERVED_NAMES.contains(&&*lower) {
        name.insert(stem.len(), '_');
    }
    Some(name)
}

/// The warning, if `label` differs from `name` by more than the characters that no file may have.
pub fn renaming(name: &str, label: &str) -> Option<Warning> {
    let [old, new] = [name, label].map(|text| words::excerpt(text.as_bytes()));
    let message = format!(
        "{old} was renamed to {new}, because the name is repeated or is reserved on Windows"
    );
    without_barred(name)
        .filter(|plain| plain != label)
        .map(|_| Warning::new(Code::NamesChanged, message))
}

fn without_barred(name: &str) -> Option<String> {
    let only_dots = name.chars().all(|c| c == '.');
    let is_barred = |c: char| only_dots || c.is_control() || r#"/\:*?"<>|"#.contains(c);
    let kept = name.char_indices().take_while(|(place, _)| *place < NAME_BYTES);
    (!name.trim().is_empty())
        .then(|| kept.map(|(_, c)| if is_barred(c) { '_' } else { c }).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_windows_reserves_gains_an_underscore() {
        for (name, expected) in
            [("AUX", "AUX_"), ("nul.001", "nul_.001"), ("Com1 ", "Com1_ "), ("LPT²", "LPT²_")]
        {
            assert_eq!(as_file_name(name).unwrap(), expected);
        }
        for name in ["auxiliary", "COM10", "com", "a.nul", "Con_"] {
            assert_eq!(as_file_name(name).unwrap(), name);
        }
    }
}
