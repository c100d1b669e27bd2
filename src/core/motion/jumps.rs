//! Steps that are far out of line with the steps around them, which is what tells a fault of capture
//! from fast real motion.

use fearless_simd::prelude::*;

use super::visits::Part;
use super::whole::Motion;
use crate::base::median;
use crate::clip::Tile;
use crate::rotation::angle_between;
use crate::simd::{self, Floats, LANES, Lane, Quats, dispatch};

/// The least rotation, out and back, that is a spike, and the least in one step that is a flip.
const MIN_SPIKE_DEG: f64 = 20.0;
const MIN_FLIP_DEG: f64 = 80.0;
/// The same for the root's position, in body heights.
const MIN_SPIKE_HEIGHTS: f64 = 0.05;
const MIN_TELEPORT_HEIGHTS: f64 = 0.15;
/// How many times the steps on either side a fault must be, and how many of those are looked at.
const MIN_OUT_OF_LINE_RATIO: f64 = 6.0;
const NEIGHBOUR_STEPS: usize = 4;
/// With fewer steps around it, nothing can be out of line.
const MIN_NEIGHBOUR_STEPS: usize = 2;
/// A spike ends within this share of its size from where it began.
const MAX_SPIKE_MISS_SHARE: f64 = 0.5;
/// A quick first look passes over smaller steps. The margin is for its rounding.
const MIN_SUSPECT_DEG: f64 = MIN_SPIKE_DEG - 1.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Moved {
    /// Of this node.
    Rotation(usize),
    RootPosition,
}

pub struct Jump {
    pub moved: Moved,
    /// The one that is out of line.
    pub frame: usize,
    /// In degrees, or in body heights.
    pub size: f64,
    /// Whether the next frame comes back, which makes it a spike.
    pub returns: bool,
}

/// Node by node, and then those of the root's position. Their frames count from the part's first.
pub(crate) fn find(part: &Part) -> Vec<Jump> {
    let motion = part.motion;
    let mut found = Vec::new();
    for (node, suspects) in suspect_steps(motion).into_iter().enumerate() {
        let rot = |frame: usize| motion.node_rot(frame, node);
        let degrees = |a: usize, b: usize| angle_between(rot(a), rot(b)).to_degrees();
        let series =
            Series { moved: Moved::Rotation(node), frames: motion.frames(), distance: &degrees };
        found.extend(series.jumps(suspects, MIN_SPIKE_DEG, MIN_FLIP_DEG));
    }
    let heights =
        |a: usize, b: usize| motion.root[a].pos.distance(motion.root[b].pos) / motion.height();
    let suspects =
        (0..motion.frames() - 1).filter(|&step| heights(step, step + 1) >= MIN_SPIKE_HEIGHTS);
    let series = Series { moved: Moved::RootPosition, frames: motion.frames(), distance: &heights };
    found.extend(series.jumps(suspects.collect(), MIN_SPIKE_HEIGHTS, MIN_TELEPORT_HEIGHTS));
    found.retain(|jump| part.own.contains(&jump.frame));
    found
}

/// For each node, the steps in which it may turn far enough. Step i leads from frame i to the next.
fn suspect_steps(motion: &Motion) -> Vec<Vec<usize>> {
    let max_dot = (MIN_SUSPECT_DEG / 2.0).to_radians().cos();
    let mut suspects = vec![Vec::new(); motion.body.len()];
    let root_dot = |step: usize| motion.root[step].rot.dot(motion.root[step + 1].rot).abs();
    suspects[0].extend((0..motion.frames() - 1).filter(|&step| root_dot(step) < max_dot));
    let mut dots = vec![Lane::default(); motion.joint_count()];
    for (index, tile) in motion.tiles.iter().enumerate() {
        let before = &motion.tiles[index.saturating_sub(1)];
        let least =
            dispatch!(simd::level(), simd => dots_with_frame_before(simd, tile, before, &mut dots));
        if least.0.iter().all(|&dot| f64::from(dot) >= max_dot) {
            continue;
        }
        for frame in (index * LANES).max(1)..motion.frames().min((index + 1) * LANES) {
            let is_far = |dots: &Lane| f64::from(dots.0[frame % LANES]) < max_dot;
            if is_far(&least) {
                let far = suspects[1..].iter_mut().zip(&dots).filter(|(_, dots)| is_far(dots));
                far.for_each(|(steps, _)| steps.push(frame - 1));
            }
        }
    }
    suspects
}

/// Gives the least of them in each frame.
#[inline(always)]
fn dots_with_frame_before<S: Simd>(simd: S, tile: &Tile, before: &Tile, dots: &mut [Lane]) -> Lane {
    let mut least = Floats::splat(simd, 1.0);
    for (joint, lane) in dots.iter_mut().enumerate() {
        let now = Quats::load(simd, tile.rotations(), joint);
        let before = now.previous_frames(Quats::load(simd, before.rotations(), joint));
        let dot = now.w.mul_add(before.w, now.v.dot(before.v)).abs();
        lane.store(dot);
        least = least.min(dot);
    }
    let mut lane = Lane::default();
    lane.store(least);
    lane
}

/// One rotation or position over time.
struct Series<'a> {
    moved: Moved,
    frames: usize,
    /// Between two frames.
    distance: &'a dyn Fn(usize, usize) -> f64,
}

impl Series<'_> {
    fn step(&self, step: usize) -> f64 {
        (self.distance)(step, step + 1)
    }

    fn is_out_of_line(&self, size: f64, first: usize, last: usize) -> bool {
        let before = first.saturating_sub(NEIGHBOUR_STEPS)..first;
        let after = last + 1..(last + 1 + NEIGHBOUR_STEPS).min(self.frames - 1);
        before.len() + after.len() >= MIN_NEIGHBOUR_STEPS
            && [before, after].into_iter().all(|steps| {
                size > MIN_OUT_OF_LINE_RATIO * median(steps.map(|step| self.step(step)))
            })
    }

    fn jumps(&self, suspects: Vec<usize>, least_spike: f64, least_jump: f64) -> Vec<Jump> {
        let mut found: Vec<Jump> = Vec::new();
        for step in suspects {
            if found.last().is_some_and(|last| last.returns && last.frame == step) {
                continue;
            }
            let size = self.step(step);
            let both = if step + 2 < self.frames { size.min(self.step(step + 1)) } else { 0.0 };
            let returns = both >= least_spike
                && (self.distance)(step, step + 2) < MAX_SPIKE_MISS_SHARE * both
                && self.is_out_of_line(both, step, step + 1);
            if returns || (size >= least_jump && self.is_out_of_line(size, step, step)) {
                found.push(Jump { moved: self.moved, frame: step + 1, size, returns });
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;
    use crate::fixture::{self, motion, node};

    #[test]
    fn a_spike_is_found_once_on_either_side_of_a_tiles_border() {
        for planted in [1, 15, 16, 17, 32, 38] {
            let walk = motion(&fixture::walk_with(40, &|frame, pose| {
                let angle = 20.1f64.to_radians() * f64::from(frame == planted);
                pose[node("neck")].rot = DQuat::from_rotation_y(angle);
            }));
            let mut found = Vec::new();
            let mut add = |part: Part| {
                found
                    .extend(find(&part).iter().map(|jump| (part.first + jump.frame, jump.returns)));
            };
            fixture::on_demand(&walk).for_each_part(&mut add).unwrap();
            assert_eq!(found, [(planted, true)]);
        }
    }
}
