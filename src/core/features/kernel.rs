//! Filling a block: for each tile of sixteen frames, the pose, its rates, and then every column.

use std::f64::consts::TAU;
use std::ops::Range;

use fearless_simd::prelude::*;
use glam::DVec3;

use super::catalogue::{Quantity, Value};
use super::columns::Column;
use super::extractor::{Extractor, RemovedHeading};
use crate::clip::Tile;
use crate::kinematics::lanes::TilePose;
use crate::motion::RootMotion;
use crate::rotation::lanes::encode;
use crate::simd::{
    self, Floats, LANES, Lane, Quats, Vectors, atan2, dispatch, lanes_to_rows, sin_cos,
};

/// Some frames of every column, each row-major.
#[derive(Default)]
pub struct Block {
    pub frames: Range<usize>,
    pub(super) widths: Vec<usize>,
    /// With room for whole tiles, and one more vector.
    pub(super) buffers: Vec<Vec<f32>>,
}

impl Block {
    pub fn values(&self, column: usize) -> &[f32] {
        &self.buffers[column][..self.frames.len() * self.widths[column]]
    }

    /// The values, followed by at least a vector of anything.
    pub fn padded_values(&self, column: usize) -> &[f32] {
        &self.buffers[column]
    }
}

/// A feature set's heading in one tile.
#[derive(Default, Clone)]
struct TileHeading {
    heading: [Lane; 1],
    rate: [Lane; 1],
    clearance_deg: [Lane; 1],
    /// The sine and cosine of −ψ, and of half of it.
    whole: [Lane; 2],
    half: [Lane; 2],
    /// How far it turns by each offset of the trajectory, within half a turn.
    ahead_deg: Vec<Lane>,
}

/// One tile's quantities in the world, before any turning. It stays in the first-level cache.
#[derive(Default)]
pub(super) struct Scratch {
    pose: TilePose,
    pose_before: TilePose,
    root_pos: [Lane; 3],
    g: [Lane; 4],
    /// Laid out like the pose's positions and rotations, so the root's come first.
    vel: Vec<Lane>,
    ang_vel: Vec<Lane>,
    contacts: Vec<Lane>,
    /// For each offset of the trajectory: the root's travel, and whether the clip reaches that far.
    travel: Vec<Lane>,
    reaches: Vec<Lane>,
    turns: Vec<TileHeading>,
    column: Vec<Lane>,
}

/// The tiles of a block's frames, after the one before them, which rates need.
pub(super) fn tiles_needed(frames: &Range<usize>) -> Range<usize> {
    (frames.start / LANES).saturating_sub(1)..frames.end.div_ceil(LANES)
}

/// `joints` has the block's `tiles_needed`.
pub(super) fn fill(
    extractor: &Extractor,
    joints: &[Tile],
    block: &mut Block,
    scratch: &mut Scratch,
) {
    let (motion, level) = (extractor.motion, simd::level());
    let needed = tiles_needed(&block.frames);
    let widest = extractor.columns.iter().map(Column::width).max().unwrap_or(0);
    scratch.column.resize(widest + LANES, Lane::default());
    scratch.turns.resize(extractor.removed_headings.len(), TileHeading::default());
    scratch.contacts.resize(motion.body.len(), Lane::default());
    let pose = |tile: usize, scratch: &mut Scratch| {
        std::mem::swap(&mut scratch.pose, &mut scratch.pose_before);
        scratch.g = motion.g_lanes(tile);
        motion.pose_lanes(
            &scratch.g,
            &joints[tile - needed.start],
            &extractor.bones,
            &mut scratch.pose,
        );
    };
    pose(needed.start, scratch);
    for (count, tile) in (block.frames.start / LANES..needed.end).enumerate() {
        let local = &joints[tile - needed.start];
        pose(tile, scratch);
        dispatch!(level, simd => scratch.derive(simd, extractor, tile));
        for (column, buffer) in extractor.columns.iter().zip(&mut block.buffers) {
            let rows = &mut buffer[count * LANES * column.width()..];
            dispatch!(level, simd => scratch.write(simd, extractor, local, column, rows));
        }
    }
}

