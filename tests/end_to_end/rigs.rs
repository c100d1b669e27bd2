//! What body is in a file: on labelled real rigs, and on one rig in many disguises.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DQuat, DVec3, dvec3};
use serde_json::{Value, json};

use crate::invariance::bones_along_x;
use crate::support::{
    Frames, Plain, Sandbox, assert_close, asset, codes, items, paired, read_tsv, shared, stem,
};

pub fn inspected(clip: &Plain, flags: &str) -> Value {
    let sandbox = Sandbox::new();
    sandbox.save("clip.bvh", clip);
    sandbox.json(&format!("inspect clip.bvh {flags}"))["clips"][0].clone()
}

/// The mean axis that a joint bends about, in its parent's coordinates, from the positions.
fn hinge(frames: &Frames, joints: [&str; 3]) -> DVec3 {
    let [upper, lower, end] = joints.map(|joint| frames.path_of(joint));
    let names = frames.list("joints");
    let place = names.iter().position(|name| *name == joints[0]).unwrap();
    let turns = frames.column("gf_link_rot_quat");
    let bend = |t: usize| {
        let q = &turns[4 * (t * names.len() + place)..];
        let axis = (lower[t] - upper[t]).normalize().cross((end[t] - lower[t]).normalize());
        DQuat::from_xyzw(q[1], q[2], q[3], q[0]).inverse() * axis
    };
    (0..frames.rows()).map(bend).sum::<DVec3>() / frames.rows() as f64
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn every_labelled_rig_is_right_with_no_flags() {
    let (folder, sandbox) = (shared("rigs"), Sandbox::new());
    let (table, mut hinges) = (read_tsv(&folder.join("expected.tsv")), 0);
    assert!(table.len() >= 46);
    for row in table {
        let [file, _, kind, root, up, positions, skip, forward, body_up, roles, feet, _] = &row[..]
        else {
            panic!("{row:?}")
        };
        let (path, name) = (folder.join(file), stem(file.as_ref()));
        sandbox.copy(&path, "clips");
        let found = &sandbox.json(&format!("inspect clips/{name}.bvh"))["clips"][0];
        assert_eq!((&found["rig"]["kind"], &found["up"]), (&json!(kind), &json!(up)), "{file}");
        assert!(root.split('|').any(|root| found["root"] == root), "{file}");
        assert!(positions == "either" || found["positions"] == *positions, "{file}");
        let (least, most) = skip.split_once('-').unwrap_or((skip, skip));
        let skipped = found["skipped_frames"].as_u64().unwrap();
        assert!((least.parse().unwrap()..=most.parse().unwrap()).contains(&skipped), "{file}");
        let doubts =
            ["up-unclear", "rig-unclear", "sides-swapped", "stretched-bones", "root-path-units"];
        assert!(
            codes(found).iter().all(|code| !doubts.contains(code)),
            "{file}: {:?}",
            codes(found)
        );

        let axes = serde_json::from_value::<DMat3>(found["body_axes"].clone()).unwrap().transpose();
        for (axis, label) in [(axes.z_axis, forward), (axes.y_axis, body_up)] {
            let label: DVec3 = serde_json::from_str(&format!("[{label}]")).unwrap();
            assert!(axis.angle_between(label).to_degrees() < 30.0, "{file}: {axis} for {label}");
        }
        let roles: HashMap<&str, &str> =
            roles.split(';').filter_map(|pair| pair.split_once('=')).collect();
        roles.iter().for_each(|(role, joint)| {
            assert_eq!(found["rig"]["roles"][role], *joint, "{file} {role}")
        });
        if feet != "?" {
            let (groups, found) = (feet.split_terminator(';'), items(&found["feet"]));
            assert_eq!(groups.clone().count(), found.len(), "{file}");
            assert!(
                groups
                    .into_iter()
                    .all(|group| group.split('|').any(|foot| found.contains(&json!(foot)))),
                "{file}"
            );
        }

        sandbox
            .ok(&format!("extract clips/{name}.bvh --mirror --with links --features gf --prune"));
        let [own, copy] =
            ["", ".mirror"].map(|end| sandbox.frames("features", &format!("{name}{end}")));
        for limb in ["UpperLeg LowerLeg Foot", "UpperArm LowerArm Hand"] {
            // The README lists these as moving too unevenly to show their hinges.
            let is_uneven = ["full-spine_dive", "rokoko-newton_head-tilt"].contains(&name)
                && limb.contains("Arm")
                || name == "pybvh_test2" && limb.contains("Leg");
            for side in ["left", "right"].into_iter().filter(|_| !is_uneven) {
                let joints: Vec<&str> = limb
                    .split(' ')
                    .filter_map(|bone| roles.get(&*format!("{side}{bone}")).copied())
                    .collect();
                let Ok(joints) = joints.try_into() else { continue };
                let [own, copy] = [&own, &copy].map(|frames| hinge(frames, joints));
                if own.length().min(copy.length()) > 0.15 {
                    assert!(own.angle_between(copy).to_degrees() < 45.0, "{file}: {joints:?}");
                    hinges += 1;
                }
            }
        }
    }
    assert!(hinges > 100, "{hinges}");
}

/// Uneven, so that a wrong mirror shows, and with a head that moves.
fn uneven_walk() -> Plain {
    let walk = asset("walk");
    walk.changed(|t, pose| {
        let wave = (t as f64 / 17.0).sin();
        pose[walk.index("LeftForeArm")].1 *= DQuat::from_rotation_y(-0.5 - 0.3 * wave);
        pose[walk.index("RightArm")].1 *= DQuat::from_rotation_y(0.4 * wave);
        pose[walk.index("Head")].1 *= DQuat::from_rotation_y(0.3 * wave);
    })
}

fn right_angle_turn(rng: &mut fastrand::Rng) -> DQuat {
    let turn = |axis: DVec3| DQuat::from_axis_angle(axis, FRAC_PI_2 * f64::from(rng.u8(..4)));
    DVec3::AXES.map(turn).into_iter().product()
}

#[test]
fn renaming_reordering_rescaling_and_new_axes_leave_the_roles_features_and_mirror_alone() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(14));
    for round in 0..24 {
        let clip = if round % 3 == 2 { asset("tumble") } else { uneven_walk() };
        let (roles, expected) = (
            inspected(&clip, "")["rig"]["roles"].clone(),
            sandbox.extract(&clip, "--direction 1,0,1"),
        );
        let axes: Vec<DQuat> = clip.nodes.iter().map(|_| right_angle_turn(&mut rng)).collect();
        let keys: Vec<u32> = clip.nodes.iter().map(|_| rng.u32(..)).collect();
        let scale = 10f64.powf(3.0 * rng.f64() - 2.0);
        let new_name = |name: &str| match (round % 4, keys[clip.index(name)]) {
            (0, key) => format!("take:{name}_{}", key % 999),
            (_, key) => format!("joint_{key}"),
        };
        let disguised = |clip: &Plain| {
            clip.with_axes(&axes).scaled(scale).renamed(|_, name| new_name(name)).reordered(&keys)
        };
        let flags = format!("--direction 1,0,1 --scale {}", scale.recip());
        let true_mirror = sandbox.extract(&disguised(&clip.mirrored()), &flags);
        let found = sandbox.extract(&disguised(&clip), &format!("{flags} --mirror"));

        assert_eq!(codes(&found.footer), [""; 0], "round {round}");
        assert!(roles["leftFoot"].is_string(), "{roles}");
        for (role, joint) in roles.as_object().unwrap() {
            let joint = joint.as_str().unwrap();
            assert_eq!(
                found.footer["rig"]["roles"][role],
                new_name(joint),
                "round {round}: {role}"
            );
            let places = paired(found.path_of(&new_name(joint)), expected.path_of(joint));
            assert!(places.into_iter().all(|(a, b)| a.distance(b) < 0.02), "round {round}: {role}");
        }
        for name in ["dim_root_rot_6d", "dim_heading"] {
            assert_close(&found.column(name), &expected.column(name), 1e-4, name);
        }
        let miss = sandbox.frames("alone", "alone.mirror").most_degrees_from(&true_mirror);
        assert!(miss < 0.1, "round {round}: {miss}");
    }
}

