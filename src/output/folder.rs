//! A folder of files that a user may open and change, such as BVH, GLB and lists.
//!
//! Several runs may share it. Its record tells a file as rotfeat wrote it from one that has changed.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rotfeat_core::base::{Error, Result, hash};
use rotfeat_formats::read_bytes;

use super::lock::FolderLock;
use super::record::{Entry, Record, Records};
use super::stale::{EarlierFile, Ownership, RunClips, StaleFiles};
use super::whole_file::{NewFile, clear_leftovers, is_vacant, remove_with_folders};

/// Whether a file that no record lists, as those of 0.1.0 and 0.2.0, looks like rotfeat's.
pub(crate) type Recogniser = fn(&Path, &[u8]) -> bool;

pub(crate) struct OutputFolder {
    pub path: PathBuf,
    /// The run's output format. A file that is written alone has no run.
    format: Option<&'static str>,
    recognises: Recogniser,
    /// The real paths of the run's own input.
    inputs: HashSet<PathBuf>,
    force: bool,
    records: Records,
    lock: Option<FolderLock>,
    /// Whether its record had no file of this format.
    is_new_to_format: bool,
    was_created: bool,
    written: Mutex<Vec<Entry>>,
}

impl OutputFolder {
    /// Nothing is touched until it is opened.
    pub(crate) fn new(
        path: &Path,
        format: &'static str,
        recognises: Recogniser,
        inputs: &[&Path],
        force: bool,
    ) -> Self {
        Self {
            path: path.into(),
            format: Some(format),
            recognises,
            inputs: inputs.iter().flat_map(|input| input.canonicalize()).collect(),
            force,
            records: Records::default(),
            lock: None,
            is_new_to_format: false,
            was_created: false,
            written: Mutex::default(),
        }
    }

    /// For writing one file, with no run around it.
    pub(crate) fn only_for(self, file: &str) -> Self {
        Self { format: None, records: Records::about(file), ..self }
    }

    /// Creates and locks it, and calls `on_wait` if a run has it alone.
    pub(crate) fn open(&mut self, on_wait: &dyn Fn()) -> Result<()> {
        self.was_created = !self.path.exists();
        std::fs::create_dir_all(&self.path)
            .map_err(|cause| Error::io("create the folder", &self.path, &cause))?;
        self.lock.insert(FolderLock::on(&self.path)).take(true, on_wait)?;
        self.is_new_to_format = Record::read(&self.path, "")
            .0
            .values()
            .flatten()
            .all(|entry| entry.format.as_deref() != self.format);
        Ok(())
    }

    /// An error if replacing the file would cost the user something. A file whose hash is
    /// `source` is the clip's own source, and one whose hash is `new` would not change.
    pub(crate) fn check(&self, path: &Path, new: Option<&str>, source: Option<&str>) -> Result<()> {
        if self.force || is_vacant(path) {
            return Ok(());
        }
        let old = hash::of_file(path).ok();
        let fault = if path.canonicalize().is_ok_and(|real| self.inputs.contains(&real)) {
            "the output would overwrite an input of this run"
        } else if old.is_some() && old.as_deref() == new {
            return Ok(());
        } else if old.is_some() && old.as_deref() == source {
            "this file already exists, and may be a source clip"
        } else {
            match self.ownership(path, old.as_deref()) {
                Ownership::Ours => return Ok(()),
                Ownership::Changed => "this file has been changed since rotfeat wrote it",
                Ownership::Unknown => "this file already exists, and rotfeat did not write it",
            }
        };
        Err(Error::new(format!(
            "{fault}; move it, write somewhere else, or use --force to overwrite it"
        ))
        .in_file(path))
    }

    fn ownership(&self, path: &Path, hash: Option<&str>) -> Ownership {
        let entries = self.records.entries(path);
        if entries.iter().any(|entry| Some(&*entry.hash) == hash) {
            Ownership::Ours
        } else if !entries.is_empty() {
            Ownership::Changed
        } else if self.looks_like_ours(path) {
            Ownership::Ours
        } else {
            Ownership::Unknown
        }
    }

    fn looks_like_ours(&self, path: &Path) -> bool {
        read_bytes(path).is_ok_and(|bytes| (self.recognises)(path, &bytes))
    }

    /// Has `fill` write these files, which are of one clip or of none. They are put in place only
    /// if all of them may be.
    pub(crate) fn write(
        &self,
        names: &[String],
        clip: Option<&str>,
        source: Option<&str>,
        fill: &mut dyn FnMut(&[NewFile]) -> Result<()>,
    ) -> Result<()> {
        let files = names
            .iter()
            .map(|name| NewFile::create(&self.path.join(name)))
            .collect::<Result<Vec<_>>>()?;
        fill(&files)?;
        let hashes = files.iter().map(NewFile::hash).collect::<Result<Vec<_>>>()?;
        for (file, hash) in files.iter().zip(&hashes) {
            self.check(&file.path, Some(hash), source)?;
        }
        for ((file, hash), name) in files.into_iter().zip(hashes).zip(names) {
            self.note(name, hash, clip)?;
            file.put_in_place()?;
        }
        Ok(())
    }

