//! HumanML3D, against the original's arrays. tests/python has NumPy write and read the files.

use std::path::Path;

use glam::DVec3;

use crate::support::{Frames, Plain, Sandbox, asset, codes, largest, npy, shared};

const CLIPS: [&str; 4] = ["12_01", "90_05", "90_28", "144_01"];
const NAMES: &str = "hips leftUpperLeg rightUpperLeg spine leftLowerLeg rightLowerLeg chest leftFoot rightFoot upperChest leftToes \
    rightToes neck leftShoulder rightShoulder head leftUpperArm rightUpperArm leftLowerArm rightLowerArm leftHand rightHand";

/// Of a file of float32 in C's order.
fn numbers(path: &Path) -> Vec<f64> {
    let bytes = std::fs::read(path).unwrap();
    let data = &bytes[10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]))..];
    data.as_chunks().0.iter().map(|word| f32::from_le_bytes(*word).into()).collect()
}

/// In metres, from a file's joints.
fn mean_distance(frames: impl Fn(&str) -> Vec<DVec3>, joints: &[f64]) -> f64 {
    let apart = |(joint, name)| {
        assert_eq!(66 * frames(name).len(), joints.len(), "{name}");
        Vec::from_iter(
            frames(name)
                .into_iter()
                .zip(joints.chunks(66))
                .map(|(found, row)| found.distance(DVec3::from_slice(&row[3 * joint..]))),
        )
    };
    NAMES.split_whitespace().enumerate().flat_map(apart).sum::<f64>() / (joints.len() / 3) as f64
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn the_reference_clips_encode_and_decode_as_the_original_does() {
    let (folder, sandbox) = (shared("humanml3d"), Sandbox::new());
    sandbox.ok(&format!("convert {}/*.joints.npy --to humanml3d", folder.display()));
    for clip in CLIPS {
        let pair = |ours: &str, theirs: &str| {
            let (found, expected) = (
                numbers(&sandbox.path(&format!("converted/{ours}/{clip}.joints.npy"))),
                numbers(&folder.join(format!("{clip}.{theirs}.npy"))),
            );
            assert_eq!(found.len(), expected.len());
            found.into_iter().zip(expected).map(|(found, expected)| (found - expected).abs())
        };
        for (place, off) in pair("new_joint_vecs", "263").enumerate() {
            assert!(
                off <= if (67..193).contains(&(place % 263)) { 1e-3 } else { 1e-4 },
                "{clip}, column {}",
                place % 263
            );
        }
        assert!(pair("new_joints", "decoded").all(|off| off <= 1e-4), "{clip}");
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn their_positions_come_back_through_bvh_with_hinges_and_no_flips() {
    let (folder, sandbox) = (shared("humanml3d"), Sandbox::new());
    for (clip, (kind, truth)) in CLIPS
        .iter()
        .flat_map(|clip| [("joints", "joints"), ("263", "decoded")].map(|kind| (clip, kind)))
    {
        sandbox.ok(&format!("convert {}/{clip}.{kind}.npy --to bvh", folder.display()));
        let bvh = Plain::read(&sandbox.path(&format!("converted/{clip}.{kind}.bvh")));
        let path = |name: &str| {
            (0..bvh.rows.len()).map(|frame| bvh.world(frame)[bvh.index(name)].0).collect()
        };
        let off = mean_distance(path, &numbers(&folder.join(format!("{clip}.{truth}.npy"))));
        let rotations = |name: &str| {
            Vec::from_iter((0..bvh.rows.len()).map(|frame| bvh.local(frame)[bvh.index(name)].1))
        };
        let play = |(name, axis): (&str, DVec3)| {
            rotations(name)
                .iter()
                .map(|rot| (rot * axis).angle_between(axis).to_degrees())
                .sum::<f64>()
                / bvh.rows.len() as f64
        };
        let play = [("leftLowerLeg", DVec3::X), ("rightLowerArm", DVec3::Y)].map(play);
        let step = |name| {
            largest(
                rotations(name).windows(2).map(|pair| pair[0].angle_between(pair[1]).to_degrees()),
            )
        };
        let step =
            largest(["leftUpperLeg", "rightUpperLeg", "leftUpperArm", "rightUpperArm"].map(step));
        println!(
            "{clip}.{kind}: {:.1} mm, hinges {play:.1?}° off, steps to {step:.0}°",
            1000.0 * off
        );
        assert!(off < 0.005 && play.iter().all(|&play| play < 5.0) && step < 90.0, "{clip}.{kind}");
    }
}

#[test]
fn a_flip_survives_the_vectors() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("convert clips --to humanml3d --mirror").prints("texts/");
    sandbox.ok("extract converted/new_joint_vecs --formats npy --features gf");
    for id in ["walk", "Mbackflip", "tumble"] {
        let frames: Frames = sandbox.frames("features", id);
        assert!(
            mean_distance(
                |name| frames.path_of(name),
                &numbers(&sandbox.path(&format!("converted/new_joints/{id}.npy")))
            ) < 0.002,
            "{id}"
        );
    }
    sandbox.run("extract converted/new_joints").exits(2).says("--formats");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn a_cmu_walk_stands_as_the_published_ones_do() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    sandbox.ok(&format!("convert {}/cmu/12_01.bvh --to humanml3d", mocap.display()));
    let rows = numbers(&sandbox.path("converted/new_joint_vecs/12_01.npy"));
    let share = |holds: &dyn Fn(&[f64]) -> bool| {
        rows.chunks(263).filter(|row| holds(row)).count() as f64 / (rows.len() / 263) as f64
    };
    assert_eq!(share(&|row| (0.88..1.0).contains(&row[3])), 1.0);
    assert_eq!(share(&|row| row[32].min(row[35]) < 0.05), 1.0);
    let [left, right] =
        [259, 261].map(|foot| share(&|row| row[foot] == 1.0 && row[520 - foot] == 0.0));
    assert!(left > 0.2 && right > 0.2, "{left} {right}");
}

#[test]
fn a_published_dataset_is_not_written_over() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("convert clips --to humanml3d");
    sandbox.ok("convert clips --to humanml3d --split 50,0,50");
    sandbox.write("theirs/train.txt", "000021\n");
    sandbox.run("convert clips --to humanml3d -o theirs").exits(2).says("train.txt");
    assert_eq!(sandbox.contents("theirs").len(), 1);
}

#[test]
fn the_zeros_that_pad_a_batch_are_dropped_and_counted() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("convert clips/walk.bvh --to humanml3d -o set");
    for (folder, row) in [("new_joints", &[22, 3][..]), ("new_joint_vecs", &[263])] {
        let (whole, width) = (
            numbers(&sandbox.path(&format!("set/{folder}/walk.npy"))),
            row.iter().product::<usize>(),
        );
        let padded =
            |frames: usize| [&whole[..frames * width], &vec![0.0; (70 - frames) * width]].concat();
        sandbox.write(
            "batch.npy",
            npy::of(&[&[3, 70], row].concat(), &[70, 50, 65].map(padded).concat()),
        );
        let result = sandbox.json("extract batch.npy --features gf --strict");
        assert_eq!(
            [0, 1, 2].map(|item| sandbox.frames("features", &format!("batch/{item}")).rows()),
            [70, 50, 65]
        );
        assert_eq!(codes(&result), ["padding-dropped"]);
        sandbox.ok("inspect batch.npy").says("batch/1, batch/2: dropped 25 frames");
    }
}

#[test]
fn a_folder_loads_with_no_repair_and_the_summary_says_what_it_lacks() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    sandbox.save("still .bvh", &walk.with_rows([30; 150]));
    let run = sandbox.ok("convert . --to humanml3d -o set").says("white space");
    run.prints("1 of 1 clip under 64 rows").prints("use --split").prints("#0.0#0.0");
    assert!(numbers(&sandbox.path("set/Std.npy")).iter().all(|&deviation| deviation >= 1e-6));
    let listed = String::from_utf8(sandbox.read("set/train.txt")).unwrap();
    assert!(sandbox.path(&format!("set/new_joint_vecs/{}.npy", listed.trim())).exists());
}
