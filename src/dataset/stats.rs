//! stats.parquet, merged from the moments in the footers of the train split.

use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, Int32Array, Int64Array, ListArray};
use rotfeat_core::base::{Error, Result};
use rotfeat_frames::stored::IndexRow;
use rotfeat_frames::{Moment, Moments, Statistics};

use super::folder::DatasetFolder;
use super::numbers::flatten;
use super::paths::STATS_FILE;
use super::predictions::ParquetFile;
use super::table::{strings, table_bytes};

pub(crate) fn to_bytes(folder: &DatasetFolder, entries: &[&IndexRow]) -> Result<Vec<u8>> {
    let train = entries.iter().filter(|entry| entry.split == "train");
    let files = Vec::from_iter(train.map(|&entry| (entry, folder.path_of(&entry.clip))));
    Ok(table(&Statistics::of_files(&files)?))
}

fn table(totals: &Statistics) -> Vec<u8> {
    let rows = totals
        .0
        .iter()
        .flat_map(|(key, columns)| columns.iter().map(move |(name, moments)| (key, name, moments)));
    let rows: Vec<_> = rows.collect();
    let lists = |list: &dyn Fn(&Moments) -> Vec<f64>| -> ArrayRef {
        let lists = rows.iter().map(|(.., moments)| Some(list(moments).into_iter().map(Some)));
        Arc::new(ListArray::from_iter_primitive::<Float64Type, _, _>(lists))
    };
    let each =
        |value: fn(&Moment) -> f64| lists(&|moments| moments.each.iter().map(value).collect());
    table_bytes(
        None,
        [
            ("skeleton", strings(rows.iter().map(|((skeleton, _), ..)| skeleton))),
            (
                "group",
                Arc::new(Int32Array::from_iter_values(
                    rows.iter().map(|((_, group), ..)| *group as i32),
                )),
            ),
            ("column", strings(rows.iter().map(|(_, name, _)| name))),
            (
                "count",
                Arc::new(Int64Array::from_iter_values(
                    rows.iter().map(|(.., moments)| moments.count as i64),
                )),
            ),
            ("mean", each(|moment| moment.mean)),
            ("std", lists(&deviations)),
            ("scale", lists(&scales)),
            ("min", each(|moment| moment.min.into())),
            ("max", each(|moment| moment.max.into())),
        ],
    )
}

/// Each column's name, `mean` and `scale`, for one skeleton and group.
pub(crate) fn read(
    dataset: &Path,
    skeleton: &str,
    group: usize,
) -> Result<Vec<(String, [Vec<f32>; 2])>> {
    let (path, mut found) = (dataset.join(STATS_FILE), Vec::new());
    for batch in
        ParquetFile::open(&path)?.batches(&["skeleton", "group", "column", "mean", "scale"])?
    {
        for row in 0..batch.num_rows() {
            let text =
                |name: &str| Some(batch.column_by_name(name)?.as_string_opt::<i32>()?.value(row));
            let numbers = |name: &str| {
                let mut numbers = Vec::new();
                flatten(batch.column_by_name(name)?, row..row + 1, &mut numbers).ok()?;
                Some(Vec::from_iter(numbers.into_iter().map(|number| number as f32)))
            };
            if text("skeleton") == Some(skeleton) && numbers("group") == Some(vec![group as f32]) {
                let entry =
                    || Some((text("column")?.to_owned(), [numbers("mean")?, numbers("scale")?]));
                found.push(entry().ok_or_else(|| {
                    Error::new("the file is damaged; run extract again").in_file(&path)
                })?);
            }
        }
    }
    Ok(found)
}

fn deviations(moments: &Moments) -> Vec<f64> {
    moments.each.iter().map(|moment| (moment.squares / moments.count as f64).sqrt()).collect()
}

/// 1 where the deviation is only rounding noise, so that normalising never amplifies it.
fn scales(moments: &Moments) -> Vec<f64> {
    let largest = moments.each.iter().map(|moment| moment.max.max(-moment.min)).fold(0.0, f32::max);
    let scale = |std: f64| if std <= 1e-5 * f64::from(largest) || std < 1e-7 { 1.0 } else { std };
    deviations(moments).into_iter().map(scale).collect()
}
