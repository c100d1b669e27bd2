//! Searching folders for clips.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result};
use rotfeat_formats::smpl::Holding;
use rotfeat_formats::{Format, format_of, is_attribute_twin};

use super::failure::Failure;

/// Says which of the files that were found below a folder are an earlier run's output.
pub(crate) type OutputTest<'a> = &'a dyn Fn(&Path, &[&Path]) -> Vec<bool>;

#[derive(Default)]
pub(crate) struct FolderWalk {
    /// By real folder and name: each file's path as given, and made absolute.
    pub files: BTreeMap<PathBuf, (PathBuf, PathBuf)>,
    real_folders: HashMap<PathBuf, PathBuf>,
    visited: HashSet<PathBuf>,
    pub failures: Vec<Failure>,
    pub dangling: Vec<PathBuf>,
    pub hidden_folders: usize,
    pub other_formats: usize,
    pub without_motion: usize,
    pub earlier_output: usize,
    formats: Vec<&'static str>,
    /// Whether those are `all`, and so were not asked for by name.
    takes_all: bool,
    /// Whether a folder that has none of them gives what it would by default.
    falls_back: bool,
}

impl FolderWalk {
    /// `names` are those of `--formats`. With none, the table of formats says what a folder gives.
    pub(super) fn new(names: &[String], falls_back: bool) -> Result<Self> {
        let takes_all = names.iter().any(|name| name.eq_ignore_ascii_case("all"));
        Ok(Self {
            formats: rotfeat_formats::named(names)?,
            takes_all,
            falls_back,
            ..Self::default()
        })
    }

    fn real_folder(&mut self, folder: &Path) -> PathBuf {
        let real = || folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        self.real_folders.entry(folder.to_owned()).or_insert_with(real).clone()
    }

    pub(super) fn file(&mut self, path: PathBuf, absolute: PathBuf) {
        let (Some(folder), Some(name)) = (absolute.parent(), absolute.file_name()) else { return };
        if !is_attribute_twin(&absolute) {
            let real = self.real_folder(folder).join(name);
            self.files.entry(real).or_insert((path, absolute));
        }
    }

    /// Links are followed last, and no folder is visited twice, so loops end and real names win.
    pub(super) fn folder(&mut self, path: PathBuf, start: PathBuf, is_output: Option<OutputTest>) {
        let (top, mut found) = (self.real_folder(&start), Vec::new());
        let mut waiting = std::collections::VecDeque::from([(path, start.clone())]);
        while let Some((path, absolute)) = waiting.pop_front() {
            let real = self.real_folder(&absolute);
            if (top.starts_with(&real) && real != top) || !self.visited.insert(real) {
                continue;
            }
            let mut entries = match path
                .read_dir()
                .and_then(Iterator::collect::<std::io::Result<Vec<_>>>)
            {
                Ok(entries) => entries,
                Err(cause) => {
                    self.failures
                        .push(Failure::of_path(&path, Error::io("list the folder", &path, &cause)));
                    continue;
                }
            };
            entries.sort_by_cached_key(std::fs::DirEntry::file_name);
            for entry in entries {
                let (path, absolute) = (entry.path(), absolute.join(entry.file_name()));
                let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
                if entry.file_name().as_encoded_bytes().starts_with(b".") && path.is_dir() {
                    self.hidden_folders += 1;
                } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    waiting.push_front((path, absolute));
                } else if is_link && path.is_dir() {
                    waiting.push_back((path, absolute));
                } else if let Some(format) = format_of(&path) {
                    let path = path.strip_prefix(".").map_or(path.clone(), Path::to_owned);
                    found.push((format, path, absolute));
                } else if is_link && !path.exists() {
                    self.dangling.push(path);
                }
            }
        }
        if let Some(is_output) = is_output {
            let marks =
                is_output(&start, &Vec::from_iter(found.iter().map(|(.., absolute)| &**absolute)));
            self.earlier_output += marks.iter().filter(|mark| **mark).count();
            let mut marks = marks.into_iter();
            found.retain(|_| marks.next() != Some(true));
        }
        found.retain(|(_, path, _)| !is_attribute_twin(path));
        self.take_wanted(found);
    }

    /// `found` has each file's format, its path as given, and that made absolute.
    fn take_wanted(&mut self, mut found: Vec<(&Format, PathBuf, PathBuf)>) {
        let is_listed = |format: &Format| self.formats.contains(&format.extension);
        let by_default = self.formats.is_empty()
            || (self.falls_back && !found.iter().any(|(format, ..)| is_listed(format)));
        let least_rank =
            found.iter().filter_map(|(format, ..)| format.rank).min().filter(|_| by_default);
        let seen = found.len();
        found.retain(|(format, ..)| {
            is_listed(format) || (least_rank.is_some() && format.rank == least_rank)
        });
        self.other_formats += seen - found.len();

        // Files that may hold anything come last, and under `all` give way to any other of their id.
        found.sort_by_key(|(format, ..)| (format.holding.is_some(), format.rank.is_none()));
        let holdings = map_in_order(found.len(), |file| {
            found[file].0.holding.map(|holding| holding(&found[file].1))
        });
        let mut formats_of_ids = HashMap::new();
        for ((format, path, absolute), holding) in found.into_iter().zip(holdings) {
            if holding == Some(Holding::Nothing)
                || (self.takes_all && holding == Some(Holding::Foreign))
            {
                self.without_motion += 1;
                continue;
            }
            let id = absolute.with_extension("").to_string_lossy().to_lowercase();
            if *formats_of_ids.entry(id).or_insert(format.extension) != format.extension
                && self.takes_all
                && holding.is_some()
            {
                self.without_motion += 1;
            } else {
                self.file(path, absolute);
            }
        }
    }
}
