mod frames;
pub mod plain;
pub mod reference;
mod sandbox;

use std::io::Write;
use std::path::{Path, PathBuf};

pub use frames::Frames;
pub use plain::Plain;
pub use sandbox::Sandbox;

pub const ASSETS: [&str; 4] = ["backflip", "cartwheel", "tumble", "walk"];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn asset(name: &str) -> Plain {
    Plain::read(&in_project(&format!("assets/{name}.bvh")))
}

/// The folder of real clips, which is not part of the project. CI insists on it.
pub fn mocap() -> Option<PathBuf> {
    let folder = in_project("../shared/mocap");
    if !folder.is_dir() {
        let why = "there are no real clips in ../shared/mocap";
        assert!(std::env::var_os("ROTFEAT_NEEDS_MOCAP").is_none(), "{why}");
        // Straight to the terminal, as the harness hides what a passing test prints.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        std::io::stderr().write_all(format!("skipped {test}: {why}\n").as_bytes()).unwrap();
    }
    folder.is_dir().then_some(folder)
}

/// The folder of real clips; without it, the test ends here.
macro_rules! mocap_or_skip {
    () => {
        match crate::support::mocap() {
            Some(folder) => folder,
            None => return,
        }
    };
}

/// Another folder of the data that is not part of the project.
macro_rules! shared_or_skip {
    ($folder:literal) => {
        mocap_or_skip!().with_file_name($folder)
    };
}

/// Every file below a folder, in order.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect()
}

pub fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

/// The rows of a table of tab-separated values, below its headings.
pub fn read_tsv(path: &Path) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(Into::into).collect()).collect()
}

pub fn items(list: &serde_json::Value) -> &[serde_json::Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

pub fn number(value: &serde_json::Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// The codes of an object's `warnings`.
pub fn codes(object: &serde_json::Value) -> Vec<&str> {
    items(&object["warnings"]).iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

/// Within `share` of the largest expected magnitude.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], share: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}: the lengths");
    let largest = expected.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        let is_close = (found - expected).abs() <= share * largest;
        assert!(is_close, "{what}, value {index}: {found} for {expected} (largest {largest})");
    }
}

/// What a column may be off by, as a share of its largest value.
pub fn tolerance(column: &str) -> f64 {
    if column.ends_with("_vel") || column.ends_with("_rate") { 2e-3 } else { 1e-4 }
}
