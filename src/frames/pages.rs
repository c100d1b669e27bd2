//! Finished Parquet data pages, whose values go from the kernels' buffers to the file uncopied.
//!
//! A general writer works out two levels for every value. For lists of one length without nulls
//! they follow from the length, so here a page's levels take a few bytes a row.

use std::borrow::Cow;
use std::io;

use parquet::basic::Encoding;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::parquet_ids::{data_page_header, page_header, page_type};
use super::thrift::{Leaf, for_each_leaf, push_varint, write_struct};

#[cfg(target_endian = "big")]
compile_error!("values are written as they lie in memory, and Parquet is little-endian");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Compression {
    None,
    Zstd,
}

/// A column chunk of one version 1 data page.
pub(super) struct Page<'a> {
    /// The page header, and the levels unless they are compressed with the values.
    pub head: Vec<u8>,
    pub body: Cow<'a, [u8]>,
    pub info: PageInfo,
}

/// What the file's metadata says of a page.
#[derive(Clone, Copy)]
pub(super) struct PageInfo {
    pub values: usize,
    encoding: Encoding,
    pub compression: Compression,
    pub stored_bytes: usize,
    pub plain_bytes: usize,
}

impl<'a> Page<'a> {
    /// `rows` single values, already in the PLAIN encoding.
    pub(super) fn plain(bytes: Vec<u8>, rows: usize, compression: Compression) -> io::Result<Self> {
        Self::new(Vec::new(), bytes.into(), rows, Encoding::PLAIN, compression)
    }

    /// Lists of `list_width` floats, or single floats.
    pub(super) fn floats(
        values: &'a [f32],
        list_width: Option<usize>,
        compression: Compression,
    ) -> io::Result<Self> {
        let levels =
            list_width.map_or_else(Vec::new, |width| list_levels(width, values.len() / width));
        let (encoding, bytes) = match compression {
            Compression::None => (Encoding::PLAIN, bytemuck::cast_slice(values).into()),
            Compression::Zstd => (Encoding::BYTE_STREAM_SPLIT, split_bytes(values).into()),
        };
        Self::new(levels, bytes, values.len(), encoding, compression)
    }

    fn new(
        levels: Vec<u8>,
        bytes: Cow<'a, [u8]>,
        values: usize,
        encoding: Encoding,
        compression: Compression,
    ) -> io::Result<Self> {
        let plain = levels.len() + bytes.len();
        let (levels, body) = match compression {
            Compression::None => (levels, bytes),
            Compression::Zstd => {
                (Vec::new(), zstd::bulk::compress(&[&levels, &*bytes].concat(), 1)?.into())
            }
        };
        let stored = levels.len() + body.len();
        let mut head = header(plain, stored, values, encoding);
        let info = PageInfo {
            values,
            encoding,
            compression,
            stored_bytes: head.len() + stored,
            plain_bytes: head.len() + plain,
        };
        head.extend(levels);
        Ok(Self { head, body, info })
    }
}

impl PageInfo {
    /// Of the values, and of the levels.
    pub(super) fn encodings(self) -> [usize; 2] {
        [self.encoding as usize, Encoding::RLE as usize]
    }
}

/// A `PageHeader`. The parquet crate writes one only together with a copy of the page.
fn header(plain: usize, stored: usize, values: usize, encoding: Encoding) -> Vec<u8> {
    let (mut bytes, levels) = (Vec::with_capacity(32), Encoding::RLE as usize);
    write_struct(&mut bytes, |header| {
        header
            .i32(page_header::TYPE, page_type::DATA_PAGE)
            .i32(page_header::UNCOMPRESSED_PAGE_SIZE, plain)
            .i32(page_header::COMPRESSED_PAGE_SIZE, stored)
            .nested(page_header::DATA_PAGE_HEADER, |data| {
                use data_page_header::*;
                data.i32(NUM_VALUES, values)
                    .i32(ENCODING, encoding as usize)
                    .i32(DEFINITION_LEVEL_ENCODING, levels)
                    .i32(REPETITION_LEVEL_ENCODING, levels);
            });
    });
    bytes
}

/// Repetition levels (0 starts a row, 1 goes on) and definition levels (2: the item is there),
/// each in the hybrid run-length encoding, after its length.
fn list_levels(width: usize, rows: usize) -> Vec<u8> {
    let run = |length: usize, level: u8| {
        let mut bytes = Vec::new();
        push_varint(&mut bytes, length << 1);
        bytes.push(level);
        bytes
    };
    let repetition = if width > 32 {
        [run(1, 0), run(width - 1, 1)].concat().repeat(rows)
    } else {
        // Bit-packed: eight rows make whole bytes, and then the pattern repeats.
        let mut eight_rows = vec![0xFFu8; width];
        (0..8).for_each(|row| eight_rows[row * width / 8] &= !(1 << (row * width % 8)));
        let (mut bytes, length) = (Vec::new(), (rows * width).div_ceil(8));
        push_varint(&mut bytes, length << 1 | 1);
        bytes.extend(&eight_rows.repeat(rows.div_ceil(8))[..length]);
        bytes
    };
    let definition = run(rows * width, 2);
    let length = |levels: &[u8]| (levels.len() as u32).to_le_bytes();
    [&length(&repetition)[..], &repetition, &length(&definition), &definition].concat()
}

/// The last `count` floats of a page that [`Page::floats`] compressed.
pub(super) fn decompressed_floats(page: &[u8], count: usize) -> Option<Vec<f32>> {
    let mut sizes = [0; 2];
    for_each_leaf(page, &mut |ids, leaf| {
        if let ([id @ (2 | 3)], Leaf::Number(size)) = (ids, leaf) {
            sizes[usize::from(id - 2)] = size;
        }
    })?;
    let [plain, stored] = sizes;
    // Levels take less room than their values.
    let bytes =
        zstd::bulk::decompress(&page[page.len().checked_sub(stored)?..], plain.min(8 * count + 64))
            .ok()?;
    let planes = &bytes[bytes.len().checked_sub(4 * count)?..];
    Some(
        (0..count)
            .map(|at| f32::from_le_bytes([0, 1, 2, 3].map(|plane| planes[plane * count + at])))
            .collect(),
    )
}

/// Every float's first byte, then every second byte, and so on, which compresses far better.
fn split_bytes(values: &[f32]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(4 * values.len());
    for shift in [0, 8, 16, 24] {
        bytes.extend(values.iter().map(|value| (value.to_bits() >> shift) as u8));
    }
    bytes
}
