//! Reading a clip's frames in the output's conventions.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::pieces::in_pieces;
use super::root_motion::RootMotion;
use crate::base::Result;
use crate::clip::{Clip, Tile, Transform};
use crate::kinematics::FileSpace;
use crate::simd::{self, LANES, Lane, dispatch};

pub(super) struct FramesRead {
    pub root: Vec<Transform>,
    pub tiles: Vec<Tile>,
}

/// `frames` are those of the file.
pub(super) fn read_piece(
    clip: &Clip,
    motion: &RootMotion,
    frames: Range<usize>,
) -> Result<FramesRead> {
    let (space, with_offsets) = (&motion.space, motion.offsets_move());
    let (mut root, read_root) = (Vec::with_capacity(frames.len()), space.root_reader());
    let joints = space.root + 1..space.root + motion.body.len();
    let mut tiles =
        clip.poses.tiles(frames, joints, with_offsets, &mut |above| root.push(read_root(above)))?;
    for tile in tiles.iter_mut().filter(|_| with_offsets) {
        let offsets = tile.offsets_mut();
        dispatch!(simd::level(), simd => to_output_lengths(simd, motion, offsets));
    }
    Ok(FramesRead { root, tiles })
}

#[inline(always)]
fn to_output_lengths<S: Simd>(simd: S, motion: &RootMotion, offsets: &mut [Lane]) {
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

/// `root_pos` and `g` in each of `frames`. No joint is parsed.
pub fn root_path(clip: &Clip, space: &FileSpace, frames: Range<usize>) -> Result<Vec<Transform>> {
    map_root_path(clip, space, frames, |root| root)
}

/// The same, of which only what `keep` makes is held.
pub(crate) fn map_root_path<T: Send + Clone>(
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
