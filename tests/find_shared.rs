//! The build script. It tells the tests whether the real clips in ../shared are there, so that
//! those which need them are reported as ignored, and not as passed, when they are not.

use std::path::Path;

/// CI sets this, so that the tests fail there if the clips are missing.
const INSIST: &str = "ROTFEAT_NEEDS_MOCAP";
const CLIPS: &str = "../shared/mocap";

fn main() {
    println!("cargo::rustc-check-cfg=cfg(has_shared)");
    println!("cargo::rerun-if-env-changed={INSIST}");
    let is_there = Path::new(CLIPS).is_dir();
    // Cargo rebuilds every time for a watched path that is missing. So clips that arrive after a
    // build are noticed only once this file is touched, or the variable is set.
    if is_there {
        println!("cargo::rerun-if-changed={CLIPS}");
    }
    if is_there || std::env::var_os(INSIST).is_some() {
        println!("cargo::rustc-cfg=has_shared");
    }
}
