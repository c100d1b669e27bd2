//! Keeping two runs on one folder out of each other's way.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result};

/// Where the file system has no locks, every call succeeds. Each file is then still whole.
pub(crate) struct FolderLock {
    folder: PathBuf,
    file: Option<File>,
}

impl FolderLock {
    /// It is not held yet. It is given up when it is dropped.
    pub(crate) fn on(folder: &Path) -> Self {
        // Locking the folder itself leaves no file behind, but only Unix can.
        let file = if cfg!(unix) {
            File::open(folder)
        } else {
            File::create(folder.join(".rotfeat.lock"))
        };
        Self { folder: folder.into(), file: file.ok() }
    }

    /// Takes it for this run alone, unless another has it. Any share is given up.
    pub(crate) fn try_alone(&self) -> bool {
        let is_taken = |file: &File| {
            let _ = file.unlock();
            matches!(file.try_lock(), Err(TryLockError::WouldBlock))
        };
        !self.file.as_ref().is_some_and(is_taken)
    }

    /// Takes it alone or `shared`, and calls `on_wait` if it has to wait for that.
    pub(crate) fn take(&self, shared: bool, on_wait: &dyn Fn()) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let _ = file.unlock();
        if let Err(TryLockError::WouldBlock) =
            if shared { file.try_lock_shared() } else { file.try_lock() }
        {
            on_wait();
            let locked = if shared { file.lock_shared() } else { file.lock() };
            locked.map_err(|cause| Error::io("lock the folder", &self.folder, &cause))?;
        }
        Ok(())
    }
}
