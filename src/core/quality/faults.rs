//! Faults of capture that spoil training.

use serde::Serialize;

use crate::base::words::{count, name_of};
use crate::base::{Result, hash, median, round_to};
use crate::clip::Transform;
use crate::motion::contacts::runs;
use crate::motion::jumps::{self, Jump, Moved};
use crate::motion::{Cursor, MotionBlocks, Part, RootMotion};
use crate::rotation::angle_between;
use crate::simd::LANES;

/// The most that noise turns a joint, and moves the root.
const MAX_JITTER_DEG: f64 = 3.0;
const MAX_JITTER_HEIGHTS: f64 = 0.02;
/// In one frame, noise turns a joint by more than this, and by more than this share of what it
/// does in half the clip.
const MIN_JITTER_STEP_DEG: f64 = 1e-4;
const MIN_JITTER_STEP_SHARE: f64 = 0.5;
/// A repeated pose is frozen if it lasts this long, and for this many frames.
const MIN_FROZEN_SECONDS: f64 = 0.2;
const MIN_FROZEN_FRAMES: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FaultKind {
    Spike,
    Flip,
    Teleport,
    Frozen,
    Duplicate,
    Motionless,
    RestPose,
}

#[derive(Debug, Clone, Serialize)]
pub struct Fault {
    pub kind: FaultKind,
    /// `None` if it concerns every joint.
    pub joint: Option<String>,
    /// The row in a dataset at the clip's own rate.
    pub frame: usize,
    /// Seconds from the start of the file.
    pub time: f64,
    pub message: String,
}

impl Fault {
    pub fn new(
        kind: FaultKind,
        joint: Option<&str>,
        frame: usize,
        time: f64,
        message: String,
    ) -> Self {
        Self { kind, joint: joint.map(Into::into), frame, time: round_to(time, 6), message }
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { kind, frame, time, message, .. } = self;
        let joint = self.joint.as_ref().map_or(String::new(), |joint| format!("{joint} "));
        match kind {
            FaultKind::Duplicate => write!(f, "duplicate: {message}"),
            _ => write!(f, "{} at {time:.2} s (frame {frame}): {joint}{message}", name_of(kind)),
        }
    }
}

/// In order of time.
pub fn find(motion: &MotionBlocks) -> Result<Vec<Fault>> {
    let (mut repeats, mut jumps) = (Vec::new(), Vec::new());
    motion.for_each_part(&mut |part| {
        repeats.extend(repeated_poses(&part));
        let in_whole = |jump: Jump| Jump { frame: part.first + jump.frame, ..jump };
        jumps.extend(jumps::find(&part).into_iter().map(in_whole));
    })?;
    let mut faults = frozen(motion, &repeats);
    faults.extend(motionless(motion)?);
    faults.extend(jumps.into_iter().map(|Jump { moved, frame, size, returns }| {
        let (kind, message) = match (moved, returns) {
            (Moved::Rotation(_), true) => {
                (FaultKind::Spike, format!("turns {size:.0}° for one frame, and back"))
            }
            (Moved::Rotation(_), false) => {
                (FaultKind::Flip, format!("turns {size:.0}° in one frame"))
            }
            (Moved::RootPosition, true) => (
                FaultKind::Spike,
                format!("teleports {size:.2} body heights for one frame, and back"),
            ),
            (Moved::RootPosition, false) => {
                (FaultKind::Teleport, format!("moves {size:.2} body heights in one frame"))
            }
        };
        let node = if let Moved::Rotation(node) = moved { node } else { 0 };
        Fault::new(kind, Some(&motion.body[node].name), frame, motion.time(frame), message)
    }));
    faults.sort_by_cached_key(|fault| fault.frame as i64);
    Ok(faults)
}

/// Whether each frame has exactly the pose of the one before.
fn repeated_poses<'a>(
    &Part { motion, ref own, .. }: &Part<'a>,
) -> impl Iterator<Item = bool> + use<'a> {
    let repeats = |a: usize, b: usize| match motion.joint_count() {
        0 => motion.root[a] == motion.root[b],
        joints => (1..=joints).all(|node| motion.joint_rot(a, node) == motion.joint_rot(b, node)),
    };
    own.clone().map(move |frame| frame > 0 && repeats(frame - 1, frame))
}

