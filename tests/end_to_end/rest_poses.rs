//! Where the T-pose comes from. One walk is put on characters that state it in every way.

use glam::{DQuat, DVec3};
use serde_json::json;

use crate::invariance::bones_along_x;
use crate::rigs::{a_pose, with_chain};
use crate::support::{ASSETS, Plain, Sandbox, Scene, asset, codes, largest, paired, t_pose_of};

/// In metres.
pub fn walk() -> Plain {
    asset("walk").with_rows(0..90).scaled(0.01)
}

/// The walk and its T-pose, on a rig whose joints have any axes, and whose hips are tilted by 14°.
pub fn on_game_rig(walk: &Plain) -> [Plain; 2] {
    let mut axes = bones_along_x(walk);
    axes[0] = DQuat::from_rotation_x(14f64.to_radians());
    [walk.with_axes(&axes), t_pose_of(walk, 0.0).with_axes(&axes)]
}

/// The largest angle between the orientations that a joint of `a` has in the two clips.
pub fn most_degrees(a: &Plain, b: &Plain) -> f64 {
    let in_frame = |(own, other)| {
        let (own, other) = (a.world(own), b.world(other));
        let angle = |node: usize| own[node].1.angle_between(other[b.index(&a.nodes[node].name)].1);
        largest((0..own.len()).map(angle)).to_degrees()
    };
    largest(paired(0..a.rows.len(), 0..b.rows.len()).map(in_frame))
}

fn rest_source(sandbox: &Sandbox, arguments: &str) -> String {
    let found = sandbox.json(&format!("inspect {arguments}"));
    found["clips"][0]["rig"]["rest_source"].as_str().unwrap().into()
}

/// With the walk, and the walk as it comes out on `humanoid` from plain axes.
fn with_walk() -> (Sandbox, Plain) {
    let sandbox = Sandbox::new();
    sandbox.save("walk.bvh", &walk());
    let expected = sandbox.converted("walk.bvh --retarget humanoid");
    (sandbox, expected)
}

#[test]
fn whichever_of_the_nodes_and_the_bind_pose_stands_is_believed_in_a_clip_and_in_a_target() {
    let ((sandbox, expected), [walk, t_pose]) = (with_walk(), on_game_rig(&walk()));
    let stride = walk.with_rows([20]);
    let nodding =
        t_pose.changed(|_, pose| pose[walk.index("Head")].1 *= DQuat::from_rotation_y(0.7));
    for (scene, source) in [
        (Scene::saved_in(&t_pose), "nodes"),
        (Scene::saved_in(&t_pose).bound_in(&stride, 0.0), "nodes"),
        (Scene::saved_in(&stride).bound_in(&t_pose, 0.0), "bind"),
        (Scene::saved_in(&nodding).bound_in(&t_pose, 0.0), "bind"),
    ] {
        sandbox.write("hero.gltf", scene.playing(&walk).to_text());
        assert_eq!(rest_source(&sandbox, "hero.gltf"), source);
        let off = most_degrees(&sandbox.converted("hero.gltf --retarget humanoid"), &expected);
        assert!(off < 1.0, "as a clip, by {source}: {off}");
        let off = most_degrees(&walk, &sandbox.converted("walk.bvh --retarget hero.gltf"));
        assert!(off < 1.0, "as a target, by {source}: {off}");
    }
}

