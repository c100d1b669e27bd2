//! Which axis of the file is up, judged by the posed frames and the root's path.
//!
//! A body that lies along Z either stands in a Z-up file or lies down in a Y-up one. The floor and
//! the path tell them apart. Lengths here are in body heights.

use glam::DVec3;

use super::axes::Build;
use super::body::{Body, direction_of};
use super::choice::Choice;
use crate::base::{Code, Warning};
use crate::clip::Transform;
use crate::clip::{Axis, Skeleton};
use crate::kinematics::world_pose;

/// One sampled frame.
struct Stance {
    root: DVec3,
    /// The box around the body.
    low: DVec3,
    high: DVec3,
    /// The axis along which the legs and trunk stand, if any.
    upright: Option<Axis>,
    /// Whether both lie close to it, which in a pike or a sit they do not.
    straight: bool,
}

impl Stance {
    fn new(tree: &Skeleton, body: &Body, build: &Build, height: f64, local: &[Transform]) -> Self {
        let world = world_pose(tree, local.to_vec());
        let ends = tree.end_sites().map(|(node, end)| world[node].point(end));
        let points = world.iter().map(|node| node.pos).chain(ends);
        let (low, high) =
            points.fold((DVec3::MAX, DVec3::MIN), |(low, high), p| (low.min(p), high.max(p)));
        let legs = direction_of(body.legs.as_ref(), tree, &world).map(|down| -down);
        let trunk = body.trunk_span(tree, &world).filter(|_| !build.four_legged);
        let overall = legs.iter().chain(&trunk).sum::<DVec3>().normalize_or_zero();
        let both_along = |axis: &Axis, cosine: f64| {
            legs.iter().chain(&trunk).all(|part| part.dot(axis.vector()) > cosine)
        };
        let upright = (Axis::ALL.into_iter())
            .find(|axis| overall.dot(axis.vector()) > 0.77 && both_along(axis, 0.5));
        let straight = upright.is_some_and(|axis| both_along(&axis, 0.8));
        let [root, low, high] = [world[0].pos, low, high].map(|point| point / height);
        Self { root, low, high, upright, straight }
    }

    /// The height of the body's lowest point, were `axis` up.
    fn bottom(&self, axis: Axis) -> f64 {
        self.low.dot(axis.vector()).min(self.high.dot(axis.vector()))
    }

    fn touches_floor(&self, axis: Axis) -> bool {
        self.bottom(axis).abs() < 0.07
    }
}

struct Evidence(Vec<Stance>);

impl Evidence {
    fn share(&self, holds: impl Fn(&Stance) -> bool) -> f64 {
        self.0.iter().filter(|stance| holds(stance)).count() as f64 / self.0.len() as f64
    }

    fn upright(&self, axis: Axis) -> f64 {
        self.share(|stance| stance.upright == Some(axis))
    }

    fn on_floor(&self, axis: Axis) -> f64 {
        self.share(|stance| stance.touches_floor(axis))
    }

    fn standing_on_floor(&self, axis: Axis) -> f64 {
        self.share(|stance| stance.upright == Some(axis) && stance.touches_floor(axis))
    }

    fn stays_above_floor(&self, axis: Axis) -> bool {
        self.share(|stance| stance.bottom(axis) > -0.15) > 0.95
    }

    fn travel(&self, direction: DVec3) -> f64 {
        let places = || self.0.iter().map(|stance| stance.root.dot(direction));
        places().fold(f64::MIN, f64::max) - places().fold(f64::MAX, f64::min)
    }

    /// An axis on whose floor the body rests, while it sinks through Y's without standing along it.
    fn other_floor(&self) -> Option<Axis> {
        let doubts_y = self.upright(Axis::Y) < 0.5
            && self.standing_on_floor(Axis::Y) == 0.0
            && !self.stays_above_floor(Axis::Y);
        (Axis::ALL.into_iter().skip(1))
            .filter(|axis| doubts_y && self.stays_above_floor(*axis) && self.on_floor(*axis) > 0.5)
            .max_by(|a, b| self.on_floor(*a).total_cmp(&self.on_floor(*b)))
    }

