//! Runs that nobody watches: repeatable, incremental and sharded.

use std::fs::File;
use std::time::SystemTime;

use serde_json::{Value, json};

use crate::support::{ASSETS, Frames, Sandbox, asset, clips_of, codes};

/// The assets, and nine pieces of them in a folder below.
pub fn with_thirteen_clips() -> Sandbox {
    let sandbox = Sandbox::with_assets();
    for piece in 0..9 {
        let clip = asset(ASSETS[piece % 4]);
        let rows = (0..300 * piece + 20).map(|frame| frame % clip.rows.len());
        sandbox.save(&format!("clips/more/{piece}.bvh"), &clip.with_rows(rows));
    }
    sandbox
}

fn counts(report: &Value) -> [u64; 3] {
    ["written", "unchanged", "failed"].map(|key| report[key].as_u64().unwrap())
}

#[test]
fn threads_argument_order_folders_and_shards_leave_the_bytes_alone() {
    let sandbox = with_thirteen_clips();
    sandbox.ok("extract clips -o one -j 1");
    let expected = sandbox.contents("one");
    assert_eq!(expected.len(), 17);

    sandbox.ok("extract clips -o two -j 2");
    assert_eq!(sandbox.contents("two"), expected);
    sandbox.copy(&sandbox.path("clips"), "elsewhere");
    let reversed =
        sandbox.contents("clips").into_keys().rev().map(|name| format!("elsewhere/{name} "));
    sandbox.ok(&format!("extract {} -o reversed -j 5", reversed.collect::<String>()));
    assert_eq!(sandbox.contents("reversed"), expected);

    let shard = |k| sandbox.command(&format!("extract clips -q -o shards --shard {k}/3")).spawn();
    for mut running in [1, 2, 3].map(|k| shard(k).unwrap()) {
        assert!(running.wait().unwrap().success());
    }
    assert!(!sandbox.path("shards/clips.parquet").exists());
    assert_eq!(counts(&sandbox.json("extract clips -o shards")), [0, 13, 0]);
    assert_eq!(sandbox.contents("shards"), expected);
}

#[test]
fn only_what_changed_is_redone() {
    let sandbox = with_thirteen_clips();
    let run = |flags: &str| counts(&sandbox.json(&format!("extract clips {flags}")));
    assert_eq!(run(""), [13, 0, 0]);
    let walk = File::options().write(true).open(sandbox.path("clips/walk.bvh")).unwrap();
    walk.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    assert_eq!(run(""), [0, 13, 0]);

    let mut changed = asset("walk");
    changed.rows[100][20] += 1.0;
    sandbox.save("clips/walk.bvh", &changed);
    assert_eq!(run(""), [1, 12, 0]);
    let whole = sandbox.contents("features");

    let mut damaged = sandbox.read("features/frames/tumble.parquet");
    damaged[5000] ^= 1;
    sandbox.write("features/frames/tumble.parquet", &damaged);
    sandbox.write("features/frames/backflip.parquet", &damaged[..999]);
    std::fs::remove_file(sandbox.path("features/frames/more/3.parquet")).unwrap();
    sandbox.write("features/stats.parquet", "");
    assert_eq!(run(""), [3, 10, 0]);
    assert_eq!(sandbox.contents("features"), whole);

    assert_eq!(run("--split 50,25,25"), [0, 13, 0]);
    for flags in ["--force", "--scale 2", "--scale 2 --direction lateral"] {
        assert_eq!(run(flags), [13, 0, 0], "{flags}");
    }
}

#[test]
fn one_broken_clip_costs_no_other() {
    let sandbox = Sandbox::with_assets();
    sandbox.write(
        "clips/broken.bvh",
        asset("walk").to_text().replacen(" 0.000000 \n", " 1.2.3 \n", 1),
    );
    let report = sandbox.run("extract clips --json").exits(1).says("broken.bvh:").json();
    assert_eq!(counts(&report), [4, 0, 1]);
    assert_eq!((&report["clips"][1]["status"], &report["frames"]), (&json!("failed"), &json!(840)));
    assert_eq!(Frames::read(&sandbox.path("features/clips.parquet")).strings("clip"), ASSETS);
}

#[test]
fn files_of_earlier_runs_are_reported_and_only_ours_are_pruned() {
    let sandbox = with_thirteen_clips();
    sandbox.ok("extract clips");
    sandbox.write("features/frames/mine.parquet", "not rotfeat's");
    let run =
        sandbox.ok("extract clips/more --features dim --json").says("13 files from an earlier run");
    assert_eq!(codes(&run.says("--base ./clips").json()), ["stale-files"; 2]);
    assert_eq!(sandbox.json("extract clips/more --prune")["pruned"], 13);
    assert_eq!(sandbox.contents("features/frames").len(), 10);
    assert!(sandbox.path("features/frames/mine.parquet").exists());
}

#[test]
fn logs_are_plain_folded_and_can_be_silenced() {
    let sandbox = Sandbox::new();
    let miscounted = asset("walk").with_rows(0..9).to_text().replace("Frames: 9", "Frames: 7");
    (0..30).for_each(|clip| sandbox.write(&format!("clips/{clip}.bvh"), &miscounted));
    let run = sandbox.ok("extract clips").says("27 more of this kind").prints("30 warnings");
    assert!(run.stderr.lines().count() == 4 && !run.stderr.contains(['\x1b', '\r']));
    let report = sandbox.json("extract clips");
    assert!(clips_of(&report).iter().all(|clip| codes(clip) == ["frame-count"]));
    let quiet = sandbox.ok("extract clips -q");
    assert_eq!(quiet.stdout + &quiet.stderr, "");
    assert_eq!(sandbox.run("extract clips --strict --json").exits(1).json()["failed"], 30);
}

#[test]
fn help_has_examples_and_wrong_calls_exit_with_two() {
    let sandbox = Sandbox::with_assets();
    for command in ["", "extract", "choose-direction", "inspect", "report", "restore", "compare"] {
        sandbox.ok(&format!("{command} --help")).prints("Examples:");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        sandbox.ok(&format!("completions {shell}")).prints("exclude-joints");
    }
    let wrong = "--fps=0 --scale=-1 --margin=91 --shard=0/2 --shard=3/2 -j0 --rotations=7d --up=w \
                 --direction=0,0,0 --direction=nan,1,1 --direction=nowhere --samples=0";
    for flag in wrong.split(' ').chain(["--forward z --body-up -z"]) {
        sandbox.run(&format!("extract clips {flag}")).exits(2);
    }
    assert!(!sandbox.path("features").exists());
}

#[test]
fn the_defaults_that_help_states_are_the_real_ones() {
    let sandbox = Sandbox::with_assets();
    let help = sandbox.ok("extract --help").stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    let stated = help.split("> ").zip(help.split("> ").skip(1)).filter_map(|(before, after)| {
        let flag = before.rsplit(" --").next()?.split(' ').next()?;
        Some(format!("--{flag}={}", after.split_once("[default: ")?.1.split(']').next()?))
    });
    let stated: Vec<String> = stated.collect();
    assert!(stated.len() >= 17, "{stated:?}");
    sandbox.ok(&format!("extract clips {}", stated.join(" ")));
    sandbox.ok("extract clips -o plain");
    assert_eq!(sandbox.contents("features"), sandbox.contents("plain"));
}
