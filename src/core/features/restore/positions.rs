//! The rotations that put the joints where columns of positions have them.

use glam::{DQuat, DVec3};
use serde::Serialize;

use super::layout::Layout;
use super::poses::{ColumnPoses, JointRotations};
use crate::base::{Result, median};
use crate::clip::{Poses, Transform};
use crate::kinematics::extent;
use crate::kinematics::inverse::IkSolver;
use crate::motion::FRAMES_AT_ONCE;

/// The most frames in which the noise is measured.
const NOISE_FRAMES: usize = 200;

/// How far the solved joints are from the given positions, in the file's lengths.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Residual {
    pub mean: f64,
    pub max: f64,
    pub body_size: f64,
}

/// Where each node, and then each End Site, should be from the root, in the world's axes.
type Targets = [Option<DVec3>];

struct Given<'a> {
    /// They are still at rest.
    poses: &'a ColumnPoses,
    layout: &'a Layout,
    turns: &'a [DQuat],
    /// Of the joints, and of the End Sites.
    columns: [Option<&'a str>; 2],
}

/// Solves in the world, where the body moves smoothly even if the heading does not.
pub(super) fn solve(
    poses: &mut ColumnPoses,
    layout: &Layout,
    turns: &[DQuat],
    columns: [Option<&str>; 2],
) -> Result<Residual> {
    let (given, body) = (Given { poses, layout, turns, columns }, &layout.body);
    let mut axes = vec![Vec::new(); body.len()];
    layout.joints.iter().for_each(|&joint| axes[joint].clone_from(&layout.rotation_axes[joint]));
    let body_size = extent(body);
    let mut solver = IkSolver::new(body, &axes, &layout.hinges, body_size, given.noise()?);
    let (mut sum, mut count, mut max) = (0.0, 0, 0f64);
    let mut root = Vec::with_capacity(turns.len());
    let mut joints = Vec::with_capacity(turns.len() * layout.joints.len());
    given.for_each(1, &mut |pose, targets| {
        for miss in solver.solve(targets, pose) {
            (sum, count, max) = (sum + miss, count + 1, max.max(miss));
        }
        root.push(pose[0]);
        joints.extend(layout.joints.iter().map(|&joint| pose[joint].rot.as_quat()));
    })?;
    (poses.root, poses.rotations) = (root, JointRotations::Solved(joints));
    Ok(Residual { mean: sum / f64::from(count.max(1)), max, body_size })
}

impl Given<'_> {
    /// Visits one frame in every `step`.
    fn for_each(
        &self,
        step: usize,
        visit: &mut dyn FnMut(&mut [Transform], &Targets),
    ) -> Result<()> {
        let (layout, nodes) = (self.layout, self.layout.body.len());
        let end_links = Vec::from_iter(layout.end_sites.iter().map(|end| nodes + end));
        let mut targets = vec![None; nodes + layout.body.end_sites().count()];
        for first in (0..self.turns.len()).step_by(FRAMES_AT_ONCE) {
            let (frames, mut read) =
                (first..self.turns.len().min(first + FRAMES_AT_ONCE), Vec::new());
            for (column, links) in self.columns.into_iter().zip([&layout.joints, &end_links]) {
                let Some(column) = column else { continue };
                read.push((links, self.poses.reader.vectors(column, links.len(), frames.clone())?));
            }
            let mut frame = first;
            self.poses.for_each(frames, nodes, &mut |pose| {
                if frame.is_multiple_of(step) {
                    for (links, places) in &read {
                        for (&link, &place) in
                            links.iter().zip(&places[(frame - first) * links.len()..])
                        {
                            targets[link] = Some(self.turns[frame] * place);
                        }
                    }
                    visit(&mut pose.to_vec(), &targets);
                }
                frame += 1;
            })?;
        }
        Ok(())
    }

    /// The error of a coordinate, judged by how far the bones are from their true lengths.
    fn noise(&self) -> Result<f64> {
        let mut stretches = Vec::new();
        self.for_each(self.turns.len().div_ceil(NOISE_FRAMES), &mut |pose, targets| {
            stretches.extend(self.layout.joints.iter().filter_map(|&joint| {
                let parent = self.layout.body[joint].parent?;
                let from = if parent == 0 { DVec3::ZERO } else { targets[parent]? };
                let length = pose[joint].pos.length();
                (length > 0.0).then_some((targets[joint]?.distance(from) - length).abs())
            }));
        })?;
        // The median size of the difference of two normal errors is 0.95 of their deviation.
        Ok(median(stretches) / 0.95)
    }
}
