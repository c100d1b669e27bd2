//! Forward kinematics for a tile of sixteen frames.

use fearless_simd::prelude::*;
use glam::{DQuat, DVec3, Quat, Vec3};

use crate::clip::{Skeleton, Tile};
use crate::simd::{Lane, Quats, Vectors};

/// The pose of a tile. Node 0 is the root; End Sites follow the nodes in `pos`.
#[derive(Default)]
pub struct TilePose {
    /// World orientations, four lanes each.
    pub rot: Vec<Lane>,
    /// World positions minus the root's, three lanes each. Leaving the root's path out of the
    /// `f32` sums keeps them as accurate far from the origin as at it.
    pub pos: Vec<Lane>,
}

impl TilePose {
    pub fn position(&self, point: usize, lane: usize) -> DVec3 {
        let xyz = &self.pos[3 * point..3 * point + 3];
        Vec3::new(xyz[0].0[lane], xyz[1].0[lane], xyz[2].0[lane]).as_dvec3()
    }

    pub fn rotation(&self, node: usize, lane: usize) -> DQuat {
        let q = &self.rot[4 * node..4 * node + 4];
        Quat::from_xyzw(q[1].0[lane], q[2].0[lane], q[3].0[lane], q[0].0[lane]).as_dquat()
    }

    pub(crate) fn set_rotation(&mut self, node: usize, lane: usize, rot: DQuat) {
        for (values, value) in self.rot[4 * node..].iter_mut().zip([rot.w, rot.x, rot.y, rot.z]) {
            values.0[lane] = value as f32;
        }
    }
}

/// A skeleton as the flat arrays that the kernel reads.
pub struct Bones {
    /// The parent and the offset of each joint, and then of each End Site.
    joints: Vec<(usize, Vec3)>,
    end_sites: Vec<(usize, Vec3)>,
}

impl Bones {
    pub fn new(body: &Skeleton, with_end_sites: bool) -> Self {
        let nodes = body.nodes().iter();
        let joints = nodes.clone().filter_map(|node| Some((node.parent?, node.offset.as_vec3())));
        let end_sites = body.end_sites().filter(|_| with_end_sites);
        let end_sites = end_sites.map(|(node, offset)| (node, offset.as_vec3())).collect();
        Self { joints: joints.collect(), end_sites }
    }

    #[inline(always)]
    pub fn pose<S: Simd>(&self, simd: S, root_rot: Quats<S>, local: &Tile, pose: &mut TilePose) {
        let nodes = self.joints.len() + 1;
        pose.rot.resize(4 * nodes, Lane::default());
        pose.pos.resize(3 * (nodes + self.end_sites.len()), Lane::default());
        let (local_rot, local_pos) = (local.rotations(), local.offsets());
        root_rot.store(&mut pose.rot, 0);
        Vectors::splat(simd, Vec3::ZERO).store(&mut pose.pos, 0);
        for (index, &(parent, offset)) in self.joints.iter().chain(&self.end_sites).enumerate() {
            let is_joint = index < self.joints.len();
            let offset = if is_joint && !local_pos.is_empty() {
                Vectors::load(simd, local_pos, index)
            } else {
                Vectors::splat(simd, offset)
            };
            let parent_rot = Quats::load(simd, &pose.rot, parent);
            let pos = Vectors::load(simd, &pose.pos, parent).plus(parent_rot.rotate(offset));
            pos.store(&mut pose.pos, index + 1);
            if is_joint {
                parent_rot
                    .compose(Quats::load(simd, local_rot, index))
                    .store(&mut pose.rot, index + 1);
            }
        }
    }
}
