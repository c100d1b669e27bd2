//! Bending both legs through a whole motion, without making a knee pop.

use glam::DVec3;

use super::body::Humanoid;
use super::feet::{FootPath, covering};
use super::leg::{Leg, Reach};
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::Motion;
use crate::simd::LANES;

/// A knee that changes its speed by less does not pop, however smooth the source is.
const MIN_POP_LEGS_PER_S2: f64 = 80.0;

/// Moves each foot by its path's shifts. The hips have sunk by `dips` already.
pub(super) fn bend(motion: &mut Motion, body: &Humanoid, paths: &[FootPath; 2], dips: &[f64]) {
    let (bones, mut pose) = (Bones::new(&motion.body, false), TilePose::default());
    let legs = body.legs.map(|leg| Leg::new(body, leg));
    let reach = |side: usize, pose: &TilePose, frame: usize, share: f64| {
        let shift = share * paths[side].shifts[frame] + DVec3::Y * dips[frame];
        legs[side].reaching(pose, frame % LANES, shift)
    };
    let (mut knees, mut reaches) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    for frame in 0..motion.frames() {
        if frame % LANES == 0 {
            motion.pose_tile(frame / LANES, &bones, &mut pose);
        }
        for side in 0..2 {
            knees[side]
                .push(motion.root[frame].pos + pose.position(legs[side].knee(), frame % LANES));
            reaches[side].push(reach(side, &pose, frame, 1.0));
        }
    }
    let least_pop = MIN_POP_LEGS_PER_S2 * body.leg_length / motion.fps.powi(2);
    for (side, mut reaches) in reaches.into_iter().enumerate() {
        let mut posed_tile = None;
        let easing = easing(&knees[side], &reaches, least_pop, motion.fps);
        for (frame, eased) in easing.into_iter().enumerate().filter(|(_, eased)| *eased > 0.0) {
            if posed_tile.replace(frame / LANES) != Some(frame / LANES) {
                motion.pose_tile(frame / LANES, &bones, &mut pose);
            }
            reaches[frame] = reach(side, &pose, frame, 1.0 - eased);
        }
        for (frame, reach) in reaches.into_iter().enumerate() {
            reach
                .joints
                .into_iter()
                .for_each(|(joint, rot)| motion.set_joint_rot(frame, joint, rot));
        }
    }
}

/// The share of its shift that a foot gives up in each frame, where its knee would otherwise jerk
/// more than it ever does on its own path, `knees`. Empty if it never would.
fn easing(knees: &[DVec3], reaches: &[Reach], least_pop: f64, fps: f64) -> Vec<f64> {
    let jerks = |path: &[DVec3]| {
        Vec::from_iter(path.windows(3).map(|three| (three[0] + three[2] - 2.0 * three[1]).length()))
    };
    let most = jerks(knees).into_iter().fold(least_pop, f64::max);
    let bent =
        Vec::from_iter(knees.iter().zip(reaches).map(|(knee, reach)| knee + reach.knee_shift));
    // Near straight, a knee moves by the square root of the foot's shift.
    let excess = jerks(&bent).into_iter().map(|jerk| (1.0 - (most / jerk).powi(2)).max(0.0));
    let excess = Vec::from_iter([0.0].into_iter().chain(excess).chain([0.0]));
    if excess.iter().any(|&share| share > 0.0) { covering(&excess, fps) } else { Vec::new() }
}
