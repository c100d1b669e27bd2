//! Joint rotations from joint positions, frame after frame.
//!
//! Each update is a small rotation composed on the current one, so no angle ever nears a
//! singularity. Weak springs hold the twist that positions cannot show: to the last frame, to the
//! rest pose, and of each knee and elbow to its hinge. They stiffen with the noise in the positions.

use std::ops::Range;

use glam::{DMat3, DQuat, DVec3};

use super::tree_solve::{Term, step};
use crate::clip::{Node, Skeleton, Transform};
use crate::rotation::{angle_about, euler, exp, log, nearest, outer};

/// The turn between frames that costs as much as missing a position by the noise, in radians.
const USUAL_STEP: f64 = 0.15;
/// The same for the turn away from the rest pose.
const USUAL_BEND: f64 = 0.6;
/// And for the turn of a knee or an elbow that takes its hinge off its axis.
const USUAL_PLAY: f64 = 0.04;
/// A bend, in radians, that shows which way a hinge points.
const CLEAR_BEND: f64 = 0.3;
/// Noise assumed even in exact positions, as a share of the body's size.
const LEAST_NOISE: f64 = 1e-5;
/// With more noise than this, a bend in mid-clip is no reason to flip a limb.
const TRUSTED_NOISE: f64 = 1e-4;
/// A miss of this many times the noise is no fit.
const FAR_NOISES: f64 = 20.0;
const MOST_STEPS: usize = 100;

/// A knee or an elbow.
#[derive(Debug, Clone, Copy)]
pub struct Hinge {
    pub joint: usize,
    /// The hip or shoulder, whose twist its bend shows.
    pub above: usize,
    /// In the coordinates of the joint's parent. It bends by a positive angle.
    pub axis: DVec3,
}

struct Link {
    parent: Option<usize>,
    /// The axes that it can turn about: none to three.
    axes: Vec<usize>,
    /// Itself and its descendants among the nodes.
    subtree: Range<usize>,
    /// Its End Sites are among them.
    children: Vec<usize>,
    rest: DQuat,
    hinge: Option<Hinge>,
}

impl Link {
    /// The local rotation after a turn in world axes, kept to the link's own axes.
    fn turned(&self, local: DQuat, world: DQuat, turn: DQuat) -> DQuat {
        self.kept_to_axes(local * world.conjugate() * turn * world)
    }

    fn kept_to_axes(&self, local: DQuat) -> DQuat {
        let local = local.normalize();
        match self.axes.len() {
            3 => local,
            _ => euler::compose(
                &self.axes,
                &euler::continuing(local, &self.axes, DVec3::ZERO).to_array(),
            ),
        }
    }

    /// The turn, in its own axes, that would put a hinge back on its axis.
    fn play(&self, local: DQuat) -> DVec3 {
        self.hinge.map_or(DVec3::ZERO, |hinge| {
            log(DQuat::from_rotation_arc(
                self.rest.conjugate() * hinge.axis,
                local.conjugate() * hinge.axis,
            ))
        })
    }

    /// `stiffness` about the axes that it has, and all but rigid about the others.
    fn stiffness(
        &self,
        local: DQuat,
        world: DQuat,
        stiffness: f64,
        to_hinge: f64,
    ) -> Option<DMat3> {
        let along = |axis: DVec3| outer(axis, axis);
        let first = || world * local.conjugate() * DVec3::AXES[self.axes[0]];
        let barred = match self.axes[..] {
            [] => return None,
            [_] => DMat3::IDENTITY - along(first()),
            [_, second] => along(first().cross(world * DVec3::AXES[second])),
            _ => DMat3::ZERO,
        };
        let off_hinge = self.hinge.map_or(DMat3::ZERO, |hinge| {
            DMat3::IDENTITY - along(world * local.conjugate() * hinge.axis)
        });
        Some(
            DMat3::IDENTITY * stiffness + off_hinge * to_hinge + barred * 1e6 * stiffness.max(1e-5),
        )
    }
}

/// Links are the skeleton's nodes and then its End Sites. Lengths are in units of the body's size.
pub struct IkSolver {
    links: Vec<Link>,
    size: f64,
    noise: f64,
    local: Vec<Transform>,
    started: bool,
}

