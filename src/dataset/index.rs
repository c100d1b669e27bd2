//! clips.parquet: one row a clip.

use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type};
use arrow_array::{
    ArrayRef, BooleanArray, FixedSizeListArray, Float64Array, Int32Array, Int64Array,
};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::quality::Quality;
use rotfeat_frames::stored::IndexRow;

use super::paths::{INDEX_FILE, frames_path};
use super::predictions::ParquetFile;
use super::quality;
use super::sources::Sources;
use super::table::{strings, struct_lists, table_bytes};

pub(crate) fn to_bytes(rows: &[&IndexRow], sources: &Sources) -> Vec<u8> {
    let each = || rows.iter();
    let directions = each().map(|row| Some(row.direction.map(Some)));
    let columns = [
        ("clip", strings(each().map(|row| &row.clip))),
        ("file", strings(each().map(|row| frames_path(&row.clip)))),
        ("frames", Arc::new(Int64Array::from_iter_values(each().map(|row| row.frames as i64)))),
        ("fps", Arc::new(Float64Array::from_iter_values(each().map(|row| row.fps)))),
        ("skeleton", strings(each().map(|row| &row.skeleton))),
        ("group", Arc::new(Int32Array::from_iter_values(each().map(|row| row.group as i32)))),
        (
            "direction",
            Arc::new(FixedSizeListArray::from_iter_primitive::<Float64Type, _, _>(directions, 3)),
        ),
        ("direction_kind", strings(each().map(|row| &row.direction_kind))),
        (
            "clearance_deg",
            Arc::new(Float64Array::from_iter_values(each().map(|row| row.clearance_deg))),
        ),
        ("split", strings(each().map(|row| &row.split))),
        ("mirrored", Arc::new(BooleanArray::from_iter(each().map(|row| Some(row.mirrored))))),
        ("warnings", warnings(rows)),
    ];
    table_bytes(sources.to_metadata(), columns.into_iter().chain(quality::columns(rows)))
}

fn warnings(rows: &[&IndexRow]) -> ArrayRef {
    let all = || rows.iter().flat_map(|row| &row.warnings);
    let fields = [
        ("code", strings(all().map(|warning| &warning.code).collect::<Vec<_>>())),
        ("message", strings(all().map(|warning| &warning.message).collect::<Vec<_>>())),
    ];
    struct_lists(fields, rows.iter().map(|row| row.warnings.len()))
}

/// What other commands want to know of a listed clip.
pub(crate) struct Listing {
    pub clip: String,
    pub split: String,
    pub skeleton: String,
    pub group: usize,
    pub fps: f64,
    pub mirrored: bool,
    /// If the dataset was made `--with quality`.
    pub quality: Option<Quality>,
}

/// `None` if the dataset has no index.
pub(crate) fn read(dataset: &Path) -> Result<Option<Vec<Listing>>> {
    let path = dataset.join(INDEX_FILE);
    if !path.exists() {
        return Ok(None);
    }
    let mut rows = Vec::new();
    let plain = ["clip", "split", "skeleton", "group", "fps", "mirrored"];
    for batch in ParquetFile::open(&path)?.batches(&[&plain[..], &quality::COLUMNS].concat())? {
        let column = |name: &str| batch.column_by_name(name);
        let listing = |row: usize| {
            let text =
                |name: &str| Some(column(name)?.as_string_opt::<i32>()?.value(row).to_owned());
            let rates = column("fps").and_then(|rates| rates.as_primitive_opt::<Float64Type>());
            Some(Listing {
                clip: text("clip")?,
                split: text("split")?,
                skeleton: text("skeleton").unwrap_or_default(),
                group: column("group")
                    .and_then(|groups| groups.as_primitive_opt::<Int32Type>())
                    .map_or(0, |groups| groups.value(row) as usize),
                fps: rates.map_or(0.0, |rates| rates.value(row)),
                mirrored: column("mirrored")
                    .and_then(|flags| flags.as_boolean_opt())
                    .is_some_and(|flags| flags.value(row)),
                quality: quality::of_row(&batch, row),
            })
        };
        let missing =
            || Error::new("the clip or split column is missing; run extract again").in_file(&path);
        rows.extend(
            (0..batch.num_rows()).map(listing).collect::<Option<Vec<_>>>().ok_or_else(missing)?,
        );
    }
    Ok(Some(rows))
}
