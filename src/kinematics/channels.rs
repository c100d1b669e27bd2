//! Between channel values and transforms.

use glam::{DMat3, DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::Transform;
use crate::base::round_to;
use crate::clip::{ChannelKind, Node, Skeleton};
use crate::rotation::euler;

/// What a joint's position channels do to its OFFSET.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Positions {
    /// They stand in its place, as in nearly every file.
    Replace,
    /// They are added to it.
    Add,
}

impl Positions {
    /// The translation when the channel is zero, along an axis that has a channel.
    pub(crate) fn origin(self, offset: f64) -> f64 {
        if self == Self::Add { offset } else { 0.0 }
    }
}

/// Translation comes before rotation, wherever its channels stand.
pub(crate) fn local_transform(node: &Node, values: &[f64], positions: Positions) -> Transform {
    let mut local = Transform { rot: DQuat::IDENTITY, pos: node.offset };
    for (channel, &value) in node.channels.iter().zip(values) {
        let axis = channel.axis;
        match channel.kind {
            ChannelKind::Position => local.pos[axis] = positions.origin(node.offset[axis]) + value,
            ChannelKind::Rotation if value != 0.0 => {
                local.rot = euler::then_about(local.rot, axis, value)
            }
            ChannelKind::Rotation | ChannelKind::Scale => {}
        }
    }
    local
}

/// Rotation channels, perhaps of several nodes in a line, that together hold one rotation.
struct Angles {
    columns: Vec<usize>,
    axes: Vec<usize>,
    previous: DVec3,
}

impl Angles {
    fn of(skeleton: &Skeleton, parents_first: &[usize]) -> Self {
        let channels = parents_first.iter().flat_map(|&node| {
            let rotations = skeleton[node].channels_of(ChannelKind::Rotation);
            rotations.map(move |(place, axis)| (skeleton.columns(node).start + place, axis))
        });
        let (columns, axes): (Vec<usize>, Vec<usize>) = channels.unzip();
        let chosen = euler::independent(axes).into_iter();
        let (columns, axes) = chosen.map(|(index, axis)| (columns[index], axis)).unzip();
        Self { columns, axes, previous: DVec3::ZERO }
    }

    fn fill(&mut self, rotation: DQuat, row: &mut [f64]) {
        self.previous = euler::continuing(rotation, &self.axes, self.previous);
        for (&column, angle) in self.columns.iter().zip(self.previous.to_array()) {
            row[column] = round_to(angle.to_degrees(), 6);
        }
    }
}

/// Finds channel values for a sequence of poses, with angles continuous from frame to frame.
pub(crate) struct ChannelSolver<'a> {
    skeleton: &'a Skeleton,
    positions: Positions,
    /// From the file's ROOT down to the root.
    chain: Vec<usize>,
    root: usize,
    /// For the root, then each joint.
    angles: Vec<Angles>,
    rest_row: Vec<f64>,
    length_decimals: i32,
}

impl<'a> ChannelSolver<'a> {
    /// Lengths are rounded far below a millionth of `size`.
    pub(crate) fn new(
        skeleton: &'a Skeleton,
        root: usize,
        positions: Positions,
        size: f64,
    ) -> Self {
        let mut chain: Vec<usize> = skeleton.lineage(root).collect();
        chain.reverse();
        // The nearest node that can turn any way; failing that, as few of the nearest as can.
        let alone = chain.rchunks(1);
        let together = (0..chain.len()).rev().map(|first| &chain[first..]);
        let root_angles = (alone.chain(together).map(|nodes| Angles::of(skeleton, nodes)))
            .find(|angles| angles.axes.len() == 3)
            .unwrap_or_else(|| Angles::of(skeleton, &chain));
        let joints = skeleton.subtree(root).skip(1).map(|joint| Angles::of(skeleton, &[joint]));
        let at_rest = |node: &'a Node| {
            node.channels.iter().map(move |channel| match channel.kind {
                ChannelKind::Position if positions == Positions::Replace => {
                    node.offset[channel.axis]
                }
                ChannelKind::Position | ChannelKind::Rotation => 0.0,
                ChannelKind::Scale => 1.0,
            })
        };
        Self {
            skeleton,
            positions,
            root,
            angles: std::iter::once(root_angles).chain(joints).collect(),
            chain,
            rest_row: skeleton.nodes().iter().flat_map(at_rest).collect(),
            length_decimals: (8.0 - size.log10().floor()).clamp(0.0, 50.0) as i32,
        }
    }

    /// `pose` holds the root in the file's world, then each joint relative to its parent.
    pub(crate) fn next_row(&mut self, pose: &[Transform]) -> Vec<f64> {
        let mut row = self.rest_row.clone();
        for (angles, local) in self.angles.iter_mut().zip(pose) {
            angles.fill(local.rot, &mut row);
        }
        for (joint, local) in (self.root..).zip(pose).skip(1) {
            let node = &self.skeleton[joint];
            for (place, axis) in node.channels_of(ChannelKind::Position) {
                let value = local.pos[axis] - self.positions.origin(node.offset[axis]);
                row[self.skeleton.columns(joint).start + place] =
                    round_to(value, self.length_decimals);
            }
        }
        self.place_root(pose[0].pos, &mut row);
        row
    }

    /// Moves up to three independent position channels, the nearest to the root first.
    fn place_root(&self, target: DVec3, row: &mut [f64]) {
        let mut world = Transform::default();
        let mut sliders = Vec::new();
        for &index in &self.chain {
            let (node, columns) = (&self.skeleton[index], self.skeleton.columns(index));
            let channels = node.channels_of(ChannelKind::Position);
            sliders.extend(
                channels
                    .map(|(place, axis)| (columns.start + place, world.rot * DVec3::AXES[axis])),
            );
            world = world * local_transform(node, &row[columns], self.positions);
        }
        let (mut chosen, mut basis) = (Vec::new(), Vec::<DVec3>::new());
        for (column, direction) in sliders.into_iter().rev() {
            let new = basis.iter().fold(direction, |left, unit| left.reject_from_normalized(*unit));
            if new.length() > 1e-3 {
                basis.push(new.normalize());
                chosen.push((column, direction));
            }
        }
        // Directions that no channel has take up what cannot be reached.
        let direction = |index: usize| chosen.get(index).map(|(_, direction)| *direction);
        let Some(x) = direction(0) else { return };
        let y = direction(1).unwrap_or_else(|| x.any_orthonormal_vector());
        let z = direction(2).unwrap_or_else(|| x.cross(y));
        let moves = DMat3::from_cols(x, y, z).inverse() * (target - world.pos);
        for ((column, _), shift) in chosen.into_iter().zip(moves.to_array()) {
            row[column] = round_to(row[column] + shift, self.length_decimals);
        }
    }
}
