//! Forward kinematics for one frame in `f64`: the plain twin of `lanes`.

use glam::{DQuat, DVec3};

use super::{Positions, local_transform};
use crate::clip::Skeleton;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Transform {
    pub rot: DQuat,
    pub pos: DVec3,
}

impl Transform {
    pub(crate) fn point(self, local: DVec3) -> DVec3 {
        self.pos + self.rot * local
    }
}

impl std::ops::Mul for Transform {
    type Output = Self;

    fn mul(self, child: Self) -> Self {
        Self { rot: self.rot * child.rot, pos: self.point(child.pos) }
    }
}

/// Each node relative to its parent, with no rotation.
pub(crate) fn rest_pose(skeleton: &Skeleton) -> Vec<Transform> {
    skeleton
        .nodes()
        .iter()
        .map(|node| Transform { rot: DQuat::IDENTITY, pos: node.offset })
        .collect()
}

/// Each node relative to its parent, in the frame that has these channel values.
pub(crate) fn local_pose(skeleton: &Skeleton, row: &[f64], positions: Positions) -> Vec<Transform> {
    let local = |node| local_transform(&skeleton[node], &row[skeleton.columns(node)], positions);
    (0..skeleton.nodes().len()).map(local).collect()
}

/// Turns a local pose into a world pose.
pub(crate) fn world_pose(skeleton: &Skeleton, mut pose: Vec<Transform>) -> Vec<Transform> {
    for (index, node) in skeleton.nodes().iter().enumerate() {
        if let Some(parent) = node.parent {
            pose[index] = pose[parent] * pose[index];
        }
    }
    pose
}