#[test]
fn an_animation_without_a_skin_takes_its_characters_rest_pose_or_is_warned_of() {
    let ((sandbox, expected), [walk, t_pose]) = (with_walk(), on_game_rig(&walk()));
    sandbox.write("take.gltf", Scene::saved_in(&walk.with_rows([20])).playing(&walk).to_text());
    sandbox.write("hero.gltf", Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0).to_text());
    sandbox.save("pose.bvh", &t_pose);

    assert_eq!(rest_source(&sandbox, "take.gltf --retarget hero.gltf"), "target");
    assert!(most_degrees(&walk, &sandbox.converted("take.gltf --retarget hero.gltf")) < 0.1);
    for file in ["hero.gltf", "pose.bvh"] {
        let arguments = format!("take.gltf --retarget humanoid --rest {file}");
        assert_eq!(rest_source(&sandbox, &arguments), "rest-file");
        assert!(most_degrees(&sandbox.converted(&arguments), &expected) < 1.0, "{file}");
    }

    let warnings = |flags: &str| {
        codes(&sandbox.json(&format!("extract take.gltf --strict {flags}"))).join(" ")
    };
    assert_eq!(rest_source(&sandbox, "take.gltf --save-rigs rigs.json"), "motion");
    assert_eq!(rest_source(&sandbox, "take.gltf --rig rigs.json"), "rig-file");
    assert_eq!(warnings(""), "");
    assert_eq!(warnings("--retarget humanoid"), "rest-pose-guessed");
    assert_eq!(warnings("--retarget humanoid --rig rigs.json"), "rest-pose-guessed");
    // Its joints have the same names, but other axes.
    assert_eq!(warnings("--rest walk.bvh"), "rest-unused");
    assert_eq!(warnings("--retarget humanoid --rest hero.gltf"), "");
    assert_eq!(sandbox.json("extract take.gltf --like features")["unchanged"], 1);
    sandbox.run("extract take.gltf --rest nothing.glb").exits(2).says("nothing.glb");
}

#[test]
fn a_characters_own_animation_has_no_bearing_on_it_as_a_target() {
    let ((sandbox, _), [walk, t_pose]) = (with_walk(), on_game_rig(&walk()));
    let plain = || Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0);
    let mut damaged = plain().playing(&walk);
    damaged.json["animations"][0]["samplers"][0]["output"] = json!(9999);
    let results = [plain(), plain().playing(&walk.scaled(0.5)), damaged].map(|scene| {
        sandbox.write("hero.gltf", scene.to_text());
        sandbox.converted("walk.bvh --retarget hero.gltf").rows
    });
    assert!(results[0] == results[1] && results[0] == results[2]);
}

#[test]
fn a_vrm_at_rest_is_the_t_pose_however_its_legs_are_bent() {
    let (sandbox, t_pose) = (Sandbox::new(), t_pose_of(&walk(), 0.0));
    let mut nodes = t_pose.nodes.clone();
    let mut bones = json!({"hips": {"node": 0}, "head": {"node": t_pose.index("Head")}});
    for side in ["Left", "Right"] {
        nodes[t_pose.index(&format!("{side}Leg"))].offset.z += 0.16;
        nodes[t_pose.index(&format!("{side}Foot"))].offset.z -= 0.25;
        let roles = ["UpperLeg", "LowerLeg", "Foot", "UpperArm", "LowerArm", "Hand"];
        for (role, joint) in paired(roles, ["UpLeg", "Leg", "Foot", "Arm", "ForeArm", "Hand"]) {
            bones[side.to_lowercase() + role] =
                json!({"node": t_pose.index(&format!("{side}{joint}"))});
        }
    }
    let satyr = t_pose.rewritten(nodes, |_, _| ());
    let mut scene = Scene::saved_in(&satyr).bound_in(&satyr, 0.0);
    scene.json["extensions"] = json!({"VRMC_vrm": {"humanoid": {"humanBones": bones}}});
    sandbox.write("satyr.vrm", scene.to_text());
    sandbox.save("still.bvh", &t_pose);
    assert!(most_degrees(&satyr, &sandbox.converted("still.bvh --retarget satyr.vrm")) < 0.5);
}

#[test]
fn a_foot_that_is_turned_through_a_whole_clip_does_not_become_the_rest_pose() {
    let (sandbox, walk) = (Sandbox::new(), walk());
    let pointed =
        walk.changed(|_, pose| pose[walk.index("LeftFoot")].1 = DQuat::from_rotation_x(1.9));
    let expected = sandbox.extract(&pointed.mirrored(), "");
    sandbox.extract(&pointed, "--mirror");
    assert!(sandbox.frames("alone", "alone.mirror").most_degrees_from(&expected) < 0.1);
}

