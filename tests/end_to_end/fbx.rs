//! FBX, against positions worked out on paper.

use glam::dvec3;

use crate::support::{Sandbox, in_project};

fn arm() -> String {
    std::fs::read_to_string(in_project("tests/fixtures/fbx/arm.fbx")).unwrap()
}

#[test]
fn units_axes_and_pre_rotations_apply_from_the_start_of_the_take() {
    let sandbox = Sandbox::new();
    sandbox.write("arm.fbx", arm());
    for (flags, last) in [("", 24), ("--source-fps 10", 10)] {
        sandbox.ok(&format!("extract arm.fbx --skip-frames 0 {flags}"));
        let frames = sandbox.frames("features", "arm");
        assert_eq!((frames.rows(), &frames.footer["take"]), (last + 1, &"rig|bend".into()));
        // Units of 10 cm, with z up. The forearm starts along the file's y, and turns to point down.
        let hand = frames.path_of("rig:hand");
        assert!(hand[0].distance(dvec3(1.0, 3.0, -1.0)) < 1e-5, "{hand:?}");
        assert!(hand[last].distance(dvec3(1.0, 2.0, 0.0)) < 1e-5, "{hand:?}");
    }
}

#[test]
fn a_rate_that_is_whole_but_for_rounding_is_whole() {
    let sandbox = Sandbox::new();
    for (stated, fps) in [(120.0005, 120.0), (29.97, 29.97)] {
        let custom = format!("14\nP: \"CustomFrameRate\", \"double\", \"Number\", \"\",{stated}");
        let mode = "\"TimeMode\", \"enum\", \"\", \"\",";
        sandbox.write("arm.fbx", arm().replace(&format!("{mode}11"), &format!("{mode}{custom}")));
        sandbox.ok("extract arm.fbx");
        assert_eq!(sandbox.frames("features", "arm").footer["fps"], fps);
    }
}

#[test]
fn bad_files_are_refused_with_the_cause() {
    let (sandbox, arm) = (Sandbox::new(), arm());
    for (text, cause) in [
        (arm[..arm.len() - 3].into(), "cut off"),
        (arm.replace("a: 46186158000,92372316000", "a: 92372316000,46186158000"), "out of order"),
        (arm.replace("\"\",92372316000", "\"\",1456526678688000000"), "too many frames"),
        (arm.replace("\"OP\",22,2", "\"OP\",22,99"), "no take moves"),
        (arm.replace("\"OO\",1,0", "\"OO\",1,3"), "damaged"),
    ] {
        sandbox.write("arm.fbx", text);
        sandbox.run("extract arm.fbx").exits(1).says(cause);
    }
}
