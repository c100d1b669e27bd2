//! From a clip to a motion.

use std::borrow::Cow;
use std::ops::Range;
use std::panic::AssertUnwindSafe;

use fearless_simd::{dispatch, prelude::*};

use super::frames::Motion;
use super::pieces::{FRAMES_AT_ONCE, in_pieces};
use crate::anatomy::{Anatomy, ReadOptions};
use crate::base::Result;
use crate::clip::{Clip, Tile, Transform};
use crate::kinematics::FileSpace;
use crate::simd::{self, LANES, Lane};

impl Motion {
    /// Finds the root, the up axis, the body axes and the frames to skip, unless `options` say.
    ///
    /// # Errors
    /// If the options do not fit the clip, it has several ROOTs, or it has no frame rate.
    pub fn new(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        Self::with_anatomy(clip, Anatomy::alone(clip, options)?, 1.0)
    }

    fn without_frames(clip: &Clip, anatomy: Anatomy, scale: f64) -> Self {
        let space = anatomy.file_space(clip, scale);
        Self {
            body: space.body(),
            space,
            fps: anatomy.source_fps,
            warnings: anatomy.warnings(),
            anatomy,
            root: Vec::new(),
            tiles: Vec::new(),
            unread: None,
        }
    }

    pub fn with_anatomy(clip: &Clip, anatomy: Anatomy, scale: f64) -> Result<Self> {
        let mut motion = Self::without_frames(clip, anatomy, scale);
        let kept = motion.anatomy.frames();
        motion.root.reserve_exact(kept.len());
        // In rounds, so that a long root's path is not held twice.
        let round = 16 * rayon::current_num_threads() * FRAMES_AT_ONCE;
        for first in kept.clone().step_by(round) {
            for (root, tiles) in in_pieces(first..kept.end.min(first + round), |frames| {
                read_piece(clip, &motion, frames)
            })? {
                motion.root.extend(root);
                motion.tiles.extend(tiles);
            }
        }
        Ok(motion)
    }

    /// For a clip too long to hold. Its joints can be had only by `tiles_in` and `read_pose`, so it cannot be edited.
    pub fn with_joints_unread(clip: &Clip, anatomy: Anatomy) -> Result<Self> {
        let motion = Self::without_frames(clip, anatomy, 1.0);
        let root = root_path(clip, &motion.space, motion.anatomy.frames(), |root| root)?;
        Ok(Self { root, unread: Some(AssertUnwindSafe(clip.clone()).into()), ..motion })
    }

    pub(crate) fn tiles_in(&self, tiles: Range<usize>) -> Result<Cow<'_, [Tile]>> {
        let Some(clip) = &self.unread else { return Ok(self.tiles[tiles].into()) };
        let kept = self.anatomy.frames();
        let frames = kept.start + tiles.start * LANES..kept.end.min(kept.start + tiles.end * LANES);
        Ok(read_piece(clip, self, frames)?.1.into())
    }
}

/// The root's transforms and the joints' tiles for these frames of the file.
fn read_piece(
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
                let origin = motion.space.positions.at(true).origin(joint.offset[axis]) as f32;
                lane.store(lane.load(simd).mul_add(motion.space.scale as f32, origin));
            } else {
                *lane = Lane([joint.offset[axis] as f32; LANES]);
            }
        }
    }
}

/// What `keep` makes of `root_pos` and `g` in each of `frames`. No joint is parsed.
pub fn root_path<T: Send + Clone>(
    clip: &Clip,
    space: &FileSpace,
    frames: Range<usize>,
    keep: impl Fn(Transform) -> T + Sync,
) -> Result<Vec<T>> {
    let pieces = in_pieces(frames, |frames| {
        let (mut path, read_root) = (Vec::with_capacity(frames.len()), space.root_reader());
        clip.poses
            .for_each(frames, space.root + 1, &mut |above| path.push(keep(read_root(above))))?;
        Ok(path)
    })?;
    Ok(pieces.concat())
}
