//! Getting a file's bytes into memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::limits;

/// Room after the bytes, so that a reader can pad them for its vector loads without a copy.
pub(super) const PADDING: usize = 128;

/// Past this size, a file's start is checked before the rest is read, and read in pieces.
const PIECE: usize = 8 << 20;

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    read_checking_start(path, &|_| Ok(()))
}

pub(super) fn read_checking_start(
    path: &Path,
    check: &dyn Fn(Vec<u8>) -> Result<()>,
) -> Result<Vec<u8>> {
    let failed = |cause: io::Error| Error::io("read it", path, &cause);
    let metadata = std::fs::metadata(path).map_err(failed)?;
    if metadata.is_dir() {
        return Err(Error::new("this is a folder; pass a single file").in_file(path));
    }
    if !metadata.is_file() {
        // A pipe could block for ever, and cannot be read twice.
        return Err(
            Error::new("this is not a regular file; save the clip to a file first").in_file(path)
        );
    }
    if metadata.len() > limits::FILE_BYTES {
        let limit = (limits::FILE_BYTES >> 30) as usize;
        return Err(limits::exceeded("the file's size in GiB", limit).in_file(path));
    }
    let size = metadata.len() as usize;
    if size <= PIECE {
        let mut bytes = Vec::with_capacity(size + PADDING);
        File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)).map_err(failed)?;
        return Ok(bytes);
    }
    let read_at = |offset: usize, piece: &mut [u8]| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(offset as u64))?;
        file.read_exact(piece)
    };
    let mut start = vec![0; 4 * limits::TITLE_BYTES];
    read_at(0, &mut start).map_err(failed)?;
    check(start)?;

    let mut bytes = vec![0; size + PADDING];
    bytes.truncate(size);
    let pieces = bytes.par_chunks_mut(PIECE).enumerate();
    pieces.try_for_each(|(index, piece)| read_at(index * PIECE, piece)).map_err(failed)?;
    Ok(bytes)
}

/// macOS keeps a file's attributes in a `._` twin.
pub fn is_attribute_twin(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(".".as_ref())
}

/// The real path of a file that `holder` names, unless that leads out of `holder`'s folder.
pub(super) fn file_beside(holder: &Path, name: &str) -> io::Result<Option<PathBuf>> {
    let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if name.contains(':') || !Path::new(name).components().all(is_plain) {
        return Ok(None);
    }
    let real = folder_of(holder).join(name).canonicalize()?;
    // A store of downloads may link both files into a folder of its own.
    let homes =
        [folder_of(holder).canonicalize(), holder.canonicalize().map(|own| folder_of(&own).into())];
    Ok(homes.iter().flatten().any(|home| real.starts_with(home)).then_some(real))
}
