//! The public Rust items.

use rotfeat::{Clip, Direction, FeatureOptions, Motion, ReadOptions};

use crate::support::{Frames, Sandbox, assert_close, asset};

fn features(motion: &Motion) -> Frames {
    let direction = Direction::new([1.0, 0.0, 1.0]).unwrap();
    let batch = motion.features("alone", direction, &FeatureOptions::default()).unwrap();
    Frames { footer: serde_json::Value::Null, batch }
}

fn motion_of(clip: &Clip) -> Motion {
    Motion::new(clip, &ReadOptions::default()).unwrap()
}

#[test]
fn a_record_batch_holds_what_extract_writes() {
    let clip = asset("tumble");
    let (found, written) = (
        features(&motion_of(&Clip::parse(clip.to_text()).unwrap())),
        Sandbox::new().extract(&clip, "--direction 1,0,1"),
    );
    assert_eq!(found.names(), written.names());
    found.names().iter().for_each(|name| assert_eq!(found.column(name), written.column(name)));
}

#[test]
fn mirroring_twice_gives_the_clip_back_on_any_rig() {
    for (rig, clip) in crate::invariance::rigs(&asset("walk")) {
        let motion = motion_of(&Clip::parse(clip.to_text()).unwrap());
        let (once, own) = (motion.mirrored().unwrap(), features(&motion));
        let twice = features(&once.mirrored().unwrap());
        assert_ne!(features(&once).column("gf_joint_pos"), own.column("gf_joint_pos"));
        for name in ["root_pos", "joint_rot_6d", "dim_root_rot_6d", "gf_joint_pos"] {
            assert_close(&twice.column(name), &own.column(name), 1e-6, &format!("{rig}: {name}"));
        }
    }
}

#[cfg(feature = "bvh_anim")]
#[test]
fn a_clip_from_bvh_anim_gives_the_same_features() {
    let text = std::fs::read(crate::support::in_project("assets/walk.bvh")).unwrap();
    let converted = Clip::try_from(&bvh_anim::from_bytes(&text).unwrap()).unwrap();
    let (found, own) =
        (features(&motion_of(&converted)), features(&motion_of(&Clip::parse(text).unwrap())));
    for name in own.names() {
        assert_close(
            &found.column(&name),
            &own.column(&name),
            crate::support::tolerance(&name),
            &name,
        );
    }
}
