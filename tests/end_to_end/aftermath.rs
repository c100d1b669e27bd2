//! What happens after a first run: merging, predicting, rerunning and pruning.

use glam::{DQuat, DVec3};
use serde_json::json;

use crate::support::{Plain, Sandbox, asset, clips_of, codes, items};

#[cfg(unix)]
#[test]
fn prune_keeps_the_clips_behind_a_link_that_dangles() {
    for paths in ["data", "data/*/*.bvh"] {
        let (sandbox, walk) = (Sandbox::new(), asset("walk").with_rows(0..9));
        ["disk/a.bvh", "data/here/b.bvh", "data/here/c.bvh"]
            .iter()
            .for_each(|name| sandbox.save(name, &walk));
        std::os::unix::fs::symlink(sandbox.path("disk"), sandbox.path("data/link")).unwrap();
        sandbox.ok(&format!("extract {paths} --base data"));
        std::fs::rename(sandbox.path("disk"), sandbox.path("away")).unwrap();
        std::fs::remove_file(sandbox.path("data/here/c.bvh")).unwrap();
        sandbox
            .ok(&format!("extract {paths} --base data --prune"))
            .says("data/link is a broken link");
        assert!(sandbox.path("features/frames/link/a.parquet").exists());
        assert!(!sandbox.path("features/frames/here/c.parquet").exists());
    }
}

#[test]
fn a_users_own_files_are_never_replaced() {
    for (file, command) in [
        ("features/plan.json", "extract clips"),
        ("features/stats.parquet", "extract clips"),
        ("features/clips.parquet", "extract clips"),
        ("report.html", "report clips"),
        ("mine.json", "inspect clips --save-rigs mine.json"),
    ] {
        let sandbox = Sandbox::with_assets();
        sandbox.write(file, "{}");
        sandbox.run(command).exits(2).says("rotfeat did not write it");
        assert_eq!(sandbox.read(file), b"{}");
    }
    let sandbox = Sandbox::with_assets();
    let plan = sandbox.json("choose-direction clips").to_string();
    sandbox.write("features/plan.json", &plan);
    sandbox.ok("extract clips --direction features/plan.json");
    assert_eq!(sandbox.read("features/plan.json"), plan.as_bytes());
}

#[test]
fn hidden_folders_are_read_only_when_named() {
    let sandbox = Sandbox::with_assets();
    sandbox.save("clips/.ipynb_checkpoints/walk.bvh", &asset("walk"));
    let found = sandbox.json("extract clips");
    assert_eq!((&found["written"], &found["hidden_folders"]), (&json!(4), &json!(1)));
    assert_eq!(sandbox.json("extract clips/.ipynb_checkpoints -o named")["written"], 1);
}

#[test]
fn the_index_goes_when_every_clip_of_the_dataset_fails() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips/walk.bvh");
    sandbox.write("other.bvh", "nonsense");
    sandbox.run("extract other.bvh").exits(1);
    assert!(sandbox.path("features/clips.parquet").exists());
    sandbox.write("clips/walk.bvh", "nonsense");
    sandbox.run("extract clips/walk.bvh --prune").exits(1);
    assert!(!sandbox.path("features/clips.parquet").exists());
    assert!(sandbox.path("features/frames/walk.parquet").exists());
}

#[test]
fn a_clip_that_fails_late_leaves_the_output_of_a_run_without_it() {
    let sandbox = Sandbox::new();
    sandbox.save("clips/walk.bvh", &asset("walk"));
    sandbox.ok("extract clips -o without");
    let mut flip = asset("backflip");
    *flip.rows[77].last_mut().unwrap() = 123456.0;
    let text = flip.to_text();
    let word = text.split_whitespace().find(|word| word.starts_with("123456")).unwrap();
    let huge = "9".repeat(45);
    for (round, fault) in
        ["1.2.3", "-", ".", "1/2", "--1", "1.-2", "-.", "1e-", &huge].into_iter().enumerate()
    {
        sandbox.write("clips/flip.bvh", text.replace(word, fault));
        sandbox.run(&format!("extract clips -o with{round}")).exits(1).says("flip.bvh");
        assert_eq!(
            sandbox.contents(&format!("with{round}")),
            sandbox.contents("without"),
            "{fault}"
        );
    }
    sandbox.write("clips/flip.bvh", text.replace(word, "1.2.3"));
    assert_eq!(sandbox.run("extract clips -o without --json").exits(1).json()["unchanged"], 1);
}

#[test]
fn a_run_without_dim_has_one_group() {
    let sandbox = Sandbox::with_assets();
    assert!(items(&sandbox.json("extract clips --margin 70 -o dim")["groups"]).len() > 1);
    for flags in ["--margin 70", "--scope clip", "--direction dim"] {
        let found = sandbox.json(&format!("extract clips --features gf {flags}"));
        assert!(clips_of(&found).iter().all(|clip| clip["group"] == 0), "{flags}");
    }
}

