//! Elbows and knees that bend in one plane.
//!
//! Data sets roll their upper arms and thighs differently, so the same bend would have other numbers
//! in each. Rolling those bones about themselves mends that, and moves no joint.

use fearless_simd::prelude::*;
use glam::{DQuat, DVec3};

use super::body::Humanoid;
use super::fade::fade_lanes;
use crate::base::Result;
use crate::clip::Tile;
use crate::motion::MotionBlocks;
use crate::rig::limb_axes;
use crate::rotation::angle_about;
use crate::simd::{self, Lane, Quats, Vectors, atan2, dispatch};

/// A limb shows its own plane fully from the first bend on, and not at all below the second.
const SHOWING_BEND_SIN: [f32; 2] = [0.4, 0.1];
/// A bend that is further than the first from the usual plane is followed less, and from the
/// second on it is a joint that is bent backwards.
const FOLLOWED_ROLL_RAD: [f32; 2] = [1.6, 2.8];
/// What the T-pose's plane counts for, beside a limb that is clearly bent throughout.
const T_POSE_WEIGHT: f64 = 0.002;

/// No limb's bone of `body` is split.
pub(super) fn align(motion: &mut MotionBlocks, body: &Humanoid) -> Result<()> {
    let limbs = body.legs.iter().chain(&body.arms).filter_map(|limb| {
        let (along, hinge) = body.roles.of_node(limb.upper).and_then(limb_axes)?;
        let axes = [limb.upper, limb.lower].map(|joint| body.t_pose[joint].rot.normalize());
        Some(Hinged { joints: [limb.upper - 1, limb.lower - 1, limb.end? - 1], axes, along, hinge })
    });
    let mut limbs = Vec::from_iter(limbs.map(|limb| (limb, DVec3::ZERO)));
    motion.for_each_tile(&mut |number, tile| {
        let frames = motion.frames_in(number).len();
        for (limb, sum) in &mut limbs {
            let shown = dispatch!(simd::level(), simd => limb.shown_bends(simd, tile));
            *sum +=
                DVec3::from_array(shown.map(|axis| axis.0[..frames].iter().sum::<f32>().into()));
        }
    })?;
    for (limb, sum) in limbs {
        let shown = sum / motion.frames() as f64 + T_POSE_WEIGHT * limb.hinge;
        let usual = DQuat::from_axis_angle(limb.along, angle_about(limb.along, limb.hinge, shown));
        motion.change_tiles(move |_, _, tile| {
            dispatch!(simd::level(), simd => {
                limb.change_axes(simd, tile, limb.axes);
                limb.roll(simd, tile, usual);
                limb.change_axes(simd, tile, limb.axes.map(DQuat::conjugate));
            });
        });
    }
    Ok(())
}

struct Hinged {
    /// The places in a tile of its upper, middle and end joints.
    joints: [usize; 3],
    /// The orientations of its two bones in the T-pose, and the world's axes along and across them.
    axes: [DQuat; 2],
    along: DVec3,
    hinge: DVec3,
}

/// A joint's rotation, for a parent and a joint that have these other axes.
#[inline(always)]
fn in_axes<S: Simd>(simd: S, rot: Quats<S>, [parent, own]: [DQuat; 2]) -> Quats<S> {
    let turned = Quats::splat(simd, parent.as_quat()).compose(rot);
    turned.compose(Quats::splat(simd, own.as_quat().conjugate()))
}

impl Hinged {
    /// Gives the two bones the world's axes, if these are their orientations in the T-pose.
    #[inline(always)]
    fn change_axes<S: Simd>(&self, simd: S, tile: &mut Tile, axes: [DQuat; 2]) {
        let sides = [DQuat::IDENTITY, axes[0], axes[1], DQuat::IDENTITY];
        for (at, &joint) in self.joints.iter().enumerate() {
            let rot = Quats::load(simd, tile.rotations(), joint);
            in_axes(simd, rot, [sides[at], sides[at + 1]]).store(tile.rotations_mut(), joint);
        }
    }

    /// The axis that the middle joint bends about, times the sine of the bend.
    #[inline(always)]
    fn bend<S: Simd>(&self, simd: S, middle: Quats<S>) -> Vectors<S> {
        let along = Vectors::splat(simd, self.along.as_vec3());
        along.cross(middle.rotate(along))
    }

    #[inline(always)]
    fn shown_bends<S: Simd>(&self, simd: S, tile: &Tile) -> [Lane; 3] {
        let middle = in_axes(simd, Quats::load(simd, tile.rotations(), self.joints[1]), self.axes);
        let (bend, mut lanes) = (self.bend(simd, middle), [Lane::default(); 3]);
        bend.times(fade_lanes(bend.length(), SHOWING_BEND_SIN)).store(&mut lanes, 0);
        lanes
    }

    /// `usual` rolls the T-pose's hinge onto the source's. The bones have the world's axes.
    #[inline(always)]
    fn roll<S: Simd>(&self, simd: S, tile: &mut Tile, usual: DQuat) {
        let bend = self.bend(simd, Quats::load(simd, tile.rotations(), self.joints[1]));
        let along = Vectors::splat(simd, self.along.as_vec3());
        let hinge = Vectors::splat(simd, (usual * self.hinge).as_vec3());
        let usual = Quats::splat(simd, usual.as_quat());
        let further = atan2(along.dot(hinge.cross(bend)), hinge.dot(bend));
        let share = fade_lanes(bend.length(), SHOWING_BEND_SIN)
            * fade_lanes(further.abs(), FOLLOWED_ROLL_RAD);
        let roll = usual.compose(Quats::about(along, share * further));
        let ([upper, lower, end], lanes) = (self.joints, tile.rotations_mut());
        Quats::load(simd, lanes, upper).compose(roll).store(lanes, upper);
        // The lower bone keeps only what twist the source gave it against its own hinge.
        roll.inverse().compose(Quats::load(simd, lanes, lower)).compose(usual).store(lanes, lower);
        usual.inverse().compose(Quats::load(simd, lanes, end)).store(lanes, end);
    }
}
