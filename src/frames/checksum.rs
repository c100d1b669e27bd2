//! Checksums in a frames file, by which a later run knows that it is ours and whole.
//!
//! The last footer value is `data=<hash> footer=<hash>`. The first covers the row groups. The
//! second covers the Parquet metadata, with its own digits as zeros, and is checked before any of
//! that metadata is decoded.

use std::cell::RefCell;
use std::fs::File;
use std::hash::Hasher;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use twox_hash::XxHash3_64;

use super::footer;
use super::metadata::{self, Chunk, Decoded, MAGIC};
use crate::stored::Footer;

pub(super) const KEY: &str = "rotfeat.checksum";
const MARK: &[u8] = b" footer=";
const UNSIGNED: &str = "0000000000000000";

fn hash_of<'a>(parts: impl Iterator<Item = &'a [u8]>) -> u64 {
    let mut hasher = XxHash3_64::new();
    parts.for_each(|part| hasher.write(part));
    hasher.finish()
}

/// A row group's hash, of its bytes as they lie in the file. They may come in any pieces.
#[derive(Default)]
pub(super) struct RowGroupHash(XxHash3_64);

impl RowGroupHash {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    pub(super) fn finish(self) -> u64 {
        self.0.finish()
    }
}

fn data_hash(row_groups: impl Iterator<Item = u64>) -> String {
    let bytes: Vec<u8> = row_groups.flat_map(u64::to_le_bytes).collect();
    format!("data={:016x}", XxHash3_64::oneshot(&bytes))
}

/// The footer value for these hashes of row groups, for [`sign`] to complete.
pub(super) fn unsigned(row_groups: impl Iterator<Item = u64>) -> String {
    format!("{} footer={UNSIGNED}", data_hash(row_groups))
}

/// Where the metadata's hash stands, and what it should be.
fn signature(metadata: &[u8]) -> Option<(Range<usize>, String)> {
    let start = metadata.windows(MARK.len()).rposition(|window| window == MARK)? + MARK.len();
    let digits = start..start + UNSIGNED.len();
    let parts = [&metadata[..start], UNSIGNED.as_bytes(), metadata.get(digits.end..)?];
    Some((digits, format!("{:016x}", hash_of(parts.into_iter()))))
}

pub(super) fn sign(metadata: &mut [u8]) {
    let (digits, hash) = signature(metadata).expect("the metadata holds the unsigned checksum");
    metadata[digits].copy_from_slice(hash.as_bytes());
}

/// A file that rotfeat wrote, whose metadata is as it was written.
pub struct ChecksummedFile {
    pub(super) file: File,
    metadata: Decoded,
    encoded: Vec<u8>,
    data_end: u64,
}

impl ChecksummedFile {
    pub fn open(path: &Path) -> Option<Self> {
        // Opening a pipe would block.
        let mut file = path.is_file().then(|| File::open(path))?.ok()?;
        let mut tail = [0; 8];
        let metadata_end = file.seek(SeekFrom::End(-8)).ok()?;
        file.read_exact(&mut tail).ok().filter(|()| tail.ends_with(MAGIC))?;
        let length = u32::from_le_bytes(*tail.first_chunk()?) as usize;
        let data_end = metadata_end.checked_sub(length as u64)?;
        let mut bytes = vec![0; length + tail.len()];
        file.seek(SeekFrom::Start(data_end)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
        signature(&bytes).filter(|(digits, hash)| &bytes[digits.clone()] == hash.as_bytes())?;
        Some(Self { file, metadata: metadata::decode(&bytes[..length])?, encoded: bytes, data_end })
    }

    pub fn footer(&self) -> Option<Footer> {
        Footer::parse(self.value(footer::KEY)?).ok()
    }

    /// Of its data and its metadata.
    pub fn checksum(&self) -> &str {
        self.value(KEY).unwrap_or_default()
    }

    /// Those of each of these columns. One that it lacks has none.
    pub fn chunks(&self, wanted: &[String]) -> Option<Vec<Vec<Chunk>>> {
        let columns = self.columns()?;
        let of = |name: &String| {
            columns.iter().find(|(own, _)| own == name).map(|(_, chunks)| chunks.clone())
        };
        Some(wanted.iter().map(|name| of(name).unwrap_or_default()).collect())
    }

    pub(super) fn columns(&self) -> Option<Vec<(String, Vec<Chunk>)>> {
        metadata::columns(&self.encoded)
    }

    pub(super) fn value(&self, key: &str) -> Option<&str> {
        self.metadata.pairs.get(key).map(String::as_str)
    }

    /// Reads every row group, and says whether they are as they were written.
    pub fn data_is_whole(&self) -> bool {
        thread_local! {
            // Small enough to stay in cache between the read and the hash.
            static BUFFER: RefCell<Vec<u8>> = RefCell::new(vec![0; 256 << 10]);
        }
        let check = |buffer: &mut Vec<u8>| {
            let (mut file, magic) = (&self.file, &mut buffer[..MAGIC.len()]);
            file.rewind().and_then(|()| file.read_exact(magic)).ok().filter(|()| magic == MAGIC)?;
            let mut hashes = Vec::new();
            for &bytes in &self.metadata.row_group_bytes {
                let (mut hasher, mut left) = (RowGroupHash::default(), bytes);
                while left > 0 {
                    let length = left.min(buffer.len());
                    file.read_exact(&mut buffer[..length]).ok()?;
                    hasher.add(&buffer[..length]);
                    left -= length;
                }
                hashes.push(hasher.finish());
            }
            let written = self.value(KEY)?;
            Some(
                file.stream_position().ok()? == self.data_end
                    && written.starts_with(&data_hash(hashes.into_iter())),
            )
        };
        BUFFER.with_borrow_mut(check).unwrap_or(false)
    }
}
