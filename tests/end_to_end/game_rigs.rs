//! The hierarchies that game characters come with. Each holds one walk, and must give it back.

use glam::{DQuat, DVec3};
use serde_json::json;

use crate::rest_poses::{most_degrees, on_game_rig, walk};
use crate::rigs::with_chain;
use crate::support::plain::{Node, swap_sides};
use crate::support::{Plain, Sandbox, Scene, codes, items, number, t_pose_of};

/// The same motion in the world, with each of some joints under another parent.
fn rehung(clip: &Plain, moves: &[(&str, &str)]) -> Plain {
    let mut nodes = clip.nodes.clone();
    for (joint, parent) in moves {
        let node = &mut nodes[clip.index(joint)];
        (node.parent, node.channels) = (Some(clip.index(parent)), clip.nodes[0].channels.clone());
    }
    let rehung = clip.rewritten(nodes, |frame, pose| {
        let world = clip.world(frame);
        for (joint, parent) in moves {
            let (own, above) = (world[clip.index(joint)], world[clip.index(parent)]);
            pose[clip.index(joint)] =
                (above.1.inverse() * (own.0 - above.0), above.1.inverse() * own.1);
        }
    });
    rehung.reordered(&vec![0; clip.nodes.len()])
}

fn under_armature(clip: &Plain) -> Plain {
    clip.under_reference(|_| (DVec3::ZERO, DQuat::IDENTITY))
}

/// The walk on a game rig after `change`, as a character.
fn character(change: impl Fn(&Plain) -> Plain) -> Scene {
    let [walk, t_pose] = on_game_rig(&walk()).map(|clip| change(&clip));
    Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0).playing(&walk)
}

/// How far it is from the plain walk, once both are on `humanoid`.
fn degrees_off(sandbox: &Sandbox, scene: &Scene) -> f64 {
    sandbox.save("walk.bvh", &walk());
    sandbox.write("hero.gltf", scene.to_text());
    let [expected, found] = ["walk.bvh", "hero.gltf"]
        .map(|file| sandbox.converted(&format!("{file} --retarget humanoid")));
    most_degrees(&expected, &found)
}

#[test]
fn limbs_that_hang_from_the_armature_join_the_trunk() {
    let limbs = ["LeftUpLeg", "RightUpLeg", "LeftArm", "RightArm"];
    let scene =
        character(|clip| rehung(&under_armature(clip), &limbs.map(|limb| (limb, "Reference"))));
    let sandbox = Sandbox::new();
    assert!(degrees_off(&sandbox, &scene) < 1.0);
    assert_eq!(codes(&sandbox.json("inspect hero.gltf")["clips"][0]), ["joints-attached"]);
}

#[test]
fn feet_that_hang_beside_shins_with_no_end_join_them_and_forearms_need_no_hands() {
    let feet = [("LeftFoot", "Reference"), ("RightFoot", "Reference")];
    let mut scene = character(|clip| {
        let shin = |name: &str| name.replace("tLeg", "tShin").replace("Hand", "Thumb");
        rehung(&under_armature(&clip.renamed(|_, name| shin(name))), &feet)
    });
    let (sandbox, nodes) = (Sandbox::new(), scene.json["nodes"].as_array_mut().unwrap());
    nodes[0]["name"] = json!("Armature");
    sandbox.write("hero.gltf", scene.to_text());
    let roles = &sandbox.json("inspect hero.gltf")["clips"][0]["rig"]["roles"];
    assert_eq!(
        ["leftFoot", "rightLowerLeg", "leftLowerArm", "leftHand"].map(|role| roles[role].as_str()),
        [Some("LeftFoot"), Some("RightShin"), Some("LeftForeArm"), None]
    );
    sandbox.save("walk.bvh", &walk());
    let (found, expected) = (sandbox.converted("walk.bvh --retarget hero.gltf"), walk());
    for frame in [0, 20, 40] {
        for (made, given) in [("LeftFoot", "LeftFoot"), ("RightThumb", "RightHand")] {
            let made = found.world(frame)[found.index(made)].0;
            assert!(made.distance(expected.world(frame)[expected.index(given)].0) < 0.01);
        }
    }
}

