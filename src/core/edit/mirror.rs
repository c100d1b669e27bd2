//! The mirror image: world x negated, left and right swapped.
//!
//! The rig says how each joint's axes map to its twin's, so that the copy has the rotations that the
//! same rig would have for the mirrored motion.

use fearless_simd::{dispatch, prelude::*};
use glam::{DMat3, DQuat, DVec3};

use crate::clip::{Tile, Transform};
use crate::motion::Motion;
use crate::simd::{self, Floats, Quats, Vectors};

/// How one joint of the copy is made: its rotation is `before · the twin's · after`.
struct JointSource {
    twin: usize,
    before: DQuat,
    after: DQuat,
    /// A prop in one hand stays where it is held.
    keeps_offset: bool,
}

/// A vector in the axes of a joint's twin, mirrored into the joint's own.
fn reflected(reflection: DQuat, vector: DVec3) -> DVec3 {
    0.0 - DMat3::from_quat(reflection.conjugate()) * vector
}

impl Motion {
    /// The exact mirror image. On an uneven skeleton its bones are the mirrored ones. A joint with
    /// no twin is reflected in place, with a warning.
    pub fn mirrored(&self) -> Self {
        let (rig, root) = (&self.anatomy.rig, self.space.root);
        let sources: Vec<JointSource> =
            (0..self.body.len()).map(|node| self.source_of(node)).collect();
        let mut space = self.space.clone();
        space.hierarchy = self.space.hierarchy.with_lengths(|index, node| {
            let source = index.checked_sub(root).and_then(|node| sources.get(node));
            let Some(source) = source.filter(|source| !source.keeps_offset) else { return };
            let twin = &self.space.hierarchy[root + source.twin];
            if twin.end_sites.len() == node.end_sites.len() {
                node.end_sites =
                    twin.end_sites.iter().map(|&end| reflected(source.after, end)).collect();
            }
            if index != root {
                node.offset = reflected(source.before.conjugate(), twin.offset);
            }
        });
        let root = |&Transform { rot, pos }: &Transform| Transform {
            rot: DQuat::from_xyzw(rot.x, -rot.y, -rot.z, rot.w),
            pos: pos.with_x(-pos.x),
        };
        let tile =
            |tile: &Tile| dispatch!(simd::level(), simd => mirror_tile(simd, tile, &sources[1..]));
        let mut copy = self.with_path(self.root.iter().map(root).collect());
        copy.body = space.body();
        copy.space = space;
        copy.warnings.extend(rig.unpaired_warning());
        Self::from_parts(copy, self.tiles.iter().map(tile).collect())
    }

    fn source_of(&self, node: usize) -> JointSource {
        let rig = &self.anatomy.rig;
        let (after, keeps_offset) = (rig.reflections[node], rig.rides_on_a_side(&self.body, node));
        let t_pose = rig.t_pose.value[node].normalize();
        let before = match keeps_offset {
            true => t_pose * after.conjugate() * t_pose.conjugate(),
            false => rig.reflections[self.body[node].parent.unwrap_or(0)].conjugate(),
        };
        JointSource { twin: rig.twins[node], before, after, keeps_offset }
    }
}

#[inline(always)]
fn mirror_tile<S: Simd>(simd: S, tile: &Tile, joints: &[JointSource]) -> Tile {
    let mut mirrored = tile.clone();
    for (index, source) in joints.iter().enumerate() {
        let (before, after) = (
            Quats::splat(simd, source.before.as_quat()),
            Quats::splat(simd, source.after.as_quat()),
        );
        before
            .compose(Quats::load(simd, tile.rotations(), source.twin - 1))
            .compose(after)
            .store(mirrored.rotations_mut(), index);
        if !tile.offsets().is_empty() && !source.keeps_offset {
            let offset = before.rotate(Vectors::load(simd, tile.offsets(), source.twin - 1));
            offset.times(Floats::splat(simd, -1.0)).store(mirrored.offsets_mut(), index);
        }
    }
    mirrored
}
