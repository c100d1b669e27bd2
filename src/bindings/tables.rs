//! A dataset's small tables, as JSON.

use std::path::Path;

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type, Int32Type, Int64Type};
use arrow_schema::DataType;
use rotfeat_core::base::Result;
use serde_json::{Map, Value};

use crate::dataset::predictions::ParquetFile;

/// Each of the `wanted` columns that the table has, or else every one, as a list of its values.
///
/// # Errors
/// If the file is no Parquet table.
pub fn table_json(path: &Path, wanted: Option<&[String]>) -> Result<String> {
    let file = ParquetFile::open(path)?;
    let is_wanted = |name: &&str| wanted.is_none_or(|wanted| wanted.iter().any(|own| own == name));
    let names = Vec::from_iter(file.columns().filter(is_wanted));
    let batches = file.batches(&names)?;
    let column = |name: &&str| {
        let arrays = batches.iter().filter_map(|batch| batch.column_by_name(name));
        ((*name).to_owned(), arrays.flat_map(|array| values_of(array)).collect())
    };
    Ok(Value::Object(Map::from_iter(names.iter().map(column))).to_string())
}

fn values_of(array: &dyn Array) -> Vec<Value> {
    (0..array.len()).map(|row| value_of(array, row)).collect()
}

/// Null for a type that rotfeat does not write.
fn value_of(array: &dyn Array, row: usize) -> Value {
    match array.data_type() {
        _ if array.is_null(row) => Value::Null,
        DataType::Utf8 => array.as_string::<i32>().value(row).into(),
        DataType::Boolean => array.as_boolean().value(row).into(),
        DataType::Int32 => array.as_primitive::<Int32Type>().value(row).into(),
        DataType::Int64 => array.as_primitive::<Int64Type>().value(row).into(),
        DataType::Float32 => array.as_primitive::<Float32Type>().value(row).into(),
        DataType::Float64 => array.as_primitive::<Float64Type>().value(row).into(),
        DataType::List(_) => values_of(&array.as_list::<i32>().value(row)).into(),
        DataType::Struct(fields) => {
            let names = fields.iter().map(|field| field.name().clone());
            let values = array.as_struct().columns().iter().map(|field| value_of(field, row));
            Value::Object(names.zip(values).collect())
        }
        _ => Value::Null,
    }
}
