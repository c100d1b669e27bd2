//! stats.parquet, merged from the moments in the footers of the train split.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, Int32Array, Int64Array, ListArray};
use rotfeat_core::base::parallel::{Turnstile, map_in_order};
use rotfeat_core::base::{Error, Result};

use super::checksum::ChecksummedFile;
use super::folder::DatasetFolder;
use super::moments::{self, Moment, Moments};
use super::numbers::flatten;
use super::paths::STATS_FILE;
use super::predictions::ParquetFile;
use super::table::{strings, table_bytes};
use crate::stored::IndexRow;

/// Clips that one thread merges before it adds them to the rest. The order of all merging is
/// fixed, so the sums are the same on any number of threads.
const CLIPS_AT_ONCE: usize = 8;

/// For each skeleton and group, its columns in the order met.
#[derive(Default)]
struct MergedMoments<'a>(BTreeMap<(&'a str, usize), Vec<(String, Moments)>>);

impl<'a> MergedMoments<'a> {
    fn add(&mut self, key: (&'a str, usize), columns: Vec<(String, Moments)>) {
        let known = self.0.entry(key).or_default();
        for (name, moments) in columns {
            // Equal joints can come with other End Sites or feet; such columns stay apart.
            match known
                .iter_mut()
                .find(|(known, all)| *known == name && all.each.len() == moments.each.len())
            {
                Some((_, all)) => all.merge(&moments),
                None => known.push((name, moments)),
            }
        }
    }
}

pub fn to_bytes(folder: &DatasetFolder, entries: &[&IndexRow]) -> Result<Vec<u8>> {
    let train: Vec<&IndexRow> =
        entries.iter().copied().filter(|entry| entry.split == "train").collect();
    let batches: Vec<&[&IndexRow]> = train.chunks(CLIPS_AT_ONCE).collect();
    let totals = Turnstile::new(MergedMoments::default());
    let merged = map_in_order(batches.len(), |batch| {
        let mut part = MergedMoments::default();
        let read = batches[batch].iter().try_for_each(|entry| {
            read_moments(folder, entry)
                .map(|columns| part.add((&entry.skeleton, entry.group), columns))
        });
        totals.pass(batch, |totals| {
            part.0.into_iter().for_each(|(key, columns)| totals.add(key, columns))
        });
        read
    });
    merged.into_iter().collect::<Result<()>>()?;
    Ok(table(&totals.into_inner()))
}

fn read_moments(folder: &DatasetFolder, entry: &IndexRow) -> Result<Vec<(String, Moments)>> {
    let path = folder.path_of(&entry.clip);
    let read = || moments::decode(ChecksummedFile::open(&path)?.value(moments::KEY)?);
    read().ok_or_else(|| Error::new("it changed during this run; run again").in_file(&path))
}

fn table(totals: &MergedMoments) -> Vec<u8> {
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
    table_bytes([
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
    ])
}

/// Each column's name, `mean` and `scale`, for one skeleton and group.
pub(super) fn read(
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
                    Error::new("it is damaged; run extract again").in_file(&path)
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
