//! From rows of channel values to poses: one at a time in `f64`, or sixteen at once in lanes.

use std::ops::Range;

use fearless_simd::prelude::*;
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Clip, Hints, Poses, Tile, Transform, Visitor};
use rotfeat_core::simd::{self, LANES, Lane, Quats, dispatch, rows_to_lanes};

use super::channels::{ChannelKind, Hierarchy};

/// A row of channel values for each frame.
pub(super) trait Rows: Send + Sync {
    fn count(&self) -> usize;

    /// Fills `values` with the first channels of `frame`.
    fn read(&self, hierarchy: &Hierarchy, frame: usize, values: &mut [f64]) -> Result<()>;
}

/// Rows that are already numbers.
impl Rows for Vec<Vec<f64>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn read(&self, _: &Hierarchy, frame: usize, values: &mut [f64]) -> Result<()> {
        values.copy_from_slice(&self[frame][..values.len()]);
        Ok(())
    }
}

pub(super) fn to_clip(hierarchy: Hierarchy, rows: impl Rows + 'static, fps: Result<f64>) -> Clip {
    let (skeleton, channels) = (hierarchy.skeleton.clone(), Some(hierarchy.names.clone()));
    let poses = RowPoses { hierarchy, rows: Box::new(rows) };
    Clip { channels, ..Clip::new(skeleton, poses, Hints::at_rate(fps)) }
}

struct RowPoses {
    hierarchy: Hierarchy,
    rows: Box<dyn Rows>,
}

impl RowPoses {
    /// Reads as much of a frame as `row` has room for, and shows `visit` the nodes of `pose`.
    fn show(
        &self,
        frame: usize,
        row: &mut [f64],
        pose: &mut [Transform],
        visit: Visitor,
    ) -> Result<()> {
        self.rows.read(&self.hierarchy, frame, row)?;
        for (node, local) in pose.iter_mut().enumerate() {
            *local = self.hierarchy.local(node, row);
        }
        visit(pose);
        Ok(())
    }
}

impl Poses for RowPoses {
    fn count(&self) -> usize {
        self.rows.count()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let mut row = vec![0.0; self.hierarchy.columns(nodes - 1).end];
        let mut pose = vec![Transform::default(); nodes];
        frames.into_iter().try_for_each(|frame| self.show(frame, &mut row, &mut pose, visit))
    }

    fn tiles(
        &self,
        frames: Range<usize>,
        joints: Range<usize>,
        with_offsets: bool,
        visit: Visitor,
    ) -> Result<Vec<Tile>> {
        let (hierarchy, level) = (&self.hierarchy, simd::level());
        let padded = hierarchy.width().next_multiple_of(LANES);
        let period = |kind| if kind == ChannelKind::Rotation { 360.0 } else { 0.0 };
        let periods: Vec<f64> = hierarchy.channels().iter().map(|c| period(c.kind)).collect();
        let (mut row, mut rows) = (vec![0.0; hierarchy.width()], vec![0.0; LANES * padded]);
        let (mut lanes, mut tiles) = (vec![Lane::default(); padded], Vec::new());
        let mut pose = vec![Transform::default(); joints.start];
        for first in frames.clone().step_by(LANES) {
            for (frame, narrow) in (first..).zip(rows.chunks_exact_mut(padded)) {
                if frame < frames.end {
                    self.show(frame, &mut row, &mut pose, visit)?;
                }
                dispatch!(level, _ => narrow_row(&row, &periods, narrow));
            }
            let mut tile = Tile::zeroed(joints.len(), with_offsets);
            dispatch!(level, simd => {
                rows_to_lanes(simd, &rows, &mut lanes);
                fill_tile(simd, hierarchy, joints.clone(), &lanes, &mut tile);
            });
            tiles.push(tile);
        }
        Ok(tiles)
    }

    fn row(&self, frame: usize) -> Option<Result<Vec<f64>>> {
        let mut row = vec![0.0; self.hierarchy.width()];
        Some(self.rows.read(&self.hierarchy, frame, &mut row).map(|()| row))
    }
}

#[inline(always)]
fn narrow_row(row: &[f64], periods: &[f64], narrow: &mut [f32]) {
    for ((narrow, &value), &period) in narrow.iter_mut().zip(row).zip(periods) {
        *narrow = simd::unwound(value, period);
    }
}

#[inline(always)]
fn fill_tile<S: Simd>(
    simd: S,
    hierarchy: &Hierarchy,
    joints: Range<usize>,
    row: &[Lane],
    tile: &mut Tile,
) {
    for (index, joint) in joints.enumerate() {
        let mut offset = tile.offset_mut(index);
        if let Some(offset) = &mut offset {
            let rest = hierarchy.skeleton[joint].offset.as_vec3().to_array();
            offset.copy_from_slice(&rest.map(|rest| Lane([rest; LANES])));
        }
        let (mut rot, columns) =
            (Quats::splat(simd, glam::Quat::IDENTITY), hierarchy.columns(joint));
        for (channel, value) in hierarchy.channels()[columns.clone()].iter().zip(&row[columns]) {
            match (channel.kind, &mut offset) {
                (ChannelKind::Rotation, _) => {
                    rot = rot.compose_axis(channel.axis, value.load(simd));
                }
                (ChannelKind::Position, Some(offset)) => offset[channel.axis] = *value,
                _ => {}
            }
        }
        rot.store(tile.rotations_mut(), index);
    }
}
