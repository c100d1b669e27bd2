//! How a reader hands over a clip's frames.

use std::ops::Range;

use super::tile::Tile;
use super::transform::Transform;
use crate::base::Result;
use crate::simd::LANES;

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
        tiles_from_poses(self, frames, joints, with_offsets, visit)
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

/// [`Poses::tiles`], frame by frame.
pub fn tiles_from_poses(
    poses: &(impl Poses + ?Sized),
    frames: Range<usize>,
    joints: Range<usize>,
    with_offsets: bool,
    visit: Visitor,
) -> Result<Vec<Tile>> {
    let mut tiles = vec![Tile::zeroed(joints.len(), with_offsets); frames.len().div_ceil(LANES)];
    let mut done = 0;
    poses.for_each(frames, joints.end, &mut |pose| {
        visit(&pose[..joints.start]);
        tiles[done / LANES].set_frame(done % LANES, &pose[joints.clone()]);
        done += 1;
    })?;
    if let Some(last) = tiles.last_mut() {
        last.pad_after((done - 1) % LANES);
    }
    Ok(tiles)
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
