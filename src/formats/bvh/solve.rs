//! From transforms to channel values.

use std::ops::Range;

use glam::{DMat3, DQuat, DVec3};
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Tile, Transform};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::rotation::angle_between;
use rotfeat_core::rotation::lanes::euler_angles;
use rotfeat_core::simd::{self, LANES, Lane, Quats, dispatch};

use super::angles::Angles;
use super::channels::{ChannelKind, Hierarchy};
use crate::export::Animation;

/// Channels hold a pose if they come this near it.
const MAX_ERROR_RAD: f64 = 0.01;
const MAX_ERROR_SIZES: f64 = 1e-3;

/// A frame, and a node of the body whose channels cannot hold it. The earliest is the least.
pub(super) type Loss = (usize, usize);

/// Finds channel values for each frame by itself, so its angles may jump from one to the next.
pub(super) struct ChannelSolver<'a> {
    hierarchy: &'a Hierarchy,
    space: &'a FileSpace,
    animation: &'a Animation,
    /// From the file's ROOT down to the root.
    chain: Vec<usize>,
    /// For the root, then each joint.
    pub angles: Vec<Angles>,
    pub rest_row: Vec<f64>,
    max_miss: f64,
}

impl<'a> ChannelSolver<'a> {
    pub(super) fn new(
        hierarchy: &'a Hierarchy,
        space: &'a FileSpace,
        animation: &'a Animation,
    ) -> Self {
        let (skeleton, root) = (&hierarchy.skeleton, space.root);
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
            let positions = space.positions.at(column >= hierarchy.columns(root).end);
            let offset = node.offset[channel.axis];
            match channel.kind {
                ChannelKind::Position => offset - positions.origin(offset),
                ChannelKind::Rotation => 0.0,
                ChannelKind::Scale => 1.0,
            }
        };
        Self {
            hierarchy,
            space,
            animation,
            angles: std::iter::once(root_angles).chain(joints).collect(),
            chain,
            rest_row: (0..hierarchy.width()).map(at_rest).collect(),
            max_miss: MAX_ERROR_SIZES * space.size(),
        }
    }

    /// A row for each frame, one after another.
    pub(super) fn rows(&self, frames: Range<usize>) -> Result<(Vec<f64>, Option<Loss>)> {
        let (body, width) = (&self.animation.body, self.rest_row.len());
        let mut rows = self.rest_row.repeat(frames.len());
        let (mut done, mut lost) = (0, None::<Loss>);
        let mut note = |frame: usize, node: usize| {
            lost = Some(lost.map_or((frame, node), |lost| lost.min((frame, node))));
        };
        let (to_file, to_body) = (self.space.root_writer(), self.space.body_rotation());
        let mut solve_root = |pose: &[Transform]| {
            let root = to_file(Transform { rot: pose[0].rot * to_body, ..pose[0] });
            if !self.solve_root(root, &mut rows[done * width..][..width]) {
                note(frames.start + done, 0);
            }
            done += 1;
        };
        let slides = body.nodes()[1..].iter().any(|joint| joint.can_slide());
        let poses = &self.animation.poses;
        let tiles = poses.tiles(frames.clone(), 1..body.len(), slides, &mut solve_root)?;
        for ((tile, rows), first) in tiles
            .iter()
            .zip(rows.chunks_mut(LANES * width.max(1)))
            .zip(frames.clone().step_by(LANES))
        {
            for joint in 1..body.len() {
                let turned = self.turn_joint(joint, tile, rows);
                let is_new = slides
                    || first == frames.start
                    || self.space.hierarchy[self.space.root + joint].can_slide();
                let placed = is_new.then(|| self.place_joint(joint, tile, rows)).flatten();
                turned.into_iter().chain(placed).for_each(|lane| note(first + lane, joint));
            }
        }
        Ok((rows, lost))
    }

    /// Gives the first of the rows that cannot hold the rotation.
    fn turn_joint(&self, joint: usize, tile: &Tile, rows: &mut [f64]) -> Option<usize> {
        let (angles, rows) = (&self.angles[joint], rows.chunks_exact_mut(self.rest_row.len()));
        if let (Some(axes), &[outer, middle, inner]) = (angles.every_axis(), &angles.columns[..]) {
            let mut lanes = [Lane::default(); 3];
            dispatch!(simd::level(), simd => {
                let found = euler_angles(Quats::load(simd, tile.rotations(), joint - 1), axes);
                for axis in 0..3 {
                    lanes[axis].store(found[axis]);
                }
            });
            for (row, lane) in rows.zip(0..LANES) {
                [row[outer], row[middle], row[inner]] =
                    [0, 1, 2].map(|axis| f64::from(lanes[axis].0[lane]).to_degrees());
            }
            return None;
        }
        let mut lost = None;
        for (lane, row) in rows.enumerate() {
            let wanted = tile.local(joint - 1, lane, &self.animation.body[joint]).rot;
            angles.fill(wanted, row);
            let held = self.hierarchy.local(self.space.root + joint, row).rot;
            lost = lost.or((!is_near(wanted, held)).then_some(lane));
        }
        lost
    }

    /// Gives the first of the rows that cannot hold the translation.
    fn place_joint(&self, joint: usize, tile: &Tile, rows: &mut [f64]) -> Option<usize> {
        let (node, mut lost) = (self.space.root + joint, None);
        let offset = self.hierarchy.skeleton[node].offset;
        for (lane, row) in rows.chunks_exact_mut(self.rest_row.len()).enumerate() {
            let wanted =
                tile.local(joint - 1, lane, &self.animation.body[joint]).pos / self.space.scale;
            let mut miss = wanted - offset;
            for (column, axis) in self.hierarchy.channels_of(node, ChannelKind::Position) {
                row[column] = wanted[axis] - self.space.positions.at(true).origin(offset[axis]);
                miss[axis] = 0.0;
            }
            lost = lost.or((miss.length_squared() > self.max_miss.powi(2)).then_some(lane));
        }
        lost
    }

    /// `root` is in the file's world. Says whether the row holds it.
    fn solve_root(&self, root: Transform, row: &mut [f64]) -> bool {
        self.angles[0].fill(root.rot, row);
        let (own, positions) =
            (&self.hierarchy.skeleton[self.space.root], self.space.positions.at(false));
        if self.chain.len() == 1 && own.slides == [true; 3] && self.angles[0].axes.len() == 3 {
            for (column, axis) in self.hierarchy.channels_of(self.space.root, ChannelKind::Position)
            {
                row[column] = root.pos[axis] - positions.origin(own.offset[axis]);
            }
            return true;
        }
        self.place_root(root.pos, row);
        let held = self
            .chain
            .iter()
            .fold(Transform::default(), |above, &node| above * self.held(node, row));
        is_near(root.rot, held.rot) && root.pos.distance(held.pos) <= self.max_miss
    }

    /// The root, or a node above it, relative to its parent.
    fn held(&self, node: usize, row: &[f64]) -> Transform {
        let read = self.hierarchy.local(node, row);
        self.space.positions.at(false).apply(&self.hierarchy.skeleton[node], read)
    }

    /// Moves up to three independent position channels, the nearest to the root first.
    fn place_root(&self, target: DVec3, row: &mut [f64]) {
        let mut world = Transform::default();
        let mut sliders = Vec::new();
        for &node in &self.chain {
            let channels = self.hierarchy.channels_of(node, ChannelKind::Position);
            sliders.extend(channels.map(|(column, axis)| (column, world.rot * DVec3::AXES[axis])));
            world = world * self.held(node, row);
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
            row[column] += shift;
        }
    }
}

fn is_near(wanted: DQuat, held: DQuat) -> bool {
    angle_between(wanted, held) <= MAX_ERROR_RAD
}