impl IkSolver {
    /// The root always turns freely; each joint turns about its `axes`, so with none it stays at rest.
    /// `noise` is the usual error of a position's coordinate.
    pub fn new(
        body: &Skeleton,
        axes: &[Vec<usize>],
        hinges: &[Hinge],
        size: f64,
        noise: f64,
    ) -> Self {
        let node_link = |(index, node): (usize, &Node)| {
            let axes = if index == 0 { vec![0, 1, 2] } else { axes[index].clone() };
            let hinge =
                hinges.iter().copied().find(|hinge| hinge.joint == index && axes.len() == 3);
            (
                Link {
                    parent: node.parent,
                    axes,
                    subtree: body.subtree(index),
                    children: Vec::new(),
                    rest: node.rest_rot,
                    hinge,
                },
                node.rest(),
            )
        };
        let end_link = |(node, offset)| {
            (
                Link {
                    parent: Some(node),
                    axes: Vec::new(),
                    subtree: 0..0,
                    children: Vec::new(),
                    rest: DQuat::IDENTITY,
                    hinge: None,
                },
                Transform { pos: offset, ..Transform::default() },
            )
        };
        let links =
            body.nodes().iter().enumerate().map(node_link).chain(body.end_sites().map(end_link));
        let (mut links, mut local): (Vec<Link>, Vec<Transform>) =
            links.map(|(link, rest)| (link, Transform { pos: rest.pos / size, ..rest })).unzip();
        for child in 0..links.len() {
            if let Some(parent) = links[child].parent {
                links[parent].children.push(child);
            }
        }
        local[0].pos = DVec3::ZERO;
        Self { links, size, noise: (noise / size).max(LEAST_NOISE), local, started: false }
    }

    /// Solves the next frame. `targets` holds each link's position relative to the root, if known.
    /// Sets the rotations in `pose`, whose joint offsets it uses, and returns each target's miss.
    pub fn solve(&mut self, targets: &[Option<DVec3>], pose: &mut [Transform]) -> Vec<f64> {
        let targets: Vec<Option<DVec3>> =
            targets.iter().map(|t| t.map(|t| t / self.size)).collect();
        for (local, given) in self.local.iter_mut().zip(&*pose).skip(1) {
            local.pos = given.pos / self.size;
        }
        // After a jump, the last frame is too far off for a linear step to be trusted.
        let far = |miss: f64| miss > 0.1 + 8.0 * self.noise;
        let starts_anew = !self.started || misses(&self.world(&self.local), &targets).any(far);
        if starts_anew {
            self.aim(&targets, 0);
        }
        self.started = true;
        if starts_anew || self.noise < TRUSTED_NOISE {
            self.turn_hinges_to_bends(&targets);
        }
        self.refine(&targets);
        for (solved, local) in pose.iter_mut().zip(&self.local) {
            solved.rot = local.rot;
        }
        misses(&self.world(&self.local), &targets).map(|miss| miss * self.size).collect()
    }

    fn world(&self, local: &[Transform]) -> Vec<Transform> {
        let mut world = local.to_vec();
        for (index, link) in self.links.iter().enumerate() {
            if let Some(parent) = link.parent {
                world[index] = world[parent] * local[index];
            }
        }
        world
    }

    /// A first guess, from `top` down: each joint turns its nearest bones onto their targets.
    fn aim(&mut self, targets: &[Option<DVec3>], top: usize) {
        let mut world = self.world(&self.local);
        for joint in self.links[top].subtree.clone() {
            let link = &self.links[joint];
            let above = link.parent.map(|parent| world[parent]).unwrap_or_default();
            if !link.axes.is_empty() {
                let own = above * self.local[joint];
                let turn = self.turn_to_targets(targets, joint, own);
                self.local[joint].rot = link.turned(self.local[joint].rot, own.rot, turn);
            }
            world[joint] = above * self.local[joint];
        }
    }

