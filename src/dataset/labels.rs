//! A clip's labels, and labels.parquet, which has a row for each row of them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, StringArray};
use rotfeat_core::base::{Error, Result, words};
use serde::{Serialize, Serializer};

use super::mirrored_words::mirrored;
use super::paths::LABELS_FILE;
use super::predictions::ParquetFile;
use super::split::{Split, Splitter};
use super::table::{strings, table_bytes};

/// The label that may place a clip in a split.
pub(crate) const SPLIT_LABEL: &str = "split";
/// The key in the table's metadata that tells it from a user's own.
pub(super) const KEY: &str = "rotfeat.labels";

/// Values by their labels' names. None is empty.
pub(crate) type LabelRow = BTreeMap<String, String>;

/// In JSON, each name has the list of its [`ClipLabels::values`].
#[derive(Debug, Clone, Default)]
pub(crate) struct ClipLabels {
    pub rows: Vec<LabelRow>,
    /// The one that a table puts it in.
    pub split: Option<Split>,
    /// The value that places it under `--split-by label:NAME`.
    pub group: Option<String>,
}

pub(crate) static NO_LABELS: ClipLabels = ClipLabels { rows: Vec::new(), split: None, group: None };

pub(crate) fn split_named(value: &str) -> Option<Split> {
    words::from_name(value).ok()
}

impl ClipLabels {
    pub(crate) fn names(&self) -> BTreeSet<&str> {
        self.rows.iter().flat_map(LabelRow::keys).map(String::as_str).collect()
    }

    /// Each once, in the order of the rows.
    pub(crate) fn values(&self, name: &str) -> Vec<&str> {
        let (values, mut seen) = (self.rows.iter().filter_map(|row| row.get(name)), HashSet::new());
        values.map(String::as_str).filter(|value| seen.insert(*value)).collect()
    }

    /// A new label goes into every row. Another value for a label that it has makes another row.
    pub(crate) fn add(&mut self, added: &LabelRow) {
        let mut needs_row = self.rows.is_empty();
        for (name, value) in added {
            if self.rows.iter().any(|row| row.contains_key(name)) {
                needs_row |= !self.rows.iter().any(|row| row.get(name) == Some(value));
            } else {
                self.rows.iter_mut().for_each(|row| _ = row.insert(name.clone(), value.clone()));
            }
        }
        self.rows.extend(needs_row.then(|| added.clone()));
    }

    /// Those of the clip itself, or of its mirrored copy, which stays in its split.
    pub(crate) fn of_copy(&self, is_mirrored: bool) -> Self {
        let mut copy = self.clone();
        let values = copy.rows.iter_mut().filter(|_| is_mirrored).flat_map(|row| row.values_mut());
        values.for_each(|value| *value = mirrored(value));
        copy
    }

    /// Where a clip with these labels goes.
    pub(crate) fn place(&self, splitter: Splitter, file: &Path, id: &str) -> Split {
        self.split.unwrap_or_else(|| splitter.place_clip(file, id, self.group.as_deref()))
    }
}

impl Serialize for ClipLabels {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.names().into_iter().map(|name| (name, self.values(name))))
    }
}

/// Each clip is its id and its labels. A cell is null where a row lacks that label.
pub(crate) fn to_bytes(names: &[String], clips: &[(&str, &ClipLabels)]) -> Vec<u8> {
    let rows = clips.iter().flat_map(|(id, labels)| labels.rows.iter().map(move |row| (id, row)));
    let rows = Vec::from_iter(rows);
    let column = |name: &String| -> ArrayRef {
        Arc::new(StringArray::from_iter(rows.iter().map(|(_, row)| row.get(name))))
    };
    let labels = names.iter().map(|name| (name.as_str(), column(name)));
    let ids = ("clip", strings(rows.iter().map(|(id, _)| id)));
    table_bytes(Some((KEY, String::new())), [ids].into_iter().chain(labels))
}

/// By clip id. A dataset without the table has none.
pub(crate) fn read(dataset: &Path) -> Result<HashMap<String, ClipLabels>> {
    let (path, mut clips) = (dataset.join(LABELS_FILE), HashMap::<_, ClipLabels>::new());
    if !path.exists() {
        return Ok(clips);
    }
    let file = ParquetFile::open(&path)?;
    let names = Vec::from_iter(file.columns());
    for batch in file.batches(&names)? {
        let texts = |name: &str| batch.column_by_name(name)?.as_string_opt::<i32>();
        // A user's own table may be keyed in another way.
        let Some(ids) = texts("clip") else {
            let damaged =
                Error::new("the clip column is missing; run extract again").in_file(&path);
            return file.value(KEY).map_or(Ok(clips), |_| Err(damaged));
        };
        let columns = names.iter().filter(|&&name| name != "clip");
        let columns = Vec::from_iter(columns.filter_map(|&name| Some((name, texts(name)?))));
        for row in 0..batch.num_rows() {
            let filled = columns
                .iter()
                .filter(|(_, values)| values.is_valid(row) && !values.value(row).is_empty());
            let labels = filled.map(|&(name, values)| (name.into(), values.value(row).into()));
            clips.entry(ids.value(row).to_owned()).or_default().rows.push(labels.collect());
        }
    }
    Ok(clips)
}
