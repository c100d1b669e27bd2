//! The pose in which a scene's meshes were bound to its bones.

use std::collections::HashMap;

use glam::{DAffine3, DMat3, DVec3};
use rotfeat_core::clip::{Bounds, Transform};
use rotfeat_core::rotation::nearest;

/// Where some bones were when a mesh was bound to them. Each binding has a space of its own.
#[derive(Default)]
pub struct Binding {
    /// Each bone's node, and the transform from its axes to that space.
    pub bones: Vec<(usize, DAffine3)>,
    pub mesh: Option<Bounds>,
}

/// The box around some points.
pub(crate) fn bounds_of(points: impl IntoIterator<Item = DVec3>) -> Option<Bounds> {
    let boxes = points.into_iter().filter(|point| point.is_finite()).map(|point| [point; 2]);
    boxes.reduce(|[low, high], [point, _]| [low.min(point), high.max(point)])
}

/// Where the corners of a box go.
pub(crate) fn corners([low, high]: Bounds, transform: DAffine3) -> [DVec3; 8] {
    std::array::from_fn(|corner| {
        let is_high = glam::BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0);
        transform.transform_point3(DVec3::select(is_high, high, low))
    })
}

/// Several bindings in the space of the first. Where they disagree, the earlier is believed.
#[derive(Default)]
pub(super) struct BindPose {
    bones: HashMap<usize, DAffine3>,
    pub mesh: Option<Bounds>,
}

impl BindPose {
    pub(super) fn of<'a>(bindings: impl Iterator<Item = &'a Binding>) -> Self {
        let mut merged = Self::default();
        for binding in bindings {
            // Converters give the identity to each joint that moves no vertex. One alone may be true.
            let is_identity = |bone: &DAffine3| bone.abs_diff_eq(DAffine3::IDENTITY, 1e-6);
            let has_blanks = binding.bones.iter().filter(|(_, bone)| is_identity(bone)).count() > 1;
            let is_bound =
                |bone: &DAffine3| bone.inverse().is_finite() && !(has_blanks && is_identity(bone));
            let bones = || binding.bones.iter().filter(|(_, bone)| is_bound(bone));
            let through_shared = bones()
                .find_map(|(node, bone)| Some(*merged.bones.get(node)? * bone.inverse()))
                .unwrap_or_default();
            for &(node, bone) in bones() {
                merged.bones.entry(node).or_insert(through_shared * bone);
            }
            let own = binding.mesh.into_iter().flat_map(|mesh| corners(mesh, through_shared));
            merged.mesh = bounds_of(merged.mesh.into_iter().flatten().chain(own));
        }
        merged
    }

    /// Whether the space is a mirror image of the scene's, as in a left-handed file. `signs` has
    /// −1 for each of a node's axes that a negative scale reverses there.
    fn is_mirrored(&self, signs: &dyn Fn(usize) -> DVec3) -> bool {
        let disagrees = |(node, bone): &(&usize, &DAffine3)| {
            bone.matrix3.determinant() * signs(**node).element_product() < 0.0
        };
        2 * self.bones.iter().filter(disagrees).count() > self.bones.len()
    }

    /// These nodes without their scales, where they are bound, and the box around the meshes.
    pub(super) fn rigid(
        &self,
        nodes: &[usize],
        signs: &dyn Fn(usize) -> DVec3,
    ) -> (Vec<Option<Transform>>, Option<Bounds>) {
        let mirror = DVec3::new(if self.is_mirrored(signs) { -1.0 } else { 1.0 }, 1.0, 1.0);
        let mirror = DAffine3::from_scale(mirror);
        let rigid = |&node: &usize| {
            let bone = mirror * *self.bones.get(&node)?;
            let axes = bone.matrix3 * DMat3::from_diagonal(signs(node));
            let rot = nearest(axes).filter(|_| axes.determinant() > 0.0)?;
            Some(Transform { rot, pos: bone.translation })
        };
        let mesh = self.mesh.and_then(|mesh| bounds_of(corners(mesh, mirror)));
        (nodes.iter().map(rigid).collect(), mesh)
    }
}
