//! Forward kinematics for one frame in `f64`: the plain twin of `lanes`.

use crate::clip::{Node, Skeleton, Transform};

/// Each node relative to its parent, at rest.
pub(crate) fn rest_pose(skeleton: &Skeleton) -> Vec<Transform> {
    skeleton.nodes().iter().map(Node::rest).collect()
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
