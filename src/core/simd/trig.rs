//! Sine, cosine and arctangent in lanes, to about one unit in the last place of an `f32`.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use fearless_simd::prelude::*;

use super::lane::Floats;

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: Floats<S>, highest_first: [f32; N]) -> Floats<S> {
    let mut sum = Floats::splat(x.simd, highest_first[0]);
    for &coefficient in &highest_first[1..] {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// `value` less a `period` for each whole turn in it: 360 for an angle in degrees, 0 for a length.
/// They are taken off in `f64`, so that an angle that winds on and on keeps its decimals.
#[inline(always)]
pub fn unwound(value: f64, period: f64) -> f32 {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let turns = (value * (1.0 / 360.0) + ROUNDER) - ROUNDER;
    (value - period * turns) as f32
}

/// The sine and cosine of an angle in degrees, within a few turns of zero.
///
/// In degrees the reduction to ±45° is exact, so right angles give exact zeros and ones.
#[inline(always)]
pub(crate) fn sin_cos<S: Simd>(angle_deg: Floats<S>) -> (Floats<S>, Floats<S>) {
    // Adding 1.5·2²³ rounds to a whole number, and leaves it in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let shifted = angle_deg.mul_add(1.0 / 90.0, ROUNDER);
    let quadrant = shifted.to_bits();
    let x = (shifted - ROUNDER).mul_add(-90.0, angle_deg) * (PI / 180.0);
    let square = x * x;
    // Taylor series: the first term left out is under 2e-9 at 45°.
    let sin_tail = polynomial(square, [1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0]);
    let sin = (sin_tail * square).mul_add(x, x);
    let cos = polynomial(
        square,
        [-1.0 / 3_628_800.0, 1.0 / 40_320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0],
    );
    let even = (quadrant & 1).simd_eq(0);
    (
        Floats::from_bits(even.select(sin, cos).to_bits() ^ ((quadrant & 2) << 30)),
        Floats::from_bits(even.select(cos, sin).to_bits() ^ (((quadrant + 1) & 2) << 30)),
    )
}

/// The angle of (x, y) in radians; 0 at the origin.
#[inline(always)]
pub fn atan2<S: Simd>(y: Floats<S>, x: Floats<S>) -> Floats<S> {
    const TAN_EIGHTH_PI: f32 = 0.414_213_57;
    let (across, along) = (y.abs(), x.abs());
    let (small, large) = (across.min(along), across.max(along).max(f32::MIN_POSITIVE));
    let past_eighth = small.simd_gt(large * TAN_EIGHTH_PI);
    let t = past_eighth.select(small - large, small) / past_eighth.select(small + large, large);
    let square = t * t;
    let tail = polynomial(
        square,
        [-1.0 / 15.0, 1.0 / 13.0, -1.0 / 11.0, 1.0 / 9.0, -1.0 / 7.0, 1.0 / 5.0, -1.0 / 3.0],
    );
    let angle = (tail * square).mul_add(t, t);
    let angle = past_eighth.select(angle + FRAC_PI_4, angle);
    let angle = across.simd_gt(along).select(-angle + FRAC_PI_2, angle);
    x.simd_lt(0.0).select(-angle + PI, angle).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::dispatch;

    #[test]
    fn every_instruction_set_agrees_with_the_standard_library() {
        for (name, level) in crate::simd::levels() {
            for step in -5760..=5760 {
                let degrees = step as f32 / 8.0;
                let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
                let (y, x) = (3.0 * sin as f32, 3.0 * cos as f32);
                let found = dispatch!(level, simd => {
                    let (sin, cos) = sin_cos(Floats::splat(simd, degrees));
                    [sin[3], cos[9], atan2(Floats::splat(simd, y), Floats::splat(simd, x))[15]]
                });
                let expected = [sin, cos, f64::from(y).atan2(x.into())];
                for (found, expected) in found.into_iter().zip(expected) {
                    let error = (f64::from(found) - expected).abs() / expected.abs().max(1.0);
                    assert!(error < 2e-7, "{name} at {degrees}°: {found} for {expected}");
                }
            }
        }
    }
}
