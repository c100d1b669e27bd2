//! SMPL's files, against positions on paper and from NumPy. tests/python has the pickles, and the
//! files that we write.

use std::collections::BTreeMap;

use glam::{DQuat, DVec3, dvec3};

use crate::support::{Sandbox, clips_of, codes, files_in, npy, read_tsv, shared};

const PARENTS: [usize; 24] =
    [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 12, 13, 14, 16, 17, 18, 19, 20, 21];

/// Two frames of SMPL in which the body has turned by `turn`, and its left knee is at a right angle.
pub fn kneeling(turn: DVec3, more: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut pose = [DVec3::ZERO; 24];
    (pose[0], pose[4]) = (turn, DVec3::X * std::f64::consts::FRAC_PI_2);
    let poses = npy::of(&[2, 72], &pose.map(|joint| joint.to_array()).concat().repeat(2));
    npy::zipped(&[&[("poses", poses)], more].concat())
}

/// A model of SMPL that has a vertex at each joint. Its one beta moves the left ankle down by 10 cm.
pub fn body_model(places: &[DVec3]) -> Vec<u8> {
    let identity = Vec::from_iter((0..24 * 24).map(|at| f64::from(at / 24 == at % 24)));
    let mut shapes = [0.0; 72];
    shapes[3 * 7 + 1] = -0.1;
    let tree = Vec::from_iter(PARENTS.into_iter().chain(0..24).map(|joint| joint as f64));
    npy::zipped(&[
        (
            "v_template",
            npy::of(&[24, 3], &Vec::from_iter(places.iter().flat_map(|place| place.to_array()))),
        ),
        ("shapedirs", npy::of(&[24, 3, 1], &shapes)),
        ("J_regressor", npy::of(&[24, 24], &identity)),
        ("kintree_table", npy::of(&[2, 24], &tree)),
    ])
}

/// The stand-in's joints in the zero pose, as rotfeat gives them.
pub fn rest_joints(sandbox: &Sandbox) -> Vec<DVec3> {
    sandbox.write("zero.npz", npy::zipped(&[("poses", npy::of(&[1, 72], &[0.0; 72]))]));
    sandbox.ok("extract zero.npz -o zero --up y");
    let frames = sandbox.frames("zero", "zero");
    ["pelvis"]
        .into_iter()
        .chain(frames.list("joints"))
        .map(|name| frames.path_of(name)[0])
        .collect()
}

fn trans() -> (&'static str, Vec<u8>) {
    ("trans", npy::of(&[2, 3], &[1.0, 2.0, 3.0].repeat(2)))
}

#[test]
fn the_body_turns_about_its_pelvis_and_amass_stays_z_up_though_it_lies() {
    let sandbox = Sandbox::new();
    let turn = DVec3::Z * 0.5;
    sandbox.write("a.npz", kneeling(turn, &[trans(), ("dmpls", npy::of(&[2, 0], &[]))]));
    let result = sandbox.json("extract a.npz --strict --features gf --rotations rotvec");
    assert_eq!(codes(&result), ["rate-assumed"]);
    let frames = sandbox.frames("features", "a");
    // The stand-in's pelvis, hip, knee and ankle, in millimetres. The shin points backwards.
    let leg = dvec3(69.5, -91.4, -6.8) + dvec3(34.3, -375.2, -4.5) + dvec3(-13.6, 43.7, -398.0);
    let ankle = dvec3(1.0, 2.0, 3.0)
        + (dvec3(-1.8, -223.3, 28.2) + DQuat::from_scaled_axis(turn) * leg) / 1000.0;
    assert!(frames.path_of("left_ankle")[1].distance(dvec3(ankle.x, ankle.z, -ankle.y)) < 1e-5);
    assert_eq!(frames.list("joints")[..4], ["left_hip", "right_hip", "spine1", "left_knee"]);
    assert!((frames.column("joint_rot_rotvec")[9] - std::f64::consts::FRAC_PI_2).abs() < 1e-5);
}

#[test]
fn a_body_model_of_the_clips_gender_gives_the_bones_and_a_change_to_it_redoes_the_clip() {
    let sandbox = Sandbox::new();
    let rest = rest_joints(&sandbox);
    let female = ("gender", npy::of_bytes("|S6", &[], b"female"));
    sandbox.write(
        "a.npz",
        kneeling(DVec3::ZERO, &[trans(), female, ("betas", npy::of(&[1], &[2.0]))]),
    );
    for size in [1.0, 1.1] {
        let scaled = |size: f64| body_model(&Vec::from_iter(rest.iter().map(|place| place * size)));
        sandbox.write("models/smpl/SMPL_FEMALE.npz", scaled(size));
        sandbox.write("models/smpl/SMPL_MALE.npz", scaled(2.0));
        sandbox.ok("extract a.npz --body-model models --up y");
        let [knee, ankle] = ["left_knee", "left_ankle"]
            .map(|joint| sandbox.frames("features", "a").path_of(joint)[0]);
        assert!((knee.z - ankle.z - (0.398 * size + 0.2)).abs() < 1e-5, "{knee} and {ankle}");
    }
    let like = sandbox.json("extract a.npz --like features -o again");
    assert_eq!(
        (sandbox.contents("again/frames"), codes(&like)),
        (sandbox.contents("features/frames"), vec!["rate-assumed"])
    );
    sandbox
        .run("extract a.npz --body-model models --smpl-family smplx")
        .exits(1)
        .says("no model of that family");
    sandbox
        .run("extract a.npz --body-model a.npz")
        .exits(2)
        .says("not an SMPL, SMPL+H or SMPL-X body model");
}

