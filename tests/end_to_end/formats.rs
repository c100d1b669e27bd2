//! Real files of every format, against the positions that other readers give.

use glam::DVec3;

use crate::support::{Plain, Sandbox, clips_of, files_in, items, number, read_tsv, shared};

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
fn every_joint_is_where_other_readers_put_it_before_and_after_restore() {
    let folder = shared("formats");
    let mut rows = read_tsv(&folder.join("expected.tsv"));
    assert!(rows.len() > 700);
    rows.retain(|row| cfg!(feature = "fbx") || !row[0].ends_with(".fbx"));
    let is_second = |row: &Vec<String>| row[0].contains("two_char") && !row[5].contains("joint");
    rows.sort_by_key(|row| (row[0].clone(), is_second(row)));
    for rows in rows.chunk_by(|a, b| a[0] == b[0] && is_second(a) == is_second(b)) {
        let (sandbox, file) = (Sandbox::new(), &rows[0][0]);
        let flags = match () {
            _ if is_second(&rows[0]) => "--root root",
            _ if file.contains("two_char") => "--root Skeleton_torso_joint_1",
            // Two keys state no rate.
            _ if file.contains("RiggedFigure") => "--source-fps 24",
            _ => "",
        };
        let path = folder.join(file);
        let result = sandbox
            .json(&format!("extract {} --skip-frames 0 --features gf {flags}", path.display()));
        sandbox.ok("restore features");
        let mut checked = 0;
        for id in items(&result["clips"]).iter().map(|clip| clip["clip"].as_str().unwrap()) {
            let (frames, restored) = (
                sandbox.frames("features", id),
                Plain::read(&sandbox.path(&format!("restored/{id}.bvh"))),
            );
            let size = restored.size(restored.index(frames.footer["root"].as_str().unwrap()));
            for row in
                rows.iter().filter(|row| row[1] == frames.footer["take"].as_str().unwrap_or(""))
            {
                let [fps, duration, time, x, y, z] =
                    [2, 3, 4, 6, 7, 8].map(|column| row[column].parse::<f64>().unwrap());
                assert_eq!(
                    (number(&frames.footer["fps"]), frames.rows()),
                    (fps, (duration * fps + 1.01) as usize),
                    "{row:?}"
                );
                let frame = (time * fps).round() as usize;
                for found in [
                    frames.path_of(&row[5])[frame],
                    restored.world(frame)[restored.index(&row[5])].0,
                ] {
                    assert!(found.distance(DVec3::new(x, y, z)) < 2e-4 * size, "{row:?}: {found}");
                }
                checked += 1;
            }
        }
        assert_eq!(checked, rows.len(), "{file}");
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
#[cfg(feature = "fbx")]
fn files_without_motion_and_the_first_gltf_are_refused_with_the_cause() {
    let (folder, sandbox) = (shared("formats"), Sandbox::new());
    for (refused, cause, count) in [("gltf", "glTF 1.0", 1), ("fbx", "no take animates", 2)] {
        let files = files_in(&folder.join(refused).join("refused"));
        assert_eq!(files.len(), count);
        files.iter().for_each(|file| {
            _ = sandbox.run(&format!("extract {}", file.display())).exits(1).says(cause)
        });
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs the real clips in ../shared")]
#[cfg(feature = "fbx")]
fn people_in_every_format_are_found_to_be_humanoids_with_y_up() {
    let (folder, sandbox) = (shared("formats"), Sandbox::new());
    for file in [
        "amc",
        "gltf/CesiumMan.glb",
        "gltf/RobotExpressive.glb",
        "fbx/85_14.fbx",
        "fbx/07_01_cmu.fbx",
        "fbx/maya_kenney_character_7700_binary.fbx",
    ] {
        for clip in clips_of(&sandbox.json(&format!("inspect {}", folder.join(file).display()))) {
            assert!(clip["up"] == "y" && clip["rig"]["kind"] == "humanoid", "{}", clip["clip"]);
            assert!(clip["rig"]["roles"]["leftFoot"].is_string(), "{}", clip["clip"]);
        }
    }
}
