//! `--fps`: another frame rate.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use super::list::Edit;
use super::{EditOptions, Target};
use crate::base::options::check_range;
use crate::base::{Error, Result};
use crate::clip::{Tile, Transform, limits};
use crate::motion::MotionBlocks;
use crate::rotation::slerp;
use crate::simd::{self, LANES, Lane, Quats, dispatch};

/// A new frame that falls this little after the clip's end, in frames, is still made.
const ROUNDING_FRAMES: f64 = 1e-9;

pub(super) struct Resample(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Resample>> {
    check_range("--fps", options.fps, limits::FPS)?;
    Ok(options.fps.map(Resample))
}

impl Edit for Resample {
    /// From the first frame on: slerp for rotations, linear for translations. Nothing is filtered,
    /// so frames that fall on the old ones keep their values.
    fn apply(&self, motion: MotionBlocks) -> Result<MotionBlocks> {
        if self.0 == motion.fps {
            return Ok(motion);
        }
        let resampling = Resampling::new(motion.body.len(), motion.frames(), motion.fps, self.0)?;
        let root = |frame: usize| {
            let Between { before, after, share } = resampling.place(frame);
            let (a, b) = (motion.root[before], motion.root[after]);
            Transform { rot: slerp(a.rot, b.rot, share), pos: a.pos + (b.pos - a.pos) * share }
        };
        let mut resampled = motion.with_path((0..resampling.frames).map(root).collect());
        resampled.fps = self.0;
        motion.derive(resampled, move |old, tiles| resampling.tiles(old, tiles))
    }
}

/// Where the frames at a new rate fall among the old ones.
pub struct Resampling {
    /// How many there are.
    pub frames: usize,
    old_frames: usize,
    old_fps: f64,
    fps: f64,
}

/// The old frames on either side of a new one, and the share of the way between them.
#[derive(Clone, Copy)]
pub struct Between {
    pub before: usize,
    pub after: usize,
    pub share: f64,
}

impl Resampling {
    /// An error if that many frames of `nodes` joints are past the limits.
    pub fn new(nodes: usize, old_frames: usize, old_fps: f64, fps: f64) -> Result<Self> {
        let steps = (old_frames - 1) as f64 * fps / old_fps + ROUNDING_FRAMES;
        let frames = (steps as usize).saturating_add(1);
        limits::check_made_poses(nodes, frames, old_frames).map_err(|_| {
            Error::new(format!(
                "--fps {fps} would produce {frames} frames, which is too many; use a lower rate"
            ))
        })?;
        Ok(Self { frames, old_frames, old_fps, fps })
    }

    /// A frame past the end stands for the last.
    #[inline]
    pub fn place(&self, frame: usize) -> Between {
        let place = frame.min(self.frames - 1) as f64 * self.old_fps / self.fps;
        let last = self.old_frames - 1;
        let before = (place as usize).min(last);
        Between { before, after: (before + 1).min(last), share: place - before as f64 }
    }

    fn tiles(&self, old: &MotionBlocks, tiles: Range<usize>) -> Result<Vec<Tile>> {
        let mut cursor = old.cursor(self.place(tiles.end * LANES - 1).after + 1);
        let mut next = old.zeroed_tile();
        let blended = |number: usize| {
            let (mut tile, mut shares) = (old.zeroed_tile(), Lane::default());
            for lane in 0..LANES {
                let Between { before, after, share } = self.place(number * LANES + lane);
                cursor.copy_frame(before, &mut tile, lane)?;
                cursor.copy_frame(after, &mut next, lane)?;
                shares.0[lane] = share as f32;
            }
            dispatch!(simd::level(), simd => blend(simd, &mut tile, &next, &shares));
            Ok(tile)
        };
        tiles.map(blended).collect()
    }
}

#[inline(always)]
fn blend<S: Simd>(simd: S, tile: &mut Tile, after: &Tile, shares: &Lane) {
    let share = shares.load(simd);
    for joint in 0..tile.joints() {
        Quats::load(simd, tile.rotations(), joint)
            .slerp(Quats::load(simd, after.rotations(), joint), share)
            .store(tile.rotations_mut(), joint);
    }
    for (offset, after) in tile.offsets_mut().iter_mut().zip(after.offsets()) {
        let before = offset.load(simd);
        offset.store((after.load(simd) - before).mul_add(share, before));
    }
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;
    use crate::clip::humanoid;
    use crate::fixture::{self, FPS, assert_near, assert_same_pose, edited, motion, node};
    use crate::motion::Motion;

    fn at_rate(motion: Motion, fps: f64) -> Motion {
        edited(motion, EditOptions { fps: Some(fps), ..EditOptions::default() })
    }

    #[test]
    fn frames_that_fall_on_old_ones_keep_their_values() {
        let clip = fixture::walk(100);
        let slow = at_rate(motion(&clip), FPS / 3.0);
        assert_eq!((slow.frames(), slow.fps), (34, 20.0));
        for frame in 0..34 {
            assert_same_pose(&slow.local_pose(frame), &clip.pose(3 * frame).unwrap());
        }
    }

    #[test]
    fn what_moves_at_a_constant_rate_is_exact_between_frames() {
        let steady = |time: f64, pose: &mut [Transform]| {
            pose[0].pos = DVec3::new(time, 1.0, -2.0 * time);
            pose[0].rot = DQuat::from_rotation_y(9.0 * time);
            // Half a radian a frame, where blending quaternions linearly would be far off.
            pose[node("leftHand")].rot = DQuat::from_rotation_x(30.0 * time);
        };
        let at = |fps: f64, frames: usize| {
            fixture::clip(humanoid::skeleton(), frames, &|frame, pose| {
                steady(frame as f64 / fps, pose)
            })
        };
        let (found, expected) = (at_rate(motion(&at(FPS, 40)), 70.0), at(70.0, 46));
        assert_eq!(found.frames(), 46);
        for frame in 0..46 {
            assert_same_pose(&found.local_pose(frame), &expected.pose(frame).unwrap());
        }
    }

    #[test]
    fn a_sliding_joint_is_interpolated_linearly() {
        let fast = at_rate(motion(&fixture::walk_with_a_sliding_hand(20)), 4.0 * FPS);
        for frame in 0..77 {
            let expected = DVec3::X * (0.25 + 0.001 * frame as f64 / 4.0);
            assert_near(fast.local_pose(frame)[node("leftHand")].pos, expected, 1e-6);
        }
    }

    #[test]
    fn the_last_frame_is_kept_if_it_falls_on_the_end_but_for_rounding() {
        let frames = |old, old_fps, fps| Resampling::new(22, old, old_fps, fps).unwrap().frames;
        // In `f64`, 3 × 0.7 / 2.1 is just under 1.
        assert_eq!(frames(4, 2.1, 0.7), 2);
        assert_eq!([frames(61, 60.0, 25.0), frames(60, 60.0, 25.0)], [26, 25]);
        assert_eq!([frames(1, 60.0, 1000.0), frames(60, 60.0, 0.1)], [1, 1]);
    }

    #[test]
    fn an_unusable_rate_is_refused() {
        for fps in [0.0, -30.0, f64::NAN, f64::INFINITY] {
            let options = EditOptions { fps: Some(fps), ..EditOptions::default() };
            assert!(options.edits(None).is_err_and(|error| error.is_wrong_call()), "{fps}");
        }
        let too_many = Resampling::new(22, 1000, 30.0, 1e6);
        assert!(too_many.is_err_and(|error| error.message().contains("use a lower rate")));
    }
}
