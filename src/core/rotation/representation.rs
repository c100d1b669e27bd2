use glam::{DMat3, DQuat, DVec3, DVec4};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::quaternion::{Rotation, exp, log, nearest};
use super::{euler, general, six_d};
use crate::base::{Error, Result, words};

/// A way to write a rotation as numbers. It parses from, and displays as, its name in flags.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Representation {
    /// The matrix's first column, then its second (Zhou et al.).
    #[serde(rename = "6d")]
    SixD,
    /// `6d` with its last four numbers projected stereographically to three (Zhou et al.).
    #[serde(rename = "5d")]
    FiveD,
    /// w, x, y, z. In a dataset, each row takes the sign nearer the row before.
    Quat,
    /// `quat` in SciPy's order.
    QuatXyzw,
    /// w, x, y, z with w ≥ 0.
    QuatHemisphere,
    /// The matrix's first row, then its second (PyTorch3D).
    #[serde(rename = "6d-rows")]
    SixDRows,
    /// The matrix, row-major.
    Matrix,
    /// Axis times angle, the angle in [0, π].
    Rotvec,
    /// a, b, c of `Rz(a)·Ry(b)·Rx(c)`, with c = 0 in gimbal lock.
    Euler,
    /// The sine and cosine of each `euler` angle.
    EulerSincos,
}

const ZYX: [usize; 3] = [2, 1, 0];

impl Representation {
    /// Every representation, those that a network learns best first.
    pub const ALL: &[Self] = &[
        Self::SixD,
        Self::SixDRows,
        Self::Matrix,
        Self::FiveD,
        Self::Quat,
        Self::QuatXyzw,
        Self::QuatHemisphere,
        Self::Rotvec,
        Self::EulerSincos,
        Self::Euler,
    ];

    /// How many numbers a rotation takes.
    pub fn width(self) -> usize {
        match self {
            Self::Rotvec | Self::Euler => 3,
            Self::Quat | Self::QuatXyzw | Self::QuatHemisphere => 4,
            Self::FiveD => 5,
            Self::SixD | Self::SixDRows | Self::EulerSincos => 6,
            Self::Matrix => 9,
        }
    }

    /// The numbers for one rotation, as row 0 of a dataset has them.
    pub fn encode(self, rotation: Rotation) -> Vec<f64> {
        let mut numbers = vec![0.0; self.width()];
        self.encode_into(rotation, &mut numbers);
        numbers
    }

    #[inline]
    #[doc(hidden)]
    pub fn encode_into(self, rotation: Rotation, numbers: &mut [f64]) {
        let q = rotation.0 * rotation.0.w.signum();
        let columns = || DMat3::from_quat(q).to_cols_array();
        let rows = || DMat3::from_quat(q.conjugate()).to_cols_array();
        let angles = || euler::principal(q, ZYX, 0.0);
        match self {
            Self::SixD => numbers.copy_from_slice(&columns()[..6]),
            Self::FiveD => {
                numbers[..2].copy_from_slice(&columns()[..2]);
                numbers[2..].copy_from_slice(&general::project(&columns()[2..6]));
            }
            Self::Quat | Self::QuatHemisphere => numbers.copy_from_slice(&[q.w, q.x, q.y, q.z]),
            Self::QuatXyzw => numbers.copy_from_slice(&q.to_array()),
            Self::SixDRows => numbers.copy_from_slice(&rows()[..6]),
            Self::Matrix => numbers.copy_from_slice(&rows()),
            Self::Rotvec => numbers.copy_from_slice(&log(q).to_array()),
            Self::Euler => numbers.copy_from_slice(&angles()),
            Self::EulerSincos => {
                numbers.copy_from_slice(angles().map(|a| [a.sin(), a.cos()]).as_flattened())
            }
        }
    }

