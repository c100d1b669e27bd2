//! The output folder, kept so that a run may be killed at any moment.
//!
//! A file appears only by the rename of a finished one. The index is removed before any frames
//! file changes, and written after all have. A whole run has the folder to itself; shards share it.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rotfeat_core::base::{Code, Error, Result, Warning, hash};
use tempfile::NamedTempFile;
use walkdir::WalkDir;

use super::own_files;
use super::paths::{
    FRAMES_FOLDER, INDEX_FILE, PLAN_FILE, RIGS_FILE, STATS_FILE, frames_files, frames_path,
};

/// The dot hides a temporary file from pyarrow, and the ending from a `*.parquet` pattern.
const TEMPORARY: (&str, &str) = (".rotfeat-", ".tmp");

pub(crate) struct DatasetFolder {
    root: PathBuf,
    _lock: Option<File>,
    keeps_plan: bool,
    /// The user's own files, where ours would go.
    kept: Vec<&'static str>,
    index_withdrawn: OnceLock<Result<()>>,
}

impl DatasetFolder {
    /// Creates and locks the folder, calling `on_wait` if another run holds it.
    /// If the run's directions are `pinned_by` this folder's own plan, that is never removed.
    pub(crate) fn open(
        root: &Path,
        shared: bool,
        pinned_by: Option<&Path>,
        on_wait: impl FnOnce(),
    ) -> Result<Self> {
        let frames = root.join(FRAMES_FOLDER);
        fs::create_dir_all(&frames)
            .map_err(|cause| Error::io("create the folder", &frames, &cause))?;
        // Locking the folder itself leaves no file behind, but only Unix can.
        let lock =
            if cfg!(unix) { File::open(root) } else { File::create(root.join(".rotfeat.lock")) }
                .ok();
        // Where the file system has no locks, each file is still whole.
        if let Some(lock) = &lock
            && let Err(TryLockError::WouldBlock) =
                if shared { lock.try_lock_shared() } else { lock.try_lock() }
        {
            on_wait();
            if shared { lock.lock_shared() } else { lock.lock() }
                .map_err(|cause| Error::io("lock the folder", root, &cause))?;
        }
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
            "rotfeat did not write the {names} in {}, so it stays as it is, and may not describe this dataset; move it to get the run's",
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
        let stem_for = |path: PathBuf| path.with_file_name(temporary_prefix(&path));
        let stems: Option<HashSet<PathBuf>> =
            only.map(|clips| clips.iter().map(|clip| stem_for(self.path_of(clip))).collect());
        let entries = WalkDir::new(&self.root)
            .max_depth(1)
            .into_iter()
            .chain(WalkDir::new(self.root.join(FRAMES_FOLDER)));
        for entry in entries.flatten() {
            let name = entry.file_name().to_string_lossy();
            let is_mine = |stems: &HashSet<PathBuf>| {
                name.rfind('-')
                    .is_some_and(|end| stems.contains(&entry.path().with_file_name(&name[..=end])))
            };
            if name.starts_with(TEMPORARY.0)
                && name.ends_with(TEMPORARY.1)
                && stems.as_ref().is_none_or(is_mine)
            {
                // One that cannot be removed is hidden, and does no harm.
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// For when no clip is left for them to describe.
    pub(crate) fn withdraw_tables(&self) -> Result<()> {
        [INDEX_FILE, STATS_FILE].into_iter().try_for_each(|name| remove(&self.root.join(name)))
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
        let temporary = temporary_for(&path)?;
        write(temporary.as_file(), &path)?;
        self.withdraw_index()?;
        rename(temporary, &path)
    }

    /// Deletes a frames file, and the folders that it leaves empty.
    pub(crate) fn remove_frames(&self, path: &Path) -> Result<()> {
        self.withdraw_index()?;
        remove(path)?;
        let frames = self.root.join(FRAMES_FOLDER);
        let _ = path
            .ancestors()
            .skip(1)
            .take_while(|folder| *folder != frames)
            .try_for_each(fs::remove_dir);
        Ok(())
    }

    /// Writes those of the four that differ from what is there, the index last.
    pub(crate) fn publish(
        &self,
        plan: &[u8],
        rigs: &[u8],
        stats: &[u8],
        index: &[u8],
    ) -> Result<()> {
        let differs = |(path, bytes): &(PathBuf, &[u8])| {
            !self.kept.iter().any(|name| path.ends_with(name))
                && !fs::read(path).is_ok_and(|found| found == *bytes)
        };
        let files =
            [(PLAN_FILE, plan), (RIGS_FILE, rigs), (STATS_FILE, stats), (INDEX_FILE, index)]
                .map(|(name, bytes)| (self.root.join(name), bytes));
        if files[..3].iter().any(differs) {
            remove(&files[3].0)?;
        }
        files
            .iter()
            .filter(|file| differs(file))
            .try_for_each(|(path, bytes)| write_whole(path, bytes))
    }
}

/// Writes a file so that it is either as before or whole.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let temporary = temporary_for(path)?;
    temporary.as_file().write_all(bytes).map_err(|cause| Error::io("write it", path, &cause))?;
    rename(temporary, path)
}

/// It holds a hash of the final name, which may be too long to extend.
fn temporary_prefix(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    format!("{}{}-", TEMPORARY.0, &hash::hex_digest(name.as_encoded_bytes())[..12])
}

fn temporary_for(path: &Path) -> Result<NamedTempFile> {
    let (folder, prefix) = (path.parent().unwrap_or(Path::new(".")), temporary_prefix(path));
    // Opened here, so that it has the permissions of any new file, and errors have no odd names.
    let create = || {
        tempfile::Builder::new()
            .prefix(&prefix)
            .suffix(TEMPORARY.1)
            .make_in(folder, |path| File::create_new(path))
    };
    create()
        .or_else(|_| fs::create_dir_all(folder).and_then(|()| create()))
        .map_err(|cause| Error::io("write it", path, &cause))
}

fn rename(temporary: NamedTempFile, path: &Path) -> Result<()> {
    temporary.persist(path).map(drop).map_err(|failure| Error::io("write it", path, &failure.error))
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove it", path, &cause))
        }
        _ => Ok(()),
    }
}
