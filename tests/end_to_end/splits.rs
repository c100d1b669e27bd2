//! No motion gets into two splits unnoticed.

use std::collections::BTreeMap;

use glam::{DQuat, DVec3};

use crate::support::{Sandbox, asset, clips_of, codes};

#[test]
fn a_mirrored_file_shares_the_split_of_its_twin() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("convert clips --to bvh --mirror -o bvh");
    sandbox.ok("convert clips --to humanml3d --mirror -o npy");
    for (folder, prefix, suffix) in
        [("bvh", "", ".mirror"), ("npy/new_joints --formats npy", "M", "")]
    {
        let result = sandbox.json(&format!("extract {folder} --split 50,0,50 --prune"));
        let clips = clips_of(&result).iter();
        let splits =
            BTreeMap::from_iter(clips.map(|clip| (clip["clip"].as_str().unwrap(), &clip["split"])));
        for name in crate::support::ASSETS {
            assert_eq!(splits[name], splits[&*format!("{prefix}{name}{suffix}")], "{folder}");
        }
        assert!(
            !codes(&result).contains(&"duplicate-clips")
                && !codes(&result).contains(&"empty-split")
        );
    }
}

#[test]
fn one_motion_in_two_splits_is_warned_of_whatever_its_form() {
    // By sha256sum, the names a and b fall at 79% and 24% of the range.
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    sandbox.save("a.bvh", &walk);
    sandbox.save("same/b.bvh", &walk);
    sandbox.save("moved/b.bvh", &walk.scaled(0.01).moved(DQuat::from_rotation_y(1.0), DVec3::X));
    sandbox.save("mirrored/b.bvh", &walk.mirrored());
    sandbox.save("other/b.bvh", &asset("tumble").with_rows(0..walk.rows.len()));
    sandbox.ok("convert same --to glb -o glb");
    for (copy, is_copy) in
        [("same", true), ("moved", true), ("mirrored", true), ("glb", true), ("other", false)]
    {
        for command in ["extract", "convert --to humanml3d"] {
            let result = sandbox.json(&format!("{command} a.bvh {copy} --split 50,0,50"));
            assert_eq!(codes(&result).contains(&"duplicate-clips"), is_copy, "{command} {copy}");
        }
    }
    assert!(
        !codes(&sandbox.json("extract a.bvh same --split 90,0,10")).contains(&"duplicate-clips")
    );
}

#[test]
fn restore_puts_a_clip_in_the_split_that_extract_does() {
    let sandbox = Sandbox::new();
    // By sha256sum, the names a, b and x fall at 79%, 24% and 18% of the range.
    sandbox.save("clips/a.bvh", &asset("walk"));
    sandbox.save("clips/b.bvh", &asset("walk"));
    sandbox.write("cuts.csv", "clip,start,end,name\na,0,1,x\nb,0,1,x\n");
    sandbox.ok("extract clips --cuts cuts.csv");
    sandbox.ok("restore features --to humanml3d --split 50,0,50 -o set");
    assert_eq!(sandbox.read("set/test.txt"), b"a_x\n");
    assert_eq!(sandbox.read("set/train.txt"), b"b_x\n");
}
