//! The way back: from columns to poses on the source's rig.

mod column_choice;
mod habits;
mod layout;

pub use column_choice::{ColumnChoice, ColumnRequest, Method};
use column_choice::{Path, Pose};
use glam::{DQuat, DVec3};
pub use habits::Habits;
pub use layout::Layout;
use serde::Serialize;

use crate::base::{Error, Result, median, words};
use crate::clip::{PoseTable, Skeleton, Transform};
use crate::kinematics::inverse::IkSolver;
use crate::kinematics::{extent, rest_pose};
use crate::rotation::Representation;

/// One clip's columns.
pub trait ClipColumns {
    fn frames(&self) -> usize;
    /// Row-major and finite, `width` numbers a frame.
    fn column(&self, name: &str, width: usize) -> Result<Vec<f64>>;
    /// That of one frame's values, as they were given.
    fn shape(&self, name: &str) -> Vec<usize>;
    /// An error that names the column and the row.
    fn fault(&self, column: &str, frame: usize, cause: &str) -> Error;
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

/// How far the solved joints are from the given positions, in the file's lengths.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Residual {
    pub mean: f64,
    pub max: f64,
    pub body_size: f64,
}

pub struct Restored {
    /// In each frame: `root_pos` and `g`, and then the joints.
    pub poses: Vec<Vec<Transform>>,
    pub residual: Option<Residual>,
}

impl Restored {
    /// With the root's own rotation in place of `g`.
    pub fn into_table(self, layout: &Layout) -> PoseTable {
        let (nodes, from_body) = (layout.body.len(), layout.space.body_rotation().conjugate());
        let mut locals = Vec::with_capacity(nodes * self.poses.len());
        for mut pose in self.poses {
            pose[0].rot *= from_body;
            locals.extend(pose);
        }
        PoseTable { nodes, locals }
    }
}

pub fn restore_poses(
    values: &dyn ClipColumns,
    layout: &Layout,
    choice: &ColumnChoice,
) -> Result<Restored> {
    crate::clip::limits::check_poses(layout.space.hierarchy.len(), values.frames())?;
    let reader = ColumnReader { values, layout, body: &layout.body };
    let headings = reader.follow(choice.heading.as_ref(), &[0.0], |_, rate| rate.to_vec())?;
    let turns: Vec<DQuat> = headings.into_iter().map(DQuat::from_rotation_y).collect();
    let turned = |frame: usize, velocity: &[f64]| {
        (turns[frame] * DVec3::from_slice(velocity)).to_array().to_vec()
    };
    let path = reader.follow(Some(&choice.path), &[0.0, layout.first_root_height, 0.0], turned)?;

    let mut poses = vec![rest_pose(reader.body); values.frames()];
    for (pose, place) in poses.iter_mut().zip(path.chunks_exact(3)) {
        pose[0].pos = DVec3::from_slice(place);
    }
    if let Some(column) = &choice.height {
        poses
            .iter_mut()
            .zip(values.column(column, 1)?)
            .for_each(|(pose, height)| pose[0].pos.y = height);
    }
    if let Some(offsets) = &choice.offsets {
        reader.set_joints(
            &mut poses,
            reader.vectors(offsets, layout.joints.len())?,
            |local, offset| local.pos = offset,
        );
    }
    let residual = match &choice.pose {
        Pose::Rotations { root, joints } => {
            for ((pose, g), turn) in poses.iter_mut().zip(reader.rotations(root, 1)?).zip(&turns) {
                pose[0].rot = *turn * g;
            }
            if let Some(joints) = joints {
                reader.set_joints(
                    &mut poses,
                    reader.rotations(joints, layout.joints.len())?,
                    |local, rot| local.rot = rot,
                );
            }
            None
        }
        Pose::Positions { joints, end_sites } => {
            Some(reader.solve(&mut poses, &turns, joints.as_deref(), end_sites.as_deref())?)
        }
    };
    Ok(Restored { poses, residual })
}

struct ColumnReader<'a> {
    values: &'a dyn ClipColumns,
    layout: &'a Layout,
    body: &'a Skeleton,
}

