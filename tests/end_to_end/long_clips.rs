//! Clips that are too long to hold, and are read and written a block at a time.

use crate::support::{Plain, Sandbox, asset, in_project, largest};

#[test]
fn a_long_bvh_that_stays_on_the_disk_gives_what_it_gives_when_read_whole() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let frames = 40_000.max(240 * (20 << 20) / walk.with_rows(0..240).to_text().len());
    let text = walk.with_rows((0..frames).map(|frame| frame % 240)).to_text().replace('\n', "\r\n")
        + "\r\n";
    assert!(text.len() > 17 << 20);
    sandbox.write("clips/clean.bvh", &text);
    sandbox.write("clips/repaired.bvh", text.clone() + "the end");
    sandbox
        .ok("extract clips --features gf --rotations quat --skip-frames 3")
        .says("repaired.bvh: text after the last row");
    let [clean, repaired] = ["clean", "repaired"].map(|id| sandbox.frames("features", id));
    assert!(clean.names().iter().all(|name| clean.column(name) == repaired.column(name)));
    let middle = text[..9 << 20].rfind('\n').unwrap();
    sandbox.write("clips/clean.bvh", [&text[..=middle], "x", &text[middle + 1..]].concat());
    sandbox
        .run("extract clips")
        .exits(1)
        .says(&format!("clean.bvh:{}:", text[..middle].lines().count() + 1));
}

#[test]
fn a_long_amc_that_stays_on_the_disk_gives_what_it_gives_when_read_whole() {
    let sandbox = Sandbox::new();
    sandbox.copy(&in_project("tests/fixtures/amc"), "clips");
    let frame = |number: usize| {
        let (turn, note) = (number as f64 / 9e3, "-".repeat(1000 + number % 999));
        format!("{number}\nroot {turn} 1 2 {turn}\n# {note}\nupper {turn} 0.5\n")
    };
    // The fixture's `l` would keep it in memory.
    let skeleton = String::from_utf8(sandbox.read("clips/arm.asf")).unwrap();
    sandbox.write("clips/arm.asf", skeleton.replace(" l\n", "\n"));
    let text = String::from(":RADIANS\n") + &String::from_iter((7..12_007).map(frame));
    assert!(text.len() > 17 << 20);
    sandbox.write("clips/arm_01.amc", &text);
    sandbox.write("clips/arm_02.amc", text.clone() + "12007\nroot 0 0");
    sandbox.ok("extract clips --features gf --skip-frames 3").says("arm_02.amc: the last frame");
    let [clean, repaired] = ["arm_01", "arm_02"].map(|id| sandbox.frames("features", id));
    assert_eq!(clean.rows(), 11_997);
    assert!(clean.names().iter().all(|name| clean.column(name) == repaired.column(name)));
    sandbox.write("clips/arm_01.amc", text.replace(&frame(6000), ""));
    sandbox.run("extract clips").exits(1).says("frame 6001 follows frame 5999");
}

#[test]
fn a_clip_of_many_row_groups_and_blocks_is_restored_in_every_frame() {
    let (sandbox, frames) = (Sandbox::new(), 4500);
    let long = asset("tumble").with_rows((0..frames).map(|frame| frame % 199));
    sandbox.save("long.bvh", &long);
    for flags in ["", "--compress zstd"] {
        sandbox.ok(&format!("extract long.bvh --features dim --skip-frames 0 {flags}"));
        sandbox.ok("restore features");
        let restored = Plain::read(&sandbox.path("restored/long.bvh"));
        let misses = (0..frames).flat_map(|frame| {
            let joints = restored.world(frame).into_iter().zip(long.world(frame));
            joints.map(|(found, given)| found.0.distance(given.0))
        });
        assert!(restored.rows.len() == frames && largest(misses) < 1e-5 * long.size(0), "{flags}");
    }
}