#[test]
fn roles_pass_over_the_nodes_that_hold_a_joints_translation_and_pre_rotation() {
    let with_pivots = |clip: &Plain| {
        let mut nodes = Vec::new();
        for (index, node) in clip.nodes.iter().enumerate() {
            for (step, suffix) in
                ["_$Fbx$_Translation", "_$Fbx$_PreRotation", ""].iter().enumerate()
            {
                let first = node.parent.map(|parent| 3 * parent + 2);
                nodes.push(Node {
                    name: format!("{}{suffix}", node.name),
                    parent: if step == 0 { first } else { Some(3 * index + step - 1) },
                    offset: node.offset * f64::from(step == 0),
                    end_site: node.end_site.filter(|_| step == 2),
                    channels: node.channels.clone(),
                });
            }
        }
        clip.rewritten(nodes, |_, pose| {
            let steps = |&(place, turn): &(DVec3, DQuat)| {
                [(place, DQuat::IDENTITY), (DVec3::ZERO, DQuat::IDENTITY), (DVec3::ZERO, turn)]
            };
            *pose = pose.iter().flat_map(steps).collect();
        })
    };
    assert!(degrees_off(&Sandbox::new(), &character(with_pivots)) < 1.0);
}

#[test]
fn the_hips_follow_a_pelvis_that_turns_beside_the_spine() {
    let (sandbox, walk) = (Sandbox::new(), walk());
    let legs = [("LeftUpLeg", "Pelvis"), ("RightUpLeg", "Pelvis")];
    let clip = rehung(&walk.with_joint("Pelvis", "Hips", DVec3::ZERO, None), &legs);
    let clip = clip.changed(|frame, pose| {
        pose[clip.index("Pelvis")].1 = DQuat::from_rotation_y(0.3 * (frame as f64 / 9.0).sin());
    });
    sandbox.save("daz.bvh", &clip);
    let found = sandbox.converted("daz.bvh --retarget humanoid");
    for frame in 0..clip.rows.len() {
        let line = |clip: &Plain, hips: [&str; 2]| {
            let [left, right] = hips.map(|hip| clip.world(frame)[clip.index(hip)].0);
            left - right
        };
        let made = line(&found, ["leftUpperLeg", "rightUpperLeg"]);
        assert!(made.angle_between(line(&clip, ["LeftUpLeg", "RightUpLeg"])) < 0.01, "{frame}");
    }
}

#[test]
fn all_takes_of_a_character_share_one_rig_however_they_sit_stretch_or_start() {
    // Long arms and long feet, which an animal has too.
    let mut walk = walk();
    for node in &mut walk.nodes {
        node.offset *=
            if node.name.ends_with("Leg") || node.name.ends_with("Foot") { 0.4 } else { 1.0 };
    }
    let t_pose = t_pose_of(&walk, 0.0);
    let sitting = walk.changed(|frame, pose| {
        for thigh in ["LeftUpLeg", "RightUpLeg"] {
            pose[walk.index(thigh)].1 = DQuat::from_rotation_x(-1.6);
        }
        for joint in ["Spine", "LeftArm", "RightArm", "Head"].iter().filter(|_| frame == 0) {
            pose[walk.index(joint)].1 *= DQuat::from_rotation_x(0.8);
        }
    });
    let mut stretched = walk.clone();
    stretched.nodes[walk.index("LeftLeg")].offset.x += 0.3;
    let scene = Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0);
    let sandbox = Sandbox::new();
    sandbox
        .write("hero.gltf", scene.playing(&walk).playing(&sitting).playing(&stretched).to_text());
    for take in ["*", "1", "2"] {
        for clip in items(&sandbox.json(&format!("inspect hero.gltf --takes {take}"))["clips"]) {
            let rig = &clip["rig"];
            assert_eq!((&rig["kind"], &rig["t_pose"]), (&json!("humanoid"), &json!({})), "{take}");
            assert_eq!((&rig["rest_source"], &clip["skipped_frames"]), (&json!("bind"), &json!(0)));
        }
    }
}

#[test]
fn inspect_shows_and_saves_the_rig_of_a_character_that_has_no_animation() {
    let (sandbox, [_, t_pose]) = (Sandbox::with_assets(), on_game_rig(&walk()));
    sandbox.write("hero.gltf", Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0).to_text());
    sandbox.ok("inspect hero.gltf --save-rigs rigs.json").prints("leftLowerLeg").prints("bind");
    let found = sandbox.json("inspect hero.gltf clips/walk.bvh --rig rigs.json");
    let [hero] = items(&found["characters"]) else { panic!("{found}") };
    assert_eq!((&hero["path"], items(&found["clips"]).len()), (&json!("hero.gltf"), 1));
    assert_eq!(hero["rig"]["roles"]["leftLowerLeg"], "LeftLeg");
    assert_eq!(hero["rig"]["rest_source"], "rig-file");
    sandbox.run("extract hero.gltf").exits(1).says("no take animates");
}

