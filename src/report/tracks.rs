//! The clips' tracks on the sphere, with as many points as a browser can draw.

use glam::DVec3;
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::direction::Track;

use super::pack::{UNIT_STEP, pack};
use super::thin;

/// Points of all tracks together that a browser can redraw while the sphere is dragged.
const MAX_POINTS: usize = 40_000;
/// How far a drawn track may stray: the first of these that gives few enough points.
const TOLERANCES_DEG: [f64; 4] = [0.25, 1.0, 3.0, 8.0];

pub struct ThinnedTracks {
    pub packed: Vec<String>,
    pub tolerance_deg: f64,
}

impl ThinnedTracks {
    pub fn of(tracks: &[&Track]) -> Self {
        let (mut thinned, mut tolerance_deg) = (Vec::new(), 0.0);
        for tolerance in TOLERANCES_DEG {
            tolerance_deg = tolerance;
            thinned =
                map_in_order(tracks.len(), |index| thin::track(&tracks[index].points(), tolerance));
            if thinned.iter().map(Vec::len).sum::<usize>() <= MAX_POINTS {
                break;
            }
        }
        let packed = |track: &Vec<DVec3>| pack(track.iter().map(DVec3::to_array), UNIT_STEP);
        Self { packed: thinned.iter().map(packed).collect(), tolerance_deg }
    }
}
