//! Which of a file's takes are read.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use crate::base::{Error, Result, words};
use crate::formats::Source;

/// The patterns of `--takes`, and the takes that they have been tried on.
pub(crate) struct TakePicker<'a> {
    patterns: &'a [String],
    seen: Mutex<BTreeSet<String>>,
}

/// Brackets are common in names, so the plain text counts too.
fn matches(pattern: &str, name: &str) -> bool {
    pattern == name || glob::Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(name))
}

impl<'a> TakePicker<'a> {
    pub(crate) fn new(patterns: &'a [String]) -> Self {
        Self { patterns, seen: Mutex::default() }
    }

    /// By name, or by its form in a clip id. A file of one nameless clip has nothing to pick from.
    pub(crate) fn pick(&self, source: &Source) -> Vec<usize> {
        if self.patterns.is_empty() || source.takes == [None] {
            return (0..source.takes.len()).collect();
        }
        let labels = source.labels();
        let names = |take: usize| source.takes[take].iter().chain([&labels[take]]);
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        seen.extend((0..labels.len()).flat_map(names).cloned());
        let is_wanted = |name: &String| self.patterns.iter().any(|pattern| matches(pattern, name));
        (0..labels.len()).filter(|&take| names(take).any(is_wanted)).collect()
    }

    /// A pattern that matched in no file is a slip.
    pub(crate) fn check(self) -> Result<()> {
        let seen = self.seen.into_inner().unwrap_or_else(PoisonError::into_inner);
        match self.patterns.iter().find(|pattern| !seen.iter().any(|name| matches(pattern, name))) {
            Some(pattern) => {
                let suggestion = words::suggestion(pattern, seen.iter().map(String::as_str));
                Err(Error::new(format!("--takes `{pattern}` matches no take{suggestion}"))
                    .wrong_call())
            }
            None => Ok(()),
        }
    }
}
