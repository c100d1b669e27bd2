//! Clips of the built-in `humanoid` for the unit tests. They are made from formulas, so a test
//! knows where each foot is without asking the code that it tests.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};

use crate::anatomy::ReadOptions;
use crate::base::Result;
use crate::clip::{Clip, Hints, Node, PoseTable, Poses, Skeleton, Transform, humanoid};
use crate::edit::EditOptions;
use crate::kinematics::world_pose;
use crate::motion::{Motion, MotionBlocks, RootMotion};

pub const FPS: f64 = 60.0;
/// Lengths are in metres. The floor is y = 0, and the walk goes along z at a metre a second.
pub const HIPS_HEIGHT: f64 = 0.87;
const ANKLE_HEIGHT: f64 = 0.08;
const THIGH: f64 = 0.41;
const SHIN: f64 = 0.40;
/// A stride takes a second, and each foot is planted for this share of it.
pub const STANCE_SHARE: f64 = 0.6;
/// The jump's frames in the air, of `JUMP_FRAMES`.
pub const FLIGHT: std::ops::Range<usize> = 40..76;
pub const JUMP_FRAMES: usize = 120;
/// Each side's name, and the sign of its x.
pub const SIDES: [(&str, f64); 2] = [("left", 1.0), ("right", -1.0)];

/// Changes the pose of a frame. Each node is relative to its parent.
pub type Posing<'a> = &'a dyn Fn(usize, &mut [Transform]);

pub fn node(name: &str) -> usize {
    static SKELETON: std::sync::LazyLock<Skeleton> = std::sync::LazyLock::new(humanoid::skeleton);
    SKELETON.find(name).expect(name)
}

/// Each frame starts at rest, which is the T-pose.
pub fn clip(skeleton: Skeleton, frames: usize, posing: Posing) -> Clip {
    let mut locals = Vec::new();
    for frame in 0..frames {
        locals.extend(skeleton.nodes().iter().map(Node::rest));
        posing(frame, &mut locals[frame * skeleton.len()..]);
    }
    let poses = PoseTable { nodes: skeleton.len(), locals };
    Clip::new(skeleton, poses, Hints::in_metres(FPS))
}

/// The strides that a foot has made. It lands at each whole number.
pub fn strides(sign: f64, frame: usize) -> f64 {
    frame as f64 / FPS + if sign > 0.0 { 0.3 } else { 0.8 }
}

/// In the walk.
pub fn ankle(sign: f64, frame: usize) -> DVec3 {
    let made = strides(sign, frame);
    let swing = ((made.fract() - STANCE_SHARE) / (1.0 - STANCE_SHARE)).max(0.0);
    let z = made.floor() + swing * swing * (3.0 - 2.0 * swing) - strides(sign, 0);
    DVec3::new(
        0.09 * sign,
        ANKLE_HEIGHT + 0.12 * (PI * swing).sin().powi(2),
        z + STANCE_SHARE / 2.0,
    )
}

/// Bends a leg so that its foot is level, with the ankle at `goal` from the hips.
fn reach(pose: &mut [Transform], side: &str, goal: DVec3) {
    let (down, back) = (-0.06 - goal.y, -goal.z);
    let span = down.hypot(back);
    let corner =
        |a: f64, b: f64, across: f64| ((a * a + b * b - across * across) / (2.0 * a * b)).acos();
    let hip = back.atan2(down) - corner(THIGH, span, SHIN);
    let knee = PI - corner(THIGH, SHIN, span);
    for (bone, angle) in [("UpperLeg", hip), ("LowerLeg", knee), ("Foot", -hip - knee)] {
        pose[node(&format!("{side}{bone}"))].rot = DQuat::from_rotation_x(angle);
    }
}

/// The arms hang, and swing once a second.
fn swing_arms(frame: usize, pose: &mut [Transform]) {
    for (side, sign) in SIDES {
        let swing = DQuat::from_rotation_x(0.4 * (TAU * strides(sign, frame)).cos());
        pose[node(&format!("{side}UpperArm"))].rot = swing * DQuat::from_rotation_z(-1.3 * sign);
        pose[node(&format!("{side}LowerArm"))].rot = DQuat::from_rotation_y(-0.5 * sign);
    }
}

