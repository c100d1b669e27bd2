use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, words};

/// A coordinate axis with a sign. It parses from, and displays as, `x`, `-x` and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    Y,
    Z,
    X,
    #[serde(rename = "-y")]
    NegY,
    #[serde(rename = "-z")]
    NegZ,
    #[serde(rename = "-x")]
    NegX,
}

impl Axis {
    /// The likelier verticals first.
    pub(crate) const ALL: [Self; 6] =
        [Self::Y, Self::Z, Self::X, Self::NegY, Self::NegZ, Self::NegX];

    pub(crate) fn vector(self) -> DVec3 {
        [DVec3::Y, DVec3::Z, DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::NEG_X][self as usize]
    }

    /// The axis nearest to `direction` among those at right angles to `across`.
    pub(crate) fn nearest(direction: DVec3, across: DVec3) -> Self {
        let allowed = Self::ALL.into_iter().filter(|axis| axis.vector().dot(across) == 0.0);
        let distance = |axis: &Self| 0.0 - axis.vector().dot(direction);
        allowed.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(Self::Y)
    }

    /// Body axes, in the words of their flags.
    #[doc(hidden)]
    pub fn describe_body(axes: DMat3) -> String {
        let [up, forward] = [axes.y_axis, axes.z_axis].map(|axis| Self::nearest(axis, DVec3::ZERO));
        format!("forward {forward}, body-up {up}")
    }

    /// The rotation from a world with this vertical to one with Y up.
    pub fn to_y_up(self) -> DMat3 {
        let x = match self {
            Self::X => DVec3::NEG_Y,
            Self::NegX => DVec3::Y,
            _ => DVec3::X,
        };
        DMat3::from_cols(x, self.vector(), x.cross(self.vector())).transpose()
    }
}

impl std::fmt::Display for Axis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&words::name_of(self))
    }
}

impl std::str::FromStr for Axis {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        words::from_name(name.trim_start_matches('+')).map_err(Error::new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_vertical_maps_as_documented() {
        let (x, y, z) = (1.0, 2.0, 3.0);
        let maps = [[x, y, z], [x, z, -y], [-y, x, z], [x, -y, -z], [x, -z, y], [y, -x, z]];
        for (name, expected) in ["y", "z", "x", "-y", "-z", "-x"].into_iter().zip(maps) {
            let turned = name.parse::<Axis>().unwrap().to_y_up() * DVec3::new(x, y, z);
            assert_eq!(turned.to_array(), expected, "{name}");
        }
    }
}
