//! Forward kinematics for one frame in `f64`: the plain twin of `lanes`.

use glam::DVec3;

use crate::clip::{Node, Skeleton, Transform};

/// Each node relative to its parent, at rest.
pub fn rest_pose(skeleton: &Skeleton) -> Vec<Transform> {
    skeleton.nodes().iter().map(Node::rest).collect()
}

/// Turns a local pose into a world pose.
pub fn world_pose(skeleton: &Skeleton, mut pose: Vec<Transform>) -> Vec<Transform> {
    for (index, node) in skeleton.nodes().iter().enumerate() {
        if let Some(parent) = node.parent {
            pose[index] = pose[parent] * pose[index];
        }
    }
    pose
}

/// The rest pose's largest extent, or 1 if that is zero.
pub fn extent(tree: &Skeleton) -> f64 {
    let rest = world_pose(tree, rest_pose(tree));
    let ends = tree.end_sites().map(|(node, end)| rest[node].point(end));
    let points = rest.iter().map(|node| node.pos).chain(ends);
    let (low, high) =
        points.fold((DVec3::MAX, DVec3::MIN), |(low, high), p| (low.min(p), high.max(p)));
    Some((high - low).max_element()).filter(|size| size.is_normal()).unwrap_or(1.0)
}

/// How far the root is above the lowest joint or End Site, at rest.
pub fn standing_height(tree: &Skeleton) -> f64 {
    let rest = world_pose(tree, rest_pose(tree));
    let ends = tree.end_sites().map(|(node, end)| rest[node].point(end));
    rest.iter()
        .map(|node| node.pos)
        .chain(ends)
        .map(|point| rest[0].pos.y - point.y)
        .fold(0.0, f64::max)
}
