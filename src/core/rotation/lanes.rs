//! [`Representation::encode`] for sixteen frames at once.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use fearless_simd::prelude::*;

use super::euler::GIMBAL_LOCK;
use super::representation::Representation;
use crate::simd::{Floats, Lane, Quats, Vectors, atan2, sin_cos};

/// Fills `out`, which is one representation wide. `quat` keeps the sign that it is given.
#[inline(always)]
pub fn encode<S: Simd>(representation: Representation, q: Quats<S>, out: &mut [Lane]) {
    match representation {
        Representation::SixD => store_vectors(&q.columns()[..2], out),
        Representation::SixDRows => store_vectors(&q.inverse().columns()[..2], out),
        Representation::Matrix => store_vectors(&q.inverse().columns(), out),
        Representation::FiveD => {
            let [first, second, _] = q.columns();
            out[0].store(first.x);
            out[1].store(first.y);
            // With n = √(1 + z²) the length of the last four numbers, 1/(n − z) equals n + z.
            let stretch = first.z.mul_add(first.z, 1.0).sqrt() + first.z;
            second.times(stretch).store(&mut out[2..], 0);
        }
        Representation::Quat => q.store(out, 0),
        Representation::QuatHemisphere => q.upper_hemisphere().store(out, 0),
        Representation::QuatXyzw => {
            q.v.store(out, 0);
            out[3].store(q.w);
        }
        Representation::Rotvec => q.log().store(out, 0),
        Representation::Euler | Representation::EulerSincos => {
            for (index, angle) in euler_angles(q, [2, 1, 0]).into_iter().enumerate() {
                if representation == Representation::Euler {
                    out[index].store(angle);
                } else {
                    let (sin, cos) = sin_cos(angle.to_degrees());
                    out[2 * index].store(sin);
                    out[2 * index + 1].store(cos);
                }
            }
        }
    }
}

#[inline(always)]
fn store_vectors<S: Simd>(vectors: &[Vectors<S>], out: &mut [Lane]) {
    for (index, vector) in vectors.iter().enumerate() {
        vector.store(out, index);
    }
}

/// The twin of `euler::principal`, for three different axes.
#[inline(always)]
pub fn euler_angles<S: Simd>(Quats { w, v }: Quats<S>, axes: [usize; 3]) -> [Floats<S>; 3] {
    let (parts, [first, middle, last]) = ([v.x, v.y, v.z], axes);
    let parity = if (middle + 3 - first) % 3 == 1 { 1.0 } else { -1.0 };
    let (a, b, c) = (parts[first], parts[middle], parts[last] * parity);
    let (sum, difference) = ((a + c, w + b), (a - c, w - b));
    let sum_length = sum.0.mul_add(sum.0, sum.1 * sum.1).sqrt();
    let difference_length = difference.0.mul_add(difference.0, difference.1 * difference.1).sqrt();
    let (half_sum, half_difference) = (atan2(sum.0, sum.1), atan2(difference.0, difference.1));
    let half_sum = sum_length.simd_lt(GIMBAL_LOCK as f32).select(half_difference, half_sum);
    let half_difference =
        difference_length.simd_lt(GIMBAL_LOCK as f32).select(half_sum, half_difference);
    let pitch = atan2(sum_length - difference_length, sum_length + difference_length) * 2.0;
    [
        wrap(half_sum + half_difference),
        pitch.clamp(-FRAC_PI_2.next_down(), FRAC_PI_2.next_down()),
        wrap(half_sum * parity - half_difference * parity),
    ]
}

/// Into (−π, π], which the `f32` nearest to π overshoots.
#[inline(always)]
fn wrap<S: Simd>(angle: Floats<S>) -> Floats<S> {
    let angle = angle.simd_gt(PI + 1e-6).select(angle - TAU, angle);
    angle.simd_lt(1e-6 - PI).select(angle + TAU, angle).min(PI.next_down())
}
