//! The chunks of a GLB file.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use rotfeat_core::base::{Error, Result, words};

use super::json::damaged;
use crate::export::ByteSink;

pub(super) const GLB_MAGIC: &[u8] = b"glTF";
pub(super) const FIRST_VERSION: &str =
    "this is glTF 1.0, which is not supported; convert it to glTF 2.0";

/// The magic, the version and the file's length.
const HEADER_BYTES: usize = 12;
/// The length of its data, and its kind.
const CHUNK_HEADER_BYTES: usize = 8;
const JSON_CHUNK: &[u8] = b"JSON";
const BINARY_CHUNK: &[u8] = b"BIN\0";

struct Chunk<'a> {
    kind: &'a [u8],
    data: &'a [u8],
}

/// The JSON, and where the file's own buffer is if it has one. Chunks of other kinds are skipped.
pub(super) fn split_glb(bytes: &[u8]) -> Result<(Vec<u8>, Option<Range<usize>>)> {
    let mut rest = after_header(bytes)?;
    let length = HEADER_BYTES + rest.len();
    let json = take_chunk(&mut rest)?;
    if json.kind != JSON_CHUNK {
        return Err(damaged("the file's chunks are damaged: the first is not JSON"));
    }
    while !rest.is_empty() {
        let chunk = take_chunk(&mut rest)?;
        let end = length - rest.len();
        match chunk.kind {
            BINARY_CHUNK => return Ok((json.data.into(), Some(end - chunk.data.len()..end))),
            JSON_CHUNK => {
                return Err(damaged("the file's chunks are damaged: two of them are JSON"));
            }
            _ => {}
        }
    }
    Ok((json.data.into(), None))
}

fn word(bytes: &[u8], at: usize) -> Option<usize> {
    bytes.get(at..)?.first_chunk().map(|word| u32::from_le_bytes(*word) as usize)
}

/// As far as the length that the header states.
fn after_header(bytes: &[u8]) -> Result<&[u8]> {
    if !bytes.starts_with(GLB_MAGIC) {
        return Err(damaged("this is not a GLB file"));
    }
    let chunks = word(bytes, 8).and_then(|length| bytes.get(HEADER_BYTES..length));
    match (word(bytes, 4), chunks) {
        (Some(1), _) => Err(Error::new(FIRST_VERSION)),
        (Some(2), Some(chunks)) => Ok(chunks),
        (Some(version), Some(_)) => Err(damaged(format!(
            "the header states GLB version {version}, but only version 2 is supported"
        ))),
        _ => Err(Error::new(format!(
            "the file is cut off: its header does not match its {}; copy or export it again",
            words::count(bytes.len(), "byte")
        ))),
    }
}

/// A chunk is its data's length, its kind, and the data.
fn take_chunk<'a>(rest: &mut &'a [u8]) -> Result<Chunk<'a>> {
    let split = |bytes: &'a [u8]| {
        let (data, after) = bytes.get(8..)?.split_at_checked(word(bytes, 0)?)?;
        Some((Chunk { kind: &bytes[4..8], data }, after))
    };
    let (chunk, after) = split(rest).ok_or_else(|| {
        damaged("the file's chunks are damaged: one runs past the end of the file")
    })?;
    *rest = after;
    Ok(chunk)
}

/// Some of a buffer: these bytes, so many times over.
#[derive(Clone)]
pub(super) struct Piece {
    pub bytes: Arc<[u8]>,
    pub times: usize,
}

impl Piece {
    /// With its padding.
    pub(super) fn length(&self) -> usize {
        (self.bytes.len() * self.times).next_multiple_of(4)
    }

    fn write(&self, out: ByteSink) -> Result<()> {
        const TIMES_AT_ONCE: usize = 4096;
        let many: Cow<[u8]> = match self.times {
            1 => Cow::Borrowed(&self.bytes),
            times => self.bytes.repeat(times.min(TIMES_AT_ONCE)).into(),
        };
        for done in (0..self.times).step_by(TIMES_AT_ONCE) {
            out(&many[..self.bytes.len() * TIMES_AT_ONCE.min(self.times - done)])?;
        }
        out(&[0; 3][..self.length() - self.bytes.len() * self.times])
    }
}

/// The JSON and each piece of the buffer are padded to a multiple of four bytes.
pub(super) fn write_glb(json: &[u8], buffer: &[Piece], out: ByteSink) -> Result<()> {
    let (json_bytes, buffer_bytes) =
        (json.len().next_multiple_of(4), buffer.iter().map(Piece::length).sum());
    let length = HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + json_bytes + buffer_bytes;
    if u32::try_from(length).is_err() {
        return Err(Error::new(
            "the output would exceed GLB's limit of 4 GiB; shorten the clip, or lower --fps",
        ));
    }
    let word = |number: usize| (number as u32).to_le_bytes();
    out(&[GLB_MAGIC, &word(2), &word(length), &word(json_bytes), JSON_CHUNK, json].concat())?;
    out(&[&b"   "[..json_bytes - json.len()], &word(buffer_bytes), BINARY_CHUNK].concat())?;
    buffer.iter().try_for_each(|piece| piece.write(out))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn glb(chunks: &[(&str, &str)]) -> Vec<u8> {
        let mut bytes = b"glTF\x02\0\0\0\0\0\0\0".to_vec();
        for (kind, data) in chunks {
            bytes.extend((data.len() as u32).to_le_bytes());
            bytes.extend(kind.bytes().chain(data.bytes()));
        }
        bytes[8] = bytes.len() as u8;
        bytes
    }

    const JSON: (&str, &str) = ("JSON", "{}  ");
    const BINARY: (&str, &str) = ("BIN\0", "data");
    const UNKNOWN: (&str, &str) = ("XTRA", "12345678");

    #[test]
    fn unknown_chunks_are_skipped() {
        let split = |chunks: &[_]| split_glb(&glb(chunks)).unwrap();
        assert_eq!(split(&[JSON, UNKNOWN]), (b"{}  ".into(), None));
        for chunks in [[JSON, BINARY, UNKNOWN], [JSON, UNKNOWN, BINARY]] {
            let (json, buffer) = split(&chunks);
            assert_eq!((&json[..], &glb(&chunks)[buffer.unwrap()]), (&b"{}  "[..], &b"data"[..]));
        }
    }

    #[test]
    fn chunks_out_of_order_are_refused() {
        for chunks in [&[][..], &[BINARY, JSON], &[UNKNOWN, JSON], &[JSON, JSON]] {
            assert!(split_glb(&glb(chunks)).is_err(), "{chunks:?}");
        }
    }

    #[test]
    fn a_cut_or_a_wrong_header_is_refused() {
        let whole = glb(&[JSON, BINARY]);
        for end in 0..whole.len() {
            assert!(split_glb(&whole[..end]).is_err(), "cut at {end}");
        }
        // Each byte of the header, and of the two chunks' lengths.
        for place in (0..16).chain(24..28) {
            let mut changed = whole.clone();
            changed[place] = 0xFF;
            assert!(split_glb(&changed).is_err(), "byte {place}");
        }
    }
}
