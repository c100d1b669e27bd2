//! Faults of capture that spoil training.

use serde::Serialize;

use crate::base::words::{count, name_of};
use crate::base::{hash, median, round_to};
use crate::clip::{Tile, Transform};
use crate::motion::Motion;
use crate::motion::jumps::{self, Jump, Moved};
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
pub fn find(motion: &Motion) -> Vec<Fault> {
    let mut faults = frozen(motion);
    faults.extend(motionless(motion));
    faults.extend(jumps::find(motion).into_iter().map(|Jump { moved, frame, size, returns }| {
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
    faults
}

/// A living body never repeats a pose exactly. A clip that holds one pose throughout means to.
fn frozen(motion: &Motion) -> Vec<Fault> {
    let repeats = |&a: &usize, &b: &usize| match motion.joint_count() {
        0 => motion.root[a] == motion.root[b],
        joints => (1..=joints).all(|node| motion.joint_rot(a, node) == motion.joint_rot(b, node)),
    };
    let frames: Vec<usize> = (0..motion.frames()).collect();
    let seconds = |run: &[usize]| run.len() as f64 / motion.fps;
    let is_frozen = |run: &&[usize]| {
        (MIN_FROZEN_FRAMES..frames.len()).contains(&run.len()) && seconds(run) >= MIN_FROZEN_SECONDS
    };
    let fault = |run: &[usize]| {
        let message =
            format!("every joint holds still for {:.2} s ({} frames)", seconds(run), run.len());
        Fault::new(FaultKind::Frozen, None, run[0], motion.time(run[0]), message)
    };
    frames.chunk_by(repeats).filter(is_frozen).map(fault).collect()
}

/// One pose with sensor noise. A body that idles drifts farther in half a clip than in one frame.
fn motionless(motion: &Motion) -> Option<Fault> {
    let half = motion.frames() / 2;
    let degrees = |a: usize, b: usize| {
        let joints = (1..=motion.joint_count())
            .map(|node| angle_between(motion.joint_rot(a, node), motion.joint_rot(b, node)));
        joints.fold(angle_between(motion.root[a].rot, motion.root[b].rot), f64::max).to_degrees()
    };
    let stays = |frame: usize| {
        degrees(0, frame) < MAX_JITTER_DEG
            && motion.root[frame].pos.distance(motion.root[0].pos)
                < MAX_JITTER_HEIGHTS * motion.height()
    };
    let over = |gap: usize| median((0..half).map(|frame| degrees(frame, frame + gap)));
    let message = format!("the whole take is one pose, with jitter of under {MAX_JITTER_DEG}°");
    (half >= MIN_FROZEN_FRAMES
        && (0..motion.frames()).all(stays)
        && over(1) > MIN_JITTER_STEP_SHARE * over(half)
        && over(1) > MIN_JITTER_STEP_DEG)
        .then(|| Fault::new(FaultKind::Motionless, None, 0, motion.time(0), message))
}

/// The fault of `frames` of a rest pose after the motion.
pub fn rest_pose_at_end(motion: &Motion, frames: usize) -> Option<Fault> {
    let first = motion.frames().checked_sub(frames).filter(|&first| first > 0 && frames > 0)?;
    let message = format!(
        "the take ends with a jump to a rest pose, lasting {}; use --skip-last auto to drop it",
        count(frames, "frame")
    );
    Some(Fault::new(FaultKind::RestPose, None, first, motion.time(first), message))
}

/// Equal for clips with the same numbers, however their files are named or spelt.
pub fn identity(motion: &Motion) -> String {
    // Adding zero turns −0 into 0.
    let of_frames = |(root, tile): (&[Transform], &Tile)| {
        let mut numbers = Vec::with_capacity(7 * LANES * motion.body.len());
        for Transform { rot, pos } in root {
            numbers.extend(rot.to_array().map(|number| number as f32 + 0.0));
            numbers.extend(pos.to_array().map(|number| number as f32 + 0.0));
        }
        for lane in tile.rotations().iter().chain(tile.offsets()) {
            numbers.extend(lane.0.map(|number| number + 0.0));
        }
        twox_hash::XxHash3_128::oneshot(bytemuck::cast_slice(&numbers))
    };
    let hashes = Vec::from_iter(motion.root.chunks(LANES).zip(&motion.tiles).map(of_frames));
    hash::hex_digest(bytemuck::cast_slice(&hashes))
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;
    use crate::clip::{Clip, humanoid};
    use crate::fixture::{self, Posing, motion, node};

    fn described(clip: &Clip) -> Vec<String> {
        find(&motion(clip)).iter().map(Fault::to_string).collect()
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
        let found = find(&motion(&fixture::walk_with(90, &|frame, pose| {
            pose[0].pos.x += f64::from(frame == 20) + f64::from(frame >= 70);
            pose[node("head")].rot = DQuat::from_rotation_x(f64::from(frame == 40));
        })));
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
            Vec::from_iter(find(&motion(&clip)).iter().map(|fault| fault.kind))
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
        let of = |change: Posing| identity(&motion(&fixture::walk_with(20, change)));
        let plain = of(&|_, _| ());
        assert_eq!(of(&|_, pose| pose[0].pos.x = -0.0), plain);
        assert_ne!(of(&|frame, pose| pose[0].pos.x = 1e-3 * f64::from(frame == 19)), plain);
        let nod = |frame| DQuat::from_rotation_x(1e-3 * f64::from(frame == 19));
        assert_ne!(of(&|frame, pose| pose[node("head")].rot = nod(frame)), plain);
    }
}
