//! Weights that change smoothly, so that a correction never starts with a jerk.

use fearless_simd::prelude::*;

use crate::simd::Floats;

/// 1 where `value` is at `full` or beyond it, 0 at `none` or beyond that, and smooth between.
pub(super) fn fade(value: f64, [full, none]: [f64; 2]) -> f64 {
    let share = ((value - none) / (full - none)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

#[inline(always)]
pub(super) fn fade_lanes<S: Simd>(value: Floats<S>, [full, none]: [f32; 2]) -> Floats<S> {
    let share = ((value - none) / (full - none)).clamp(0.0, 1.0);
    share * share * (share * -2.0 + 3.0)
}
