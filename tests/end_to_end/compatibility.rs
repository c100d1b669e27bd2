//! What a release wrote keeps opening, and what programs rely on stays.
//!
//! tests/fixtures/format-1 is from 0.1.0, and tests/fixtures/0.2.0 from that release. Neither is ever
//! regenerated.

use serde_json::Value;

use crate::support::{Frames, Sandbox, assert_close, in_project, number};

/// The flags that made the fixture, from the backflip and the tumble in assets/.
const FLAGS: &str = "clips/backflip.bvh clips/tumble.bvh --fps 4";

fn with_format_1() -> Sandbox {
    let sandbox = Sandbox::with_assets();
    sandbox.copy(&in_project("tests/fixtures/format-1"), "old");
    sandbox
}

/// Everything in `old` is in `new`, with the same type; keys may have been added.
#[track_caller]
fn assert_keeps(new: &Value, old: &Value, place: &str) {
    assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{place}");
    match old {
        Value::Object(old) => old.iter().for_each(|(key, old)| {
            let place = format!("{place}.{key}");
            // Indexing would give null for a key that is gone, which an old null would match.
            assert_keeps(new.get(key).unwrap_or_else(|| panic!("{place} is gone")), old, &place)
        }),
        Value::Array(old) => old.iter().take(1).for_each(|item| assert_keeps(&new[0], item, place)),
        _ => {}
    }
}

#[test]
fn a_dataset_of_format_1_opens_whole() {
    let sandbox = with_format_1();
    assert_eq!(sandbox.json("inspect old/dataset")["frames"], 29);
    sandbox.ok(&format!("extract {FLAGS}"));
    sandbox.ok("restore features -o expected");
    for from in ["rotations", "velocities", "positions"] {
        sandbox.ok(&format!("restore old/dataset --from {from}"));
        sandbox.ok("compare expected restored --skip-frames 0 --max-position 0.1");
    }
}

#[test]
fn plans_of_format_1_give_the_same_features_and_footer() {
    let sandbox = with_format_1();
    let old = sandbox.frames("old/dataset", "tumble");
    for plan in ["old/choose-direction.json", "old/dataset"] {
        sandbox.ok(&format!("extract {FLAGS} --direction {plan}"));
        let new = sandbox.frames("features", "tumble");
        assert_keeps(&new.footer, &old.footer, "footer");
        assert_eq!(number(&new.footer["direction"][0]), number(&old.footer["direction"][0]));
        for name in old.names() {
            assert_close(&new.column(&name), &old.column(&name), 1e-5, &name);
        }
    }
}

#[test]
fn json_results_keep_their_keys() {
    let sandbox = with_format_1();
    for (command, arguments) in [
        ("extract", FLAGS),
        ("choose-direction", "clips/backflip.bvh clips/tumble.bvh"),
        ("inspect", "clips/backflip.bvh clips/tumble.bvh"),
        ("restore", "features"),
        ("compare", "clips/walk.bvh clips/walk.bvh"),
    ] {
        let old = serde_json::from_slice(&sandbox.read(&format!("old/{command}.json"))).unwrap();
        assert_keeps(&sandbox.json(&format!("{command} {arguments}")), &old, command);
    }
}

/// The flags that made the dataset of 0.2.0.
const FLAGS_OF_0_2: &str = "clips/walk.bvh clips/backflip.bvh --fps 4 --retarget humanoid \
                            --features dim,steady --with contacts --mirror --compress zstd";

fn with_output_of_0_2() -> Sandbox {
    let sandbox = Sandbox::with_assets();
    sandbox.copy(&in_project("tests/fixtures/0.2.0"), "old");
    sandbox
}

#[test]
fn a_dataset_of_0_2_restores_as_it_did_and_lends_its_options_plan_and_rigs() {
    let sandbox = with_output_of_0_2();
    for features in ["dim", "steady"] {
        sandbox.ok(&format!("restore old/dataset --features {features}"));
        sandbox.ok(
            "compare old/restored/walk.mirror.bvh restored/walk.mirror.bvh --max-position 1e-5",
        );
    }
    sandbox.ok("report old/dataset").prints("4 clips");
    let old = sandbox.frames("old/dataset", "walk.mirror");
    sandbox
        .ok("extract clips/walk.bvh --like old/dataset")
        .says("rotfeat 0.2.0 computed --retarget");
    let new = sandbox.frames("features", "walk.mirror");
    assert_eq!((new.names(), new.rows()), (old.names(), old.rows()));
    assert_keeps(&new.footer, &old.footer, "footer");
    let pinned = "--direction old/dataset/plan.json --rig old/dataset/rigs.json";
    sandbox.ok(&format!("extract {FLAGS_OF_0_2} {pinned} -o pinned"));
    assert_eq!(sandbox.frames("pinned", "walk").footer["direction"], old.footer["direction"]);
}

#[test]
fn json_results_of_0_2_keep_their_keys() {
    let sandbox = with_output_of_0_2();
    for (name, command) in [
        ("extract", &*format!("extract {FLAGS_OF_0_2}")),
        ("convert", "convert clips/walk.bvh --to bvh --fps 1"),
        ("report", "report clips/walk.bvh"),
        ("inspect", "inspect clips/walk.bvh"),
        ("inspect-dataset", "inspect old/dataset"),
        ("restore", "restore old/dataset"),
        ("compare", "compare clips/walk.bvh clips/walk.bvh"),
    ] {
        let old = serde_json::from_slice(&sandbox.read(&format!("old/{name}.json"))).unwrap();
        assert_keeps(&sandbox.json(command), &old, name);
    }
}

#[test]
fn the_default_schema_is_the_snapshot() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips");
    let mut found = String::new();
    for file in ["frames/walk", "clips", "stats"] {
        let schema =
            Frames::read(&sandbox.path(&format!("features/{file}.parquet"))).batch.schema();
        for field in schema.fields() {
            let shape = field.metadata().get("shape").map_or(String::new(), |s| format!(" {s}"));
            found += &format!("{file}: {} {}{shape}\n", field.name(), field.data_type());
        }
    }
    let snapshot = std::fs::read_to_string(in_project("tests/fixtures/schema.txt")).unwrap();
    assert!(found == snapshot, "the schema is now:\n{found}");
}