#[test]
fn a_prop_that_a_scale_of_zero_hides_does_not_stop_the_character_from_playing() {
    let (sandbox, names) = (Sandbox::new(), ["Sword", "Blade", "Point"]);
    let armed =
        |clip: &Plain| with_chain(clip, "RightHand", &names, DVec3::X * 0.1, DVec3::Y * 0.2);
    let mut scene = character(armed);
    scene.json["nodes"][armed(&walk()).index("Sword")]["scale"] = json!([0, 0, 0]);
    sandbox.write("hero.gltf", scene.to_text());
    sandbox.save("walk.bvh", &walk());
    sandbox.ok("convert walk.bvh --to glb --retarget hero.gltf");
}

#[test]
fn a_character_with_no_toes_faces_the_way_that_its_knees_and_elbows_bend_at_rest() {
    let (sandbox, mut t_pose) = (Sandbox::new(), t_pose_of(&walk(), 0.0));
    for node in &mut t_pose.nodes {
        let is = |names: [&str; 2]| names.iter().any(|name| node.name.ends_with(name));
        node.offset.z =
            0.03 * (f64::from(is(["tLeg", "Hand"])) - f64::from(is(["Foot", "ForeArm"])));
        node.end_site = None;
    }
    t_pose
        .nodes
        .iter_mut()
        .filter(|node| node.name.ends_with("Toe"))
        .for_each(|toe| toe.offset = DVec3::ZERO);
    let swapped = t_pose.renamed(|_, name| swap_sides(name));
    sandbox.write("hero.gltf", Scene::saved_in(&swapped).bound_in(&swapped, 0.0).to_text());
    let hero = &sandbox.json("inspect hero.gltf")["characters"][0];
    assert_eq!(
        (codes(hero), &hero["rig"]["roles"]["leftFoot"]),
        (vec!["sides-swapped"], &json!("RightFoot"))
    );
}

#[test]
fn a_second_armature_for_clothes_and_a_foots_stand_in_follow_the_body() {
    let (sandbox, t_pose) = (Sandbox::new(), t_pose_of(&walk(), 0.0));
    let mut scene = Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0);
    let first = items(&scene.json["nodes"]).len();
    let (hips, spine) = (t_pose.local(0)[0].0, t_pose.local(0)[1].0);
    scene.push("nodes", json!({"name": "Hips", "translation": hips, "children": [first + 1]}));
    scene.push("nodes", json!({"name": "Spine", "translation": spine, "children": (first + 2..first + 8).collect::<Vec<_>>()}));
    (0..6).for_each(|_| {
        _ = scene.push("nodes", json!({"name": "Chest", "translation": t_pose.local(0)[2].0}))
    });
    let ankle = t_pose.world(0)[t_pose.index("LeftFoot")].0;
    let stand_in = scene.push("nodes", json!({"name": "ik_foot_l", "translation": ankle}));
    scene.push("skins", json!({"joints": Vec::from_iter(first..stand_in)}));
    scene.push("skins", json!({"joints": [stand_in]}));
    sandbox.write("hero.gltf", scene.to_text());
    sandbox.save("walk.bvh", &walk());
    sandbox.ok("convert walk.bvh --to glb --retarget hero.gltf");

    let glb = sandbox.read("converted/walk.glb");
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let json: serde_json::Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
    let last_place = |node: usize| {
        let (animation, target) =
            (&json["animations"][0], json!({"node": node, "path": "translation"}));
        let at = |list: &serde_json::Value, place: &serde_json::Value| {
            list[number(place) as usize].clone()
        };
        let channel =
            items(&animation["channels"]).iter().find(|channel| channel["target"] == target);
        let output = &at(&animation["samplers"], &channel.unwrap()["sampler"])["output"];
        let view = at(&json["bufferViews"], &at(&json["accessors"], output)["bufferView"]);
        let end =
            28 + length + (number(&view["byteOffset"]) + number(&view["byteLength"])) as usize;
        let (words, _) = glb[end - 12..end].as_chunks();
        DVec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(words[axis]).into()))
    };
    let end = walk().world(89);
    assert!(last_place(first).distance(end[0].0) < 1e-3);
    assert!(last_place(stand_in).distance(end[t_pose.index("LeftFoot")].0) < 1e-3);
}