/// A living body never repeats a pose exactly. A clip that holds one pose throughout means to.
fn frozen(motion: &RootMotion, repeats: &[bool]) -> Vec<Fault> {
    let fault = |repeats: std::ops::Range<usize>| {
        let (first, frames) = (repeats.start - 1, repeats.len() + 1);
        let seconds = frames as f64 / motion.fps;
        let is_frozen =
            (MIN_FROZEN_FRAMES..motion.frames()).contains(&frames) && seconds >= MIN_FROZEN_SECONDS;
        is_frozen.then(|| {
            let message = format!("every joint holds still for {seconds:.2} s ({frames} frames)");
            Fault::new(FaultKind::Frozen, None, first, motion.time(first), message)
        })
    };
    runs(repeats, true).into_iter().filter_map(fault).collect()
}

/// One pose with sensor noise. A body that idles drifts farther in half a clip than in one frame.
fn motionless(motion: &MotionBlocks) -> Result<Option<Fault>> {
    let (frames, half) = (motion.frames(), motion.frames() / 2);
    let stays = |root: &Transform| {
        root.pos.distance(motion.root[0].pos) < MAX_JITTER_HEIGHTS * motion.height()
    };
    if half < MIN_FROZEN_FRAMES || !motion.root.iter().all(stays) {
        return Ok(None);
    }
    let mut cursors = [frames; 2].map(|end| motion.cursor(end));
    for frame in 0..frames {
        if degrees_between(motion, &mut cursors, [0, frame])? >= MAX_JITTER_DEG {
            return Ok(None);
        }
    }
    let mut over = |gap: usize| {
        let steps =
            (0..half).map(|frame| degrees_between(motion, &mut cursors, [frame, frame + gap]));
        steps.collect::<Result<Vec<_>>>().map(median)
    };
    let (step, drift) = (over(1)?, over(half)?);
    let message = format!("the whole take is one pose, with jitter of under {MAX_JITTER_DEG}°");
    Ok((step > MIN_JITTER_STEP_SHARE * drift && step > MIN_JITTER_STEP_DEG)
        .then(|| Fault::new(FaultKind::Motionless, None, 0, motion.time(0), message)))
}

/// The most that any node turns from one frame to the other.
fn degrees_between(
    motion: &RootMotion,
    [from, to]: &mut [Cursor; 2],
    [a, b]: [usize; 2],
) -> Result<f64> {
    let (from, to) = (from.tile_of(a)?, to.tile_of(b)?);
    let joints = (0..motion.joint_count())
        .map(|joint| angle_between(from.rotation(joint, a % LANES), to.rotation(joint, b % LANES)));
    Ok(joints.fold(angle_between(motion.root[a].rot, motion.root[b].rot), f64::max).to_degrees())
}

/// The fault of `frames` of a rest pose after the motion.
pub fn rest_pose_at_end(motion: &RootMotion, frames: usize) -> Option<Fault> {
    let first = motion.frames().checked_sub(frames).filter(|&first| first > 0 && frames > 0)?;
    let message = format!(
        "the take ends with a jump to a rest pose, lasting {}; use --skip-last auto to drop it",
        count(frames, "frame")
    );
    Some(Fault::new(FaultKind::RestPose, None, first, motion.time(first), message))
}