    /// The turn that lays the bones from a joint to the next targets below it nearest to those.
    fn turn_to_targets(&self, targets: &[Option<DVec3>], joint: usize, world: Transform) -> DQuat {
        // A little of the identity picks the least turn where one bone leaves the twist free.
        let mut covariance = DMat3::IDENTITY * (1e-7 + 25.0 * self.noise.powi(2));
        let origin = targets[joint].unwrap_or(world.pos);
        let mut waiting = vec![(joint, Transform { pos: DVec3::ZERO, ..world })];
        while let Some((link, from_joint)) = waiting.pop() {
            for &child in &self.links[link].children {
                let below = from_joint * self.local[child];
                match targets[child] {
                    Some(target) if below.pos.length() > 1e-4 => {
                        covariance += outer(target - origin, below.pos);
                    }
                    _ => waiting.push((child, below)),
                }
            }
        }
        nearest(covariance).unwrap_or_default()
    }

    /// Where a limb is clearly bent some other way than its hinge points, twists the bone above.
    /// The springs could not: the twist may be half a turn off, where they pull neither way.
    fn turn_hinges_to_bends(&mut self, targets: &[Option<DVec3>]) {
        let mut world = self.world(&self.local);
        for index in 0..self.links[0].subtree.end {
            let (Some(hinge), Some(parent)) = (self.links[index].hinge, self.links[index].parent)
            else {
                continue;
            };
            let end = (self.links[index].children.iter().copied())
                .filter(|&child| targets[child].is_some())
                .max_by(|&a, &b| self.local[a].pos.length().total_cmp(&self.local[b].pos.length()));
            let (Some(a), Some(b), Some(c)) =
                (targets[hinge.above], targets[index], end.and_then(|end| targets[end]))
            else {
                continue;
            };
            let (bone, bend) = (
                (b - a).normalize_or_zero(),
                (b - a).normalize_or_zero().cross((c - b).normalize_or_zero()),
            );
            let twist = angle_about(bone, world[parent].rot * hinge.axis, bend);
            let is_clear = bend.length() > CLEAR_BEND + 8.0 * self.noise / b.distance(c);
            if is_clear && twist.abs() > 1.0 && self.links[hinge.above].axes.len() == 3 {
                let (above, turn) = (&self.links[hinge.above], DQuat::from_axis_angle(bone, twist));
                self.local[hinge.above].rot =
                    above.turned(self.local[hinge.above].rot, world[hinge.above].rot, turn);
                self.links[index]
                    .subtree
                    .clone()
                    .for_each(|below| self.local[below].rot = self.links[below].rest);
                self.aim(targets, index);
                world = self.world(&self.local);
            }
        }
    }

    /// The local and the world pose after a step.
    ///
    /// The turns above a link are summed, and it goes to the world orientation that the sum gives.
    /// Composed one by one, their second-order errors would grow down a chain, and a long one
    /// would need more steps.
    fn stepped(
        &self,
        local: &[Transform],
        world: &[Transform],
        mut turns: Vec<DVec3>,
    ) -> (Vec<Transform>, Vec<Transform>) {
        let (mut local, mut world) = (local.to_vec(), world.to_vec());
        for (index, link) in self.links.iter().enumerate() {
            let (above, turn_above) =
                link.parent.map(|parent| (world[parent], turns[parent])).unwrap_or_default();
            turns[index] += turn_above;
            if !link.axes.is_empty() {
                let wanted = exp(turns[index]) * world[index].rot;
                local[index].rot = link.kept_to_axes(above.rot.conjugate() * wanted);
            }
            world[index] = above * local[index];
        }
        (local, world)
    }

