//! A few poses of a clip, from which its rig and its own choices are judged.

use glam::DVec3;

use super::options::ReadOptions;
use crate::base::{Error, Result, words};
use crate::clip::{Clip, Positions, Skeleton, Transform};
use crate::rig::{Choice, Sample, usual_bones};

/// One frame in this many is looked at, but no fewer or more than `POSES`.
const EVERY: usize = 10;
const POSES: (usize, usize) = (10, 24);
/// Frames at the start that are passed over, as they may be an added T-pose.
const MOST_LEADING: usize = 12;

pub struct PoseSample {
    pub(super) frames: Vec<usize>,
    /// In each of those frames, every node as it was read.
    pub(super) poses: Vec<Vec<Transform>>,
    /// What the joints' position channels mean; the root's may differ.
    pub(super) positions: Choice<Positions>,
    /// The whole file's skeleton, with the bones that it has in motion.
    pub bones: Skeleton,
    /// Those that the file states.
    pub roles: Vec<(String, String)>,
}

impl PoseSample {
    pub fn of(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        let first = options
            .skip_frames
            .unwrap_or((clip.frames() / 8).clamp(1, MOST_LEADING).min(clip.frames() - 1));
        let Some(left @ 1..) = clip.frames().checked_sub(first) else {
            let all = words::count(clip.frames(), "frame");
            return Err(Error::new(format!(
                "--skip-frames {first} leaves nothing of its {all}; skip fewer"
            )));
        };
        let count = (left / EVERY).clamp(POSES.0, POSES.1).min(left);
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
        let bones = match positions.value.at(true) {
            Positions::Add => {
                usual_bones(&clip.skeleton, &poses.iter().map(meant).collect::<Vec<_>>())
            }
            _ => usual_bones(&clip.skeleton, &poses),
        };
        Ok(Self { frames, poses, positions, bones, roles: clip.hints.roles.clone() })
    }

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

/// Channels that replace an OFFSET stay near it, so channels near zero must be added to it.
fn joints_positions(skeleton: &Skeleton, poses: &[Vec<Transform>]) -> Choice<Positions> {
    /// As a share of the OFFSET.
    const NEAR_ZERO: f64 = 0.25;
    let vote = |joint: usize| {
        let sliding = DVec3::from_array(skeleton[joint].slides.map(f64::from));
        let offset = (skeleton[joint].offset * sliding).length();
        let near_zero =
            poses.iter().filter(|pose| (pose[joint].pos * sliding).length() < NEAR_ZERO * offset);
        (offset > 1e-5).then(|| if 2 * near_zero.count() > poses.len() { 1 } else { -1 })
    };
    let joints = (0..skeleton.len()).filter(|&node| skeleton[node].parent.is_some());
    match joints.filter_map(vote).sum::<i32>() {
        1.. => Choice::new(
            Positions::Add,
            "joints have channels near zero beside OFFSETs that are not",
        ),
        _ => Choice::new(Positions::Replace, "the usual meaning"),
    }
}
