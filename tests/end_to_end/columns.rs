//! Every column against its definition, on every instruction set.

use glam::{DQuat, DVec3};
use serde_json::json;

use crate::support::reference::Reference;
use crate::support::{
    Frames, Plain, Sandbox, assert_close, asset, files_in, shared, stem, tolerance,
};

/// A name that this machine cannot run gives its best set again.
const INSTRUCTION_SETS: &[&str] = &[
    #[cfg(feature = "portable")]
    "portable",
    "sse2",
    "avx2",
];

/// Checks the clips in `clips/`, with and without the extra columns.
fn check_clips(sandbox: &Sandbox, extras: &str, times: &[f64], columns: usize) {
    check_clips_on(INSTRUCTION_SETS, sandbox, extras, times, columns);
}

fn check_clips_on(sets: &[&str], sandbox: &Sandbox, extras: &str, times: &[f64], columns: usize) {
    for set in sets {
        let mut command = sandbox.command(&format!("extract clips -q -o {set} {extras}"));
        assert!(command.env("ROTFEAT_SIMD", set).status().unwrap().success());
    }
    for file in files_in(&sandbox.path("clips")) {
        let (name, mut reference) = (stem(&file), None);
        for set in sets {
            let frames = sandbox.frames(set, name);
            let Reference(expected) = reference.get_or_insert_with(|| {
                let skip = frames.footer["skipped_frames"].as_u64().unwrap() as usize;
                let direction = serde_json::from_value(frames.footer["direction"].clone()).unwrap();
                Reference::of(&Plain::read(&file), skip, direction, times)
            });
            assert!(frames.names().len() >= columns, "{:?}", frames.names());
            assert_eq!(frames.strings("clip"), vec![name; frames.rows()]);
            for column in frames.names() {
                let what = format!("{name} {column} on {set}");
                assert_close(
                    &frames.column(&column),
                    &expected[&column],
                    tolerance(&column),
                    &what,
                );
            }
        }
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn the_cmu_clips_equal_the_plain_implementation() {
    let mocap = shared("mocap");
    // Each instruction set takes some of the clips.
    for (file, set) in files_in(&mocap.join("cmu")).iter().zip(INSTRUCTION_SETS.iter().cycle()) {
        let sandbox = Sandbox::new();
        sandbox.write(&format!("clips/{}.bvh", stem(file)), std::fs::read(file).unwrap());
        check_clips_on(&[set], &sandbox, "--features gf,dif,dim,steady", &[], 39);
    }
}

/// The tumble with every joint and the root moving about every axis, so no column is only noise.
fn lively(frames: usize) -> Plain {
    let tumble = asset("tumble");
    tumble.with_rows((0..frames).map(|frame| (frame + 45) % tumble.rows.len())).changed(
        |t, pose| {
            for (node, (_, rotation)) in pose.iter_mut().enumerate() {
                let wave = |rate: f64| 0.2 * (rate * t as f64 + node as f64 + 1.0).sin();
                *rotation *=
                    DQuat::from_scaled_axis(DVec3::new(wave(0.11), wave(0.07), wave(0.05)));
            }
        },
    )
}

#[test]
fn lengths_that_fill_no_lane_or_block_equal_it_too() {
    let sandbox = Sandbox::new();
    for frames in [1, 2, 3, 15, 16, 17, 33, 1025, 2100] {
        sandbox.save(&format!("clips/{frames}.bvh"), &lively(frames));
    }
    check_clips(
        &sandbox,
        "--with end-sites,links,trajectory --scope dataset",
        &[1.0 / 3.0, 2.0 / 3.0, 1.0],
        58,
    );
}

#[test]
fn every_rotation_order_and_moving_offsets_equal_it_too() {
    let (sandbox, clip) = (Sandbox::new(), lively(50));
    let mut nodes = clip.nodes.clone();
    let orders = ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"].into_iter().cycle();
    for (index, (node, order)) in nodes.iter_mut().zip(orders).enumerate() {
        node.channels = order.chars().map(|axis| format!("{axis}rotation")).collect();
        let sliding = ["XYZ", "", "Y", "", "ZX"][index % 5].chars();
        node.channels.splice(1..1, sliding.map(|axis| format!("{axis}position")));
    }
    let clip =
        clip.rewritten(nodes, |t, pose| pose.iter_mut().for_each(|j| j.0 += 0.01 * t as f64));
    sandbox.save("clips/orders.bvh", &clip);
    check_clips(&sandbox, "", &[], 32);
}

#[test]
fn a_trajectory_looks_back_too_has_statistics_and_is_carried_over_by_like() {
    let sandbox = Sandbox::new();
    sandbox.save("clips/a.bvh", &lively(200));
    let flags = "--features gf,dif,dim,steady --trajectory-times -0.51,0,1.295,-90";
    check_clips(&sandbox, flags, &[-0.51, 0.0, 1.295, -90.0], 47);
    let statistics = Frames::read(&sandbox.path("sse2/stats.parquet"));
    assert_eq!(
        statistics.strings("column").iter().filter(|name| name.contains("traj_")).count(),
        8
    );

    sandbox.ok("extract clips --like sse2 -o same");
    let [own, same] = ["sse2", "same"].map(|dataset| sandbox.frames(dataset, "a"));
    assert_eq!(own.column("traj_valid"), same.column("traj_valid"));
    let other = sandbox.ok("extract clips --like sse2 --trajectory-times 2");
    other.says("--trajectory-times was -0.51,0.0,1.295,-90.0 and is now 2.0");
    sandbox.run("extract clips --trajectory-times 1,nan").exits(2).says("--trajectory-times NaN");
}

#[test]
fn the_footer_and_the_index_describe_the_clip() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips/backflip.bvh --scale 0.01 --skip-frames 6");
    let (frames, clip) = (sandbox.frames("features", "backflip"), asset("backflip"));
    let joints = || clip.nodes[1..].iter();
    let expected = json!({
        "format": 1, "clip": "backflip", "fps": 60.0, "source_fps": 60.0, "skipped_frames": 6,
        "up": "y", "scale": 0.01, "root": "Hips", "warnings": [],
        "joints": joints().map(|joint| &joint.name).collect::<Vec<_>>(),
        "parents": joints().map(|joint| joint.parent.unwrap() as i64 - 1).collect::<Vec<_>>(),
        "offsets": joints().map(|joint| joint.offset * 0.01).collect::<Vec<_>>(),
        "end_sites": ["Head", "LeftHand", "RightHand", "LeftToe", "RightToe"],
        "end_offsets": joints().filter_map(|joint| Some(joint.end_site? * 0.01)).collect::<Vec<_>>(),
        "feet": ["LeftFoot", "LeftToe", "RightFoot", "RightToe"],
        "body_axes": [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0],
        "direction": [1.0, 0.0, 0.0], "direction_kind": "lateral",
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&frames.footer[key], value, "{key}");
    }
    assert_close(&frames.column("root_height")[..1], &[clip.rows[6][1] * 0.01], 1e-6, "height");

    let index = Frames::read(&sandbox.path("features/clips.parquet"));
    assert_eq!(index.strings("file"), ["frames/backflip.parquet"]);
    assert_eq!(index.strings("split"), ["train"]);
    let numbers = ["frames", "fps", "group", "direction", "clearance_deg"].map(|n| index.column(n));
    assert_eq!(numbers.concat(), [144.0, 60.0, 0.0, 1.0, 0.0, 0.0, 90.0]);
}
