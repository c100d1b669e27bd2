//! `--smooth`: a low-pass filter with no delay, on the rotations and the root's path.
//!
//! It is a Butterworth filter of the second order, run forwards and then backwards.

use std::f64::consts::{PI, SQRT_2};
use std::sync::Arc;

use glam::{DQuat, DVec4};

use super::list::{Edit, Measures};
use super::{EditOptions, Target};
use crate::base::Result;
use crate::base::options::check_range;
use crate::clip::{Tile, limits};
use crate::motion::{MotionBlocks, RootMotion};
use crate::simd::LANES;

/// The filter starts this many periods of its cutoff before the clip, by when it has settled; but
/// no more than this many lengths of the clip, of which so slow a filter leaves only a line anyway.
const SETTLING_PERIODS: f64 = 3.0;
const MAX_SETTLING_CLIPS: usize = 8;
/// A long motion is filtered a block at a time, with twice the settling time on either side. If that
/// is more tiles than this, it is filtered whole.
const MAX_MARGIN_TILES: usize = 256;

/// The cutoff in Hz.
pub(super) struct Smooth(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Smooth>> {
    check_range("--smooth", options.smooth, limits::FPS)?;
    Ok(options.smooth.map(Smooth))
}

impl Edit for Smooth {
    fn apply(&self, mut motion: MotionBlocks) -> Result<MotionBlocks> {
        let Some(filter) = LowPass::new(self.0 / motion.fps, motion.frames()) else {
            return Ok(motion);
        };
        let path = filter.run(&Vec::from_iter(motion.root.iter().map(|root| root.pos.extend(0.0))));
        let turns = filter.rotations(motion.root.iter().map(|root| root.rot));
        for ((root, place), rot) in motion.root.iter_mut().zip(path).zip(turns) {
            (root.pos, root.rot) = (place.truncate(), rot);
        }
        let margin = (2 * filter.settling_frames).div_ceil(LANES);
        if motion.is_in_memory() || margin > MAX_MARGIN_TILES {
            let mut whole = motion.into_whole()?;
            let frames = whole.frames();
            filter.joints(&mut whole.tiles, frames);
            return Ok(whole.into());
        }
        motion.derive(RootMotion::clone(&motion), move |rough, tiles| {
            let wide =
                tiles.start.saturating_sub(margin)..rough.tile_count().min(tiles.end + margin);
            let mut smooth = rough.tiles_in(wide.clone())?.into_owned();
            filter.joints(&mut smooth, rough.frames().min(wide.end * LANES) - wide.start * LANES);
            Ok(smooth.drain(tiles.start - wide.start..tiles.end - wide.start).collect())
        })
    }

    fn measures(&self) -> Measures {
        Measures::NearbyFrames
    }
}

/// `y[n] = gain·(x[n] + 2x[n−1] + x[n−2]) − feedback[0]·y[n−1] − feedback[1]·y[n−2]`
struct LowPass {
    gain: f64,
    feedback: [f64; 2],
    settling_frames: usize,
}

impl LowPass {
    /// `cutoff` is in cycles a frame. `None` if the frames can hold nothing above it.
    fn new(cutoff: f64, frames: usize) -> Option<Self> {
        if cutoff >= 0.5 || frames < 3 {
            return None;
        }
        // The bilinear transform, warped so that the cutoff is exact.
        let k = (PI * cutoff).tan();
        let scale = (1.0 + SQRT_2 * k + k * k).recip();
        // It rings as long near half the frame rate as near zero.
        let settling_frames = (SETTLING_PERIODS / cutoff.min(0.5 - cutoff)).ceil() as usize;
        Some(Self {
            gain: k * k * scale,
            feedback: [2.0 * (k * k - 1.0) * scale, (1.0 - SQRT_2 * k + k * k) * scale],
            settling_frames: settling_frames.min(MAX_SETTLING_CLIPS * frames),
        })
    }

    /// The first `frames` frames of the tiles, in place.
    fn joints(&self, tiles: &mut [Tile], frames: usize) {
        for joint in 0..tiles[0].joints() {
            let rough =
                (0..frames).map(|frame| tiles[frame / LANES].rotation(joint, frame % LANES));
            for (frame, rot) in self.rotations(rough).into_iter().enumerate() {
                tiles[frame / LANES].set_rotation(joint, frame % LANES, rot);
            }
        }
        tiles[(frames - 1) / LANES].pad_after((frames - 1) % LANES);
    }

    /// Each is first given the sign that is nearer the one before.
    fn rotations(&self, rough: impl Iterator<Item = DQuat>) -> Vec<DQuat> {
        let mut last = DVec4::W;
        let rough = Vec::from_iter(rough.map(DVec4::from).map(|quaternion| {
            last = if quaternion.dot(last) < 0.0 { -quaternion } else { quaternion };
            last
        }));
        let unit = |(smooth, &own): (DVec4, _)| DQuat::from_vec4(smooth.normalize_or(own));
        self.run(&rough).into_iter().zip(&rough).map(unit).collect()
    }

    /// Beyond each end, the values go on as their reflection through that end, which keeps the
    /// end's value and speed. Less the line between the ends, that makes them repeat.
    fn run(&self, values: &[DVec4]) -> Vec<DVec4> {
        let (last, margin) = (values.len() - 1, self.settling_frames);
        let slope = (values[last] - values[0]) / last as f64;
        let line = |frame: usize| values[0] + slope * frame as f64;
        let off_line = |frame: isize| match frame.rem_euclid(2 * last as isize) as usize {
            frame if frame <= last => values[frame] - line(frame),
            frame => line(2 * last - frame) - values[2 * last - frame],
        };
        let mut padded =
            Vec::from_iter((-(margin as isize)..=(last + margin) as isize).map(off_line));
        self.pass(padded.iter_mut());
        self.pass(padded.iter_mut().rev());
        (0..=last).map(|frame| line(frame) + padded[margin + frame]).collect()
    }

    fn pass<'a>(&self, values: impl Iterator<Item = &'a mut DVec4>) {
        let (mut next, mut after_next) = (DVec4::ZERO, DVec4::ZERO);
        for value in values {
            let input = *value * self.gain;
            *value = input + next;
            next = 2.0 * input - self.feedback[0] * *value + after_next;
            after_next = input - self.feedback[1] * *value;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use glam::DVec3;

    use super::*;
    use crate::clip::humanoid;
    use crate::fixture::{self, FPS, assert_near, assert_same_pose, edited, motion, node};
    use crate::motion::Motion;

    fn smoothed(motion: Motion, hz: f64) -> Motion {
        edited(motion, EditOptions { smooth: Some(hz), ..EditOptions::default() })
    }

    #[test]
    fn a_sine_keeps_its_phase_and_gets_the_gain_of_butterworths_formula() {
        for (cutoff, hz) in [(6.0, 1.0), (6.0, 6.0), (6.0, 20.0), (28.0, 29.0), (0.5, 1.0)] {
            let wave = |frame: usize| 0.01 * (TAU * hz * frame as f64 / FPS).sin();
            let clip = fixture::clip(humanoid::skeleton(), 61, &|frame, pose| {
                pose[0].pos.x = wave(frame) + frame as f64;
                pose[node("neck")].rot = DQuat::from_rotation_x(wave(frame));
            });
            let found = smoothed(motion(&clip), cutoff);
            let gain = 1.0 / (1.0 + ((PI * hz / FPS).tan() / (PI * cutoff / FPS).tan()).powi(4));
            for frame in 0..61 {
                let expected = DVec3::X * gain * wave(frame);
                assert!(
                    (found.root[frame].pos.x - frame as f64 - expected.x).abs() < 1e-7,
                    "{cutoff} {hz}"
                );
                assert_near(log_of(found.joint_rot(frame, node("neck"))), expected, 1e-6);
            }
        }
    }

    fn log_of(rot: DQuat) -> DVec3 {
        2.0 * rot.xyz().normalize_or_zero() * (rot.xyz().length() / rot.w).atan()
    }

    #[test]
    fn a_steady_spin_is_kept_however_its_signs_are_stored() {
        let spin = |frame: usize| DQuat::from_rotation_y(0.1 * frame as f64);
        let clip = fixture::walk_with(200, &|frame, pose| {
            pose[node("neck")].rot = spin(frame) * if frame % 3 == 0 { -1.0 } else { 1.0 };
        });
        let found = smoothed(motion(&clip), 6.0);
        for frame in 0..200 {
            assert_near(
                log_of(found.joint_rot(frame, node("neck")) * spin(frame).conjugate()),
                DVec3::ZERO,
                1e-3,
            );
        }
    }

    #[test]
    fn nothing_changes_where_there_is_nothing_to_filter() {
        for (frames, hz) in [(1, 5.0), (2, 5.0), (20, FPS / 2.0), (20, 1e6)] {
            let clip = fixture::walk(frames);
            let found = smoothed(motion(&clip), hz);
            (0..frames).for_each(|frame| {
                assert_same_pose(&found.local_pose(frame), &clip.pose(frame).unwrap())
            });
        }
    }

    #[test]
    fn an_unusable_cutoff_is_refused() {
        for hz in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            let options = EditOptions { smooth: Some(hz), ..EditOptions::default() };
            assert!(options.edits(None).is_err_and(|error| error.is_wrong_call()), "{hz}");
        }
    }
}