pub fn walking(frame: usize, pose: &mut [Transform]) {
    pose[0].pos = DVec3::new(0.0, HIPS_HEIGHT, frame as f64 / FPS);
    for (side, sign) in SIDES {
        reach(pose, side, ankle(sign, frame) - pose[0].pos);
    }
    swing_arms(frame, pose);
}

pub fn walk(frames: usize) -> Clip {
    walk_with(frames, &|_, _| ())
}

pub fn walk_with(frames: usize, change: Posing) -> Clip {
    clip(humanoid::skeleton(), frames, &|frame, pose| {
        walking(frame, pose);
        change(frame, pose);
    })
}

/// A walk whose left hand slides out along its forearm, by a millimetre a frame.
pub fn walk_with_a_sliding_hand(frames: usize) -> Clip {
    let hand = node("leftHand");
    let skeleton =
        humanoid::skeleton().with_lengths(|at, node| node.slides = [at == 0 || at == hand; 3]);
    clip(skeleton, frames, &|frame, pose| {
        walking(frame, pose);
        pose[hand].pos.x += 0.001 * frame as f64;
    })
}

/// It stands on a floor at this level, flies freely, and stands again.
pub fn jump(floor: f64) -> Clip {
    clip(humanoid::skeleton(), JUMP_FRAMES, &|frame, pose| {
        let since = |then: usize| (frame as f64 - then as f64) / FPS;
        let rise = (-9.81 / 2.0 * since(FLIGHT.start) * since(FLIGHT.end)).max(0.0);
        pose[0].pos = DVec3::Y * (floor + HIPS_HEIGHT + rise);
        for (side, _) in SIDES {
            reach(pose, side, DVec3::Y * (ANKLE_HEIGHT - HIPS_HEIGHT));
        }
        swing_arms(frame, pose);
    })
}

/// With every frame of the clip.
pub fn motion(clip: &Clip) -> Motion {
    Motion::new(clip, &ReadOptions { skip_frames: Some(0), ..ReadOptions::default() }).unwrap()
}

pub fn edited(motion: Motion, options: EditOptions) -> Motion {
    both_ways(&motion, |motion| options.edits(None)?.apply(motion))
}

/// As a long motion would be.
pub fn on_demand(motion: &Motion) -> MotionBlocks {
    let tiles = motion.tiles.clone();
    let source = move |numbers: std::ops::Range<usize>| Ok(tiles[numbers].to_vec());
    MotionBlocks::OnDemand(RootMotion::clone(motion).into(), std::sync::Arc::new(source))
}

/// What `edit` makes of a motion in memory, once that is seen to be what it makes of a long one.
#[track_caller]
pub fn both_ways(motion: &Motion, edit: impl Fn(MotionBlocks) -> Result<MotionBlocks>) -> Motion {
    let short = edit(motion.clone().into()).unwrap().into_whole().unwrap();
    let (long, mut frame) = (edit(on_demand(motion)).unwrap(), 0);
    let mut compare = |pose: &[Transform]| {
        assert_same_pose(pose, &short.local_pose(frame));
        frame += 1;
    };
    long.for_each(0..long.frames(), long.body.len(), &mut compare).unwrap();
    assert_eq!((frame, long.despiked()), (short.frames(), short.despiked()));
    short
}

/// Where a joint is in the world.
pub fn place(motion: &Motion, frame: usize, name: &str) -> DVec3 {
    world_pose(&motion.body, motion.local_pose(frame))[motion.body.find(name).expect(name)].pos
}

#[track_caller]
pub fn assert_near(found: DVec3, expected: DVec3, within: f64) {
    assert!(found.distance(expected) <= within, "{found} is not {expected}");
}

/// To the rounding of `f32`.
#[track_caller]
pub fn assert_same_pose(found: &[Transform], expected: &[Transform]) {
    assert_eq!(found.len(), expected.len());
    for (node, (found, expected)) in found.iter().zip(expected).enumerate() {
        let turn = (found.rot * expected.rot.conjugate()).xyz().length();
        let is_same = turn < 1e-5 && found.pos.distance(expected.pos) < 1e-5;
        assert!(is_same && found.rot.is_normalized(), "node {node}: {found:?} is not {expected:?}");
    }
}