/// The walk on a rig whose arms rest 45° down.
pub fn a_pose(walk: &Plain) -> Plain {
    let down = |name: &str| if name.contains("Left") { 0.8 } else { -0.8 };
    let axes = |name: &str| {
        DQuat::from_rotation_z(
            down(name) * f64::from(name.contains("Arm") || name.contains("Hand")),
        )
    };
    walk.with_axes(&Vec::from_iter(walk.nodes.iter().map(|node| axes(&node.name))))
}

/// Every bone along X, with the right side's axes half a turn about the bone from the left's.
pub fn rolled(walk: &Plain) -> Vec<DQuat> {
    let roll =
        |name: &str| DQuat::from_rotation_x(2.0 * FRAC_PI_2 * f64::from(name.starts_with("Right")));
    bones_along_x(walk)
        .into_iter()
        .zip(&walk.nodes)
        .map(|(axes, node)| axes * roll(&node.name))
        .collect()
}

#[test]
fn the_t_pose_is_found_from_an_a_pose_and_from_no_pose() {
    let walk = asset("walk");
    for clip in
        [a_pose(&walk), walk.with_axes(&bones_along_x(&walk)), walk.with_axes(&rolled(&walk))]
    {
        let t_pose = inspected(&clip, "")["rig"]["t_pose"].clone();
        let posed = clip.with_rows([0]).changed(|_, pose| {
            for (local, node) in pose.iter_mut().zip(&clip.nodes) {
                let [w, x, y, z] = serde_json::from_value(t_pose[&node.name].clone())
                    .unwrap_or([1.0, 0.0, 0.0, 0.0]);
                *local = (node.offset, DQuat::from_xyzw(x, y, z, w).normalize());
            }
        });
        let expected = walk.with_rows([0]).changed(|_, pose| {
            pose.iter_mut()
                .zip(&walk.nodes)
                .for_each(|(local, node)| *local = (node.offset, DQuat::IDENTITY))
        });
        for ((found, expected), node) in
            posed.world(0).into_iter().zip(expected.world(0)).zip(&walk.nodes)
        {
            assert!(
                found.0.distance(expected.0) < 2.0,
                "{}: {} for {}",
                node.name,
                found.0,
                expected.0
            );
        }
    }
}

