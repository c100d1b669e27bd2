//! A humanoid's motion on another humanoid's skeleton.
//!
//! Each bone keeps its world rotation away from the T-pose. The hips' path is scaled by the legs,
//! which then bend a little so that planted feet stay planted.

mod body;
mod feet;
mod leg;
mod target;
mod turns;

pub use body::check_humanoid;
pub use target::Target;

use std::sync::Arc;

use super::EditOptions;
use super::list::{Edit, Measures, Release};
use crate::base::Result;
use crate::motion::Motion;

pub(super) struct Retarget(Arc<Target>);

pub(super) fn edit(_: &EditOptions, target: Option<&Arc<Target>>) -> Result<Option<Retarget>> {
    Ok(target.cloned().map(Retarget))
}

impl Edit for Retarget {
    fn apply(&self, motion: Motion) -> Result<Motion> {
        self.0.retarget(&motion)
    }

    fn measures(&self) -> Measures {
        Measures::Poses
    }

    /// Until then, a T-pose depended on the motion, and contacts were found in each cut alone.
    fn revised_in(&self) -> Option<Release> {
        Some([0, 3, 0])
    }
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;
    use crate::clip::{Skeleton, humanoid};
    use crate::fixture::{self, SIDES, STANCE_SHARE, assert_near, motion, place};

    const FRAMES: usize = 90;

    fn retargeted(source: Motion, skeleton: Skeleton) -> Result<Motion> {
        let target = Arc::new(Target::built_in(skeleton));
        EditOptions::default().edits(Some(&target))?.apply(source)
    }

    fn long_thighs_and_arms() -> Skeleton {
        humanoid::skeleton().with_lengths(|_, node| {
            if node.name.contains("Lower") {
                node.offset *= 1.3;
            }
        })
    }

    #[test]
    fn a_body_of_twice_the_size_walks_twice_as_far() {
        let giant = humanoid::skeleton().with_lengths(|_, node| {
            node.offset *= 2.0;
            node.end_sites.iter_mut().for_each(|end| *end *= 2.0);
        });
        let found = retargeted(motion(&fixture::walk(FRAMES)), giant).unwrap();
        assert_eq!((found.frames(), found.fps), (FRAMES, fixture::FPS));
        for frame in 0..FRAMES {
            // Planting takes out the few millimetres that a foot moves as it lands and lifts.
            assert_near(place(&found, frame, "leftFoot"), 2.0 * fixture::ankle(1.0, frame), 0.02);
        }
    }

    #[test]
    fn planted_feet_stay_on_the_floor_and_in_place_on_other_proportions() {
        let found = retargeted(motion(&fixture::walk(FRAMES)), long_thighs_and_arms()).unwrap();
        for (side, sign) in SIDES {
            let foot = |frame: usize| place(&found, frame, &format!("{side}Foot"));
            let is_planted = |frame: &usize| {
                (0.1..STANCE_SHARE - 0.1).contains(&fixture::strides(sign, *frame).fract())
            };
            for frame in (1..FRAMES).filter(is_planted) {
                assert_near(foot(frame).with_y(0.0), foot(frame - 1).with_y(0.0), 1e-4);
                assert!((foot(frame).y - 0.08).abs() < 0.003, "{side} in {frame}: {}", foot(frame));
            }
        }
    }

    #[test]
    fn arms_keep_their_directions_from_a_rig_that_rests_in_an_a_pose() {
        // The same walk, with each arm's bones given in axes that are turned down.
        let down = |name: &str| {
            let is_arm = name.ends_with("Arm") || name.ends_with("Hand");
            DQuat::from_rotation_z(
                f64::from(is_arm) * if name.starts_with("left") { -0.8 } else { 0.8 },
            )
        };
        let plain = humanoid::skeleton();
        let axes =
            |node: Option<usize>| node.map_or(DQuat::IDENTITY, |node| down(&plain[node].name));
        let a_pose = plain.with_lengths(|at, node| {
            node.offset = axes(node.parent) * node.offset;
            node.end_sites.iter_mut().for_each(|end| *end = axes(Some(at)) * *end);
        });
        let clip = fixture::clip(a_pose, FRAMES, &|frame, pose| {
            fixture::walking(frame, pose);
            for (at, local) in pose.iter_mut().enumerate() {
                local.rot = axes(plain[at].parent) * local.rot * axes(Some(at)).conjugate();
            }
        });
        let found = retargeted(motion(&clip), long_thighs_and_arms()).unwrap();
        let expected = motion(&fixture::walk(FRAMES));
        for frame in (0..FRAMES).step_by(7) {
            for [near, far] in [["leftUpperArm", "leftLowerArm"], ["rightLowerArm", "rightHand"]] {
                let way = |motion| {
                    DVec3::normalize(place(motion, frame, far) - place(motion, frame, near))
                };
                assert_near(way(&found), way(&expected), 0.02);
            }
        }
    }

    #[test]
    fn what_is_no_humanoid_is_refused_with_the_roles_that_it_lacks() {
        let trunk = Skeleton::try_from(humanoid::skeleton().nodes()[..6].to_vec()).unwrap();
        let source = motion(&fixture::clip(trunk, 2, &|_, _| ()));
        let error = retargeted(source, humanoid::skeleton()).unwrap_err();
        assert!(error.message().contains("leftUpperLeg"), "{error}");
    }
}