/// With four fingers on each hand, whose joints are named by `names`. The first may be in the palm.
pub fn with_fingers(clip: &Plain, names: &[&str], in_palm: bool) -> Plain {
    let mut clip = clip.clone();
    for (side, x) in [("Left", 1.0), ("Right", -1.0)] {
        let hand = clip.index(&format!("{side}Hand"));
        clip.nodes[hand].end_site = None;
        for (finger, z) in [("Index", 0.03), ("Middle", 0.01), ("Ring", -0.01), ("Pinky", -0.03)] {
            let joints = Vec::from_iter(names.iter().map(|name| format!("{side}{finger}{name}")));
            let joints = Vec::from_iter(joints.iter().map(String::as_str));
            let start = DVec3::new(x * if in_palm { 0.02 } else { 0.09 }, 0.0, z / 2.0);
            clip = with_chain(&clip, &format!("{side}Hand"), &joints, start, DVec3::X * 0.03 * x);
            let last = clip.index(joints[joints.len() - 1]);
            clip.nodes[last].end_site.take_if(|_| names.len() > 3);
        }
    }
    clip
}

#[test]
fn fingers_that_are_curled_at_rest_count_as_curled() {
    let (sandbox, open) =
        (Sandbox::new(), with_fingers(&t_pose_of(&walk(), 0.0), &["1", "2", "3"], false));
    let curled = open.changed(|_, pose| {
        for (local, node) in pose.iter_mut().zip(&open.nodes) {
            if node.name.ends_with(['2', '3']) && node.offset.x.abs() == 0.03 {
                local.1 = DQuat::from_rotation_z(-0.5 * node.offset.x.signum());
            }
        }
    });
    sandbox.save("open.bvh", &open);
    sandbox.write("hero.gltf", Scene::saved_in(&curled).bound_in(&curled, 0.0).to_text());
    assert!(most_degrees(&open, &sandbox.converted("open.bvh --retarget hero.gltf")) < 0.5);
    sandbox.write(
        "fist.gltf",
        Scene::saved_in(&curled).bound_in(&curled, 0.0).playing(&curled).to_text(),
    );
    let fist = sandbox.converted("fist.gltf --retarget humanoid-hands");
    let bend = fist.local(0)[fist.index("leftRingIntermediate")].1.to_scaled_axis();
    assert!(fist.nodes.len() == 52 && bend.distance(DVec3::Z * -0.5) < 0.01, "{bend}");
}

#[test]
fn a_finger_starts_at_its_knuckle_with_a_bone_in_the_palm_or_one_at_the_tip() {
    for (in_palm, knuckle) in [(true, "LeftRingB"), (false, "LeftRingA")] {
        let clip = with_fingers(&walk(), &["A", "B", "C", "D"], in_palm);
        assert_eq!(crate::rigs::inspected(&clip, "")["rig"]["roles"]["leftRingProximal"], knuckle);
    }
}

#[test]
fn a_pointer_is_an_index_finger_and_a_mid_joint_is_no_middle_one() {
    let clip = with_fingers(&walk(), &["Base", "Mid", "Last"], false);
    let clip = clip.renamed(|_, name| name.replace("Index", "Pointer"));
    let roles = &crate::rigs::inspected(&clip, "")["rig"]["roles"];
    assert_eq!(roles["leftIndexProximal"], "LeftPointerBase");
    assert_eq!(roles["leftMiddleProximal"], "LeftMiddleBase");
}

#[test]
fn joints_that_move_no_vertex_do_not_spoil_the_bind_pose() {
    let (sandbox, walk) = (with_walk().0, walk());
    // Converters give such joints the identity.
    let t_pose = t_pose_of(&walk, 0.0);
    let unused = ["Neck", "LeftToe", "RightToe"].map(|name| t_pose.index(name));
    let mut scene = Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0);
    unused.into_iter().for_each(|joint| scene.unbind(joint));
    sandbox.write("hero.gltf", scene.to_text());
    assert_eq!(sandbox.json("inspect hero.gltf")["characters"][0]["rig"]["rest_source"], "bind");
    assert!(most_degrees(&walk, &sandbox.converted("walk.bvh --retarget hero.gltf")) < 0.5);
}

