//! What `inspect` shows and finds.

use glam::{DQuat, DVec3};
use serde_json::Value;

use crate::support::{Plain, Sandbox, asset, clips_of, items, paired, shared};

fn faults(clip: &Value) -> Vec<String> {
    let describe =
        |fault: &Value| format!("{} {} {}", fault["kind"], fault["joint"], fault["frame"]);
    items(&clip["faults"]).iter().map(|fault| describe(fault).replace('"', "")).collect()
}

/// Plants each kind of fault in a copy of a clean walk, and expects that fault alone.
fn check_planted_faults(walk: &Plain) {
    let (sandbox, knee) = (Sandbox::new(), walk.index("LeftLeg"));
    let turned = |frames: std::ops::Range<usize>, angle: f64| {
        walk.changed(|t, pose| {
            pose[knee].1 *= DQuat::from_rotation_y(angle * f64::from(frames.contains(&t)))
        })
    };
    let shift = DVec3::X * walk.size(0) / 2.0;
    let planted = [
        (walk.clone(), ""),
        (walk.clone(), "duplicate null 0"),
        (turned(90..91, 0.7), "spike LeftLeg 90"),
        (turned(60..9999, 3.1), "flip LeftLeg 60"),
        (walk.changed(|t, pose| pose[0].0 += shift * f64::from(t >= 120)), "teleport Hips 120"),
        (walk.changed(|t, pose| pose[0].0 += shift * f64::from(t == 33)), "spike Hips 33"),
        (walk.with_rows((0..100).chain([100; 60]).chain(101..200)), "frozen null 100"),
    ];
    for (index, (clip, _)) in planted.iter().enumerate() {
        sandbox.save(&format!("{index}.bvh"), clip);
    }
    for (clip, (_, expected)) in paired(clips_of(&sandbox.json("inspect")), planted) {
        assert_eq!(faults(clip).join(", "), expected);
    }
    let time = format!("spike at {:.2} s (frame 90): LeftLeg", 90.0 * walk.frame_time);
    sandbox.ok("inspect 2.bvh").prints(&time);
    sandbox.run("inspect 2.bvh --strict").exits(1);
}

#[test]
fn planted_faults_are_found_and_flips_are_none() {
    check_planted_faults(&asset("walk"));
    Sandbox::with_assets().ok("inspect clips").prints("faults: none");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn the_same_holds_for_real_clips() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    let walk = Plain::read(&mocap.join("cmu/12_01.bvh"));
    check_planted_faults(&walk.with_rows(1..walk.rows.len()));
    let clean = "cmu/12_01 cmu/90_28 cmu-daz/02_01 cmu-daz/07_01 cmu-daz/88_01 \
                 dialects/bvhtoolbox_walk dialects/makehuman_walk dialects/secondlife_walk";
    clean.split(' ').for_each(|name| sandbox.copy(&mocap.join(format!("{name}.bvh")), "clips"));
    for clip in clips_of(&sandbox.json("inspect clips")) {
        assert_eq!(faults(clip), [""; 0], "{}", clip["clip"]);
    }
}

#[test]
fn one_clip_shows_its_tree_and_each_choice_with_its_flag() {
    let run = Sandbox::with_assets().ok("inspect clips/backflip.bvh");
    let expected = [
        "150 frames at 60 fps, 2.50 s",
        "\n      LeftArm ",
        "Zrotation Yrotation Xrotation",
        "--skip-frames",
        "--forward, --body-up",
        "facing 0.0°, lateral 90.0°",
    ];
    expected.into_iter().fold(run, |run, text| run.prints(text));
}

#[test]
fn a_dataset_shows_its_options_splits_and_columns() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips --fps 30 --mirror");
    let run = sandbox.ok("inspect features").prints("--fps 30").prints("split train: 8 clips");
    let row = run.stdout.lines().find(|line| line.starts_with("dim_joint_vel")).unwrap();
    assert!(row.contains("[18, 3]") && row.contains("length/s"), "{row}");
}

#[test]
fn names_cannot_command_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.save("a.bvh", &asset("walk").renamed(|_, name| format!("\x1b[2J\u{202E}{name}")));
    for arguments in ["inspect", "inspect --json", "extract . --joints Hed"] {
        let run = sandbox.run(arguments);
        let text = run.stdout + &run.stderr;
        assert!(text.contains("[2J") && !text.contains(['\x1b', '\u{202E}']), "{text}");
    }
}
