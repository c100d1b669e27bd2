//! The automatic choices, on the motions that are easy to get wrong.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DQuat, DVec3};
use serde_json::{Value, json};

use crate::support::{Plain, Sandbox, assert_close, asset, codes, files_in, items, number, stem};

fn inspected(clip: &Plain, flags: &str) -> Value {
    let sandbox = Sandbox::new();
    sandbox.save("clip.bvh", clip);
    sandbox.json(&format!("inspect clip.bvh {flags}"))["clips"][0].clone()
}

fn pitch(degrees: f64) -> DQuat {
    DQuat::from_rotation_x(degrees.to_radians())
}

/// The walk's limbs under a root that is pitched, and travels along Z with the body on the floor.
fn pitched(root_deg: f64, bends: &[(&str, DQuat)], speed: f64) -> Plain {
    let walk = asset("walk");
    let clip = walk.changed(|frame, pose| {
        pose[0] = (DVec3::Z * speed * frame as f64 / 60.0, pitch(root_deg));
        bends
            .iter()
            .for_each(|(name, bend)| pose[walk.index(name)].1 = *bend * pose[walk.index(name)].1);
    });
    let lowest = |frame| clip.world(frame).iter().map(|node| node.0.y).fold(f64::MAX, f64::min);
    clip.changed(|frame, pose| pose[0].0.y = 3.0 - lowest(frame))
}

fn on_all_fours(speed: f64) -> Plain {
    pitched(
        90.0,
        &["LeftUpLeg", "RightUpLeg", "LeftArm", "RightArm"].map(|n| (n, pitch(-90.0))),
        speed,
    )
}

#[test]
fn a_body_that_does_not_stand_stays_y_up() {
    let (thighs, shins) = (["LeftUpLeg", "RightUpLeg"], ["LeftLeg", "RightLeg"]);
    let bent = thighs.map(|name| (name, pitch(-85.0)));
    let arms = ["LeftArm", "RightArm"].map(|name| (name, pitch(-90.0)));
    let kneeling = [bent, arms, shins.map(|name| (name, pitch(70.0)))].concat();
    for (name, clip) in [
        ("lying on the back", pitched(-90.0, &[], 0.0)),
        ("lying on the front", pitched(90.0, &[], 0.0)),
        ("lying at the origin", pitched(90.0, &[], 0.0).moved(DQuat::IDENTITY, DVec3::Z * 95.0)),
        ("creeping", pitched(90.0, &[], 40.0)),
        ("crawling", pitched(85.0, &kneeling, 40.0)),
        ("running bent double", pitched(85.0, &bent, 300.0)),
        ("on all fours", on_all_fours(100.0)),
    ] {
        assert_eq!(inspected(&clip, "")["up"], "y", "{name}");
    }
}

#[test]
fn a_z_up_body_that_never_stands_is_not_silently_y_up() {
    let lying = pitched(90.0, &[], 0.0).moved(DQuat::IDENTITY, DVec3::Z * 200.0);
    let found = inspected(&lying.moved(pitch(90.0), DVec3::ZERO), "");
    assert_eq!((&found["up"], codes(&found)), (&json!("y"), vec!["up-unclear"]));
    assert!(found["warnings"][0]["message"].as_str().unwrap().contains("--up z "), "{found}");
}

#[test]
fn every_second_of_real_climbing_and_yoga_stays_y_up() {
    let (mocap, sandbox) = (mocap_or_skip!(), Sandbox::new());
    for name in ["01_10", "01_14", "144_30"] {
        let clip = Plain::read(&mocap.join(format!("cmu/{name}.bvh")));
        for first in (10..clip.rows.len() - 120).step_by(120) {
            sandbox.save(&format!("{name}-{first}.bvh"), &clip.with_rows(first..first + 120));
        }
    }
    let found = sandbox.json("inspect .");
    assert!(items(&found["clips"]).len() > 60);
    items(&found["clips"]).iter().for_each(|clip| assert_eq!(clip["up"], "y", "{}", clip["clip"]));
}

