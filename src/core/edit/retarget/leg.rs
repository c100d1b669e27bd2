//! Two-bone inverse kinematics for a leg, or for an arm that bears weight as one does.

use fearless_simd::prelude::*;
use glam::{DVec3, Vec3};

use super::body::Humanoid;
use crate::clip::Tile;
use crate::kinematics::lanes::TilePose;
use crate::rig::{Limb, limb_axes};
use crate::simd::{self, Floats, LANES, Lane, Quats, Vectors, atan2, dispatch};

/// Near straight, a knee turns fast for a small change of length. Within about this
/// bend it gives way less, and the foot rises or sinks by a few millimetres instead.
const SOFT_BEND_RAD: f32 = 0.15;
/// The share of its bend that a knee may lose. The last of it would go with a snap.
pub(super) const MAX_STRAIGHTENING_SHARE: f64 = 0.5;

pub(super) struct Leg {
    /// The hip, the knee and the ankle, and the parent of each.
    joints: [usize; 3],
    parents: [usize; 3],
    /// In the thigh's coordinates.
    hinge: Vec3,
}

/// The leg in one tile, once its foot has moved.
#[derive(Default)]
pub(super) struct Reach {
    /// Each joint's rotation relative to its parent.
    rotations: [[Lane; 4]; 3],
    pub knee_shift: [Lane; 3],
    pub end_shift: [Lane; 3],
}

impl Leg {
    pub(super) fn new(body: &Humanoid, limb: Limb) -> Self {
        let joints = [limb.upper, limb.lower, limb.end.unwrap_or(limb.lower)];
        let parents = joints.map(|joint| body.bones[joint].parent.unwrap_or(0));
        let axes = body.roles.of_node(limb.upper).and_then(limb_axes);
        let hinge = axes.map_or(DVec3::X, |(_, hinge)| hinge);
        Self { joints, parents, hinge: (body.t_pose[limb.upper].rot.conjugate() * hinge).as_vec3() }
    }

    pub(super) fn knee(&self) -> usize {
        self.joints[1]
    }

    /// With the foot moved by `shifts`, and not turned.
    pub(super) fn reaching(&self, pose: &TilePose, shifts: [DVec3; LANES]) -> Reach {
        let shifts = [0, 1, 2].map(|axis| Lane(shifts.map(|shift| shift[axis] as f32)));
        dispatch!(simd::level(), simd => self.solve(simd, pose, Vectors::load(simd, &shifts, 0)))
    }

    pub(super) fn store(&self, reach: &Reach, tile: &mut Tile) {
        for (joint, rotation) in self.joints.iter().zip(&reach.rotations) {
            tile.rotations_mut()[4 * (joint - 1)..][..4].copy_from_slice(rotation);
        }
    }

    #[inline(always)]
    fn solve<S: Simd>(&self, simd: S, pose: &TilePose, shift: Vectors<S>) -> Reach {
        let [hip, knee, ankle] = self.joints;
        let at_knee = Vectors::load(simd, &pose.pos, knee);
        let thigh = at_knee.minus(Vectors::load(simd, &pose.pos, hip));
        let shin = Vectors::load(simd, &pose.pos, ankle).minus(at_knee);
        let hinge = Quats::load(simd, &pose.rot, hip).rotate(Vectors::splat(simd, self.hinge));
        let mut goal = thigh.plus(shin).plus(shift);
        let wanted = goal.dot(goal);
        let bend = Quats::about(hinge, further_bend(thigh, shin, hinge, wanted));
        let span = thigh.plus(bend.rotate(shin));
        // What the knee leaves undone goes into the foot's height, where it is no slide.
        goal.y += (span.dot(span) - wanted) * 0.5 * goal.y / wanted.max(f32::MIN_POSITIVE);
        let swing = Quats::arc(span, goal);
        let none = Quats::splat(simd, glam::Quat::IDENTITY);
        let (turns, mut reach) = ([none, swing, swing.compose(bend), none], Reach::default());
        for (at, rotation) in reach.rotations.iter_mut().enumerate() {
            let parent = turns[at].compose(Quats::load(simd, &pose.rot, self.parents[at]));
            let own = turns[at + 1].compose(Quats::load(simd, &pose.rot, self.joints[at]));
            parent.inverse().compose(own).normalized().store(rotation, 0);
        }
        swing.rotate(thigh).minus(thigh).store(&mut reach.knee_shift, 0);
        swing.rotate(span).minus(thigh.plus(shin)).store(&mut reach.end_shift, 0);
        reach
    }
}

/// The angle about the hinge that gives the leg about this squared length.
#[inline(always)]
fn further_bend<S: Simd>(
    thigh: Vectors<S>,
    shin: Vectors<S>,
    hinge: Vectors<S>,
    wanted: Floats<S>,
) -> Floats<S> {
    let cos = thigh.dot(shin) - thigh.dot(hinge) * shin.dot(hinge);
    let (sin, span) = (hinge.dot(thigh.cross(shin)), thigh.plus(shin));
    let size = (cos * cos + sin * sin).sqrt().max(1e-18);
    let wanted_cos = (cos + (wanted - span.dot(span)) * 0.5) / size;
    let bend = atan2(sin, cos);
    // A knee that is bent backwards shortens its leg by going further back.
    let way = (bend / SOFT_BEND_RAD + 1.0).clamp(-1.0, 1.0);
    way * (softened(wanted_cos) - softened(cos / size))
        .max(bend.abs() * -MAX_STRAIGHTENING_SHARE as f32)
}

/// About the angle that has this cosine, but with a finite slope at zero.
#[inline(always)]
fn softened<S: Simd>(cos: Floats<S>) -> Floats<S> {
    const SOFT: f32 = SOFT_BEND_RAD * SOFT_BEND_RAD;
    let possible = cos.clamp(-1.0, 1.0);
    let angle = atan2((-possible * possible + 1.0).max(0.0).sqrt(), possible);
    // The square of an angle goes on smoothly past straight, where the angle itself does not exist.
    let squared = angle * angle - (cos - 1.0).max(0.0) * 2.0;
    (squared + SOFT).max(SOFT / 4.0).sqrt()
}
