//! Hands that bear the body stay on the floor, though the arms are longer or shorter.

use glam::DVec3;

use super::body::Humanoid;
use super::fade::fade;
use super::feet::{FootPath, blurred};
use super::leg::Leg;
use super::tip::{OVER_AN_EDGE_LEGS, Tip};
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::Motion;
use crate::simd::LANES;

/// The height of a wrist whose hand lies flat on the floor.
const FLAT_WRIST_LEGS: f64 = 0.03;
/// A wrist is on the floor below the first height, and clear of it above the second.
const NEAR_FLOOR_LEGS: [f64; 2] = [0.2, 0.35];
/// An arm bears weight if it points this steeply down.
const BEARING_SIN: [f64; 2] = [0.8, 0.5];
/// The whole body rises or sinks for its hands once its feet are higher than the first, and not at
/// all while one is below the second.
const FREE_FEET_LEGS: [f64; 2] = [0.6, 0.1];

/// One frame of a wrist. Heights are in the target's lengths.
#[derive(Clone, Copy)]
pub(super) struct Wrist {
    /// The source's height, and the one that copying the rotations gives.
    pub given: f64,
    pub own: f64,
    pub from_shoulder: DVec3,
}

/// What the floor asks of a wrist.
struct Hold {
    /// Each from 0 to 1: how far it is on the floor, and how far its arm points down.
    on_floor: f64,
    bearing: f64,
    /// The height at which it would bear weight, and the least that it may have.
    goal: f64,
    least: f64,
}

impl Wrist {
    fn hold(self, floor: f64, leg_length: f64) -> Hold {
        let in_legs = |height: f64| (height - floor) / leg_length;
        let is_near = fade(in_legs(self.given.min(self.own)), NEAR_FLOOR_LEGS);
        let least = floor + FLAT_WRIST_LEGS * leg_length;
        Hold {
            on_floor: is_near * fade(in_legs(self.given), OVER_AN_EDGE_LEGS),
            bearing: fade(-self.from_shoulder.normalize_or_zero().y, BEARING_SIN)
                * fade(in_legs(self.given), NEAR_FLOOR_LEGS),
            goal: self.given.max(least),
            least,
        }
    }
}

pub(super) fn keep_on_floor(
    motion: &mut Motion,
    body: &Humanoid,
    wrists: &[Vec<Wrist>; 2],
    feet: &[FootPath; 2],
    floor: f64,
) {
    let is_near =
        |wrist: &Wrist| wrist.given.min(wrist.own) < floor + NEAR_FLOOR_LEGS[1] * body.leg_length;
    if !wrists.iter().flatten().any(is_near) {
        return;
    }
    let rise = |frame: usize| {
        let (mut weight, mut rise) = (0.0, 0.0);
        for wrist in wrists.iter().filter_map(|wrists| wrists.get(frame)) {
            let hold = wrist.hold(floor, body.leg_length);
            weight += hold.on_floor * hold.bearing;
            rise += hold.on_floor * hold.bearing * (hold.goal - wrist.own);
        }
        let lower_foot = feet[0].sole(frame).min(feet[1].sole(frame)) - floor;
        fade(lower_foot / body.leg_length, FREE_FEET_LEGS) * rise / f64::max(weight, 1.0)
    };
    let rises = blurred(&Vec::from_iter((0..motion.frames()).map(rise)), motion.fps);
    motion.root.iter_mut().zip(rises).for_each(|(root, rise)| root.pos.y += rise);
    for (&arm, wrists) in body.arms.iter().zip(wrists) {
        if let Some(wrist) = arm.end {
            let holds = wrists.iter().map(|wrist| wrist.hold(floor, body.leg_length));
            Hand { arm: Leg::new(body, arm), wrist, tip: Tip::of(body, wrist) }
                .hold(motion, holds, floor);
        }
    }
}

struct Hand {
    arm: Leg,
    wrist: usize,
    tip: Tip,
}

impl Hand {
    fn hold(&self, motion: &mut Motion, holds: impl Iterator<Item = Hold>, floor: f64) {
        let (bones, mut pose) = (Bones::new(&motion.body, false), TilePose::default());
        let mut posed_tile = None;
        for (frame, hold) in holds.enumerate().filter(|(_, hold)| hold.on_floor > 0.0) {
            let (tile, lane) = (frame / LANES, frame % LANES);
            if posed_tile.replace(tile) != Some(tile) {
                motion.pose_tile(tile, &bones, &mut pose);
            }
            let height = motion.root[frame].pos.y + pose.position(self.wrist, lane).y;
            let goal = (height + hold.bearing * (hold.goal - height)).max(hold.least);
            let rise = hold.on_floor * (goal - height);
            // A straight arm gives way less than it is asked to, so it is asked for the rest too.
            let short = rise - self.arm.reaching(&pose, lane, DVec3::Y * rise).end_shift.y;
            let mut joints = self.arm.reaching(&pose, lane, DVec3::Y * (rise + short)).joints;
            let world = pose.rotation(self.wrist, lane);
            let lift = self.tip.lift(world, height + rise - floor, hold.on_floor);
            joints[2].1 = (joints[2].1 * world.conjugate() * lift * world).normalize();
            joints.into_iter().for_each(|(joint, rot)| motion.set_joint_rot(frame, joint, rot));
        }
    }
}
