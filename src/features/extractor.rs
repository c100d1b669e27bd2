//! A motion's columns, one block of frames at a time, on any number of threads.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::{
    ArrayRef, FixedSizeListArray, Float32Array, Float64Array, Int32Array, RecordBatch, StringArray,
};
use arrow_schema::DataType;
use glam::Vec4;

use super::{Column, Extra, FeatureOptions, FeatureSet, Selection, contacts, kernel, schema};
use crate::base::parallel::{Turnstile, map_in_order};
use crate::base::{Error, Result};
use crate::direction::{Direction, headings};
use crate::kinematics::lanes::Bones;
use crate::motion::Motion;
use crate::rotation::Representation;
use crate::simd::LANES;

/// About how many values a block holds. It is also a Parquet row group.
const BLOCK_VALUES: usize = 1 << 19;

/// Some frames of every column, each row-major.
#[derive(Default)]
pub(crate) struct Block {
    pub frames: Range<usize>,
    widths: Vec<usize>,
    /// With room for whole tiles, and one more vector.
    pub(super) buffers: Vec<Vec<f32>>,
}

impl Block {
    pub(crate) fn values(&self, column: usize) -> &[f32] {
        &self.buffers[column][..self.frames.len() * self.widths[column]]
    }

    /// The values, followed by at least a vector of anything.
    pub(crate) fn padded_values(&self, column: usize) -> &[f32] {
        &self.buffers[column]
    }
}

/// The heading that a feature set removes.
pub(super) struct RemovedHeading {
    pub set: FeatureSet,
    pub direction: Direction,
    pub headings: Vec<f64>,
}

pub(crate) struct Extractor<'a> {
    pub motion: &'a Motion,
    pub columns: Vec<Column>,
    pub selection: Selection,
    pub(super) bones: Bones,
    pub(super) removed_headings: Vec<RemovedHeading>,
    pub(super) with_links: bool,
    /// For each foot joint and frame.
    pub(super) contacts: Vec<Vec<bool>>,
}

impl<'a> Extractor<'a> {
    pub(crate) fn new(motion: &'a Motion, chosen: Direction, options: &FeatureOptions) -> Self {
        let selection = Selection::new(motion, options);
        let removed = |&set: &FeatureSet| {
            let direction = set.direction(chosen)?;
            Some(RemovedHeading { set, direction, headings: headings(&motion.root, direction) })
        };
        let with = |extra| options.with.contains(&extra);
        Self {
            motion,
            columns: Column::all(options, &selection, motion.offsets_move()),
            bones: Bones::new(&motion.body, with(Extra::EndSites)),
            removed_headings: options.features.iter().filter_map(removed).collect(),
            with_links: with(Extra::Links),
            contacts: if with(Extra::Contacts) {
                contacts::find(motion, &selection.feet)
            } else {
                Vec::new()
            },
            selection,
        }
    }

    /// Computes each block and hands it, with its number, to `consume`. Blocks start in order, and
    /// every one is handed over, so `consume` may use a [`Turnstile`].
    pub(crate) fn map_blocks<T: Send>(
        &self,
        consume: impl Fn(usize, &Block) -> T + Sync,
    ) -> Vec<T> {
        thread_local! {
            // Fresh buffers would cost a page fault for every thousand values.
            static BUFFERS: RefCell<(Block, kernel::Scratch)> = RefCell::default();
        }
        let widths: Vec<usize> = self.columns.iter().map(Column::width).collect();
        let length =
            (BLOCK_VALUES / widths.iter().sum::<usize>()).next_multiple_of(LANES).max(4 * LANES);
        let last_rows = Turnstile::new(self.columns.iter().map(first_signs).collect::<Vec<_>>());
        map_in_order(self.motion.frames().div_ceil(length), |index| {
            BUFFERS.with_borrow_mut(|(block, scratch)| {
                block.frames = index * length..self.motion.frames().min((index + 1) * length);
                block.widths.clone_from(&widths);
                block.buffers.resize_with(widths.len(), Vec::new);
                for (buffer, width) in block.buffers.iter_mut().zip(&widths) {
                    let needed = block.frames.len().next_multiple_of(LANES) * width + LANES;
                    buffer.resize(needed.max(buffer.len()), 0.0);
                }
                kernel::fill(self, block, scratch);
                self.copy_first_rates(block);
                last_rows.pass(index, |last_rows| keep_signs(block, last_rows));
                consume(index, block)
            })
        })
    }

    /// Row 0 has no frame before it, so it copies row 1; a one-frame clip has zeros.
    fn copy_first_rates(&self, block: &mut Block) {
        for (column, buffer) in self.columns.iter().zip(&mut block.buffers) {
            if block.frames.start == 0 && column.quantity.is_rate() {
                buffer.copy_within(column.width()..2 * column.width(), 0);
                if block.frames.len() == 1 {
                    buffer[..column.width()].fill(0.0);
                }
            }
        }
    }

    pub(crate) fn overflow(&self, column: usize) -> Error {
        let name = &self.columns[column].name;
        Error::new(format!("{name} is too large for float32; check the file's numbers and --scale"))
    }

    pub(super) fn record_batch(&self, clip: &str) -> Result<RecordBatch> {
        let (frames, schema) = (self.motion.frames(), schema(&self.columns));
        let blocks: Vec<Vec<Vec<f32>>> = self.map_blocks(|_, block| {
            (0..self.columns.len()).map(|column| block.values(column).to_vec()).collect()
        });
        let mut arrays: Vec<ArrayRef> = vec![
            Arc::new(StringArray::from_iter_values(std::iter::repeat_n(clip, frames))),
            Arc::new(Int32Array::from_iter_values(0..frames as i32)),
            Arc::new(Float64Array::from_iter_values(
                (0..frames).map(|frame| self.motion.time(frame)),
            )),
        ];
        for (column, field) in schema.fields().iter().skip(arrays.len()).enumerate() {
            let values: Vec<f32> =
                blocks.iter().flat_map(|block| &block[column]).copied().collect();
            if !values.iter().all(|value| value.is_finite()) {
                return Err(self.overflow(column));
            }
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

/// For a column of continuous quaternions, the row that row 0 should be near: w = 1.
fn first_signs(column: &Column) -> Vec<Vec4> {
    match column.representation {
        Some(Representation::Quat) => vec![Vec4::X; column.width() / 4],
        Some(Representation::QuatXyzw) => vec![Vec4::W; column.width() / 4],
        _ => Vec::new(),
    }
}

/// Gives each quaternion the sign nearer the row before.
fn keep_signs(block: &mut Block, last_rows: &mut [Vec<Vec4>]) {
    for (buffer, last_row) in
        block.buffers.iter_mut().zip(last_rows).filter(|(_, row)| !row.is_empty())
    {
        for row in buffer.chunks_exact_mut(4 * last_row.len()).take(block.frames.len()) {
            for (values, last) in row.chunks_exact_mut(4).zip(last_row.iter_mut()) {
                let quat = Vec4::from_slice(values);
                *last = if quat.dot(*last) < 0.0 { -quat } else { quat };
                last.write_to_slice(values);
            }
        }
    }
}
