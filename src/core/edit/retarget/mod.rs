//! A humanoid's motion on another humanoid's skeleton.
//!
//! Each bone keeps its world rotation away from the T-pose. The hips' path is scaled by the legs,
//! which then bend a little so that planted feet stay planted, and hands that bear the body stay on
//! the floor.

mod body;
mod fade;
mod feet;
mod hands;
mod hinge;
mod leg;
mod legs;
mod target;
mod tip;
mod turns;
mod twist;

pub use body::check_humanoid;
pub use target::Target;

use std::sync::Arc;

use super::EditOptions;
use super::list::{Edit, Measures, Release};
use crate::base::Result;
use crate::motion::MotionBlocks;

pub(super) struct Retarget {
    target: Arc<Target>,
    with_ik: bool,
}

pub(super) fn edit(
    options: &EditOptions,
    target: Option<&Arc<Target>>,
) -> Result<Option<Retarget>> {
    Ok(target.cloned().map(|target| Retarget { target, with_ik: !options.no_ik }))
}

impl Edit for Retarget {
    fn apply(&self, motion: MotionBlocks) -> Result<MotionBlocks> {
        if self.target.spares(&motion) {
            Ok(motion)
        } else {
            self.target.retarget(&motion, self.with_ik)
        }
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
    use crate::clip::{Node, RestSource, Skeleton, StatedPose, Transform, humanoid};
    use crate::fixture::{self, SIDES, STANCE_SHARE, assert_near, both_ways, motion, place};
    use crate::motion::Motion;
    use crate::rotation::{angle_between, log};

    const FRAMES: usize = 90;

    fn retargeted(source: Motion, skeleton: Skeleton) -> Result<Motion> {
        let target = Arc::new(Target::built_in(skeleton));
        let edits = EditOptions::default().edits(Some(&target))?;
        edits.apply(source.clone().into())?;
        Ok(both_ways(&source, |source| edits.apply(source)))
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
        let (target, walk) =
            (Target::built_in(long_thighs_and_arms()), motion(&fixture::walk(FRAMES)));
        let [held, copied] =
            [true, false].map(|with_ik| both_ways(&walk, |walk| target.retarget(&walk, with_ik)));
        for (side, sign) in SIDES {
            let foot = |motion, frame| place(motion, frame, &format!("{side}Foot"));
            let slide = |motion, frame| {
                (foot(motion, frame) - foot(motion, frame - 1)).with_y(0.0).length()
            };
            let phase = |frame: usize| fixture::strides(sign, frame).fract();
            for frame in
                (1..FRAMES).filter(|&frame| (0.1..STANCE_SHARE - 0.1).contains(&phase(frame)))
            {
                // Just after a landing, IK eases off to spare the knee.
                let most = if phase(frame) < 0.2 { slide(&copied, frame) } else { 1e-4 };
                assert!(slide(&held, frame) <= most, "{side} in {frame}");
                assert!((foot(&held, frame).y - 0.08).abs() < 0.003, "{side} in {frame}");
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
    fn without_ik_every_rotation_is_the_sources() {
        let (clip, target) =
            (fixture::walk(FRAMES), Arc::new(Target::built_in(long_thighs_and_arms())));
        let edits = EditOptions { no_ik: true, ..EditOptions::default() }.edits(Some(&target));
        let found = both_ways(&motion(&clip), |walk| edits.clone()?.apply(walk));
        for frame in 0..FRAMES {
            for (found, given) in found.local_pose(frame).iter().zip(clip.pose(frame).unwrap()) {
                assert!(angle_between(found.rot, given.rot) < 1e-5, "frame {frame}");
            }
        }
    }

    #[test]
    fn elbows_bend_about_one_axis_however_the_source_rolls_its_arms() {
        let [upper, lower] = ["leftUpperArm", "leftLowerArm"].map(fixture::node);
        let roll = DQuat::from_rotation_x(0.5);
        let rolled = motion(&fixture::walk_with(FRAMES, &|_, pose| {
            pose[upper].rot *= roll;
            pose[lower].rot = roll.conjugate() * pose[lower].rot * roll;
        }));
        let found = both_ways(&rolled, |rolled| Target::humanoid(false).retarget(&rolled, true));
        for frame in 0..FRAMES {
            assert_near(log(found.joint_rot(frame, lower)), DVec3::Y * -0.5, 0.01);
            assert_near(place(&found, frame, "leftHand"), place(&rolled, frame, "leftHand"), 1e-4);
        }
    }

    #[test]
    fn longer_arms_keep_their_hands_on_the_floor_in_a_forward_fold() {
        // It stands, with its trunk upside down and its arms hanging, and its wrists at 0.04 m.
        let mut folded = fixture::clip(humanoid::skeleton(), 30, &|_, pose| {
            pose[fixture::node("spine")].rot = DQuat::from_rotation_x(std::f64::consts::PI);
            for (side, sign) in SIDES {
                pose[fixture::node(&format!("{side}Shoulder"))].rot =
                    DQuat::from_rotation_z(sign * std::f64::consts::FRAC_PI_2);
            }
        });
        // A spine that is always upside down would discredit a mere zero pose.
        folded.hints.rest_poses = vec![StatedPose::at_rest(RestSource::Nodes, &folded.skeleton)];
        let folded = motion(&folded);
        assert!((place(&folded, 9, "leftHand").y - 0.04).abs() < 1e-3);
        let long_arms = humanoid::skeleton().with_lengths(|_, node| {
            node.offset *= if node.name.ends_with("Hand") { 1.4 } else { 1.0 }
        });
        let found = retargeted(folded, long_arms).unwrap();
        let wrist = place(&found, 9, "leftHand");
        assert!((wrist.y - 0.04).abs() < 0.015, "{wrist}");
        let clears_the_floor = |frame: usize, points: &[glam::Vec3]| {
            assert!(
                points.iter().all(|point| found.root[frame].pos.y + f64::from(point.y) > -0.015)
            );
        };
        fixture::on_demand(&found).for_each_pose(clears_the_floor).unwrap();
    }

    #[test]
    fn toes_bend_where_their_tips_would_pass_through_the_floor() {
        // For a moment the left toes point straight down, and their tip is 7 cm below the floor.
        let toes = fixture::node("leftToes");
        let source = motion(&fixture::walk_with(FRAMES, &|frame, pose| {
            pose[toes].rot = DQuat::from_rotation_x(1.5 * f64::from(frame == 60));
        }));
        let found = retargeted(source, long_thighs_and_arms()).unwrap();
        let world = crate::kinematics::world_pose(&found.body, found.local_pose(60));
        let tip = world[toes].point(found.body[toes].tip());
        assert!((-0.025..0.0).contains(&tip.y), "{tip}");
    }

    #[test]
    fn a_handstand_on_short_legs_rises_until_its_hands_are_on_the_floor() {
        // The wrists are 1.11 m from the hips, and so at 0.04 m once the standing frames are over.
        let handstand = motion(&fixture::clip(humanoid::skeleton(), 120, &|frame, pose| {
            if frame >= 60 {
                pose[0] = Transform {
                    rot: DQuat::from_rotation_x(std::f64::consts::PI),
                    pos: DVec3::Y * 1.15,
                };
            }
            for (side, sign) in SIDES {
                pose[fixture::node(&format!("{side}Shoulder"))].rot =
                    DQuat::from_rotation_z(sign * std::f64::consts::FRAC_PI_2);
            }
        }));
        let short_legs = humanoid::skeleton().with_lengths(|_, node| {
            node.offset *= if node.name.ends_with("LowerLeg") || node.name.ends_with("Foot") {
                0.5
            } else {
                1.0
            }
        });
        let found = retargeted(handstand, short_legs).unwrap();
        let [hips, wrist] = ["hips", "leftHand"].map(|joint| place(&found, 100, joint).y);
        assert!((wrist - 0.02).abs() < 0.005 && (hips - 1.13).abs() < 0.005, "{hips}, {wrist}");
    }

    #[test]
    fn a_thigh_that_spins_on_a_straight_leg_does_not_make_the_knee_pop() {
        // The left foot stands on the toes, which lifts a longer foot's ankle and so bends its knee.
        let [thigh, foot] = ["leftUpperLeg", "leftFoot"].map(fixture::node);
        let source = motion(&fixture::clip(humanoid::skeleton(), FRAMES, &|frame, pose| {
            pose[thigh].rot = DQuat::from_rotation_y(1.5 * f64::from(frame >= 45));
            pose[foot].rot = pose[thigh].rot.conjugate() * DQuat::from_rotation_x(0.2);
        }));
        let long_feet = humanoid::skeleton().with_lengths(|_, node| {
            node.offset.z *= if node.name.ends_with("Toes") { 3.0 } else { 1.0 }
        });
        let found = retargeted(source, long_feet).unwrap();
        let step = place(&found, 45, "leftLowerLeg").distance(place(&found, 44, "leftLowerLeg"));
        assert!(step < 0.03, "{step}");
    }

    #[test]
    fn twist_bones_take_their_share_of_a_wrists_and_a_shoulders_twist() {
        let [upper, lower, hand] = ["leftUpperArm", "leftLowerArm", "leftHand"].map(fixture::node);
        let mut nodes = humanoid::skeleton().nodes().to_vec();
        for parent in nodes[hand + 1..].iter_mut().filter_map(|node| node.parent.as_mut()) {
            *parent += if *parent > hand { 2 } else { 0 };
        }
        // A quarter of the way along the upper arm, and three fifths along the forearm.
        for (name, parent, x) in [("arm_twist", upper, 0.07), ("wrist_twist", lower, 0.15)] {
            let bone = Node {
                name: name.into(),
                parent: Some(parent),
                offset: DVec3::X * x,
                ..nodes[hand].clone()
            };
            nodes.insert(hand + 1, bone);
        }
        let renamed =
            nodes.into_iter().map(|node| Node { name: format!("my_{}", node.name), ..node });
        let clip = fixture::clip(Vec::from_iter(renamed).try_into().unwrap(), 1, &|_, _| ());
        let twisted = motion(&fixture::clip(humanoid::skeleton(), 2, &|_, pose| {
            (pose[upper].rot, pose[hand].rot) =
                (DQuat::from_rotation_x(0.8), DQuat::from_rotation_x(1.0));
        }));
        let target = Target::new(&motion(&clip).into()).unwrap();
        let found = both_ways(&twisted, |twisted| target.retarget(&twisted, true));
        for (joint, angle) in [(upper, 0.8), (hand, 1.0), (hand + 1, 0.6), (hand + 2, -0.6)] {
            assert_near(log(found.joint_rot(1, joint)), DVec3::X * angle, 1e-3);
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
