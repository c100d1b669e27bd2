//! Foot contacts.

use glam::{DQuat, DVec3};

use crate::support::{Frames, Plain, Sandbox, asset, codes, paired, shared};

/// For each frame, whether the first and the second half of the foot joints have one planted.
fn planted(frames: &Frames) -> Vec<[bool; 2]> {
    let feet = frames.list("feet").len();
    let sides = |row: &[f64]| [&row[..feet / 2], &row[feet / 2..]].map(|side| side.contains(&1.0));
    frames.column("contacts").chunks(feet).map(sides).collect()
}

fn agreement<T: PartialEq>(a: &[T], b: impl IntoIterator<Item = T>) -> f64 {
    paired(a, b).filter(|(a, b)| *a == b).count() as f64 / a.len() as f64
}

#[test]
fn the_walk_has_the_contacts_that_it_was_made_with_at_any_scale_floor_and_rate() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let made = |time: f64| [0.3, 0.8].map(|phase| (time + phase).fract() <= 0.6);
    let usual = sandbox.extract(&walk, "--with contacts").column("contacts");
    for (floor, scale) in [(0.0, 0.01), (0.0, 1e3), (-250.0, 1.0), (40.0, 1.0)] {
        let clip = walk.moved(DQuat::IDENTITY, DVec3::Y * floor);
        let frames = sandbox.extract(&clip, &format!("--with contacts --scale {scale}"));
        assert_eq!(frames.column("contacts"), usual, "floor {floor}, scale {scale}");
    }
    for fps in [30, 60, 200] {
        let frames = sandbox.extract(&walk, &format!("--with contacts --fps {fps}"));
        let share = agreement(&planted(&frames), frames.column("time").into_iter().map(made));
        assert!(share > 0.85, "{fps} fps: {share}");
        assert!(!planted(&frames).contains(&[false; 2]), "{fps} fps");
    }
}

#[test]
fn feet_can_be_named_and_their_lack_is_a_warning() {
    let (sandbox, flip) = (Sandbox::new(), asset("backflip"));
    let frames = sandbox.extract(&flip, "--with contacts --feet RightToe,LeftToe");
    assert_eq!(frames.list("feet"), ["RightToe", "LeftToe"]);
    assert_eq!(
        [10, 73, 140].map(|frame| planted(&frames)[frame]),
        [[true; 2], [false; 2], [true; 2]]
    );
    let frames = sandbox.extract(&flip, "--with contacts --root LeftArm");
    assert!(!frames.has("contacts") && codes(&frames.footer).contains(&"no-feet"));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn real_steps_alternate_without_flicker_and_a_jump_leaves_the_floor() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    sandbox.copy(&mocap.join("cmu/12_01.bvh"), "clips");
    sandbox.copy(&mocap.join("cmu-daz/13_11.bvh"), "clips");
    sandbox.copy(&mocap.join("cmu-daz/09_01.bvh"), "clips");
    sandbox.ok("extract clips --with contacts");
    let mut run = planted(&sandbox.frames("features", "09_01"));
    run.dedup();
    let (right, left, flight) = ([true, false], [false, true], [false; 2]);
    assert!(run.windows(5).any(|steps| steps == [right, flight, left, flight, right]), "{run:?}");

    let walk = planted(&sandbox.frames("features", "12_01"));
    assert!(agreement(&walk, vec![[false; 2]; walk.len()]) <= 0.03);
    let mut alone: Vec<[bool; 2]> = walk.iter().copied().filter(|[a, b]| a != b).collect();
    alone.dedup();
    let stays =
        |side: usize| walk.chunk_by(|a, b| a[side] == b[side]).filter(|run| run[0][side]).count();
    assert!(alone.len() >= 5 && stays(0) + stays(1) <= alone.len() + 2, "{alone:?}");

    let jump = sandbox.frames("features", "13_11");
    let heights = jump.column("root_height");
    let top = (0..heights.len()).max_by(|&a, &b| heights[a].total_cmp(&heights[b])).unwrap();
    assert_eq!([10, top].map(|frame| planted(&jump)[frame]), [[true; 2], [false; 2]]);

    sandbox.ok("extract clips --with contacts --fps 30 -o slow");
    let share = agreement(&planted(&sandbox.frames("slow", "12_01")), walk.into_iter().step_by(4));
    assert!(share > 0.95, "{share}");
}

#[test]
fn the_same_steps_are_found_on_stairs_and_on_a_treadmill() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let usual = planted(&sandbox.extract(&walk, "--with contacts"));
    // The root rises evenly, and each leg slides so that its foot rises only while it swings.
    let on_stairs = |rise: f64| {
        let mut nodes = walk.nodes.clone();
        ["LeftUpLeg", "RightUpLeg"]
            .iter()
            .for_each(|hip| nodes[walk.index(hip)].channels.push("Yposition".into()));
        walk.rewritten(nodes, |frame, pose| {
            let time = frame as f64 / 60.0;
            pose[0].0.y += 2.0 * rise * time;
            for (hip, phase) in [("LeftUpLeg", 0.3), ("RightUpLeg", 0.8)] {
                let strides =
                    (time + phase).floor() + (((time + phase).fract() - 0.6) / 0.4).max(0.0);
                pose[walk.index(hip)].0.y += 2.0 * rise * (strides + 0.3 - phase - time);
            }
        })
    };
    let in_place = walk.changed(|frame, pose| {
        pose[0] =
            (pose[0].0 * DVec3::Y, DQuat::from_rotation_y(-(frame as f64) / 114.0) * pose[0].1);
    });
    for (name, clip) in [
        ("up", on_stairs(16.0)),
        ("down", on_stairs(-16.0)),
        ("a slope", on_stairs(5.0)),
        ("in place", in_place),
    ] {
        let frames = sandbox.extract(&clip, "--with contacts");
        let share = agreement(&planted(&frames), usual.iter().copied());
        assert!(share > 0.9 && codes(&frames.footer).is_empty(), "{name}: {share}");
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn the_made_up_cases_have_their_true_contacts() {
    let (cases, sandbox) = (shared("cases"), Sandbox::new());
    for name in ["clean", "crab", "stairs_up", "stairs_down", "in_place"] {
        let truth = std::fs::read_to_string(cases.join(format!("{name}.contacts.csv"))).unwrap();
        let rows: Vec<Vec<&str>> = truth.lines().map(|line| line.split(',').collect()).collect();
        let frames =
            sandbox.extract(&Plain::read(&cases.join(format!("{name}.bvh"))), "--with contacts");
        assert_eq!(frames.list("feet"), rows[0], "{name}");
        for foot in 0..rows[0].len() {
            let found: Vec<f64> =
                frames.column("contacts").into_iter().skip(foot).step_by(rows[0].len()).collect();
            let share = agreement(&found, rows[1..].iter().map(|row| row[foot].parse().unwrap()));
            assert!(share >= 0.9, "{name} {}: {share}", rows[0][foot]);
        }
    }
}
