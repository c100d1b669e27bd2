//! Seeing and correcting rigs, and deciding each once for a run.

use glam::DQuat;
use serde_json::{Value, json};

use crate::invariance::bones_along_x;
use crate::rigs::a_pose;
use crate::support::{Plain, Sandbox, asset, codes, items, shared};

fn write_rig(sandbox: &Sandbox, rig: Value) {
    sandbox.write("rig.json", json!({"format": 1, "rigs": [rig]}).to_string());
}

#[test]
fn saved_rigs_are_the_datasets_and_give_the_same_bytes_again() {
    let (sandbox, walk) = (Sandbox::with_assets(), asset("walk"));
    sandbox.save("clips/a_pose.bvh", &a_pose(&walk));
    sandbox.save("clips/along_x.bvh", &walk.with_axes(&bones_along_x(&walk)));
    sandbox.ok("inspect clips --save-rigs saved.json");
    sandbox.ok("extract clips --mirror -o found");
    assert_eq!(sandbox.read("saved.json"), sandbox.read("found/rigs.json"));
    let saved: Value = serde_json::from_slice(&sandbox.read("saved.json")).unwrap();
    assert_eq!((&saved["format"], items(&saved["rigs"]).len()), (&json!(1), 3));
    for rig in ["saved.json", "found"] {
        sandbox.ok(&format!("extract clips --mirror -o given --rig {rig}"));
        assert_eq!(sandbox.contents("given"), sandbox.contents("found"));
    }
    sandbox.write("mine.json", "{}");
    sandbox.run("inspect clips --save-rigs mine.json").exits(2).says("did not write it");
}

#[test]
fn a_rig_file_corrects_only_what_it_names_and_a_flag_beats_it() {
    let sandbox = Sandbox::with_assets();
    write_rig(
        &sandbox,
        json!({"roles": {"head": "Neck", "leftToes": null}, "feet": ["LeftFoot"], "body_axes": [-1, 0, 0, 0, 1, 0, 0, 0, -1]}),
    );
    let found = &sandbox.json("inspect clips/walk.bvh --rig rig.json")["clips"][0];
    let roles =
        ["head", "neck", "leftToes", "rightToes"].map(|role| found["rig"]["roles"][role].clone());
    assert_eq!(json!(roles), json!(["Neck", null, null, "RightToe"]));
    assert_eq!((&found["feet"], &found["body_axes"][8]), (&json!(["LeftFoot"]), &json!(-1.0)));
    assert_eq!(
        sandbox.json("inspect clips/walk.bvh --rig rig.json --forward z")["clips"][0]["body_axes"]
            [8],
        1.0
    );
    sandbox.ok("inspect clips/walk.bvh").prints("leftLowerLeg").prints("stands on the floor");
}

#[test]
fn a_fault_in_a_rig_file_is_a_wrong_call_that_names_its_key() {
    let sandbox = Sandbox::with_assets();
    let skeleton = sandbox.json("inspect clips")["clips"][0]["skeleton"].clone();
    for (rig, cause) in [
        (
            json!({"roles": {"leftFoot": "LeftFot"}}),
            "roles.leftFoot names `LeftFot`, but there is no such joint; did you mean `LeftFoot`?",
        ),
        (json!({"skeleton": skeleton, "feet": ["Paw"]}), "feet names `Paw`"),
        (json!({"root": "Pelvis"}), "root names `Pelvis`"),
        (json!({"roles": {"leftKnee": "LeftLeg"}}), "roles.leftKnee is not a known role"),
        (
            json!({"roles": {"leftUpperLeg": "LeftLeg", "leftLowerLeg": "LeftUpLeg"}}),
            "roles.leftUpperLeg is LeftLeg",
        ),
        (
            json!({"roles": {"leftUpperArm": "LeftArm", "leftHand": "RightHand"}}),
            "roles.leftHand is RightHand",
        ),
        (
            json!({"roles": {"neck": "Head", "head": "Head"}}),
            "roles.head and roles.neck name the same joint",
        ),
        (json!({"pairs": [["LeftArm", "LeftHand"]]}), "pairs lists LeftArm and LeftHand"),
        (json!({"body_axes": [1, 0, 0, 0, 1, 0, 0, 0, -1]}), "body_axes is not a rotation"),
        (json!({"t_pose": {"Head": [0, 0, 0, 0]}}), "t_pose.Head is not a valid rotation"),
        (json!({"feet": "LeftFoot"}), "feet: invalid type"),
        (json!({"kind": "biped"}), "kind: unknown value `biped`"),
        (json!({"role": {}}), "role is not a valid rig key; did you mean `roles`?"),
    ] {
        write_rig(&sandbox, rig);
        sandbox
            .run("extract clips --rig rig.json")
            .exits(2)
            .says(&format!("rig.json: rigs[0].{cause}"));
    }
    assert!(!sandbox.path("features").exists());
}

#[test]
fn shards_reach_one_rig_and_a_clip_that_changes_it_redoes_its_clips() {
    let (sandbox, walk) = (Sandbox::with_assets(), asset("walk"));
    let along_x = |clip: &Plain| {
        clip.with_axes(&bones_along_x(&walk)).renamed(|index, _| format!("j{index}"))
    };
    // With straight limbs, this clip alone cannot show how they hinge.
    let stiff = walk
        .with_rows([0; 3])
        .changed(|_, pose| pose[1..].iter_mut().for_each(|local| local.1 = DQuat::IDENTITY));
    sandbox.save("clips/stiff.bvh", &along_x(&stiff));
    let run =
        |flags: &str| sandbox.json(&format!("extract clips --mirror --direction 1,0,1 {flags}"));
    run("");
    sandbox.save("clips/again.bvh", &walk.with_rows(7..99));
    assert_eq!(run("")["written"], 2);

    sandbox.save("clips/supple.bvh", &along_x(&walk));
    assert_eq!(run("")["written"], 4);
    (1..=3).for_each(|shard| drop(run(&format!("-o shards -j {shard} --shard {shard}/3"))));
    assert_eq!(run("-o shards")["written"], 0);
    assert_eq!(sandbox.contents("shards"), sandbox.contents("features"));
}

#[test]
fn other_units_and_rest_poses_are_warned_of_but_a_short_performer_is_not() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    sandbox.save("walk.bvh", &walk);
    for (other, expected) in [
        (walk.scaled(0.01), &["mixed-units"][..]),
        (walk.scaled(1.0 / 2.54), &["mixed-units"]),
        (a_pose(&walk), &["mixed-rest-poses"]),
        (walk.scaled(0.65), &[]),
    ] {
        sandbox.save("other.bvh", &other);
        assert_eq!(codes(&sandbox.json("extract . --strict")), expected);
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn real_performers_of_one_rig_share_it() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    for folder in ["cmu", "cmu-daz"] {
        sandbox.copy(&mocap.join(folder), folder);
        let found = sandbox.json(&format!("inspect {folder} --ground --save-rigs rigs.json"));
        let saved: Value = serde_json::from_slice(&sandbox.read("rigs.json")).unwrap();
        assert_eq!(items(&saved["rigs"]).len(), 1);
        assert!(items(&found["clips"]).iter().chain([&found]).all(|each| codes(each).is_empty()));
    }
}
