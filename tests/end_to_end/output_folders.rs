//! What a run may replace, what is stale, and what a killed run left behind.

use crate::support::{Sandbox, asset, codes};

/// Each writer's command, and one of its files.
const WRITERS: [(&str, &str); 7] = [
    ("convert clips --to bvh", "walk.bvh"),
    ("convert clips --to glb", "walk.glb"),
    ("convert clips --to humanml3d", "new_joints/walk.npy"),
    ("convert clips --to humanml3d", "train.txt"),
    ("convert clips --to humanml3d", "Mean.npy"),
    ("restore features", "walk.bvh"),
    ("restore features --to glb", "walk.glb"),
];

fn with_dataset() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["walk", "cartwheel"] {
        sandbox.save(&format!("clips/{name}.bvh"), &asset(name).with_rows(0..40));
    }
    sandbox.ok("extract clips");
    sandbox
}

/// A change that leaves the file looking like rotfeat's.
fn edit(sandbox: &Sandbox, file: &str) -> Vec<u8> {
    let mut bytes = sandbox.read(file);
    match bytes.windows(4).position(|word| word == b"Head") {
        Some(place) => bytes[place..place + 4].copy_from_slice(b"Kopf"),
        None if file.ends_with(".txt") => bytes = b"walk\n".into(),
        None => *bytes.iter_mut().nth_back(3).unwrap() ^= 1,
    }
    sandbox.write(file, &bytes);
    bytes
}

#[test]
fn a_file_that_the_user_has_changed_is_replaced_only_by_force() {
    let sandbox = with_dataset();
    for (number, (command, file)) in WRITERS.iter().enumerate() {
        let (command, file) = (format!("{command} -o {number}"), format!("{number}/{file}"));
        sandbox.ok(&command);
        sandbox.ok(&format!("{command} --skip-last 9"));
        let edited = edit(&sandbox, &file);
        let refused = sandbox.run(&command).says("has been changed").says("--force");
        assert!(refused.code != Some(0) && sandbox.read(&file) == edited, "{file}");
        sandbox.ok(&format!("{command} --force"));
        assert_ne!(sandbox.read(&file), edited);
        sandbox.ok(&format!("{command} --skip-last 6"));
    }
}

#[test]
fn a_change_is_seen_from_a_folder_below_the_one_that_was_written() {
    let sandbox = with_dataset();
    sandbox.ok("convert clips --base . --to bvh -o out");
    sandbox.ok("convert clips --to bvh -o out/clips --fps 30");
    sandbox.ok("convert clips --base . --to bvh -o out --fps 20");
    edit(&sandbox, "out/clips/walk.bvh");
    sandbox.run("convert clips --to bvh -o out/clips").exits(1).says("has been changed");
}

#[test]
fn a_folder_with_no_record_reruns_and_its_stale_files_are_found() {
    let sandbox = with_dataset();
    for (number, (command, file)) in WRITERS.iter().enumerate() {
        sandbox.ok(&format!("{command} -o {number}"));
        std::fs::remove_file(sandbox.path(&format!("{number}/.rotfeat.written"))).unwrap();
        let before = sandbox.read(&format!("{number}/{file}"));
        let one = command
            .replace("clips", "clips/walk.bvh")
            .replace("features", "features/frames/walk.parquet");
        sandbox.ok(&format!("{one} -o {number} --skip-last 9")).says("cartwheel").says("--prune");
        assert_ne!(sandbox.read(&format!("{number}/{file}")), before, "{file}");
    }
}

