//! `--height`, `--ground` and `--skip-last`.

use glam::{DQuat, DVec3};

use crate::support::{Sandbox, assert_close, asset, codes, largest, number, shared};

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
    sandbox.run("extract clips --height 1.8 --scale 2").exits(2).says("give one");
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
