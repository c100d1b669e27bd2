//! A motion with all its frames in memory.

use std::ops::{Deref, DerefMut};

use glam::DQuat;

use super::pieces::{FRAMES_AT_ONCE, in_pieces};
use super::read::read_piece;
use super::root_motion::RootMotion;
use crate::anatomy::{Anatomy, ReadOptions};
use crate::base::Result;
use crate::clip::{Clip, Tile, Transform};
use crate::simd::LANES;

/// A clip in the output's conventions: Y up, from its root down, without an added rest pose.
#[derive(Clone)]
pub struct Motion {
    root_motion: RootMotion,
    /// The joints, in tiles of sixteen frames.
    pub(crate) tiles: Vec<Tile>,
}

impl Motion {
    /// Finds the root, the up axis, the body axes and the frames to skip, unless `options` say.
    pub fn new(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        Self::with_anatomy(clip, Anatomy::alone(clip, options)?)
    }

    /// Reads the frames that `anatomy` keeps.
    pub fn with_anatomy(clip: &Clip, anatomy: Anatomy) -> Result<Self> {
        Self::read(clip, RootMotion::of_clip(clip, anatomy))
    }

    /// `root_motion` has no path yet.
    pub(super) fn read(clip: &Clip, mut root_motion: RootMotion) -> Result<Self> {
        let (kept, mut tiles) = (root_motion.anatomy.frames(), Vec::new());
        root_motion.root.reserve_exact(kept.len());
        // In rounds, so that a long root's path is not held twice.
        let round = 16 * rayon::current_num_threads() * FRAMES_AT_ONCE;
        for first in kept.clone().step_by(round) {
            let frames = first..kept.end.min(first + round);
            for piece in in_pieces(frames, |frames| read_piece(clip, &root_motion, frames))? {
                root_motion.root.extend(piece.root);
                tiles.extend(piece.tiles);
            }
        }
        Ok(Self::from_parts(root_motion, tiles))
    }

    pub(crate) fn from_parts(root_motion: RootMotion, tiles: Vec<Tile>) -> Self {
        assert_eq!(tiles.len(), root_motion.tile_count(), "a motion is whole");
        Self { root_motion, tiles }
    }

    pub(super) fn change_tiles(&mut self, change: &dyn Fn(&RootMotion, usize, &mut Tile)) {
        let tiles = self.tiles.iter_mut().enumerate();
        tiles.for_each(|(number, tile)| change(&self.root_motion, number, tile));
    }

    /// The root's position and own rotation in the world, and then each joint relative to its parent.
    pub fn local_pose(&self, frame: usize) -> Vec<Transform> {
        self.pose_in(&self.tiles[frame / LANES], frame)
    }

    /// The rotation of a node from 1 on, relative to its parent.
    #[inline]
    pub fn joint_rot(&self, frame: usize, node: usize) -> DQuat {
        self.tiles[frame / LANES].rotation(node - 1, frame % LANES)
    }

    /// The same, or `g` for the root.
    #[inline]
    pub(crate) fn node_rot(&self, frame: usize, node: usize) -> DQuat {
        if node == 0 { self.root[frame].rot } else { self.joint_rot(frame, node) }
    }
}

impl Deref for Motion {
    type Target = RootMotion;

    #[inline]
    fn deref(&self) -> &RootMotion {
        &self.root_motion
    }
}

impl DerefMut for Motion {
    #[inline]
    fn deref_mut(&mut self) -> &mut RootMotion {
        &mut self.root_motion
    }
}

impl std::fmt::Debug for Motion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (joints, frames) = (self.joint_count(), self.frames());
        write!(f, "Motion({joints} joints, {frames} frames at {} fps)", self.fps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{self, FPS, assert_near, assert_same_pose, motion};

    #[test]
    fn a_motion_has_its_clips_poses_from_the_first_frame_that_is_kept() {
        let clip = fixture::walk_with_a_sliding_hand(40);
        let options = ReadOptions { skip_frames: Some(3), ..ReadOptions::default() };
        let found = Motion::new(&clip, &options).unwrap();
        assert_eq!((found.frames(), found.time(0)), (37, 3.0 / FPS));
        for frame in 0..37 {
            assert_same_pose(&found.local_pose(frame), &clip.pose(frame + 3).unwrap());
        }
    }

    #[test]
    fn world_positions_put_the_ankles_where_the_walk_was_made_to() {
        let walk = motion(&fixture::walk(40));
        let (positions, ankle) = (walk.world_positions(), fixture::node("rightFoot"));
        assert_eq!(positions.len(), 40 * 22 * 3);
        for frame in 0..40 {
            let found = glam::Vec3::from_slice(&positions[3 * (22 * frame + ankle)..]);
            assert_near(found.as_dvec3(), fixture::ankle(-1.0, frame), 1e-5);
        }
    }
}
