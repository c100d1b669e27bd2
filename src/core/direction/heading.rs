use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::vector::Direction;
use crate::base::parallel::map_in_order;
use crate::clip::Transform;
use crate::motion::FRAMES_AT_ONCE;
use crate::rotation::wrap;

/// The angle about Y from +Z, unless the vector is vertical.
fn azimuth(v: DVec3) -> Option<f64> {
    (v.x * v.x + v.z * v.z >= 1e-12).then(|| v.x.atan2(v.z))
}

/// ψ in each frame: unwrapped, and held wherever the direction is vertical.
pub fn headings(root: &[Transform], direction: Direction) -> Vec<f64> {
    let r = direction.unit();
    let at_rest = azimuth(r).unwrap_or(0.0);
    let pieces: Vec<&[Transform]> = root.chunks(FRAMES_AT_ONCE).collect();
    let wrapped = map_in_order(pieces.len(), |piece| -> Vec<Option<f64>> {
        pieces[piece].iter().map(|root| Some(wrap(azimuth(root.rot * r)? - at_rest))).collect()
    });
    let (mut last, mut turns) = (0.0, 0.0);
    let unwrap = |angle: Option<f64>| {
        let angle = angle.unwrap_or(last);
        if (angle - last).abs() > PI {
            turns -= (angle - last).signum();
        }
        last = angle;
        angle + turns * TAU
    };
    wrapped.into_iter().flatten().map(unwrap).collect()
}
