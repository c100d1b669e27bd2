//! How high a person's ankles are above the soles, where a file shows it. Heights are in lengths
//! of the leg, so that they hold in any unit.

use glam::DVec3;

use super::limbs::Limbs;
use super::rest::{Rest, own_unit};
use crate::clip::{Axis, Skeleton, StatedPose};

/// The highest ankle, as on a cartoon's short legs. Anything lower down is no sole.
const MAX_ANKLE_LEGS: f64 = 0.6;
/// Where a leg ends at its shin, the tip of that is a guess, and may be this far below the sole.
const MAX_OVERSHOOT_LEGS: f64 = 0.3;
/// A foot that is tilted by less than this from how it rests still has its sole lowest.
const MAX_TILT_DEG: f64 = 5.0;
/// A mesh that ends this near to a joint only marks the joints, and has no soles.
const MAX_MARKER_LEGS: f64 = 1e-4;
/// A pose stands on zero if the lowest joint of its feet is this far above that.
const ON_ZERO_LEGS: std::ops::Range<f64> = -0.01..0.12;
/// A pose that was made to stand on zero has its legs this near to the origin.
const MAX_OFF_CENTRE_LEGS: f64 = 0.25;

/// The feet of one pose, along its up axis.
struct Feet {
    have_joints: bool,
    leg_length: f64,
    between_ankles: DVec3,
    ankle: f64,
    lowest_joint: f64,
}

impl Feet {
    /// `body` is the tree from the node `root` of the pose down.
    fn of(pose: &StatedPose, root: usize, body: &Skeleton, legs: Limbs, up: DVec3) -> Option<Self> {
        let world = &pose.world[root..][..body.len()];
        let unit = Some(own_unit(body, world)).filter(|unit| unit.is_normal())?;
        let body =
            &body.with_lengths(|_, node| node.end_sites.iter_mut().for_each(|tip| *tip /= unit));
        let length = |[hip, knee, ankle]: [DVec3; 3]| hip.distance(knee) + knee.distance(ankle);
        let [left, right] = legs.map(|leg| leg.points(body, world)[2]);
        let between_ankles = left.midpoint(right);
        let joints =
            legs.into_iter().filter_map(|leg| leg.end).flat_map(|ankle| body.subtree(ankle));
        Some(Self {
            have_joints: legs[0].end.is_some(),
            leg_length: legs.iter().map(|leg| length(leg.points(body, world)) / 2.0).sum(),
            between_ankles,
            ankle: between_ankles.dot(up),
            lowest_joint: joints
                .map(|joint| world[joint].pos.dot(up))
                .fold(between_ankles.dot(up), f64::min),
        })
    }

    fn ankle_above(&self, sole: f64) -> Option<f64> {
        let least = if self.have_joints { ON_ZERO_LEGS.start } else { -MAX_OVERSHOOT_LEGS };
        Some((self.ankle - sole) / self.leg_length)
            .filter(|height| (least..MAX_ANKLE_LEGS).contains(height))
    }
}

/// By the lowest point of the mesh, in any of `poses` that has one and has its feet as `rest` does.
pub(super) fn by_mesh(
    rest: &Rest,
    poses: &[StatedPose],
    root: usize,
    body: &Skeleton,
    legs: Limbs,
) -> Option<f64> {
    let foot = root + legs[0].end.unwrap_or(legs[0].lower);
    let up_in_foot = rest.pose.world[foot].rot.conjugate() * rest.up?.vector();
    poses.iter().find_map(|pose| {
        let ([low, high], foot_up) = (pose.mesh?, pose.world[foot].rot * up_in_foot);
        let up = Axis::nearest(foot_up, DVec3::ZERO).vector();
        let (feet, sole) = (Feet::of(pose, root, body, legs, up)?, low.dot(up).min(high.dot(up)));
        let is_flat = foot_up.angle_between(up).to_degrees() < MAX_TILT_DEG;
        let has_soles = (feet.lowest_joint - sole).abs() > MAX_MARKER_LEGS * feet.leg_length;
        feet.ankle_above(sole).filter(|_| is_flat && has_soles)
    })
}

/// If the pose stands at the origin.
pub(super) fn by_zero(
    pose: &StatedPose,
    up: Axis,
    root: usize,
    body: &Skeleton,
    legs: Limbs,
) -> Option<f64> {
    let feet = Feet::of(pose, root, body, legs, up.vector())?;
    let off_centre = feet.between_ankles.reject_from_normalized(up.vector()).length();
    let stands = ON_ZERO_LEGS.contains(&(feet.lowest_joint / feet.leg_length))
        && off_centre < MAX_OFF_CENTRE_LEGS * feet.leg_length;
    feet.ankle_above(0.0).filter(|_| stands)
}
