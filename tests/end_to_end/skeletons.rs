//! The automatic choices, on the motions that are easy to get wrong.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DQuat, DVec3, dvec3};
use serde_json::{Value, json};

use crate::rigs::{inspected, with_chain};
use crate::support::{
    Plain, Sandbox, assert_close, asset, codes, files_in, items, number, shared, stem,
};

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

pub fn on_all_fours(speed: f64) -> Plain {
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
        let found = inspected(&clip, "");
        assert_eq!(found["up"], "y", "{name}: {}", found["up_cues"]);
    }
}

#[test]
fn a_z_up_body_that_never_stands_is_not_silently_y_up() {
    let lying = pitched(90.0, &[], 0.0).moved(DQuat::IDENTITY, DVec3::Z * 200.0);
    let found = inspected(&lying.moved(pitch(90.0), DVec3::ZERO), "");
    let is_warned_of =
        found["warnings"][0]["message"].as_str().is_some_and(|text| text.contains("--up z "));
    assert!(found["up"] == "z" || is_warned_of, "{}", found["up_cues"]);
}

/// Every whole second of the CMU clips. Each is named apart, so that none settles another.
#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn no_second_of_real_motion_is_misread_and_few_are_when_turned_z_up() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    for file in ["cmu", "cmu-daz"].iter().flat_map(|folder| files_in(&mocap.join(folder))) {
        let clip = Plain::read(&file);
        for first in (10..clip.rows.len().saturating_sub(119)).step_by(115) {
            // The frames between these would only slow the test.
            let cut = Plain {
                frame_time: clip.frame_time * 10.0,
                ..clip.with_rows((first..first + 120).step_by(10))
            };
            let name = format!("{}-{}-{first}", clip.nodes.len(), stem(&file));
            let cut = cut.renamed(|_, joint| format!("{name}:{joint}"));
            sandbox.save(&format!("y/{name}.bvh"), &cut);
            sandbox.save(&format!("z/{name}.bvh"), &cut.moved(pitch(90.0), DVec3::ZERO));
        }
    }
    let counts = |up: &str, flags: &str| {
        let found = sandbox.json(&format!("extract {up} -o {up}-out --features gf --joints *ead --direction facing --rotations quat {flags}"));
        let is_wrong = |clip: &&Value| {
            sandbox.frames(&format!("{up}-out"), clip["clip"].as_str().unwrap()).footer["up"] != up
        };
        let is_warned = |clip: &&Value| codes(clip).contains(&"up-unclear");
        let clips = items(&found["clips"]).iter();
        assert!(clips.len() >= 540, "{}", clips.len());
        let wrong: Vec<&Value> = clips.clone().filter(is_wrong).collect();
        wrong
            .iter()
            .filter(|clip| !is_warned(clip))
            .for_each(|clip| println!("silently wrong: {}", clip["clip"]));
        let counts = [
            wrong.len(),
            wrong.into_iter().filter(|clip| !is_warned(clip)).count(),
            clips.filter(is_warned).count(),
        ];
        println!("{up} {flags}: wrong, silently wrong and warned of: {counts:?}");
        counts
    };
    let ([wrong, _, warned], [_, silent, _]) = (counts("y", ""), counts("z", ""));
    assert!(wrong == 0 && warned <= 16 && silent < 5, "{wrong} {warned} {silent}");
    assert_eq!(counts("y", "--strip-namespaces")[0], 0);
    assert!(counts("z", "--strip-namespaces")[0] < 5);
}

#[test]
fn a_rigs_clear_clips_settle_its_unclear_ones() {
    let sandbox = Sandbox::new();
    let in_the_air = pitched(90.0, &[], 0.0).moved(DQuat::IDENTITY, dvec3(300.0, 150.0, -200.0));
    sandbox.save("air.bvh", &in_the_air.moved(pitch(90.0), DVec3::ZERO));
    assert_eq!(codes(&sandbox.json("inspect")["clips"][0]), ["up-unclear"]);
    sandbox.save("walk.bvh", &asset("walk").moved(pitch(90.0), DVec3::ZERO));
    let found = &sandbox.json("inspect")["clips"][0];
    assert_eq!((&found["up"], codes(found)), (&json!("z"), vec![]));
}

#[test]
fn a_cameras_y_is_down_though_it_has_no_floor_at_zero() {
    let seen = asset("walk").moved(pitch(180.0), dvec3(-150.0, 140.0, 600.0));
    let found = inspected(&seen, "");
    assert_eq!((&found["up"], codes(&found)), (&json!("-y"), vec![]));
}

