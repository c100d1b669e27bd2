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
use crate::base::parallel::map_in_order;
use crate::clip::limits;
use crate::motion::Motion;

/// The filter starts this many periods of its cutoff before the clip, by when it has settled; but
/// no more than this many lengths of the clip, of which so slow a filter leaves only a line anyway.
const SETTLING_PERIODS: f64 = 3.0;
const MAX_SETTLING_CLIPS: usize = 8;
/// The rotations that are filtered at once, which bounds the memory.
const NODES_AT_ONCE: usize = 8;

/// The cutoff in Hz.
pub(super) struct Smooth(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Smooth>> {
    check_range("--smooth", options.smooth, limits::FPS)?;
    Ok(options.smooth.map(Smooth))
}

impl Edit for Smooth {
    fn apply(&self, mut motion: Motion) -> Result<Motion> {
        let Some(filter) = LowPass::new(self.0 / motion.fps, motion.frames()) else {
            return Ok(motion);
        };
        let path = filter.run(&Vec::from_iter(motion.root.iter().map(|root| root.pos.extend(0.0))));
        motion.root.iter_mut().zip(path).for_each(|(root, place)| root.pos = place.truncate());
        for first in (0..motion.body.len()).step_by(NODES_AT_ONCE) {
            let count = NODES_AT_ONCE.min(motion.body.len() - first);
            let filtered =
                map_in_order(count, |node| filter.run(&quaternions(&motion, first + node)));
            for (node, values) in (first..).zip(filtered) {
                for (frame, value) in values.into_iter().enumerate() {
                    if let Some(unit) = value.try_normalize() {
                        motion.set_node_rot(frame, node, DQuat::from_vec4(unit));
                    }
                }
            }
        }
        Ok(motion)
    }

    fn measures(&self) -> Measures {
        Measures::NearbyFrames
    }
}

/// Each with the sign that is nearer the one before.
fn quaternions(motion: &Motion, node: usize) -> Vec<DVec4> {
    let mut last = DVec4::W;
    let next = |frame: usize| {
        let quaternion = DVec4::from(motion.node_rot(frame, node));
        last = if quaternion.dot(last) < 0.0 { -quaternion } else { quaternion };
        last
    };
    (0..motion.frames()).map(next).collect()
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
