//! A motion with all its frames in memory.

use std::ops::{Deref, DerefMut, Range};

use glam::DQuat;

use super::pieces::{FRAMES_AT_ONCE, in_pieces};
use super::read::read_piece;
use super::root_motion::RootMotion;
use crate::anatomy::{Anatomy, ReadOptions};
use crate::base::Result;
use crate::clip::{Clip, Skeleton, Tile, Transform};
use crate::simd::{self, LANES};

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
        let kept = anatomy.frames();
        let (mut root_motion, mut tiles) = (RootMotion::of_clip(clip, anatomy), Vec::new());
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
        assert_eq!(tiles.len(), root_motion.frames().div_ceil(LANES), "a motion is whole");
        Self { root_motion, tiles }
    }

    /// Some of the frames of a motion that is still at its file's rate. They keep their times.
    pub fn cut(&self, frames: Range<usize>) -> Self {
        let mut root_motion = self.with_path(self.root[frames.clone()].to_vec());
        let first = self.anatomy.frames().start;
        root_motion.anatomy.keep_frames(first + frames.start..first + frames.end);
        let tile = |first| Tile::gathered(&self.tiles, simd::frames_in_lanes(first, frames.end));
        Self::from_parts(root_motion, frames.clone().step_by(LANES).map(tile).collect())
    }

    /// The root's position and own rotation in the world, and then each joint relative to its parent.
    pub fn local_pose(&self, frame: usize) -> Vec<Transform> {
        self.pose_in(&self.tiles[frame / LANES], frame)
    }

    /// The body with the bones that it usually has, where those slide.
    pub fn usual_body(&self) -> Skeleton {
        self.body_as_in(&Vec::from_iter(self.sampled_frames().map(|frame| self.local_pose(frame))))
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

    pub(crate) fn set_node_rot(&mut self, frame: usize, node: usize, rot: DQuat) {
        if node == 0 { self.root[frame].rot = rot } else { self.set_joint_rot(frame, node, rot) }
    }

    pub(crate) fn set_joint_rot(&mut self, frame: usize, node: usize, rot: DQuat) {
        let tile = &mut self.tiles[frame / LANES];
        tile.set_rotation(node - 1, frame % LANES, rot);
        if frame + 1 == self.root_motion.frames() {
            tile.pad_after(frame % LANES);
        }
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

    #[test]
    fn a_cut_keeps_its_frames_and_their_times_wherever_the_tiles_end() {
        let clip = fixture::walk_with_a_sliding_hand(50);
        let whole = motion(&clip);
        for frames in [0..50, 0..16, 15..17, 16..32, 7..40, 49..50] {
            let cut = whole.cut(frames.clone());
            assert_eq!((cut.frames(), cut.anatomy.frames()), (frames.len(), frames.clone()));
            for (row, frame) in frames.enumerate() {
                assert_same_pose(&cut.local_pose(row), &clip.pose(frame).unwrap());
                assert!((cut.time(row) - frame as f64 / FPS).abs() < 1e-12);
            }
        }
        assert_eq!(whole.cut(10..40).cut(5..8).anatomy.frames(), 15..18);
    }

    #[test]
    fn a_cuts_last_tile_is_padded_with_its_own_last_frame() {
        let (cut, knee) = (motion(&fixture::walk(50)).cut(3..23), fixture::node("leftLowerLeg"));
        assert_ne!(cut.joint_rot(18, knee), cut.joint_rot(19, knee));
        for lane in 4..LANES {
            assert_eq!(cut.tiles[1].rotation(knee - 1, lane), cut.joint_rot(19, knee));
        }
    }
}
