//! Bending a hand or toes back, where the tip would pass through the floor.

use glam::{DQuat, DVec3};

use super::body::Humanoid;
use super::fade::fade;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::MotionBlocks;
use crate::rig::best_by;
use crate::rig::roles::{Bone, Side};

/// A joint that is this far under the floor reaches over an edge, and is left alone.
pub(super) const OVER_AN_EDGE_LEGS: [f64; 2] = [-0.15, -0.3];
/// A bone that points straight down folds towards its back, which counts this much beside the bone.
const BACKWARDS_WEIGHT: f64 = 0.5;
/// A captured floor is uneven by this much, so toes may dip as far.
const UNEVEN_FLOOR_LEGS: f64 = 0.02;

/// In a joint's own coordinates: the furthest point below it, and the way that its back faces.
pub(super) struct Tip {
    tip: DVec3,
    back: DVec3,
}

impl Tip {
    pub(super) fn of(body: &Humanoid, joint: usize) -> Self {
        let to_own = body.t_pose[joint].inverse();
        let tip = |node: usize| to_own.point(body.t_pose[node].point(body.bones[node].tip()));
        let tip = best_by(body.bones.subtree(joint).map(tip), |tip| tip.length());
        Self { tip: tip.unwrap_or_default(), back: to_own.rot * DVec3::Y }
    }

    /// This share of the turn in the world that brings its tip up to a floor `depth` below the joint.
    pub(super) fn lift(&self, world: DQuat, depth: f64, share: f64) -> DQuat {
        let Some(way) = (world * self.tip).try_normalize() else { return DQuat::IDENTITY };
        let steepest = (depth / self.tip.length()).clamp(0.0, 1.0);
        if -way.y <= steepest {
            return DQuat::IDENTITY;
        }
        let excess = -way.y - steepest;
        let outwards = (way + BACKWARDS_WEIGHT * excess * (world * self.back)).with_y(0.0);
        let level = outwards.normalize_or_zero() * (1.0 - steepest * steepest).sqrt();
        let goal = way.lerp(level.with_y(-steepest), share).normalize_or(way);
        DQuat::from_rotation_arc(way, goal)
    }
}

pub(super) fn bend_toes(motion: &mut MotionBlocks, body: &Humanoid, floor: f64) {
    let toes = Side::BOTH.into_iter().filter_map(|side| body.roles.get(Bone::Toes.on(side)));
    let toes = Vec::from_iter(toes.map(|toe| (toe, Tip::of(body, toe))));
    let (bones, leg_length) = (Bones::new(&motion.body, false), body.leg_length);
    motion.change_tiles(move |motion, number, tile| {
        let mut pose = TilePose::default();
        motion.pose_of(number, tile, &bones, &mut pose);
        for (lane, frame) in motion.frames_of_tile(number).into_iter().enumerate() {
            for &(toe, ref tip) in &toes {
                let height = motion.root[frame].pos.y + pose.position(toe, lane).y - floor;
                let (world, depth) =
                    (pose.rotation(toe, lane), height + UNEVEN_FLOOR_LEGS * leg_length);
                if depth + (world * tip.tip).y < 0.0 {
                    let lift = tip.lift(world, depth, fade(height / leg_length, OVER_AN_EDGE_LEGS));
                    let rot = tile.rotation(toe - 1, lane) * world.conjugate() * lift * world;
                    tile.set_rotation(toe - 1, lane, rot.normalize());
                }
            }
        }
    });
}
