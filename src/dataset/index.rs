//! clips.parquet: one row a clip.

use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{
    ArrayRef, BooleanArray, FixedSizeListArray, Float64Array, Int32Array, Int64Array, ListArray,
    StructArray,
};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field};

use super::predictions::ParquetFile;
use super::{Folder, Footer, INDEX_FILE, Split, strings, table_bytes};
use crate::base::words::name_of;
use crate::base::{Error, Result, Warning};
use crate::direction::Direction;

/// The little that the index needs of a frames file's footer.
#[derive(Debug, Clone)]
pub(crate) struct IndexRow {
    pub clip: String,
    pub frames: usize,
    pub fps: f64,
    pub skeleton: String,
    pub direction: Direction,
    pub clearance_deg: f64,
    pub mirrored: bool,
    pub warnings: Vec<Warning>,
    pub group: usize,
    pub split: Split,
}

impl IndexRow {
    /// The group's number and the split are not in the footer, as other clips can change them.
    pub(crate) fn new(footer: Footer, group: usize, split: Split) -> Self {
        let direction = footer.direction();
        let Footer { origin, frames, fps, skeleton, .. } = footer;
        let super::Provenance { clip, clearance_deg, mirrored, warnings, .. } = origin;
        Self {
            clip,
            frames,
            fps,
            skeleton,
            direction,
            clearance_deg,
            mirrored,
            warnings,
            group,
            split,
        }
    }
}

pub(crate) fn to_bytes(entries: &[&IndexRow]) -> Vec<u8> {
    let each = || entries.iter();
    let directions = each().map(|entry| Some(entry.direction.stated.to_array().map(Some)));
    table_bytes([
        ("clip", strings(each().map(|entry| &entry.clip))),
        ("file", strings(each().map(|entry| Folder::relative_path(&entry.clip)))),
        ("frames", Arc::new(Int64Array::from_iter_values(each().map(|entry| entry.frames as i64)))),
        ("fps", Arc::new(Float64Array::from_iter_values(each().map(|entry| entry.fps)))),
        ("skeleton", strings(each().map(|entry| &entry.skeleton))),
        ("group", Arc::new(Int32Array::from_iter_values(each().map(|entry| entry.group as i32)))),
        (
            "direction",
            Arc::new(FixedSizeListArray::from_iter_primitive::<Float64Type, _, _>(directions, 3)),
        ),
        ("direction_kind", strings(each().map(|entry| name_of(&entry.direction.kind)))),
        (
            "clearance_deg",
            Arc::new(Float64Array::from_iter_values(each().map(|entry| entry.clearance_deg))),
        ),
        ("split", strings(each().map(|entry| name_of(&entry.split)))),
        ("mirrored", Arc::new(BooleanArray::from_iter(each().map(|entry| Some(entry.mirrored))))),
        ("warnings", warnings(entries)),
    ])
}

fn warnings(entries: &[&IndexRow]) -> ArrayRef {
    let all = || entries.iter().flat_map(|entry| &entry.warnings);
    let field = |name: &str| Arc::new(Field::new(name, DataType::Utf8, true));
    let items = StructArray::from(vec![
        (field("code"), strings(all().map(Warning::code).collect::<Vec<_>>())),
        (field("message"), strings(all().map(Warning::message).collect::<Vec<_>>())),
    ]);
    let item = Arc::new(Field::new_list_field(DataType::Struct(items.fields().clone()), true));
    let lengths = OffsetBuffer::from_lengths(entries.iter().map(|entry| entry.warnings.len()));
    Arc::new(ListArray::new(item, lengths, Arc::new(items), None))
}

/// Each listed clip's id and split; `None` if the dataset has no index.
pub(crate) fn read_splits(dataset: &Path) -> Result<Option<Vec<(String, String)>>> {
    let path = dataset.join(INDEX_FILE);
    if !path.exists() {
        return Ok(None);
    }
    let mut rows = Vec::new();
    for batch in ParquetFile::open(&path)?.batches(&["clip", "split"])? {
        let column = |name: &str| {
            batch.column_by_name(name).and_then(|column| column.as_string_opt::<i32>())
        };
        let missing =
            || Error::new("it has no clip and split columns; run extract again").in_file(&path);
        let (clips, splits) = column("clip").zip(column("split")).ok_or_else(missing)?;
        let text = |value: Option<&str>| value.unwrap_or_default().to_owned();
        rows.extend(clips.iter().map(text).zip(splits.iter().map(text)));
    }
    Ok(Some(rows))
}