#[test]
fn a_mirror_and_the_solver_keep_each_limbs_twist_on_rigs_with_bones_along_x() {
    let (sandbox, walk) = (Sandbox::new(), uneven_walk());
    for mut axes in [bones_along_x(&walk), rolled(&walk)] {
        // As riggers do, roll each foot so that it hinges about one of its own axes.
        for foot in ["LeftFoot", "RightFoot", "LeftToe", "RightToe"].map(|name| walk.index(name)) {
            let along = axes[foot] * DVec3::X;
            axes[foot] =
                DQuat::from_mat3(&glam::DMat3::from_cols(along, DVec3::X, along.cross(DVec3::X)));
        }
        let (clip, true_mirror) =
            (walk.with_axes(&axes), sandbox.extract(&walk.mirrored().with_axes(&axes), ""));
        sandbox.extract(&clip, "--mirror");
        let degrees = sandbox.frames("alone", "alone.mirror").most_degrees_from(&true_mirror);
        assert!(degrees < 5.0, "{degrees}");
        sandbox.ok("restore alone/frames/alone.parquet --from positions");
        let solved = Plain::read(&sandbox.path("restored/alone.bvh"));
        for frame in 0..clip.rows.len() {
            let bones = clip.world(frame).into_iter().zip(solved.world(frame)).zip(&clip.nodes);
            for ((own, found), node) in
                bones.filter(|(_, node)| node.name.ends_with("Arm") || node.name.ends_with("Leg"))
            {
                assert!(
                    own.1.angle_between(found.1).to_degrees() < 25.0,
                    "{} in frame {frame}",
                    node.name
                );
            }
        }
    }
}

