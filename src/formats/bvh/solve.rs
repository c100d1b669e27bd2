//! From transforms to channel values.

use glam::{DMat3, DQuat, DVec3};
use rotfeat_core::base::round_to;
use rotfeat_core::clip::{Positions, Transform};
use rotfeat_core::rotation::euler;

use super::channels::{ChannelKind, Hierarchy};

/// Rotation channels, perhaps of several nodes in a line, that together hold one rotation.
struct Angles {
    columns: Vec<usize>,
    axes: Vec<usize>,
    previous: DVec3,
}

impl Angles {
    fn of(hierarchy: &Hierarchy, parents_first: &[usize]) -> Self {
        let channels = parents_first
            .iter()
            .flat_map(|&node| hierarchy.channels_of(node, ChannelKind::Rotation));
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

    /// How far the inner axis, as the middle rotation leaves it, lies along the outer one: 1 or -1
    /// in gimbal lock, and otherwise `None`.
    fn lock(&self, row: &[f64]) -> Option<f64> {
        /// Trading moves the rotation by no more than a few times this.
        const MAX_LOCKED_RAD: f64 = 2e-5;
        let (&[_, middle, _], &[a, b, c]) = (&self.columns[..], &self.axes[..]) else {
            return None;
        };
        let turned =
            DQuat::from_axis_angle(DVec3::AXES[b], row[middle].to_radians()) * DVec3::AXES[c];
        (turned.cross(DVec3::AXES[a]).length() < MAX_LOCKED_RAD).then(|| turned[a].signum())
    }

    /// In gimbal lock the outer two angles can trade any amount. This has them trade evenly from how
    /// they enter the lock to how they leave it, in place of one jump at its end.
    fn ease_locks(&self, rows: &mut [Vec<f64>]) {
        let &[outer, _, inner] = &self.columns[..] else { return };
        let is_locked = |row: &[f64]| self.lock(row).is_some();
        let mut start = 0;
        while let Some(first) = (start..rows.len()).find(|&frame| is_locked(&rows[frame])) {
            let Some(after) = (first..rows.len()).find(|&frame| !is_locked(&rows[frame])) else {
                return;
            };
            let to = rows[after][inner];
            let from = first.checked_sub(1).map_or(to, |before| rows[before][inner]);
            for (step, row) in (1..).zip(&mut rows[first..after]) {
                let eased = from + (to - from) * f64::from(step) / (after - first + 1) as f64;
                let sign = self.lock(row).unwrap_or(0.0);
                row[outer] = round_to(row[outer] - sign * (eased - row[inner]), 6);
                row[inner] = round_to(eased, 6);
            }
            start = after;
        }
    }
}

/// Finds channel values for a sequence of poses, with angles continuous from frame to frame.
pub(super) struct ChannelSolver<'a> {
    hierarchy: &'a Hierarchy,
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
    pub(super) fn new(
        hierarchy: &'a Hierarchy,
        root: usize,
        positions: Positions,
        size: f64,
    ) -> Self {
        let skeleton = &hierarchy.skeleton;
        let mut chain: Vec<usize> = skeleton.lineage(root).collect();
        chain.reverse();
        // The nearest node that can turn any way; failing that, as few of the nearest as can.
        let alone = chain.rchunks(1);
        let together = (0..chain.len()).rev().map(|first| &chain[first..]);
        let root_angles = (alone.chain(together).map(|nodes| Angles::of(hierarchy, nodes)))
            .find(|angles| angles.axes.len() == 3)
            .unwrap_or_else(|| Angles::of(hierarchy, &chain));
        let joints = skeleton.subtree(root).skip(1).map(|joint| Angles::of(hierarchy, &[joint]));
        let at_rest = |column: usize| {
            let (node, channel) = hierarchy.owner(column);
            match channel.kind {
                ChannelKind::Position => {
                    node.offset[channel.axis]
                        - positions
                            .at(column >= hierarchy.columns(root).end)
                            .origin(node.offset[channel.axis])
                }
                ChannelKind::Rotation => 0.0,
                ChannelKind::Scale => 1.0,
            }
        };
        Self {
            hierarchy,
            positions,
            root,
            angles: std::iter::once(root_angles).chain(joints).collect(),
            chain,
            rest_row: (0..hierarchy.width()).map(at_rest).collect(),
            length_decimals: (8.0 - size.log10().floor()).clamp(0.0, 50.0) as i32,
        }
    }

    /// `pose` holds the root in the file's world, then each joint relative to its parent.
    pub(super) fn next_row(&mut self, pose: &[Transform]) -> Vec<f64> {
        let mut row = self.rest_row.clone();
        for (angles, local) in self.angles.iter_mut().zip(pose) {
            angles.fill(local.rot, &mut row);
        }
        for (joint, local) in (self.root..).zip(pose).skip(1) {
            let offset = self.hierarchy.skeleton[joint].offset;
            for (column, axis) in self.hierarchy.channels_of(joint, ChannelKind::Position) {
                let value = local.pos[axis] - self.positions.at(true).origin(offset[axis]);
                row[column] = round_to(value, self.length_decimals);
            }
        }
        self.place_root(pose[0].pos, &mut row);
        row
    }

    /// Whether some joint is in gimbal lock, so that the row may still change.
    pub(super) fn is_locked(&self, row: &[f64]) -> bool {
        self.angles.iter().any(|angles| angles.lock(row).is_some())
    }

    /// Smooths what only the later rows can show.
    pub(super) fn ease_locks(&self, rows: &mut [Vec<f64>]) {
        self.angles.iter().for_each(|angles| angles.ease_locks(rows));
    }

    /// Moves up to three independent position channels, the nearest to the root first.
    fn place_root(&self, target: DVec3, row: &mut [f64]) {
        let mut world = Transform::default();
        let mut sliders = Vec::new();
        for &node in &self.chain {
            let channels = self.hierarchy.channels_of(node, ChannelKind::Position);
            sliders.extend(channels.map(|(column, axis)| (column, world.rot * DVec3::AXES[axis])));
            world = world
                * self
                    .positions
                    .at(false)
                    .apply(&self.hierarchy.skeleton[node], self.hierarchy.local(node, row));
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
