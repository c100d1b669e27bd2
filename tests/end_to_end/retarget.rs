//! Putting humanoids on one skeleton. `--nocapture` shows the figures that the manual quotes.

use glam::{DQuat, DVec3};

use crate::invariance::bones_along_x;
use crate::rigs::{a_pose, rolled, with_chain};
use crate::support::{
    Frames, Sandbox, asset, codes, in_project, items, largest, number, paired, read_tsv, shared,
};

const LONG_BONES: [[&str; 2]; 4] = [
    ["UpperLeg", "LowerLeg"],
    ["LowerLeg", "Foot"],
    ["UpperArm", "LowerArm"],
    ["LowerArm", "Hand"],
];

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

fn path_of_role(frames: &Frames, role: &str) -> Option<Vec<DVec3>> {
    Some(frames.path_of(frames.footer["rig"]["roles"][role].as_str()?))
}

fn bone(frames: &Frames, side: &str, ends: [&str; 2]) -> Option<Vec<DVec3>> {
    let [near, far] = ends.map(|end| path_of_role(frames, &format!("{side}{end}")));
    Some(near?.iter().zip(far?).map(|(near, far)| far - near).collect())
}

/// The mean angle of the long bone that strays most from the source's.
fn worst_bone_deg(source: &Frames, target: &Frames) -> f64 {
    let off = |(side, ends): (&str, [&str; 2])| {
        let Some(given) = bone(source, side, ends) else {
            // A source may end at its forearms or its shins, but it has no less.
            assert!(ends[0].starts_with("Lower"), "the source has no {side} {ends:?}");
            return None;
        };
        let made = bone(target, side, ends).expect("the target has every long bone");
        Some(mean(paired(given, made).map(|(a, b)| a.angle_between(b).to_degrees())))
    };
    let bones = ["left", "right"].into_iter().flat_map(|side| LONG_BONES.map(|ends| (side, ends)));
    largest(bones.filter_map(off))
}

/// Of the root and the joints of `a`, in every frame.
fn distances(a: &Frames, b: &Frames) -> Vec<f64> {
    let apart = |name: &str| {
        Vec::from_iter(paired(a.path_of(name), b.path_of(name)).map(|(a, b)| a.distance(b)))
    };
    a.list("joints")
        .into_iter()
        .chain([a.footer["root"].as_str().unwrap()])
        .flat_map(apart)
        .collect()
}

fn assert_all_alike(sandbox: &Sandbox, ids: &[&str]) {
    // Some of the rigs have every bone along X.
    assert_eq!(codes(&sandbox.json("extract clips --retarget humanoid")), ["rest-pose-guessed"]);
    assert_eq!(sandbox.json("extract clips --like features")["written"], 0);
    let first = sandbox.frames("features", ids[0]);
    for id in &ids[1..] {
        let other = sandbox.frames("features", id);
        assert!(first.most_degrees_from(&other) < 8.0, "{id}");
        assert!(distances(&first, &other).iter().all(|&metres| metres < 0.03), "{id}");
    }
}