/// A line of joints, each `step` from the one before.
pub fn with_chain(clip: &Plain, parent: &str, names: &[&str], start: DVec3, step: DVec3) -> Plain {
    let parents = [parent].into_iter().chain(names.iter().copied());
    names.iter().zip(parents).enumerate().fold(clip.clone(), |clip, (index, (name, parent))| {
        clip.with_joint(
            name,
            parent,
            if index == 0 { start } else { step },
            (index + 1 == names.len()).then_some(step),
        )
    })
}

#[test]
fn hair_helpers_markers_and_a_face_get_no_role_with_or_without_names() {
    let walk = uneven_walk();
    let mut clip = with_chain(
        &walk,
        "Head",
        &["Ponytail1", "Ponytail2"],
        dvec3(0.0, 12.0, -9.0),
        dvec3(0.0, -14.0, -3.0),
    );
    for (side, x) in [("Left", 1.0), ("Right", -1.0)] {
        let name = |name: &str| format!("{side}{name}");
        let hair = ["Hair1", "Hair2", "Hair3", "Hair4"].map(name);
        clip = with_chain(
            &clip,
            "Head",
            &hair.each_ref().map(String::as_str),
            dvec3(8.0 * x, 12.0, 0.0),
            dvec3(x, -15.0, 0.0),
        );
        clip = clip.with_joint(&name("Eye"), "Head", dvec3(3.0 * x, 8.0, 8.0), Some(DVec3::Z));
        clip = clip.with_joint(
            &name("ArmTwist"),
            &name("Arm"),
            dvec3(14.0 * x, 0.0, 0.0),
            Some(dvec3(14.0 * x, 0.0, 0.0)),
        );
        clip = clip.with_joint(
            &name("ToeNub"),
            &name("Toe"),
            dvec3(0.0, -2.0, 6.0),
            Some(DVec3::ZERO),
        );
        clip = clip.with_joint(
            &name("FootIK"),
            "Hips",
            dvec3(9.0 * x, -91.0, 0.0),
            Some(DVec3::Z * 14.0),
        );
    }
    let (plain, dressed) = (inspected(&walk, ""), inspected(&clip, ""));
    assert!(plain["rig"]["roles"]["leftFoot"].is_string() && !items(&plain["feet"]).is_empty());
    assert_eq!(
        (&dressed["rig"]["roles"], &dressed["feet"], codes(&dressed)),
        (&plain["rig"]["roles"], &plain["feet"], vec![])
    );
    let unnamed = inspected(&clip.renamed(|index, _| format!("joint_{index:02}")), "");
    for (role, joint) in plain["rig"]["roles"].as_object().unwrap() {
        assert_eq!(
            unnamed["rig"]["roles"][role],
            format!("joint_{:02}", clip.index(joint.as_str().unwrap())),
            "{role}"
        );
    }
    let crawling = with_chain(
        &crate::skeletons::on_all_fours(40.0),
        "Head",
        &["Ponytail1"],
        DVec3::Y * 9.0,
        DVec3::NEG_Z * 9.0,
    );
    assert_eq!(
        inspected(&crawling.with_axes(&bones_along_x(&crawling)), "")["rig"]["kind"],
        "humanoid"
    );
}

#[test]
fn a_joint_with_no_twin_is_reflected_in_place() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let clip = with_chain(
        &walk,
        "Hips",
        &["LeftTail1", "LeftTail2"],
        dvec3(3.0, 0.0, -9.0),
        dvec3(2.0, -9.0, -9.0),
    );
    let clip = with_chain(
        &clip,
        "RightHand",
        &["Sword", "Blade"],
        dvec3(-8.0, 0.0, 0.0),
        dvec3(-30.0, 0.0, 9.0),
    );
    let own = sandbox.extract(&clip, "--mirror");
    let copy = sandbox.frames("alone", "alone.mirror");
    assert_eq!((codes(&own.footer), codes(&copy.footer)), (vec![], vec!["unpaired-joints"]));
    let mirrored = |path: Vec<DVec3>| path.into_iter().map(|place| place.with_x(-place.x));
    for (joint, source) in [("LeftTail2", "LeftTail2"), ("LeftHand", "RightHand")] {
        assert!(
            paired(copy.path_of(joint), mirrored(own.path_of(source)))
                .all(|(a, b)| a.distance(b) < 1e-3)
        );
    }
    assert_eq!(copy.footer["offsets"][clip.index("Blade") - 1], json!([-30.0, 0.0, 9.0]));
}