    /// Whether `axis` is clearly up (true), clearly not (false), or neither.
    fn verdict(&self, axis: Axis, rig_is_built_that_way: bool) -> Option<bool> {
        let (upright, grounded) = (self.upright(axis), self.standing_on_floor(axis));
        let (climb, rise) = (self.travel(axis.vector()), self.travel(DVec3::Y));
        let sideways = self.travel(axis.vector().cross(DVec3::Y));
        let above_floor = self.stays_above_floor(axis);
        let low_in_y = self.stays_above_floor(Axis::Y)
            && self.share(|s| (0.01..0.6).contains(&s.root.y)) > 0.95;
        let lies_on_y_floor =
            low_in_y && self.share(|s| (-0.12..0.1).contains(&s.bottom(Axis::Y))) > 0.8;

        if self.standing_on_floor(Axis::Y) > 0.0 && self.stays_above_floor(Axis::Y) {
            // It stands on the Y floor at some time, so it is only a tie if it does so on both.
            let tie = grounded > 4.0 * self.standing_on_floor(Axis::Y) && above_floor;
            return if tie { (grounded > 0.6).then_some(true) } else { Some(false) };
        }
        if grounded > 0.15 && above_floor {
            let stays_on_floor = self.on_floor(axis) > 0.6;
            let walks = stays_on_floor && sideways > 0.5;
            // A gymnast's legs can brush a wall through the origin.
            let stands_straight = self
                .share(|s| s.straight && s.upright == Some(axis) && s.touches_floor(axis))
                > 0.0;
            return match (lies_on_y_floor, low_in_y) {
                _ if walks || rig_is_built_that_way && stays_on_floor => Some(true),
                (true, _) if climb > 0.5 => Some(false),
                (true, _) => None,
                _ if !stands_straight && grounded < 0.9 => None,
                (false, true) => stays_on_floor.then_some(true),
                (false, false) => (self.upright(Axis::Y) < upright
                    || !self.stays_above_floor(Axis::Y))
                .then_some(true),
            };
        }
        if upright < 0.5 || self.upright(Axis::Y) > 0.15 {
            return Some(false);
        }
        // It is mostly upright along the axis, but its floor is not at zero.
        if climb > 0.75 && climb > rise {
            return (rise < 0.75).then_some(false);
        }
        let cannot_lie = self.share(|stance| !(-0.1..0.9).contains(&stance.root.y)) > 0.95;
        match axis {
            Axis::NegY => Some(false),
            _ if rig_is_built_that_way || rise > 0.75 || (cannot_lie && above_floor) => Some(true),
            _ => lies_on_y_floor.then_some(false),
        }
    }
}

pub(super) fn find(
    tree: &Skeleton,
    body: &Body,
    build: &Build,
    height: f64,
    poses: &[Vec<Transform>],
    warnings: &mut Vec<Warning>,
) -> Choice<Axis> {
    let evidence =
        Evidence(poses.iter().map(|pose| Stance::new(tree, body, build, height, pose)).collect());
    let score = |axis: &Axis| evidence.upright(*axis) + 4.0 * evidence.standing_on_floor(*axis);
    let others = Axis::ALL.into_iter().skip(1);
    let rival = others.min_by(|a, b| score(b).total_cmp(&score(a))).unwrap_or(Axis::Z);
    let verdict = evidence.verdict(rival, build.axes.value.y_axis == rival.vector());
    if verdict == Some(true) {
        return Choice::new(rival, "the body stands along it, and its floor and path agree");
    }
    if let Some(other) = evidence.other_floor().or(verdict.is_none().then_some(rival)) {
        let message = format!(
            "the up axis is unclear: the body's pose and floor fit {other} too; \
             y is assumed, so give --up {other} or --up y"
        );
        warnings.push(Warning::new(Code::UpUnclear, message));
        Choice::new(Axis::Y, "the default; the evidence is mixed")
    } else if evidence.upright(Axis::Y) > 0.0 {
        Choice::new(Axis::Y, "the body stands along it")
    } else {
        Choice::new(Axis::Y, "the body never stands, but its floor and path fit no other")
    }
}