#[test]
fn a_four_legged_animal_stays_y_up_and_has_four_feet() {
    // With frame 0's world axes as the joints' own, that stance becomes the rest pose.
    let clip = on_all_fours(100.0);
    let axes: Vec<DQuat> = clip.world(0).iter().map(|node| node.1.inverse()).collect();
    let animal = clip.with_axes(&axes).renamed(|_, name| name.replace("Hand", "FrontPaw"));
    let found = inspected(&animal, "--skip-frames 0");
    assert_eq!((&found["up"], codes(&found).len()), (&json!("y"), 0));
    assert_eq!(found["body_axes"], json!(DMat3::IDENTITY));
    assert_eq!(items(&found["feet"])[..2], ["LeftFrontPaw", "RightFrontPaw"]);
}

#[test]
fn every_vertical_is_found_and_a_flag_overrides_it() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let expected = sandbox.extract(&walk, "").column("root_height");
    for (up, axis) in
        [("z", DVec3::Z), ("-z", -DVec3::Z), ("x", DVec3::X), ("-x", -DVec3::X), ("-y", -DVec3::Y)]
    {
        let clip = walk.moved(DQuat::from_rotation_arc(DVec3::Y, axis), DVec3::ZERO);
        let frames = sandbox.extract(&clip, "");
        assert_eq!(frames.footer["up"], up);
        assert_close(&frames.column("root_height"), &expected, 1e-6, up);
        assert_eq!(sandbox.extract(&clip, "--up y").footer["up"], "y");
    }
}

#[test]
fn clips_that_disagree_get_one_warning_of_each_kind() {
    let (sandbox, walk) = (Sandbox::with_assets(), asset("walk"));
    sandbox.save("clips/z.bvh", &walk.moved(DQuat::from_rotation_x(FRAC_PI_2), DVec3::ZERO));
    sandbox.save("clips/slow.bvh", &Plain { frame_time: 0.04, ..walk.clone() });
    sandbox.save("clips/other.bvh", &walk.renamed(|_, name| format!("rig:{name}")));
    let run =
        sandbox.ok("extract clips --json").says("25 fps (slow)").says("z up (z)").says("(other)");
    assert_eq!(codes(&run.json()), ["mixed-skeletons", "mixed-rates", "mixed-up"]);
}

#[test]
fn a_body_is_recognised_by_its_shape_alone() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let expected = sandbox.extract(&walk, "").column("dim_joint_pos");
    for (rig, clip) in crate::invariance::rigs(&walk) {
        let frames = sandbox.extract(&clip.renamed(|index, _| format!("bone{index}")), "");
        assert_close(&frames.column("dim_joint_pos"), &expected, 1e-4, rig);
        assert_eq!(frames.list("feet").len(), 4, "{rig}");
    }
}

#[test]
fn a_prop_beside_the_body_is_left_out_with_a_warning() {
    let mut clip = asset("walk").under_reference(|_| Default::default());
    let prop =
        crate::support::plain::Node { name: "Ball".into(), parent: Some(0), ..Default::default() };
    clip.nodes.push(prop);
    let found = inspected(&clip, "");
    assert_eq!((&found["root"], codes(&found)), (&json!("Hips"), vec!["nodes-left-out"]));
    assert_eq!(items(&inspected(&clip, "--root Reference")["joints"]).len(), 20);
}

#[test]
fn position_channels_near_zero_add_to_their_offsets() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let mut nodes = walk.nodes.clone();
    nodes.iter_mut().for_each(|node| node.channels.clone_from(&walk.nodes[0].channels));
    nodes[0].offset = DVec3::Y * 90.0;
    let adding = walk.rewritten(nodes.clone(), |_, pose| {
        pose.iter_mut().zip(&nodes).for_each(|(local, node)| local.0 -= node.offset);
    });
    let expected = sandbox.extract(&walk, "");
    for (clip, meaning) in [(adding, "add"), (walk.rewritten(nodes, |_, _| ()), "replace")] {
        let frames = sandbox.extract(&clip, "");
        assert_eq!(frames.footer["positions"], meaning);
        for name in ["root_pos", "gf_joint_pos"] {
            assert_close(&frames.column(name), &expected.column(name), 1e-5, meaning);
        }
    }
}

