//! Elbows and knees that bend in one plane.
//!
//! Data sets roll their upper arms and thighs differently, so the same bend would have other numbers
//! in each. Rolling those bones about themselves mends that, and moves no joint.

use glam::{DQuat, DVec3};

use super::body::Humanoid;
use super::fade::fade;
use crate::motion::Motion;
use crate::rig::limb_axes;
use crate::rotation::{angle_about, wrap};

/// A limb shows its own plane fully from the first bend on, and not at all below the second.
const SHOWING_BEND_SIN: [f64; 2] = [0.4, 0.1];
/// A bend that is further than the first from the usual plane is followed less, and from the
/// second on it is a joint that is bent backwards.
const FOLLOWED_ROLL_RAD: [f64; 2] = [1.6, 2.8];
/// What the T-pose's plane counts for, beside a limb that is clearly bent throughout.
const T_POSE_WEIGHT: f64 = 0.002;

/// Every joint of `body` has the world's axes in the T-pose, and no limb's bone is split.
pub(super) fn align(motion: &mut Motion, body: &Humanoid) {
    for limb in body.legs.iter().chain(&body.arms) {
        let axes = body.roles.of_node(limb.upper).and_then(limb_axes);
        let Some(((along, hinge), end)) = axes.zip(limb.end) else { continue };
        let bend = |frame: usize| along.cross(motion.joint_rot(frame, limb.lower) * along);
        let bends = Vec::from_iter((0..motion.frames()).map(bend));
        let shown = |bend: DVec3| fade(bend.length(), SHOWING_BEND_SIN);
        let sum: DVec3 = bends.iter().map(|&bend| bend * shown(bend)).sum();
        let usual = angle_about(along, hinge, sum / bends.len() as f64 + T_POSE_WEIGHT * hinge);
        // The lower bone keeps only what twist the source gave it against its own hinge.
        let lower_roll = DQuat::from_axis_angle(along, usual);
        for (frame, bend) in bends.into_iter().enumerate() {
            let further = wrap(angle_about(along, hinge, bend) - usual);
            let share = shown(bend) * fade(further.abs(), FOLLOWED_ROLL_RAD);
            let roll = DQuat::from_axis_angle(along, usual + share * further);
            let rot = |joint: usize| motion.joint_rot(frame, joint);
            let rolled = [
                (limb.upper, rot(limb.upper) * roll),
                (limb.lower, roll.conjugate() * rot(limb.lower) * lower_roll),
                (end, lower_roll.conjugate() * rot(end)),
            ];
            rolled.into_iter().for_each(|(joint, rot)| motion.set_joint_rot(frame, joint, rot));
        }
    }
}
