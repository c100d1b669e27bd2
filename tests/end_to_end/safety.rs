//! Runs that are killed, cannot write, or meet each other.

use std::collections::BTreeMap;
use std::process::Stdio;
use std::time::Instant;

use crate::batch::with_thirteen_clips;
use crate::support::Sandbox;

type Contents = BTreeMap<String, u64>;

/// Each visible file is one of a finished run's, and an index only stands among its own files.
#[track_caller]
fn assert_whole(sandbox: &Sandbox, runs: [&Contents; 2]) {
    let mut visible = sandbox.contents("features");
    visible.retain(|name, _| !(name.contains(".rotfeat-") && name.ends_with(".tmp")));
    for (name, hash) in &visible {
        assert!(runs.iter().any(|run| run.get(name) == Some(hash)), "{name} is not whole");
    }
    assert!(!visible.contains_key("clips.parquet") || runs.contains(&&visible));
}

/// The contents of an earlier run with other options, and of the run under test.
fn two_runs(sandbox: &Sandbox) -> [Contents; 2] {
    [("old", "--scale 2"), ("new", "")].map(|(folder, flags)| {
        sandbox.ok(&format!("extract clips -o {folder} {flags}"));
        sandbox.contents(folder)
    })
}

#[test]
fn a_kill_at_any_moment_leaves_whole_files_and_the_next_run_finishes() {
    let sandbox = with_thirteen_clips();
    let [old, new] = two_runs(&sandbox);
    let started = Instant::now();
    sandbox.ok("extract clips");
    let (whole_run, mut killed) = (started.elapsed(), 0);
    for moment in 0..12 {
        sandbox.copy(&sandbox.path("old"), "features");
        let mut child = sandbox.command("extract clips -q").spawn().unwrap();
        std::thread::sleep(whole_run * moment / 12);
        child.kill().unwrap();
        killed += usize::from(!child.wait().unwrap().success());
        assert_whole(&sandbox, [&old, &new]);
        sandbox.ok("extract clips");
        assert_eq!(sandbox.contents("features"), new);
    }
    assert!(killed > 0);
}

#[cfg(unix)]
#[test]
fn a_write_error_leaves_whole_files_and_the_next_run_finishes() {
    let sandbox = with_thirteen_clips();
    let [old, new] = two_runs(&sandbox);
    sandbox.copy(&sandbox.path("old"), "features");
    // A limit on file size fails the long clips part of the way through, as a full disk would.
    let output = std::process::Command::new("sh")
        .args(["-c", "ulimit -f 3000; exec \"$0\" extract clips", env!("CARGO_BIN_EXE_rotfeat")])
        .current_dir(sandbox.path("."))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("free some disk space and run again"));
    let (found, index) = (sandbox.contents("features"), sandbox.path("features/clips.parquet"));
    let index = crate::support::Frames::read(&index);
    assert_eq!(found.keys().filter(|name| name.starts_with("frames/")).count(), 13);
    for (name, hash) in found.iter().filter(|(name, _)| name.starts_with("frames/")) {
        let run = if index.strings("file").contains(&name.as_str()) { &new } else { &old };
        assert_eq!(run.get(name), Some(hash), "{name}");
    }
    sandbox.ok("extract clips");
    assert_eq!(sandbox.contents("features"), new);
}

#[test]
fn a_folder_that_cannot_be_made_is_an_error() {
    let sandbox = Sandbox::with_assets();
    sandbox.write("taken", "a file");
    sandbox.run("extract clips -o taken").exits(1).says("cannot create the folder");
    assert_eq!(sandbox.read("taken"), b"a file");
}

#[test]
fn two_runs_on_one_folder_leave_one_runs_dataset() {
    let sandbox = with_thirteen_clips();
    let runs = two_runs(&sandbox);
    let start = |flags| sandbox.command(&format!("extract clips -q {flags}")).spawn().unwrap();
    for mut running in ["--scale 2", ""].map(start) {
        assert!(running.wait().unwrap().success());
    }
    assert!(runs.contains(&sandbox.contents("features")));
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let sandbox = Sandbox::with_assets();
    for arguments in ["inspect clips --json", "extract clips --features dim", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            sandbox.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
}
