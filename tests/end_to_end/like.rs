//! `--like` gives the training features, or says why not.

use serde_json::{Value, json};

use crate::rigs::a_pose;
use crate::support::{Sandbox, assert_close, asset, codes, in_project};

/// Has a dataset `train` of the walk, on the target `models/hero.bvh`.
fn trained(flags: &str) -> Sandbox {
    let (sandbox, walk) = (Sandbox::new(), asset("walk").with_rows(0..60));
    sandbox.save("walk.bvh", &walk);
    sandbox.save(
        "models/hero.bvh",
        &a_pose(&walk).renamed(|_, name| format!("my{name}")).scaled(0.013),
    );
    sandbox.ok("inspect models/hero.bvh --save-rigs fix.json");
    let mut rigs: Value = serde_json::from_slice(&sandbox.read("fix.json")).unwrap();
    rigs["rigs"][0]["t_pose"]["myLeftHand"] = json!([0.9659258, 0, 0, 0.258819]);
    sandbox.write("fix.json", rigs.to_string());
    sandbox.ok(&format!("extract walk.bvh --retarget models/hero.bvh -o train {flags}"));
    sandbox
}

#[track_caller]
fn assert_gives_the_training_features(sandbox: &Sandbox, flags: &str) {
    let result = sandbox.json(&format!("extract walk.bvh --like train -o new --force {flags}"));
    assert_eq!(codes(&result), [""; 0]);
    let [train, new] = ["train", "new"].map(|folder| sandbox.frames(folder, "walk"));
    for name in ["joint_rot_6d", "dim_joint_pos"] {
        assert_close(&new.column(name), &train.column(name), 1e-5, name);
    }
}

#[test]
fn the_target_keeps_the_rig_that_it_was_given() {
    let sandbox = trained("--rig fix.json");
    sandbox.ok("extract walk.bvh --retarget models/hero.bvh -o plain");
    assert!(
        sandbox.frames("plain", "walk").most_degrees_from(&sandbox.frames("train", "walk")) > 20.0
    );
    assert_gives_the_training_features(&sandbox, "");
    // And so does a dataset that is made like one that was made like it.
    std::fs::remove_dir_all(sandbox.path("train")).unwrap();
    std::fs::rename(sandbox.path("new"), sandbox.path("train")).unwrap();
    assert_gives_the_training_features(&sandbox, "");
}

#[test]
fn the_target_is_known_by_its_content() {
    let sandbox = trained("");
    sandbox.save("elsewhere/models/hero.bvh", &asset("walk"));
    let mut from_elsewhere = sandbox.command("extract ../walk.bvh --like ../train -o ../far");
    assert!(
        from_elsewhere.current_dir(sandbox.path("elsewhere")).output().unwrap().stderr.is_empty()
    );
    assert_eq!(sandbox.frames("far", "walk").batch, sandbox.frames("train", "walk").batch);

    std::fs::rename(sandbox.path("models/hero.bvh"), sandbox.path("moved.bvh")).unwrap();
    sandbox
        .run("extract walk.bvh --like train -o new")
        .exits(2)
        .says("models/hero.bvh, which is missing");
    assert_gives_the_training_features(&sandbox, "--retarget moved.bvh");

    sandbox.save("models/hero.bvh", &asset("walk").renamed(|_, name| format!("my{name}")));
    sandbox
        .ok("extract walk.bvh --like train -o new")
        .says("is not the target that the dataset was made with");
    sandbox.write("train/hero.bvh", sandbox.read("moved.bvh"));
    assert_gives_the_training_features(&sandbox, "");
}

#[test]
fn another_rig_for_the_target_is_warned_of() {
    trained("")
        .ok("extract walk.bvh --like train --rig fix.json -o new")
        .says("changes the target's rig");
}

#[test]
fn the_reading_options_are_carried_and_their_files_too() {
    let sandbox = Sandbox::new();
    sandbox.copy(&in_project("tests/fixtures/amc/arm.asf"), "skeletons");
    sandbox.copy(&in_project("tests/fixtures/amc/arm_01.amc"), "clips");
    sandbox.ok("extract clips --asf skeletons/arm.asf --source-fps 60 -o train");
    assert_eq!(codes(&sandbox.json("extract clips --like train -o new")), [""; 0]);
    assert_eq!(sandbox.frames("new", "arm_01").batch, sandbox.frames("train", "arm_01").batch);
    std::fs::rename(sandbox.path("skeletons/arm.asf"), sandbox.path("clips/arm.asf")).unwrap();
    sandbox
        .ok("extract clips --like train -o new")
        .says("--asf skeletons/arm.asf, which is missing");
}

#[test]
fn the_formats_and_takes_are_carried_where_they_match_something() {
    let sandbox = Sandbox::with_assets();
    sandbox.copy(&in_project("tests/fixtures/gltf/arm.gltf"), "mixed");
    sandbox.copy(&in_project("assets/walk.bvh"), "mixed");
    sandbox.ok("extract mixed --formats gltf --takes grow -o train");
    let same = sandbox.json("extract mixed --like train -o new");
    assert_eq!((&same["written"], &same["clips"][0]["clip"]), (&json!(1), &json!("arm/grow")));
    assert_eq!(sandbox.json("extract clips --like train -o other")["written"], 4);
}

#[test]
fn an_edit_that_the_datasets_version_computed_otherwise_is_warned_of() {
    let sandbox = Sandbox::with_assets();
    let version = env!("CARGO_PKG_VERSION");
    for (edit, is_revised) in
        [("--ground", true), ("--retarget humanoid", true), ("--fps 30", false)]
    {
        sandbox.ok(&format!("extract clips/walk.bvh {edit} -o old"));
        // The footer's JSON may have white space, which keeps the file's offsets as they are.
        let (mut bytes, stated) =
            (sandbox.read("old/frames/walk.parquet"), format!("\"{version}\""));
        let place = bytes.windows(stated.len()).position(|text| text == stated.as_bytes()).unwrap();
        bytes.splice(
            place..place + stated.len(),
            format!("{:1$}", "\"0.2.0\"", stated.len()).bytes(),
        );
        sandbox.write("old/frames/walk.parquet", bytes);
        let result = sandbox.json("extract clips/walk.bvh --like old -o new");
        assert_eq!(codes(&result).contains(&"options-differ"), is_revised, "{edit}");
    }
}

#[test]
fn another_direction_is_warned_of() {
    let sandbox = trained("");
    let result = sandbox.json("extract walk.bvh --like train --direction facing -o new");
    assert_eq!(codes(&result), ["options-differ"]);
    assert_gives_the_training_features(&sandbox, "--direction train/plan.json");
}

#[test]
fn new_clips_do_not_replace_their_model_dataset_by_default() {
    let sandbox = Sandbox::new();
    sandbox.save("walk.bvh", &asset("walk").with_rows(0..20));
    sandbox.save("new.bvh", &asset("walk").with_rows(20..40));
    sandbox.ok("extract walk.bvh");
    let statistics = sandbox.read("features/stats.parquet");
    sandbox.run("extract new.bvh --like features").exits(2).says("choose another folder with -o");
    assert_eq!(sandbox.read("features/stats.parquet"), statistics);
    // A dataset may still grow in place.
    assert_eq!(sandbox.json("extract walk.bvh new.bvh --like features")["failed"], 0);
}
