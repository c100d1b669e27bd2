//! The report's size and what it leaves out. tests/python opens it in a browser.

use crate::support::{Sandbox, shared};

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