impl Scratch {
    /// Rates and headings. The root's are taken in `f64`, where its path keeps its small steps.
    #[inline(always)]
    fn derive<S: Simd>(&mut self, simd: S, extractor: &Extractor, tile: usize) {
        let motion = extractor.motion;
        let frames = motion.frames_of_tile(tile);
        let root = |frame: usize| motion.root[frame].pos;
        self.root_pos = vector_lanes(frames.map(root));
        let root_vel = vector_lanes(
            frames.map(|frame| (root(frame) - root(frame.saturating_sub(1))) * motion.fps),
        );
        let (root_vel, fps) =
            (Vectors::load(simd, &root_vel, 0), Floats::splat(simd, motion.fps as f32));

        self.vel.resize(self.pose.pos.len(), Lane::default());
        for point in 0..self.pose.pos.len() / 3 {
            let pos = Vectors::load(simd, &self.pose.pos, point);
            let before = pos.previous_frames(Vectors::load(simd, &self.pose_before.pos, point));
            pos.minus(before).times(fps).plus(root_vel).store(&mut self.vel, point);
        }
        if extractor.with_links {
            self.ang_vel.resize(self.pose.pos.len(), Lane::default());
            for node in 0..self.pose.rot.len() / 4 {
                let rot = Quats::load(simd, &self.pose.rot, node);
                let before = rot.previous_frames(Quats::load(simd, &self.pose_before.rot, node));
                rot.compose(before.inverse()).log().times(fps).store(&mut self.ang_vel, node);
            }
        }
        for (turn, removed) in self.turns.iter_mut().zip(&extractor.removed_headings) {
            turn.fill(Quats::load(simd, &self.g, 0), removed, motion, frames);
        }
        for (planted, &foot) in extractor.contacts.iter().zip(&extractor.selection.feet) {
            self.contacts[foot] = Lane(frames.map(|frame| f32::from(planted[frame])));
        }
        self.follow_trajectory(extractor, frames);
    }

    #[inline(always)]
    fn follow_trajectory(&mut self, extractor: &Extractor, frames: [usize; LANES]) {
        let (root, count) = (&extractor.motion.root, extractor.offsets.len());
        self.travel.resize(3 * count, Lane::default());
        self.reaches.resize(count, Lane::default());
        self.turns.iter_mut().for_each(|turn| turn.ahead_deg.resize(count, Lane::default()));
        for (place, &offset) in extractor.offsets.iter().enumerate() {
            for (lane, now) in frames.into_iter().enumerate() {
                let wanted = now.checked_add_signed(offset);
                let then = wanted.unwrap_or(0).min(root.len() - 1);
                let travel = root[then].pos - root[now].pos;
                self.travel[3 * place].0[lane] = travel.x as f32;
                self.travel[3 * place + 2].0[lane] = travel.z as f32;
                self.reaches[place].0[lane] = f32::from(wanted == Some(then));
                for (turn, removed) in self.turns.iter_mut().zip(&extractor.removed_headings) {
                    let angle = removed.headings[then] - removed.headings[now];
                    turn.ahead_deg[place].0[lane] = wrapped_deg(angle);
                }
            }
        }
    }

