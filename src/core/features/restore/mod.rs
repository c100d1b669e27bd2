//! The way back: from columns to poses on the source's rig.

mod column_choice;
mod habits;
mod layout;
mod poses;
mod positions;

use std::ops::Range;
use std::sync::Arc;

pub use column_choice::{ColumnChoice, ColumnRequest, Method};
use column_choice::{Path, Pose};
use glam::{DQuat, DVec3};
pub use habits::Habits;
pub use layout::Layout;
pub use poses::ColumnPoses;
use poses::JointRotations;
pub use positions::Residual;

use crate::base::{Error, Result, words};
use crate::clip::Transform;
use crate::rotation::Representation;

/// One clip's columns.
pub trait ClipColumns: Send + Sync {
    fn frames(&self) -> usize;
    /// Row-major and finite, `width` numbers a frame.
    fn rows(&self, name: &str, width: usize, frames: Range<usize>) -> Result<Vec<f64>>;
    /// That of one frame's values, as they were given.
    fn shape(&self, name: &str) -> Vec<usize>;
    /// An error that names the column and the row.
    fn fault(&self, column: &str, frame: usize, cause: &str) -> Error;

    fn column(&self, name: &str, width: usize) -> Result<Vec<f64>> {
        self.rows(name, width, 0..self.frames())
    }

    /// For a row that has `found` values where `width` are wanted.
    fn wrong_width(&self, column: &str, frame: usize, found: usize, width: usize) -> Error {
        let cause = format!(
            "the width is {found}, but this skeleton needs {width}; check the model's output and --like"
        );
        self.fault(column, frame, &cause)
    }
}

/// The rows in the order of their `frame` values. A gap or a repeat would silently change the timing.
pub fn frame_order(values: &dyn ClipColumns) -> Result<Vec<usize>> {
    let frames = values.column("frame", 1)?;
    let mut rows = Vec::from_iter(0..frames.len());
    rows.sort_by(|&a, &b| frames[a].total_cmp(&frames[b]));
    if let Some(&[before, row]) =
        rows.windows(2).find(|pair| frames[pair[1]] != frames[pair[0]] + 1.0)
    {
        let cause = format!(
            "frame {} follows frame {}; number each clip's frames consecutively, or remove the \
             frame column",
            frames[row], frames[before]
        );
        return Err(values.fault("frame", row, &cause));
    }
    Ok(rows)
}

pub struct Restored {
    pub poses: ColumnPoses,
    pub residual: Option<Residual>,
}

/// Only the root's path is read now, unless the joints have to be solved for.
pub fn restore_poses(
    values: Arc<dyn ClipColumns>,
    layout: &Layout,
    choice: &ColumnChoice,
) -> Result<Restored> {
    crate::clip::limits::check_poses(layout.space.hierarchy.len(), values.frames())?;
    let reader = ColumnReader { values, fps: layout.fps };
    let headings = reader.follow(choice.heading.as_ref(), &[0.0], |_, rate| rate.to_vec())?;
    let turns: Vec<DQuat> = headings.into_iter().map(DQuat::from_rotation_y).collect();
    let turned = |frame: usize, velocity: &[f64]| {
        (turns[frame] * DVec3::from_slice(velocity)).to_array().to_vec()
    };
    let path = reader.follow(Some(&choice.path), &[0.0, layout.first_root_height, 0.0], turned)?;
    let at_rest = |&place: &[f64; 3]| Transform { pos: place.into(), ..layout.body[0].rest() };
    let mut root = Vec::from_iter(path.as_chunks().0.iter().map(at_rest));
    if let Some(column) = &choice.height {
        let heights = reader.values.column(column, 1)?;
        root.iter_mut().zip(heights).for_each(|(root, height)| root.pos.y = height);
    }
    let mut poses = ColumnPoses::new(reader, layout, root, choice.offsets.clone());
    let residual = match &choice.pose {
        Pose::Rotations { root, joints } => {
            let from_body = layout.space.body_rotation().conjugate();
            let rotations = poses.reader.rotations(root, 1, 0..turns.len())?;
            for ((root, g), turn) in poses.root.iter_mut().zip(rotations).zip(turns) {
                root.rot = turn * g * from_body;
            }
            poses.rotations = joints.clone().map_or(JointRotations::AtRest, JointRotations::Column);
            None
        }
        Pose::Positions { joints, end_sites } => Some(positions::solve(
            &mut poses,
            layout,
            &turns,
            [joints, end_sites].map(Option::as_deref),
        )?),
    };
    Ok(Restored { poses, residual })
}

struct ColumnReader {
    values: Arc<dyn ClipColumns>,
    fps: f64,
}

impl ColumnReader {
    /// The stored values, or their rates summed from `origin`, which is all there is without a path.
    fn follow(
        &self,
        path: Option<&Path>,
        origin: &[f64],
        to_world: impl Fn(usize, &[f64]) -> Vec<f64>,
    ) -> Result<Vec<f64>> {
        let width = origin.len();
        let (rates, start) = match path {
            None => return Ok(origin.repeat(self.values.frames())),
            Some(Path::Stored(column)) => return self.values.column(column, width),
            Some(Path::Integrated { rates, start }) => (self.values.column(rates, width)?, start),
        };
        let mut path = start
            .as_ref()
            .map_or(Ok(origin.to_vec()), |column| self.values.column(column, width))?;
        path.truncate(width);
        // Row 0's rate is only a copy of row 1's.
        for (frame, rate) in rates.chunks_exact(width).enumerate().skip(1) {
            for rate in to_world(frame, rate) {
                path.push(path[path.len() - width] + rate / self.fps);
            }
        }
        Ok(path)
    }

    /// `each` numbers for each of `count` joints. Any shape serves but one with the joints last.
    fn of_joints(
        &self,
        column: &str,
        count: usize,
        each: usize,
        frames: Range<usize>,
    ) -> Result<Vec<f64>> {
        let numbers = self.values.rows(column, count * each, frames)?;
        let shape = self.values.shape(column);
        let first = shape.iter().find(|&&length| length > 1);
        if count > 1 && first != Some(&count) && shape.contains(&count) {
            let cause = format!(
                "a frame has the shape ({}); expected the {count} joints first, as in ({count}, {each})",
                words::list(&shape, 8)
            );
            return Err(self.values.fault(column, 0, &cause));
        }
        Ok(numbers)
    }

    fn vectors(&self, column: &str, count: usize, frames: Range<usize>) -> Result<Vec<DVec3>> {
        Ok(self
            .of_joints(column, count, 3, frames)?
            .chunks_exact(3)
            .map(DVec3::from_slice)
            .collect())
    }

    fn rotations(
        &self,
        (column, representation): &(String, Representation),
        count: usize,
        frames: Range<usize>,
    ) -> Result<Vec<DQuat>> {
        let numbers = self.of_joints(column, count, representation.width(), frames.clone())?;
        representation.decode_all(&numbers).map_err(|(index, error)| {
            let cause = format!("{error}; check the model's output");
            self.values.fault(column, frames.start + index / count, &cause)
        })
    }
}
