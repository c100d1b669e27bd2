//! How fit a motion is to train on, in a few numbers. The floor is y = 0.

use std::ops::Range;

use fearless_simd::prelude::*;
use glam::{DVec3, Vec3};
use serde::{Deserialize, Serialize};

use super::faults::{Fault, FaultKind};
use crate::base::Result;
use crate::base::parallel::map_in_order;
use crate::base::words::name_of;
use crate::edit::{Stature, foot_joints};
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::{FRAMES_AT_ONCE, Motion, MotionBlocks, Part};
use crate::simd::{self, Floats, LANES, Lane, Quats, Vectors, dispatch};

/// A foot joint that is less than this above its height when standing should not move.
const MAX_SKATE_LIFT_HEIGHTS: f64 = 0.02;
/// The frames before one that its third difference needs.
const JERK_STEPS: usize = 3;

/// A mean over no frames is 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Quality {
    pub faults: Vec<ListedFault>,
    /// The mean horizontal speed of the foot joints while they are on the floor, in length/s.
    pub foot_skate: f64,
    /// The mean over the frames of how far the body's lowest point is below the floor, and above it.
    pub penetration: f64,
    pub floating: f64,
    /// The mean over the root and the joints, in length/s³.
    pub jerk: f64,
}

/// A fault as a dataset lists it. Its kind may be a later release's.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ListedFault {
    pub kind: String,
    pub joint: Option<String>,
    pub frame: usize,
}

impl Quality {
    /// `faults` are the motion's, as [`super::faults::find`] gives them.
    pub fn of(motion: &MotionBlocks, faults: &[Fault]) -> Result<Self> {
        let (stature, frames, mut pieces) = (motion.stature()?, motion.frames(), Vec::new());
        motion.for_each_part(&mut |Part { motion, own, .. }| {
            let meter = Meter::new(motion, &stature);
            pieces.extend(map_in_order(own.len().div_ceil(FRAMES_AT_ONCE), |piece| {
                let first = own.start + piece * FRAMES_AT_ONCE;
                meter.piece(first / LANES..own.end.min(first + FRAMES_AT_ONCE).div_ceil(LANES))
            }));
        })?;
        // JSON has no infinity, which only absurd input gives.
        let mean = |sum: fn(&Sums) -> f64, count: usize| {
            (pieces.iter().map(sum).sum::<f64>() / count.max(1) as f64).min(f64::MAX)
        };
        let listed = |fault: &Fault| ListedFault {
            kind: name_of(&fault.kind),
            joint: fault.joint.clone(),
            frame: fault.frame,
        };
        let jerks = frames.saturating_sub(JERK_STEPS) * motion.body.len();
        Ok(Self {
            faults: faults.iter().map(listed).collect(),
            foot_skate: mean(|sums| sums.skate, pieces.iter().map(|sums| sums.low_feet).sum()),
            penetration: mean(|sums| sums.below, frames),
            floating: mean(|sums| sums.above, frames),
            jerk: mean(|sums| sums.jerk, jerks),
        })
    }

    /// Notes that an earlier clip has the same motion.
    pub fn mark_duplicate(&mut self) {
        let kind = name_of(&FaultKind::Duplicate);
        self.faults.insert(0, ListedFault { kind, joint: None, frame: 0 });
    }
}

#[derive(Default)]
struct Sums {
    skate: f64,
    /// How many speeds `skate` adds up.
    low_feet: usize,
    below: f64,
    above: f64,
    jerk: f64,
}

/// What is the same in every frame.
struct Meter<'a> {
    motion: &'a Motion,
    bones: Bones,
    /// Each foot joint, and the height below which it is on the floor.
    feet: Vec<(usize, f64)>,
    /// Each ankle and toe, and the point of the sole that is under it when standing, in its own axes.
    soles: Vec<(usize, Vec3)>,
}

impl<'a> Meter<'a> {
    fn new(motion: &'a Motion, stature: &Stature) -> Self {
        let rig = &motion.anatomy.rig;
        let standing = |joint: usize| stature.standing_height(joint, rig);
        let foot =
            |&joint: &usize| (joint, standing(joint) + MAX_SKATE_LIFT_HEIGHTS * motion.height());
        let sole = |joint: usize| {
            let down = stature.t_pose[joint].rot.conjugate() * DVec3::NEG_Y;
            (joint, (down * standing(joint)).as_vec3())
        };
        Self {
            motion,
            bones: Bones::new(&motion.body, true),
            feet: rig.feet.value.iter().map(foot).collect(),
            soles: foot_joints(rig).into_iter().flatten().flatten().map(sole).collect(),
        }
    }

    fn piece(&self, tiles: Range<usize>) -> Sums {
        let motion = self.motion;
        let (mut sums, mut pose, mut before) = <(Sums, TilePose, TilePose)>::default();
        motion.pose_tile(tiles.start.saturating_sub(1), &self.bones, &mut pose);
        for tile in tiles {
            std::mem::swap(&mut pose, &mut before);
            motion.pose_tile(tile, &self.bones, &mut pose);
            let root_jerks = motion.frames_of_tile(tile).map(|frame| self.root_jerk(frame));
            let root_jerks = [0, 1, 2].map(|axis| Lane(root_jerks.map(|jerk| jerk[axis] as f32)));
            let [lowest, jerks] = dispatch!(simd::level(), simd => [
                self.lowest(simd, &pose),
                self.jerks(simd, &pose, &before, &root_jerks),
            ]);
            for frame in motion.frames_in(tile) {
                let lowest = motion.root[frame].pos.y + f64::from(lowest.0[frame % LANES]);
                *if lowest < 0.0 { &mut sums.below } else { &mut sums.above } += lowest.abs();
                if frame >= JERK_STEPS {
                    sums.jerk += f64::from(jerks.0[frame % LANES]);
                }
                self.add_skate(frame, &pose, &before, &mut sums);
            }
        }
        sums.jerk *= motion.height() * motion.fps.powi(3);
        sums
    }

