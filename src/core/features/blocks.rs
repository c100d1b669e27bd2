//! A motion's columns, one block of frames at a time, on any number of threads.

use std::cell::RefCell;

use glam::Vec4;

use super::columns::Column;
use super::extractor::Extractor;
use super::kernel::{self, Block};
use crate::base::Result;
use crate::base::parallel::{Turnstile, map_in_order};
use crate::rotation::Representation;
use crate::simd::LANES;

/// About how many values a block holds. It is also a Parquet row group.
const BLOCK_VALUES: usize = 1 << 19;

impl Extractor<'_> {
    /// Computes each block and hands it, with its number, to `consume`. Blocks start in order, and
    /// every one is handed over, so `consume` may use a [`Turnstile`]. After an error, what it got is worthless.
    pub fn map_blocks<T: Send>(
        &self,
        consume: impl Fn(usize, &Block) -> T + Sync,
    ) -> Result<Vec<T>> {
        thread_local! {
            // Fresh buffers would cost a page fault for every thousand values.
            static BUFFERS: RefCell<(Block, kernel::Scratch)> = RefCell::default();
        }
        let widths: Vec<usize> = self.columns.iter().map(Column::width).collect();
        let length =
            (BLOCK_VALUES / widths.iter().sum::<usize>()).next_multiple_of(LANES).max(4 * LANES);
        let last_rows = Turnstile::new(self.columns.iter().map(first_signs).collect::<Vec<_>>());
        let results = map_in_order(self.motion.frames().div_ceil(length), |index| {
            BUFFERS.with_borrow_mut(|(block, scratch)| {
                block.frames = index * length..self.motion.frames().min((index + 1) * length);
                block.widths.clone_from(&widths);
                block.buffers.resize_with(widths.len(), Vec::new);
                for (buffer, width) in block.buffers.iter_mut().zip(&widths) {
                    let needed = block.frames.len().next_multiple_of(LANES) * width + LANES;
                    buffer.resize(needed.max(buffer.len()), 0.0);
                }
                let joints = self.motion.tiles_in(kernel::tiles_needed(&block.frames));
                let filled = joints.map(|joints| kernel::fill(self, &joints, block, scratch));
                self.copy_first_rates(block);
                last_rows.pass(index, |last_rows| keep_signs(block, last_rows));
                let made = consume(index, block);
                filled.map(|()| made)
            })
        });
        results.into_iter().collect()
    }

    /// Each column's values, frame after frame.
    pub fn values(&self) -> Result<Vec<Vec<f32>>> {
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
