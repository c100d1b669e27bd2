//! The way back. tests/python has predictions as other libraries write them.

use glam::{DQuat, DVec3};

use crate::invariance::rigs;
use crate::support::{
    Plain, Sandbox, asset, codes, files_in, items, largest, number, shared, stem,
};

/// The farthest that any joint of the restored clip is from the source's, in body sizes.
fn miss(source: &Plain, restored: &Plain) -> f64 {
    assert_eq!((&restored.nodes, restored.rows.len()), (&source.nodes, source.rows.len()));
    let root = source.index("Hips");
    let miss = |frame| {
        let joints = source.world(frame).into_iter().zip(restored.world(frame)).skip(root);
        largest(joints.map(|(a, b)| a.0.distance(b.0)))
    };
    largest((0..source.rows.len()).map(miss)) / source.size(root)
}

fn restored(sandbox: &Sandbox, flags: &str) -> Plain {
    sandbox.ok(&format!("restore alone {flags}"));
    Plain::read(&sandbox.path("restored/alone.bvh"))
}

#[test]
fn every_set_and_representation_gives_the_clip_back_with_continuous_angles() {
    let (sandbox, clip) = (Sandbox::new(), asset("tumble"));
    let all = "6d,5d,quat,quat-xyzw,quat-hemisphere,6d-rows,matrix,rotvec,euler,euler-sincos";
    sandbox.extract(&clip, &format!("--rotations {all} --scale 0.01"));
    for (representation, set) in all.split(',').zip(["gf", "dif", "dim"].into_iter().cycle()) {
        let back = restored(&sandbox, &format!("--features {set} --rotations {representation}"));
        assert!(miss(&clip, &back) < 1e-4, "{set} {representation}");
        let steps = back.rows.windows(2).flat_map(|rows| rows[0].iter().zip(&rows[1]));
        assert!(steps.into_iter().all(|(a, b)| (a - b).abs() < 90.0), "{set} {representation}");
        assert!((back.frame_time * 60.0 - 1.0).abs() < 1e-9);
    }
}

#[test]
fn any_rig_comes_back_in_its_own_axes_from_every_source() {
    let sandbox = Sandbox::new();
    for (rig, clip) in rigs(&asset("tumble")) {
        let clip = Plain::parse(&clip.to_text());
        sandbox.extract(&clip, "");
        for (from, most) in [("rotations", 1e-4), ("velocities", 1e-3), ("positions", 1e-3)] {
            let miss = miss(&clip, &restored(&sandbox, &format!("--from {from}")));
            assert!(miss < most, "{rig} from {from}: {miss}");
        }
    }
}

#[test]
fn a_reference_node_carries_what_the_root_cannot() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let mut clip = walk.under_reference(|(position, _)| (position, DQuat::IDENTITY));
    let mut nodes = clip.nodes.clone();
    nodes[1].channels.drain(..3);
    clip = clip.rewritten(nodes, |_, _| ());
    sandbox.extract(&clip, "");
    let back = restored(&sandbox, "");
    assert!(miss(&clip, &back) < 1e-4);
    assert!(back.rows.iter().all(|row| row[3..6] == [0.0; 3]));
}

#[test]
fn joints_that_were_not_extracted_stay_at_rest() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    sandbox.extract(&walk, "--exclude-joints *ForeArm,*Hand");
    let straight = walk.changed(|_, pose| {
        ["LeftForeArm", "RightForeArm"]
            .iter()
            .for_each(|n| pose[walk.index(n)].1 = DQuat::IDENTITY);
    });
    assert!(miss(&straight, &restored(&sandbox, "")) < 1e-4);
}

#[test]
fn end_sites_fix_the_rotations_of_the_last_joints() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let head = walk.index("Head");
    let nodding = walk.changed(|t, pose| pose[head].1 = DQuat::from_rotation_x(t as f64 / 300.0));
    sandbox.extract(&nodding, "--with end-sites");
    let back = restored(&sandbox, "--from positions");
    let crown = |clip: &Plain| clip.world(200)[head].1 * DVec3::Y;
    assert!(crown(&back).distance(crown(&nodding)) < 1e-3);
}

#[test]
fn a_source_clip_is_not_overwritten_unasked() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips");
    let sources = sandbox.contents("clips");
    sandbox.run("restore features -o clips").exits(1).says("may be a source clip");
    assert_eq!(sandbox.contents("clips"), sources);
    sandbox.ok("restore features -o clips --force");
    assert_ne!(sandbox.contents("clips"), sources);
}

#[test]
fn a_damaged_frames_file_costs_no_other() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips");
    let mut bytes = sandbox.read("features/frames/walk.parquet");
    bytes[9000] ^= 0x40;
    sandbox.write("features/frames/walk.parquet", bytes);
    sandbox.write("features/frames/tumble.parquet", "PAR1");
    let run =
        sandbox.run("restore features --json").exits(1).says("walk.parquet: the file is damaged");
    assert_eq!(run.says("tumble.parquet: cannot read").json()["written"], 2);
}

/// Restores `clips/` by each set of flags, and holds every joint to a share of the body's size.
fn check_round_trips(sandbox: &Sandbox, ways: &[(&str, f64)]) {
    sandbox.ok("extract clips --features dim");
    let size = |file: &std::path::PathBuf| {
        let clip = Plain::read(&sandbox.path(&format!("restored/{}.bvh", stem(file))));
        clip.size(
            clip.index(sandbox.frames("features", stem(file)).footer["root"].as_str().unwrap()),
        )
    };
    let mut sizes = Vec::new();
    for (flags, most) in ways {
        let report = sandbox.json(&format!("restore features {flags}"));
        assert!(items(&report["clips"]).iter().all(|clip| codes(clip).is_empty()), "{flags}");
        if sizes.is_empty() {
            sizes = files_in(&sandbox.path("clips")).iter().map(size).collect();
        }
        let errors = sandbox.json("compare clips restored");
        assert_eq!(items(&errors["clips"]).len(), sizes.len());
        for (clip, size) in items(&errors["clips"]).iter().zip(&sizes) {
            let miss = number(&clip["position"]["max"]) / size;
            assert!(miss < *most, "{} {flags}: {miss}", clip["clip"]);
        }
    }
}

const STORED: [(&str, f64); 4] = [
    ("--rotations 6d", 1e-4),
    ("--rotations 5d", 1e-4),
    ("--rotations quat", 1e-4),
    ("--from velocities", 1e-3),
];

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn every_dialect_comes_back() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    sandbox.copy(&mocap.join("dialects"), "clips");
    check_round_trips(&sandbox, &STORED);
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn every_cmu_clip_comes_back_from_positions_too_and_bvh_anim_reads_it() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    sandbox.copy(&mocap.join("cmu"), "clips");
    sandbox.copy(&mocap.join("cmu-daz"), "clips");
    check_round_trips(&sandbox, &[&STORED[..], &[("--from positions", 1e-3)]].concat());
    let mut files = files_in(&sandbox.path("restored"));
    files.retain(|file| !file.ends_with(".rotfeat.written"));
    assert!(files.len() > 20);
    for file in files {
        let theirs = bvh_anim::from_bytes(std::fs::read(&file).unwrap()).unwrap();
        let rows = Plain::read(&file).rows.concat().into_iter().map(|value| value as f32);
        assert!(theirs.frames().flat_map(|frame| frame.as_slice().to_vec()).eq(rows), "{file:?}");
    }
}
