//! A clip once its skeleton is understood: the root's path in `f64`, and the joints in lanes.

mod tiles;

use glam::DQuat;

use crate::anatomy::{Anatomy, ReadOptions};
use crate::base::parallel::map_in_order;
use crate::base::{Result, Warning};
use crate::clip::Transform;
use crate::clip::{Clip, Node, Skeleton, Tile};
use crate::kinematics::FileSpace;
use crate::simd::LANES;

/// Frames that one thread takes at a time; a multiple of the lanes.
pub(crate) const FRAMES_AT_ONCE: usize = 1024;

/// A clip in the output's conventions: Y up, from its root down, without an added rest pose.
pub struct Motion {
    pub(crate) space: FileSpace,
    /// The root, as node 0, and the joints, in the output's lengths.
    pub(crate) body: Skeleton,
    pub(crate) anatomy: Anatomy,
    pub(crate) fps: f64,
    /// `root_pos` and `g` in each frame.
    pub(crate) root: Vec<Transform>,
    /// For each sixteen frames: every joint's rotation, then every joint's offset if any moves.
    /// The last frame fills the rest of the last tile.
    pub(crate) tiles: Vec<Tile>,
}

impl Motion {
    /// Finds the root, the vertical, the body axes and the frames to skip, unless `options` say.
    ///
    /// # Errors
    /// If the options do not fit the clip, it has several ROOTs, or it has no frame rate.
    pub fn new(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        Self::with_anatomy(clip, Anatomy::of(clip, options)?, 1.0)
    }

    pub(crate) fn with_anatomy(clip: &Clip, anatomy: Anatomy, scale: f64) -> Result<Self> {
        let space = anatomy.file_space(clip, scale);
        let mut motion = Self {
            body: space.body(),
            space,
            fps: anatomy.source_fps,
            anatomy,
            root: Vec::new(),
            tiles: Vec::new(),
        };
        let first = motion.anatomy.skipped_frames.value;
        let pieces = in_pieces(first..clip.frames(), |frames| tiles::read(clip, &motion, frames))?;
        motion.root.reserve_exact(clip.frames() - first);
        for (root, tiles) in pieces {
            motion.root.extend(root);
            motion.tiles.extend(tiles);
        }
        Ok(motion)
    }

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
        &self.anatomy.warnings
    }

    pub(crate) fn joint_count(&self) -> usize {
        self.body.len() - 1
    }

    pub(crate) fn offsets_move(&self) -> bool {
        self.body.nodes()[1..].iter().any(Node::can_slide)
    }

    /// Seconds from the start of the file.
    pub(crate) fn time(&self, frame: usize) -> f64 {
        self.anatomy.skipped_frames.value as f64 / self.anatomy.source_fps + frame as f64 / self.fps
    }

    /// From the soles to the top of the head, in the output's lengths.
    pub(crate) fn height(&self) -> f64 {
        self.anatomy.height * self.space.scale
    }

    /// The rotation of a node from 1 on, relative to its parent.
    pub(crate) fn joint_rot(&self, frame: usize, node: usize) -> DQuat {
        let lanes = &self.tiles[frame / LANES][4 * (node - 1)..];
        let [w, x, y, z] = [0, 1, 2, 3].map(|index| f64::from(lanes[index].0[frame % LANES]));
        DQuat::from_xyzw(x, y, z, w)
    }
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

/// Does `work` on consecutive pieces of `frames` in parallel. The error is the earliest piece's.
pub(crate) fn in_pieces<T: Send>(
    frames: std::ops::Range<usize>,
    work: impl Fn(std::ops::Range<usize>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let piece = |index: usize| {
        let first = frames.start + index * FRAMES_AT_ONCE;
        work(first..frames.end.min(first + FRAMES_AT_ONCE))
    };
    map_in_order(frames.len().div_ceil(FRAMES_AT_ONCE), piece).into_iter().collect()
}

/// What `keep` makes of `root_pos` and `g` in each frame from `first` on. No joint is parsed.
pub(crate) fn root_path<T: Send + Clone>(
    clip: &Clip,
    space: &FileSpace,
    first: usize,
    keep: impl Fn(Transform) -> T + Sync,
) -> Result<Vec<T>> {
    let pieces = in_pieces(first..clip.frames(), |frames| {
        let (mut path, read_root) = (Vec::with_capacity(frames.len()), space.root_reader());
        clip.poses
            .for_each(frames, space.root + 1, &mut |above| path.push(keep(read_root(above))))?;
        Ok(path)
    })?;
    Ok(pieces.concat())
}
