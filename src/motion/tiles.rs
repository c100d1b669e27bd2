//! From rows of channel values to tiles of joint rotations, and from those to poses.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::Motion;
use crate::base::Result;
use crate::clip::{ChannelKind, Clip};
use crate::kinematics::Transform;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::simd::{self, LANES, Lane, Quats, rows_to_lanes};

/// The root's transforms and the joints' tiles for these frames of the file.
pub(super) fn read(
    clip: &Clip,
    motion: &Motion,
    frames: Range<usize>,
) -> Result<(Vec<Transform>, Vec<Vec<Lane>>)> {
    let (width, read_root) = (clip.skeleton.width(), motion.space.root_reader());
    let padded = width.next_multiple_of(LANES);
    let channels = clip.skeleton.nodes().iter().flat_map(|node| &node.channels);
    let periods: Vec<f64> =
        channels.map(|c| if c.kind == ChannelKind::Rotation { 360.0 } else { 0.0 }).collect();
    let (mut row, mut rows, mut lanes) =
        (vec![0.0; width], vec![0.0; LANES * padded], vec![Lane::default(); padded]);
    let (mut root, mut tiles) = (Vec::with_capacity(frames.len()), Vec::new());
    let offsets_move = motion.offsets_move();
    for first in frames.clone().step_by(LANES) {
        for (frame, narrow) in (first..).zip(rows.chunks_exact_mut(padded)) {
            if frame < frames.end {
                clip.read_row(frame, &mut row)?;
                root.push(read_root(&row));
            }
            dispatch!(simd::level(), _ => narrow_row(&row, &periods, narrow));
        }
        let mut tile =
            vec![Lane::default(); motion.joint_count() * if offsets_move { 7 } else { 4 }];
        dispatch!(simd::level(), simd => {
            rows_to_lanes(simd, &rows, &mut lanes);
            fill_tile(simd, motion, &lanes, &mut tile);
        });
        tiles.push(tile);
    }
    Ok((root, tiles))
}

/// Whole turns are taken off in `f64`, so that an angle that winds on and on keeps its decimals.
#[inline(always)]
fn narrow_row(row: &[f64], periods: &[f64], narrow: &mut [f32]) {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    for ((narrow, value), period) in narrow.iter_mut().zip(row).zip(periods) {
        let turns = (value * (1.0 / 360.0) + ROUNDER) - ROUNDER;
        *narrow = (value - period * turns) as f32;
    }
}

#[inline(always)]
fn fill_tile<S: Simd>(simd: S, motion: &Motion, channels: &[Lane], tile: &mut [Lane]) {
    let space = &motion.space;
    let (rotations, offsets) = tile.split_at_mut(4 * motion.joint_count());
    for (index, joint) in motion.body.nodes()[1..].iter().enumerate() {
        let values = &channels[space.hierarchy.columns(space.root + 1 + index)];
        let mut offset = offsets.get_mut(3 * index..3 * index + 3);
        for (lane, rest) in
            offset.iter_mut().flat_map(|lanes| lanes.iter_mut()).zip(joint.offset.to_array())
        {
            *lane = Lane([rest as f32; LANES]);
        }
        let mut rot = Quats::splat(simd, glam::Quat::IDENTITY);
        for (channel, value) in joint.channels.iter().zip(values) {
            let (axis, value) = (channel.axis, value.load(simd));
            match (channel.kind, &mut offset) {
                // An angle too large to have a fraction of a turn is not reduced, hence the clamp.
                (ChannelKind::Rotation, _) => {
                    rot = rot.compose_axis(axis, value.clamp(-720.0, 720.0))
                }
                (ChannelKind::Position, Some(offset)) => {
                    let origin = space.positions.origin(joint.offset[axis]) as f32;
                    offset[axis].store(value.mul_add(space.scale as f32, origin));
                }
                _ => {}
            }
        }
        rot.store(rotations, index);
    }
}

impl Motion {
    /// The frame in each lane.
    #[inline(always)]
    pub(crate) fn frames_of_tile(&self, tile: usize) -> [usize; LANES] {
        std::array::from_fn(|lane| (tile * LANES + lane).min(self.frames() - 1))
    }

    pub(crate) fn g_lanes(&self, tile: usize) -> [Lane; 4] {
        let mut lanes = [Lane::default(); 4];
        for (lane, frame) in self.frames_of_tile(tile).into_iter().enumerate() {
            let g = self.root[frame].rot;
            for (lanes, value) in lanes.iter_mut().zip([g.w, g.x, g.y, g.z]) {
                lanes.0[lane] = value as f32;
            }
        }
        lanes
    }

    /// Forward kinematics for one tile, whose `g_lanes` are given.
    pub(crate) fn pose_tile(&self, tile: usize, g: &[Lane; 4], bones: &Bones, pose: &mut TilePose) {
        let from_body = self.space.body_rotation().conjugate().as_quat();
        dispatch!(simd::level(), simd => {
            let root_rot = Quats::load(simd, g, 0).compose(Quats::splat(simd, from_body));
            bones.pose(simd, root_rot, &self.tiles[tile], pose);
        });
    }

    /// Visits each frame's positions relative to the root: the nodes', and then the End Sites'.
    pub(crate) fn for_each_pose(&self, mut visit: impl FnMut(usize, &[glam::Vec3])) {
        let (bones, mut pose, mut points) =
            (Bones::new(&self.body, true), TilePose::default(), Vec::new());
        for frame in 0..self.frames() {
            let (tile, lane) = (frame / LANES, frame % LANES);
            if lane == 0 {
                self.pose_tile(tile, &self.g_lanes(tile), &bones, &mut pose);
            }
            points.clear();
            points.extend(
                pose.pos
                    .chunks_exact(3)
                    .map(|xyz| glam::Vec3::from_array([0, 1, 2].map(|axis| xyz[axis].0[lane]))),
            );
            visit(frame, &points);
        }
    }
}