    #[inline(always)]
    fn write<S: Simd>(
        &mut self,
        simd: S,
        extractor: &Extractor,
        local: &Tile,
        column: &Column,
        rows: &mut [f32],
    ) {
        let joints = extractor.motion.joint_count();
        let turn = extractor
            .removed_headings
            .iter()
            .position(|removed| removed.set == column.set)
            .map(|set| &self.turns[set]);
        // The lanes to read, and the item that they begin with: local arrays have no root.
        let (source, first): (&[Lane], usize) = match (column.quantity, turn) {
            (Quantity::RootPos, _) => (&self.root_pos, 0),
            (Quantity::RootHeight, _) => (&self.root_pos[1..], 0),
            (Quantity::JointRot, _) => (local.rotations(), 1),
            (Quantity::JointOffset, _) => (local.offsets(), 1),
            (Quantity::RootVel | Quantity::JointVel, _) => (&self.vel, 0),
            (Quantity::RootRot, _) => (&self.g, 0),
            (Quantity::JointPos, _) => (&self.pose.pos, 0),
            (Quantity::EndPos, _) => (&self.pose.pos[3 * (joints + 1)..], 0),
            (Quantity::EndVel, _) => (&self.vel[3 * (joints + 1)..], 0),
            (Quantity::LinkRot, _) => (&self.pose.rot, 0),
            (Quantity::RootAngVel | Quantity::LinkAngVel, _) => (&self.ang_vel, 0),
            (Quantity::Contacts, _) => (&self.contacts, 0),
            (Quantity::Heading, Some(turn)) => (&turn.heading, 0),
            (Quantity::HeadingRate, Some(turn)) => (&turn.rate, 0),
            (Quantity::Clearance, Some(turn)) => (&turn.clearance_deg, 0),
            (Quantity::TrajPos, _) => (&self.travel, 0),
            (Quantity::TrajValid, _) => (&self.reaches, 0),
            (Quantity::TrajDir, Some(turn)) => (&turn.ahead_deg, 0),
            (
                Quantity::Heading | Quantity::HeadingRate | Quantity::Clearance | Quantity::TrajDir,
                None,
            ) => {
                unreachable!("gf has no heading")
            }
        };
        let entry = column.quantity.entry();
        let items =
            extractor.selection.items(entry.per).iter().map(|item| item - first).enumerate();
        match (column.representation, entry.value) {
            (Some(representation), _) => {
                let width = representation.width();
                for (place, item) in items {
                    let mut rot = Quats::load(simd, source, item);
                    if let Some(TileHeading { half: [sin, cos], .. }) = turn {
                        rot = rot.turned(sin.load(simd), cos.load(simd));
                    }
                    encode(representation, rot, &mut self.column[place * width..][..width]);
                }
            }
            (None, value @ (Value::Vector | Value::Horizontal)) => {
                for (place, item) in items {
                    let mut vector = Vectors::load(simd, source, item);
                    if let Some(TileHeading { whole: [sin, cos], .. }) = turn {
                        vector = vector.turned(sin.load(simd), cos.load(simd));
                    }
                    if value == Value::Vector {
                        vector.store(&mut self.column, place);
                    } else {
                        self.column[2 * place].store(vector.x);
                        self.column[2 * place + 1].store(vector.z);
                    }
                }
            }
            (None, Value::Angle) => {
                for (place, item) in items {
                    let (sin, cos) = sin_cos(source[item].load(simd));
                    self.column[2 * place].store(sin);
                    self.column[2 * place + 1].store(cos);
                }
            }
            (None, _) => items.for_each(|(place, item)| self.column[place] = source[item]),
        }
        lanes_to_rows(simd, &self.column, column.width(), rows);
    }
}

impl TileHeading {
    #[inline(always)]
    fn fill<S: Simd>(
        &mut self,
        g: Quats<S>,
        removed: &RemovedHeading,
        motion: &RootMotion,
        frames: [usize; LANES],
    ) {
        let (simd, headings) = (g.w.simd, &removed.headings);
        let mut back_deg = Lane::default();
        for (lane, frame) in frames.into_iter().enumerate() {
            let heading = headings[frame];
            self.heading[0].0[lane] = heading as f32;
            self.rate[0].0[lane] =
                ((heading - headings[frame.saturating_sub(1)]) * motion.fps) as f32;
            back_deg.0[lane] = wrapped_deg(-heading);
        }
        for (lanes, share) in [(&mut self.whole, 1.0), (&mut self.half, 0.5)] {
            let (sin, cos) = sin_cos(back_deg.load(simd) * share);
            lanes[0].store(sin);
            lanes[1].store(cos);
        }
        let Some(direction) = removed.direction else { return };
        let Vectors { x, y, z } = g.rotate(Vectors::splat(simd, direction.unit().as_vec3()));
        self.clearance_deg[0]
            .store(atan2(x.mul_add(x, z * z).sqrt(), y.abs()).to_degrees().min(90.0));
    }
}

/// Whole turns are taken off in `f64`, since a long clip's heading may have many.
#[inline(always)]
fn wrapped_deg(angle: f64) -> f32 {
    (angle - TAU * (angle * TAU.recip()).round_ties_even()).to_degrees() as f32
}

#[inline(always)]
fn vector_lanes(vectors: [DVec3; LANES]) -> [Lane; 3] {
    [0, 1, 2].map(|axis| Lane(vectors.map(|vector| vector[axis] as f32)))
}
