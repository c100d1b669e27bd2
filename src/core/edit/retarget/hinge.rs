//! Elbows and knees that bend in one plane.
//!
//! Data sets roll their upper arms and thighs differently, so the same bend would have other numbers
//! in each. Rolling those bones about themselves mends that, and moves no joint.

use fearless_simd::{dispatch, prelude::*};
use glam::{DQuat, DVec3};

use super::body::Humanoid;
use super::fade::fade_lanes;
use crate::clip::Tile;
use crate::motion::Motion;
use crate::rig::limb_axes;
use crate::rotation::angle_about;
use crate::simd::{self, LANES, Lane, Quats, Vectors, atan2};

/// A limb shows its own plane fully from the first bend on, and not at all below the second.
const SHOWING_BEND_SIN: [f32; 2] = [0.4, 0.1];
/// A bend that is further than the first from the usual plane is followed less, and from the
/// second on it is a joint that is bent backwards.
const FOLLOWED_ROLL_RAD: [f32; 2] = [1.6, 2.8];
/// What the T-pose's plane counts for, beside a limb that is clearly bent throughout.
const T_POSE_WEIGHT: f64 = 0.002;

/// No limb's bone of `body` is split.
pub(super) fn align(motion: &mut Motion, body: &Humanoid) {
    for limb in body.legs.iter().chain(&body.arms) {
        let axes = body.roles.of_node(limb.upper).and_then(limb_axes);
        let Some(((along, hinge), end)) = axes.zip(limb.end) else { continue };
        let axes = [limb.upper, limb.lower].map(|joint| body.t_pose[joint].rot.normalize());
        let limb = Hinged { joints: [limb.upper - 1, limb.lower - 1, end - 1], along };
        limb.change_axes(motion, axes);
        let mut sum = DVec3::ZERO;
        for (tile, frames) in motion.tiles.iter().zip(motion.root.chunks(LANES)) {
            let shown = dispatch!(simd::level(), simd => limb.shown_bends(simd, tile));
            sum += DVec3::from_array(
                shown.map(|axis| axis.0[..frames.len()].iter().sum::<f32>().into()),
            );
        }
        let usual = angle_about(along, hinge, sum / motion.frames() as f64 + T_POSE_WEIGHT * hinge);
        let usual = DQuat::from_axis_angle(along, usual);
        for tile in &mut motion.tiles {
            dispatch!(simd::level(), simd => limb.roll(simd, tile, usual, usual * hinge));
        }
        limb.change_axes(motion, axes.map(DQuat::conjugate));
    }
}

struct Hinged {
    /// The places in a tile of its upper, middle and end joints.
    joints: [usize; 3],
    along: DVec3,
}

impl Hinged {
    /// Gives the two bones the world's axes, if these are their orientations in the T-pose.
    fn change_axes(&self, motion: &mut Motion, axes: [DQuat; 2]) {
        if axes == [DQuat::IDENTITY; 2] {
            return;
        }
        let sides = [DQuat::IDENTITY, axes[0], axes[1], DQuat::IDENTITY].map(DQuat::as_quat);
        for tile in &mut motion.tiles {
            dispatch!(simd::level(), simd => {
                for (at, &joint) in self.joints.iter().enumerate() {
                    let own = Quats::splat(simd, sides[at]).compose(Quats::load(simd, tile.rotations(), joint));
                    own.compose(Quats::splat(simd, sides[at + 1].conjugate())).store(tile.rotations_mut(), joint);
                }
            });
        }
    }

    /// The axis that the middle joint bends about, times the sine of the bend.
    #[inline(always)]
    fn bend<S: Simd>(&self, simd: S, tile: &Tile) -> Vectors<S> {
        let along = Vectors::splat(simd, self.along.as_vec3());
        along.cross(Quats::load(simd, tile.rotations(), self.joints[1]).rotate(along))
    }

    #[inline(always)]
    fn shown_bends<S: Simd>(&self, simd: S, tile: &Tile) -> [Lane; 3] {
        let (bend, mut lanes) = (self.bend(simd, tile), [Lane::default(); 3]);
        bend.times(fade_lanes(bend.length(), SHOWING_BEND_SIN)).store(&mut lanes, 0);
        lanes
    }

    /// `usual` rolls the T-pose's hinge onto the source's, which is `hinge`.
    #[inline(always)]
    fn roll<S: Simd>(&self, simd: S, tile: &mut Tile, usual: DQuat, hinge: DVec3) {
        let (bend, along) = (self.bend(simd, tile), Vectors::splat(simd, self.along.as_vec3()));
        let (hinge, usual) =
            (Vectors::splat(simd, hinge.as_vec3()), Quats::splat(simd, usual.as_quat()));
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
