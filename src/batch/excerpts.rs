//! Which of a file's takes are read, and which cuts of them.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use rotfeat_core::base::{Error, Result, words};
use rotfeat_formats::Source;

use super::cuts::{Cut, Cuts};
use super::failure::Failure;
use super::find::Input;

/// The patterns of `--takes`, and the takes that they have been tried on.
pub(crate) struct TakePicker<'a> {
    patterns: &'a [String],
    /// Whether a file in which they match nothing gives all its takes.
    falls_back: bool,
    seen: Mutex<BTreeSet<String>>,
}

/// Brackets are common in names, so the plain text counts too.
fn matches(pattern: &str, name: &str) -> bool {
    pattern == name || glob::Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(name))
}

/// The places of the patterns that pick a take of this name. Commas part the patterns, so a name
/// that has some is several of them in a row.
fn picking(patterns: &[String], name: &str) -> Vec<usize> {
    let parts = Vec::from_iter(name.split(',').map(str::trim));
    let spells_it = |start: &usize| {
        patterns[*start..]
            .iter()
            .take(parts.len())
            .map(|part| part.trim())
            .eq(parts.iter().copied())
    };
    let spelling =
        (0..patterns.len()).filter(spells_it).flat_map(|start| start..start + parts.len());
    (0..patterns.len()).filter(|&place| matches(&patterns[place], name)).chain(spelling).collect()
}

impl<'a> TakePicker<'a> {
    pub(crate) fn new(patterns: &'a [String], falls_back: bool) -> Self {
        Self { patterns, falls_back, seen: Mutex::default() }
    }

    /// By name, or by its form in a clip id. A file of one nameless clip has nothing to pick from.
    fn pick(&self, source: &Source) -> Vec<usize> {
        if self.patterns.is_empty() || source.takes == [None] {
            return (0..source.takes.len()).collect();
        }
        let labels = source.labels();
        let names = |take: usize| source.takes[take].iter().chain([&labels[take]]);
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        seen.extend((0..labels.len()).flat_map(names).cloned());
        let is_wanted = |name: &String| !picking(self.patterns, name).is_empty();
        let picked = Vec::from_iter((0..labels.len()).filter(|&take| names(take).any(is_wanted)));
        if picked.is_empty() && self.falls_back { (0..labels.len()).collect() } else { picked }
    }

    /// A pattern that matched in no file is a slip.
    pub(crate) fn check(self) -> Result<()> {
        let seen = self.seen.into_inner().unwrap_or_else(PoisonError::into_inner);
        let used = BTreeSet::from_iter(seen.iter().flat_map(|name| picking(self.patterns, name)));
        match self.patterns.iter().enumerate().find(|(place, _)| !used.contains(place)) {
            Some((_, pattern)) if !self.falls_back => {
                let suggestion = words::suggestion(pattern, seen.iter().map(String::as_str));
                Err(Error::new(format!("--takes `{pattern}` matches no take{suggestion}"))
                    .wrong_call())
            }
            _ => Ok(()),
        }
    }
}

/// What becomes one clip.
pub(super) struct Excerpt<'a> {
    pub id: String,
    pub take: usize,
    pub cut: Option<&'a Cut>,
}

#[derive(Default)]
pub(super) struct Excerpts<'a> {
    /// Those of one take are together.
    pub excerpts: Vec<Excerpt<'a>>,
    /// Cuts of takes that are not there, and the ids of the takes that have no cut.
    pub failures: Vec<Failure>,
    pub left_out: Vec<String>,
}

pub(super) fn excerpts_of<'a>(
    input: &Input,
    source: &Source,
    picker: &TakePicker,
    cuts: Option<&'a Cuts>,
) -> Excerpts<'a> {
    let (ids, picked, mut found) =
        (source.clip_ids(&input.id), picker.pick(source), Excerpts::default());
    let Some(cuts) = cuts.map(|cuts| cuts.of_file(&input.id)) else {
        found.excerpts.extend(picked.into_iter().map(|take| Excerpt {
            id: ids[take].clone(),
            take,
            cut: None,
        }));
        return found;
    };
    let labels = source.labels();
    let is_of = |cut: &Cut, take: usize| {
        cut.take.as_ref().map_or(ids.len() == 1, |label| *label == labels[take])
    };
    for take in picked {
        let before = found.excerpts.len();
        let excerpt = |cut: &'a Cut| Excerpt { id: cut.id(&ids[take]), take, cut: Some(cut) };
        found.excerpts.extend(cuts.iter().filter(|cut| is_of(cut, take)).map(excerpt));
        found.left_out.extend((found.excerpts.len() == before).then(|| ids[take].clone()));
    }
    for cut in cuts.iter().filter(|cut| !(0..ids.len()).any(|take| is_of(cut, take))) {
        let message =
            format!("there is no such clip; the clips in that file are {}", words::list(&ids, 5));
        found.failures.push(input.failure(cut.error(message)));
    }
    found
}
