//! Four motions, each of which needs something different of a motion direction. Lengths are cm.

#[path = "figure.rs"]
mod figure;

use std::f64::consts::{PI, TAU};

use figure::{ANKLE_HEIGHT, Pose, SIDES, turn};
use glam::{DQuat, DVec3, dvec3};

const FPS: f64 = 60.0;
/// The root's height with the knees just short of straight.
const STANDING: f64 = 98.0;

/// Each clip's file name and text.
pub fn clips() -> [(&'static str, String); 4] {
    let backflip = frames(2.5, |time| flip(time, DVec3::NEG_X));
    [
        ("walk.bvh", frames(4.0, walk)),
        ("backflip.bvh", backflip),
        ("cartwheel.bvh", rolling(frames(2.8, cartwheel))),
        ("tumble.bvh", frames(4.7, tumble)),
    ]
    .map(|(name, poses)| (name, figure::to_bvh(&poses, FPS)))
}

fn frames(seconds: f64, pose_at: impl Fn(f64) -> Pose) -> Vec<Pose> {
    (0..(seconds * FPS).round() as usize).map(|frame| pose_at(frame as f64 / FPS)).collect()
}

/// From 0 to 1, starting and ending at rest.
fn ease(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Eases through (time, value) keys.
fn curve(time: f64, keys: &[(f64, f64)]) -> f64 {
    let step = |pair: &[(f64, f64)]| {
        (pair[1].1 - pair[0].1) * ease((time - pair[0].0) / (pair[1].0 - pair[0].0))
    };
    keys[0].1 + keys.windows(2).map(step).sum::<f64>()
}

/// A living body is never quite still.
fn breath(time: f64) -> f64 {
    1.5 * (2.5 * time).sin()
}

/// One stride a second around a circle. Each foot stands for 60% of a stride, exactly in place.
fn walk(time: f64) -> Pose {
    const RADIUS: f64 = 190.0;
    const SPEED: f64 = 100.0;
    let on_path = |time: f64, sideways: f64| {
        let heading = DQuat::from_rotation_y(time * SPEED / RADIUS);
        (RADIUS * DVec3::X + heading * DVec3::X * (sideways - RADIUS), heading)
    };
    let (stride, bob) = ((TAU * time).sin(), (2.0 * TAU * time).cos());
    let (place, heading) = on_path(time, 1.5 * (TAU * time).cos());
    let position = place + (94.2 + 2.6 * bob) * DVec3::Y;
    let rotation = heading * turn(DVec3::Y, 5.0 * stride) * turn(DVec3::X, 2.0 - bob);
    let foot = |side: f64| {
        let phase = time + 0.25 * (1.0 - side) + 0.3;
        let swing = ((phase.fract() - 0.6) / 0.4).max(0.0);
        let (place, heading) = on_path(time - phase.fract() + 0.3 + ease(swing), 9.0 * side);
        let lift = (PI * swing).sin();
        let ankle = place + (ANKLE_HEIGHT + 11.0 * lift) * DVec3::Y;
        let foot = heading * turn(DVec3::X, 30.0 * lift * (PI * swing).cos());
        (rotation.inverse() * (ankle - position), rotation.inverse() * foot)
    };
    Pose {
        position,
        rotation,
        lean_deg: 3.0,
        feet: SIDES.map(foot),
        swing_deg: SIDES.map(|side| 22.0 * side * stride),
        spread_deg: 8.0,
        elbow_deg: 22.0,
    }
}

const FLIP_TRAVEL: f64 = 60.0;

/// Crouch, jump, one tucked turn about `axis`, and land, in 2.3 s.
fn flip(time: f64, axis: DVec3) -> Pose {
    const TAKE_OFF: f64 = 0.85;
    const LANDING: f64 = 1.6;
    let flight = ((time - TAKE_OFF) / (LANDING - TAKE_OFF)).clamp(0.0, 1.0);
    let rise = 981.0 / 2.0 * (LANDING - TAKE_OFF).powi(2) * flight * (1.0 - flight);
    // The legs are pushing hardest as they leave the floor, and give way as they meet it.
    let crouch = match time {
        ..0.65 => ease((time - 0.15) / 0.5),
        ..TAKE_OFF => 1.0 - ((time - 0.65) / 0.2).powi(2),
        ..LANDING => 0.0,
        ..1.8 => 1.0 - ((1.8 - time) / 0.2).powi(2),
        _ => 1.0 - ease((time - 1.8) / 0.5),
    };
    let tuck = curve(flight, &[(0.05, 0.0), (0.35, 1.0), (0.6, 1.0), (0.95, 0.0)]);
    let hips = dvec3(0.0, STANDING - 28.0 * crouch, -14.0 * crouch);
    let foot = |side: f64| {
        let ankle = dvec3(10.0 * side, ANKLE_HEIGHT, 0.0) - hips;
        (ankle.lerp(dvec3(10.0 * side, -26.0, 16.0), tuck), turn(DVec3::X, -20.0 * tuck))
    };
    let arms = [(0.15, 0.0), (0.6, -50.0), (0.9, 160.0), (1.15, 70.0), (1.8, 95.0), (2.3, 0.0)];
    Pose {
        position: hips + rise * DVec3::Y + FLIP_TRAVEL * flight * axis.cross(DVec3::Y),
        rotation: turn(axis, 360.0 * ease(flight)),
        lean_deg: 42.0 * crouch + 38.0 * tuck + breath(time),
        feet: SIDES.map(foot),
        swing_deg: [curve(time, &arms); 2],
        spread_deg: 10.0,
        elbow_deg: 15.0 + 45.0 * tuck,
    }
}

/// A front flip, which defeats facing, and then a side flip, which defeats lateral.
fn tumble(time: f64) -> Pose {
    let second = time - 2.3;
    let pose = if second < 0.0 { flip(time, DVec3::X) } else { flip(second, DVec3::NEG_Z) };
    let landed = if second < 0.0 { DVec3::ZERO } else { FLIP_TRAVEL * DVec3::Z };
    let breathing_on = breath(time) - breath(if second < 0.0 { time } else { second });
    Pose { position: pose.position + landed, lean_deg: pose.lean_deg + breathing_on, ..pose }
}

/// The body opens into a star and turns once about its facing; [`rolling`] puts it on the floor.
fn cartwheel(time: f64) -> Pose {
    let open = curve(time, &[(0.0, 0.0), (0.6, 1.0), (2.2, 1.0), (2.8, 0.0)]);
    let split = curve(time, &[(0.5, 22.0), (1.3, 48.0), (1.5, 48.0), (2.3, 22.0)]);
    let foot = |side: f64| {
        let leg = turn(DVec3::Z, side * split);
        (
            dvec3(9.0 * side, -5.0, 0.0) - leg * DVec3::Y * 85.0,
            turn(DVec3::Z, side * (split - 22.0)),
        )
    };
    Pose {
        rotation: turn(DVec3::Z, curve(time, &[(0.4, 0.0), (2.4, -360.0)])),
        lean_deg: breath(time),
        feet: SIDES.map(foot),
        spread_deg: 15.0 + 145.0 * open,
        elbow_deg: 8.0,
        ..Pose::default()
    }
}

/// Moves the root so that the lowest hand or foot is on the floor, and does not slide.
fn rolling(mut poses: Vec<Pose>) -> Vec<Pose> {
    let (mut position, mut before) = (DVec3::ZERO, poses[0].tips());
    for pose in &mut poses {
        let tips = pose.tips();
        let lowest = (0..tips.len()).min_by(|&a, &b| tips[a].y.total_cmp(&tips[b].y)).unwrap_or(0);
        position = (position + before[lowest] - tips[lowest]).with_y(-tips[lowest].y);
        (pose.position, before) = (position, tips);
    }
    poses
}
