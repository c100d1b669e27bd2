//! Bending both legs through a whole motion, without making a knee pop.

use glam::DVec3;

use super::body::Humanoid;
use super::feet::covering;
use super::leg::Leg;
use crate::base::Result;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::MotionBlocks;

/// A knee that changes its speed by less does not pop, however smooth the source is.
const MIN_POP_LEGS_PER_S2: f64 = 80.0;
/// A short thigh swings far for a small shift of its foot. Past this, the foot gives way instead.
const MAX_THIGH_SWING_DEG: f64 = 9.0;

/// Moves each foot by its shift in each frame. The hips have sunk by `dips` already.
pub(super) fn bend(
    motion: &mut MotionBlocks,
    body: &Humanoid,
    mut shifts: [Vec<DVec3>; 2],
    dips: &[f64],
) -> Result<()> {
    let (bones, mut pose) = (Bones::new(&motion.body, false), TilePose::default());
    let legs = body.legs.map(|leg| Leg::new(body, leg));
    // Each knee's path as it is, and with the whole of its foot's shift.
    let mut knees = [[motion.frames(); 2]; 2].map(|paths| paths.map(Vec::with_capacity));
    motion.for_each_tile(&mut |number, tile| {
        motion.pose_of(number, tile, &bones, &mut pose);
        for ((leg, shifts), [own, bent]) in legs.iter().zip(&shifts).zip(&mut knees) {
            let whole =
                motion.frames_of_tile(number).map(|frame| shifts[frame] + DVec3::Y * dips[frame]);
            let moved = leg.reaching(&pose, whole).knee_shift;
            for (lane, frame) in motion.frames_in(number).enumerate() {
                let knee = motion.root[frame].pos + pose.position(leg.knee(), lane);
                own.push(knee);
                bent.push(
                    knee + DVec3::from_array(moved.each_ref().map(|axis| axis.0[lane].into())),
                );
            }
        }
    })?;
    let least_pop = MIN_POP_LEGS_PER_S2 * body.leg_length / motion.fps.powi(2);
    for ((limb, shifts), [own, bent]) in body.legs.iter().zip(&mut shifts).zip(knees) {
        let thigh = body.t_pose[limb.upper].pos.distance(body.t_pose[limb.lower].pos);
        let most_shift = thigh * MAX_THIGH_SWING_DEG.to_radians();
        let easing = easing(&own, &bent, least_pop, most_shift, motion.fps);
        for (frame, shift) in shifts.iter_mut().enumerate() {
            *shift = (1.0 - easing.get(frame).unwrap_or(&0.0)) * *shift + DVec3::Y * dips[frame];
        }
    }
    motion.change_tiles(move |motion, number, tile| {
        let mut pose = TilePose::default();
        motion.pose_of(number, tile, &bones, &mut pose);
        for (leg, shifts) in legs.iter().zip(&shifts) {
            let shifts = motion.frames_of_tile(number).map(|frame| shifts[frame]);
            leg.store(&leg.reaching(&pose, shifts), tile);
        }
    });
    Ok(())
}

/// The share of its shift that a foot gives up in each frame, where its knee would otherwise jerk
/// more than it ever does on its own path, `knees`, or leave that by more than `most_shift`. Empty
/// if it never would.
fn easing(knees: &[DVec3], bent: &[DVec3], least_pop: f64, most_shift: f64, fps: f64) -> Vec<f64> {
    let jerks = |path: &[DVec3]| {
        Vec::from_iter(path.windows(3).map(|three| (three[0] + three[2] - 2.0 * three[1]).length()))
    };
    let most = jerks(knees).into_iter().fold(least_pop, f64::max);
    // Near straight, a knee moves by the square root of the foot's shift.
    let excess_of = |found: f64, most: f64| (1.0 - (most / found).powi(2)).max(0.0);
    let mut excess = Vec::from_iter(
        bent.iter().zip(knees).map(|(bent, own)| excess_of(bent.distance(*own), most_shift)),
    );
    for (share, jerk) in excess.iter_mut().skip(1).zip(jerks(bent)) {
        *share = share.max(excess_of(jerk, most));
    }
    if excess.iter().any(|&share| share > 0.0) { covering(&excess, fps) } else { Vec::new() }
}
