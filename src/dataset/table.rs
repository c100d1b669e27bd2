//! The small tables: the index and the statistics.

use std::sync::Arc;

use arrow_array::{ArrayRef, ListArray, RecordBatch, StructArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field};
use parquet::arrow::ArrowWriter;
use parquet::file::metadata::KeyValue;

/// A small table as the bytes of a Parquet file. Only a column that has nulls is nullable.
pub(super) fn table_bytes<'a>(
    metadata: Option<(&str, String)>,
    columns: impl IntoIterator<Item = (&'a str, ArrayRef)>,
) -> Vec<u8> {
    let write = || -> parquet::errors::Result<Vec<u8>> {
        let batch = RecordBatch::try_from_iter(columns)?;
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

/// A column of lists of structs. `fields` have the items of all the rows, one row after another.
pub(super) fn struct_lists<const N: usize>(
    fields: [(&str, ArrayRef); N],
    lengths: impl IntoIterator<Item = usize>,
) -> ArrayRef {
    let field = |(name, array): (&str, ArrayRef)| {
        (Arc::new(Field::new(name, array.data_type().clone(), true)), array)
    };
    let items = StructArray::from(Vec::from(fields.map(field)));
    let item = Arc::new(Field::new_list_field(DataType::Struct(items.fields().clone()), true));
    Arc::new(ListArray::new(item, OffsetBuffer::from_lengths(lengths), Arc::new(items), None))
}
