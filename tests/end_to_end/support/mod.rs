pub mod fbx_text;
mod frames;
pub mod npy;
pub mod plain;
pub mod reference;
mod sandbox;
mod scene;

use std::path::{Path, PathBuf};

pub use frames::Frames;
pub use plain::Plain;
pub use sandbox::{Run, Sandbox};
pub use scene::{Scene, t_pose_of};

pub const ASSETS: [&str; 4] = ["backflip", "cartwheel", "tumble", "walk"];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn asset(name: &str) -> Plain {
    Plain::read(&in_project(&format!("assets/{name}.bvh")))
}

/// A folder of the real files, which are not part of the project. A test that reads one has
/// `#[cfg_attr(not(has_shared), ignore = "...")]`, for which see tests/find_shared.rs.
#[track_caller]
pub fn shared(folder: &str) -> PathBuf {
    let path = in_project("../shared").join(folder);
    assert!(path.is_dir(), "there are no real clips in ../shared/{folder}");
    path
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

/// The `clips` of a result, of which there must be some.
#[track_caller]
pub fn clips_of(result: &serde_json::Value) -> &[serde_json::Value] {
    let clips = items(&result["clips"]);
    assert!(!clips.is_empty(), "there are no clips in {result}");
    clips
}

/// Unlike a fold with `max`, this fails on NaN, and if there are no values.
#[track_caller]
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    assert!(!values.iter().any(|value| value.is_nan()), "a value is NaN");
    values.into_iter().reduce(f64::max).expect("there are no values")
}

/// Unlike `zip`, this fails if one side is shorter, or both are empty.
#[track_caller]
pub fn paired<A, B>(
    a: impl IntoIterator<Item = A>,
    b: impl IntoIterator<Item = B>,
) -> impl Iterator<Item = (A, B)> {
    let (a, b) = (Vec::from_iter(a), Vec::from_iter(b));
    assert!(a.len() == b.len() && !a.is_empty(), "{} items beside {}", a.len(), b.len());
    a.into_iter().zip(b)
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
    let largest = largest(expected.iter().map(|value| value.abs()));
    assert!(largest.is_finite(), "{what}: an expected value is infinite");
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        let is_close = (found - expected).abs() <= share * largest;
        assert!(is_close, "{what}, value {index}: {found} for {expected} (largest {largest})");
    }
}

/// What a column may be off by, as a share of its largest value.
pub fn tolerance(column: &str) -> f64 {
    if column.ends_with("_vel") || column.ends_with("_rate") { 2e-3 } else { 1e-4 }
}
