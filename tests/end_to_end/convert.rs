//! `convert` to BVH and GLB. tests/python has other programs read the GLBs.

use glam::{DQuat, DVec3};

use crate::support::{Plain, Sandbox, Scene, asset, codes, in_project, paired};

#[test]
fn bvh_has_y_up_starts_at_the_root_and_is_scaled() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let on_its_side = walk.moved(DQuat::from_rotation_x(std::f64::consts::FRAC_PI_2), DVec3::ZERO);
    sandbox
        .save("walk.bvh", &on_its_side.under_reference(|(at, _)| (at * DVec3::X, DQuat::IDENTITY)));
    sandbox.ok("convert walk.bvh --to bvh --scale 0.01 --mirror").prints("2 clips, 480 frames");
    for (file, expected) in [("walk", walk.clone()), ("walk.mirror", walk.mirrored())] {
        let found = Plain::read(&sandbox.path(&format!("converted/{file}.bvh")));
        for frame in [0, 100, 239] {
            assert!(
                paired(found.world(frame), expected.world(frame))
                    .all(|(a, b)| a.0.distance(b.0 * 0.01) < 1e-4),
                "{file}"
            );
        }
    }
}

#[test]
fn a_glb_holds_the_motion_whether_converted_or_restored() {
    let sandbox = Sandbox::with_assets();
    sandbox.ok("convert clips --to glb");
    sandbox.ok("extract clips");
    sandbox.ok("restore features --to glb");
    for folder in ["converted", "restored"] {
        sandbox.ok(&format!("compare clips {folder} --max-position 0.01 --max-angle 0.01"));
    }
    sandbox.ok(&format!(
        "convert {} --to glb --takes grow -o arm",
        in_project("tests/fixtures/gltf/arm.gltf").display()
    ));
    sandbox.ok("extract arm -o stretched");
    assert!(
        sandbox.frames("stretched", "arm/grow").path_of("hand")[30].distance(DVec3::X * 16.0)
            < 1e-4
    );
}

#[test]
fn a_character_plays_what_extract_gives_on_its_skeleton() {
    let sandbox = Sandbox::with_assets();
    sandbox.save("hero.bvh", &crate::rigs::a_pose(&asset("walk")).scaled(0.013));
    sandbox.ok("convert hero.bvh --to glb -o .");
    for flags in ["", "--height 3"] {
        sandbox.ok(&format!("convert clips --to glb --retarget hero.glb {flags}"));
        sandbox.ok(&format!("convert clips --to bvh --retarget hero.glb -o plain {flags}"));
        sandbox.ok("compare plain converted --max-position 0.001 --max-angle 0.05");
    }
}

#[test]
fn only_its_own_output_is_replaced_and_never_an_input() {
    let sandbox = Sandbox::with_assets();
    let before = sandbox.contents("clips");
    sandbox.run("convert clips --to bvh -o clips").exits(1).says("an input of this run");
    sandbox.run("convert clips/walk.bvh --to bvh --base . -o .").exits(1).says("--force");
    assert_eq!(sandbox.contents("clips"), before);
    for format in ["bvh", "glb"] {
        let file = format!("converted/clips/walk.{format}");
        sandbox.write(&file, "mine");
        sandbox
            .run(&format!("convert . --to {format}"))
            .exits(1)
            .says("did not write it")
            .prints("3 clips");
        assert_eq!(sandbox.read(&file), b"mine");
        sandbox.ok(&format!("convert . --to {format} --force"));
        sandbox.ok(&format!("convert . --to {format} --fps 30")).prints("4 clips");
    }
}

#[test]
fn whatever_is_written_reads_back_with_the_same_frames_and_rate() {
    let sandbox = Sandbox::with_assets();
    for (fps, format) in
        [2.0, 29.97, 59.994, 1000.0].into_iter().flat_map(|fps| [(fps, "bvh"), (fps, "glb")])
    {
        let written = sandbox.json(&format!("convert clips/walk.bvh --to {format} --fps {fps}"));
        let read = &sandbox.json(&format!("inspect converted/walk.{format}"))["clips"][0];
        assert_eq!((&read["frames"], &read["fps"]), (&written["frames"], &fps.into()), "{format}");
    }
}

fn as_gltf(clip: &Plain) -> String {
    Scene::saved_in(clip).playing(clip).to_text()
}

#[test]
fn a_bvh_from_another_format_has_names_of_one_word_and_a_bvh_keeps_its_own() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk").with_rows(0..20));
    let rename =
        |_, name: &str| if name == "Neck" { "Bip_Head".into() } else { format!("Bip {name}") };
    sandbox.write("walk.gltf", as_gltf(&walk.renamed(rename)));
    sandbox.ok("extract walk.gltf");
    for (command, file) in [
        ("convert walk.gltf --to bvh", "converted/walk.bvh"),
        ("restore features", "restored/walk.bvh"),
    ] {
        assert_eq!(codes(&sandbox.json(command)), ["names-changed"]);
        let written = Plain::read(&sandbox.path(file));
        assert_eq!(
            ["Bip_Hips", "Bip_Head", "Bip_Head_2"].map(|name| written.index(name)),
            ["Hips", "Neck", "Head"].map(|name| walk.index(name))
        );
        sandbox.ok(&format!("compare walk.gltf {file} --max-position 0.01"));
    }
    sandbox.save("own.bvh", &walk.renamed(rename));
    sandbox.ok("convert own.bvh --to bvh -o kept");
    assert!(String::from_utf8(sandbox.read("kept/own.bvh")).unwrap().contains("ROOT Bip Hips\n"));
}

#[test]
fn a_joint_gets_position_channels_only_if_it_truly_slides() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk").with_rows(0..20));
    let (mut nodes, knee) = (walk.nodes.clone(), walk.index("LeftLeg"));
    nodes[knee].channels.clone_from(&walk.nodes[0].channels);
    for (centimetres, channels, warnings) in [(0.08, 3, &[][..]), (1.0, 6, &["joints-slide"])] {
        let clip = walk.rewritten(nodes.clone(), |frame, pose| {
            pose[knee].0.y += centimetres * (frame as f64).sin()
        });
        sandbox.write("walk.gltf", as_gltf(&clip));
        assert_eq!(codes(&sandbox.json("convert walk.gltf --to bvh")), warnings);
        let written = Plain::read(&sandbox.path("converted/walk.bvh"));
        assert_eq!(written.nodes[written.index("LeftLeg")].channels.len(), channels);
        sandbox.ok("compare walk.gltf converted/walk.bvh --max-position 0.1");
    }
}
