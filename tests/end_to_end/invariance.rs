//! What must not change the features.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DQuat, DVec3};
use rotfeat::rotation::{Representation, metrics};

use crate::support::{
    ASSETS, Frames, Plain, Sandbox, assert_close, asset, paired, shared, tolerance,
};

/// Tilted a little, since the flips are so exact that some of their columns are only rounding.
fn tilted(name: &str) -> Plain {
    let tilt = DQuat::from_scaled_axis(DVec3::new(0.05, 0.1, 0.04));
    asset(name).changed(|_, pose| pose[0].1 *= tilt)
}

#[test]
fn turning_and_moving_on_the_floor_changes_only_the_heading() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    for clip in ASSETS.map(tilted) {
        let flags = "--with end-sites,links";
        let before = sandbox.extract(&clip, flags);
        assert!(before.has("dif_heading") && before.has("dim_joint_pos"));
        for _ in 0..3 {
            let (angle, shift) = (rng.f64() * TAU, DVec3::new(rng.f64(), 0.0, -rng.f64()) * 1e4);
            let after = sandbox.extract(&clip.moved(DQuat::from_rotation_y(angle), shift), flags);
            for name in before.names().iter().filter(|name| name.starts_with("di")) {
                let (found, expected) = (after.column(name), before.column(name));
                if name.ends_with("_heading") {
                    let turned = |(a, b): (&f64, f64)| ((a - b - angle) / 2.0).sin().abs() < 1e-4;
                    assert!(paired(&found, expected).all(turned), "{name}");
                } else {
                    assert_close(&found, &expected, tolerance(name), name);
                }
            }
        }
    }
}

#[test]
fn a_direction_and_its_opposite_at_any_length_give_one_file() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips -o a --direction 1,-0.25,0.5");
    sandbox.ok("extract clips -o b --direction -4,1,-2");
    assert_eq!(sandbox.contents("a"), sandbox.contents("b"));
}

#[test]
fn every_representation_in_a_file_decodes_to_the_clips_rotation() {
    let (sandbox, clip) = (Sandbox::new(), asset("tumble"));
    let names: Vec<String> = Representation::ALL.iter().map(ToString::to_string).collect();
    let frames = sandbox.extract(&clip, &format!("--rotations {}", names.join(",")));
    for (representation, name) in Representation::ALL.iter().zip(names) {
        let column = frames.column(&format!("gf_root_rot_{}", name.replace('-', "_")));
        for (frame, values) in column.chunks(representation.width()).enumerate() {
            let expected = Representation::QuatXyzw.decode(&clip.local(frame)[0].1.to_array());
            let angle = metrics::phi6(representation.decode(values).unwrap(), expected.unwrap());
            assert!(angle < 1e-5, "{name} in frame {frame}: {angle}");
        }
    }
}

#[test]
fn exactly_at_the_pole_the_heading_holds_and_nothing_is_nan() {
    let mut clip = asset("walk").with_rows(0..5);
    let angles =
        [[0.0, 70.0, 90.0], [0.0, 30.0, 0.0], [0.0, 50.0, 90.0], [0.0, 0.0, -90.0], [0.0; 3]];
    clip.rows.iter_mut().zip(angles).for_each(|(row, zyx)| row[3..6].copy_from_slice(&zyx));
    let flags =
        "--direction facing --skip-frames 0 --up y --with links --rotations 6d,5d,euler,rotvec";
    let frames = Sandbox::new().extract(&clip, flags);
    let held = 30f64.to_radians();
    assert_close(&frames.column("dim_heading"), &[0.0, held, held, held, 0.0], 1e-6, "heading");
    assert!(frames.names().iter().flat_map(|name| frames.column(name)).all(f64::is_finite));
}

