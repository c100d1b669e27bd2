//! `--ground`: the soles of the planted feet at y = 0.

use std::sync::Arc;

use super::list::{Edit, Measures, Release};
use super::stature::foot_joints;
use super::{EditOptions, Target};
use crate::base::{Result, median, quantile};
use crate::motion::{MotionBlocks, contacts};

/// The share of frames that may dip below the floor.
const MAX_SHARE_BELOW_FLOOR: f64 = 0.05;
/// Frames whose lowest point is this near the floor stand on it.
const FLOOR_THICKNESS_HEIGHTS: f64 = 0.03;

pub(super) struct Ground;

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Ground>> {
    Ok(options.ground.then_some(Ground))
}

impl Edit for Ground {
    fn apply(&self, mut motion: MotionBlocks) -> Result<MotionBlocks> {
        let floor = floor_of(&motion)?;
        motion.root.iter_mut().for_each(|root| root.pos.y -= floor);
        Ok(motion)
    }

    fn measures(&self) -> Measures {
        Measures::Poses
    }

    /// Until then, the floor was that of the lowest joint, and each cut had its own.
    fn revised_in(&self) -> Option<Release> {
        Some([0, 3, 0])
    }
}

/// Hands and knees often pass through the floor, so they count only if no foot is ever planted.
fn floor_of(motion: &MotionBlocks) -> Result<f64> {
    let stature = motion.stature()?;
    let rig = &motion.anatomy.rig;
    let feet = foot_joints(rig);
    let joints = Vec::from_iter(feet.into_iter().flatten().flatten());
    let planted = contacts::find(motion, &joints)?.planted;
    let standing = Vec::from_iter(joints.iter().map(|&joint| stature.standing_height(joint, rig)));
    let (mut soles, mut lowest) = (Vec::new(), Vec::with_capacity(motion.frames()));
    motion.for_each_pose(|frame, points| {
        let root = motion.root[frame].pos.y;
        let level = |joint: Option<usize>| {
            let foot = joints.iter().position(|&own| Some(own) == joint)?;
            planted[foot][frame].then(|| root + f64::from(points[joints[foot]].y) - standing[foot])
        };
        soles.extend(feet.iter().filter_map(|foot| match foot.map(level) {
            // A higher heel is off the floor. A lower one tips the foot, and they share the miss.
            [Some(toe), Some(heel)] => Some(toe.min(toe.midpoint(heel))),
            [toe, heel] => toe.or(heel),
        }));
        let below_root = points.iter().map(|point| point.y).fold(0.0, f32::min);
        lowest.push(root + f64::from(below_root) - stature.unseen_sole);
    })?;
    Ok(lowest_level(if soles.is_empty() { &lowest } else { &soles }, motion.height()))
}

/// The lowest of some levels that a body of this height keeps coming back to.
pub(super) fn lowest_level(levels: &[f64], height: f64) -> f64 {
    let bottom = quantile(levels.iter().copied(), MAX_SHARE_BELOW_FLOOR);
    let middle_around = |level: f64| {
        let top = level + FLOOR_THICKNESS_HEIGHTS * height;
        median(levels.iter().copied().filter(|&level| level <= top))
    };
    // The first middle is still low if the floor is uneven.
    middle_around(middle_around(bottom))
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::fixture::{self, HIPS_HEIGHT, assert_near, edited, motion, place};
    use crate::motion::Motion;

    fn grounded(motion: Motion) -> Motion {
        edited(motion, EditOptions { ground: true, ..EditOptions::default() })
    }

    #[test]
    fn a_walk_at_any_level_comes_to_the_floor_and_keeps_its_path() {
        for level in [-3.0, 0.0, 0.4] {
            let found =
                grounded(motion(&fixture::walk_with(60, &|_, pose| pose[0].pos.y += level)));
            for frame in 0..60 {
                assert_near(place(&found, frame, "leftFoot"), fixture::ankle(1.0, frame), 1e-5);
            }
        }
    }

    #[test]
    fn a_hand_that_passes_through_the_floor_does_not_lift_the_feet() {
        let hand = fixture::node("leftHand");
        let skeleton = crate::clip::humanoid::skeleton().with_lengths(|at, node| {
            node.end_sites.iter_mut().filter(|_| at == hand).for_each(|tip| tip.x = 1.2)
        });
        let found = grounded(motion(&fixture::clip(skeleton, 60, &fixture::walking)));
        assert_near(place(&found, 0, "leftFoot"), fixture::ankle(1.0, 0), 1e-5);
    }

    #[test]
    fn a_jump_keeps_its_height() {
        let found = grounded(motion(&fixture::jump(2.0)));
        assert_near(found.root[0].pos, DVec3::Y * HIPS_HEIGHT, 1e-5);
        // It is in the air for 0.6 s, and so falls for 0.3 s.
        assert_near(found.root[58].pos, DVec3::Y * (HIPS_HEIGHT + 9.81 / 2.0 * 0.09), 1e-5);
    }

    #[test]
    fn the_floor_is_the_lowest_level_that_is_more_than_a_glitch() {
        let first_height = |frames_below: usize| {
            let dip = |frame: usize| f64::from(frame >= 100 - frames_below);
            grounded(motion(&fixture::walk_with(100, &|at, pose| pose[0].pos.y -= dip(at)))).root[0]
                .pos
                .y
        };
        assert!((first_height(3) - HIPS_HEIGHT).abs() < 1e-5);
        assert!((first_height(20) - (HIPS_HEIGHT + 1.0)).abs() < 1e-5);
    }
}