    fn refine(&mut self, targets: &[Option<DVec3>]) {
        let start = self.local.clone();
        let to_start = (self.noise / USUAL_STEP).powi(2);
        let to_rest = (self.noise / USUAL_BEND).powi(2);
        let to_hinge = (self.noise / USUAL_PLAY).powi(2);
        // The pull on each joint in its own axes, and the cost of the whole pose.
        let evaluate = |local: &[Transform], world: &[Transform]| {
            let mut cost: f64 = misses(world, targets).map(|miss| miss * miss).sum();
            let pull = |joint: usize| {
                let back = local[joint].rot.conjugate();
                let bend =
                    if joint == 0 { DVec3::ZERO } else { log(back * self.links[joint].rest) };
                let play = self.links[joint].play(local[joint].rot);
                let stepped = log(back * start[joint].rot);
                cost += to_start * stepped.length_squared()
                    + to_rest * bend.length_squared()
                    + to_hinge * play.length_squared();
                to_start * stepped + to_rest * bend + to_hinge * play
            };
            let pulls: Vec<DVec3> = self.links[0].subtree.clone().map(pull).collect();
            (pulls, cost)
        };
        let mut local = start.clone();
        let mut world = self.world(&local);
        let (mut pulls, mut cost) = evaluate(&local, &world);
        let mut damping = 0.01;
        for _ in 0..MOST_STEPS {
            // Damping in step with the cost vanishes as the fit becomes exact.
            let stiffness = to_start + to_rest + damping * cost;
            let term = |(index, link): (usize, &Link)| Term {
                parent: link.parent,
                bone: link
                    .parent
                    .map_or(DVec3::ZERO, |parent| world[index].pos - world[parent].pos),
                miss: targets[index].map(|target| target - world[index].pos),
                stiffness: link.stiffness(local[index].rot, world[index].rot, stiffness, to_hinge),
                torque: pulls.get(index).map_or(DVec3::ZERO, |&pull| world[index].rot * pull),
            };
            let terms: Vec<Term> = self.links.iter().enumerate().map(term).collect();
            let (tried, tried_world) = self.stepped(&local, &world, step(&terms));
            let (tried_pulls, tried_cost) = evaluate(&tried, &tried_world);
            if tried_cost < cost {
                // Out of a bad start the way can be slow, so slowness alone does not end the search.
                let is_far = misses(&world, targets).any(|miss| miss > FAR_NOISES * self.noise);
                let settled = cost - tried_cost < if is_far { 1e-4 } else { 0.02 } * cost;
                (local, world, pulls, cost) = (tried, tried_world, tried_pulls, tried_cost);
                damping /= 2.0;
                if settled {
                    break;
                }
            } else if damping > 1e3 {
                break;
            } else {
                damping *= 10.0;
            }
        }
        self.local = local;
    }
}

fn misses(world: &[Transform], targets: &[Option<DVec3>]) -> impl Iterator<Item = f64> {
    world.iter().zip(targets).filter_map(|(link, target)| Some(target.as_ref()?.distance(link.pos)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::depth_first;
    use crate::kinematics::{extent, rest_pose, world_pose};

    /// Each node has `fan_out` children, until there are enough. Every tenth bone has no length.
    fn skeleton(joints: usize, fan_out: usize) -> Skeleton {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut children = vec![Vec::new(); joints];
        (1..joints).for_each(|joint| children[(joint - 1) / fan_out].push(joint));
        let node = |(joint, parent): (usize, Option<usize>)| {
            let bone = DVec3::new(rng.f64() - 0.5, 1.0, rng.f64() - 0.5);
            let offset = if joint % 10 == 0 { DVec3::ZERO } else { bone };
            Node { parent, offset, ..Node::default() }
        };
        Vec::from_iter(depth_first(&children, &[0]).into_iter().map(node)).try_into().unwrap()
    }

    /// In body sizes, over a smooth motion that jumps half way through.
    fn largest_miss(body: &Skeleton, axes: &[usize]) -> f64 {
        let axes = vec![axes.to_vec(); body.len()];
        let mut solver = IkSolver::new(body, &axes, &[], extent(body), 0.0);
        let mut misses = Vec::new();
        for frame in (0..6).chain(50..56) {
            let mut pose = rest_pose(body);
            for (joint, local) in pose.iter_mut().enumerate() {
                let angle = |k: f64| 0.4 * (0.02 * k * f64::from(frame) + k * joint as f64).sin();
                local.rot = euler::compose(&axes[joint], &[1.0, 1.7, 2.3].map(angle));
            }
            let places = Vec::from_iter(world_pose(body, pose).iter().map(|joint| Some(joint.pos)));
            let mut solved = rest_pose(body);
            solver.solve(&places, &mut solved);
            misses.extend(super::misses(&world_pose(body, solved), &places));
        }
        assert_eq!(misses.len(), 12 * body.len());
        misses.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap() / extent(body)
    }

    #[test]
    fn large_skeletons_of_any_shape_reach_their_positions() {
        for (joints, fan_out) in [(400, 1), (1000, 3), (1000, 200)] {
            for axes in [&[2, 1, 0][..], &[2]] {
                let miss = largest_miss(&skeleton(joints, fan_out), axes);
                assert!(miss < LEAST_NOISE, "{joints} by {fan_out}, axes {axes:?}: {miss}");
            }
        }
    }
}
