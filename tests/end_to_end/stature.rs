//! `--height`, `--ground` and `--skip-last`.

use glam::{DQuat, DVec3};

use crate::rest_poses::{on_game_rig, walk};
use crate::support::{
    Sandbox, Scene, assert_close, asset, codes, largest, number, shared, t_pose_of,
};

#[test]
fn performers_of_any_size_come_out_at_one_height() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let rest = walk
        .with_rows([0])
        .changed(|_, pose| pose.iter_mut().for_each(|joint| joint.1 = DQuat::IDENTITY));
    let ends = sandbox.extract(&rest, "--height 1.8 --with end-sites").column("gf_end_pos");
    assert!((ends[1] - ends[ends.len() - 2] - 1.8).abs() < 1e-4, "{ends:?}");
    sandbox.save("clips/tall.bvh", &walk);
    sandbox.save("clips/small.bvh", &walk.scaled(0.007));
    assert_eq!(codes(&sandbox.json("extract clips --height 1.8")), [""; 0]);
    let [tall, small] =
        ["tall", "small"].map(|id| sandbox.frames("features", id).column("root_pos"));
    assert_close(&small, &tall, 1e-5, "root_pos");
    sandbox.run("extract clips --height 1.8 --scale 2").exits(2).says("use only one");
}

#[test]
fn a_clip_at_any_level_is_put_on_the_floor() {
    let (sandbox, flip) = (Sandbox::new(), asset("backflip"));
    for lift in [-300.0, 40.0] {
        let frames =
            sandbox.extract(&flip.moved(DQuat::IDENTITY, DVec3::Y * lift), "--ground --up y");
        assert!((frames.column("root_height")[0] - flip.world(0)[0].0.y).abs() < 1.5, "{lift}");
    }
}

#[test]
fn clips_on_different_floors_are_warned_of_unless_they_are_grounded() {
    let sandbox = Sandbox::with_assets();
    assert_eq!(codes(&sandbox.json("inspect clips")), [""; 0]);
    sandbox.save("clips/raised.bvh", &asset("walk").moved(DQuat::IDENTITY, DVec3::Y * 9.0));
    assert_eq!(codes(&sandbox.json("inspect clips --strict")), ["mixed-floors"]);
    assert_eq!(codes(&sandbox.json("inspect clips --ground")), [""; 0]);
}

#[test]
fn a_character_stands_on_the_soles_of_its_mesh_or_else_on_zero() {
    let (sandbox, walk) = (Sandbox::new(), walk());
    sandbox.save("still.bvh", &t_pose_of(&walk, 0.0));
    let [_, t_pose] = on_game_rig(&walk);
    let at = |height: f64| t_pose.moved(DQuat::IDENTITY, DVec3::Y * height);
    // The lowest joint is 6 cm above the soles of the first, and 3 cm above those of the second.
    for (scene, lowest) in [
        (Scene::saved_in(&at(-1.0)).bound_in(&at(-1.0), -1.06), 0.06),
        (Scene::saved_in(&at(0.03)), 0.03),
    ] {
        let raised = on_game_rig(&walk.moved(DQuat::IDENTITY, DVec3::Y * 0.5))[0].clone();
        sandbox.write("hero.gltf", scene.playing(&raised).to_text());
        let still = sandbox.converted("still.bvh --retarget hero.gltf");
        assert!((still.lowest(0) - lowest).abs() < 1e-3, "{} for {lowest}", still.lowest(0));
        let grounded = sandbox.converted("hero.gltf --ground");
        let lift = grounded.world(0)[0].0.y - walk.world(0)[0].0.y;
        assert!((lift - lowest).abs() < 5e-3, "{lift} for {lowest}");
    }
}

#[test]
fn a_rest_pose_at_the_end_is_dropped_only_when_asked() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let ending = walk.changed(|frame, pose| {
        pose.iter_mut().filter(|_| frame == 239).for_each(|joint| joint.1 = DQuat::IDENTITY)
    });
    for (clip, flags, rows) in [
        (&ending, "", 240),
        (&ending, "--skip-last auto", 239),
        (&walk, "--skip-last auto", 240),
        (&walk, "--skip-last 40", 200),
    ] {
        assert_eq!(sandbox.extract(clip, flags).rows(), rows, "{flags}");
    }
    sandbox.run("extract alone.bvh --skip-last 240").exits(1).says("leaves nothing");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn the_shared_cases_of_a_short_performer_and_a_last_rest_pose_are_right() {
    let (cases, sandbox) = (shared("cases"), Sandbox::new());
    ["clean", "short_performer", "rest_pose_at_end"]
        .iter()
        .for_each(|id| sandbox.copy(&cases.join(format!("{id}.bvh")), "clips"));
    assert_eq!(codes(&sandbox.json("extract clips --height 170 --skip-last auto")), [""; 0]);
    let most = |id: &str, column: &str| largest(sandbox.frames("features", id).column(column));
    // The sums of their OFFSETs, from the toes to the head's End Site.
    for (id, height) in [("clean", 171.2737), ("short_performer", 123.7893)] {
        assert!(
            (number(&sandbox.frames("features", id).footer["scale"]) * height - 170.0).abs() < 0.01,
            "{id}"
        );
    }
    assert!(most("rest_pose_at_end", "gf_joint_vel") < 1.01 * most("clean", "gf_joint_vel"));
}
