//! The Arrow schema of a frames file.

use std::collections::HashMap;

use arrow_schema::{DataType, Field, Schema};
use rotfeat_core::features::Column;

pub fn schema(columns: &[Column]) -> Schema {
    let leading =
        [("clip", DataType::Utf8), ("frame", DataType::Int32), ("time", DataType::Float64)];
    let leading = leading.map(|(name, data_type)| Field::new(name, data_type, false));
    Schema::new(leading.into_iter().chain(columns.iter().map(field)).collect::<Vec<_>>())
}

fn field(column: &Column) -> Field {
    let mut metadata = HashMap::from([("unit".to_owned(), column.unit().to_owned())]);
    if column.shape.is_empty() {
        return Field::new(&column.name, DataType::Float32, false).with_metadata(metadata);
    }
    metadata.insert("shape".into(), format!("{:?}", column.shape).replace(' ', ""));
    let list = DataType::new_fixed_size_list(DataType::Float32, column.width() as i32, true);
    Field::new(&column.name, list, false).with_metadata(metadata)
}
