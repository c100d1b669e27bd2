//! Between rows, as files hold them, and lanes, as kernels want them.

use fearless_simd::prelude::*;

use super::{Floats, LANES, Lane};

#[inline(always)]
fn shuffle<S: Simd>(square: [Floats<S>; LANES]) -> [Floats<S>; LANES] {
    let mut shuffled = square;
    for row in 0..LANES / 2 {
        (shuffled[2 * row], shuffled[2 * row + 1]) = square[row].interleave(square[row + 8]);
    }
    shuffled
}

/// Four perfect shuffles transpose a 16 × 16 square.
#[inline(always)]
fn transpose<S: Simd>(square: [Floats<S>; LANES]) -> [Floats<S>; LANES] {
    shuffle(shuffle(shuffle(shuffle(square))))
}

/// Reads sixteen rows, each as long as `lanes`, which is a multiple of sixteen.
#[inline(always)]
pub(crate) fn rows_to_lanes<S: Simd>(simd: S, rows: &[f32], lanes: &mut [Lane]) {
    let width = lanes.len();
    for (index, lanes) in lanes.chunks_exact_mut(LANES).enumerate() {
        let mut square = [Floats::splat(simd, 0.0); LANES];
        for (row, values) in square.iter_mut().enumerate() {
            *values = Floats::from_slice(simd, &rows[row * width + index * LANES..][..LANES]);
        }
        for (lane, values) in lanes.iter_mut().zip(&transpose(square)) {
            lane.store(*values);
        }
    }
}

/// Writes the first `width` of `lanes` as sixteen rows.
///
/// Both slices need sixteen spare elements at the end: whole vectors are always moved, and what
/// spills over the end of a row is overwritten by the next.
#[inline(always)]
pub(crate) fn lanes_to_rows<S: Simd>(simd: S, lanes: &[Lane], width: usize, rows: &mut [f32]) {
    if width == 1 {
        return rows[..LANES].copy_from_slice(&lanes[0].0);
    }
    for first in (0..width).step_by(LANES).rev() {
        let mut square = [Floats::splat(simd, 0.0); LANES];
        for (values, lane) in square.iter_mut().zip(&lanes[first..first + LANES]) {
            *values = lane.load(simd);
        }
        for (row, values) in transpose(square).iter().enumerate() {
            values.store_slice(&mut rows[row * width + first..][..LANES]);
        }
    }
}
