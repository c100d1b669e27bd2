//! Gram-Schmidt on eight rotations at once. Its plain twin is in `representation`.

use fearless_simd::{f64x8, prelude::*};
use glam::DQuat;

use crate::simd::{self, dispatch};

const AT_ONCE: usize = 8;
/// Shorter or more nearly parallel columns than this, squared, are left to the plain twin.
const LEAST_SQUARE: f64 = 1e-12;

type Vectors<S> = [f64x8<S>; 3];

/// The rotation of every six numbers. It is NaN where they are doubtful, and for the last few.
pub(super) fn decode_most(values: &[f64]) -> Vec<DQuat> {
    let mut rotations = vec![DQuat::NAN; values.len() / 6];
    dispatch!(simd::level(), simd => {
        for (values, rotations) in values.as_chunks().0.iter().zip(rotations.as_chunks_mut().0) {
            decode(simd, values, rotations);
        }
    });
    rotations
}

#[inline(always)]
fn cross<S: Simd>([a, b, c]: Vectors<S>, [x, y, z]: Vectors<S>) -> Vectors<S> {
    [b * z - c * y, c * x - a * z, a * y - b * x]
}

#[inline(always)]
fn unit<S: Simd>([x, y, z]: Vectors<S>) -> Vectors<S> {
    let square = x * x + y * y + z * z;
    let square = square.simd_gt(LEAST_SQUARE).select(square, f64x8::splat(x.simd, f64::NAN));
    let scale = f64x8::splat(x.simd, 1.0) / square.sqrt();
    [x * scale, y * scale, z * scale]
}

#[inline(always)]
fn decode<S: Simd>(simd: S, values: &[f64; 6 * AT_ONCE], rotations: &mut [DQuat; AT_ONCE]) {
    let mut parts = [f64x8::splat(simd, 0.0); 6];
    for (part, lanes) in parts.iter_mut().enumerate() {
        let mut numbers = [0.0; AT_ONCE];
        for (lane, number) in numbers.iter_mut().enumerate() {
            *number = values[6 * lane + part];
        }
        *lanes = f64x8::from_slice(simd, &numbers);
    }
    let first @ [xx, xy, xz] = unit([parts[0], parts[1], parts[2]]);
    let third @ [zx, zy, zz] = unit(cross(first, unit([parts[3], parts[4], parts[5]])));
    let [yx, yy, yz] = cross(third, first);
    // Each is the quaternion times one of its own parts, and a large one is picked.
    let multiples = [
        [xx - yy - zz + 1.0, xy + yx, xz + zx, yz - zy],
        [xy + yx, yy - xx - zz + 1.0, yz + zy, zx - xz],
        [xz + zx, yz + zy, zz - xx - yy + 1.0, xy - yx],
        [yz - zy, zx - xz, xy - yx, xx + yy + zz + 1.0],
    ];
    let mut q = multiples[0];
    for (part, q) in q.iter_mut().enumerate() {
        let first_half = yy.simd_gt(xx).select(multiples[1][part], multiples[0][part]);
        let second_half = (xx + yy).simd_gt(0.0).select(multiples[3][part], multiples[2][part]);
        *q = zz.simd_gt(0.0).select(second_half, first_half);
    }
    let scale =
        f64x8::splat(simd, 1.0) / (q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]).sqrt();
    let [x, y, z, w] = [q[0] * scale, q[1] * scale, q[2] * scale, q[3] * scale];
    for (lane, rotation) in rotations.iter_mut().enumerate() {
        *rotation = DQuat::from_xyzw(x[lane], y[lane], z[lane], w[lane]);
    }
}

#[cfg(test)]
mod tests {
    use crate::rotation::Representation;

    #[test]
    fn many_at_once_are_what_each_is_alone_however_short_or_parallel_their_columns() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut values = Vec::from_iter((0..6 * 203).map(|_| 4.0 * random.f64() - 2.0));
        values[..12]
            .copy_from_slice(&[1e-20, 0.0, 0.0, 0.0, 0.0, 3.0, 1.0, 0.0, 0.0, 1.0, 1e-9, 0.0]);
        for form in [Representation::SixD, Representation::SixDRows] {
            let found = form.decode_all(&values).unwrap();
            assert_eq!(found.len(), 203);
            for (found, own) in found.iter().zip(values.chunks(6)) {
                assert!(found.abs_diff_eq(form.decode(own).unwrap().0, 1e-12), "{own:?}");
            }
        }
        values[60..63].fill(0.0);
        assert_eq!(Representation::SixD.decode_all(&values).unwrap_err().0, 10);
    }
}
