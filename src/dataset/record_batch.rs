//! A motion's columns as Arrow arrays, for callers in Rust.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, FixedSizeListArray, Float32Array, Float64Array, Int32Array, RecordBatch, StringArray,
};
use arrow_schema::DataType;
use rotfeat_core::base::Result;
use rotfeat_core::features::Extractor;
use rotfeat_frames::schema;

/// The rows of a frames file, under the id `clip`.
pub(crate) fn record_batch(extractor: &Extractor, clip: &str) -> Result<RecordBatch> {
    let (frames, schema) = (extractor.motion.frames(), schema(&extractor.columns));
    let mut arrays: Vec<ArrayRef> = vec![
        Arc::new(StringArray::from_iter_values(std::iter::repeat_n(clip, frames))),
        Arc::new(Int32Array::from_iter_values(0..frames as i32)),
        Arc::new(Float64Array::from_iter_values(
            (0..frames).map(|frame| extractor.motion.time(frame)),
        )),
    ];
    for (values, field) in extractor.values()?.into_iter().zip(&schema.fields()[arrays.len()..]) {
        let values = Arc::new(Float32Array::from(values));
        arrays.push(match field.data_type() {
            DataType::FixedSizeList(item, width) => {
                Arc::new(FixedSizeListArray::new(item.clone(), *width, values, None))
            }
            _ => values,
        });
    }
    Ok(RecordBatch::try_new(Arc::new(schema), arrays).expect("the arrays follow the schema"))
}