    fn note(&self, name: &str, hash: String, clip: Option<&str>) -> Result<()> {
        let entry = Entry {
            file: name.into(),
            hash,
            format: self.format.map(Into::into),
            clip: clip.map(Into::into),
        };
        entry.add_to(&self.path)?;
        self.written.lock().unwrap_or_else(PoisonError::into_inner).push(entry);
        Ok(())
    }

    /// Finds, and perhaps prunes, the files of other clips that were written in this format.
    pub(crate) fn sweep(&self, run: &RunClips) -> Result<StaleFiles> {
        let written = self.written.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if self.is_new_to_format {
            self.adopt_files_beside(&written)?;
        }
        let latest =
            Record::read(&self.path, "").0.into_values().filter_map(|mut entries| entries.pop());
        // Where a file system ignores letter case, a file that this run wrote may also be in the
        // record as an earlier run spelt it.
        let own: LazyCell<HashSet<PathBuf>, _> = LazyCell::new(|| {
            written.iter().flat_map(|entry| self.path.join(&entry.file).canonicalize()).collect()
        });
        let is_output = |path: PathBuf| {
            path.canonicalize()
                .is_ok_and(|real| !self.inputs.contains(&real) && !own.contains(&real))
        };
        let earlier = latest
            .filter(|entry| entry.format.as_deref() == self.format)
            .filter_map(|entry| Some(EarlierFile { clip: entry.clip?, name: entry.file }))
            .filter(|file| !run.has(&file.clip) && is_output(self.path.join(&file.name)));
        let ownership = |file: &EarlierFile| {
            let path = self.path.join(&file.name);
            self.ownership(&path, hash::of_file(&path).ok().as_deref())
        };
        run.sweep(earlier.collect(), &ownership, &|file| {
            remove_with_folders(&self.path.join(&file.name), &self.path)
        })
    }

    /// Records what a release that kept no record left beside this run's clips.
    fn adopt_files_beside(&self, written: &[Entry]) -> Result<()> {
        let known = Record::read(&self.path, "");
        let of_clips = written.iter().filter(|entry| entry.clip.is_some());
        let kinds =
            BTreeSet::from_iter(of_clips.filter_map(|entry| {
                Some((folder_of(&entry.file), entry.file.rsplit_once('.')?.1))
            }));
        for (folder, extension) in kinds {
            for found in self.path.join(folder).read_dir().into_iter().flatten().flatten() {
                let (name, path) =
                    (format!("{folder}{}", found.file_name().to_string_lossy()), found.path());
                let Some((clip, _)) =
                    name.rsplit_once('.').filter(|(_, ending)| *ending == extension)
                else {
                    continue;
                };
                let is_input = || path.canonicalize().is_ok_and(|real| self.inputs.contains(&real));
                if !known.0.contains_key(&name)
                    && !is_input()
                    && self.records.entries(&path).is_empty()
                    && self.looks_like_ours(&path)
                    && let Ok(hash) = hash::of_file(&path)
                {
                    self.note(&name, hash, Some(clip))?;
                }
            }
        }
        Ok(())
    }

    /// Unless another run is at work, clears what killed runs left, and shortens the record.
    pub(crate) fn close(self) -> Result<()> {
        if !self.lock.as_ref().is_some_and(FolderLock::try_alone) {
            return Ok(());
        }
        let mut record = Record::read(&self.path, "");
        for folder in BTreeSet::from_iter(record.0.keys().map(|file| folder_of(file)).chain([""])) {
            clear_leftovers(&self.path.join(folder), 0, None);
        }
        for entry in self.written.into_inner().unwrap_or_else(PoisonError::into_inner) {
            record.0.entry(entry.file.clone()).and_modify(|entries| {
                // A later line is another run's, which may have replaced the file since.
                entries.drain(..entries.iter().rposition(|other| *other == entry).unwrap_or(0));
            });
        }
        record.0.retain(|file, _| self.path.join(file).exists());
        record.save(&self.path)?;
        if self.was_created {
            // On Windows the lock is a file in the folder.
            drop(self.lock);
            // It goes only if it is empty.
            let _ = std::fs::remove_dir(&self.path);
        }
        Ok(())
    }
}

/// The start of a name, up to and with its last `/`.
fn folder_of(name: &str) -> &str {
    &name[..name.rfind('/').map_or(0, |slash| slash + 1)]
}
