//! A frames file's Parquet metadata.

use std::collections::HashMap;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose;
use parquet::arrow::encode_arrow_schema;
use rotfeat_core::base::OneEntryCache;
use rotfeat_core::features::Column;

use super::pages::{Compression, PageInfo};
use super::parquet_ids::physical_type::{BYTE_ARRAY, DOUBLE, FLOAT, INT32};
use super::parquet_ids::repetition::{OPTIONAL, REPEATED, REQUIRED};
use super::parquet_ids::{
    codec, column_chunk, column_meta_data, converted_type, file_meta_data, key_value, logical_type,
    row_group, schema_element,
};
use super::schema::schema;
use super::thrift::{Leaf, StructWriter, for_each_leaf, write_struct};
use crate::stored::VERSION;

pub(super) const MAGIC: &[u8] = b"PAR1";
const PARQUET_VERSION: usize = 1;

pub(super) struct RowGroup {
    pub rows: usize,
    pub pages: Vec<PageInfo>,
}

/// A column as Parquet stores it.
struct Stored {
    /// Its name; for a list, the names down to its items.
    path: Vec<String>,
    physical_type: usize,
}

fn stored_columns(columns: &[Column]) -> Vec<Stored> {
    let stored = |path: &[&str], physical_type| Stored {
        path: path.iter().map(|&name| name.into()).collect(),
        physical_type,
    };
    let leading = [("clip", BYTE_ARRAY), ("frame", INT32), ("time", DOUBLE)];
    let features = columns.iter().map(|column| {
        if column.shape.is_empty() {
            stored(&[&column.name], FLOAT)
        } else {
            stored(&[&column.name, "list", "element"], FLOAT)
        }
    });
    leading.into_iter().map(|(name, kind)| stored(&[name], kind)).chain(features).collect()
}

/// Everything after the last row group.
pub(super) fn encode(
    columns: &[Column],
    row_groups: &[RowGroup],
    pairs: &[(&str, String)],
) -> Vec<u8> {
    let columns = stored_columns(columns);
    let elements = columns
        .iter()
        .flat_map(|column| (0..column.path.len()).map(move |depth| Some((column, depth))));
    let elements: Vec<_> = [None].into_iter().chain(elements).collect();
    let mut bytes =
        Vec::with_capacity(2 * pairs.iter().map(|(_, value)| value.len()).sum::<usize>());
    let mut offset = MAGIC.len();
    write_struct(&mut bytes, |file| {
        file.i32(file_meta_data::VERSION, PARQUET_VERSION)
            .structs(file_meta_data::SCHEMA, elements.into_iter(), |element, place| match place {
                Some((column, depth)) => write_element(element, column, depth),
                None => {
                    _ = element
                        .text(schema_element::NAME, "arrow_schema")
                        .i32(schema_element::NUM_CHILDREN, columns.len())
                }
            })
            .i64(file_meta_data::NUM_ROWS, row_groups.iter().map(|group| group.rows).sum())
            .structs(file_meta_data::ROW_GROUPS, row_groups.iter(), |writer, group| {
                write_row_group(writer, group, &columns, &mut offset)
            })
            .structs(file_meta_data::KEY_VALUE_METADATA, pairs.iter(), |pair, (key, value)| {
                pair.text(key_value::KEY, key).text(key_value::VALUE, value);
            })
            .text(file_meta_data::CREATED_BY, &format!("rotfeat version {VERSION}"));
    });
    bytes.extend((bytes.len() as u32).to_le_bytes());
    bytes.extend(MAGIC);
    bytes
}

/// A `SchemaElement`. Strings and lists are marked both in the old way and in the new.
fn write_element(element: &mut StructWriter, column: &Stored, depth: usize) {
    use schema_element::*;
    let (name, kind) = (&column.path[depth], column.physical_type);
    let logical = |id| move |union: &mut StructWriter| _ = union.nested(id, |_| ());
    match (column.path.len(), depth, kind) {
        (1, _, BYTE_ARRAY) => element
            .i32(TYPE, kind)
            .i32(REPETITION_TYPE, REQUIRED)
            .text(NAME, name)
            .i32(CONVERTED_TYPE, converted_type::UTF8)
            .nested(LOGICAL_TYPE, logical(logical_type::STRING)),
        (1, ..) => element.i32(TYPE, kind).i32(REPETITION_TYPE, REQUIRED).text(NAME, name),
        (_, 0, _) => element
            .i32(REPETITION_TYPE, REQUIRED)
            .text(NAME, name)
            .i32(NUM_CHILDREN, 1)
            .i32(CONVERTED_TYPE, converted_type::LIST)
            .nested(LOGICAL_TYPE, logical(logical_type::LIST)),
        (_, 1, _) => element.i32(REPETITION_TYPE, REPEATED).text(NAME, name).i32(NUM_CHILDREN, 1),
        _ => element.i32(TYPE, kind).i32(REPETITION_TYPE, OPTIONAL).text(NAME, name),
    };
}

