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
/// A short thigh swings far for a small shift of its foot. Past this, the foot gives way instead.
const MAX_THIGH_SWING_DEG: f64 = 9.0;

/// Moves each foot by its path's shifts. The hips have sunk by `dips` already.
pub(super) fn bend(motion: &mut Motion, body: &Humanoid, paths: &[FootPath; 2], dips: &[f64]) {
    let (bones, mut pose) = (Bones::new(&motion.body, false), TilePose::default());
    let legs = body.legs.map(|leg| Leg::new(body, leg));
    let reach = |side: usize, pose: &TilePose, frames: [usize; LANES], easing: &[f64]| {
        let shifts = frames.map(|frame| {
            (1.0 - easing.get(frame).unwrap_or(&0.0)) * paths[side].shifts[frame]
                + DVec3::Y * dips[frame]
        });
        legs[side].reaching(pose, shifts)
    };
    let (mut knees, mut reaches) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    for tile in 0..motion.tiles.len() {
        motion.pose_tile(tile, &bones, &mut pose);
        for side in 0..2 {
            let roots = motion.root[tile * LANES..].iter().zip(0..LANES);
            knees[side].extend(
                roots.map(|(root, lane)| root.pos + pose.position(legs[side].knee(), lane)),
            );
            reaches[side].push(reach(side, &pose, motion.frames_of_tile(tile), &[]));
        }
    }
    let least_pop = MIN_POP_LEGS_PER_S2 * body.leg_length / motion.fps.powi(2);
    for (side, mut reaches) in reaches.into_iter().enumerate() {
        let limb = body.legs[side];
        let thigh = body.t_pose[limb.upper].pos.distance(body.t_pose[limb.lower].pos);
        let most_shift = thigh * MAX_THIGH_SWING_DEG.to_radians();
        let easing = easing(&knees[side], &reaches, least_pop, most_shift, motion.fps);
        for (tile, shares) in easing.chunks(LANES).enumerate() {
            if shares.iter().any(|&share| share > 0.0) {
                motion.pose_tile(tile, &bones, &mut pose);
                reaches[tile] = reach(side, &pose, motion.frames_of_tile(tile), &easing);
            }
        }
        reaches
            .iter()
            .zip(&mut motion.tiles)
            .for_each(|(reach, tile)| legs[side].store(reach, tile));
    }
}

/// The share of its shift that a foot gives up in each frame, where its knee would otherwise jerk
/// more than it ever does on its own path, `knees`, or leave that by more than `most_shift`. Empty
/// if it never would.
fn easing(
    knees: &[DVec3],
    reaches: &[Reach],
    least_pop: f64,
    most_shift: f64,
    fps: f64,
) -> Vec<f64> {
    let jerks = |path: &[DVec3]| {
        Vec::from_iter(path.windows(3).map(|three| (three[0] + three[2] - 2.0 * three[1]).length()))
    };
    let most = jerks(knees).into_iter().fold(least_pop, f64::max);
    let bent = Vec::from_iter(knees.iter().enumerate().map(|(frame, knee)| {
        let shift = reaches[frame / LANES]
            .knee_shift
            .each_ref()
            .map(|axis| f64::from(axis.0[frame % LANES]));
        knee + DVec3::from_array(shift)
    }));
    // Near straight, a knee moves by the square root of the foot's shift.
    let excess_of = |found: f64, most: f64| (1.0 - (most / found).powi(2)).max(0.0);
    let mut excess = Vec::from_iter(
        bent.iter().zip(knees).map(|(bent, own)| excess_of(bent.distance(*own), most_shift)),
    );
    for (share, jerk) in excess.iter_mut().skip(1).zip(jerks(&bent)) {
        *share = share.max(excess_of(jerk, most));
    }
    if excess.iter().any(|&share| share > 0.0) { covering(&excess, fps) } else { Vec::new() }
}
