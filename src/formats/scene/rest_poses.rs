//! The poses that a scene states for a skeleton: its nodes as saved, and its bind pose.

use rotfeat_core::clip::{Bounds, RestSource, Skeleton, StatedPose, Transform};

use super::binding::{BindPose, Binding, bounds_of, corners};
use super::tree::{Placed, Scene};

/// `in_scene` has each joint's node, and `rest` every node as it was saved.
pub(super) fn of(
    scene: &Scene,
    rest: &[Placed],
    skeleton: &Skeleton,
    in_scene: &[usize],
) -> Vec<StatedPose> {
    let mut is_joint = vec![false; scene.nodes.len()];
    in_scene.iter().for_each(|&node| is_joint[node] = true);
    let is_own = |binding: &&Binding| binding.bones.iter().any(|(node, _)| is_joint[*node]);
    let bound = BindPose::of(scene.bindings.iter().filter(is_own));
    let (known, mesh) = bound.rigid(in_scene, &|node| rest[node].signs);
    let bind = StatedPose::completed(RestSource::Bind, skeleton, &known)
        .map(|pose| StatedPose { mesh, ..pose });

    // Only VRM states roles, and it requires its nodes to be in the T-pose.
    let is_t_pose = !scene.roles.is_empty();
    let nodes = StatedPose {
        source: if is_t_pose { RestSource::Stated } else { RestSource::Nodes },
        world: in_scene.iter().map(|&node| rest[node].rigid).collect(),
        mesh: rigid_parts(scene, rest, &is_joint),
        is_t_pose,
    };
    bind.into_iter().chain([nodes]).collect()
}

/// The box around the meshes that hang from joints, as those of a robot or a puppet do.
fn rigid_parts(scene: &Scene, rest: &[Placed], is_joint: &[bool]) -> Option<Bounds> {
    let part = |node: usize| {
        let mesh = scene.nodes[node].mesh?;

        let hangs = scene.lineage(node).any(|above| is_joint[above]);
        hangs.then(|| corners(mesh, rest[node].affine()))
    };
    bounds_of((0..scene.nodes.len()).filter_map(part).flatten())
}

impl Scene {
    /// Each node as it was bound, if it was.
    pub(crate) fn as_bound(&self, rest: &[Placed]) -> Vec<Option<Transform>> {
        let nodes = Vec::from_iter(0..self.nodes.len());
        BindPose::of(self.bindings.iter()).rigid(&nodes, &|node| rest[node].signs).0
    }
}