fn write_row_group(
    writer: &mut StructWriter,
    group: &RowGroup,
    columns: &[Stored],
    offset: &mut usize,
) {
    let start = *offset;
    writer.structs(row_group::COLUMNS, group.pages.iter().zip(columns), |chunk, (page, column)| {
        chunk.i64(column_chunk::FILE_OFFSET, 0).nested(column_chunk::META_DATA, |metadata| {
            use column_meta_data::*;
            let is_compressed = page.compression == Compression::Zstd;
            metadata
                .i32(TYPE, column.physical_type)
                .i32s(ENCODINGS, &page.encodings())
                .texts(PATH_IN_SCHEMA, &column.path)
                .i32(CODEC, if is_compressed { codec::ZSTD } else { codec::UNCOMPRESSED })
                .i64(NUM_VALUES, page.values)
                .i64(TOTAL_UNCOMPRESSED_SIZE, page.plain_bytes)
                .i64(TOTAL_COMPRESSED_SIZE, page.stored_bytes)
                .i64(DATA_PAGE_OFFSET, *offset);
        });
        *offset += page.stored_bytes;
    });
    let plain_bytes = group.pages.iter().map(|page| page.plain_bytes).sum();
    writer
        .i64(row_group::TOTAL_BYTE_SIZE, plain_bytes)
        .i64(row_group::NUM_ROWS, group.rows)
        .i64(row_group::FILE_OFFSET, start)
        .i64(row_group::TOTAL_COMPRESSED_SIZE, *offset - start);
}

/// What a later run needs of the metadata.
#[derive(Default)]
pub(super) struct Decoded {
    pub row_group_bytes: Vec<usize>,
    pub pairs: HashMap<String, String>,
}

/// One column in one row group.
#[derive(Clone, Copy, Default)]
pub struct Chunk {
    pub values: usize,
    pub is_compressed: bool,
    pub bytes: usize,
    pub offset: usize,
}

/// Each column's name and chunks, in order.
pub(super) fn columns(bytes: &[u8]) -> Option<Vec<(String, Vec<Chunk>)>> {
    use column_meta_data::*;
    const PATH: [u8; 3] = [file_meta_data::ROW_GROUPS, row_group::COLUMNS, column_chunk::META_DATA];
    let (mut found, mut chunk, mut name) =
        (Vec::<(String, Vec<Chunk>)>::new(), Chunk::default(), None);
    for_each_leaf(bytes, &mut |ids, leaf| match (ids.strip_prefix(&PATH), leaf) {
        (Some([PATH_IN_SCHEMA]), Leaf::Text(part)) => _ = name.get_or_insert(part),
        (Some([CODEC]), Leaf::Number(id)) => chunk.is_compressed = id != codec::UNCOMPRESSED,
        (Some([NUM_VALUES]), Leaf::Number(values)) => chunk.values = values,
        (Some([TOTAL_COMPRESSED_SIZE]), Leaf::Number(bytes)) => chunk.bytes = bytes,
        (Some([DATA_PAGE_OFFSET]), Leaf::Number(offset)) => {
            let name = String::from_utf8_lossy(name.take().unwrap_or_default());
            match found.iter_mut().find(|(known, _)| *known == name) {
                Some((_, chunks)) => chunks.push(Chunk { offset, ..chunk }),
                None => found.push((name.into(), vec![Chunk { offset, ..chunk }])),
            }
        }
        _ => {}
    })?;
    Some(found)
}

pub(super) fn decode(bytes: &[u8]) -> Option<Decoded> {
    use file_meta_data::{KEY_VALUE_METADATA, ROW_GROUPS};
    let (mut decoded, mut key) = (Decoded::default(), "");
    for_each_leaf(bytes, &mut |ids, leaf| match (ids, leaf) {
        ([ROW_GROUPS, row_group::TOTAL_COMPRESSED_SIZE], Leaf::Number(bytes)) => {
            decoded.row_group_bytes.push(bytes)
        }
        ([KEY_VALUE_METADATA, key_value::KEY], Leaf::Text(text)) => {
            key = str::from_utf8(text).unwrap_or_default()
        }
        ([KEY_VALUE_METADATA, key_value::VALUE], Leaf::Text(text)) => {
            decoded.pairs.insert(key.into(), str::from_utf8(text).unwrap_or_default().into());
        }
        _ => {}
    })?;
    Some(decoded)
}

/// The Arrow schema in base64, with `json` as its own metadata under `key`.
///
/// It is encoded once with room to spare, and each file's JSON is put in, followed by spaces.
pub(super) fn arrow_schema(columns: &[Column], key: &str, json: &str) -> String {
    /// The encoded schema, and where the room begins.
    type Template = (Arc<[u8]>, usize);
    thread_local! {
        static CACHE: OneEntryCache<(Vec<Column>, usize), Template> = const { OneEntryCache::new() };
    }
    let room = json.len().next_multiple_of(1024);
    let encode = || {
        let spaces = " ".repeat(room);
        let schema =
            schema(columns).with_metadata(HashMap::from([(key.to_owned(), spaces.clone())]));
        let bytes = base64().decode(encode_arrow_schema(&schema)).expect("it is base64");
        let start = bytes
            .windows(room + 1)
            .position(|text| text[room] == 0 && text.starts_with(spaces.as_bytes()));
        (bytes.into(), start.expect("the schema holds its metadata"))
    };
    let (template, start) = CACHE.with(|cache| {
        let known = cache.get(|known| known.1 == room && known.0 == columns);
        known.unwrap_or_else(|| cache.insert((columns.to_vec(), room), encode()))
    });
    let mut bytes = template.to_vec();
    bytes[start..start + json.len()].copy_from_slice(json.as_bytes());
    base64().encode(bytes)
}

pub(super) fn base64() -> impl Engine {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    return base64::engine::Simd::standard(general_purpose::PAD);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    general_purpose::STANDARD
}