#[test]
fn one_walk_comes_out_alike_from_any_rest_pose_axes_and_unit() {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    let rigs = [
        ("a_pose", a_pose(&walk)),
        ("along_x", walk.with_axes(&bones_along_x(&walk))),
        ("rolled", walk.with_axes(&rolled(&walk))),
        ("metres", walk.scaled(0.01)),
        ("walk", walk),
    ];
    rigs.iter().for_each(|(name, clip)| sandbox.save(&format!("clips/{name}.bvh"), clip));
    assert_all_alike(&sandbox, &rigs.map(|(name, _)| name));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn so_does_the_walk_of_the_shared_cases_with_its_feet_planted() {
    let (cases, sandbox) = (shared("cases"), Sandbox::new());
    let ids = [
        "clean",
        "bone_axes",
        "bone_axes_rolled",
        "bone_axes_opposed",
        "a_pose_rest",
        "metres",
        "zero_offsets",
    ];
    ids.iter().for_each(|id| sandbox.copy(&cases.join(format!("{id}.bvh")), "clips"));
    assert_all_alike(&sandbox, &ids);
    let (frames, contacts) = (
        sandbox.frames("features", "clean"),
        std::fs::read_to_string(cases.join("clean.contacts.csv")).unwrap(),
    );
    let rows: Vec<Vec<&str>> =
        contacts.lines().skip(1).map(|row| row.split(',').collect()).collect();
    for (foot, name) in ["leftFoot", "leftToes", "rightFoot", "rightToes"].into_iter().enumerate() {
        let path = frames.path_of(name);
        let planted = Vec::from_iter(
            (1..path.len())
                .filter(|&frame| rows[frame - 1][foot] == "1" && rows[frame][foot] == "1"),
        );
        let speeds = || planted.iter().map(|&frame| 3000.0 * path[frame].distance(path[frame - 1]));
        println!("{name} slides {:.2} cm/s", mean(speeds()));
        assert!(planted.len() > 20 && speeds().all(|speed| speed < 3.0), "{name}");
        // The heights at which `humanoid`'s ankles and toes stand.
        assert!(
            planted.iter().all(|&frame| (path[frame].y - [0.08, 0.0][foot % 2]).abs() < 0.01),
            "{name}"
        );
    }
}

#[test]
fn feet_whose_toes_have_no_tip_stand_flat_whether_or_not_they_are_splayed_with_the_legs() {
    let (sandbox, mut walk) = (Sandbox::new(), asset("walk"));
    for toe in walk.nodes.iter_mut().filter(|node| node.name.ends_with("Toe")) {
        toe.end_site = Some(DVec3::ZERO);
    }
    let splayed = |parts: &[&str]| {
        let axes = |name: &str| {
            let outwards = if name.starts_with("Left") { -0.35 } else { 0.35 };
            DQuat::from_rotation_z(
                outwards * f64::from(parts.iter().any(|part| name.ends_with(part))),
            )
        };
        walk.with_axes(&Vec::from_iter(walk.nodes.iter().map(|node| axes(&node.name))))
    };
    let [straight, legs, feet] = [&[][..], &["Leg"], &["Leg", "Foot", "Toe"]]
        .map(|parts| sandbox.extract(&splayed(parts), "--retarget humanoid"));
    assert!(straight.most_degrees_from(&legs) < 8.0 && straight.most_degrees_from(&feet) < 8.0);
}

#[test]
fn the_built_in_skeleton_is_a_t_pose_of_1_7_metres_named_by_its_roles() {
    let sandbox = Sandbox::new();
    let frames = sandbox.extract(
        &asset("walk")
            .with_rows([0])
            .changed(|_, pose| pose.iter_mut().for_each(|joint| joint.1 = glam::DQuat::IDENTITY)),
        "--retarget humanoid --with end-sites",
    );
    assert_eq!(
        (frames.list("joints").len(), &frames.footer["root"], &frames.footer["retarget"]),
        (21, &"hips".into(), &"humanoid".into())
    );
    assert!(
        frames.joint_rotations()[0]
            .iter()
            .all(|rot| rot.angle_between(glam::DQuat::IDENTITY) < 0.02)
    );
    let heights = Vec::from_iter(frames.column("gf_end_pos").chunks(3).map(|end| end[1]));
    assert!((heights[0] - heights[heights.len() - 1] - 1.7).abs() < 1e-3, "{heights:?}");
}

#[test]
fn a_file_as_the_target_gives_its_hierarchy_and_a_change_to_it_redoes_the_clips() {
    let (sandbox, walk) = (Sandbox::with_assets(), asset("walk"));
    let hero = with_chain(&a_pose(&walk), "LeftHand", &["Sword"], DVec3::X, DVec3::Z)
        .renamed(|_, name| format!("my{name}"));
    sandbox.save("hero.bvh", &hero.scaled(2.0));
    sandbox.ok("extract clips --retarget hero.bvh");
    sandbox.ok("extract clips -o plain");
    for id in ["walk", "cartwheel"] {
        let (source, target) = (sandbox.frames("plain", id), sandbox.frames("features", id));
        assert!(worst_bone_deg(&source, &target) < 3.0, "{id}");
        let (travel, doubled) = (source.path_of("Hips"), target.path_of("myHips"));
        assert!(
            paired(travel, doubled).all(|(own, doubled)| (2.0 * own - doubled).length() < 8.0),
            "{id}"
        );
    }
    sandbox.ok("restore features");
    assert!(
        String::from_utf8(sandbox.read("restored/walk.bvh")).unwrap().contains("JOINT mySword")
    );
    assert_eq!(sandbox.json("extract clips --like features")["unchanged"], 4);
    sandbox.save("hero.bvh", &hero);
    assert_eq!(sandbox.json("extract clips --retarget hero.bvh")["written"], 4);
}

#[test]
fn a_clip_that_is_no_humanoid_fails_alone_with_the_roles_that_it_lacks() {
    let sandbox = Sandbox::with_assets();
    sandbox.copy(&in_project("tests/fixtures/amc"), "clips");
    let run = sandbox.run("extract clips --formats all --retarget humanoid").exits(1);
    run.says("leftUpperLeg").says("--rig").prints("4 written, 1 failed");
    sandbox.run("extract clips --retarget clips/arm_01.amc").exits(2).says("four limbs");
    sandbox.run("extract clips --retarget human").exits(2).says("expected humanoid");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn real_rigs_keep_their_limbs_directions_and_make_one_dataset() {
    let (rigs, sandbox) = (shared("rigs"), Sandbox::new());
    let rows = read_tsv(&rigs.join("expected.tsv"));
    let is_whole = |row: &&Vec<String>| {
        row.iter()
            .any(|cell| ["leftLowerArm=", "leftLowerLeg="].iter().all(|role| cell.contains(role)))
    };
    rows.iter().filter(is_whole).for_each(|row| sandbox.copy(&rigs.join(&row[0]), "clips"));
    let result = sandbox.json("extract clips --retarget humanoid --features gf");
    assert_eq!(codes(&result), ["mixed-rates", "mixed-floors", "rest-pose-guessed"]);
    assert!(items(&result["clips"]).len() > 35);
    sandbox.ok("extract clips --features gf -o plain");
    for id in items(&result["clips"]).iter().map(|clip| clip["clip"].as_str().unwrap()) {
        let off = worst_bone_deg(&sandbox.frames("plain", id), &sandbox.frames("features", id));
        assert!(off < 10.0, "{id}: {off}");
    }
    let statistics = Frames::read(&sandbox.path("features/stats.parquet"));
    assert!(statistics.strings("skeleton").windows(2).all(|pair| pair[0] == pair[1]));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn cmu_clips_come_back_from_humanoid_and_their_knees_do_not_pop() {
    let (mocap, sandbox) = (shared("mocap"), Sandbox::new());
    for id in ["12_01", "90_02", "144_01"] {
        sandbox.copy(&mocap.join(format!("cmu/{id}.bvh")), ".");
        sandbox.ok(&format!("convert {id}.bvh --to bvh --retarget humanoid"));
        sandbox.ok(&format!("extract converted/{id}.bvh --retarget {id}.bvh -o back"));
        sandbox.ok(&format!("extract {id}.bvh -o plain"));
        sandbox.ok(&format!("extract converted/{id}.bvh -o there"));
        let [source, there, back] =
            ["plain", "there", "back"].map(|dataset| sandbox.frames(dataset, id));
        let height = number(&sandbox.json(&format!("inspect {id}.bvh"))["clips"][0]["height"]);
        let share = mean(distances(&source, &back).into_iter()) / height;
        println!("{id} is {:.2}% of its height off", 100.0 * share);
        assert!(share < 0.02, "{id}");
        let fastest_knee = |frames: &Frames| {
            let [thigh, shin] = [0, 1].map(|part| bone(frames, "left", LONG_BONES[part]).unwrap());
            let bends = Vec::from_iter(
                thigh.iter().zip(shin).map(|(thigh, shin)| thigh.angle_between(shin).to_degrees()),
            );
            largest(bends.windows(2).map(|pair| (pair[1] - pair[0]).abs()))
        };
        assert!(fastest_knee(&there) < fastest_knee(&source) + 5.0, "{id}");
    }
}

#[test]
fn a_scale_that_shrinks_the_target_to_a_doll_is_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.save("walk.bvh", &asset("walk").with_rows(0..20));
    for (scale, expected) in [("0.056444", &["scaled-target"][..]), ("100", &[]), ("0.5", &[])] {
        let command = format!("convert walk.bvh --to bvh --retarget humanoid --scale {scale}");
        assert_eq!(codes(&sandbox.json(&command)), expected, "{scale}");
    }
}
