//! Euler angles in any order, from a quaternion's half-angle sum and difference.
//!
//! Unlike the textbook arcsine, this loses no accuracy near gimbal lock.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DQuat, DVec3};

use super::{about_axis, wrap};

/// Nearer than this to gimbal lock, an `f32` rotation cannot tell its outer angles apart.
pub(crate) const GIMBAL_LOCK: f64 = 5e-7;

/// The product of rotations about `axes` by `angles`.
pub(crate) fn compose(axes: &[usize], angles: &[f64]) -> DQuat {
    axes.iter().zip(angles).fold(DQuat::IDENTITY, |q, (&axis, &angle)| q * about_axis(axis, angle))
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
pub(crate) fn continuing(q: DQuat, axes: &[usize], previous: DVec3) -> DVec3 {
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
pub(crate) fn independent(axes: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    let mut chosen: Vec<(usize, usize)> = axes.into_iter().enumerate().collect();
    chosen.dedup_by_key(|(_, axis)| *axis);
    chosen.truncate(3);
    chosen
}