#[test]
fn a_folder_gives_npz_only_if_it_has_nothing_older_and_passes_over_what_holds_no_motion() {
    let sandbox = Sandbox::with_assets();
    for name in ["amass/a.npz", "clips/a.npz", "clips/walk.npz"] {
        sandbox.write(name, kneeling(DVec3::ZERO, &[trans()]));
    }
    sandbox.write("amass/shape.npz", npy::zipped(&[("betas", npy::of(&[1], &[2.0]))]));
    sandbox.write("clips/weights.pkl", b"\x80\x02csklearn\nModel\n.");
    for (arguments, written, passed_over) in
        [("amass", 1, 1), ("clips", 4, 0), ("clips --formats all", 5, 2)]
    {
        let result = sandbox.json(&format!("convert {arguments} --to bvh --prune"));
        assert_eq!(
            (&result["written"], &result["without_motion"]),
            (&written.into(), &passed_over.into()),
            "{arguments}"
        );
    }
    sandbox.run("inspect amass/shape.npz").exits(1).says("a subject's shape");
    sandbox.run("inspect clips/weights.pkl").exits(1).says("`sklearn.Model`");
}

#[test]
fn the_codecs_absent_arrays_are_zeros_but_its_count_of_frames_is_not_believed_alone() {
    let sandbox = Sandbox::new();
    let with_count = |frames: usize| {
        let [version, count] = [2.0, frames as f64].map(|number| npy::of(&[], &[number]));
        sandbox.write("a.smpl", npy::zipped(&[("smplVersion", version), ("frameCount", count)]));
    };
    with_count(3);
    let clip = &sandbox.json("inspect a.smpl")["clips"][0];
    assert_eq!((&clip["frames"], &clip["joints"][53]), (&3.into(), &"right_thumb3".into()));
    with_count(10_000_000);
    sandbox.run("inspect a.smpl").exits(1).says("limit");
}

#[test]
fn a_member_that_inflates_past_the_limit_is_refused_only_if_it_is_needed() {
    let (sandbox, mut file) =
        (Sandbox::new(), kneeling(DVec3::ZERO, &[("markers", npy::of(&[0], &[]))]));
    let headers =
        Vec::from_iter((0..file.len()).filter(|&at| file[at..].starts_with(b"PK\x01\x02")));
    for (header, code) in [(headers[1], 0), (headers[0], 1)] {
        // The central directory's size of the inflated member.
        file[header + 24..][..4].copy_from_slice(&(1u32 << 30).to_le_bytes());
        sandbox.write("a.npz", &file);
        sandbox
            .run("inspect a.npz")
            .exits(code)
            .says(["no frame rate", "exceeds the limit"][code as usize]);
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn every_variant_has_its_independent_positions_on_the_stand_in_and_on_a_model() {
    let (sandbox, folder) = (Sandbox::new(), shared("smpl"));
    let mut by_run: BTreeMap<(String, String), Vec<Vec<String>>> = BTreeMap::new();
    for row in read_tsv(&folder.join("expected.tsv")) {
        by_run.entry((row[0].clone(), row[2].clone())).or_default().push(row);
    }
    assert!(by_run.len() > 20);
    for ((file, body), rows) in by_run {
        let model = if body == "stand-in" {
            String::new()
        } else {
            format!("--body-model {}", folder.join("models").display())
        };
        sandbox.ok(&format!(
            "extract {} {model} --features gf --rotations quat --strict",
            folder.join(&file).display()
        ));
        let stem = crate::support::stem(file.as_ref());
        for rows in rows.chunk_by(|a, b| a[1] == b[1]) {
            let frames =
                sandbox.frames("features", format!("{stem}/{}", rows[0][1]).trim_end_matches('/'));
            for row in rows {
                let expected =
                    DVec3::from_array([5, 6, 7].map(|column| row[column].parse().unwrap()));
                let found = frames.path_of(&row[4])[row[3].parse::<usize>().unwrap()];
                assert!(found.distance(expected) < 1e-5, "{row:?}: {found}");
            }
        }
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn each_variant_is_inspected_as_it_is_labelled_and_each_bad_file_fails_with_its_cause() {
    let (sandbox, folder) = (Sandbox::new(), shared("smpl"));
    for row in read_tsv(&folder.join("files.tsv")).iter().filter(|row| row[0].starts_with("read/"))
    {
        let result = sandbox.json(&format!("inspect {}", folder.join(&row[0]).display()));
        let clip = clips_of(&result)
            .iter()
            .find(|clip| clip["take"].as_str().unwrap_or("") == row[1])
            .unwrap();
        let fps = if clip["fps_assumed"] == true {
            String::new()
        } else {
            clip["fps"].as_f64().unwrap().to_string()
        };
        let [family, up] =
            [&clip["smpl"]["family"], &clip["up"]].map(|name| name.as_str().unwrap().to_owned());
        let joints = clip["joints"].as_array().unwrap().len() + 1;
        let found = [family, joints.to_string(), up, fps, clip["frames"].to_string()];
        assert_eq!(
            (&*found[0], &found[1..]),
            (row[2].trim_end_matches("-male"), &row[3..7]),
            "{}",
            row[0]
        );
    }
    let causes = [
        "SMPL's 23",
        "not a plain data type",
        "cut off",
        "6 frames",
        "Git LFS",
        "frame 3, joint 4",
        "no frames",
        "pickled object",
        "4D-Humans",
        "no SMPL motion",
        "SKEL",
        "cut off",
        "VIBE",
        "87 columns",
        "surface_model_type",
        "--source-fps",
    ];
    for (file, cause) in crate::support::paired(files_in(&folder.join("refuse")), causes) {
        sandbox.run(&format!("extract {}", file.display())).exits(1).says(cause);
    }
}
