//! A few poses of a clip, from which its rig and its own choices are judged.

use glam::DVec3;

use super::options::ReadOptions;
use crate::base::{Error, Result, words};
use crate::clip::{Clip, Positions, RestSource, Skeleton, StatedPose, Transform};
use crate::rig::{Choice, Sample, Stated, usual_bones};

/// One frame in this many is looked at, but no fewer or more than these.
const FRAMES_PER_POSE: usize = 10;
const MIN_POSES: usize = 10;
const MAX_POSES: usize = 24;
/// One frame in this many is passed over at the start, up to the most, as it may be an added T-pose.
const FRAMES_PER_LEADING_FRAME: usize = 8;
const MAX_LEADING_FRAMES: usize = 12;
/// A position channel is near zero if it is under this share of its OFFSET.
const MAX_NEAR_ZERO_SHARE: f64 = 0.25;
/// In the file's units. A shorter OFFSET is none.
const MIN_OFFSET: f64 = 1e-5;

pub struct PoseSample {
    pub(super) frames: Vec<usize>,
    /// In each of those frames, every node as it was read.
    pub(super) poses: Vec<Vec<Transform>>,
    /// What the joints' position channels mean; the root's may differ.
    pub(super) positions: Choice<Positions>,
    /// The whole file's skeleton, with the bones that it has in motion.
    pub(super) usual_bones: Skeleton,
    /// What its rig is found from: the same, but a scene's is as saved, whatever a take does to it.
    pub bones: Skeleton,
    /// It has at least one pose.
    pub stated: Stated,
    pub has_skin: bool,
}

impl PoseSample {
    pub fn of(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        let first = options.skip_frames.unwrap_or(
            (clip.frames() / FRAMES_PER_LEADING_FRAME)
                .clamp(1, MAX_LEADING_FRAMES)
                .min(clip.frames() - 1),
        );
        let Some(left @ 1..) = clip.frames().checked_sub(first) else {
            let all = words::count(clip.frames(), "frame");
            return Err(Error::new(format!(
                "--skip-frames {first} leaves nothing of the clip's {all}; skip fewer frames"
            )));
        };
        let count = (left / FRAMES_PER_POSE).clamp(MIN_POSES, MAX_POSES).min(left);
        let frames: Vec<usize> =
            (0..count).map(|index| first + index * (left - 1) / (count - 1).max(1)).collect();
        let poses = frames.iter().map(|&frame| clip.pose(frame)).collect::<Result<Vec<_>>>()?;
        let positions = (options.positions.map(Choice::given))
            .or(clip.hints.positions.map(Choice::stated))
            .unwrap_or_else(|| joints_positions(&clip.skeleton, &poses));
        let meant = |pose: &Vec<Transform>| {
            let nodes = clip.skeleton.nodes().iter().zip(pose);
            nodes.map(|(node, local)| positions.value.at(true).apply(node, *local)).collect()
        };
        let usual_bones = match positions.value.at(true) {
            Positions::Add => {
                usual_bones(&clip.skeleton, &poses.iter().map(meant).collect::<Vec<_>>())
            }
            _ => usual_bones(&clip.skeleton, &poses),
        };
        let bones = as_saved(clip, &usual_bones).unwrap_or_else(|| usual_bones.clone());
        let mut rest_poses = clip.hints.rest_poses.clone();
        if rest_poses.is_empty() {
            rest_poses.push(StatedPose::at_rest(RestSource::ZeroPose, &bones));
        }
        let stated = Stated { roles: clip.hints.roles.clone(), rest_poses };
        Ok(Self {
            frames,
            poses,
            positions,
            usual_bones,
            bones,
            stated,
            has_skin: clip.hints.has_skin,
        })
    }

    #[expect(clippy::len_without_is_empty, reason = "a clip has a frame")]
    pub fn len(&self) -> usize {
        self.poses.len()
    }

    pub fn sample(&self, index: usize) -> Sample {
        self.poses[index].iter().map(|local| local.rot.as_quat()).collect()
    }

    pub fn samples(&self) -> Vec<Sample> {
        (0..self.len()).map(|index| self.sample(index)).collect()
    }
}

/// `None` if the file has no pose of its nodes, or leaves the bones' lengths to its takes.
fn as_saved(clip: &Clip, usual: &Skeleton) -> Option<Skeleton> {
    const MIN_SAVED_SHARE: f64 = 0.5;
    let saved = clip.hints.rest_poses.iter().find(|pose| pose.source != RestSource::Bind)?;
    let bones = usual.with_lengths(|index, node| node.offset = saved.local(usual, index).pos);
    let with_length = |bones: &Skeleton| {
        bones.nodes().iter().filter(|node| node.offset.length() > MIN_OFFSET).count() as f64
    };
    (with_length(&bones) >= MIN_SAVED_SHARE * with_length(usual)).then_some(bones)
}

/// Channels that replace an OFFSET stay near it, so channels near zero must be added to it.
fn joints_positions(skeleton: &Skeleton, poses: &[Vec<Transform>]) -> Choice<Positions> {
    let vote = |joint: usize| {
        let sliding = DVec3::from_array(skeleton[joint].slides.map(f64::from));
        let offset = (skeleton[joint].offset * sliding).length();
        let near_zero = poses
            .iter()
            .filter(|pose| (pose[joint].pos * sliding).length() < MAX_NEAR_ZERO_SHARE * offset);
        (offset > MIN_OFFSET).then(|| if 2 * near_zero.count() > poses.len() { 1 } else { -1 })
    };
    let joints = (0..skeleton.len()).filter(|&node| skeleton[node].parent.is_some());
    match joints.filter_map(vote).sum::<i32>() {
        1.. => {
            Choice::new(Positions::Add, "position channels are near zero where the OFFSETs are not")
        }
        _ => Choice::new(Positions::Replace, "the usual meaning"),
    }
}
