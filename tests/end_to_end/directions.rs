//! Choosing directions, and pinning them.

use glam::{DQuat, DVec3};
use serde_json::{Value, json};

use crate::support::{
    Frames, Plain, Sandbox, asset, codes, items, largest, number, read_tsv, shared,
};

/// The walk under a root that turns once about `axis`, which is then its one safe direction.
fn spinning(axis: DVec3, step_deg: f64) -> Plain {
    let upright = DQuat::from_rotation_arc(axis.normalize(), DVec3::X);
    let turn = |frame: usize| DQuat::from_rotation_x((step_deg * frame as f64).to_radians());
    asset("walk").changed(|frame, pose| pose[0].1 = turn(frame) * upright)
}

fn kinds(plan: &Value) -> Vec<&str> {
    items(&plan["groups"]).iter().map(|group| group["kind"].as_str().unwrap()).collect()
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn every_clearance_matches_the_independent_table() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    let table = read_tsv(&mocap.join("clearance.tsv"));
    assert!(table.len() >= 26);
    for row in table {
        let mut command = sandbox.command("choose-direction --json --skip-frames 1");
        let output = command.arg(mocap.join(&row[0])).output().unwrap();
        let plan: Value = serde_json::from_slice(&output.stdout).unwrap();
        for (key, expected) in ["facing_deg", "lateral_deg", "search_deg"].iter().zip(&row[1..]) {
            let found = number(&plan["clips"][0][key]);
            assert!((found - expected.parse::<f64>().unwrap()).abs() < 0.1, "{row:?}: {found}");
        }
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn real_clips_take_the_directions_known_for_them() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    sandbox.copy(&mocap.join("cmu"), "cmu");
    sandbox.copy(&mocap.join("cmu-daz"), "daz");
    for (clips, expected, least_deg) in [
        ("cmu/12_01.bvh", &["facing"][..], 80.0),
        ("daz/88_01.bvh", &["lateral"], 80.0),
        ("cmu/01_14.bvh", &["search"], 55.0),
        ("cmu", &["search"], 27.75),
        ("cmu daz", &["search", "facing"], 20.0),
    ] {
        let plan = sandbox.json(&format!("choose-direction {clips}"));
        assert_eq!(kinds(&plan), expected, "{clips}");
        assert!(items(&plan["groups"]).iter().all(|g| number(&g["clearance_deg"]) >= least_deg));
    }
    assert_eq!(sandbox.json("choose-direction daz cmu"), sandbox.json("choose-direction cmu daz"));
    assert_eq!(kinds(&sandbox.json("choose-direction cmu --mirror")).len(), 2);

    sandbox.ok("extract cmu/144_30.bvh").says("close to vertical in 1 clip");
    let frames = sandbox.frames("features", "144_30");
    let largest_step = |name| {
        let headings = frames.column(name);
        largest(headings.windows(2).map(|pair| (pair[1] - pair[0]).abs())).to_degrees()
    };
    assert!(largest_step("dif_heading") > 100.0 && largest_step("dim_heading") < 10.0);
}

#[test]
fn a_pitch_of_sixty_degrees_a_frame_takes_lateral() {
    let frames = Sandbox::new().extract(&spinning(DVec3::X, 60.0), "--up y");
    assert!(frames.column("dif_clearance_deg").iter().all(|&angle| angle > 29.99));
    assert_eq!(frames.footer["direction_kind"], "lateral");
}

#[test]
fn the_search_finds_the_axis_of_a_spin_and_no_refine_a_fibonacci_point() {
    let sandbox = Sandbox::new();
    sandbox.save("spin.bvh", &spinning(DVec3::new(-2.0, 3.0, -6.0), 5.0));
    let direction = |flags: &str| -> DVec3 {
        let plan = sandbox.json(&format!("choose-direction --up y --direction search {flags}"));
        serde_json::from_value(plan["groups"][0]["direction"].clone()).unwrap()
    };
    assert_eq!(direction(""), DVec3::new(0.2857, -0.4286, 0.8571));
    let sample = (0..100).map(|i| {
        let (y, phi) = (1.0 - (2 * i + 1) as f64 / 100.0, i as f64 * 2.399963229728653);
        DVec3::new((1.0 - y * y).sqrt() * phi.cos(), y, (1.0 - y * y).sqrt() * phi.sin())
    });
    let nearness = |point: &DVec3| point.dot(DVec3::new(-2.0, 3.0, -6.0)).abs();
    let best = sample.max_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap();
    assert!(direction("--samples 100 --no-refine").cross(best).length() < 1e-9);
}

/// Three spins about X, and one each about Y and Z: at a margin of 50°, three groups.
fn with_spins() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, axis) in
        [("z", DVec3::Z), ("x1", DVec3::X), ("x2", DVec3::X), ("x3", DVec3::X), ("y", DVec3::Y)]
    {
        sandbox.save(&format!("clips/{name}.bvh"), &spinning(axis, 7.0));
    }
    sandbox
}

