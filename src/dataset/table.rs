//! The small tables: the index and the statistics.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use parquet::arrow::ArrowWriter;
use parquet::file::metadata::KeyValue;

/// A small table as the bytes of a Parquet file.
pub(super) fn table_bytes<const N: usize>(
    metadata: Option<(&str, String)>,
    columns: [(&str, ArrayRef); N],
) -> Vec<u8> {
    let write = || -> parquet::errors::Result<Vec<u8>> {
        let batch = RecordBatch::try_from_iter_with_nullable(
            columns.map(|(name, array)| (name, array, false)),
        )?;
        // These tables are read whole, and their numbers seldom repeat.
        let properties = parquet::file::properties::WriterProperties::builder()
            .set_key_value_metadata(
                metadata.map(|(key, value)| vec![KeyValue::new(key.into(), value)]),
            )
            .set_dictionary_enabled(false)
            .set_statistics_enabled(parquet::file::properties::EnabledStatistics::None);
        let mut writer =
            ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build()))?;
        writer.write(&batch)?;
        writer.into_inner()
    };
    write().expect("a table of equal columns can be written to memory")
}

pub(super) fn strings(values: impl IntoIterator<Item: AsRef<str>>) -> ArrayRef {
    Arc::new(arrow_array::StringArray::from_iter_values(values))
}
