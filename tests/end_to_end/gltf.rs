//! glTF, against positions worked out on paper.

use base64::Engine;
use glam::dvec3;
use serde_json::{Value, json};

use crate::support::{Plain, Run, Sandbox, Scene, asset, in_project, items, paired, t_pose_of};

fn arm() -> Value {
    serde_json::from_slice(&std::fs::read(in_project("tests/fixtures/gltf/arm.gltf")).unwrap())
        .unwrap()
}

fn with_file(document: &Value) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("clips/arm.gltf", document.to_string());
    sandbox
}

/// The arm's buffer, which `document` then no longer holds.
fn take_buffer(document: &mut Value) -> Vec<u8> {
    let uri = document["buffers"][0].as_object_mut().unwrap().remove("uri").unwrap();
    base64::prelude::BASE64_STANDARD
        .decode(uri.as_str().unwrap().split_once(',').unwrap().1)
        .unwrap()
}

/// With the kind and the data of each chunk after the JSON.
fn to_glb(document: &Value, more: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let word = |number: usize| (number as u32).to_le_bytes();
    let text = format!("{:<4096}", document.to_string());
    let mut chunks = Vec::new();
    for (kind, data) in [(b"JSON", text.as_bytes())].iter().chain(more) {
        chunks.extend([&word(data.len())[..], *kind, data].concat());
    }
    [b"glTF", &word(2)[..], &word(12 + chunks.len()), &chunks].concat()
}

/// The JSON pointer of everything in `value`, itself first.
fn pointers(value: &Value, place: &str) -> Vec<String> {
    let inside: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), field)).collect(),
        Value::Array(list) => (0..list.len()).map(|at| (at.to_string(), &list[at])).collect(),
        _ => Vec::new(),
    };
    let below = inside.iter().flat_map(|(key, value)| pointers(value, &format!("{place}/{key}")));
    [place.to_owned()].into_iter().chain(below).collect()
}

#[test]
fn every_valid_spelling_gives_the_same_numbers() {
    let (mut decimals, mut extras, mut bare) = (arm(), arm(), arm());
    let notes = [json!("a note"), json!(3), json!([1, 2]), json!(true)];
    for (place, note) in pointers(&arm(), "").iter().zip(notes.iter().cycle()) {
        let value = decimals.pointer_mut(place).unwrap();
        if let Some(integer) = value.as_u64() {
            *value = json!(integer as f64);
        }
        if let Some(object) = extras.pointer_mut(place).unwrap().as_object_mut() {
            object.insert("extras".into(), note.clone());
        }
    }
    assert!(decimals.to_string().contains("\"componentType\":5126.0"));
    let buffer = take_buffer(&mut bare);
    let sandbox = with_file(&arm());
    sandbox.write("clips/decimals.gltf", decimals.to_string());
    sandbox.write("clips/extras.gltf", extras.to_string());
    sandbox.write("clips/chunk.glb", to_glb(&arm(), &[(b"XTRA", b"1234")]));
    sandbox.write("clips/chunks.glb", to_glb(&bare, &[(b"BIN\0", &buffer), (b"XTRA", b"1234")]));
    sandbox.ok("extract clips --formats all --skip-frames 0");
    for take in ["bend", "ease", "up_down", "grow"] {
        let batch = |file: &str| sandbox.frames("features", &format!("{file}/{take}")).batch;
        for file in ["decimals", "extras", "chunk", "chunks"] {
            assert_eq!(batch(file).columns()[1..], batch("arm").columns()[1..], "{file}/{take}");
        }
    }
}

#[test]
fn no_wrong_value_in_any_place_panics() {
    let mut one_take = arm();
    let sandbox = Sandbox::new();
    for take in items(&arm()["animations"]) {
        one_take["animations"] = json!([take]);
        let mut refused = 0;
        for place in pointers(&one_take, "") {
            for wrong in [json!(null), json!(1.5), json!(u64::MAX), json!("text"), json!([])] {
                let mut document = one_take.clone();
                *document.pointer_mut(&place).unwrap() = wrong;
                sandbox.write("arm.gltf", document.to_string());
                refused += usize::from(rotfeat::Clip::read(sandbox.path("arm.gltf")).is_err());
            }
        }
        assert!(refused > 100, "{refused}");
        sandbox.write("arm.gltf", one_take.to_string());
        rotfeat::Clip::read(sandbox.path("arm.gltf")).unwrap();
    }
}

#[test]
fn each_kind_of_curve_puts_the_hand_where_it_belongs_with_or_without_a_skin() {
    let mut skinless = arm();
    skinless["skins"] = json!([]);
    for document in [arm(), skinless] {
        let sandbox = with_file(&document);
        sandbox.ok("extract clips --skip-frames 0");
        let half = 2f64.sqrt();
        for (take, frame, hand) in [
            ("bend", 15, dvec3(12.0 + half, half, 0.0)),
            // Halfway along a Hermite curve: the mean of its ends, and an eighth of its first slope.
            ("ease", 15, dvec3(14.0, 0.0, 2.0 * (2.0 + 1.0))),
            ("up_down", 29, dvec3(14.0, 0.0, 0.0)),
            ("up_down", 30, dvec3(14.0, 6.0, 0.0)),
            ("grow", 15, dvec3(15.0, 0.0, 0.0)),
        ] {
            let frames = sandbox.frames("features", &format!("arm/{take}"));
            assert_eq!((frames.rows(), frames.has("joint_offset")), (31, take == "grow"));
            assert!(frames.path_of("hand")[frame].distance(hand) < 1e-4, "{take}");
        }
    }
}

