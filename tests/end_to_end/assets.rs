//! The project's own clips.

#[path = "../../assets/generator/character.rs"]
mod character;
#[path = "../../assets/generator/motions.rs"]
mod motions;

use crate::support::{Plain, Sandbox, assert_close, asset, in_project, paired};

#[test]
fn the_files_are_what_the_generator_makes() {
    for (name, text) in motions::clips() {
        let (made, kept) = (Plain::parse(&text), asset(name.trim_end_matches(".bvh")));
        assert_eq!((&made.nodes, made.frame_time), (&kept.nodes, kept.frame_time), "{name}");
        // Another machine's sine may round a last decimal the other way.
        assert_close(&kept.rows.concat(), &made.rows.concat(), 1e-5, name);
    }
}

#[test]
fn the_tutorials_character_is_what_the_generator_makes() {
    // The nodes, and the words of the buffer, which follows the JSON and a header of 8 bytes.
    let parts = |glb: &[u8]| {
        let end = 20 + u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
        let document: serde_json::Value = serde_json::from_slice(&glb[20..end]).unwrap();
        (document["nodes"].as_array().unwrap().clone(), glb[end + 8..].as_chunks::<4>().0.to_vec())
    };
    let made = parts(&character::to_glb());
    let kept = parts(&std::fs::read(in_project("docs/examples/mannequin.glb")).unwrap());
    assert_eq!(made.0, kept.0);
    for (made, kept) in paired(made.1, kept.1) {
        let [a, b] = [made, kept].map(f32::from_le_bytes);
        assert!(made == kept || (a - b).abs() < 1e-5, "{a} is not {b}");
    }
}

#[test]
fn each_needs_the_direction_that_it_is_there_for() {
    let sandbox = Sandbox::with_assets();
    for (name, kind) in
        [("walk", "facing"), ("cartwheel", "facing"), ("backflip", "lateral"), ("tumble", "search")]
    {
        let plan = sandbox.json(&format!("choose-direction clips/{name}.bvh"));
        assert_eq!(plan["groups"][0]["kind"], kind, "{name}");
    }
}

#[test]
fn the_walk_always_has_a_foot_that_stays_in_place() {
    let walk = asset("walk");
    for frame in 1..walk.rows.len() {
        let (before, now) = (walk.world(frame - 1), walk.world(frame));
        let stays = |foot| before[walk.index(foot)].0.distance(now[walk.index(foot)].0) < 0.01;
        assert!(stays("LeftToe") || stays("RightToe"), "frame {frame}");
    }
}