#[test]
fn nan_costs_a_clip_only_if_a_kept_joint_depends_on_it() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let mut broken = walk.clone();
    let first: usize =
        walk.nodes[..walk.index("LeftFoot")].iter().map(|node| node.channels.len()).sum();
    broken.rows[20..30].iter_mut().for_each(|row| row[first] = f64::NAN);
    let flags = "--exclude-joints LeftFoot,LeftToe";
    let (expected, found) = (sandbox.extract(&walk, flags), sandbox.extract(&broken, flags));
    assert_eq!(found.column("dim_joint_pos"), expected.column("dim_joint_pos"));
    assert_eq!(codes(&found.footer), ["nan-left-out"]);
    sandbox.save("broken.bvh", &broken);
    for command in [
        "inspect",
        "extract --exclude-joints LeftFoot",
        &format!("extract {flags} --mirror"),
        &format!("extract {flags} --with contacts"),
    ] {
        sandbox.run(&format!("{command} broken.bvh")).exits(1).says("of LeftFoot is");
    }
}

#[test]
fn a_rate_that_would_fill_the_memory_is_refused() {
    Sandbox::with_assets()
        .run("extract clips/walk.bvh --fps 1000000")
        .exits(1)
        .says("use a lower rate");
}

#[test]
fn like_repeats_a_datasets_options_rigs_and_directions() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips -o train --fps 24 --scale 0.01 --features dim --rotations 6d --with contacts --exclude-joints *Hand --mirror");
    assert_eq!(codes(&sandbox.json("extract clips/walk.bvh -o new --like train")), [""; 0]);
    for clip in ["walk", "walk.mirror"] {
        let (old, new) = (sandbox.frames("train", clip), sandbox.frames("new", clip));
        assert_eq!(old.names(), new.names());
        old.names()
            .iter()
            .skip(3)
            .for_each(|name| assert_eq!(old.column(name), new.column(name), "{name}"));
    }
    sandbox
        .ok("extract clips/walk.bvh -o new --like train --fps 30")
        .says("--fps was 24.0 and is now 30.0");
    sandbox.run("extract clips --like clips").exits(2).says("not a finished dataset");
}

#[test]
fn angles_leave_gimbal_lock_as_smoothly_as_the_source() {
    let (sandbox, mut clip) = (Sandbox::new(), asset("walk").with_rows(0..60));
    let first: usize =
        clip.nodes[..clip.index("LeftHand")].iter().map(|node| node.channels.len()).sum();
    for middle in [90.0, -90.0] {
        for (frame, row) in (0..).zip(&mut clip.rows) {
            let outside = f64::from((20 - frame).max(frame - 40).max(0));
            row[first..first + 3].copy_from_slice(&[
                f64::from(-2 * frame),
                middle * (1.0 - outside / 30.0),
                f64::from(4 * frame),
            ]);
        }
        sandbox.extract(&clip, "");
        sandbox.ok("restore alone");
        let restored = Plain::read(&sandbox.path("restored/alone.bvh"));
        for pair in restored.rows.windows(2) {
            assert!(
                (first..first + 3).all(|column| (pair[1][column] - pair[0][column]).abs() < 10.0)
            );
        }
        let hand = |clip: &Plain, frame| clip.local(frame)[clip.index("LeftHand")].1;
        assert!(
            (0..60).all(|frame| hand(&clip, frame).angle_between(hand(&restored, frame)) < 1e-3)
        );
    }
}

#[test]
fn inspect_reports_a_jittering_pose_and_a_closing_rest_pose() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let kinds = |clip: &Plain| {
        sandbox.save("clip.bvh", clip);
        json!(Vec::from_iter(
            items(&sandbox.json("inspect clip.bvh")["clips"][0]["faults"])
                .iter()
                .map(|fault| &fault["kind"])
        ))
    };
    let (mut jittering, mut rng) = (walk.with_rows([9; 90]), fastrand::Rng::with_seed(1));
    jittering.rows.iter_mut().flatten().for_each(|value| *value += 0.2 * rng.f64());
    assert_eq!(kinds(&jittering), json!(["motionless"]));
    let breath =
        |frame: usize| DQuat::from_axis_angle(DVec3::X, 0.02 * (frame as f64 / 20.0).sin());
    assert_eq!(
        kinds(&walk.with_rows([9; 90]).changed(|frame, pose| pose[1].1 = breath(frame))),
        json!([])
    );
    let mut closing = walk.clone();
    closing.rows.last_mut().unwrap()[3..].fill(0.0);
    assert_eq!(kinds(&closing), json!(["rest-pose"]));
}

#[test]
fn joints_that_were_not_extracted_stand_in_the_t_pose_on_any_axes() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    sandbox.extract(
        &walk.with_axes(&crate::invariance::bones_along_x(&walk)),
        "--exclude-joints *Leg,*Foot,*Toe",
    );
    sandbox.ok("restore alone");
    let world = Plain::read(&sandbox.path("restored/alone.bvh")).world(30);
    assert!(world[walk.index("LeftFoot")].0.y < world[0].0.y - 70.0);
}
