//! One direction for a set of tracks.

use std::sync::OnceLock;

use glam::DVec3;

use super::hull;
use super::sample::{best_sample, fibonacci_sphere};
use super::settings::{DirectionRequest, DirectionSettings};
use super::track::Tracks;
use super::vector::{Direction, DirectionKind};
use crate::base::round_to;

pub struct DirectionSearch {
    pub margin_deg: f64,
    pub refine: bool,
    /// The directions that the policy tries before it searches.
    pub preferred: &'static [Direction],
    samples: usize,
    sample: OnceLock<Vec<DVec3>>,
}

impl DirectionSearch {
    pub fn new(settings: &DirectionSettings) -> Self {
        Self {
            margin_deg: settings.margin_deg(),
            refine: settings.refine,
            preferred: match settings.request {
                DirectionRequest::Search => &[],
                _ => &[Direction::FACING, Direction::LATERAL],
            },
            samples: settings.samples,
            sample: OnceLock::new(),
        }
    }

    pub(super) fn sample(&self) -> &[DVec3] {
        self.sample.get_or_init(|| fibonacci_sphere(self.samples))
    }

    pub(super) fn clears(&self, tracks: &Tracks, direction: Direction) -> bool {
        tracks.clearance_deg(direction) >= self.margin_deg
    }

    /// Algorithm 1, then the true optimum unless refining is off.
    pub fn best(&self, tracks: &Tracks) -> Direction {
        let (sampled, approach) = best_sample(self.sample(), tracks);
        if self.refine {
            rounded(hull::optimum(tracks, approach.cos).unwrap_or(sampled))
        } else {
            Direction::of_kind(sampled, DirectionKind::Search)
        }
    }

    /// The paper's policy: facing, else lateral, else the best there is.
    pub(crate) fn by_policy(&self, tracks: &Tracks) -> Direction {
        self.first_preferred(tracks).unwrap_or_else(|| self.best(tracks))
    }

    fn first_preferred(&self, tracks: &Tracks) -> Option<Direction> {
        self.preferred.iter().copied().find(|&direction| self.clears(tracks, direction))
    }

    /// Some direction that clears the margin, if there is one. A "no" comes quickly.
    pub(super) fn any_that_clears(&self, tracks: &Tracks) -> Option<Direction> {
        let searched = || {
            if self.refine {
                hull::optimum(tracks, self.margin_deg.to_radians().cos()).map(rounded)
            } else {
                Some(self.best(tracks))
            }
        };
        self.first_preferred(tracks)
            .or_else(|| searched().filter(|&direction| self.clears(tracks, direction)))
    }
}

fn rounded(direction: DVec3) -> Direction {
    Direction::of_kind(direction.map(|component| round_to(component, 4)), DirectionKind::Search)
}
