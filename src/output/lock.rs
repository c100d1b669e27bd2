//! Keeping two runs on one folder out of each other's way.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result};

/// Only Unix can lock the folder itself. Windows locks this file in it.
#[cfg(windows)]
const LOCK_FILE: &str = ".rotfeat-lock.tmp";

/// Where the file system has no locks, every call succeeds. Each file is then still whole.
pub(crate) struct FolderLock {
    folder: PathBuf,
    file: Option<File>,
}

impl FolderLock {
    /// It is not held yet. It is given up when it is dropped.
    pub(crate) fn on(folder: &Path) -> Self {
        Self { folder: folder.into(), file: open(folder).ok() }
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

#[cfg(not(windows))]
fn open(folder: &Path) -> std::io::Result<File> {
    File::open(folder)
}

#[cfg(windows)]
fn open(folder: &Path) -> std::io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READING_AND_WRITING: u32 = 0x1 | 0x2;
    // Locks are mandatory here, so truncating a file that another run has locked could fail.
    let mut options = File::options();
    options.write(true).create(true).truncate(false).share_mode(SHARE_READING_AND_WRITING);
    super::busy::retry_while_busy(|| options.open(folder.join(LOCK_FILE)))
}

/// No run shares the right to delete the file, so only the last to leave can.
#[cfg(windows)]
impl Drop for FolderLock {
    fn drop(&mut self) {
        if let Some(file) = self.file.take() {
            // Closing the file would release the lock too, but not always at once.
            let _ = file.unlock();
            drop(file);
            let _ = std::fs::remove_file(self.folder.join(LOCK_FILE));
        }
    }
}
