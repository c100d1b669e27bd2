//! Rounding what is measured from poses, so that one more clip rarely moves it.

use glam::{DMat3, DQuat, DVec3};

use super::figure::best_by;
use crate::base::round_to;
use crate::clip::Axis;
use crate::rotation::{angle_between, exp, log};

/// The 24 rotations that take each axis to an axis.
pub(super) fn right_angle_turns() -> impl Iterator<Item = DMat3> {
    let pairs = Axis::ALL
        .into_iter()
        .flat_map(|up| Axis::ALL.map(|forward| (up.vector(), forward.vector())));
    pairs.filter(|(up, forward)| up.dot(*forward) == 0.0).map(|(up, forward)| frame(up, forward))
}

/// Left, up and forward. Adding zero turns −0 into 0, so that equal axes print alike.
pub(super) fn frame(up: DVec3, forward: DVec3) -> DMat3 {
    DMat3::from_cols(up.cross(forward) + 0.0, up + 0.0, forward + 0.0)
}

/// The nearest of [`right_angle_turns`], and how far off it is in degrees.
pub(super) fn nearest_right_angles(rotation: DQuat) -> (DMat3, f64) {
    let matrix = DMat3::from_quat(rotation);
    let likeness = |turn: &DMat3| (0..3).map(|axis| turn.col(axis).dot(matrix.col(axis))).sum();
    let nearest = best_by(right_angle_turns(), likeness).unwrap_or(DMat3::IDENTITY);
    (nearest, angle_between(DQuat::from_mat3(&nearest), rotation).to_degrees())
}

/// The nearest right-angle turn if it is `within_deg`, or else that and whole steps of `step_deg`.
pub(super) fn snapped(rotation: DQuat, within_deg: f64, step_deg: f64) -> DQuat {
    let (nearest, off_deg) = nearest_right_angles(rotation);
    let (nearest, step) = (DQuat::from_mat3(&nearest), step_deg.to_radians());
    if off_deg <= within_deg {
        nearest
    } else {
        nearest * exp((log(nearest.conjugate() * rotation) / step).round() * step)
    }
}

/// As a rig file has it, so that a rig read back from one is the same to the last bit.
pub(crate) fn as_written(rotation: DQuat) -> DQuat {
    let [x, y, z, w] = rotation.to_array().map(|number| round_to(number, 6));
    let sign = [w, x, y, z].into_iter().find(|number| *number != 0.0).map_or(1.0, f64::signum);
    DQuat::from_array([x, y, z, w].map(|number| number * sign + 0.0))
}
