//! What Windows, macOS or another processor could get wrong, as far as any system can show it.

use std::io::Read;
use std::process::Command;

use crate::support::{
    Run, Sandbox, assert_close, clips_of, in_project, largest, paired, tolerance,
};

#[test]
fn a_file_that_is_being_read_is_replaced_and_its_reader_keeps_the_old_one() {
    let (sandbox, name) = (Sandbox::with_assets(), "features/frames/walk.parquet");
    sandbox.ok("extract clips/walk.bvh");
    let (old, mut reader) = (sandbox.read(name), std::fs::File::open(sandbox.path(name)).unwrap());
    sandbox.ok("extract clips/walk.bvh --scale 2");
    let mut read = Vec::new();
    reader.read_to_end(&mut read).unwrap();
    assert!(read == old && sandbox.read(name) != old);
}

#[test]
fn a_path_may_be_longer_than_windows_usual_limit_and_no_lock_file_stays() {
    let (sandbox, folder) = (Sandbox::with_assets(), ["a-folder-with-a-long-name"; 12].join("/"));
    sandbox.ok(&format!("convert clips/walk.bvh --to bvh -o {folder}"));
    let names = Vec::from_iter(sandbox.contents(&folder).into_keys());
    assert_eq!(names, [".rotfeat.written", "walk.bvh"]);
}

#[test]
fn a_file_that_is_spelt_as_an_earlier_run_spelt_it_is_not_pruned() {
    let sandbox = Sandbox::new();
    sandbox.copy(&in_project("assets/walk.bvh"), "clips/Day");
    sandbox.ok("convert clips --to bvh");
    std::fs::rename(sandbox.path("clips/Day"), sandbox.path("clips/day")).unwrap();
    let folder = sandbox.path("converted/day");
    // Where the file system minds letter case, a link stands in for one that does not.
    #[cfg(unix)]
    if !folder.exists() {
        std::os::unix::fs::symlink("Day", &folder).unwrap();
    }
    let result = sandbox.json("convert clips --to bvh --prune");
    assert_eq!(clips_of(&result)[0]["clip"], "day/walk");
    assert!(folder.join("walk.bvh").is_file() && result["pruned"] == 0);
}

#[test]
fn restore_passes_over_the_attribute_files_of_macos() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("extract clips/walk.bvh");
    sandbox.copy(&sandbox.path("features/frames"), "copied");
    sandbox.write("copied/._walk.parquet", [0, 5, 22, 7]);
    assert_eq!(sandbox.json("restore copied")["written"], 1);
}

/// Windows gives the main thread 1 MiB, where Linux and macOS give it 8.
#[cfg(unix)]
#[test]
fn every_command_takes_the_deepest_skeleton_on_a_stack_as_small_as_windows() {
    const DEPTH: usize = 1999;
    let joint = |number| format!("JOINT j{number} {{\nOFFSET 0 1 0\nCHANNELS 1 Zrotation\n");
    let row = |angle| format!("0 0 0 0 0 0{}\n", format!(" {angle}").repeat(DEPTH));
    let text = format!(
        "HIERARCHY\nROOT top {{\nOFFSET 0 0 0\n\
         CHANNELS 6 Xposition Yposition Zposition Zrotation Yrotation Xrotation\n\
         {}{}MOTION\nFrames: 2\nFrame Time: 0.1\n{}{}",
        String::from_iter((0..DEPTH).map(joint)),
        "}\n".repeat(DEPTH + 1),
        row(0.01),
        row(0.02),
    );
    let sandbox = Sandbox::new();
    sandbox.write("deep.bvh", text);
    for arguments in [
        "extract deep.bvh",
        "inspect deep.bvh",
        "report deep.bvh",
        "restore features",
        "compare deep.bvh restored/deep.bvh",
        "convert deep.bvh --to glb",
        "choose-direction converted/deep.glb",
    ] {
        let script = format!("ulimit -s 1024; exec \"$0\" {arguments} -j1");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_rotfeat")]).current_dir(sandbox.path("."));
        Run::from(shell.output().unwrap()).exits(0);
    }
}

/// Each run's arguments. The later ones go through the kernels of the edits.
const COMPARED_RUNS: [&str; 4] = [
    "--features gf,dif,dim,steady --with end-sites,links,trajectory,contacts",
    "--features gf --rotations 6d,5d,quat,matrix",
    "--features dim --fps 50 --smooth 8 --mirror",
    "--features gf --retarget humanoid --ground",
];

#[test]
#[ignore = "needs a build for another processor; tests/arm/run makes one"]
fn another_build_gives_the_same_features() {
    let other = std::env::var_os("ROTFEAT_OTHER_BUILD").expect("ROTFEAT_OTHER_BUILD is not set");
    let sandbox = Sandbox::with_assets();
    let real = in_project("../shared/mocap/cmu");
    if real.is_dir() {
        sandbox.copy(&real, "clips/cmu");
    }
    for flags in COMPARED_RUNS {
        let result = sandbox.json(&format!("extract clips -o own {flags}"));
        let mut command = Command::new(&other);
        command.args(format!("extract clips -o other {flags}").split(' '));
        Run::from(command.current_dir(sandbox.path(".")).output().unwrap()).exits(0);
        assert!(sandbox.contents("own").keys().eq(sandbox.contents("other").keys()), "{flags}");
        let mut worst = (0.0, String::new());
        for clip in clips_of(&result).iter().map(|clip| clip["clip"].as_str().unwrap()) {
            let [own, other] = ["own", "other"].map(|dataset| sandbox.frames(dataset, clip));
            assert_eq!(own.names(), other.names());
            for name in own.names() {
                let (expected, found) = (own.column(&name), other.column(&name));
                let what = format!("{clip} {name}");
                assert_close(&found, &expected, tolerance(&name), &format!("{what} with {flags}"));
                let gap = largest(paired(&found, &expected).map(|(a, b)| (a - b).abs()));
                let share = gap / largest(expected.iter().map(|value| value.abs()));
                if share > worst.0 {
                    worst = (share, what);
                }
            }
        }
        let clips = clips_of(&result).len();
        println!("{flags}: {clips} clips, at most {:.1e} apart {}", worst.0, worst.1);
        for dataset in ["own", "other"] {
            std::fs::remove_dir_all(sandbox.path(dataset)).unwrap();
        }
    }
}
