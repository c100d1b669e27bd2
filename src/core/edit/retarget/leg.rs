//! Two-bone inverse kinematics for a leg, or for an arm that bears weight as one does.

use glam::{DQuat, DVec3};

use super::body::Humanoid;
use crate::kinematics::lanes::TilePose;
use crate::rig::{Limb, limb_axes};
use crate::rotation::aimed;

/// Near straight, a knee turns fast for a small change of length. Within about this
/// bend it gives way less, and the foot rises or sinks by a few millimetres instead.
const SOFT_BEND_RAD: f64 = 0.15;
/// The share of its bend that a knee may lose. The last of it would go with a snap.
pub(super) const MAX_STRAIGHTENING_SHARE: f64 = 0.5;

pub(super) struct Leg {
    /// The hip, the knee and the ankle, and the parent of each.
    joints: [usize; 3],
    parents: [usize; 3],
    /// In the thigh's coordinates.
    hinge: DVec3,
}

pub(super) struct Reach {
    /// Each joint, and its rotation relative to its parent.
    pub joints: [(usize, DQuat); 3],
    pub knee_shift: DVec3,
    pub end_shift: DVec3,
}

impl Leg {
    pub(super) fn new(body: &Humanoid, limb: Limb) -> Self {
        let joints = [limb.upper, limb.lower, limb.end.unwrap_or(limb.lower)];
        let parents = joints.map(|joint| body.bones[joint].parent.unwrap_or(0));
        let axes = body.roles.of_node(limb.upper).and_then(limb_axes);
        let hinge = axes.map_or(DVec3::X, |(_, hinge)| hinge);
        Self { joints, parents, hinge: body.t_pose[limb.upper].rot.conjugate() * hinge }
    }

    pub(super) fn knee(&self) -> usize {
        self.joints[1]
    }

    /// With the foot moved by `shift`, and not turned.
    pub(super) fn reaching(&self, pose: &TilePose, lane: usize, shift: DVec3) -> Reach {
        let [hip, knee, ankle] = self.joints.map(|joint| pose.position(joint, lane));
        let world = self.joints.map(|joint| pose.rotation(joint, lane));
        let (thigh, shin, hinge) = (knee - hip, ankle - knee, (world[0] * self.hinge).normalize());
        let mut goal = thigh + shin + shift;
        let bend =
            DQuat::from_axis_angle(hinge, further_bend(thigh, shin, hinge, goal.length_squared()));
        let span = thigh + bend * shin;
        // What the knee leaves undone goes into the foot's height, where it is no slide.
        let steepness = goal.y / goal.length_squared().max(f64::MIN_POSITIVE);
        goal.y += (span.length_squared() - goal.length_squared()) / 2.0 * steepness;
        let swing = aimed(DQuat::IDENTITY, span, goal);
        let turns = [DQuat::IDENTITY, swing, swing * bend, DQuat::IDENTITY];
        let joints = [0, 1, 2].map(|at| {
            let parent = turns[at] * pose.rotation(self.parents[at], lane);
            (self.joints[at], (parent.conjugate() * turns[at + 1] * world[at]).normalize())
        });
        Reach { joints, knee_shift: swing * thigh - thigh, end_shift: swing * span - thigh - shin }
    }
}

/// The angle about the hinge that gives the leg about this squared length.
fn further_bend(thigh: DVec3, shin: DVec3, hinge: DVec3, wanted: f64) -> f64 {
    let (cos, sin) =
        (thigh.dot(shin) - thigh.dot(hinge) * shin.dot(hinge), hinge.dot(thigh.cross(shin)));
    let size = (cos * cos + sin * sin).sqrt();
    if !size.is_normal() {
        return 0.0;
    }
    let wanted_cos = (cos + (wanted - (thigh + shin).length_squared()) / 2.0) / size;
    // The square of an angle goes on smoothly past straight, where the angle itself does not exist.
    let squared =
        |cos: f64| if cos < 1.0 { cos.max(-1.0).acos().powi(2) } else { 2.0 * (1.0 - cos) };
    let softened = |cos: f64| {
        (squared(cos) + SOFT_BEND_RAD * SOFT_BEND_RAD)
            .max(SOFT_BEND_RAD * SOFT_BEND_RAD / 4.0)
            .sqrt()
    };
    let bend = sin.atan2(cos);
    // A knee that is bent backwards shortens its leg by going further back.
    let way = (1.0 + bend / SOFT_BEND_RAD).clamp(-1.0, 1.0);
    way * (softened(wanted_cos) - softened(cos / size)).max(-MAX_STRAIGHTENING_SHARE * bend.abs())
}