#[test]
fn on_any_rig_that_stands_at_rest_a_clip_is_the_same_alone_in_company_and_cut() {
    let mut rng = fastrand::Rng::with_seed(25);
    for round in 0..8 {
        let joints = walk().nodes.len();
        let mut any_turn = |most: f64| {
            DQuat::from_scaled_axis(DVec3::ZERO.map(|_| most * (2.0 * rng.f64() - 1.0)))
        };
        let axes = Vec::from_iter((0..joints).map(|_| any_turn(2.0)));
        // Hands, feet and the head may be held in any way for a whole clip.
        let held =
            ["LeftFoot", "RightHand", "Head"].map(|name| (walk().index(name), any_turn(1.5)));
        let take = |name: &str| asset(name).scaled(0.01);
        let whole = take(ASSETS[round % 4])
            .changed(|_, pose| held.iter().for_each(|&(joint, turn)| pose[joint].1 *= turn));
        let first = rng.usize(..whole.rows.len() - 30);
        let clips = [
            ("cut", whole.with_rows(first..first + 30)),
            ("whole", whole),
            ("other", take("walk")),
        ];

        let (sandbox, format) = (Sandbox::new(), ["bvh", "gltf"][round / 4]);
        let t_pose = t_pose_of(&walk(), 0.0).with_axes(&axes);
        for (name, clip) in clips {
            let clip_text = if format == "bvh" {
                a_pose(&clip).to_text()
            } else {
                let clip = clip.with_axes(&axes);
                Scene::saved_in(&clip).bound_in(&t_pose, 0.0).playing(&clip).to_text()
            };
            sandbox.write(&format!("clips/{name}.{format}"), clip_text);
        }
        let rig = |name: &str| {
            sandbox.json(&format!("inspect clips/{name}.{format}"))["clips"][0]["rig"].clone()
        };
        assert_eq!(rig("cut"), rig("whole"), "round {round}");
        for flags in ["--mirror --up y", "--mirror --up y --retarget humanoid"] {
            sandbox.ok(&format!("extract clips/cut.{format} -o alone {flags}"));
            sandbox.ok(&format!("extract clips -o company {flags}"));
            for id in ["cut", "cut.mirror"] {
                let off =
                    sandbox.frames("alone", id).most_degrees_from(&sandbox.frames("company", id));
                assert!(off < 1.0, "round {round}, {id} {flags}: {off}");
            }
        }
    }
}

#[test]
fn a_rest_file_whose_names_differ_by_a_namespace_points_to_the_flag() {
    let (sandbox, [walk, t_pose]) = (Sandbox::new(), on_game_rig(&walk()));
    for (name, clip) in [("walk", &walk), ("pose", &t_pose)] {
        sandbox.save(&format!("{name}.bvh"), clip);
        let text = String::from_utf8(sandbox.read(&format!("{name}.bvh"))).unwrap();
        for (file, prefix) in [("mixamo", "mixamorig:"), ("other", "other_")] {
            let renamed = text
                .replace("ROOT ", &format!("ROOT {prefix}"))
                .replace("JOINT ", &format!("JOINT {prefix}"));
            sandbox.write(&format!("{file}_{name}.bvh"), renamed);
        }
    }
    for files in ["walk.bvh --rest mixamo_pose.bvh", "mixamo_walk.bvh --rest pose.bvh"] {
        sandbox.ok(&format!("inspect {files}")).says("add --strip-namespaces");
        assert_eq!(rest_source(&sandbox, &format!("{files} --strip-namespaces")), "rest-file");
    }
    sandbox.ok("inspect walk.bvh --rest other_pose.bvh").says("must have the same joint names");
}
