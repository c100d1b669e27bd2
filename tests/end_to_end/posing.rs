//! `--join`, `--root-motion` and `--zero-pose`. tests/python has other programs play the GLBs.

use glam::{DQuat, DVec3};
use serde_json::{Value, json};

use crate::invariance::bones_along_x;
use crate::rigs::a_pose;
use crate::support::{
    ASSETS, Plain, Sandbox, Scene, asset, codes, items, largest, paired, t_pose_of,
};

fn names(list: &Value) -> Vec<&str> {
    items(list).iter().map(|item| item["name"].as_str().unwrap()).collect()
}

/// The assets, and a character that has an animation called `Walk`, and a second scene.
fn with_hero() -> Sandbox {
    let (sandbox, walk) = (Sandbox::with_assets(), asset("walk"));
    let t_pose = t_pose_of(&walk, 0.0);
    let mut hero = Scene::saved_in(&t_pose).bound_in(&t_pose, 0.0).playing(&walk.with_rows(0..9));
    hero.json["animations"][0]["name"] = "Walk".into();
    let lamp = hero.push("nodes", json!({"name": "lamp"}));
    hero.push("scenes", json!({"nodes": [lamp]}));
    sandbox.write("hero.gltf", hero.to_text());
    sandbox
}

#[test]
fn a_joined_file_has_one_mesh_and_each_clip_on_its_own_bones() {
    let sandbox = Sandbox::with_assets();
    sandbox.save("clips/walk.bvh", &asset("walk").scaled(0.7));
    sandbox.ok("extract clips");
    for command in ["convert clips --to glb", "restore features"] {
        sandbox.ok(&format!("{command} --join out/all.glb")).prints("output: out/all.glb");
        let (file, _) = sandbox.glb("out/all.glb");
        assert_eq!((names(&file["animations"]), items(&file["meshes"]).len()), (ASSETS.into(), 1));
        sandbox.ok("convert out/all.glb --to bvh -o back");
        sandbox.ok("compare clips back/all --max-position 0.01 --max-angle 0.01");
    }
    assert!(!sandbox.path("converted").exists());
}

#[test]
fn a_character_keeps_its_animations_under_join_and_its_scenes_at_any_size() {
    let sandbox = with_hero();
    let result =
        sandbox.json("convert clips --to glb --retarget hero.gltf --join all.glb --height 1");
    assert_eq!(codes(&result), ["names-changed"]);
    let (file, _) = sandbox.glb("all.glb");
    assert_eq!(names(&file["animations"]), ["Walk", "backflip", "cartwheel", "tumble", "walk_2"]);
    assert_eq!(
        file["nodes"][file["scenes"][1]["nodes"][0].as_u64().unwrap() as usize]["name"],
        "lamp"
    );
}

#[test]
fn a_joined_file_leaves_out_what_fails_and_is_written_whole_or_not_at_all() {
    let sandbox = Sandbox::with_assets();
    let join = "convert clips --to glb --join clips/all.glb --formats all";
    sandbox.write("clips/broken.bvh", "HIERARCHY");
    for _ in 0..2 {
        sandbox.run(join).exits(1).says("broken.bvh").prints("4 clips");
    }
    sandbox.save("clips/other.bvh", &asset("walk").renamed(|_, name| format!("my{name}")));
    let before = sandbox.contents("clips");
    sandbox.run(join).exits(2).says("--retarget");
    assert_eq!(sandbox.contents("clips"), before);
    sandbox.write("clips/all.glb", "mine");
    sandbox.run(&format!("{join} --retarget humanoid")).exits(2).says("--force");
}

#[test]
fn an_output_folder_that_is_named_as_a_file_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.save("walk.bvh", &asset("walk").with_rows(0..9));
    sandbox
        .ok("convert walk.bvh --to glb -o out.glb")
        .prints("out.glb is a folder")
        .prints("--join FILE.glb");
    assert!(sandbox.path("out.glb/walk.glb").is_file());
    let advice = |flags: &str| sandbox.json(&format!("convert walk.bvh {flags}"))["advice"].clone();
    assert_eq!(
        advice("--to bvh -o out.bvh")[0],
        "note: out.bvh is a folder, because -o always names a folder"
    );
    for flags in ["--to glb -o v1.2", "--to glb --join out.glb/all.glb"] {
        assert!(advice(flags)[0].is_null(), "{flags}");
    }
}

