//! FBX, against positions worked out on paper.

use glam::{DVec3, dvec3};

use crate::support::{Sandbox, asset, codes, fbx_text, in_project, items, paired, t_pose_of};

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
        (arm.clone() + "\0\0\0\0", "ends in zeros"),
        (arm.replace("a: 46186158000,92372316000", "a: 92372316000,46186158000"), "out of order"),
        (arm.replace("\"\",92372316000", "\"\",1456526678688000000"), "too many frames"),
        (arm.replace("\"OP\",22,2", "\"OP\",22,99"), "no take animates"),
        (arm.replace("\"OO\",1,0", "\"OO\",1,3"), "damaged"),
    ] {
        sandbox.write("arm.fbx", text);
        sandbox.run("extract arm.fbx").exits(1).says(cause);
    }
}

const SECOND: u64 = 46_186_158_000;

/// With more objects and connections.
fn arm_with(objects: &str, connections: &[&str]) -> String {
    let connections = String::from_iter(connections.iter().map(|link| format!("C: {link}\n")));
    let arm = arm().replace("Objects:  {\n", &format!("Objects:  {{\n{objects}\n"));
    format!("{}{connections}}}\n", arm.trim_end().trim_end_matches('}'))
}

/// Where the hand is in each frame, the frame rate, and the run's warnings.
fn read(text: &str, flags: &str) -> (Vec<DVec3>, f64, Vec<String>) {
    let sandbox = Sandbox::new();
    sandbox.write("arm.fbx", text);
    let result =
        sandbox.json(&format!("extract arm.fbx --skip-frames 0 --features gf --strict {flags}"));
    let frames = sandbox.frames("features", "arm");
    let codes = codes(&result).into_iter().map(Into::into).collect();
    (frames.path_of("rig:hand"), frames.footer["fps"].as_f64().unwrap(), codes)
}

#[track_caller]
fn assert_starts_at(text: &str, hand: DVec3) {
    let found = read(text, "").0[0];
    assert!(found.distance(hand) < 1e-5, "{found} for {hand}");
}

/// With no key, it holds the upper arm at a quarter turn about the file's z.
const HELD: &str = "AnimationCurveNode: 31, \"AnimCurveNode::R\", \"\" {\nProperties70:  {\n\
    P: \"d|X\", \"Number\", \"\", \"A\",0\nP: \"d|Y\", \"Number\", \"\", \"A\",0\n\
    P: \"d|Z\", \"Number\", \"\", \"A\",90\n}\n}";
const TO_UPPER: &str = "\"OP\",31,1, \"Lcl Rotation\"";
const HAND_AT_REST: DVec3 = dvec3(1.0, 3.0, -1.0);
const HAND_TURNED: DVec3 = dvec3(-1.0, 3.0, -1.0);

#[test]
fn a_value_with_no_keys_holds_its_node() {
    assert_starts_at(&arm_with(HELD, &["\"OO\",31,21", TO_UPPER]), HAND_TURNED);
}

#[test]
fn a_layer_counts_unless_it_is_muted_or_another_is_solo() {
    let state =
        |name: &str| format!("Properties70:  {{\nP: \"{name}\", \"bool\", \"\", \"\",1\n}}\n");
    let with = |own: &str, base: &str| {
        let layer =
            format!("AnimationLayer: 30, \"AnimLayer::over\", \"\" {{\n{}}}\n{HELD}", state(own));
        let opening = "\"AnimLayer::base\", \"\" {\n";
        arm_with(&layer, &["\"OO\",30,20", "\"OO\",31,30", TO_UPPER])
            .replace(opening, &format!("{opening}{}", state(base)))
    };
    assert_starts_at(&with("Lock", "Lock"), HAND_TURNED);
    assert_starts_at(&with("Mute", "Lock"), HAND_AT_REST);
    assert_starts_at(&with("Lock", "Solo"), HAND_AT_REST);
}

#[test]
fn a_take_that_is_not_the_span_of_its_keys_is_warned_of_and_span_keys_mends_it() {
    let expected = read(&arm(), "");
    assert_eq!((expected.0.len(), expected.2.len()), (25, 0));
    for (old, new, frames) in [(2, 1.5, 13), (2, 3.0, 49), (1, 1.5, 13), (1, 0.5, 37)] {
        let text = arm()
            .replace(&format!("\"\",{}", old * SECOND), &format!("\"\",{}", new * SECOND as f64));
        let (hand, _, codes) = read(&text, "");
        assert_eq!((hand.len(), &codes[..]), (frames, &["span-differs".into()][..]));
        assert_eq!(read(&text, "--span keys"), expected);
    }
}

