//! Finished Parquet data pages, whose values go from the kernels' buffers to the file uncopied.
//!
//! A general writer works out two levels for every value. For lists of one length without nulls
//! they follow from the length, so here a page's levels take a few bytes a row.

use std::borrow::Cow;
use std::io;

use parquet::basic::{CompressionCodec, Encoding};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::schema::types::ColumnDescPtr;
use serde::{Deserialize, Serialize};

#[cfg(target_endian = "big")]
compile_error!("values are written as they lie in memory, and Parquet is little-endian");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Compression {
    None,
    Zstd,
}

/// A column chunk of one version 1 data page.
pub(super) struct Page<'a> {
    /// The page header, and the levels unless they are compressed with the values.
    pub head: Vec<u8>,
    pub body: Cow<'a, [u8]>,
    pub summary: PageInfo,
}

/// What the file's metadata says of a page.
#[derive(Clone, Copy)]
pub(super) struct PageInfo {
    values: usize,
    encoding: Encoding,
    compression: Compression,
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
        let summary = PageInfo {
            values,
            encoding,
            compression,
            stored_bytes: head.len() + stored,
            plain_bytes: head.len() + plain,
        };
        head.extend(levels);
        Ok(Self { head, body, summary })
    }
}

impl PageInfo {
    pub(super) fn metadata(
        self,
        column: ColumnDescPtr,
        offset: usize,
    ) -> parquet::errors::Result<ColumnChunkMetaData> {
        ColumnChunkMetaData::builder(column)
            .set_encodings(vec![self.encoding, Encoding::RLE])
            .set_compression_codec(match self.compression {
                Compression::None => CompressionCodec::UNCOMPRESSED,
                Compression::Zstd => CompressionCodec::ZSTD,
            })
            .set_num_values(self.values as i64)
            .set_total_compressed_size(self.stored_bytes as i64)
            .set_total_uncompressed_size(self.plain_bytes as i64)
            .set_data_page_offset(offset as i64)
            .build()
    }
}

fn push_varint(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// `PageHeader` in Thrift's compact protocol. The parquet crate writes one only together with a
/// copy of the page.
fn header(plain: usize, stored: usize, values: usize, encoding: Encoding) -> Vec<u8> {
    const NEXT_FIELD_I32: u8 = 0x15;
    const FIELD_5_STRUCT: u8 = 0x2C;
    const DATA_PAGE: usize = 0;
    let push_fields = |bytes: &mut Vec<u8>, fields: &[usize]| {
        for field in fields {
            bytes.push(NEXT_FIELD_I32);
            push_varint(bytes, field << 1);
        }
    };
    let mut bytes = Vec::with_capacity(32);
    push_fields(&mut bytes, &[DATA_PAGE, plain, stored]);
    bytes.push(FIELD_5_STRUCT);
    push_fields(
        &mut bytes,
        &[values, encoding as usize, Encoding::RLE as usize, Encoding::RLE as usize],
    );
    bytes.extend([0, 0]);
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

/// Every float's first byte, then every second byte, and so on, which compresses far better.
fn split_bytes(values: &[f32]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(4 * values.len());
    for shift in [0, 8, 16, 24] {
        bytes.extend(values.iter().map(|value| (value.to_bits() >> shift) as u8));
    }
    bytes
}