#[test]
fn a_low_wide_animal_stays_y_up_and_has_all_its_feet() {
    let mut crab = Plain {
        nodes: asset("walk").nodes[..1].to_vec(),
        frame_time: 0.03,
        rows: vec![vec![0.0, 12.0, 0.0, 0.0, 0.0, 0.0]; 40],
    };
    crab = with_chain(&crab, "Hips", &["a", "b"], DVec3::Z * 9.0, DVec3::Z * 8.0);
    for (leg, (x, z)) in
        [1.0, -1.0].into_iter().flat_map(|x| [5.0, -2.0, -9.0].map(|z| (x, z))).enumerate()
    {
        let names = ["c", "d", "e"].map(|joint| format!("{joint}{leg}"));
        crab = crab.with_joint(&names[0], "Hips", dvec3(13.0 * x, 0.0, z), None);
        crab = crab.with_joint(&names[1], &names[0], dvec3(17.0 * x, 6.0, 1.5 * z), None);
        crab = crab.with_joint(&names[2], &names[1], dvec3(9.0 * x, -17.0, z), Some(DVec3::NEG_Y));
    }
    let scuttling = crab.changed(|t, pose| {
        pose[0].0.x = 0.5 * t as f64;
        (3..pose.len()).step_by(3).for_each(|hip| {
            pose[hip].1 = DQuat::from_rotation_y(0.2 * (0.4 * t as f64 + hip as f64).sin())
        });
    });
    let found = inspected(&scuttling, "");
    assert_eq!(
        (&found["up"], &found["rig"]["kind"], codes(&found)),
        (&json!("y"), &json!("other"), vec![])
    );
    assert_eq!(
        (&found["feet"], &found["body_axes"]),
        (&json!(["e0", "e1", "e2", "e3", "e4", "e5"]), &json!(DMat3::IDENTITY))
    );
}

#[test]
fn the_floor_decides_whether_the_roots_channels_add_to_its_offset() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let expected = sandbox.extract(&walk, "").column("root_height");
    let mut nodes = walk.nodes.clone();
    nodes[0].offset = DVec3::Y * 98.0;
    let mut all_sliding = nodes.clone();
    all_sliding.iter_mut().for_each(|node| node.channels.clone_from(&nodes[0].channels));
    for (nodes, less, meaning) in
        [(&nodes, 0.0, "replace"), (&nodes, 98.0, "add"), (&all_sliding, 98.0, "root")]
    {
        let clip = walk.rewritten(nodes.clone(), |_, pose| pose[0].0.y -= less);
        let frames = sandbox.extract(&clip, "");
        assert_eq!((&frames.footer["positions"], codes(&frames.footer)), (&json!(meaning), vec![]));
        assert_close(&frames.column("root_height"), &expected, 1e-6, meaning);
        sandbox.ok("restore alone");
        assert_close(
            &Plain::read(&sandbox.path("restored/alone.bvh")).rows[9][..3],
            &clip.rows[9][..3],
            1e-4,
            meaning,
        );
    }
    let in_metres = walk.rewritten(nodes, |_, pose| pose[0].0 *= 0.01);
    assert_eq!(codes(&inspected(&in_metres, "")), ["root-path-units"]);
    assert_eq!(codes(&inspected(&walk.moved(DQuat::IDENTITY, DVec3::Y * 140.0), "")), [""; 0]);
}

#[test]
fn a_t_pose_is_dropped_however_it_is_held_or_diluted_and_a_flipping_toe_is_not() {
    let walk = asset("walk");
    let starting_in_t_pose = |clip: &Plain, frames: usize| {
        clip.changed(|frame, pose| {
            pose.iter_mut().filter(|_| frame < frames).for_each(|local| local.1 = DQuat::IDENTITY)
        })
    };
    let short = walk.with_rows(0..30);
    let faced = (0..120).fold(short.clone(), |clip, joint| {
        clip.with_joint(&format!("face{joint}"), "Head", DVec3::Z, None)
    });
    let held =
        starting_in_t_pose(&short, 5).changed(|frame, pose| pose[0].0 *= f64::from(frame >= 5));
    let toe = walk.index("LeftToe");
    for (clip, expected) in [
        (starting_in_t_pose(&faced, 1), 1),
        (starting_in_t_pose(&walk.with_rows(0..2), 1), 1),
        (walk.with_rows([0, 40]), 0),
        (held.with_axes(&crate::invariance::bones_along_x(&walk)), 5),
        (held, 5),
        (short.changed(|frame, pose| pose[toe].1 = pitch(180.0 * f64::from(frame > 0))), 0),
    ] {
        assert_eq!(
            inspected(&clip, "")["skipped_frames"],
            expected,
            "{} joints, {} frames",
            clip.nodes.len(),
            clip.rows.len()
        );
    }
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
    assert_eq!(codes(&run.json()), ["mixed-skeletons", "mixed-rates", "mixed-up", "dif-unsafe"]);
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
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn real_bodies_stand_upright_in_their_body_axes_with_left_on_the_left() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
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