#[test]
fn a_flag_that_the_format_does_not_take_is_refused() {
    let sandbox = Sandbox::with_assets();
    for (flags, remedy) in [
        ("bvh --join a.glb", "--join only works with --to glb"),
        ("glb --join a.bvh", ".glb"),
        ("glb --join a.glb -o out", "cannot be combined with --output"),
        ("glb --zero-pose t-pose", "--zero-pose only works with --to bvh"),
        ("humanml3d --root-motion root", "--to bvh or glb"),
    ] {
        sandbox.run(&format!("convert clips --to {flags}")).exits(2).says(remedy);
    }
}

#[test]
fn a_root_bone_takes_the_travel_and_the_heading_and_moves_no_joint() {
    let sandbox = Sandbox::new();
    let flip = asset("backflip").moved(DQuat::from_rotation_y(1.0), DVec3::ZERO);
    sandbox.save("flip.bvh", &flip);
    let found = sandbox.converted("flip.bvh --root-motion root");
    for frame in 0..flip.rows.len() {
        let (world, expected) = (found.world(frame), flip.world(frame));
        assert!(paired(&world[1..], &expected).all(|(a, b)| a.0.distance(b.0) < 0.01), "{frame}");
        assert!(world[0].0.distance(expected[0].0.with_y(0.0)) < 0.01);
        assert!(world[0].1.angle_between(DQuat::from_rotation_y(1.0)) < 0.01, "{frame}");
    }
}

#[test]
fn a_character_gets_a_root_bone_only_if_it_has_none() {
    let sandbox = with_hero();
    sandbox.ok("convert clips --to glb --retarget hero.gltf -o hips");
    for (hero, folder) in [("hero.gltf", "once"), ("once/walk.glb", "twice")] {
        sandbox.ok(&format!(
            "convert clips --to glb --retarget {hero} --root-motion root -o {folder}"
        ));
        sandbox.ok(&format!("compare hips {folder} --max-position 0.017 --max-angle 0.05"));
        let (file, _) = sandbox.glb(&format!("{folder}/walk.glb"));
        let nodes = names(&file["nodes"]);
        let roots =
            Vec::from_iter((0..nodes.len()).filter(|&node| nodes[node].starts_with("root")));
        assert_eq!(file["scenes"][0]["nodes"], json!(roots));
        assert!(items(&file["skins"][0]["joints"]).contains(&roots[0].into()));
    }
}

#[test]
fn in_place_a_walk_keeps_its_sway_and_its_rise_and_fall() {
    let sandbox = Sandbox::new();
    let sway = |frame: usize| 3.0 * (std::f64::consts::TAU * frame as f64 / 60.0).sin();
    let walk = asset("walk").changed(|frame, pose| {
        pose[0].0 = DVec3::new(50.0 + sway(frame), pose[0].0.y, 2.0 * frame as f64)
    });
    sandbox.save("walk.bvh", &walk);
    let found = sandbox.converted("walk.bvh --root-motion none");
    let hips = Vec::from_iter((0..walk.rows.len()).map(|frame| found.world(frame)[0].0));
    assert!((hips[0] - hips[hips.len() - 1]).with_y(0.0).length() < 0.01);
    assert!(largest(hips.iter().map(|place| place.z.abs())) < 0.01);
    for frame in 45..hips.len() - 75 {
        assert!((hips[frame].y - walk.world(frame)[0].0.y).abs() < 1e-3);
        let swing = hips[frame + 30].x - hips[frame].x;
        assert!((swing - (sway(frame + 30) - sway(frame))).abs() < 0.6, "{frame}");
    }
}

#[test]
fn a_t_pose_at_zero_stands_and_leaves_every_position() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    sandbox.save("odd.bvh", &walk.with_axes(&bones_along_x(&walk)));
    sandbox.save("a_pose.bvh", &a_pose(&walk));
    sandbox.ok("convert odd.bvh --to bvh").prints("--zero-pose t-pose");
    assert_eq!(sandbox.json("convert a_pose.bvh --to bvh")["advice"], json!([]));
    for file in ["odd.bvh", "a_pose.bvh"] {
        let (source, found) = (
            Plain::read(&sandbox.path(file)),
            sandbox.converted(&format!("{file} --zero-pose t-pose")),
        );
        assert!(paired(found.world(100), source.world(100)).all(|(a, b)| a.0.distance(b.0) < 0.01));
        for (joint, way) in [("LeftHand", DVec3::X), ("LeftFoot", -DVec3::Y), ("Head", DVec3::Y)] {
            assert!(
                found.nodes[found.index(joint)].offset.angle_between(way) < 0.1,
                "{joint} of {file}"
            );
        }
    }
    assert_eq!(sandbox.json("convert odd.bvh --to bvh --zero-pose t-pose")["advice"], json!([]));
}
