//! Going through a motion's frames in order, with only some of them in memory.

use std::borrow::Cow;
use std::ops::Range;

use super::blocks::{MotionBlocks, made_in_parallel};
use super::whole::Motion;
use crate::base::Result;
use crate::clip::Tile;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::simd::{LANES, Lane};

/// The tiles of a part, and those that a cursor has at hand. The unit tests cross many borders.
const PART_TILES: usize = if cfg!(test) { 2 } else { 512 };
const CURSOR_TILES: usize = if cfg!(test) { 3 } else { 128 };

/// A stretch of a motion, with a tile's worth of the frames on either side of it.
pub(crate) struct Part<'a> {
    pub motion: &'a Motion,
    /// Where its frame 0 is in the whole.
    pub first: usize,
    /// Those of its frames that are not in the margins. They start a tile.
    pub own: Range<usize>,
}

impl MotionBlocks {
    /// A motion that is in memory is one part.
    pub(crate) fn for_each_part(&self, visit: &mut dyn FnMut(Part)) -> Result<()> {
        let source = match self {
            Self::OnDemand(_, source) => source,
            Self::InMemory(motion) => {
                visit(Part { motion, first: 0, own: 0..motion.frames() });
                return Ok(());
            }
        };
        let frame_of = |tile: usize| self.frames().min(tile * LANES);
        for start in (0..self.tile_count()).step_by(PART_TILES) {
            let tiles = start.saturating_sub(1)..self.tile_count().min(start + PART_TILES + 1);
            let first = frame_of(tiles.start);
            let root_motion = self.with_path(self.root[first..frame_of(tiles.end)].to_vec());
            let motion = &Motion::from_parts(root_motion, made_in_parallel(source, tiles)?);
            let own = frame_of(start) - first..frame_of(start + PART_TILES) - first;
            visit(Part { motion, first, own });
        }
        Ok(())
    }

    /// Each after its number.
    pub(crate) fn for_each_tile(&self, visit: &mut dyn FnMut(usize, &Tile)) -> Result<()> {
        self.for_each_part(&mut |Part { motion, first, own }| {
            for tile in own.start / LANES..own.end.div_ceil(LANES) {
                visit(first / LANES + tile, &motion.tiles[tile]);
            }
        })
    }

    /// Visits each frame's positions relative to the root: the nodes', and then the End Sites'.
    pub fn for_each_pose(&self, mut visit: impl FnMut(usize, &[glam::Vec3])) -> Result<()> {
        let (bones, mut pose) = (Bones::new(&self.body, true), TilePose::default());
        let mut points = Vec::new();
        self.for_each_tile(&mut |number, tile| {
            self.pose_of(number, tile, &bones, &mut pose);
            for (lane, frame) in self.frames_in(number).enumerate() {
                let point = |[x, y, z]: &[Lane; 3]| glam::vec3(x.0[lane], y.0[lane], z.0[lane]);
                points.clear();
                points.extend(pose.pos.as_chunks().0.iter().map(point));
                visit(frame, &points);
            }
        })
    }

    /// For frames before `end`.
    pub(crate) fn cursor(&self, end: usize) -> Cursor<'_> {
        Cursor { motion: self, end_tile: end.div_ceil(LANES), first: 0, at_hand: Cow::default() }
    }
}

/// Reads any frame, on this thread alone. It is quick if they are asked for roughly in order.
pub(crate) struct Cursor<'a> {
    motion: &'a MotionBlocks,
    end_tile: usize,
    first: usize,
    at_hand: Cow<'a, [Tile]>,
}

impl Cursor<'_> {
    #[inline]
    pub(crate) fn tile_of(&mut self, frame: usize) -> Result<&Tile> {
        let tile = frame / LANES;
        if !(self.first..self.first + self.at_hand.len()).contains(&tile) {
            // Interpolation steps back by a frame.
            self.first = if self.at_hand.is_empty() { tile } else { tile.saturating_sub(1) };
            let end = self.end_tile.min(self.first + CURSOR_TILES);
            self.at_hand = self.motion.tiles_in(self.first..end)?;
        }
        Ok(&self.at_hand[tile - self.first])
    }

    pub(crate) fn copy_frame(&mut self, frame: usize, to: &mut Tile, place: usize) -> Result<()> {
        to.copy_frame(place, self.tile_of(frame)?, frame % LANES);
        Ok(())
    }
}