#[test]
fn a_mirroring_scale_changes_no_bone_from_frame_to_frame() {
    let mut document = arm();
    document["nodes"][1]["scale"] = json!([-1, 1, 1]);
    let sandbox = with_file(&document);
    sandbox.ok("extract clips --takes bend --skip-frames 0");
    let frames = sandbox.frames("features", "arm/bend");
    assert!(!frames.has("joint_offset"));
    assert!(frames.path_of("hand")[30].distance(dvec3(8.0, 2.0, 0.0)) < 1e-4);
}

#[test]
fn takes_are_picked_by_pattern_and_keep_their_names() {
    let sandbox = with_file(&arm());
    assert_eq!(sandbox.json("extract clips --takes up/*,gr?w")["written"], 2);
    assert_eq!(sandbox.frames("features", "arm/up_down").footer["take"], "up/down");
    sandbox.run("extract clips --takes bent").exits(2).says("did you mean `bend`");
    let mut document = arm();
    for (take, name) in
        [json!(".."), json!("Same"), json!("same"), Value::Null].into_iter().enumerate()
    {
        document["animations"][take]["name"] = name;
    }
    let result = with_file(&document).json("extract clips");
    let ids = Vec::from_iter(items(&result["clips"]).iter().map(|clip| &clip["clip"]));
    assert_eq!(ids, ["arm/3", "arm/Same", "arm/__", "arm/same_2"]);
}

#[test]
fn a_buffer_is_read_from_a_glb_or_from_the_folder_and_nowhere_else() {
    let mut document = arm();
    let (buffer, sandbox) = (take_buffer(&mut document), Sandbox::new());
    let glb = to_glb(&document, &[(b"BIN\0", &buffer)]);
    sandbox.write("arm.GLB", &glb);
    assert_eq!(sandbox.json("extract arm.GLB -o whole")["written"], 4);
    sandbox.write("arm.GLB", &glb[..glb.len() - 9]);
    sandbox.run("extract arm.GLB").exits(1).says("cut off");

    sandbox.write("secret.bin", &buffer);
    let mut run = |uri: &str| {
        document["buffers"][0]["uri"] = uri.into();
        sandbox.write("clips/arm.gltf", document.to_string());
        sandbox.run("extract clips")
    };
    for uri in [
        "../secret.bin",
        "%2e%2e%2Fsecret.bin",
        "..\\secret.bin",
        "file:secret.bin",
        sandbox.path("secret.bin").to_str().unwrap(),
    ] {
        run(uri).exits(1).says("points outside the file's folder");
    }
    sandbox.write("clips/my data.bin", &buffer);
    run("my%20data.bin").exits(0).prints("4 written");
    sandbox.write("clips/my data.bin", [&buffer[..], &[0]].concat());
    run("my%20data.bin").exits(0).prints("4 written");
}

#[test]
fn bad_files_are_refused_with_the_cause_and_a_bad_take_costs_no_other() {
    for (place, value, cause, written) in [
        ("/asset/version", json!("1.0"), "glTF 1.0", 0),
        ("/animations", json!([]), "no take animates", 0),
        ("/nodes/2/children", json!([3, 0]), "cycle", 0),
        ("/accessors/1/count", json!(1u64 << 60), "more than its buffer view holds", 3),
        ("/accessors/3/count", json!(1u64 << 40), "but no data", 3),
        (
            "/nodes/2/children",
            json!([2.5]),
            "nodes[2].children: expected a list of non-negative",
            0,
        ),
        ("/nodes/2/children", json!([(1u64 << 32) + 3]), "4294967299, which does not exist", 0),
        (
            "/accessors/1/count",
            json!("2"),
            "accessors[1].count: expected a non-negative integer",
            3,
        ),
        ("/accessors/1/type", json!("VEC2"), "accessors[1] has the wrong type", 3),
        ("/animations/0/channels/0/sampler", json!(7), "channel 0 has no valid sampler", 3),
        ("/accessors/1/count", json!(1), "2 times, but values for 1", 3),
        ("/animations/0/channels/0/target/node", json!(9), "node 9, which does not exist", 3),
    ] {
        let mut document = arm();
        *document.pointer_mut(place).unwrap() = value;
        let run = with_file(&document).run("extract clips --json").exits(1).says(cause);
        assert_eq!(run.json()["written"], written, "{cause}");
    }
    for (last_key, cause) in [(0.5f32, "out of order"), (3.2e7, "too many frames")] {
        let mut document = arm();
        let mut buffer = take_buffer(&mut document);
        buffer[4..8].copy_from_slice(&last_key.to_le_bytes());
        document["buffers"][0]["uri"] = "arm.bin".into();
        let sandbox = with_file(&document);
        sandbox.write("clips/arm.bin", buffer);
        sandbox.run("extract clips").exits(1).says(cause);
    }
}