    /// The rotation that `values` stand for. They may be a network's raw output: 6D goes through
    /// Gram-Schmidt, 5D through the inverse projection, and a matrix to the nearest rotation.
    ///
    /// # Errors
    /// If the count is wrong, or the values name no rotation, as zeros or parallel columns do.
    pub fn decode(self, values: &[f64]) -> Result<Rotation> {
        if values.len() != self.width() {
            let (width, found) = (self.width(), values.len());
            return Err(Error::new(format!("{self} takes {width} numbers, not {found}")));
        }
        let vector = |first: usize| DVec3::from_slice(&values[first..]);
        let unit = |xyzw: DVec4| xyzw.try_normalize().map(DQuat::from_vec4);
        let q = match self {
            Self::SixD => gram_schmidt(vector(0), vector(3)),
            Self::SixDRows => gram_schmidt(vector(0), vector(3)).map(DQuat::conjugate),
            Self::FiveD => {
                let first = (vector(2).length_squared() - 1.0) / (2.0 * vector(2).length());
                gram_schmidt(DVec3::new(values[0], values[1], first), vector(2))
            }
            Self::Quat | Self::QuatHemisphere => unit(vector(1).extend(values[0])),
            Self::QuatXyzw => unit(DVec4::from_slice(values)),
            Self::Matrix => from_matrix(DMat3::from_cols_slice(values).transpose()),
            Self::Rotvec => Some(exp(vector(0))),
            Self::Euler => Some(euler::compose(&ZYX, values)),
            Self::EulerSincos => {
                Some(euler::compose(&ZYX, &[0, 2, 4].map(|i| values[i].atan2(values[i + 1]))))
            }
        };
        let named = q.filter(|q| q.is_finite()).map(Rotation);
        named.ok_or_else(|| Error::new(format!("{values:?} is not a valid rotation in {self}")))
    }

    /// The same for many. The error comes after the number of the first that is no rotation.
    pub(crate) fn decode_all(self, values: &[f64]) -> Result<Vec<DQuat>, (usize, Error)> {
        let mut rotations = match self {
            Self::SixD => six_d::decode_most(values),
            Self::SixDRows => {
                six_d::decode_most(values).into_iter().map(DQuat::conjugate).collect()
            }
            _ => vec![DQuat::NAN; values.len() / self.width()],
        };
        for (index, rotation) in rotations.iter_mut().enumerate().filter(|(_, q)| q.w.is_nan()) {
            let own = &values[index * self.width()..][..self.width()];
            *rotation = self.decode(own).map_err(|error| (index, error))?.0;
        }
        Ok(rotations)
    }
}

/// Most are rotations but for rounding, and need no search for the nearest.
fn from_matrix(matrix: DMat3) -> Option<DQuat> {
    let is_rotation = (matrix * matrix.transpose()).abs_diff_eq(DMat3::IDENTITY, 1e-6)
        && matrix.determinant() > 0.0;
    if is_rotation { Some(DQuat::from_mat3(&matrix).normalize()) } else { nearest(matrix) }
}

fn gram_schmidt(first: DVec3, second: DVec3) -> Option<DQuat> {
    let x = first.try_normalize()?;
    let normal = x.cross(second.try_normalize()?);
    let z = (normal.length_squared() > 1e-24).then(|| normal.normalize())?;
    let y = z.cross(x);
    // Each is the quaternion times one of its own parts. A large one is picked with no branch to mispredict.
    let multiples = [
        [1.0 + x.x - y.y - z.z, x.y + y.x, x.z + z.x, y.z - z.y],
        [x.y + y.x, 1.0 - x.x + y.y - z.z, y.z + z.y, z.x - x.z],
        [x.z + z.x, y.z + z.y, 1.0 - x.x - y.y + z.z, x.y - y.x],
        [y.z - z.y, z.x - x.z, x.y - y.x, 1.0 + x.x + y.y + z.z],
    ];
    let is_second_half = z.z > 0.0;
    let is_odd = [y.y > x.x, x.x + y.y > 0.0][usize::from(is_second_half)];
    Some(
        DQuat::from_array(multiples[2 * usize::from(is_second_half) + usize::from(is_odd)])
            .normalize(),
    )
}

impl std::fmt::Display for Representation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&words::name_of(self))
    }
}

impl std::str::FromStr for Representation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        words::from_name(&name.replace('_', "-")).map_err(Error::new)
    }
}
