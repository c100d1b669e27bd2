//! Files as exporters and editors really write them.

use glam::DVec3;
use rotfeat::Clip;

use crate::support::{Sandbox, codes, files_in, in_project, items, read_tsv, shared, stem};

fn with_odd_files() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(&in_project("tests/fixtures/odd"), "odd");
    sandbox
}

#[test]
fn other_spellings_give_the_same_numbers_and_repairs_are_reported() {
    let sandbox = with_odd_files();
    sandbox.ok("extract odd/clean.bvh odd/same odd/warn");
    let clean = sandbox.frames("features", "clean");
    let mut warnings = [
        &["frame-count"][..],
        &["frame-count"],
        &["last-row-cut", "frame-count"],
        &["renamed-joint"],
        &["trailing-text"],
    ]
    .into_iter();
    for folder in ["same", "warn"] {
        for file in files_in(&sandbox.path("odd").join(folder)) {
            let frames = sandbox.frames("features", &format!("{folder}/{}", stem(&file)));
            assert_eq!(frames.batch.columns()[1..], clean.batch.columns()[1..], "{file:?}");
            let expected = if folder == "warn" { warnings.next().unwrap() } else { &[] };
            assert_eq!(codes(&frames.footer), expected, "{file:?}");
        }
    }
    assert_eq!(warnings.next(), None);
}

#[test]
fn bad_files_are_refused_with_their_line_and_cause() {
    let sandbox = with_odd_files();
    for (name, line, causes) in [
        ("empty", "", &["empty"][..]),
        ("lfs-pointer", "", &["Git LFS pointer", "git lfs pull"]),
        ("no-motion", "", &["no MOTION"]),
        ("no-frames", "", &["no frames"]),
        ("frame-time-zero", "51:", &["Frame Time is zero", "--source-fps"]),
        ("nan", "55:", &["not a finite number", "rotation of "]),
        ("windows-nan", "54:", &["not a finite number", "rotation of "]),
        ("short-middle-row", "56:", &["22 values", "24 channels"]),
        ("merge-conflict", "57:", &["<<<<<<<"]),
        ("unknown-channel", "5:", &["is not a channel name"]),
        ("unclosed-brace", "", &["`Hips` is still open"]),
        ("two-roots", "", &["Hips, ", "--root"]),
    ] {
        let run = sandbox.run(&format!("extract odd/refuse/{name}.bvh")).exits(1);
        causes.iter().fold(run.says(&format!("{name}.bvh:{line}")), |run, cause| run.says(cause));
        assert!(files_in(&sandbox.path("features")).is_empty());
    }
    sandbox.ok("extract odd/refuse/two-roots.bvh --root Hips").says("left out");
    sandbox.ok("extract odd/refuse/frame-time-zero.bvh --source-fps 30");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn every_real_file_gives_its_independent_answer() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    let table = read_tsv(&mocap.join("expected.tsv"));
    assert!(table.len() >= 66);
    for row in table {
        let [file, nodes, rows, up, skip, joint, x, y, z, _] = &row[..] else { panic!("{row:?}") };
        let (path, count) = (mocap.join(file), |text: &str| text.parse::<usize>().unwrap());
        let clip = Clip::read(&path).unwrap();
        assert_eq!((clip.names().count(), clip.frames()), (count(nodes), count(rows)), "{file}");

        let mut command = sandbox.command("extract -q --features gf --rotations quat");
        assert!(command.arg(&path).status().unwrap().success(), "{file}");
        let frames = sandbox.frames("features", stem(&path));
        let (least, most) = skip.split_once('-').unwrap_or((skip, skip));
        assert!((count(least)..=count(most)).contains(&(count(rows) - frames.rows())), "{file}");
        assert_eq!(frames.footer["up"], *up, "{file}");
        assert!(!codes(&frames.footer).contains(&"up-unclear"), "{file}");
        let expected = DVec3::from_array([x, y, z].map(|value| value.parse().unwrap()));
        let found = frames.path_of(joint)[frames.rows() - 1];
        assert!(found.distance(expected) < 1e-4 + 1e-5 * expected.length(), "{file}: {found}");
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn the_broken_real_files_are_refused() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    sandbox.copy(&mocap.join("broken"), "clips");
    let report = sandbox.run("extract clips --json").exits(1).json();
    assert_eq!(report["failed"], 3);
    for (clip, cause) in items(&report["clips"]).iter().zip(["ROOT", "values", "values"]) {
        assert!(clip["error"].as_str().unwrap().contains(cause), "{clip}");
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn parsed_values_equal_bvh_anims() {
    let files = files_in(&shared("mocap").join("cmu"));
    assert!(files.len() >= 26);
    for file in files {
        let theirs = bvh_anim::from_bytes(std::fs::read(&file).unwrap()).unwrap();
        let ours = Clip::read(&file).unwrap();
        assert_eq!(ours.frames(), theirs.num_frames());
        for (frame, expected) in theirs.frames().enumerate() {
            let found: Vec<f32> = ours.values(frame).unwrap().iter().map(|&x| x as f32).collect();
            assert_eq!(found, expected.as_slice(), "{file:?} frame {frame}");
        }
    }
}