/// Equal for clips with the same numbers, however their files are named or spelt.
pub fn identity(motion: &MotionBlocks) -> Result<String> {
    let mut hashes = Vec::new();
    // Adding zero turns −0 into 0.
    motion.for_each_tile(&mut |number, tile| {
        let mut numbers = Vec::with_capacity(7 * LANES * motion.body.len());
        for Transform { rot, pos } in &motion.root[motion.frames_in(number)] {
            numbers.extend(rot.to_array().map(|number| number as f32 + 0.0));
            numbers.extend(pos.to_array().map(|number| number as f32 + 0.0));
        }
        for lane in tile.rotations().iter().chain(tile.offsets()) {
            numbers.extend(lane.0.map(|number| number + 0.0));
        }
        hashes.push(twox_hash::XxHash3_128::oneshot(bytemuck::cast_slice(&numbers)));
    })?;
    Ok(hash::hex_digest(bytemuck::cast_slice(&hashes)))
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;
    use crate::clip::{Clip, humanoid};
    use crate::fixture::{self, Posing, motion, node};

    /// A long motion has the same as a short one.
    fn faults(clip: &Clip) -> Vec<Fault> {
        let short = motion(clip);
        let [long, short] =
            [fixture::on_demand(&short), short.into()].map(|motion| find(&motion).unwrap());
        assert_eq!(format!("{long:?}"), format!("{short:?}"));
        short
    }

    fn described(clip: &Clip) -> Vec<String> {
        faults(clip).iter().map(Fault::to_string).collect()
    }

    fn in_walk(change: Posing) -> Vec<String> {
        described(&fixture::walk_with(90, change))
    }

    fn turned_neck(frames: std::ops::Range<usize>, degrees: f64) -> Vec<String> {
        in_walk(&|frame, pose| {
            let angle = degrees.to_radians() * f64::from(frames.contains(&frame));
            pose[node("neck")].rot = DQuat::from_rotation_y(angle);
        })
    }

    #[test]
    fn clean_motion_has_none_however_fast() {
        assert_eq!(described(&fixture::walk(90)), [""; 0]);
        assert_eq!(described(&fixture::jump(0.0)), [""; 0]);
        let spin = |frame: usize| DQuat::from_rotation_y(1.7 * frame as f64);
        assert_eq!(in_walk(&|frame, pose| pose[0].rot = spin(frame)), [""; 0]);
    }

    #[test]
    fn a_turn_that_comes_back_is_a_spike_and_one_that_stays_is_a_flip() {
        assert_eq!(
            turned_neck(30..31, 21.0),
            ["spike at 0.50 s (frame 30): neck turns 21° for one frame, and back"]
        );
        assert_eq!(
            turned_neck(45..90, 81.0),
            ["flip at 0.75 s (frame 45): neck turns 81° in one frame"]
        );
        assert_eq!([turned_neck(30..31, 19.0), turned_neck(45..90, 79.0)].concat(), [""; 0]);
    }

    #[test]
    fn faults_of_the_root_and_the_joints_come_in_order_of_time() {
        let found = faults(&fixture::walk_with(90, &|frame, pose| {
            pose[0].pos.x += f64::from(frame == 20) + f64::from(frame >= 70);
            pose[node("head")].rot = DQuat::from_rotation_x(f64::from(frame == 40));
        }));
        let found = Vec::from_iter(
            found.iter().map(|fault| (fault.kind, fault.joint.as_deref(), fault.frame)),
        );
        assert_eq!(
            found,
            [
                (FaultKind::Spike, Some("hips"), 20),
                (FaultKind::Spike, Some("head"), 40),
                (FaultKind::Teleport, Some("hips"), 70),
            ]
        );
    }

    #[test]
    fn a_pose_is_frozen_if_it_is_held_for_long_but_not_throughout() {
        let held = |first: usize, frames: usize| {
            in_walk(&|frame, pose| {
                fixture::walking(frame - frame.saturating_sub(first).min(frames - 1), pose)
            })
        };
        assert_eq!(
            held(30, 15),
            ["frozen at 0.50 s (frame 30): every joint holds still for 0.25 s (15 frames)"]
        );
        assert_eq!([held(30, 11), held(0, 90)].concat(), [""; 0]);
    }

    #[test]
    fn jitter_is_motionless_and_breathing_is_not() {
        let kinds = |angle: &dyn Fn(f64) -> f64| {
            let clip = fixture::clip(humanoid::skeleton(), 90, &|frame, pose| {
                pose[node("chest")].rot = DQuat::from_rotation_x(0.01 * angle(frame as f64));
            });
            Vec::from_iter(faults(&clip).iter().map(|fault| fault.kind))
        };
        assert_eq!(kinds(&|frame| (frame * frame).sin()), [FaultKind::Motionless]);
        assert_eq!(kinds(&|frame| (frame / 20.0).sin()), []);
    }

    #[test]
    fn a_closing_rest_pose_is_a_fault_only_after_some_motion() {
        let walk = motion(&fixture::walk(30));
        let first = |frames| rest_pose_at_end(&walk, frames).map(|fault| fault.frame);
        assert_eq!([0, 4, 30, 31].map(first), [None, Some(26), None, None]);
    }

    #[test]
    fn clips_share_an_identity_only_if_their_numbers_are_equal() {
        let of =
            |change: Posing| identity(&motion(&fixture::walk_with(20, change)).into()).unwrap();
        let plain = of(&|_, _| ());
        assert_eq!(of(&|_, pose| pose[0].pos.x = -0.0), plain);
        assert_ne!(of(&|frame, pose| pose[0].pos.x = 1e-3 * f64::from(frame == 19)), plain);
        let nod = |frame| DQuat::from_rotation_x(1e-3 * f64::from(frame == 19));
        assert_ne!(of(&|frame, pose| pose[node("head")].rot = nod(frame)), plain);
    }
}
