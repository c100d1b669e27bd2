//! All of a motion but its joints' frames: the body, and the root's path in `f64`.

use crate::anatomy::Anatomy;
use crate::base::Warning;
use crate::clip::smpl::SmplBody;
use crate::clip::{Clip, Node, Skeleton, Tile, Transform};
use crate::kinematics::FileSpace;
use crate::rig::usual_offset;
use crate::simd::LANES;

/// The most frames that stand for a whole motion, where its usual bones and hinges are measured.
const SAMPLED_FRAMES: usize = 12;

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
        let joint = |node: usize| Transform {
            rot: tile.rotation(node - 1, frame % LANES),
            pos: tile.offset(node - 1, frame % LANES).unwrap_or(self.body[node].offset),
        };
        let root = Transform {
            rot: self.root[frame].rot * self.space.body_rotation().conjugate(),
            ..self.root[frame]
        };
        std::iter::once(root).chain((1..self.body.len()).map(joint)).collect()
    }

    /// A few frames, spread over the motion.
    pub(super) fn sampled_frames(&self) -> impl Iterator<Item = usize> {
        (0..self.frames()).step_by(self.frames().div_ceil(SAMPLED_FRAMES))
    }

    /// The body with the bones that it has in `poses`, where those slide.
    pub(super) fn body_as_in(&self, poses: &[Vec<Transform>]) -> Skeleton {
        self.body.with_lengths(|index, node| {
            if index > 0 && node.can_slide() {
                node.offset = usual_offset(poses, index);
            }
        })
    }
}
