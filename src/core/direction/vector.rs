//! A direction in the body.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, round_to};

/// Where a direction came from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DirectionKind {
    Facing,
    Lateral,
    Search,
    #[default]
    Given,
}

/// A direction in body axes: x left, y up, z forward. `r` and `−r` are the same direction.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Direction {
    /// As plans and footers state it: of either length, with its largest component positive.
    #[serde(rename = "direction")]
    pub stated: DVec3,
    #[serde(default)]
    pub kind: DirectionKind,
}

impl Direction {
    /// Where the body faces.
    pub const FACING: Self = Self { stated: DVec3::Z, kind: DirectionKind::Facing };
    /// From hip to hip.
    pub const LATERAL: Self = Self { stated: DVec3::X, kind: DirectionKind::Lateral };

    /// The direction of any vector.
    ///
    /// # Errors
    /// If it is zero or not finite.
    pub fn new(vector: [f64; 3]) -> Result<Self> {
        let vector = DVec3::from_array(vector);
        let unit = (vector / vector.abs().max_element()).try_normalize();
        let unit = unit
            .ok_or_else(|| Error::new("a direction must be three finite numbers, not all zero"))?;
        Ok(Self::of_kind(unit, DirectionKind::Given))
    }

    pub fn of_kind(vector: DVec3, kind: DirectionKind) -> Self {
        Self { stated: vector * vector[vector.abs().max_position()].signum() + 0.0, kind }
    }

    /// The unit vector whose largest component is positive.
    pub fn vector(self) -> [f64; 3] {
        self.unit().to_array()
    }

    pub fn unit(self) -> DVec3 {
        self.stated.normalize()
    }
}

impl std::fmt::Display for Direction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [x, y, z] = self.stated.to_array().map(|component| round_to(component, 4));
        match self.kind {
            DirectionKind::Facing => f.write_str("facing"),
            DirectionKind::Lateral => f.write_str("lateral"),
            DirectionKind::Search | DirectionKind::Given => write!(f, "({x}, {y}, {z})"),
        }
    }
}
