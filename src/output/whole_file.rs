//! Writing a file so that it is either as before or whole.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result, hash};
use tempfile::NamedTempFile;

use super::busy::retry_while_busy;

/// The dot hides a temporary file from pyarrow, and the ending from a `*.parquet` pattern.
const TEMPORARY_PREFIX: &str = ".rotfeat-";
const TEMPORARY_SUFFIX: &str = ".tmp";

/// It has a temporary name until it is put in place, and is deleted if it never is.
pub(crate) struct NewFile {
    temporary: NamedTempFile,
    pub path: PathBuf,
}

impl NewFile {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let (folder, prefix) = (path.parent().unwrap_or(Path::new(".")), temporary_prefix(path));
        // Opened here, so that it has the permissions of any new file, and errors have no odd names.
        let create = || {
            let mut builder = tempfile::Builder::new();
            builder
                .prefix(&prefix)
                .suffix(TEMPORARY_SUFFIX)
                .make_in(folder, |path| File::create_new(path))
        };
        let temporary = create().or_else(|_| fs::create_dir_all(folder).and_then(|()| create()));
        Ok(Self {
            temporary: temporary.map_err(|cause| Error::io("write it", path, &cause))?,
            path: path.into(),
        })
    }

    pub(crate) fn as_file(&self) -> &File {
        self.temporary.as_file()
    }

    pub(crate) fn write(&self, bytes: &[u8]) -> Result<()> {
        self.as_file().write_all(bytes).map_err(|cause| Error::io("write it", &self.path, &cause))
    }

    /// Of what has been written.
    pub(super) fn hash(&self) -> Result<String> {
        hash::of_file(self.temporary.path())
            .map_err(|cause| Error::io("write it", &self.path, &cause))
    }

    pub(crate) fn put_in_place(mut self) -> Result<()> {
        // On Windows, tempfile's `persist` takes no long path, and replaces no file that is open.
        retry_while_busy(|| fs::rename(self.temporary.path(), &self.path))
            .map_err(|cause| Error::io("write it", &self.path, &cause))?;
        self.temporary.disable_cleanup(true);
        Ok(())
    }
}

pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let file = NewFile::create(path)?;
    file.write(bytes)?;
    file.put_in_place()
}

/// It holds a hash of the final name, which may be too long to extend.
fn temporary_prefix(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    format!("{TEMPORARY_PREFIX}{}-", &hash::hex_digest(name.as_encoded_bytes())[..12])
}

/// What the paths of a file's temporary versions begin with.
pub(crate) fn temporary_stem(path: &Path) -> PathBuf {
    path.with_file_name(temporary_prefix(path))
}

/// Removes the temporary files in a folder and down to `depth` below it: all of them, or only
/// those with one of `stems`.
pub(crate) fn clear_leftovers(folder: &Path, depth: usize, stems: Option<&HashSet<PathBuf>>) {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    for entry in listed.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let rest = name
            .to_str()
            .and_then(|name| name.strip_prefix(TEMPORARY_PREFIX)?.strip_suffix(TEMPORARY_SUFFIX));
        if let Some((of_name, _)) = rest.and_then(|rest| rest.split_once('-')) {
            let stem = folder.join(format!("{TEMPORARY_PREFIX}{of_name}-"));
            if stems.is_none_or(|stems| stems.contains(&stem)) {
                // One that cannot be removed is hidden, and does no harm.
                let _ = fs::remove_file(entry.path());
            }
        } else if depth > 0 && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            clear_leftovers(&folder.join(name), depth - 1, stems);
        }
    }
}

/// An empty file holds nothing to lose.
pub(crate) fn is_vacant(path: &Path) -> bool {
    path.metadata().map_or(true, |found| found.is_file() && found.len() == 0)
}

pub(crate) fn remove(path: &Path) -> Result<()> {
    match retry_while_busy(|| fs::remove_file(path)) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove it", path, &cause))
        }
        _ => Ok(()),
    }
}

/// Removes a file, and the folders below `top` that it leaves empty.
pub(crate) fn remove_with_folders(path: &Path, top: &Path) -> Result<()> {
    remove(path)?;
    let _ =
        path.ancestors().skip(1).take_while(|folder| *folder != top).try_for_each(fs::remove_dir);
    Ok(())
}