#[test]
fn a_foot_that_hangs_from_the_top_joins_its_leg_and_stays_where_it_is() {
    let sandbox = Sandbox::new();
    sandbox.copy(&in_project("tests/fixtures/gltf/loose_foot.gltf"), "clips");
    sandbox.ok("extract clips --skip-frames 0");
    let frames = sandbox.frames("features", "loose_foot");
    assert_eq!(frames.footer["parents"], json!([-1, 0, 1]));
    assert!(frames.path_of("foot").iter().all(|place| place.length() < 1e-5));
}

#[test]
fn keys_whose_times_are_rounded_keep_their_rate_and_are_each_one_frame() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk").with_rows(0..101));
    let in_milliseconds = |time: f64| (time * 1000.0).round() / 1000.0;
    // An hour into a scene, float32 has steps of a quarter of a millisecond.
    let late = |time: f64| time + 3599.9;
    for (fps, stored) in
        [(60.0, &in_milliseconds as &dyn Fn(f64) -> f64), (240.0, &in_milliseconds), (90.0, &late)]
    {
        let clip = Plain { frame_time: 1.0 / fps, ..walk.clone() };
        sandbox.write("walk.gltf", Scene::saved_in(&walk).playing_at(&clip, stored).to_text());
        sandbox.ok("extract walk.gltf --skip-frames 0");
        let frames = sandbox.frames("features", "walk");
        assert_eq!(frames.footer["fps"], fps);
        for (found, frame) in paired(frames.path_of("LeftFoot"), 0..101) {
            assert!(
                found.distance(walk.world(frame)[walk.index("LeftFoot")].0) < 1e-3,
                "{frame} at {fps}"
            );
        }
    }
}

#[test]
fn an_extension_stops_a_file_only_if_it_is_required_and_bears_on_nodes_or_curves() {
    let with = |place: &str, name: &str, is_required: bool| {
        let mut document = arm();
        document["materials"] = json!([{}]);
        document.pointer_mut(place).unwrap()["extensions"] = json!({name: {}});
        document["extensionsRequired"] = json!(Vec::from_iter(is_required.then_some(name)));
        with_file(&document).run("extract clips")
    };
    for place in ["/nodes/1", "/animations/0/samplers/0", "/accessors/0", "/bufferViews/0"] {
        with(place, "EXT_meshopt_compression", false).exits(0);
        with(place, "ACME_warp", true).exits(1).says("ACME_warp");
    }
    with("/materials/0", "ACME_warp", true).exits(0);
    with("/nodes/1", "KHR_node_visibility", true).exits(0);
}

#[test]
fn of_characters_in_several_scenes_that_of_the_default_one_is_taken() {
    let (sandbox, walk) = (Sandbox::with_assets(), asset("walk"));
    let mut hero = Scene::saved_in(&t_pose_of(&walk, 0.0));
    let nodes = items(&hero.json["nodes"]).to_vec();
    for mut node in nodes.clone() {
        node["name"] = format!("other_{}", node["name"].as_str().unwrap()).into();
        for child in node["children"].as_array_mut().into_iter().flatten() {
            *child = (child.as_u64().unwrap() + nodes.len() as u64).into();
        }
        hero.push("nodes", node);
    }
    hero.push("scenes", json!({"nodes": [nodes.len()]}));
    for first in [0, nodes.len()] {
        hero.push("skins", json!({"joints": Vec::from_iter(first..first + walk.nodes.len())}));
    }
    for (scene, root) in [(0, "Hips"), (1, "other_Hips")] {
        hero.json["scene"] = scene.into();
        sandbox.write("hero.gltf", hero.to_text());
        assert_eq!(
            sandbox.json("inspect clips/walk.bvh --retarget hero.gltf")["clips"][0]["root"],
            root
        );
    }
}

#[test]
fn no_take_becomes_a_name_that_windows_reserves_or_cannot_tell_from_another() {
    let mut document = arm();
    let take = document["animations"][0].clone();
    let named = |name: &str| {
        Value::from_iter(
            take.as_object().unwrap().clone().into_iter().chain([("name".into(), name.into())]),
        )
    };
    document["animations"] = ["AUX", "Walk", "walk"].map(named).into();
    let sandbox = with_file(&document);
    sandbox.ok("convert clips --to bvh").says("`AUX` was renamed to `AUX_`");
    let files = Vec::from_iter(sandbox.contents("converted/arm").into_keys());
    assert_eq!(files, ["AUX_.bvh", "Walk.bvh", "walk_2.bvh"]);
}

#[test]
fn a_take_whose_name_has_a_comma_can_be_picked() {
    let mut document = arm();
    document["animations"][0]["name"] = "Go, on".into();
    let inspect = with_file(&document);
    let run =
        Run::from(inspect.command("inspect clips --json --takes").arg("Go, on").output().unwrap());
    assert_eq!(
        Vec::from_iter(items(&run.exits(0).json()["clips"]).iter().map(|clip| &clip["take"])),
        ["Go, on"]
    );
}
