//! The options of `extract` that change a dataset. tests/python holds them to SciPy and NumPy.

use glam::{DQuat, DVec3};
use serde_json::json;

use crate::support::plain::swap_sides;
use crate::support::{Frames, Plain, Sandbox, assert_close, asset, codes, items};

#[test]
fn resampling_keeps_the_frames_that_it_lands_on() {
    let (sandbox, clip) = (Sandbox::new(), asset("tumble"));
    let own = sandbox.extract(&clip, "");
    assert_eq!(sandbox.extract(&clip, "--fps 60").batch.columns(), own.batch.columns());
    for (fps, rows) in [(20.0, 94), (25.0, 118), (29.97, 141), (120.0, 563), (0.1, 1)] {
        let frames = sandbox.extract(&clip, &format!("--fps {fps}"));
        assert_eq!((frames.rows(), &frames.footer["fps"]), (rows, &json!(fps)));
    }
    let slow = sandbox.extract(&clip, "--fps 20");
    let expected =
        sandbox.extract(&Plain { frame_time: 0.05, ..clip.with_rows((0..282).step_by(3)) }, "");
    for name in ["time", "joint_rot_6d", "gf_joint_pos", "gf_joint_vel"] {
        assert_close(&slow.column(name), &expected.column(name), 1e-5, name);
    }
}

#[test]
fn source_fps_scales_time_and_rates() {
    let (sandbox, clip) = (Sandbox::new(), asset("walk"));
    let (own, fast) = (sandbox.extract(&clip, ""), sandbox.extract(&clip, "--source-fps 120"));
    for (name, factor) in [("time", 0.5), ("dim_joint_vel", 2.0), ("dim_joint_pos", 1.0)] {
        let expected: Vec<f64> = own.column(name).iter().map(|value| value * factor).collect();
        assert_close(&fast.column(name), &expected, 1e-6, name);
    }
}

#[test]
fn a_mirrored_copy_is_exact_on_an_uneven_skeleton() {
    let (sandbox, mut clip) = (Sandbox::new(), asset("walk"));
    for (index, node) in clip.nodes.iter_mut().enumerate().skip(1) {
        node.offset += DVec3::new(0.3, -0.2, 0.1) * (index % 7) as f64;
    }
    sandbox.extract(&clip, "--mirror --split 50,0,50");
    let copy = sandbox.frames("alone", "alone.mirror");
    assert_eq!(copy.rows(), clip.rows.len());
    for (index, node) in clip.nodes.iter().enumerate() {
        let other = swap_sides(&node.name);
        for (frame, found) in copy.path_of(&other).into_iter().enumerate() {
            let expected = clip.world(frame)[index].0 * DVec3::new(-1.0, 1.0, 1.0);
            assert!(found.distance(expected) < 1e-3, "{other} in frame {frame}");
        }
    }
    let left_arm = clip.nodes[clip.index("LeftArm")].offset * DVec3::new(-1.0, 1.0, 1.0);
    assert_eq!(copy.footer["offsets"][clip.index("RightArm") - 1], json!(left_arm));
    let index = Frames::read(&sandbox.path("alone/clips.parquet"));
    assert_eq!(index.strings("split")[0], index.strings("split")[1]);
}

#[test]
fn patterns_choose_joints_without_changing_their_values() {
    let (sandbox, clip) = (Sandbox::new(), asset("walk"));
    let all = sandbox.extract(&clip, "");
    let some = sandbox.extract(&clip, "--joints *Arm,*Hand,Spine --exclude-joints Right*,*Fore*");
    assert_eq!(some.list("joints"), ["Spine", "LeftArm", "LeftHand"]);
    assert_eq!(some.footer["parents"], json!([-1, 0, 1]));
    assert_eq!(codes(&some.footer), ["ancestor-left-out"]);
    assert_eq!(some.path_of("LeftHand"), all.path_of("LeftHand"));
    assert!(codes(&sandbox.extract(&clip, "--exclude-joints *Toe").footer).is_empty());
    sandbox.run("extract alone.bvh --joints LeftHnd").exits(2).says("did you mean `LeftHand`?");
}

#[test]
fn only_the_sets_and_representations_asked_for_are_written() {
    let frames = Sandbox::new().extract(&asset("walk"), "--features gf --rotations quat-xyzw");
    let expected = "frame time root_pos root_height joint_rot_quat_xyzw gf_root_vel gf_joint_vel \
                    gf_root_rot_quat_xyzw gf_joint_pos";
    assert_eq!(frames.names().join(" "), expected);
}

#[test]
fn a_split_goes_by_the_name_of_the_file_or_its_folder() {
    // By sha256sum, the names a, b, c and d fall at 79%, 24%, 18% and 9.7% of the range.
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    for (frames, name) in (3..).zip(["a/b", "a/d", "b/a", "d/c"]) {
        sandbox.save(&format!("clips/{name}.bvh"), &walk.with_rows(0..frames));
    }
    let splits = |flags: &str| {
        let report = sandbox.json(&format!("extract clips {flags}"));
        let splits = items(&report["clips"]).iter().map(|clip| clip["split"].as_str().unwrap());
        splits.chain(codes(&report)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(splits("--split 10,20,70"), "val train test val");
    assert_eq!(splits("--split 10,20,70 --split-by folder"), "test test val train");
    assert_eq!(splits("--split 90,0,10"), "train train train train empty-split");
    assert_eq!(splits("--split-by folder --strict"), "train train train train empty-split");
    assert_eq!(splits("--split 100,0,0 --split-by folder"), "train train train train");
    sandbox
        .ok("convert clips --to humanml3d --source-fps 20 --split-by folder")
        .says("--split-by has no effect without --split");
    sandbox.run("extract clips --split 80,10,20").exits(2);
}

#[test]
fn zstd_holds_the_same_values_in_fewer_bytes() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips -o plain");
    sandbox.ok("extract clips -o small --compress zstd");
    let [plain, small] = ["plain", "small"].map(|name| sandbox.frames(name, "walk").batch);
    assert_eq!(plain.columns(), small.columns());
    assert!(
        sandbox.read("small/frames/walk.parquet").len()
            < sandbox.read("plain/frames/walk.parquet").len()
    );
}

#[test]
fn a_length_too_large_for_float32_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.save("far.bvh", &asset("walk").moved(DQuat::IDENTITY, DVec3::X * 1e30));
    sandbox.run("extract far.bvh --scale 1e10").exits(1).says("too large for float32");
}
