//! Hands that bear the body stay on the floor, though the arms are longer or shorter.

use std::array::from_fn;

use glam::DVec3;

use super::body::Humanoid;
use super::fade::fade;
use super::feet::blurred;
use super::leg::Leg;
use super::tip::{OVER_AN_EDGE_LEGS, Tip};
use crate::clip::Tile;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::{MotionBlocks, RootMotion};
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

impl Hold {
    fn rise_from(&self, height: f64) -> f64 {
        let goal = (height + self.bearing * (self.goal - height)).max(self.least);
        self.on_floor * (goal - height)
    }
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

/// `lower_soles` has the height of the source's lower foot in each frame.
pub(super) fn keep_on_floor(
    motion: &mut MotionBlocks,
    body: &Humanoid,
    wrists: [Vec<Wrist>; 2],
    lower_soles: &[f64],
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
        let lower_foot = lower_soles[frame] - floor;
        fade(lower_foot / body.leg_length, FREE_FEET_LEGS) * rise / f64::max(weight, 1.0)
    };
    let rises = blurred(&Vec::from_iter((0..motion.frames()).map(rise)), motion.fps);
    motion.root.iter_mut().zip(rises).for_each(|(root, rise)| root.pos.y += rise);
    for (&arm, wrists) in body.arms.iter().zip(wrists) {
        if let Some(wrist) = arm.end {
            let holds =
                Vec::from_iter(wrists.iter().map(|wrist| wrist.hold(floor, body.leg_length)));
            let (arm, tip) = (Leg::new(body, arm), Tip::of(body, wrist));
            let hand =
                Hand { bones: Bones::new(&motion.body, false), arm, wrist, tip, holds, floor };
            motion.change_tiles(move |motion, number, tile| hand.hold(motion, number, tile));
        }
    }
}

struct Hand {
    bones: Bones,
    arm: Leg,
    wrist: usize,
    tip: Tip,
    /// For each frame.
    holds: Vec<Hold>,
    floor: f64,
}

impl Hand {
    fn hold(&self, motion: &RootMotion, number: usize, tile: &mut Tile) {
        let frames = motion.frames_of_tile(number);
        let holds = frames.map(|frame| &self.holds[frame]);
        if holds.iter().all(|hold| hold.on_floor == 0.0) {
            return;
        }
        let mut pose = TilePose::default();
        motion.pose_of(number, tile, &self.bones, &mut pose);
        let heights: [f64; LANES] =
            from_fn(|lane| motion.root[frames[lane]].pos.y + pose.position(self.wrist, lane).y);
        let rises: [f64; LANES] = from_fn(|lane| holds[lane].rise_from(heights[lane]));
        // A straight arm gives way less than it is asked to, so it is asked for the rest too.
        let [_, risen, _] = self.arm.reaching(&pose, rises.map(|rise| DVec3::Y * rise)).end_shift;
        let shifts = from_fn(|lane| DVec3::Y * (2.0 * rises[lane] - f64::from(risen.0[lane])));
        self.arm.store(&self.arm.reaching(&pose, shifts), tile);
        for lane in 0..LANES {
            let (world, depth) =
                (pose.rotation(self.wrist, lane), heights[lane] + rises[lane] - self.floor);
            let lift = self.tip.lift(world, depth, holds[lane].on_floor);
            let rot = tile.rotation(self.wrist - 1, lane) * world.conjugate() * lift * world;
            tile.set_rotation(self.wrist - 1, lane, rot.normalize());
        }
    }
}
