//! `--cuts`.

use crate::support::{Frames, Sandbox, asset, in_project, items};

#[test]
fn a_cut_is_what_its_frames_alone_would_give_however_the_table_is_spelt() {
    let sandbox = Sandbox::with_assets();
    let alone = sandbox.extract(&asset("walk").with_rows(30..90), "");
    let utf16 = "\u{FEFF}clip\tstart\tend\r\nwalk\t0.5\t1.5\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let tables = [
        "clip,start,end\nwalk,0.5,1.5",
        "\u{FEFF}sep=;\r\nMy clips, to start and end\r\nClip;START; End ;Notes\r\n;;;\r\n\r\nwalk.BVH;0,5;1,5;fine\r\n",
        "End Frame,start_frame,clip\r90,30.0,\"clips\\walk.bvh\"\r",
    ];
    for table in tables.map(Vec::from).into_iter().chain([utf16]) {
        sandbox.write("cuts.csv", &table);
        sandbox
            .ok("extract clips --cuts cuts.csv --force")
            .prints("3 clips that --cuts does not list");
        let cut = sandbox.frames("features", "walk/0");
        assert_eq!(
            (cut.column("dim_joint_vel"), cut.column("time")[0]),
            (alone.column("dim_joint_vel"), 0.5)
        );
    }
}

#[test]
fn cuts_stay_in_the_folder_share_a_split_and_are_redone_when_they_move() {
    let sandbox = Sandbox::with_assets();
    sandbox.copy(&in_project("tests/fixtures/gltf/arm.gltf"), "clips");
    let table =
        "clip,start,end,name\nwalk,0,1,../../out\nwalk,1,,..\nwalk,,2\narm/bend,0,0.5,half\n";
    sandbox.write("cuts.csv", table);
    let command = "extract clips --formats all --cuts cuts.csv --split 50,0,50";
    sandbox.ok(command);
    let index = Frames::read(&sandbox.path("features/clips.parquet"));
    assert_eq!(index.strings("clip"), ["arm/bend/half", "walk/.._.._out", "walk/2", "walk/__"]);
    assert_eq!(index.column("frames"), [15.0, 60.0, 120.0, 180.0]);
    assert!(index.strings("split")[1..].windows(2).all(|pair| pair[0] == pair[1]));
    sandbox.write("cuts.csv", table.replace(",,2", ",,3"));
    assert_eq!(sandbox.json(command)["written"], 1);
}

#[test]
fn a_bad_row_is_named_and_costs_no_other_cut() {
    let sandbox = Sandbox::with_assets();
    for (row, code, cause) in [
        ("walk,3,4.1", 1, "this cut is outside walk"),
        ("walk,-1,2", 1, "this cut is outside walk"),
        ("walk,2,2", 1, "this cut must end after it starts"),
        ("wlak,0,1", 1, "there is no clip `wlak` in this run; did you mean `walk`"),
        ("walk/run,0,1", 1, "there is no such clip"),
        ("walk,0,5,1,5", 2, "this row has 5 cells"),
        ("walk,0:01,2", 2, "start is `0:01`"),
    ] {
        sandbox.write("cuts.csv", format!("clip,start,end\ntumble,0,1\n\n{row}\n"));
        let run = sandbox
            .run("extract clips --cuts cuts.csv --json")
            .exits(code)
            .says(&format!("cuts.csv:4: {cause}"));
        assert!(
            code == 2
                || items(&run.json()["clips"])
                    .iter()
                    .any(|clip| clip["file"] == "frames/tumble/0.parquet")
        );
    }
}
