//! Euler angles in any order, from a quaternion's half-angle sum and difference.
//!
//! Unlike the textbook arcsine, this loses no accuracy near gimbal lock.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DQuat, DVec3};

use super::quaternion::{about_axis, wrap};

/// Nearer than this to gimbal lock, an `f32` rotation cannot tell its outer angles apart.
pub(crate) const GIMBAL_LOCK: f64 = 5e-7;

/// The product of rotations about `axes` by `angles`.
pub fn compose(axes: &[usize], angles: &[f64]) -> DQuat {
    axes.iter().zip(angles).fold(DQuat::IDENTITY, |q, (&axis, &angle)| q * about_axis(axis, angle))
}

/// `q` times a rotation about coordinate `axis`. Every frame's root goes through this twice, and
/// it takes a third of the time of the standard library's sine and a general product.
#[inline]
pub fn then_about(q: DQuat, axis: usize, angle_deg: f64) -> DQuat {
    let (sin, cos) = half_sin_cos(angle_deg);
    let turned = match axis {
        0 => DQuat::from_xyzw(q.w, q.z, -q.y, -q.x),
        1 => DQuat::from_xyzw(-q.z, q.w, q.x, -q.y),
        _ => DQuat::from_xyzw(q.y, -q.x, q.w, -q.z),
    };
    q * cos + turned * sin
}

/// The sine and cosine of half the angle, or both negated, which is the same rotation.
#[inline]
fn half_sin_cos(angle_deg: f64) -> (f64, f64) {
    let within_turn = if angle_deg.abs() <= 180.0 {
        angle_deg
    } else {
        (angle_deg % 360.0 + 540.0) % 360.0 - 180.0
    };
    // Taylor series at a quarter of the angle, to 1e-16, and then the double-angle formulas.
    let x = within_turn * (PI / 720.0);
    let (x2, x4) = (x * x, x * x * (x * x));
    let series = |c: [f64; 8]| {
        (c[0] + c[1] * x2)
            + x4 * (c[2] + c[3] * x2)
            + x4 * x4 * ((c[4] + c[5] * x2) + x4 * (c[6] + c[7] * x2))
    };
    let (sin, cos) = (x * series(const { taylor(1) }), 1.0 - x2 * series(const { taylor(2) }));
    (2.0 * sin * cos, (cos - sin) * (cos + sin))
}

/// 1/n!, −1/(n+2)!, 1/(n+4)! and so on.
const fn taylor(n: usize) -> [f64; 8] {
    let (mut terms, mut index) = ([1.0 / n as f64; 8], 1);
    while index < 8 {
        terms[index] = -terms[index - 1] / ((n + 2 * index - 1) * (n + 2 * index)) as f64;
        index += 1;
    }
    terms
}

/// The principal angles for three axes of which no two neighbours are equal.
/// In gimbal lock the last angle is `locked_last`.
pub(crate) fn principal(q: DQuat, [first, middle, last]: [usize; 3], locked_last: f64) -> [f64; 3] {
    let v = q.xyz();
    let parity = if (middle + 3 - first) % 3 == 1 { 1.0 } else { -1.0 };
    let (a, b, c) = (v[first], v[middle], parity * v[3 - first - middle]);
    // Two planar vectors, whose angles are half the sum and difference of the outer angles.
    let (sum, difference, last_sign) = if first == last {
        ((a, q.w), (c, b), 1.0)
    } else {
        ((a + c, q.w + b), (a - c, q.w - b), parity)
    };
    let (sum_length, difference_length) = (sum.0.hypot(sum.1), difference.0.hypot(difference.1));
    let (half_sum, half_difference) = (sum.0.atan2(sum.1), difference.0.atan2(difference.1));
    let tilt = 2.0 * difference_length.atan2(sum_length);
    let (outer, inner) = if difference_length < GIMBAL_LOCK {
        (2.0 * half_sum - last_sign * locked_last, locked_last)
    } else if sum_length < GIMBAL_LOCK {
        (2.0 * half_difference + last_sign * locked_last, locked_last)
    } else {
        (half_sum + half_difference, last_sign * (half_sum - half_difference))
    };
    [wrap(outer), if first == last { tilt } else { FRAC_PI_2 - tilt }, wrap(inner)]
}

/// The angles about one to three `axes` that give `q`, as near as can be to the `previous` ones.
/// With fewer than three axes, what they cannot express is left out; the spare angles are 0.
pub fn continuing(q: DQuat, axes: &[usize], previous: DVec3) -> DVec3 {
    let unwrapped = |angles: DVec3| previous + (angles - previous).map(wrap);
    match *axes {
        [] => DVec3::ZERO,
        [axis] => unwrapped(DVec3::X * 2.0 * q.xyz()[axis].atan2(q.w)),
        [first, second] => {
            // The first rotation alone moves the second axis, so that gives its angle.
            let (axis, moved) = (DVec3::AXES[second], q * DVec3::AXES[second]);
            let outer = DVec3::AXES[first].dot(axis.cross(moved)).atan2(axis.dot(moved));
            let rest = about_axis(first, -outer) * q;
            unwrapped(DVec3::new(outer, 2.0 * rest.xyz()[second].atan2(rest.w), 0.0))
        }
        [first, middle, last, ..] => {
            let [a, b, c] = principal(q, [first, middle, last], previous.z);
            let other = DVec3::new(a + PI, if first == last { -b } else { PI - b }, c + PI);
            let (one, other) = (unwrapped(DVec3::new(a, b, c)), unwrapped(other));
            if one.distance(previous) <= other.distance(previous) { one } else { other }
        }
    }
}

/// Which of a sequence of rotation channels to solve for: up to three, no two neighbours equal.
pub fn independent(axes: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    let mut chosen: Vec<(usize, usize)> = axes.into_iter().enumerate().collect();
    chosen.dedup_by_key(|(_, axis)| *axis);
    chosen.truncate(3);
    chosen
}
