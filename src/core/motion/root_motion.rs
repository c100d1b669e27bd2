//! All of a motion but its joints' frames: the body, and the root's path in `f64`.

use std::ops::Range;

use crate::anatomy::Anatomy;
use crate::base::Warning;
use crate::clip::smpl::SmplBody;
use crate::clip::{Clip, Node, Skeleton, Tile, Transform};
use crate::kinematics::FileSpace;
use crate::simd::LANES;

/// It is small beside the joints' frames, so it is in memory however long the clip is.
#[derive(Clone)]
pub struct RootMotion {
    pub space: FileSpace,
    /// The root, as node 0, and the joints, in the output's lengths.
    pub body: Skeleton,
    pub anatomy: Anatomy,
    pub warnings: Vec<Warning>,
    pub fps: f64,
    /// `root_pos` and `g` in each frame.
    pub root: Vec<Transform>,
}

impl RootMotion {
    /// The path is left for the caller to fill.
    pub(super) fn of_clip(clip: &Clip, anatomy: Anatomy) -> Self {
        let space = anatomy.file_space(clip);
        Self {
            body: space.body(),
            space,
            fps: anatomy.source_fps,
            warnings: anatomy.warnings(),
            anatomy,
            root: Vec::new(),
        }
    }

    /// The same body and rate on another path.
    pub(crate) fn with_path(&self, root: Vec<Transform>) -> Self {
        Self {
            space: self.space.clone(),
            body: self.body.clone(),
            anatomy: self.anatomy.clone(),
            warnings: self.warnings.clone(),
            fps: self.fps,
            root,
        }
    }

    /// The number of frames; at least 1.
    pub fn frames(&self) -> usize {
        self.root.len()
    }

    pub(crate) fn tile_count(&self) -> usize {
        self.frames().div_ceil(LANES)
    }

    /// Those of a tile, without its padding.
    pub(crate) fn frames_in(&self, tile: usize) -> Range<usize> {
        tile * LANES..self.frames().min((tile + 1) * LANES)
    }

    pub(crate) fn zeroed_tile(&self) -> Tile {
        Tile::zeroed(self.joint_count(), self.offsets_move())
    }

    pub(crate) fn joint_count(&self) -> usize {
        self.body.len() - 1
    }

    pub(crate) fn offsets_move(&self) -> bool {
        self.body.nodes()[1..].iter().any(Node::can_slide)
    }

    /// Seconds from the start of the file.
    #[inline]
    pub fn time(&self, frame: usize) -> f64 {
        self.anatomy.skipped_frames.value as f64 / self.anatomy.source_fps + frame as f64 / self.fps
    }

    /// How many spikes `--despike` has replaced in these frames.
    pub fn despiked(&self) -> usize {
        self.anatomy.despiked.iter().filter(|frame| self.anatomy.frames().contains(frame)).count()
    }

    /// If it is on the whole of one of SMPL's skeletons, and at that one's own size.
    pub fn smpl_body(&self) -> Option<&SmplBody> {
        self.anatomy.smpl.as_deref().filter(|_| self.space.root == 0 && self.space.scale == 1.0)
    }

    /// From the soles to the top of the head, in the output's lengths.
    pub fn height(&self) -> f64 {
        self.anatomy.height * self.space.scale
    }

    /// The root's position and own rotation in the world, and then each joint relative to its
    /// parent. `tile` is the one that holds `frame`.
    pub(super) fn pose_in(&self, tile: &Tile, frame: usize) -> Vec<Transform> {
        let mut pose = Vec::new();
        self.fill_pose(tile, frame, self.body.len(), &mut pose);
        pose
    }

    /// The same for the first `nodes` nodes.
    pub(super) fn fill_pose(
        &self,
        tile: &Tile,
        frame: usize,
        nodes: usize,
        pose: &mut Vec<Transform>,
    ) {
        pose.clear();
        pose.push(self.root_in_world(frame));
        pose.extend((1..nodes).map(|node| tile.local(node - 1, frame % LANES, &self.body[node])));
    }

    /// With its own rotation in place of `g`.
    pub(super) fn root_in_world(&self, frame: usize) -> Transform {
        let root = self.root[frame];
        Transform { rot: root.rot * self.space.body_rotation().conjugate(), ..root }
    }
}
