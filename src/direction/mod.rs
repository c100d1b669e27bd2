//! The motion direction of Ma et al., "Towards Robust Direction Invariance in Character Animation":
//! a direction in the body that stays away from the vertical, so that its heading never jumps.

mod groups;
mod heading;
mod hull;
mod plan;
mod point_file;
mod sample;
mod search;
#[cfg(test)]
mod tests;
mod track;

use glam::DVec3;
use serde::{Deserialize, Serialize};

pub(crate) use heading::headings;
pub(crate) use plan::{DirectionRequest, DirectionSettings, Group, Plan, Scope};
pub(crate) use point_file::PointFile;
pub(crate) use search::DirectionSearch;
pub(crate) use track::{Track, Tracks, mirror_image, track_point};

use crate::base::{Code, Error, Result, Warning, round_to};
use crate::motion::Motion;

pub(crate) const DEFAULT_MARGIN_DEG: f64 = 20.0;
pub(crate) const DEFAULT_SAMPLES: usize = 4096;

/// Where a direction came from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DirectionKind {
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
    pub(crate) stated: DVec3,
    #[serde(default)]
    pub(crate) kind: DirectionKind,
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

    pub(crate) fn of_kind(vector: DVec3, kind: DirectionKind) -> Self {
        Self { stated: vector * vector[vector.abs().max_position()].signum() + 0.0, kind }
    }

    /// One direction for all the motions: facing if it stays `margin_deg` from the vertical,
    /// else lateral if that does, else the best there is.
    pub fn choose<'a>(motions: impl IntoIterator<Item = &'a Motion>, margin_deg: f64) -> Self {
        let tracks: Vec<Track> = motions.into_iter().map(Track::of_motion).collect();
        let settings =
            DirectionSettings { margin_deg: Some(margin_deg), ..DirectionSettings::default() };
        DirectionSearch::new(&settings).by_policy(&Tracks::new(&tracks, false))
    }

    /// The least angle to the vertical line during the motion, between its frames too: 0° to 90°.
    pub fn clearance_deg(self, motion: &Motion) -> f64 {
        Track::of_motion(motion).approach(self.unit()).clearance_deg()
    }

    /// The unit vector whose largest component is positive.
    pub fn vector(self) -> [f64; 3] {
        self.unit().to_array()
    }

    /// The warning for a clip on which it comes within the margin, at `time` seconds.
    pub(crate) fn warning(
        self,
        clearance_deg: f64,
        time: f64,
        settings: &DirectionSettings,
    ) -> Option<Warning> {
        let remedy = match (&settings.request, settings.scope) {
            (DirectionRequest::Fixed(_) | DirectionRequest::Pinned(_), _) => "try --direction auto",
            (_, Scope::Dataset) => "try --scope groups, or mask frames by dim_clearance_deg",
            _ if !settings.refine => "try without --no-refine, or mask frames by dim_clearance_deg",
            _ => "no direction clears the margin on this clip, so mask frames by dim_clearance_deg",
        };
        let name = if matches!(self.kind, DirectionKind::Search | DirectionKind::Given) {
            format!("the direction {self}")
        } else {
            self.to_string()
        };
        let message = format!(
            "{name} comes within {clearance_deg:.1}° of vertical at {time:.2} s, so dim features may jump there; {remedy}"
        );
        (clearance_deg < settings.margin_deg()).then(|| Warning::new(Code::LowClearance, message))
    }

    pub(crate) fn unit(self) -> DVec3 {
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
