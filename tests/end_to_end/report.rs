//! The report's size and what it leaves out. tests/python opens it in a browser.

use serde_json::{Value, json};

use crate::support::{Sandbox, in_project, items, shared};

/// What the page's script reads.
fn data_of(sandbox: &Sandbox) -> Value {
    let page = String::from_utf8(sandbox.read("report.html")).unwrap();
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn animated(data: &Value) -> Vec<&str> {
    let clips = items(&data["clips"]).iter().filter(|clip| !clip["animation"].is_null());
    clips.map(|clip| clip["clip"].as_str().unwrap()).collect()
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn the_page_for_the_cmu_clips_is_small_and_whole() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    sandbox.copy(&mocap.join("cmu"), "clips");
    assert_eq!(sandbox.json("report clips")["animated"], 26);
    assert!(sandbox.read("report.html").len() < 10_000_000);
}

#[test]
fn a_flag_limits_the_animation_and_a_broken_clip_is_listed() {
    let sandbox = Sandbox::with_assets();
    sandbox.write("clips/empty.bvh", "");
    sandbox.run("report clips --animate 1 -o out/page.html").exits(1).prints("the worst 1 with");
    let page = String::from_utf8(sandbox.read("out/page.html")).unwrap();
    assert_eq!(page.matches("\"animation\":null").count(), 3);
    assert!(page.contains("empty.bvh: the file is empty"));
}

#[test]
fn the_page_never_takes_the_place_of_a_clip() {
    let sandbox = Sandbox::with_assets();
    let clips = sandbox.contents("clips");
    sandbox.run("report -o clips/backflip.bvh clips/walk.bvh").exits(2);
    assert_eq!(sandbox.contents("clips"), clips);
}

#[test]
fn show_adds_clips_to_those_that_are_animated() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("report clips --animate 1 --show walk");
    let data = data_of(&sandbox);
    assert_eq!((animated(&data), &data["opens_on"]), (vec!["backflip", "walk"], &json!("walk")));
    sandbox.ok("report clips --animate 0 --show *w*");
    assert_eq!(animated(&data_of(&sandbox)), ["cartwheel", "walk"]);
    sandbox.run("report clips --show wakl").exits(2).says("did you mean `walk`?");
}

#[test]
fn a_page_of_only_broken_files_replaces_no_earlier_page() {
    let sandbox = Sandbox::with_assets();
    sandbox.run("report nowhere.bvh").exits(1);
    assert!(!sandbox.path("report.html").exists());
    sandbox.write("broken/empty.bvh", "");
    sandbox.run("report broken").exits(1).prints("only the files that failed");
    assert_eq!(data_of(&sandbox)["errors"][0]["clip"], "empty");
    sandbox.ok("report clips");
    sandbox.run("report broken").exits(1);
    assert_eq!(animated(&data_of(&sandbox)).len(), 4);
}

#[test]
fn a_dataset_has_the_clearances_and_the_origins_of_its_sources() {
    let sandbox = Sandbox::with_assets();
    sandbox.write("cuts.csv", "clip,start,end\ntumble,,2\ntumble,3,\nbackflip,0.5,2\n");
    sandbox.ok("report clips --cuts cuts.csv");
    let sources = data_of(&sandbox);
    sandbox.ok("extract clips --cuts cuts.csv");
    sandbox.ok("report features");
    let dataset = data_of(&sandbox);
    assert_eq!(items(&dataset["clips"]).len(), 3);
    for wanted in items(&sources["clips"]) {
        let is_same = |clip: &&Value| clip["clip"] == wanted["clip"];
        let found = items(&dataset["clips"]).iter().find(is_same).unwrap();
        for key in ["origin", "frames", "group", "rest_source", "faults"] {
            assert_eq!(found[key], wanted[key], "{key}");
        }
        for key in ["facing_deg", "lateral_deg", "clearance_deg", "search_deg"] {
            let miss = found[key].as_f64().unwrap() - wanted[key].as_f64().unwrap();
            assert!(miss.abs() < 0.01, "{key} of {}: {miss}", wanted["clip"]);
        }
    }
}

#[test]
fn a_dataset_shows_only_its_own_joints_and_loses_only_its_damaged_clips() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips --exclude-joints *Hand");
    sandbox.write("features/frames/walk.parquet", "nonsense");
    sandbox.run("report features").exits(1).says("walk.parquet");
    let data = data_of(&sandbox);
    assert_eq!((animated(&data).len(), items(&data["errors"]).len()), (3, 1));
    let points = data["clips"][0]["animation"]["figure"]["points"].to_string();
    assert!(points.contains("LeftForeArm") && !points.contains("LeftHand"));

    sandbox.ok("report features/frames/tumble.parquet");
    assert_eq!(animated(&data_of(&sandbox)), ["tumble"]);
    sandbox.run("report features --ground").exits(2).says("remove --ground");
}

#[test]
fn a_dataset_of_the_first_release_is_shown_whole() {
    let sandbox = Sandbox::new();
    let dataset = in_project("tests/fixtures/format-1/dataset");
    sandbox.copy(&dataset, "old");
    sandbox.copy(&dataset.join("frames"), "old/frames");
    sandbox.ok("report old");
    assert_eq!(animated(&data_of(&sandbox)).len(), 2);
}