#[test]
fn stale_files_are_warned_of_and_pruned_unless_they_were_changed() {
    let sandbox = with_dataset();
    let cut = |names: &[&str]| {
        let rows = names.iter().map(|name| format!("walk,0,0.2,{name}\n"));
        sandbox.write("cuts.csv", format!("clip,start,end,name\n{}", String::from_iter(rows)));
    };
    for (command, output) in [("convert clips --to bvh", "a"), ("restore features", "b")] {
        let command = format!("{command} --cuts cuts.csv -o {output}");
        cut(&["old", "edited"]);
        assert_eq!(codes(&sandbox.json(&command)), [""; 0]);
        edit(&sandbox, &format!("{output}/walk/edited.bvh"));
        sandbox.write(&format!("{output}/walk/mine.bvh"), "the user's");
        cut(&["new"]);
        sandbox.ok(&command).says("walk/old.bvh; use --prune").says("changed since");
        assert_eq!(sandbox.json(&format!("{command} --prune"))["pruned"], 1);
        let left = Vec::from_iter(sandbox.contents(&format!("{output}/walk")).into_keys());
        assert_eq!(left, ["edited.bvh", "mine.bvh", "new.bvh"]);
    }
}

#[test]
fn pruning_spares_other_formats_failed_clips_and_whatever_is_outside() {
    let sandbox = with_dataset();
    sandbox.ok("convert clips --to glb -o out");
    sandbox.ok("convert clips --to bvh -o out");
    let before = sandbox.contents("out");
    sandbox.write("clips/walk.bvh", "damaged");
    sandbox.run("convert clips --to bvh -o out --prune").exits(1);
    sandbox
        .run("convert clips/cartwheel.bvh missing --base clips --to bvh -o out --prune")
        .exits(1);
    assert_eq!(sandbox.contents("out"), before);

    sandbox.write("walk.bvh", sandbox.read("out/walk.bvh"));
    let record = String::from_utf8(sandbox.read("out/.rotfeat.written")).unwrap();
    sandbox.write(
        "out/.rotfeat.written",
        record.replace("\"walk.bvh", "\"../walk.bvh") + "{\"cut off",
    );
    sandbox.ok("convert clips/cartwheel.bvh --to bvh -o out --prune");
    assert!(sandbox.path("walk.bvh").exists());
}

#[test]
fn the_next_run_clears_what_a_killed_one_left() {
    let sandbox = with_dataset();
    for (number, (command, file)) in WRITERS.iter().enumerate() {
        let leftover = sandbox
            .path(&format!("{number}/{file}"))
            .with_file_name(".rotfeat-0123456789ab-Ab12Cd.tmp");
        sandbox.write(leftover.to_str().unwrap(), "half a file");
        sandbox.ok(&format!("{command} -o {number}"));
        assert!(!leftover.exists(), "{command}");
    }
}

#[test]
fn the_users_clips_in_the_output_folder_are_inputs_and_its_output_is_not() {
    let (sandbox, clip) = (Sandbox::new(), asset("walk").with_rows(0..9));
    for name in ["walks/a", "walks/b", "flips/c"] {
        sandbox.save(&format!("data/{name}.bvh"), &clip);
    }
    for earlier in [0, 3] {
        let result = sandbox.json("convert data --to bvh -o data/walks");
        assert_eq!((&result["written"], &result["earlier_output"]), (&3.into(), &earlier.into()));
    }
    // A folder gives other formats only if it has no BVH, and earlier output must not count as one.
    sandbox.ok("convert data/flips --to glb -o models");
    for _ in 0..2 {
        assert_eq!(sandbox.json("convert models --to bvh -o models/bvh")["clips"][0]["clip"], "c");
    }
}

#[test]
fn a_long_bvh_is_the_same_across_the_blocks_that_it_is_written_in() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    // The neck is in gimbal lock across the first border, at frame 4,096.
    let locked = glam::DQuat::from_rotation_x(std::f64::consts::FRAC_PI_2);
    let long = walk.with_rows((0..4400).map(|frame| frame % 200)).changed(|frame, pose| {
        if (4000..4200).contains(&frame) {
            pose[walk.index("Neck")].1 = locked;
        }
    });
    sandbox.save("long.bvh", &long);
    for format in ["bvh", "glb"] {
        sandbox.ok(&format!("convert long.bvh --to {format}"));
        sandbox.ok(&format!(
            "compare long.bvh converted/long.{format} --max-position 0.01 --max-angle 0.05"
        ));
    }
}