#[test]
fn clips_that_share_no_direction_form_groups_by_scope() {
    let sandbox = with_spins();
    let extract = |flags| sandbox.ok(&format!("extract clips --up y --margin 50 --json {flags}"));
    let report = extract("").says("3 groups, forced by y, z").json();
    assert_eq!(kinds(&report), ["lateral", "search", "facing"]);
    let index = Frames::read(&sandbox.path("features/clips.parquet"));
    assert_eq!(index.column("group"), [0.0, 0.0, 0.0, 1.0, 2.0]);

    // One direction can stay at most asin(1/√3) from three great circles at right angles.
    let report = extract("--scope dataset").says("35.3° of vertical at").json();
    assert_eq!((kinds(&report).len(), &report["written"]), (1, &json!(5)));
    assert_eq!(codes(&report["clips"][0]), ["low-clearance"]);
    sandbox.run("extract clips --up y --margin 50 --scope dataset --strict").exits(1);
    assert_eq!(kinds(&sandbox.json("choose-direction --up y --scope clip")).len(), 3);
}

#[test]
fn a_plan_pins_the_choice_and_places_new_clips() {
    let sandbox = with_spins();
    sandbox
        .write("plan.json", sandbox.ok("choose-direction clips --up y --margin 50 --json").stdout);
    sandbox.ok("extract clips --up y --margin 50 -o train");
    sandbox.ok("extract clips --up y --direction plan.json -o pinned");
    assert_eq!(sandbox.contents("train"), sandbox.contents("pinned"));

    sandbox.save("new/near_z.bvh", &spinning(DVec3::new(0.2, 0.0, 1.0), 7.0));
    sandbox.save("new/between.bvh", &spinning(DVec3::new(1.0, 1.1, 1.0), 7.0));
    for plan in ["plan.json", "train", "train/plan.json"] {
        let report = sandbox.json(&format!("extract new --up y -o test --direction {plan}"));
        let [between, near_z] = items(&report["clips"]) else { panic!("{report}") };
        assert_eq!((&between["group"], codes(between)), (&json!(1), vec!["low-clearance"]));
        assert_eq!((&near_z["group"], codes(near_z)), (&json!(2), vec![]));
    }
}

#[test]
fn a_damaged_or_later_plan_is_a_wrong_call() {
    let sandbox = Sandbox::with_assets();
    for (plan, cause) in [
        ("{\"format\": 1, \"groups\": [", "damaged"),
        ("{\"format\": 1, \"groups\": []}", "no groups"),
        ("{\"format\": 1, \"groups\": [{\"direction\": [0, 0, 0]}]}", "zero"),
        ("{\"format\": 2}", "upgrade rotfeat"),
    ] {
        sandbox.write("plan.json", plan);
        sandbox.run("extract clips --direction plan.json").exits(2).says("plan.json: ").says(cause);
    }
    assert!(!sandbox.path("features").exists());
}

#[test]
fn the_table_gives_the_choice_and_why() {
    let run = Sandbox::with_assets().ok("choose-direction clips/backflip.bvh clips/walk.bvh");
    run.prints("direction: lateral")
        .prints("because facing comes within 0.0° of vertical in backflip");
}
