//! Every command edits as `extract` does. tests/python/test_every_edit.py tries each flag on each.

use glam::{DQuat, DVec3};

use crate::support::{Plain, Sandbox, assert_close, asset, paired};

const IN_THE_AIR: &str = "clip,start_frame,end_frame,name\nbackflip,65,85,air\n";

#[test]
fn a_cut_has_the_frames_that_the_whole_edited_take_has() {
    let sandbox = Sandbox::new();
    sandbox.save("backflip.bvh", &asset("backflip").moved(DQuat::IDENTITY, DVec3::Y * 30.0));
    sandbox.write("cuts.csv", IN_THE_AIR);
    for edits in ["--ground", "--height 2 --ground", "--retarget humanoid --ground"] {
        sandbox.ok(&format!("extract backflip.bvh {edits} -o whole"));
        let run = sandbox.ok(&format!("extract backflip.bvh {edits} --cuts cuts.csv -o cut"));
        assert!(!run.stdout.contains("T-pose"), "a late start is no dropped T-pose");
        let (whole, cut) =
            (sandbox.frames("whole", "backflip"), sandbox.frames("cut", "backflip/air"));
        for name in ["root_pos", "joint_rot_6d"] {
            let (all, width) = (whole.column(name), whole.column(name).len() / whole.rows());
            assert_close(&cut.column(name), &all[65 * width..85 * width], 1e-6, edits);
        }
    }
}

#[test]
fn choose_direction_agrees_with_extract_on_edited_clips() {
    let sandbox = Sandbox::with_assets();
    sandbox.write("cuts.csv", "clip,start,end\nwalk,0,2\nbackflip,0,0.5\n");
    let flags = "clips --cuts cuts.csv --retarget humanoid --skip-last auto";
    let chosen = sandbox.json(&format!("choose-direction {flags}"));
    assert_eq!(chosen["groups"], sandbox.json(&format!("extract {flags}"))["groups"]);
    // The flip itself, which facing fails on, is cut away.
    assert_eq!(chosen["groups"][0]["kind"], "facing");
}

#[test]
fn a_restored_clip_keeps_its_sources_axes_through_edits_that_keep_its_bones() {
    let sandbox = Sandbox::new();
    let z_up =
        asset("backflip").moved(DQuat::from_rotation_x(std::f64::consts::FRAC_PI_2), DVec3::ZERO);
    sandbox.save("backflip.bvh", &z_up);
    sandbox.write("cuts.csv", IN_THE_AIR);
    sandbox.ok("extract backflip.bvh --scale 0.01");
    sandbox.ok("restore features --cuts cuts.csv --fps 30");
    let found = Plain::read(&sandbox.path("restored/backflip/air.bvh"));
    assert_eq!(found.rows.len(), 10);
    for frame in 0..10 {
        let mut joints = paired(found.world(frame), z_up.world(65 + 2 * frame));
        assert!(joints.all(|(found, wanted)| found.0.distance(wanted.0) < 0.01), "frame {frame}");
    }
}

#[test]
fn a_caption_does_not_change_the_delimiter_of_the_cuts() {
    let sandbox = Sandbox::with_assets();
    for table in [
        "clip,start,end,caption\nwalk,1,2,\"the clip starts; and ends\"\n",
        "Clips, with their start and end\nclip;start;end\nwalk;1,0;2\n",
        "clip,start,end,\"note; or\ttwo\"\nwalk,1,2,\n",
    ] {
        sandbox.write("cuts.csv", table);
        assert_eq!(sandbox.json("extract clips --cuts cuts.csv")["frames"], 60, "{table}");
    }
}
