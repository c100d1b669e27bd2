//! Errors between clips whose difference is known.

use glam::{DQuat, DVec3};

use crate::support::{Plain, Sandbox, asset, number};

/// The walk as `a.bvh`, and what `change` makes of it as `b.bvh`.
fn with_pair(change: impl Fn(&Plain) -> Plain) -> Sandbox {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    sandbox.save("a.bvh", &walk);
    sandbox.save("b.bvh", &change(&walk));
    sandbox
}

#[test]
fn one_turned_joint_gives_the_closed_forms_and_trips_the_gates() {
    let angle = 0.4;
    let sandbox = with_pair(|walk| {
        walk.changed(|frame, pose| {
            let turn = if frame == 17 { angle } else { 0.0 };
            pose[walk.index("Neck")].1 *= DQuat::from_rotation_x(turn);
        })
    });
    let errors = sandbox.json("compare a.bvh b.bvh")["clips"][0].clone();
    // The head is 8 cm above the neck.
    for (name, expected) in [
        ("position", 16.0 * (angle / 2.0).sin()),
        ("phi1", angle),
        ("phi2", (2.0 - 2.0 * (angle / 2.0).cos()).sqrt()),
        ("phi3", angle / 2.0),
        ("phi4", 1.0 - (angle / 2.0).cos()),
        ("phi5", 2.0 * (1.0 - angle.cos()).sqrt()),
        ("phi6", angle),
    ] {
        assert!((number(&errors[name]["max"]) - expected).abs() < 1e-6, "{name}");
        assert!((number(&errors[name]["mean"]) - expected / (240.0 * 19.0)).abs() < 1e-6, "{name}");
        assert!(number(&errors[name]["p99"]) < 1e-5, "{name}");
    }
    sandbox.ok("compare a.bvh b.bvh --max-angle 23 --max-position 3.2").prints("Head in frame 17");
    sandbox.run("compare a.bvh b.bvh --max-angle 22.9").exits(1).says("Neck in frame 17");
    sandbox.run("compare a.bvh b.bvh --max-position 3.1").exits(1).says("exceeds --max-position");
}

#[test]
fn dim_ignores_floor_position_and_heading_but_not_height() {
    let sandbox =
        with_pair(|walk| walk.moved(DQuat::from_rotation_y(2.0), DVec3::new(70.0, 3.0, -9.0)));
    let errors = sandbox.json("compare a.bvh b.bvh --features dim")["clips"][0].clone();
    assert!((number(&errors["position"]["max"]) - 3.0).abs() < 1e-4);
    assert!(number(&errors["phi6"]["max"]) < 1e-6);
    let errors = sandbox.json("compare a.bvh b.bvh")["clips"][0].clone();
    assert!((number(&errors["phi6"]["max"]) - 2.0).abs() < 1e-6);
}

#[test]
fn clips_that_do_not_match_get_a_message_that_says_how() {
    let sandbox = with_pair(|walk| {
        let renamed = walk.with_rows(0..99).renamed(|_, name| name.replace("Neck", "Collar"));
        Plain { frame_time: 0.04, ..renamed }
    });
    let run = sandbox.run("compare a.bvh b.bvh").exits(1).says("only A has Neck");
    run.says("A has 240 frames and B has 99").says("A has 60 fps and B has 25");
}

#[test]
fn folders_are_matched_by_clip_id() {
    let sandbox = Sandbox::with_assets();
    sandbox.copy(&sandbox.path("clips"), "other");
    std::fs::remove_file(sandbox.path("other/cartwheel.bvh")).unwrap();
    let report =
        sandbox.run("compare clips other --json").exits(1).says("no clip cartwheel").json();
    assert_eq!([1, 2].map(|index| &report["clips"][index]["clip"]), ["tumble", "walk"]);
    assert_eq!(report["clips"][1]["position"]["max"], 0.0);
}
