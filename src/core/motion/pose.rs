//! Forward kinematics on a motion's tiles.

use rayon::prelude::*;

use super::pieces::FRAMES_AT_ONCE;
use super::root_motion::RootMotion;
use super::whole::Motion;
use crate::clip::Tile;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::simd::{self, LANES, Lane, Quats, dispatch};

impl RootMotion {
    /// The frame in each lane.
    #[inline(always)]
    pub(crate) fn frames_of_tile(&self, tile: usize) -> [usize; LANES] {
        simd::frames_in_lanes(tile * LANES, self.frames())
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

    /// Forward kinematics for the tile that has this number.
    pub(crate) fn pose_of(&self, number: usize, joints: &Tile, bones: &Bones, pose: &mut TilePose) {
        self.pose_lanes(&self.g_lanes(number), joints, bones, pose);
    }

    pub(crate) fn pose_lanes(
        &self,
        g: &[Lane; 4],
        joints: &Tile,
        bones: &Bones,
        pose: &mut TilePose,
    ) {
        let from_body = self.space.body_rotation().conjugate().as_quat();
        dispatch!(simd::level(), simd => {
            let root_rot = Quats::load(simd, g, 0).compose(Quats::splat(simd, from_body));
            bones.pose(simd, root_rot, joints, pose);
        });
    }
}

impl Motion {
    pub(crate) fn pose_tile(&self, tile: usize, bones: &Bones, pose: &mut TilePose) {
        self.pose_of(tile, &self.tiles[tile], bones, pose);
    }

    /// The root's and each joint's, frame after frame.
    pub fn world_positions(&self) -> Vec<f32> {
        let (bones, width) = (Bones::new(&self.body, false), 3 * self.body.len());
        let mut values = vec![0.0; self.frames() * width];
        values.par_chunks_mut(FRAMES_AT_ONCE / 4 * width).enumerate().for_each(
            |(piece, values)| {
                let mut pose = TilePose::default();
                for (frame, row) in
                    (piece * FRAMES_AT_ONCE / 4..).zip(values.chunks_exact_mut(width))
                {
                    let (tile, lane, root) =
                        (frame / LANES, frame % LANES, self.root[frame].pos.as_vec3().to_array());
                    if lane == 0 {
                        self.pose_tile(tile, &bones, &mut pose);
                    }
                    for (xyz, lanes) in
                        row.as_chunks_mut().0.iter_mut().zip(pose.pos.as_chunks::<3>().0)
                    {
                        *xyz = [0, 1, 2].map(|axis| root[axis] + lanes[axis].0[lane]);
                    }
                }
            },
        );
        values
    }
}
