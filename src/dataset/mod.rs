//! The dataset on disk. This is the only module that knows Parquet.

mod checksum;
mod folder;
mod footer;
mod frames_file;
pub(crate) mod index;
mod moments;
mod pages;
pub(crate) mod predictions;
mod split;
pub(crate) mod stats;

use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use parquet::arrow::ArrowWriter;

pub(crate) use checksum::ChecksummedFile;
pub(crate) use folder::{Folder, frames_files, write_whole};
pub(crate) use footer::{Footer, Provenance, StoredNode, skeleton_id, stored_nodes};
pub(crate) use frames_file::write_frames;
pub(crate) use pages::Compression;
pub(crate) use split::{Split, SplitBy, SplitShares};

pub(crate) const INDEX_FILE: &str = "clips.parquet";
pub(crate) const STATS_FILE: &str = "stats.parquet";
pub(crate) const PLAN_FILE: &str = "plan.json";
pub(crate) const FRAMES_FOLDER: &str = "frames";

/// Whether a folder holds a dataset, finished or not.
pub(crate) fn is_dataset(folder: &Path) -> bool {
    folder.join(INDEX_FILE).is_file() || frames_files(folder).next().is_some()
}

/// A small table as the bytes of a Parquet file.
fn table_bytes<const N: usize>(columns: [(&str, ArrayRef); N]) -> Vec<u8> {
    let write = || -> parquet::errors::Result<Vec<u8>> {
        let batch = RecordBatch::try_from_iter_with_nullable(
            columns.map(|(name, array)| (name, array, false)),
        )?;
        // These tables are read whole, and their numbers seldom repeat.
        let properties = parquet::file::properties::WriterProperties::builder()
            .set_dictionary_enabled(false)
            .set_statistics_enabled(parquet::file::properties::EnabledStatistics::None);
        let mut writer =
            ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build()))?;
        writer.write(&batch)?;
        writer.into_inner()
    };
    write().expect("a table of equal columns can be written to memory")
}

fn strings(values: impl IntoIterator<Item: AsRef<str>>) -> ArrayRef {
    Arc::new(arrow_array::StringArray::from_iter_values(values))
}