/// Keyed in every frame at this rate, under this time mode.
fn baked(fps: f64, mode: u32) -> String {
    let keys = fps.round() as usize + 1;
    let time = |key: usize| (SECOND as f64 * (1.0 + key as f64 / fps)).round().to_string();
    let list = |item: &dyn Fn(usize) -> String| Vec::from_iter((0..keys).map(item)).join(",");
    arm()
        .replace("*2", &format!("*{keys}"))
        .replace("a: 2\n", &format!("a: {keys}\n"))
        .replace("a: 0,90", &format!("a: {}", list(&|key| key.to_string())))
        .replace("\"\",92372316000", &format!("\"\",{}", time(keys - 1)))
        .replace("46186158000,92372316000", &list(&time))
        .replace("\"\",11", &format!("\"\",{mode}"))
}

#[test]
fn no_key_is_dropped_in_silence_whatever_the_time_mode() {
    // Mode 11 is 24 fps and 18 is 119.88. There is no mode 40.
    for (fps, mode, flags) in [(119.88, 18, ""), (50.0, 40, ""), (25.0, 11, "--span keys")] {
        let (hand, found, codes) = read(&baked(fps, mode), flags);
        assert_eq!((hand.len(), found, codes.len()), (f64::round(fps) as usize + 1, fps, 0));
    }
    assert_eq!(read(&baked(25.0, 11), "").2, ["span-differs"]);
    assert_eq!(read(&baked(25.0, 11), "--source-fps 10").2, [""; 0]);
}

#[test]
fn lines_may_end_in_a_carriage_return_alone() {
    assert_starts_at(&arm().replace('\n', "\r"), HAND_AT_REST);
}

#[test]
fn a_negative_scale_makes_no_bone_slide_under_any_inherit_mode() {
    let sandbox = Sandbox::new();
    for mode in 0..3 {
        let opening = "\"LimbNode\" {\n\t\tProperties70:  {\n";
        let text = arm()
            .replace(
                opening,
                &format!("{opening}P: \"InheritType\", \"enum\", \"\", \"\",{mode}\n"),
            )
            .replace("0,0,30", "0,0,30\nP: \"Lcl Scaling\", \"Lcl Scaling\", \"\", \"A\",1,1,-1");
        sandbox.write("arm.fbx", text);
        sandbox.ok("extract arm.fbx");
        assert!(!sandbox.frames("features", "arm").has("joint_offset"), "mode {mode}");
    }
}

#[test]
fn a_character_keeps_its_mesh_its_weights_its_colour_and_its_texture() {
    let (sandbox, t_pose) = (Sandbox::with_assets(), t_pose_of(&asset("walk"), 0.0));
    sandbox.write("hero.fbx", fbx_text::character(&t_pose, DVec3::AXES));
    let convert = || {
        sandbox.ok("convert clips/walk.bvh --to glb --retarget hero.fbx");
        sandbox.glb("converted/walk.glb")
    };
    let colour = |file: &serde_json::Value| file["materials"][0]["pbrMetallicRoughness"].clone();
    assert_eq!(colour(&convert().0)["baseColorFactor"], serde_json::json!([0.25, 0.5, 0.75, 1.0]));

    sandbox.write("textures/skin.png", b"\x89PNG picture");
    let (file, buffer) = convert();
    let at =
        |list: &str, number: &serde_json::Value| &file[list][number.as_u64().unwrap() as usize];
    let bytes = |holder: &serde_json::Value| {
        let [start, length] = ["byteOffset", "byteLength"]
            .map(|key| at("bufferViews", &holder["bufferView"])[key].as_u64().unwrap() as usize);
        &buffer[start..][..length]
    };
    let texture = at("textures", &colour(&file)["baseColorTexture"]["index"]);
    assert_eq!(bytes(at("images", &texture["source"])), b"\x89PNG picture");
    let attribute = |name: &str| {
        bytes(at("accessors", &file["meshes"][0]["primitives"][0]["attributes"][name]))
    };
    let floats = |name: &str| {
        Vec::from_iter(
            attribute(name).as_chunks().0.iter().map(|word| f64::from(f32::from_le_bytes(*word))),
        )
    };
    for (vertex, (found, joints)) in
        paired(floats("POSITION").chunks(3), attribute("JOINTS_0").chunks(8)).enumerate()
    {
        let expected = (t_pose.world(0)[vertex / 3].0 + DVec3::AXES[vertex % 3]) / 100.0;
        assert!(DVec3::from_slice(found).distance(expected) < 1e-6, "{vertex}");
        let joint = &items(&file["skins"][0]["joints"])[usize::from(joints[0])];
        assert_eq!(at("nodes", joint)["name"], *t_pose.nodes[vertex / 3].name);
    }
    assert_eq!(
        (&floats("WEIGHTS_0")[..4], &floats("TEXCOORD_0")[..2]),
        (&[1.0, 0.0, 0.0, 0.0][..], &[0.25, 0.75][..])
    );
}
