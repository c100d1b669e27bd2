//! From arguments to clip ids.

use crate::support::{Sandbox, asset, items};

fn with_files(names: &[&str]) -> Sandbox {
    let (sandbox, clip) = (Sandbox::new(), asset("walk").with_rows(0..2));
    names.iter().for_each(|name| sandbox.save(name, &clip));
    sandbox
}

fn ids(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let report = sandbox.json(&format!("extract {arguments}"));
    items(&report["clips"]).iter().map(|clip| clip["clip"].as_str().unwrap().into()).collect()
}

#[test]
fn folders_patterns_and_repeats_give_each_clip_once() {
    let sandbox =
        with_files(&["in/a/walk.v2.BVH", "in/a/b/踊り 1.bvh", "in/top.bvh", "in/notes.txt"]);
    sandbox.write("in/._top.bvh", [0, 5, 22, 7]);
    let all = ["a/b/踊り 1", "a/walk.v2", "top"];
    assert_eq!(ids(&sandbox, "in"), all);
    assert!(sandbox.path("features/frames/a/b/踊り 1.parquet").is_file());
    assert_eq!(ids(&sandbox, "in/top.bvh in ./in/a/../top.bvh in/a"), all);
    assert_eq!(ids(&sandbox, "in/*.bvh"), ["top"]);
    let matched = if cfg!(windows) { &all[..] } else { &["a/b/踊り 1", "top"] };
    assert_eq!(ids(&sandbox, "in/**/*.bvh"), matched);
    assert_eq!(ids(&sandbox, "in/top.bvh --base ."), ["in/top"]);
    sandbox.run("extract in/top.bvh --base in/a").exits(2).says("not inside --base");
}

#[cfg(unix)]
#[test]
fn a_symlink_loop_ends() {
    let sandbox = with_files(&["in/a/walk.bvh"]);
    std::os::unix::fs::symlink("..", sandbox.path("in/a/loop")).unwrap();
    assert_eq!(ids(&sandbox, "in"), ["a/walk"]);
}

#[cfg(target_os = "linux")]
#[test]
fn ids_that_collide_are_an_error_before_anything_is_written() {
    for (names, cause) in [
        (["a.bvh", "a.BVH"], "the same clip id"),
        (["a.bvh", "A.bvh"], "differ only in case"),
        (["a.bvh", "a.mirror.bvh"], "the same clip id"),
    ] {
        let sandbox = with_files(&names);
        sandbox.run("extract . --mirror").exits(2).says(cause);
        assert!(!sandbox.path("features").exists());
    }
    with_files(&["a.glb", "a.gltf"]).run("extract .").exits(2).says("--formats selects by format");
}

#[test]
fn finding_nothing_is_an_error() {
    let sandbox = with_files(&["in/notes.txt"]);
    sandbox.run("extract in").exits(2).says("no clips found");
    sandbox.run("extract in/*.bvh").exits(1).says("no files match");
    sandbox.run("extract missing.bvh").exits(1).says("missing.bvh: cannot read it");
}
