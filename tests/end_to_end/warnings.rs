//! Every warning code in the manual is provoked here. A unit test holds the manual to the code.

use std::collections::BTreeSet;

use glam::{DQuat, DVec3};
use serde_json::Value;

use crate::invariance::bones_along_x;
use crate::rigs::{a_pose, with_chain};
use crate::smpl;
use crate::support::plain::swap_sides;
use crate::support::{Plain, Sandbox, asset, fbx_text, in_project, npy, t_pose_of};

/// Every `code` anywhere in a result.
fn all_codes(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(items) => items.iter().flat_map(all_codes).collect(),
        Value::Object(fields) => {
            fields.values().flat_map(all_codes).chain(value["code"].as_str()).collect()
        }
        _ => Vec::new(),
    }
}

/// The files that the cases below read.
fn with_files() -> Sandbox {
    let (sandbox, walk) = (Sandbox::with_assets(), asset("walk"));
    let (turn_x, turn_y) = (DQuat::from_rotation_x, DQuat::from_rotation_y);
    let quarter = std::f64::consts::FRAC_PI_2;
    sandbox.copy(&in_project("tests/fixtures/odd/warn"), "odd");
    sandbox.copy(&in_project("tests/fixtures/gltf"), ".");
    sandbox.write(
        "no_offset.bvh",
        walk.to_text().replacen("OFFSET 0.000000000 0.000000000 0.000000000", "", 1),
    );
    let mut stiff = walk.nodes.clone();
    stiff[walk.index("Neck")].channels = vec!["Yrotation".into()];
    let stiff = walk.rewritten(stiff, |_, _| ());
    let (mut sliding, knee) = (walk.nodes.clone(), walk.index("LeftLeg"));
    sliding[knee].channels.clone_from(&walk.nodes[0].channels);
    sandbox.write("other_rig.json", r#"{"format": 1, "rigs": [{"skeleton": "j1-0"}]}"#);
    sandbox.write("mine/rigs.json", "{}");
    sandbox.write("bare.npz", smpl::kneeling(DVec3::ZERO, &[("betas", npy::of(&[1], &[2.0]))]));
    sandbox.write("male.npz", smpl::body_model(&smpl::rest_joints(&sandbox)));
    sandbox.write("hero.fbx", fbx_text::character(&t_pose_of(&walk, 0.0), DVec3::AXES));
    sandbox.write("reserved.csv", "clip,start,end,name\nwalk,0,1,aux\n");
    let arm = std::fs::read_to_string(in_project("tests/fixtures/fbx/arm.fbx")).unwrap();
    sandbox.write("future.fbx", arm.replace("7500", "9000").replace("7.5.0", "9.0.0"));
    sandbox.write("early.fbx", arm.replace("\"\",46186158000", "\"\",0"));
    sandbox.write("labels.csv", "clip,actor\nwalk,ann\nrun,bob\n");
    let joints =
        Vec::from_iter((0..66).map(|place| f64::from(place * place % 17)).chain([0.0; 66]));
    sandbox.write("padded.npy", npy::of(&[2, 22, 3], &joints));
    let mut with_nan = walk.clone();
    *with_nan.rows[5].last_mut().unwrap() = f64::NAN;
    sandbox.save("nan.bvh", &with_nan);
    let nodding = walk.changed(|_, pose| pose[walk.index("Neck")].1 = turn_x(0.5));
    for (name, clip) in [
        ("swapped", walk.renamed(|_, name| swap_sides(name))),
        ("renamed", walk.renamed(|_, name| format!("my{name}"))),
        ("slow", Plain { frame_time: 0.04, ..walk.clone() }),
        ("z_up", walk.moved(turn_x(quarter), DVec3::ZERO)),
        ("turned_axes", walk.with_axes(&vec![turn_y(quarter); walk.nodes.len()])),
        (
            "floating",
            walk.with_rows([0; 9]).changed(|_, pose| {
                pose[0] = (DVec3::new(300.0, -200.0, 8.0), turn_x(2.0 * quarter))
            }),
        ),
        ("stiff", stiff),
        ("raised", walk.moved(DQuat::IDENTITY, DVec3::Y * 9.0)),
        ("along_x", walk.with_axes(&bones_along_x(&walk))),
        ("_draft", walk.clone()),
        ("a_pose", a_pose(&walk)),
        ("metres", walk.scaled(0.01)),
        ("path_in_metres", walk.changed(|_, pose| pose[0].0 *= 0.01)),
        ("torn", walk.rewritten(sliding, |frame, pose| pose[knee].0 = walk.world(frame)[knee].0)),
        ("sword", with_chain(&walk, "LeftHand", &["Sword"], DVec3::X, DVec3::Z)),
        (
            "snake",
            with_chain(
                &walk,
                "Head",
                &"abcdefghijklm".split_inclusive(|_| true).collect::<Vec<_>>(),
                DVec3::Z,
                DVec3::Z,
            ),
        ),
        (
            "shaking",
            walk.changed(|frame, pose| {
                pose[0].0 = DVec3::new(0.0, 95.0 + 20.0 * (frame as f64 / 2.0).sin(), 0.0)
            }),
        ),
        ("nodding", nodding),
    ] {
        sandbox.save(&format!("{name}.bvh"), &clip);
    }
    sandbox
}

/// Each code, and commands of which the last gives it.
const CASES: &[(&str, &[&str])] = &[
    ("frame-count", &["inspect odd/header-says-more.bvh"]),
    ("last-row-cut", &["inspect odd/last-row-cut.bvh"]),
    ("trailing-text", &["inspect odd/text-after-last-row.bvh"]),
    ("renamed-joint", &["inspect odd/names-twice.bvh"]),
    ("missing-offset", &["inspect no_offset.bvh"]),
    ("nodes-left-out", &["inspect clips/walk.bvh --root Spine"]),
    ("joints-attached", &["inspect loose_foot.gltf"]),
    ("fbx-damaged", &["inspect future.fbx"]),
    ("span-differs", &["inspect early.fbx"]),
    ("names-changed", &["inspect clips --cuts reserved.csv"]),
    ("joints-slide", &["convert torn.bvh --to bvh"]),
    ("textures-left-out", &["convert clips/walk.bvh --to glb --retarget hero.fbx"]),
    ("rate-assumed", &["inspect bare.npz"]),
    ("no-translation", &["inspect bare.npz"]),
    ("stand-in-body", &["inspect bare.npz"]),
    ("other-gender", &["inspect bare.npz --body-model male.npz"]),
    ("padding-dropped", &["inspect padded.npy"]),
    ("clip-lengths", &["convert clips/walk.bvh --skip-last 200 --to humanml3d -o short"]),
    (
        "not-normalised",
        &[
            "convert clips --to humanml3d -o hml",
            "inspect hml/new_joint_vecs/walk.npy --mean hml/Mean.npy --std hml/Std.npy",
        ],
    ),
    ("up-unclear", &["inspect floating.bvh"]),
    ("rig-unclear", &["inspect snake.bvh --root a"]),
    ("stretched-bones", &["inspect torn.bvh"]),
    ("root-path-units", &["inspect path_in_metres.bvh"]),
    ("unpaired-joints", &["inspect sword.bvh --mirror"]),
    ("in-place", &["extract shaking.bvh --with contacts"]),
    ("mixed-rest-poses", &["inspect clips a_pose.bvh"]),
    ("mixed-units", &["inspect clips metres.bvh"]),
    ("mixed-floors", &["inspect clips raised.bvh"]),
    ("rest-unused", &["inspect clips --rest renamed.bvh"]),
    ("rest-pose-guessed", &["inspect along_x.bvh --retarget humanoid"]),
    ("scaled-target", &["inspect clips --retarget humanoid --scale 0.01"]),
    ("rig-unused", &["inspect clips --rig other_rig.json"]),
    ("sides-swapped", &["inspect swapped.bvh"]),
    ("low-clearance", &["inspect clips/backflip.bvh --direction facing"]),
    ("ancestor-left-out", &["extract clips/walk.bvh --exclude-joints Spine"]),
    ("no-joints", &["extract clips/walk.bvh --exclude-joints *"]),
    ("no-feet", &["extract clips/walk.bvh --root LeftArm --with contacts"]),
    (
        "channels-cannot-hold",
        &[
            "extract stiff.bvh nodding.bvh -o necks",
            "restore necks/frames/nodding.parquet --like necks/frames/stiff.parquet",
        ],
    ),
    ("mixed-skeletons", &["inspect clips renamed.bvh"]),
    ("mixed-rates", &["inspect clips slow.bvh"]),
    ("mixed-up", &["inspect clips z_up.bvh"]),
    ("mixed-body-axes", &["inspect clips turned_axes.bvh"]),
    ("several-groups", &["inspect clips --margin 70"]),
    ("empty-split", &["extract clips/walk.bvh --split 50,25,25"]),
    ("duplicate-clips", &["extract clips metres.bvh --split 50,0,50 -o twice"]),
    ("unlabelled-clips", &["inspect clips --labels labels.csv"]),
    ("unused-labels", &["inspect clips/walk.bvh --labels labels.csv"]),
    ("stale-files", &["extract clips -o old", "extract clips/walk.bvh -o old"]),
    (
        "borrowed-footer",
        &[
            "extract stiff.bvh metres.bvh -o two",
            "restore two/frames/metres.parquet --like two/frames/stiff.parquet",
        ],
    ),
    ("file-kept", &["extract clips -o mine"]),
    ("dif-unsafe", &["extract clips -o flips"]),
    (
        "options-differ",
        &["extract clips -o first", "extract clips -o second --direction first --fps 30"],
    ),
    ("no-statistics", &["extract clips -o each --scope clip --split 50,0,50"]),
    ("hidden-ids", &["extract _draft.bvh -o drafts"]),
    ("nan-left-out", &["extract nan.bvh -o nan --exclude-joints RightToe"]),
];

#[test]
fn each_code_is_provoked_and_clean_clips_provoke_none() {
    let sandbox = with_files();
    for (code, commands) in CASES {
        let result = commands.iter().fold(Value::Null, |_, command| sandbox.json(command));
        assert!(all_codes(&result).contains(code), "{code}");
    }
    let clean = sandbox.json("extract clips -o clean --features dim --with contacts --mirror");
    assert_eq!(all_codes(&clean), [""; 0]);
}

#[test]
fn there_is_a_case_for_each_code_in_the_manual() {
    let manual = std::fs::read_to_string(in_project("docs/warnings.md")).unwrap();
    let listed = manual.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(BTreeSet::from_iter(listed), CASES.iter().map(|(code, _)| *code).collect());
}
