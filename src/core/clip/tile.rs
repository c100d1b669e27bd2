//! Sixteen frames of some joints, laid out for the SIMD kernels.

use glam::{DQuat, DVec3};

use super::skeleton::Node;
use super::transform::Transform;
use crate::simd::{LANES, Lane};

/// The lanes of a rotation, w, x, y, z, and of an offset.
const ROTATION_LANES: usize = 4;
const OFFSET_LANES: usize = 3;

/// Each lane holds one number in sixteen frames. Joints count from 0, and the root is not one.
/// In a clip's last tile, the last frame fills the remaining places.
#[derive(Clone)]
pub struct Tile {
    /// Every joint's rotation; then every joint's offset, if any offset moves.
    lanes: Vec<Lane>,
    first_offset: usize,
}

impl Tile {
    #[inline]
    pub fn zeroed(joints: usize, with_offsets: bool) -> Self {
        let first_offset = ROTATION_LANES * joints;
        let offset_lanes = if with_offsets { OFFSET_LANES * joints } else { 0 };
        Self { lanes: vec![Lane::default(); first_offset + offset_lanes], first_offset }
    }

    /// The memory that one takes.
    pub(crate) fn bytes(joints: usize, with_offsets: bool) -> usize {
        joints * (ROTATION_LANES + usize::from(with_offsets) * OFFSET_LANES) * size_of::<Lane>()
    }

    #[inline]
    pub(crate) fn copy_frame(&mut self, place: usize, other: &Self, its_place: usize) {
        for (lane, its_lane) in self.lanes.iter_mut().zip(&other.lanes) {
            lane.0[place % LANES] = its_lane.0[its_place % LANES];
        }
    }

    #[inline]
    pub(crate) fn joints(&self) -> usize {
        self.first_offset / ROTATION_LANES
    }

    #[inline]
    pub fn rotations(&self) -> &[Lane] {
        &self.lanes[..self.first_offset]
    }

    /// Empty if no offset moves.
    #[inline]
    pub(crate) fn offsets(&self) -> &[Lane] {
        &self.lanes[self.first_offset..]
    }

    #[inline]
    pub fn rotations_mut(&mut self) -> &mut [Lane] {
        &mut self.lanes[..self.first_offset]
    }

    #[inline]
    pub fn offsets_mut(&mut self) -> &mut [Lane] {
        &mut self.lanes[self.first_offset..]
    }

    /// The three lanes of one joint's offset, if offsets move.
    #[inline]
    pub fn offset_mut(&mut self, joint: usize) -> Option<&mut [Lane; OFFSET_LANES]> {
        self.offsets_mut().as_chunks_mut().0.get_mut(joint)
    }

    /// `place` is the frame's among the sixteen.
    #[inline]
    pub(crate) fn rotation(&self, joint: usize, place: usize) -> DQuat {
        let lanes = &self.rotations().as_chunks::<ROTATION_LANES>().0[joint];
        let [w, x, y, z] = [0, 1, 2, 3].map(|part| f64::from(lanes[part].0[place]));
        DQuat::from_xyzw(x, y, z, w)
    }

    #[inline]
    pub(crate) fn offset(&self, joint: usize, place: usize) -> Option<DVec3> {
        let lanes = self.offsets().as_chunks::<OFFSET_LANES>().0.get(joint)?;
        Some(DVec3::from_array([0, 1, 2].map(|axis| lanes[axis].0[place].into())))
    }

    /// The joint, which is `node`, relative to its parent.
    #[inline]
    pub fn local(&self, joint: usize, place: usize, node: &Node) -> Transform {
        Transform {
            rot: self.rotation(joint, place),
            pos: self.offset(joint, place).unwrap_or(node.offset),
        }
    }

    #[inline]
    pub(crate) fn set_rotation(&mut self, joint: usize, place: usize, rot: DQuat) {
        let lanes = &mut self.lanes[ROTATION_LANES * joint..];
        for (lane, value) in lanes.iter_mut().zip([rot.w, rot.x, rot.y, rot.z]) {
            lane.0[place] = value as f32;
        }
    }

    pub(crate) fn set_frame(&mut self, place: usize, joints: &[Transform]) {
        for (joint, local) in joints.iter().enumerate() {
            self.set_rotation(joint, place, local.rot);
            if let Some(lanes) = self.offset_mut(joint) {
                (0..3).for_each(|axis| lanes[axis].0[place] = local.pos[axis] as f32);
            }
        }
    }

    /// Copies the frame at `place` into the places after it.
    pub(crate) fn pad_after(&mut self, place: usize) {
        for Lane(values) in &mut self.lanes {
            let last = values[place];
            values[place..].fill(last);
        }
    }
}
