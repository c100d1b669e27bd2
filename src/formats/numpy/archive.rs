//! Zip files of arrays: NumPy's npz, and PyTorch's container.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Cursor, Read, Write};
use std::path::Path;

use rotfeat_core::base::{Error, Result, words};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::array::Array;
use super::npy::{self, Content};

/// A member may inflate to this many bytes, or to `MAX_INFLATION` times its size if that is more.
/// Real motion shrinks by 2 to 5 times, and a file that is made to exhaust memory by 1,000.
const MAX_SMALL_MEMBER_BYTES: u64 = 64 << 20;
const MAX_INFLATION: u64 = 50;

/// Only the members that are asked for are inflated.
pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    bytes: u64,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the zip file is damaged or cut off ({cause}); download or save it again"))
}

/// Read from the end of the file alone. `None` if it is no sound zip file.
pub(crate) fn member_names(path: &Path) -> Option<Vec<String>> {
    let file = BufReader::new(File::open(Some(path).filter(|path| path.is_file())?).ok()?);
    Some(names_in(&ZipArchive::new(file).ok()?))
}

fn names_in<R: Read + std::io::Seek>(zip: &ZipArchive<R>) -> Vec<String> {
    zip.file_names().flatten().map(Into::into).collect()
}

impl<'a> Archive<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self {
            zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?,
            bytes: bytes.len() as u64,
        })
    }

    pub(crate) fn names(&self) -> Vec<String> {
        names_in(&self.zip)
    }

    pub(crate) fn has_key(&self, key: &str) -> bool {
        self.zip.index_for_name(&format!("{key}.npy")).is_some()
    }

    pub(crate) fn member(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(place) = self.zip.index_for_name(name) else { return Ok(None) };
        let mut zip = self.zip.clone();
        let member = zip.by_index(place).map_err(damaged)?;
        let (size, packed) = (member.size(), member.compressed_size().min(self.bytes));
        if size > MAX_SMALL_MEMBER_BYTES.max(MAX_INFLATION * packed) {
            return Err(Error::new(format!(
                "the member {} would inflate from {packed} to {size} bytes, which exceeds the \
                 limit of 64 MiB or {MAX_INFLATION} times its size; if that size is correct, save \
                 the file with numpy.savez, which does not compress",
                words::excerpt(name.as_bytes())
            )));
        }
        // The byte after the end makes the reader compare its checksum.
        let mut bytes = Vec::with_capacity(size.min(self.bytes) as usize + 1);
        member.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == size {
            Ok(Some(bytes))
        } else {
            Err(damaged("a member's size differs from the size it states"))
        }
    }

    /// What an npz file holds under a key.
    pub(crate) fn content(&self, key: &str) -> Result<Option<Content>> {
        let in_key = |error: Error| Error::new(format!("`{key}`: {}", error.message()));
        self.member(&format!("{key}.npy"))?
            .map(|bytes| npy::parse(bytes).map_err(in_key))
            .transpose()
    }

    pub(crate) fn array(&self, key: &str) -> Result<Option<Array>> {
        let found = match self.content(key)? {
            None => return Ok(None),
            Some(Content::Array(array)) => return Ok(Some(array)),
            Some(Content::Text(_)) => "text",
            Some(Content::Pickle(_)) => "a pickled object",
        };
        Err(Error::new(format!("`{key}` is {found}; save it as an array of numbers")))
    }
}

/// Writes an npz file's members one after another, none of which need be in memory.
pub(crate) struct NpzWriter<'a>(ZipWriter<BufWriter<&'a File>>);

impl<'a> NpzWriter<'a> {
    pub(crate) fn new(file: &'a File) -> Self {
        Self(ZipWriter::new(BufWriter::new(file)))
    }

    /// `start` is the first of its .npy file's bytes, and `more_bytes` will be appended.
    pub(crate) fn begin(&mut self, key: &str, start: &[u8], more_bytes: usize) -> io::Result<()> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .large_file(u32::try_from(start.len() + more_bytes).is_err());
        self.0.start_file(format!("{key}.npy"), options)?;
        self.append(start)
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.0.finish()?.flush()
    }
}
