//! `--with quality`.

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use glam::{DQuat, DVec3};
use serde_json::{Value, json};

use crate::support::{
    ASSETS, Frames, Plain, Sandbox, assert_close, asset, clips_of, number, paired, reference,
};

const MEASURES: [&str; 4] = ["foot_skate", "penetration", "floating", "jerk"];

/// Each row of the index, as `inspect --json` would have its quality.
fn listed(sandbox: &Sandbox, dataset: &str) -> Vec<Value> {
    let index = Frames::read(&sandbox.path(&format!("{dataset}/clips.parquet")));
    let row = |row: usize| {
        let faults = index.batch["faults"].as_list::<i32>().value(row);
        let field = |name: &str| faults.as_struct().column_by_name(name).unwrap();
        let places = field("joint")
            .as_string::<i32>()
            .iter()
            .zip(field("frame").as_primitive::<Int32Type>());
        let faults = field("kind").as_string::<i32>().iter().zip(places);
        let faults = faults
            .map(|(kind, (joint, frame))| json!({"kind": kind, "joint": joint, "frame": frame}));
        let mut quality = json!({"faults": Vec::from_iter(faults)});
        MEASURES.iter().for_each(|&name| quality[name] = index.column(name)[row].into());
        quality
    };
    (0..index.rows()).map(row).collect()
}

fn with_spike(clip: &Plain) -> Plain {
    let arm = clip.index("LeftHand");
    clip.changed(|frame, pose| pose[arm].1 *= DQuat::from_rotation_z(f64::from(frame == 50)))
}

#[test]
fn the_measures_equal_their_definitions() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let mut clips = Vec::from(ASSETS.map(asset));
    clips.push(walk.moved(DQuat::from_rotation_y(1.0), DVec3::new(900.0, -1.5, 0.0)));
    clips.push(walk.with_rows((0..1100).map(|frame| frame % walk.rows.len())));
    clips.extend([1, 2, 4, 17].map(|frames| walk.with_rows(0..frames)));
    for (number, clip) in clips.iter().enumerate() {
        sandbox.save(&format!("clips/{number}.bvh"), clip);
    }
    sandbox.ok("extract clips --with quality --skip-frames 0");
    let inspected = sandbox.json("inspect clips --skip-frames 0");
    let rows = paired(listed(&sandbox, "features"), clips_of(&inspected));
    for (clip, (found, inspected)) in paired(clips, rows) {
        assert_eq!(found, inspected["quality"]);
        let (feet, height) =
            (["LeftFoot", "LeftToe", "RightFoot", "RightToe"], number(&inspected["height"]));
        for (name, expected) in MEASURES.into_iter().zip(reference::quality(&clip, &feet, height)) {
            let miss = (number(&found[name]) - expected).abs();
            let what = format!("{name} of {}: {found} for {expected}", inspected["clip"]);
            assert!(miss <= 2e-3 * expected + 1e-6 * height, "{what}");
        }
    }
}

#[test]
fn faults_stay_right_in_mirrored_copies_across_shards_and_as_clips_come_and_go() {
    let (sandbox, clip) = (Sandbox::new(), with_spike(&asset("walk")));
    sandbox.save("clips/a.bvh", &clip);
    sandbox.save("clips/b.bvh", &clip);
    let command = "extract clips --with quality --mirror --direction lateral --prune";
    for shard in ["1/2", "2/2"] {
        sandbox.ok(&format!("{command} --shard {shard}"));
    }
    let faults = || {
        assert_eq!(sandbox.json(command)["written"], 0);
        Value::from_iter(listed(&sandbox, "features").iter().map(|row| row["faults"].clone()))
    };
    let [left, right] = ["LeftHand", "RightHand"]
        .map(|joint| json!({"kind": "spike", "joint": joint, "frame": 50}));
    let copy = json!({"kind": "duplicate", "joint": null, "frame": 0});
    assert_eq!(faults(), json!([[left], [right], [copy, left], [copy, right]]));
    assert_eq!(sandbox.json("inspect clips")["clips"][1]["quality"]["faults"], json!([copy, left]));
    std::fs::remove_file(sandbox.path("clips/a.bvh")).unwrap();
    assert_eq!(faults(), json!([[left], [right]]));

    sandbox.ok("extract clips");
    assert!(!Frames::read(&sandbox.path("features/clips.parquet")).has("jerk"));
}

#[test]
fn quality_is_that_of_the_edited_clip_and_survives_restoring() {
    let sandbox = Sandbox::new();
    sandbox.save("walk.bvh", &asset("walk").moved(DQuat::IDENTITY, DVec3::Y * 30.0));
    let measures = |arguments: &str| {
        sandbox.ok(&format!("extract {arguments} --with quality"));
        let quality = &listed(&sandbox, "features")[0];
        MEASURES.map(|name| number(&quality[name]))
    };
    let (lifted, grounded) = (measures("walk.bvh"), measures("walk.bvh --ground"));
    assert!(lifted[0] == 0.0 && lifted[2] > 29.0 && grounded[0] > 0.0 && grounded[2] < 1.0);
    let halved = measures("walk.bvh --ground --scale 0.5");
    sandbox.ok("restore features");
    for found in [halved, measures("restored --scale 0.5")] {
        assert_close(&found[..3], &grounded.map(|value| value / 2.0)[..3], 2e-3, "the feet");
        assert_close(&found[3..], &[grounded[3] / 2.0], 2e-3, "jerk");
    }
}