    /// The third difference, in body heights. It is taken in `f64`, where a far path keeps its steps.
    fn root_jerk(&self, frame: usize) -> DVec3 {
        let ago = |steps: usize| self.motion.root[frame.saturating_sub(steps)].pos;
        (ago(0) - ago(3) - 3.0 * (ago(1) - ago(2))) / self.motion.height()
    }

    /// Relative to the root.
    #[inline(always)]
    fn lowest<S: Simd>(&self, simd: S, pose: &TilePose) -> Lane {
        let mut lowest = Floats::splat(simd, 0.0);
        for [_, y, _] in pose.pos.as_chunks().0 {
            lowest = lowest.min(y.load(simd));
        }
        for &(joint, sole) in &self.soles {
            let down = Quats::load(simd, &pose.rot, joint).rotate(Vectors::splat(simd, sole));
            lowest = lowest.min(Vectors::load(simd, &pose.pos, joint).y + down.y);
        }
        let mut lane = Lane::default();
        lane.store(lowest);
        lane
    }

    /// The lengths of the nodes' third differences, added up, in body heights.
    #[inline(always)]
    fn jerks<S: Simd>(&self, simd: S, pose: &TilePose, before: &TilePose, root: &[Lane]) -> Lane {
        let per_height = Floats::splat(simd, self.motion.height().recip() as f32);
        let mut sum = Floats::splat(simd, 0.0);
        for node in 0..self.motion.body.len() {
            let mut now = Vectors::load(simd, &pose.pos, node);
            let mut earlier = Vectors::load(simd, &before.pos, node);
            for _ in 0..JERK_STEPS {
                now = now.minus(now.previous_frames(earlier));
                // Only its last frames are needed, and they need no tile before it.
                earlier = earlier.minus(earlier.previous_frames(earlier));
            }
            sum += now.times(per_height).plus(Vectors::load(simd, root, 0)).length();
        }
        let mut lane = Lane::default();
        lane.store(sum);
        lane
    }

    /// `before` is the tile before `pose`. As in a dataset, frame 0 has the speed of frame 1.
    fn add_skate(&self, frame: usize, pose: &TilePose, before: &TilePose, sums: &mut Sums) {
        let motion = self.motion;
        let step_end = frame.max(1).min(motion.frames() - 1);
        for &(joint, limit) in &self.feet {
            let place = |at: usize| {
                let tile = if at / LANES == frame / LANES { pose } else { before };
                motion.root[at].pos + tile.position(joint, at % LANES)
            };
            if place(frame).y < limit {
                let step = place(step_end) - place(step_end.saturating_sub(1));
                sums.skate += step.with_y(0.0).length() * motion.fps;
                sums.low_feet += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::Clip;
    use crate::fixture::{self, FLIGHT, FPS, JUMP_FRAMES, motion};

    /// A long motion measures the same as a short one.
    fn quality(clip: &Clip) -> Quality {
        let short = motion(clip);
        let [long, short] = [fixture::on_demand(&short), short.into()]
            .map(|motion| Quality::of(&motion, &[]).unwrap());
        let numbers = |of: &Quality| [of.foot_skate, of.penetration, of.floating, of.jerk];
        numbers(&long).into_iter().zip(numbers(&short)).for_each(|(a, b)| assert_about(a, b));
        short
    }

    /// The walk's first pose, in which both feet are down, carried along a path.
    fn carried(frames: usize, path: &dyn Fn(f64) -> DVec3) -> Quality {
        quality(&fixture::clip(crate::clip::humanoid::skeleton(), frames, &|frame, pose| {
            fixture::walking(15, pose);
            pose[0].pos += path(frame as f64 / FPS);
        }))
    }

    #[track_caller]
    fn assert_about(found: f64, expected: f64) {
        assert!((found - expected).abs() < 1e-4 * expected.max(1.0), "{found} is not {expected}");
    }

    #[test]
    fn a_body_that_glides_skates_at_its_speed_only_while_it_is_on_the_floor() {
        for (level, skate) in [(-0.1, 5.0), (0.0, 5.0), (0.03, 5.0), (0.04, 0.0)] {
            let found = carried(40, &|time| DVec3::new(3.0 * time, level, -4.0 * time));
            assert_about(found.foot_skate, skate);
            assert_about(found.floating, level.max(0.0));
            assert_about(found.penetration, (-level).max(0.0));
        }
    }

    #[test]
    fn a_jump_floats_by_the_area_under_its_parabola() {
        let seconds = FLIGHT.len() as f64 / FPS;
        let area = 9.81 * seconds.powi(3) / 12.0;
        assert_about(quality(&fixture::jump(0.0)).floating, area * FPS / JUMP_FRAMES as f64);
    }

    #[test]
    fn a_cubic_path_has_six_times_its_coefficient_as_jerk_however_long_or_far() {
        for frames in [4, 16, 17, 19, FRAMES_AT_ONCE + 2] {
            let found = carried(frames, &|time| DVec3::X * (1e4 + 2.0 * time.powi(3)));
            assert_about(found.jerk, 12.0);
        }
        for frames in 1..=JERK_STEPS {
            assert_eq!(carried(frames, &|time| DVec3::X * time.powi(3)).jerk, 0.0);
        }
    }
}