impl ColumnReader<'_> {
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
                path.push(path[path.len() - width] + rate / self.layout.fps);
            }
        }
        Ok(path)
    }

    /// `each` numbers for each of `count` joints. Any shape serves but one with the joints last.
    fn of_joints(&self, column: &str, count: usize, each: usize) -> Result<Vec<f64>> {
        let numbers = self.values.column(column, count * each)?;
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

    fn vectors(&self, column: &str, count: usize) -> Result<Vec<DVec3>> {
        Ok(self.of_joints(column, count, 3)?.chunks_exact(3).map(DVec3::from_slice).collect())
    }

    fn rotations(
        &self,
        (column, representation): &(String, Representation),
        count: usize,
    ) -> Result<Vec<DQuat>> {
        let decode = |(index, numbers)| match representation.decode(numbers) {
            Ok(rotation) => Ok(rotation.0),
            Err(error) => Err(self.values.fault(
                column,
                index / count,
                &format!("{error}; check the model's output"),
            )),
        };
        let numbers = self.of_joints(column, count, representation.width())?;
        numbers.chunks_exact(representation.width()).enumerate().map(decode).collect()
    }

    fn set_joints<T: Copy>(
        &self,
        poses: &mut [Vec<Transform>],
        values: Vec<T>,
        set: impl Fn(&mut Transform, T),
    ) {
        for (pose, row) in poses.iter_mut().zip(values.chunks_exact(self.layout.joints.len())) {
            self.layout
                .joints
                .iter()
                .zip(row)
                .for_each(|(&joint, &value)| set(&mut pose[joint], value));
        }
    }

    /// Solves in the world, where the body moves smoothly even if the heading does not.
    fn solve(
        &self,
        poses: &mut [Vec<Transform>],
        turns: &[DQuat],
        joints: Option<&str>,
        end_sites: Option<&str>,
    ) -> Result<Residual> {
        let (layout, nodes) = (self.layout, self.body.len());
        let mut targets = vec![vec![None; nodes + self.body.end_sites().count()]; poses.len()];
        let end_links: Vec<usize> = layout.end_sites.iter().map(|end| nodes + end).collect();
        for (column, links) in [(joints, &layout.joints), (end_sites, &end_links)] {
            let Some(column) = column else { continue };
            for (index, position) in self.vectors(column, links.len())?.into_iter().enumerate() {
                let frame = index / links.len();
                targets[frame][links[index % links.len()]] = Some(turns[frame] * position);
            }
        }
        let axes = |node: usize| {
            if layout.joints.contains(&node) {
                layout.rotation_axes[node].clone()
            } else {
                Vec::new()
            }
        };
        let axes: Vec<Vec<usize>> = (0..nodes).map(axes).collect();
        let body_size = extent(self.body);
        let mut solver =
            IkSolver::new(self.body, &axes, &layout.hinges, body_size, self.noise(poses, &targets));
        let (mut sum, mut count, mut max) = (0.0, 0, 0f64);
        for (pose, targets) in poses.iter_mut().zip(&targets) {
            for miss in solver.solve(targets, pose) {
                (sum, count, max) = (sum + miss, count + 1, max.max(miss));
            }
            pose[0].rot *= layout.space.body_rotation();
        }
        Ok(Residual { mean: sum / f64::from(count.max(1)), max, body_size })
    }

    /// The error of a coordinate, judged by how far the bones are from their true lengths.
    fn noise(&self, poses: &[Vec<Transform>], targets: &[Vec<Option<DVec3>>]) -> f64 {
        let frames = poses.iter().zip(targets).step_by(poses.len().div_ceil(200));
        let stretches = frames.flat_map(|(pose, targets)| {
            self.layout.joints.iter().filter_map(|&joint| {
                let parent = self.body[joint].parent?;
                let from = if parent == 0 { DVec3::ZERO } else { targets[parent]? };
                let length = pose[joint].pos.length();
                (length > 0.0).then_some((targets[joint]?.distance(from) - length).abs())
            })
        });
        // The median size of the difference of two normal errors is 0.95 of their deviation.
        median(stretches) / 0.95
    }
}