/// Every bone along its joint's X, as 3ds Max has it.
pub fn bones_along_x(clip: &Plain) -> Vec<DQuat> {
    let bone = |node: usize| {
        let child = clip.children(node).next().map(|child| clip.nodes[child].offset);
        let bone = child.or(clip.nodes[node].end_site).unwrap().normalize();
        if node == 0 { DVec3::Y } else { bone }
    };
    (0..clip.nodes.len()).map(|node| DQuat::from_rotation_arc(DVec3::X, bone(node))).collect()
}

/// One motion as other tools would write it.
pub fn rigs(clip: &Plain) -> Vec<(&'static str, Plain)> {
    let (all, to_z_up) = (|q| vec![q; clip.nodes.len()], DQuat::from_rotation_x(FRAC_PI_2));
    let z_up = clip.moved(to_z_up, DVec3::ZERO);
    let mut reordered = clip.nodes.clone();
    reordered.iter_mut().for_each(|node| node.channels.rotate_right(1));
    let on_floor = |(position, _): (DVec3, DQuat)| {
        (position.with_y(0.0), DQuat::from_rotation_y(position.z / 50.0))
    };
    vec![
        ("z up", z_up.with_axes(&all(to_z_up.inverse()))),
        ("z up, resting along y", z_up.clone()),
        ("resting along z", clip.with_axes(&all(to_z_up.inverse()))),
        ("facing -z", clip.with_axes(&all(DQuat::from_rotation_y(PI)))),
        ("facing x", clip.with_axes(&all(DQuat::from_rotation_y(-FRAC_PI_2)))),
        ("bones along x", clip.with_axes(&bones_along_x(clip))),
        ("bones along x, z up", z_up.with_axes(&bones_along_x(clip))),
        ("another order", clip.rewritten(reordered, |_, _| ())),
        ("a still reference", clip.under_reference(|_| Default::default())),
        ("a reference on the floor", clip.under_reference(on_floor)),
        ("a reference with all the motion", z_up.under_reference(|root| root)),
    ]
}

fn assert_same_body(found: &Frames, expected: &Frames, what: &str) {
    assert_eq!(found.footer["warnings"], serde_json::json!([]), "{what}");
    for name in ["root_height", "dim_joint_pos", "dim_root_vel", "dim_root_rot_6d"] {
        let what = format!("{what}: {name}");
        assert_close(&found.column(name), &expected.column(name), tolerance(name), &what);
    }
}

fn assert_same_from_any_rig(sandbox: &Sandbox, clip: &Plain, name: &str) {
    let expected = sandbox.extract(clip, "");
    for (rig, rewritten) in rigs(clip) {
        assert_same_body(&sandbox.extract(&rewritten, ""), &expected, &format!("{name}, {rig}"));
    }
}

#[test]
fn one_motion_gives_the_same_features_from_any_rig() {
    let sandbox = Sandbox::new();
    for name in ASSETS {
        assert_same_from_any_rig(&sandbox, &tilted(name), name);
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn real_motion_does_too() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    for name in ["cmu/12_01", "cmu/90_02", "cmu/90_28", "cmu/124_07", "cmu-daz/88_01"] {
        let mut clip = Plain::read(&mocap.join(format!("{name}.bvh")));
        clip.rows.drain(..6);
        // A bone of no length has no direction to lie along.
        for node in clip.nodes.iter_mut().skip(1).filter(|node| node.offset == DVec3::ZERO) {
            node.offset = DVec3::Y * 1e-6;
        }
        clip.nodes.iter_mut().for_each(|node| node.end_site = node.end_site.map(|end| end + 1e-6));
        assert_same_from_any_rig(&sandbox, &clip, name);
    }
}

#[test]
fn a_mirror_image_is_the_same_from_any_rig() {
    let (sandbox, clip) = (Sandbox::new(), tilted("walk"));
    let mirrored = |clip: &Plain| {
        sandbox.extract(clip, "--mirror");
        sandbox.frames("alone", "alone.mirror")
    };
    let expected = mirrored(&clip);
    rigs(&clip).iter().for_each(|(rig, clip)| assert_same_body(&mirrored(clip), &expected, rig));
}