#[test]
fn an_added_rest_pose_is_dropped_and_a_fast_start_is_not() {
    let standing = asset("backflip").with_rows((0..60).map(|frame| frame / 4));
    let standing = Plain { frame_time: 1.0 / 120.0, ..standing };
    for blend in [1, 3, 5, 8] {
        let clip = standing.changed(|frame, pose| {
            let share = (frame as f64 / blend as f64).min(1.0);
            pose.iter_mut().for_each(|local| local.1 = DQuat::IDENTITY.slerp(local.1, share));
        });
        assert_eq!(inspected(&clip, "")["skipped_frames"], blend);
    }
    // Into fast motion, as converters do it: the root in one step, the joints in five.
    let fast = Plain { frame_time: 1.0 / 120.0, ..asset("walk").with_rows((60..240).step_by(2)) };
    let clip = fast.changed(|frame, pose| {
        for (node, local) in pose.iter_mut().enumerate() {
            let share = frame as f64 / if node == 0 { 1.0 } else { 5.0 };
            local.1 = DQuat::IDENTITY.slerp(local.1, share.min(1.0));
        }
    });
    assert!((4.0..=6.0).contains(&number(&inspected(&clip, "")["skipped_frames"])));
    let dying_away = standing.with_rows([0; 60]).changed(|frame, pose| {
        let share = 1.0 - 0.9f64.powi(frame as i32);
        pose.iter_mut().for_each(|local| local.1 = DQuat::IDENTITY.slerp(local.1, 3.0 * share));
    });
    assert_eq!(inspected(&dying_away, "")["skipped_frames"], 0);
    let flip = asset("backflip");
    for first in (40..110).step_by(5) {
        let clip = flip.with_rows((first..flip.rows.len()).step_by(2));
        assert_eq!(inspected(&clip, "")["skipped_frames"], 0, "from frame {first}");
    }
}

#[test]
fn real_bodies_stand_upright_in_their_body_axes_with_left_on_the_left() {
    let (mocap, sandbox) = (mocap_or_skip!(), Sandbox::new());
    sandbox.copy(&mocap.join("dialects"), "clips");
    sandbox.ok("extract clips --features dif");
    let mut bodies = 0;
    for file in files_in(&sandbox.path("clips")) {
        let (name, frames) = (stem(&file), sandbox.frames("features", stem(&file)));
        let (joints, feet) = (frames.list("joints"), frames.list("feet"));
        if feet.is_empty() {
            continue;
        }
        bodies += 1;
        let mean = |column: &str, width: usize, place: usize| {
            frames.column(column)[place..].iter().step_by(width).sum::<f64>() / frames.rows() as f64
        };
        assert!(mean("dif_root_rot_6d", 6, 4) > 0.7, "{name} is not upright");
        let x = |foot| {
            mean(
                "dif_joint_pos",
                3 * joints.len(),
                3 * joints.iter().position(|j| *j == foot).unwrap(),
            )
        };
        let is_left = |foot: &str| foot.to_lowercase().starts_with('l') || foot.ends_with('L');
        let (left, right) = feet.iter().partition::<Vec<&str>, _>(|foot| is_left(foot));
        assert!(x(left[0]) > x(right[0]), "{name}: {feet:?}");
    }
    assert!(bodies >= 20, "{bodies}");
    let chain = sandbox.frames("features", "fairmotion_chain").footer;
    let axes: Vec<f64> = items(&chain["body_axes"]).iter().map(number).collect();
    assert_eq!(axes, DMat3::IDENTITY.to_cols_array());
}
