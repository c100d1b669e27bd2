//! A heading with no pole. Near upright it is the body's twist about y. The more the body tilts, the
//! further it may stray from that, by following the turns from frame to frame instead.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI};

use glam::DQuat;

use super::heading::headings;
use super::vector::Direction;
use crate::base::parallel::map_in_order;
use crate::clip::Transform;
use crate::motion::FRAMES_AT_ONCE;
use crate::rotation::wrap;

fn twist(q: DQuat) -> f64 {
    2.0 * if q.w < 0.0 { -q.y } else { q.y }.atan2(q.w.abs())
}

/// How far the heading may be from the twist: twice the tilt past 45°.
fn slack(g: DQuat) -> f64 {
    match 1.0 - 2.0 * (g.x * g.x + g.z * g.z) / g.length_squared() {
        FRAC_1_SQRT_2.. => 0.0,
        cos_tilt => (2.0 * (cos_tilt.max(-1.0).acos() - FRAC_PI_4)).clamp(0.0, PI),
    }
}

/// ψ in each frame, unwrapped.
pub fn steady_headings(root: &[Transform]) -> Vec<f64> {
    let measure = |frame: usize| {
        let (g, before) = (root[frame].rot, root[frame.saturating_sub(1)].rot);
        [twist(g), twist(g * before.conjugate()), slack(g)]
    };
    let pieces = map_in_order(root.len().div_ceil(FRAMES_AT_ONCE), |piece| {
        Vec::from_iter((piece * FRAMES_AT_ONCE..root.len()).take(FRAMES_AT_ONCE).map(measure))
    });
    let first = root[0].rot;
    let mut heading =
        if slack(first) < PI { twist(first) } else { headings(&root[..1], Direction::LATERAL)[0] };
    let follow = |[twist, step, slack]: [f64; 3]| {
        let strayed = wrap(heading + step - twist);
        heading += step - strayed + strayed.clamp(-slack, slack);
        heading
    };
    pieces.into_iter().flatten().map(follow).collect()
}
