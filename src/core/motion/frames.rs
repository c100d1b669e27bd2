//! A motion's numbers: the root's path in `f64`, and the joints in lanes.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use crate::anatomy::Anatomy;
use crate::base::{Result, Warning};
use crate::clip::{Clip, Node, Skeleton, Tile, Transform};
use crate::kinematics::FileSpace;
use crate::rig::usual_offset;
use crate::simd::{LANES, Lane};

/// A clip in the output's conventions: Y up, from its root down, without an added rest pose.
#[derive(Clone)]
pub struct Motion {
    pub space: FileSpace,
    /// The root, as node 0, and the joints, in the output's lengths.
    pub body: Skeleton,
    pub anatomy: Anatomy,
    pub warnings: Vec<Warning>,
    pub fps: f64,
    /// `root_pos` and `g` in each frame.
    pub root: Vec<Transform>,
    /// For each sixteen frames: every joint's rotation, then every joint's offset if any moves.
    /// The last frame fills the rest of the last tile.
    pub tiles: Vec<Tile>,
    /// The clip that has the joints, if there are no tiles; see [`Motion::with_joints_unread`].
    /// A clip never changes, and a `Motion` has to stay unwind safe.
    pub unread: Option<Arc<AssertUnwindSafe<Clip>>>,
}

impl Motion {
    /// The number of frames; at least 1.
    pub fn frames(&self) -> usize {
        self.root.len()
    }

    /// Frames per second.
    pub fn fps(&self) -> f64 {
        self.fps
    }

    /// The names of the joints below the root, in the order of the feature arrays.
    pub fn joints(&self) -> impl Iterator<Item = &str> {
        self.body.names().skip(1)
    }

    /// What was repaired or guessed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn joint_count(&self) -> usize {
        self.body.len() - 1
    }

    pub(crate) fn offsets_move(&self) -> bool {
        self.body.nodes()[1..].iter().any(Node::can_slide)
    }

    /// Seconds from the start of the file.
    pub fn time(&self, frame: usize) -> f64 {
        self.anatomy.skipped_frames.value as f64 / self.anatomy.source_fps + frame as f64 / self.fps
    }

    /// From the soles to the top of the head, in the output's lengths.
    pub fn height(&self) -> f64 {
        self.anatomy.height * self.space.scale
    }

    /// The root's position and own rotation in the world, and then each joint relative to its parent.
    pub fn local_pose(&self, frame: usize) -> Vec<Transform> {
        self.pose_in(&self.tiles[frame / LANES], frame)
    }

    /// The same, even if the joints are unread.
    pub(crate) fn read_pose(&self, frame: usize) -> Result<Vec<Transform>> {
        let tile = frame / LANES;
        Ok(self.pose_in(&self.tiles_in(tile..tile + 1)?[0], frame))
    }

    fn pose_in(&self, tile: &[Lane], frame: usize) -> Vec<Transform> {
        let offsets = tile[4 * self.joint_count()..].as_chunks::<3>().0;
        let joint = |node: usize| {
            let moving = offsets
                .get(node - 1)
                .map(|xyz| DVec3::from_array(xyz.map(|lane| lane.0[frame % LANES].into())));
            Transform {
                rot: rot_in(tile, frame, node),
                pos: moving.unwrap_or(self.body[node].offset),
            }
        };
        let root = Transform {
            rot: self.root[frame].rot * self.space.body_rotation().conjugate(),
            ..self.root[frame]
        };
        std::iter::once(root).chain((1..self.body.len()).map(joint)).collect()
    }

    /// A dozen frames at most, spread over the motion.
    pub(crate) fn some_frames(&self) -> impl Iterator<Item = usize> {
        (0..self.frames()).step_by(self.frames().div_ceil(12))
    }

    /// The body with the bones that it usually has, where those slide.
    pub fn usual_body(&self) -> Skeleton {
        let poses = Vec::from_iter(self.some_frames().map(|frame| self.local_pose(frame)));
        self.body.with_lengths(|index, node| {
            if index > 0 && node.can_slide() {
                node.offset = usual_offset(&poses, index);
            }
        })
    }

    pub(crate) fn set_joint_rot(&mut self, frame: usize, node: usize, rot: DQuat) {
        let lanes = &mut self.tiles[frame / LANES][4 * (node - 1)..];
        let filled = if frame + 1 == self.root.len() { LANES } else { frame % LANES + 1 };
        for (lane, value) in lanes.iter_mut().zip([rot.w, rot.x, rot.y, rot.z]) {
            lane.0[frame % LANES..filled].fill(value as f32);
        }
    }

    /// The rotation of a node from 1 on, relative to its parent.
    pub fn joint_rot(&self, frame: usize, node: usize) -> DQuat {
        rot_in(&self.tiles[frame / LANES], frame, node)
    }
}

fn rot_in(tile: &[Lane], frame: usize, node: usize) -> DQuat {
    let lanes = &tile[4 * (node - 1)..];
    let [w, x, y, z] = [0, 1, 2, 3].map(|index| f64::from(lanes[index].0[frame % LANES]));
    DQuat::from_xyzw(x, y, z, w)
}

impl std::fmt::Debug for Motion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "Motion({} joints, {} frames at {} fps)",
            self.joint_count(),
            self.frames(),
            self.fps
        )
    }
}
