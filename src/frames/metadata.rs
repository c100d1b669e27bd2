//! A frames file's Parquet metadata. The numbers are the field ids and enum values of parquet.thrift.

use std::collections::HashMap;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose;
use parquet::arrow::encode_arrow_schema;
use rotfeat_core::base::OneEntryCache;
use rotfeat_core::features::Column;

use super::pages::{Compression, PageInfo};
use super::schema::schema;
use super::thrift::{Leaf, StructWriter, for_each_leaf, write_struct};
use crate::stored::VERSION;

pub(super) const MAGIC: &[u8] = b"PAR1";

const INT32: usize = 1;
const FLOAT: usize = 4;
const DOUBLE: usize = 5;
const BYTE_ARRAY: usize = 6;
const REQUIRED: usize = 0;
const OPTIONAL: usize = 1;
const REPEATED: usize = 2;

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
        file.i32(1, 1)
            .structs(2, elements.into_iter(), |element, place| match place {
                Some((column, depth)) => write_element(element, column, depth),
                None => _ = element.text(4, "arrow_schema").i32(5, columns.len()),
            })
            .i64(3, row_groups.iter().map(|group| group.rows).sum())
            .structs(4, row_groups.iter(), |writer, group| {
                write_row_group(writer, group, &columns, &mut offset)
            })
            .structs(5, pairs.iter(), |pair, (key, value)| _ = pair.text(1, key).text(2, value))
            .text(6, &format!("rotfeat version {VERSION}"));
    });
    bytes.extend((bytes.len() as u32).to_le_bytes());
    bytes.extend(MAGIC);
    bytes
}

/// A `SchemaElement`. Strings and lists are marked both in the old way and in the new.
fn write_element(element: &mut StructWriter, column: &Stored, depth: usize) {
    let (name, kind) = (&column.path[depth], column.physical_type);
    let logical = |id| move |union: &mut StructWriter| _ = union.nested(id, |_| ());
    match (column.path.len(), depth, kind) {
        (1, _, BYTE_ARRAY) => {
            element.i32(1, kind).i32(3, REQUIRED).text(4, name).i32(6, 0).nested(10, logical(1))
        }
        (1, ..) => element.i32(1, kind).i32(3, REQUIRED).text(4, name),
        (_, 0, _) => {
            element.i32(3, REQUIRED).text(4, name).i32(5, 1).i32(6, 3).nested(10, logical(3))
        }
        (_, 1, _) => element.i32(3, REPEATED).text(4, name).i32(5, 1),
        _ => element.i32(1, kind).i32(3, OPTIONAL).text(4, name),
    };
}

fn write_row_group(
    writer: &mut StructWriter,
    group: &RowGroup,
    columns: &[Stored],
    offset: &mut usize,
) {
    let start = *offset;
    writer.structs(1, group.pages.iter().zip(columns), |chunk, (page, column)| {
        chunk.i64(2, 0).nested(3, |metadata| {
            metadata
                .i32(1, column.physical_type)
                .i32s(2, &page.encodings())
                .texts(3, &column.path)
                .i32(4, if page.compression == Compression::Zstd { 6 } else { 0 })
                .i64(5, page.values)
                .i64(6, page.plain_bytes)
                .i64(7, page.stored_bytes)
                .i64(9, *offset);
        });
        *offset += page.stored_bytes;
    });
    let plain_bytes = group.pages.iter().map(|page| page.plain_bytes).sum();
    writer.i64(2, plain_bytes).i64(3, group.rows).i64(5, start).i64(6, *offset - start);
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

/// Each of these columns' chunks, in order.
pub(super) fn chunks(bytes: &[u8], columns: &[String]) -> Option<Vec<Vec<Chunk>>> {
    let (mut found, mut chunk, mut name) =
        (vec![Vec::new(); columns.len()], Chunk::default(), None);
    for_each_leaf(bytes, &mut |ids, leaf| match (ids, leaf) {
        ([4, 1, 3, 3], Leaf::Text(part)) => _ = name.get_or_insert(part),
        ([4, 1, 3, 4], Leaf::Number(codec)) => chunk.is_compressed = codec != 0,
        ([4, 1, 3, 5], Leaf::Number(values)) => chunk.values = values,
        ([4, 1, 3, 7], Leaf::Number(bytes)) => chunk.bytes = bytes,
        ([4, 1, 3, 9], Leaf::Number(offset)) => {
            let name = name.take();
            let wanted = columns
                .iter()
                .zip(&mut found)
                .filter(|(column, _)| Some(column.as_bytes()) == name);
            wanted.for_each(|(_, chunks)| chunks.push(Chunk { offset, ..chunk }));
        }
        _ => {}
    })?;
    Some(found)
}

pub(super) fn decode(bytes: &[u8]) -> Option<Decoded> {
    let (mut decoded, mut key) = (Decoded::default(), "");
    for_each_leaf(bytes, &mut |ids, leaf| match (ids, leaf) {
        ([4, 6], Leaf::Number(bytes)) => decoded.row_group_bytes.push(bytes),
        ([5, 1], Leaf::Text(text)) => key = str::from_utf8(text).unwrap_or_default(),
        ([5, 2], Leaf::Text(text)) => {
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
