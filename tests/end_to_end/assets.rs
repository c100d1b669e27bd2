//! The project's own clips.

#[path = "../../assets/generator/motions.rs"]
mod motions;

use crate::support::{Plain, Sandbox, assert_close, asset};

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
