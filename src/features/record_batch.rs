//! A motion's columns as Arrow arrays, for callers in Rust.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, FixedSizeListArray, Float32Array, Float64Array, Int32Array, RecordBatch, StringArray,
};
use arrow_schema::DataType;

use super::columns::schema;
use super::extractor::Extractor;
use super::options::FeatureOptions;
use crate::base::Result;
use crate::direction::Direction;
use crate::motion::Motion;

impl Motion {
    /// The rows that `rotfeat extract` would write for this motion, under the id `clip`.
    ///
    /// # Errors
    /// If a pattern in `options` matches no joint, or a value is too large for `f32`.
    pub fn features(
        &self,
        clip: &str,
        direction: Direction,
        options: &FeatureOptions,
    ) -> Result<RecordBatch> {
        let options = options.clone().normalised();
        options.check_patterns(&self.body.names().collect::<Vec<_>>())?;
        Extractor::new(self, direction, &options).record_batch(clip)
    }
}

impl Extractor<'_> {
    /// Each column's values, frame after frame.
    pub(crate) fn values(&self) -> Result<Vec<Vec<f32>>> {
        let blocks: Vec<Vec<Vec<f32>>> = self.map_blocks(|_, block| {
            (0..self.columns.len()).map(|column| block.values(column).to_vec()).collect()
        })?;
        let joined = |column: usize| {
            let values = Vec::from_iter(blocks.iter().map(|block| &block[column][..])).concat();
            values
                .iter()
                .all(|value| value.is_finite())
                .then_some(values)
                .ok_or_else(|| self.overflow(column))
        };
        (0..self.columns.len()).map(joined).collect()
    }

    fn record_batch(&self, clip: &str) -> Result<RecordBatch> {
        let (frames, schema) = (self.motion.frames(), schema(&self.columns));
        let mut arrays: Vec<ArrayRef> = vec![
            Arc::new(StringArray::from_iter_values(std::iter::repeat_n(clip, frames))),
            Arc::new(Int32Array::from_iter_values(0..frames as i32)),
            Arc::new(Float64Array::from_iter_values(
                (0..frames).map(|frame| self.motion.time(frame)),
            )),
        ];
        for (values, field) in self.values()?.into_iter().zip(&schema.fields()[arrays.len()..]) {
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
}
