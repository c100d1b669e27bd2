//! Between rows, as files hold them, and lanes, as kernels want them.
//!
//! Squares of four by four need no shuffle across the halves of a register, and spill none.

use fearless_simd::{f32x4, prelude::*};

use super::lane::{LANES, Lane};

#[inline(always)]
fn transpose<S: Simd>(simd: S, [a, b, c, d]: [&[f32; 4]; 4]) -> [f32x4<S>; 4] {
    let (ac_low, ac_high) =
        f32x4::load_array_ref(simd, a).interleave(f32x4::load_array_ref(simd, c));
    let (bd_low, bd_high) =
        f32x4::load_array_ref(simd, b).interleave(f32x4::load_array_ref(simd, d));
    let (low, high) = (ac_low.interleave(bd_low), ac_high.interleave(bd_high));
    [low.0, low.1, high.0, high.1]
}

/// Reads sixteen rows, each as long as `lanes`, which is a multiple of four.
#[inline(always)]
pub fn rows_to_lanes<S: Simd>(simd: S, rows: &[f32], lanes: &mut [Lane]) {
    let (squares, rows) = (lanes.as_chunks_mut::<4>().0, rows.as_chunks::<4>().0);
    let count = squares.len();
    for quarter in 0..LANES / 4 {
        let row = |row: usize| &rows[(4 * quarter + row) * count..][..count];
        let (a, b, c, d) = (row(0), row(1), row(2), row(3));
        for (index, lanes) in squares.iter_mut().enumerate() {
            let square = transpose(simd, [&a[index], &b[index], &c[index], &d[index]]);
            for lane in 0..4 {
                square[lane].store_array(&mut lanes[lane].0.as_chunks_mut().0[quarter]);
            }
        }
    }
}

/// Four frames of four lanes, as rows.
#[inline(always)]
fn square_of<S: Simd>(simd: S, [a, b, c, d]: &[Lane; 4], quarter: usize) -> [f32x4<S>; 4] {
    transpose(
        simd,
        [a.quarter(quarter), b.quarter(quarter), c.quarter(quarter), d.quarter(quarter)],
    )
}

/// Writes the first `width` of `lanes` as sixteen rows.
///
/// Both slices need three spare elements at the end: whole squares are always moved, and what
/// spills over the end of a row is overwritten by the next.
#[inline(always)]
pub fn lanes_to_rows<S: Simd>(simd: S, lanes: &[Lane], width: usize, rows: &mut [f32]) {
    if width == 1 {
        return rows[..LANES].copy_from_slice(&lanes[0].0);
    }
    let (squares, whole) = (lanes.as_chunks::<4>().0, width / 4);
    for quarter in 0..LANES / 4 {
        let rows = &mut rows[4 * quarter * width..];
        if 4 * whole < width {
            for (row, values) in square_of(simd, &squares[whole], quarter).iter().enumerate() {
                values.store_slice(&mut rows[row * width + 4 * whole..][..4]);
            }
        }
        let (first, second) = rows[..4 * width].split_at_mut(2 * width);
        let ((a, b), (c, d)) = (first.split_at_mut(width), second.split_at_mut(width));
        let (a, b) = (&mut a.as_chunks_mut().0[..whole], &mut b.as_chunks_mut().0[..whole]);
        let (c, d) = (&mut c.as_chunks_mut().0[..whole], &mut d.as_chunks_mut().0[..whole]);
        for (index, lanes) in squares[..whole].iter().enumerate() {
            let square = square_of(simd, lanes, quarter);
            square[0].store_array(&mut a[index]);
            square[1].store_array(&mut b[index]);
            square[2].store_array(&mut c[index]);
            square[3].store_array(&mut d[index]);
        }
    }
}
