//! `--despike` and `--smooth`.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};
use serde_json::json;

use crate::support::{Frames, Plain, Sandbox, assert_close, asset, largest, number, paired};

/// For each frame, how far the joint that differs most is from where it is in the other.
fn misses(a: &Frames, b: &Frames) -> Vec<f64> {
    let of_joint = |joint| {
        Vec::from_iter(paired(a.path_of(joint), b.path_of(joint)).map(|(a, b)| a.distance(b)))
    };
    let misses = Vec::from_iter(a.list("joints").into_iter().map(of_joint));
    (0..a.rows()).map(|frame| largest(misses.iter().map(|joint| joint[frame]))).collect()
}

#[test]
fn planted_spikes_go_and_no_other_frame_changes() {
    let sandbox = Sandbox::new();
    for clip in [
        asset("walk"),
        Plain { frame_time: 1.0 / 30.0, ..asset("walk").with_rows((0..240).step_by(2)) },
    ] {
        let thigh = clip.index("LeftUpLeg");
        let spiked = clip.changed(|frame, pose| match frame {
            31 => pose[thigh].1 *= DQuat::from_rotation_z(1.5),
            48 => pose[0].1 *= DQuat::from_rotation_y(1.0),
            80 => pose[0].0.y += 80.0,
            _ => {}
        });
        let clean = sandbox.extract(&clip.changed(|_, _| ()), "");
        let repaired = sandbox.extract(&spiked, "--despike");
        let inspected = &sandbox.json("inspect alone.bvh --despike")["clips"][0];
        assert_eq!((&inspected["faults"], &inspected["despiked"]), (&json!([]), &json!(3)));
        for (frame, miss) in misses(&clean, &repaired).into_iter().enumerate() {
            let share = if [31, 48, 80].contains(&frame) { 0.01 } else { 0.0 };
            assert!(miss <= share * number(&inspected["height"]), "frame {frame} is off by {miss}");
        }
    }
    sandbox
        .ok("convert alone.bvh --to glb --despike --mirror")
        .prints("despiked: 3 spikes replaced");
    sandbox.ok("extract alone.bvh -o spiked");
    assert_eq!(sandbox.json("restore spiked --despike")["despiked"], 3);
    // The cut starts on a spike, which only the frame before it shows.
    sandbox.write("cuts.csv", "clip,start_frame,end_frame\nalone,48,90\n");
    let command =
        "extract alone.bvh --despike --cuts cuts.csv --retarget humanoid --fps 20 --mirror";
    sandbox.ok(command).prints("despiked: 2 spikes replaced");
    let again = sandbox.json(command);
    assert_eq!([&again["written"], &again["despiked"], &again["clips"][1]["despiked"]], [0, 2, 2]);
}

/// The walk at 120 frames a second.
fn fast_walk(sandbox: &Sandbox) -> Plain {
    sandbox.save("walk.bvh", &asset("walk"));
    sandbox.converted("walk.bvh --fps 120")
}

#[test]
fn a_tremor_that_resampling_would_alias_is_filtered_out() {
    let sandbox = Sandbox::new();
    let walk = fast_walk(&sandbox);
    let arm = walk.index("LeftArm");
    let trembling = walk.changed(|frame, pose| {
        let wave = (TAU * 29.0 * frame as f64 / 120.0 + 0.7).sin();
        pose[arm].1 *= DQuat::from_rotation_z(0.05 * wave);
        pose[0].0 += DVec3::X * wave;
    });
    let size = |flags: &str| {
        let misses = misses(&sandbox.extract(&walk, flags), &sandbox.extract(&trembling, flags));
        // The take's first and last frames are kept as they are.
        largest(misses[1..misses.len() - 1].iter().copied())
    };
    let (plain, smoothed) = (size("--fps 30"), size("--smooth 10 --fps 30"));
    assert!(plain > 1.0 && smoothed < plain / 10.0, "{smoothed} of {plain}");
}

#[test]
fn a_smoothed_walk_is_not_delayed_and_its_cuts_are_those_of_the_whole() {
    let sandbox = Sandbox::new();
    let walk = fast_walk(&sandbox);
    let (plain, smoothed) = (sandbox.extract(&walk, ""), sandbox.extract(&walk, "--smooth 10"));
    for joint in ["Hips", "LeftHand", "RightToe"] {
        // By least squares, the shift in frames that explains the change.
        let (plain, smoothed) = (plain.path_of(joint), smoothed.path_of(joint));
        let (mut along, mut squares) = (0.0, 0.0);
        for frame in 1..plain.len() - 1 {
            let step = (plain[frame + 1] - plain[frame - 1]) / 2.0;
            along += step.dot(smoothed[frame] - plain[frame]);
            squares += step.length_squared();
        }
        assert!((along / squares).abs() < 0.02, "{joint} is {} frames early", along / squares);
    }
    sandbox.write("cuts.csv", "clip,start_frame,end_frame\nalone,100,110\n");
    sandbox.ok("extract alone.bvh --smooth 10 --cuts cuts.csv");
    let whole = smoothed.column("joint_rot_6d");
    let width = whole.len() / smoothed.rows();
    let cut = sandbox.frames("features", "alone/0").column("joint_rot_6d");
    assert_close(&cut, &whole[100 * width..110 * width], 0.0, "the cut");
}
