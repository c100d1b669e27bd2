//! The heading that has no pole.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use crate::support::reference::Reference;
use crate::support::{
    Plain, Sandbox, assert_close, asset, codes, items, largest, paired, tolerance,
};

const STEADY: &str = "--features steady --skip-frames 0 --up y --forward z --body-up y";

/// A body that turns by `step` radians a frame, about an axis that wanders.
fn tumbling(rng: &mut fastrand::Rng, step: f64) -> Plain {
    let mut random = || DVec3::from_array([(); 3].map(|()| rng.f64() - 0.5));
    let (mut axis, mut turns) = (random(), vec![DQuat::from_scaled_axis(6.0 * random())]);
    for frame in 0..600 {
        axis = (axis + 0.3 * random()).normalize();
        turns.push(DQuat::from_axis_angle(axis, step) * turns[frame]);
    }
    asset("walk")
        .with_rows((0..600).map(|frame| frame % 240))
        .changed(|frame, pose| pose[0].1 = turns[frame])
}

#[test]
fn tumbling_follows_the_definition_and_a_turn_changes_only_the_heading() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(5));
    for _ in 0..6 {
        let (clip, angle) = (tumbling(&mut rng, 0.1), rng.f64() * TAU);
        let (frames, Reference(expected)) =
            (sandbox.extract(&clip, STEADY), Reference::of(&clip, 0, DVec3::X, &[]));
        let turned =
            sandbox.extract(&clip.moved(DQuat::from_rotation_y(angle), DVec3::ZERO), STEADY);
        assert!(frames.has("steady_joint_pos") && !frames.has("steady_clearance_deg"));
        for name in frames.names().iter().filter(|name| name.starts_with("steady")) {
            assert_close(&frames.column(name), &expected[name], tolerance(name), name);
            if name == "steady_heading" {
                let is_turned = |(a, b): (f64, f64)| ((a - b - angle) / 2.0).sin().abs() < 1e-4;
                assert!(paired(turned.column(name), frames.column(name)).all(is_turned));
            } else {
                assert_close(&turned.column(name), &expected[name], tolerance(name), name);
            }
        }
    }
}

#[test]
fn its_step_is_bounded_by_the_bodys_where_facings_is_not() {
    // The slack closes at twice the tilt's rate. Where it can bind, the tilt is under 135°, and the
    // twist turns at most 1 / cos(67.5°) times as fast as the body.
    let bound = 2f64.hypot(67.5f64.to_radians().cos().recip());
    let (sandbox, mut rng, mut facing) = (Sandbox::new(), fastrand::Rng::with_seed(6), 0.0);
    for _ in 0..12 {
        let frames =
            sandbox.extract(&tumbling(&mut rng, 0.05), &STEADY.replace("steady", "steady,dif"));
        let fastest =
            |name: &str| largest(frames.column(name).iter().map(|rate| rate.abs() / 60.0 / 0.05));
        assert!(fastest("steady_heading_rate") < bound);
        facing = fastest("dif_heading_rate").max(facing);
    }
    assert!(facing > 5.0 * bound, "{facing}");
}

#[test]
fn clean_flips_leave_it_constant_and_need_no_groups() {
    let sandbox = Sandbox::with_assets();
    let result = sandbox.json("extract clips --features steady --margin 70 --mirror --fps 45");
    assert_eq!((items(&result["groups"]).len(), codes(&result)), (1, vec![]));
    for clip in ["backflip", "cartwheel", "cartwheel.mirror"] {
        let headings = sandbox.frames("features", clip).column("steady_heading");
        assert!(headings.iter().all(|heading| (heading - headings[0]).abs() < 1e-4), "{clip}");
    }
    sandbox.ok("extract clips -o grouped --margin 70").says("--features steady");
}

#[test]
fn it_restores_from_every_source_and_compares_across_a_turn() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips --features steady --with end-sites");
    for from in ["rotations", "velocities", "positions"] {
        sandbox.ok(&format!("restore features --from {from}")).prints("steady_");
        sandbox.ok("compare clips restored --max-position 0.2");
    }
    sandbox
        .save("turned.bvh", &asset("tumble").moved(DQuat::from_rotation_y(2.0), DVec3::X * 50.0));
    sandbox.ok("compare clips/tumble.bvh turned.bvh --features steady --max-position 0.001");
    sandbox.run("compare clips/tumble.bvh turned.bvh --max-position 0.001").exits(1);
}
