//! Searching folders for clips.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use rotfeat_core::base::Error;
use rotfeat_formats::{format_of, is_attribute_twin};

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
    pub earlier_output: usize,
    formats: Vec<&'static str>,
    /// Whether a folder that has none of them gives what it would by default.
    falls_back: bool,
}

impl FolderWalk {
    /// With no `formats`, a folder gives its BVH, or the others if it has none. An npy may hold
    /// anything, so it is read only if listed.
    pub(super) fn new(formats: Vec<&'static str>, falls_back: bool) -> Self {
        Self { formats, falls_back, ..Self::default() }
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
            let mut entries =
                match path.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>) {
                    Ok(entries) => entries,
                    Err(cause) => {
                        self.failures
                            .push(Failure::of_path(&path, Error::io("search it", &path, &cause)));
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
                    found.push((format.extension, path, absolute));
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
        let has_bvh =
            found.iter().any(|(format, path, _)| *format == "bvh" && !is_attribute_twin(path));
        let by_default = self.formats.is_empty()
            || (self.falls_back && !found.iter().any(|(format, ..)| self.formats.contains(format)));
        for (format, path, absolute) in found {
            let is_usual = by_default && (format == "bvh" || (!has_bvh && format != "npy"));
            if is_usual || self.formats.contains(&format) {
                self.file(path, absolute)
            } else {
                self.other_formats += 1
            }
        }
    }
}
