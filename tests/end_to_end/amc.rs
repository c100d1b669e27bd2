//! ASF/AMC, against positions from other readers and from paper.

use glam::dvec3;

use crate::support::{Plain, Sandbox, asset, codes, in_project, paired};

fn with_arm() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.copy(&in_project("tests/fixtures/amc"), "clips");
    let motion = String::from_utf8(sandbox.read("clips/arm_01.amc")).unwrap();
    (sandbox, motion)
}

#[test]
fn bones_turn_about_their_own_axes_in_the_listed_order() {
    let (sandbox, motion) = with_arm();
    let radians = motion.replace("DEGREES", "RADIANS").replace("90", "1.57079633");
    let stretches = motion.replace("0 2\n", "0 0\n").replace("0 0 3\n", "0 0 1\n");
    let (noted, wound) =
        (motion.to_uppercase().replace('\n', " # note\r\n"), motion.replace("90", "36090"));
    let commas = motion.replace("0 0", "0, 0").replace("1 2", "1,2") + &"\n".repeat(64);
    for text in [noted, commas, radians, stretches, wound + &"\n".repeat(64), motion] {
        sandbox.write("clips/arm_01.amc", &text);
        sandbox.ok("extract clips --skip-frames 0");
        sandbox.ok("restore features");
        let restored = Plain::read(&sandbox.path("restored/arm_01.bvh"));
        // The bone's x is the world's y, and its y is −x. The first turn takes x to −z, the second that to −y.
        for (frame, elbow) in [dvec3(3.0, 2.0, 3.0), dvec3(1.0, 5.0, 3.0), dvec3(0.0, -2.0, 0.0)]
            .into_iter()
            .enumerate()
        {
            let found = restored.world(frame)[restored.index("lower")].0;
            assert!(found.distance(elbow) < 1e-4, "{found} for {elbow} in {text}");
        }
    }
}

#[test]
fn a_motion_that_does_not_fit_its_skeleton_is_refused_at_the_line() {
    let (sandbox, motion) = with_arm();
    for (old, new, error) in [
        ("upper 0 0 3", "upper 0 3", "8: this line has 2 values"),
        ("upper 0 0 3", "upper 0 0 3 4", "8: this line has 4 values"),
        ("upper 0 0 3", "upper 0 0 3,5", "8: this line has 4 values"),
        ("upper 0 0 3", "upper0 0 3", "8: the skeleton has no bone `upper0`"),
        ("upper 0 0 3", "upper 0 0\x001 3", "8: expected a finite number"),
        ("upper 0 0 3", "other 0 0 3", "8: the skeleton has no bone `other`"),
        ("upper 0 0 3", "upper 0 nan 3", "8: expected a finite number"),
        ("upper 0 0 3\n", "", "6: this frame has no line for `upper`"),
        ("\n2\n", "\n7\n", "6: frame 7 follows frame 1"),
    ] {
        // The quick way through a frame is tried only well before the end.
        sandbox.write("clips/arm_01.amc", motion.replace(old, new) + &"\n".repeat(64));
        sandbox.run("extract clips").exits(1).says(&format!("arm_01.amc:{error}"));
    }
    sandbox.write("clips/arm_01.amc", &motion[..motion.len() - 6]);
    assert_eq!(codes(&sandbox.json("inspect clips")["clips"][0]), ["last-row-cut"]);
}

/// With some text of its skeleton replaced.
fn with_changed_arm(changes: &[(&str, &str)]) -> Sandbox {
    let (sandbox, _) = with_arm();
    let skeleton = String::from_utf8(sandbox.read("clips/arm.asf")).unwrap();
    sandbox.write(
        "clips/arm.asf",
        changes.iter().fold(skeleton, |text, (old, new)| text.replace(old, new)),
    );
    sandbox
}

#[test]
fn commas_in_a_skeleton_are_white_space_and_never_decimal_points() {
    let sandbox =
        with_changed_arm(&[("direction 1 0 0", "direction (1, 0,0)"), ("RZ TX", "RZ, TX")]);
    sandbox.ok("extract clips --skip-frames 0");
    assert!(
        sandbox.frames("features", "arm_01").path_of("lower")[0].distance(dvec3(3.0, 2.0, 3.0))
            < 1e-4
    );
    for (change, line) in
        [(("length 2", "length 2,5"), 14), (("direction 1 0 0", "direction 0,6 0,8 0"), 13)]
    {
        with_changed_arm(&[change])
            .run("extract clips")
            .exits(1)
            .says(&format!("arm.asf:{line}: expected"));
    }
}

#[test]
fn the_roots_position_and_orientation_move_all_of_the_motion() {
    let sandbox = with_changed_arm(&[
        ("position 0 0 0", "position 0 10 0"),
        ("orientation 0 0 0", "orientation 0 90 0"),
    ]);
    sandbox.ok("extract clips --skip-frames 0");
    // A quarter turn about y takes (x, y, z) to (z, y, −x).
    let expected = [dvec3(3.0, 12.0, -3.0), dvec3(3.0, 15.0, -1.0), dvec3(0.0, 8.0, 0.0)];
    for (found, elbow) in paired(sandbox.frames("features", "arm_01").path_of("lower"), expected) {
        assert!(found.distance(elbow) < 1e-4, "{found} for {elbow}");
    }
}

#[test]
fn a_rate_that_the_file_does_not_state_is_shown_as_assumed() {
    let (sandbox, motion) = with_arm();
    let is_assumed = |flags: &str| {
        sandbox.json(&format!("inspect clips {flags}"))["clips"][0]["fps_assumed"] == true
    };
    assert!(is_assumed("") && !is_assumed("--source-fps 60"));
    sandbox.ok("inspect clips").prints("assumed").prints("--source-fps");
    sandbox.write("clips/arm_01.amc", format!(":SAMPLES-PER-SECOND 120\n{motion}"));
    assert!(!is_assumed(""));
}

#[test]
fn no_cut_of_either_file_panics() {
    let (sandbox, _) = with_arm();
    for file in ["clips/arm.asf", "clips/arm_01.amc"] {
        let whole = sandbox.read(file);
        let refused = (0..=whole.len()).filter(|&end| {
            sandbox.write(file, &whole[..end]);
            rotfeat::Clip::read(sandbox.path("clips/arm_01.amc")).is_err()
        });
        assert!((40..whole.len()).contains(&refused.count()), "{file}");
    }
}

#[test]
fn the_skeleton_is_found_by_name_and_a_change_to_it_redoes_its_clips() {
    let (sandbox, motion) = with_arm();
    let skeleton = String::from_utf8(sandbox.read("clips/arm.asf")).unwrap();
    sandbox.write("clips/ar.asf", "not this one");
    sandbox.ok("extract clips");
    sandbox.write("clips/arm.asf", skeleton.replace("length 1", "length 4"));
    assert_eq!(sandbox.json("extract clips")["written"], 1);
    sandbox.write("clips/leg.amc", motion);
    sandbox.run("inspect clips/leg.amc").exits(1).says("--asf");
    sandbox.ok("inspect clips/leg.amc --asf clips/arm.asf");
}

#[test]
fn a_folder_with_bvh_gives_its_amc_only_when_asked() {
    let (sandbox, _) = with_arm();
    sandbox.save("clips/walk.bvh", &asset("walk"));
    sandbox.ok("extract clips").prints("1 file of other formats");
    assert_eq!(sandbox.json("extract clips --formats all -o both")["written"], 2);
    sandbox.write("take.c3d", "markers");
    sandbox.run("extract take.c3d").exits(1).says("C3D and TRC files contain markers");
}
