//! How a reader hands over a clip's frames.

use std::ops::Range;

use super::transform::Transform;
use crate::base::Result;
use crate::simd::{LANES, Lane};

/// Sixteen frames of some joints: each one's rotation in four lanes, and then, if asked for, each
/// one's translation in three. The last frame fills the rest of the last tile.
pub type Tile = Vec<Lane>;

/// Is shown one frame's nodes, from the first on, each relative to its parent.
pub type Visitor<'a> = &'a mut dyn FnMut(&[Transform]);

/// The frames of a clip. They are decoded only when asked for, so a pass pays for what it reads.
pub trait Poses: Send + Sync {
    fn count(&self) -> usize;

    /// Shows `visit` the first `nodes` nodes in each of `frames`.
    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()>;

    /// The `joints` in tiles; `visit` is shown the nodes before them. A reader overrides this if
    /// it has a faster way.
    fn tiles(
        &self,
        frames: Range<usize>,
        joints: Range<usize>,
        with_offsets: bool,
        visit: Visitor,
    ) -> Result<Vec<Tile>> {
        let (mut tiles, mut lane) = (Vec::new(), 0);
        self.for_each(frames, joints.end, &mut |pose| {
            visit(&pose[..joints.start]);
            if lane == 0 {
                tiles.push(empty_tile(joints.len(), with_offsets));
            }
            if let Some(tile) = tiles.last_mut() {
                set_frame(tile, lane, &pose[joints.clone()]);
            }
            lane = (lane + 1) % LANES;
        })?;
        for Lane(values) in tiles.last_mut().into_iter().flatten().filter(|_| lane > 0) {
            let last = values[lane - 1];
            values[lane..].fill(last);
        }
        Ok(tiles)
    }

    /// The memory that they take, if they were costly to work out and are all in it.
    fn decoded_bytes(&self) -> Option<usize> {
        None
    }

    /// One frame as the numbers that its file has, if the format has rows of them.
    fn row(&self, _frame: usize) -> Option<Result<Vec<f64>>> {
        None
    }
}

pub fn empty_tile(joints: usize, with_offsets: bool) -> Tile {
    vec![Lane::default(); joints * if with_offsets { 7 } else { 4 }]
}

fn set_frame(tile: &mut Tile, lane: usize, joints: &[Transform]) {
    let rotations = joints.iter().flat_map(|Transform { rot, .. }| [rot.w, rot.x, rot.y, rot.z]);
    let offsets = joints.iter().flat_map(|joint| joint.pos.to_array());
    for (values, value) in tile.iter_mut().zip(rotations.chain(offsets)) {
        values.0[lane] = value as f32;
    }
}

/// Poses that are all in memory, one frame after another.
pub struct PoseTable {
    pub nodes: usize,
    pub locals: Vec<Transform>,
}

impl Poses for PoseTable {
    fn decoded_bytes(&self) -> Option<usize> {
        Some(size_of_val(&self.locals[..]))
    }

    fn count(&self) -> usize {
        self.locals.len() / self.nodes
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        frames.for_each(|frame| visit(&self.locals[frame * self.nodes..][..nodes]));
        Ok(())
    }
}