#[test]
fn a_root_that_is_oblique_to_the_body_gives_the_same_features() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let mut axes = vec![DQuat::IDENTITY; walk.nodes.len()];
    axes[0] = DQuat::from_rotation_x(40f64.to_radians());
    let (expected, found) =
        (sandbox.extract(&walk, ""), sandbox.extract(&walk.with_axes(&axes), ""));
    // The axes are rounded to 5°, and the walk leans by 3°.
    assert_close(&found.column("gf_root_rot_6d"), &expected.column("gf_root_rot_6d"), 0.1, "g");
}

#[test]
fn a_sloping_bird_and_an_ape_on_its_hands_are_close_calls() {
    let walk = asset("walk");
    let [hips, spine] = [walk.index("LeftUpLeg"), walk.index("Spine")];
    let leg = walk.world(0)[hips].0.y;
    let doubts = |clip: &Plain| inspected(clip, "--up y")["warnings"].to_string();
    let leaning = |clip: &Plain, radians: f64, frames: std::ops::Range<usize>| {
        clip.changed(|frame, pose| {
            let lean = radians * f64::from(frames.contains(&frame));
            pose[spine].1 = DQuat::from_rotation_x(lean) * pose[spine].1;
            for arm in ["LeftArm", "RightArm"].map(|name| clip.index(name)) {
                pose[arm].1 = DQuat::from_rotation_x(-lean) * pose[arm].1;
            }
        })
    };

    let mut ape = walk.clone();
    for node in ape.nodes.iter_mut().filter(|node| node.name.ends_with("ForeArm")) {
        node.offset *= 2.2;
    }
    assert!(doubts(&leaning(&ape, 1.4, 0..110)).contains("its feet are uncertain"));
    assert_eq!(doubts(&ape), "[]");
    assert_eq!(doubts(&leaning(&walk, 1.4, 0..110)), "[]");

    let mut bird = walk.clone();
    let lean = DQuat::from_rotation_x(0.8);
    for node in bird
        .nodes
        .iter_mut()
        .filter(|node| ["Spine", "Chest", "Neck", "LeftArm", "RightArm"].contains(&&*node.name))
    {
        node.offset = lean * node.offset;
    }
    let step = DVec3::new(0.0, -0.15, -0.2) * leg;
    let bird = with_chain(&bird, "Hips", &["Tail1", "Tail2", "Tail3"], step, step);
    assert!(doubts(&bird).contains("axes are uncertain"), "{}", doubts(&bird));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn a_collarbone_that_is_named_as_an_upper_arm_is_doubted() {
    let walk = Plain::read(&shared("mocap").join("cmu/12_01.bvh"));
    let shifted = walk.renamed(|_, name| {
        let chain = ["Shoulder", "Arm", "ForeArm", "Hand", "Palm"];
        let shift = |side: &str| {
            let place = chain.iter().position(|part| name.strip_prefix(side) == Some(part))?;
            Some(format!("{side}{}", chain[place + 1]))
        };
        shift("Left").or(shift("Right")).unwrap_or(name.into())
    });
    for (clip, is_doubted) in [(walk, false), (shifted, true)] {
        let sandbox = Sandbox::new();
        sandbox.save("walk.bvh", &clip);
        let found = sandbox.json("inspect walk.bvh").to_string();
        assert_eq!(found.contains("starts at the spine as a collarbone does"), is_doubted);
    }
}
