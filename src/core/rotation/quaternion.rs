//! The rotation type, and the maths of unit quaternions.

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

/// A rotation in three dimensions. [`decode`](crate::rotation::Representation::decode) makes one from numbers.
#[derive(Debug, Clone, Copy)]
pub struct Rotation(#[doc(hidden)] pub DQuat);

impl Rotation {
    /// No rotation.
    pub const IDENTITY: Self = Self(DQuat::IDENTITY);

    /// The unit quaternion w, x, y, z, with either sign.
    pub fn wxyz(self) -> [f64; 4] {
        [self.0.w, self.0.x, self.0.y, self.0.z]
    }

    /// The rotation that undoes this one.
    pub fn inverse(self) -> Self {
        Self(self.0.conjugate())
    }
}

impl std::ops::Mul for Rotation {
    type Output = Self;

    /// The matrix product: `other` first, then `self`.
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

/// A rotation by `angle` about coordinate `axis` (0 to 2).
pub(crate) fn about_axis(axis: usize, angle: f64) -> DQuat {
    DQuat::from_axis_angle(DVec3::AXES[axis], angle)
}

/// The rotation with this axis times angle.
pub fn exp(rotvec: DVec3) -> DQuat {
    let angle = rotvec.length().max(1e-150);
    let (sin, cos) = (angle / 2.0).sin_cos();
    DQuat::from_vec4((rotvec * (sin / angle)).extend(cos))
}

/// Axis times angle, the angle in [0, π]. `atan2` keeps it accurate at both ends.
pub fn log(q: DQuat) -> DVec3 {
    let sin = q.xyz().length().max(1e-150);
    q.xyz() * (2.0 * sin.atan2(q.w.abs()) / sin * q.w.signum())
}

/// The angle of the rotation that takes `a` to `b`, in [0, π].
pub fn angle_between(a: DQuat, b: DQuat) -> f64 {
    log(a * b.conjugate()).length()
}

/// The rotation `share` of the way from `a` to `b`, along the short arc.
pub fn slerp(a: DQuat, b: DQuat, share: f64) -> DQuat {
    a * exp(log(a.conjugate() * b) * share)
}

/// The rotation in the middle of some that are not spread all round.
pub(crate) fn mean_rotation(rotations: &[DQuat]) -> DQuat {
    let around = |centre: DQuat| {
        let sum: DQuat = rotations.iter().map(|&q| q * q.dot(centre).signum()).sum();
        sum.normalize()
    };
    rotations.first().map_or(DQuat::IDENTITY, |&first| around(around(first)))
}

/// The same angle in (−π, π].
pub(crate) fn wrap(angle: f64) -> f64 {
    use std::f64::consts::{PI, TAU};
    if -PI < angle && angle <= PI { angle } else { PI - (PI - angle).rem_euclid(TAU) }
}

pub fn outer(column: DVec3, row: DVec3) -> DMat3 {
    DMat3::from_cols(column * row.x, column * row.y, column * row.z)
}

/// The rotation nearest to `matrix` in the Frobenius norm; `None` for a zero matrix.
///
/// Its quaternion is the leading eigenvector of Davenport's 4 × 4 matrix, which repeated squaring
/// finds for any input, reflections included.
pub fn nearest(matrix: DMat3) -> Option<DQuat> {
    let norm = matrix.to_cols_array().iter().map(|x| x * x).sum::<f64>().sqrt();
    if !norm.is_normal() {
        return None;
    }
    let m = matrix * norm.recip();
    let trace = m.x_axis.x + m.y_axis.y + m.z_axis.z;
    let skew =
        DVec3::new(m.y_axis.z - m.z_axis.y, m.z_axis.x - m.x_axis.z, m.x_axis.y - m.y_axis.x);
    let symmetric = m + m.transpose() - DMat3::IDENTITY * trace;
    let column = |axis: usize| symmetric.col(axis).extend(skew[axis]);
    // The shift makes every eigenvalue positive, so that the largest in size is the one wanted.
    let mut power = DMat4::from_cols(column(0), column(1), column(2), skew.extend(trace))
        + DMat4::IDENTITY * 3f64.sqrt();
    for _ in 0..40 {
        power *= power;
        power *= (0..4).map(|i| power.col(i)[i]).sum::<f64>().recip();
    }
    let longest = (0..4).map(|i| power.col(i)).max_by(|a, b| a.length().total_cmp(&b.length()));
    longest.and_then(DVec4::try_normalize).map(DQuat::from_vec4)
}

/// `rotation` with the least further turn that takes `bone` along `target`.
pub fn aimed(rotation: DQuat, bone: DVec3, target: DVec3) -> DQuat {
    match ((rotation * bone).try_normalize(), target.try_normalize()) {
        (Some(from), Some(to)) => DQuat::from_rotation_arc(from, to) * rotation,
        _ => rotation,
    }
}

/// The angle about the unit `axis` that takes `from` nearest to `to`.
pub fn angle_about(axis: DVec3, from: DVec3, to: DVec3) -> f64 {
    axis.dot(from.cross(to)).atan2(from.dot(to) - from.dot(axis) * to.dot(axis))
}
