//! From a reader's tiles to a motion's, and from those to poses.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::Motion;
use crate::base::Result;
use crate::clip::{Clip, Tile, Transform};
use crate::kinematics::lanes::{Bones, TilePose};
use crate::simd::{self, LANES, Lane, Quats};

/// The root's transforms and the joints' tiles for these frames of the file.
pub(super) fn read(
    clip: &Clip,
    motion: &Motion,
    frames: Range<usize>,
) -> Result<(Vec<Transform>, Vec<Tile>)> {
    let (space, with_offsets) = (&motion.space, motion.offsets_move());
    let (mut root, read_root) = (Vec::with_capacity(frames.len()), space.root_reader());
    let joints = space.root + 1..space.root + motion.body.len();
    let mut tiles =
        clip.poses.tiles(frames, joints, with_offsets, &mut |above| root.push(read_root(above)))?;
    for tile in tiles.iter_mut().filter(|_| with_offsets) {
        let offsets = &mut tile[4 * motion.joint_count()..];
        dispatch!(simd::level(), simd => to_output_lengths(simd, motion, offsets));
    }
    Ok((root, tiles))
}

#[inline(always)]
fn to_output_lengths<S: Simd>(simd: S, motion: &Motion, offsets: &mut [Lane]) {
    for (joint, lanes) in motion.body.nodes()[1..].iter().zip(offsets.chunks_exact_mut(3)) {
        for (axis, lane) in lanes.iter_mut().enumerate() {
            if joint.slides[axis] {
                let origin = motion.space.positions.origin(joint.offset[axis]) as f32;
                lane.store(lane.load(simd).mul_add(motion.space.scale as f32, origin));
            } else {
                *lane = Lane([joint.offset[axis] as f32; LANES]);
            }
        }
    }
}

impl Motion {
    /// The frame in each lane.
    #[inline(always)]
    pub(crate) fn frames_of_tile(&self, tile: usize) -> [usize; LANES] {
        std::array::from_fn(|lane| (tile * LANES + lane).min(self.frames() - 1))
    }

    pub(crate) fn g_lanes(&self, tile: usize) -> [Lane; 4] {
        let mut lanes = [Lane::default(); 4];
        for (lane, frame) in self.frames_of_tile(tile).into_iter().enumerate() {
            let g = self.root[frame].rot;
            for (lanes, value) in lanes.iter_mut().zip([g.w, g.x, g.y, g.z]) {
                lanes.0[lane] = value as f32;
            }
        }
        lanes
    }

    /// Forward kinematics for one tile, whose `g_lanes` are given.
    pub(crate) fn pose_tile(&self, tile: usize, g: &[Lane; 4], bones: &Bones, pose: &mut TilePose) {
        let from_body = self.space.body_rotation().conjugate().as_quat();
        dispatch!(simd::level(), simd => {
            let root_rot = Quats::load(simd, g, 0).compose(Quats::splat(simd, from_body));
            bones.pose(simd, root_rot, &self.tiles[tile], pose);
        });
    }

    /// Visits each frame's positions relative to the root: the nodes', and then the End Sites'.
    pub(crate) fn for_each_pose(&self, mut visit: impl FnMut(usize, &[glam::Vec3])) {
        let (bones, mut pose, mut points) =
            (Bones::new(&self.body, true), TilePose::default(), Vec::new());
        for frame in 0..self.frames() {
            let (tile, lane) = (frame / LANES, frame % LANES);
            if lane == 0 {
                self.pose_tile(tile, &self.g_lanes(tile), &bones, &mut pose);
            }
            points.clear();
            points.extend(
                pose.pos
                    .chunks_exact(3)
                    .map(|xyz| glam::Vec3::from_array([0, 1, 2].map(|axis| xyz[axis].0[lane]))),
            );
            visit(frame, &points);
        }
    }
}
