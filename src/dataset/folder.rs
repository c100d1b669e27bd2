//! A dataset's folder, kept so that a run may be killed at any moment.
//!
//! A file appears only by the rename of a finished one. The index is removed before any frames
//! file changes, and written after all have. A whole run has the folder to itself; shards share it.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rotfeat_core::base::{Code, Error, Result, Warning};

use super::own_files;
use super::paths::{
    FRAMES_FOLDER, INDEX_FILE, LABELS_FILE, PLAN_FILE, RIGS_FILE, STATS_FILE, frames_files,
    frames_path,
};
use crate::output::{self, FolderLock, NewFile, remove, temporary_stem, write_whole};

pub(crate) struct DatasetFolder {
    root: PathBuf,
    _lock: FolderLock,
    keeps_plan: bool,
    /// The user's own files, where ours would go.
    kept: Vec<&'static str>,
    index_withdrawn: OnceLock<Result<()>>,
}

/// The bytes of the files that describe a dataset's frames.
pub(crate) struct Tables {
    pub plan: Vec<u8>,
    pub rigs: Vec<u8>,
    pub stats: Vec<u8>,
    pub labels: Option<Vec<u8>>,
    pub index: Vec<u8>,
}

impl DatasetFolder {
    /// Creates and locks the folder, calling `on_wait` if another run holds it.
    /// If the run's directions are `pinned_by` this folder's own plan, that is never removed.
    pub(crate) fn open(
        root: &Path,
        shared: bool,
        pinned_by: Option<&Path>,
        on_wait: &dyn Fn(),
    ) -> Result<Self> {
        let frames = root.join(FRAMES_FOLDER);
        fs::create_dir_all(&frames)
            .map_err(|cause| Error::io("create the folder", &frames, &cause))?;
        let lock = FolderLock::on(root);
        lock.take(shared, on_wait)?;
        let is_own = |plan: PathBuf| {
            [root.to_owned(), root.join(PLAN_FILE)]
                .iter()
                .any(|own| own.canonicalize().is_ok_and(|own| own == plan))
        };
        let keeps_plan = pinned_by.and_then(|plan| plan.canonicalize().ok()).is_some_and(is_own);
        Ok(Self {
            root: root.to_owned(),
            _lock: lock,
            keeps_plan,
            kept: own_files::to_keep(root, keeps_plan)?,
            index_withdrawn: OnceLock::new(),
        })
    }

    pub(crate) fn kept_warning(&self) -> Option<Warning> {
        let names = self.kept.join(" and ");
        let message = format!(
            "rotfeat did not write the {names} in {}, so it was kept, and may not describe this \
             dataset; move it and run again to get a new one",
            self.root.display()
        );
        (!names.is_empty()).then(|| Warning::new(Code::FileKept, message))
    }

    pub(crate) fn path_of(&self, clip: &str) -> PathBuf {
        self.root.join(frames_path(clip))
    }

    /// Each frames file that is there now, with its clip id.
    pub(crate) fn frames_files(&self) -> impl Iterator<Item = (String, PathBuf)> {
        frames_files(&self.root)
    }

    /// Removes the temporary files of killed runs: all of them, or only those for these clips,
    /// since another shard may be at work on the others.
    pub(crate) fn clear_leftovers(&self, only: Option<&[String]>) {
        let stem = |clip: &String| temporary_stem(&self.path_of(clip));
        let stems: Option<HashSet<PathBuf>> = only.map(|clips| clips.iter().map(stem).collect());
        output::clear_leftovers(&self.root, 0, stems.as_ref());
        output::clear_leftovers(&self.root.join(FRAMES_FOLDER), usize::MAX, stems.as_ref());
    }

    /// For when no clip is left for them to describe.
    pub(crate) fn withdraw_tables(&self) -> Result<()> {
        [INDEX_FILE, STATS_FILE].into_iter().try_for_each(|name| remove(&self.root.join(name)))?;
        self.withdraw_labels()
    }

    /// A table of the user's own stays.
    fn withdraw_labels(&self) -> Result<()> {
        let path = self.root.join(LABELS_FILE);
        if path.is_file() && own_files::check_labels(&self.root).is_ok() {
            remove(&self.root.join(INDEX_FILE))?;
            remove(&path)?;
        }
        Ok(())
    }

    fn withdraw_index(&self) -> Result<()> {
        let names = [INDEX_FILE, STATS_FILE, PLAN_FILE]
            .into_iter()
            .filter(|&name| name != PLAN_FILE || !self.keeps_plan);
        self.index_withdrawn
            .get_or_init(|| {
                names.map(|name| self.root.join(name)).try_for_each(|path| remove(&path))
            })
            .clone()
    }

    pub(crate) fn write_frames(
        &self,
        clip: &str,
        write: impl FnOnce(&File, &Path) -> Result<()>,
    ) -> Result<()> {
        let path = self.path_of(clip);
        let file = NewFile::create(&path)?;
        write(file.as_file(), &path)?;
        self.withdraw_index()?;
        file.put_in_place()
    }

    /// Deletes a frames file, and the folders that it leaves empty.
    pub(crate) fn remove_frames(&self, path: &Path) -> Result<()> {
        self.withdraw_index()?;
        output::remove_with_folders(path, &self.root.join(FRAMES_FOLDER))
    }

    /// Writes those that differ from what is there, the index last.
    pub(crate) fn publish(&self, tables: &Tables) -> Result<()> {
        let differs = |(path, bytes): &(PathBuf, &[u8])| {
            !self.kept.iter().any(|name| path.ends_with(name))
                && !fs::read(path).is_ok_and(|found| found == *bytes)
        };
        let Tables { plan, rigs, stats, labels, index } = tables;
        let mut files = vec![(PLAN_FILE, plan), (RIGS_FILE, rigs), (STATS_FILE, stats)];
        match labels {
            Some(labels) => files.push((LABELS_FILE, labels)),
            None => self.withdraw_labels()?,
        }
        let mut files = Vec::from_iter(
            files.into_iter().map(|(name, bytes)| (self.root.join(name), &bytes[..])),
        );
        if files.iter().any(differs) {
            remove(&self.root.join(INDEX_FILE))?;
        }
        files.push((self.root.join(INDEX_FILE), index));
        files
            .iter()
            .filter(|file| differs(file))
            .try_for_each(|(path, bytes)| write_whole(path, bytes))
    }
}
