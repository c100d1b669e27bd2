//! Labels, and the splits that go by them.

use arrow_array::cast::AsArray;
use serde_json::{Value, json};

use crate::support::{Frames, Sandbox, asset, clips_of, codes, in_project};

/// The header and then the rows, with `|` between cells and `∅` for null.
fn table(sandbox: &Sandbox) -> Vec<String> {
    let table = Frames::read(&sandbox.path("features/labels.parquet"));
    let row = |row: usize| {
        let cells =
            table.batch.columns().iter().map(|column| column.as_string::<i32>().iter().nth(row));
        Vec::from_iter(cells.map(|cell| cell.unwrap().unwrap_or("∅"))).join("|")
    };
    [format!("clip|{}", table.names().join("|"))]
        .into_iter()
        .chain((0..table.rows()).map(row))
        .collect()
}

/// Short clips, no two of which are one motion.
fn with_clips(ids: &[&str]) -> Sandbox {
    let (sandbox, walk) = (Sandbox::new(), asset("walk"));
    for (place, id) in ids.iter().enumerate() {
        sandbox.save(&format!("clips/{id}.bvh"), &walk.with_rows(0..20 + place));
    }
    sandbox
}

fn splits(result: &Value) -> String {
    Vec::from_iter(clips_of(result).iter().map(|clip| clip["split"].as_str().unwrap())).join(" ")
}

#[test]
fn a_table_gives_the_same_labels_however_it_was_saved() {
    let sandbox = with_clips(&["walk"]);
    let utf16 = "\u{FEFF}clip\tcaption\r\nwalk\t\"café, then\nhome\"\r\n".encode_utf16();
    let tables = [
        Vec::from("clip,caption\nwalk,\"café, then\nhome\""),
        "\u{FEFF}CAPTION; Clip ;\r\n;;\r\n\r\n\"café, then\r\nhome\";walk.BVH;\r\n".into(),
        b"My \"clips\", 2020\r\n\r\n,Clip,Caption\r\n0,clips\\walk.bvh, \"caf\xE9, then\nhome\""
            .into(),
        utf16.flat_map(u16::to_le_bytes).collect(),
    ];
    for text in tables {
        sandbox.write("labels.csv", text);
        assert_eq!(codes(&sandbox.json("extract clips --labels labels.csv")), [""; 0]);
        assert_eq!(table(&sandbox), ["clip|caption", "walk|café, then\nhome"]);
    }
}

#[test]
fn labels_add_up_cover_cuts_and_are_mirrored() {
    let sandbox = with_clips(&["ann/turn-left_1", "bob/walk_2"]);
    let cuts = "clip,start,end,name,Phase,caption\nturn-left_1,0,0.1,,in,\nturn-left_1,0.1,,b,,stops\nwalk_2,,,,,\n";
    sandbox.write("cuts.csv", cuts);
    let rows = "clip,caption,caption\nturn-left_1,Left turn,\nturn-left_1/0,clockwise,upright\nbob/walk_2/0,walks\n";
    sandbox.write("labels.csv", rows);
    let options = "clips --cuts cuts.csv --labels labels.csv --label-pattern {actor}/{action}_{}";
    assert_eq!(codes(&sandbox.json(&format!("extract {options} --mirror"))), [""; 0]);
    let expected = [
        "clip|caption|phase|actor|action",
        "ann/turn-left_1/0|Left turn|in|ann|turn-left",
        "ann/turn-left_1/0|clockwise|in|ann|turn-left",
        "ann/turn-left_1/0|upright|in|ann|turn-left",
        "ann/turn-left_1/0.mirror|Right turn|in|ann|turn-right",
        "ann/turn-left_1/0.mirror|counterclockwise|in|ann|turn-right",
        "ann/turn-left_1/0.mirror|upright|in|ann|turn-right",
        "ann/turn-left_1/b|Left turn|∅|ann|turn-left",
        "ann/turn-left_1/b|stops|∅|ann|turn-left",
        "ann/turn-left_1/b.mirror|Right turn|∅|ann|turn-right",
        "ann/turn-left_1/b.mirror|stops|∅|ann|turn-right",
        "bob/walk_2/0|walks|∅|bob|walk",
        "bob/walk_2/0.mirror|walks|∅|bob|walk",
    ];
    assert_eq!(table(&sandbox), expected);
    assert_eq!(
        sandbox.json(&format!("inspect {options}"))["clips"][1]["labels"],
        json!({"action": ["turn-left"], "actor": ["ann"], "caption": ["Left turn", "stops"]})
    );
}

#[test]
fn a_row_names_a_file_a_take_or_a_cut_of_a_take() {
    let sandbox = Sandbox::new();
    sandbox.copy(&in_project("tests/fixtures/gltf/arm.gltf"), "clips");
    sandbox.write("cuts.csv", "clip,start,end\narm/bend,0,0.2\narm/bend,0.2,0.5\n");
    sandbox
        .write("labels.csv", "clip,a\narm.gltf/bend/1,cut\narm,file\narm/bend,take\narm/0,none\n");
    sandbox.ok("extract clips --cuts cuts.csv --labels labels.csv").says("`arm/0` in row 5");
    let expected = ["0|file", "0|take", "1|cut", "1|file", "1|take"];
    assert_eq!(table(&sandbox)[1..], expected.map(|row| format!("arm/bend/{row}")));
}

#[test]
fn rows_for_clips_that_the_cuts_leave_out_are_not_taken_for_slips() {
    let sandbox = with_clips(&["walk", "slow/walk"]);
    sandbox.copy(&in_project("tests/fixtures/gltf/arm.gltf"), "clips");
    sandbox.write("cuts.csv", "clip,start,end\nslow/walk,,\narm/bend,,\n");
    sandbox
        .write("labels.csv", "clip,a\nwalk,1\narm/ease,2\narm/bend,3\narm/eaze,4\nslow/walk,5\n");
    sandbox
        .ok("extract clips --formats all --cuts cuts.csv --labels labels.csv")
        .says("2 rows for clips that were left out because --cuts does not list them: `walk` in row 2, `arm/ease` in row 3")
        .says("1 row matching no clip in this run: `arm/eaze` in row 5");
    assert_eq!(table(&sandbox)[1..], ["arm/bend/0|3", "slow/walk/0|5"]);
}

#[test]
fn new_labels_rewrite_no_frames_and_never_the_users_own_table() {
    let sandbox = with_clips(&["walk"]);
    sandbox.ok("extract clips");
    for caption in ["walks", "strolls"] {
        sandbox.write("labels.csv", format!("clip,caption\nwalk,{caption}\n"));
        assert_eq!(sandbox.json("extract clips --labels labels.csv")["written"], 0);
        assert_eq!(table(&sandbox)[1], format!("walk|{caption}"));
    }
    sandbox.ok("extract clips");
    assert!(
        !sandbox.path("features/labels.parquet").exists()
            && sandbox.path("features/clips.parquet").exists()
    );

    let own = sandbox.read("features/stats.parquet");
    sandbox.write("features/labels.parquet", &own);
    sandbox.ok("extract clips");
    sandbox.run("extract clips --labels labels.csv").exits(2).says("rotfeat did not write it");
    assert_eq!(sandbox.read("features/labels.parquet"), own);
}

#[test]
fn what_is_left_over_on_either_side_is_warned_of_even_under_strict() {
    let sandbox = with_clips(&["a_1", "walk"]);
    sandbox.write("labels.csv", "clip,split\nwlak,test\na_1,valid\n");
    sandbox
        .ok("extract clips --labels labels.csv --label-pattern {x}_{y} --strict")
        .says("labels.csv has no labels for 1 clip: walk")
        .says("1 row matching no clip in this run: `wlak` in row 2; did you mean `walk`?")
        .says("so --split decides for those clips: `valid` in row 3")
        .says("--label-pattern does not match the id of 1 clip: walk");
    sandbox.write("clips/broken.bvh", "HIERARCHY");
    sandbox.write("labels.csv", "clip,x\nbroken,1\na_1,1\nwalk,1\n");
    assert_eq!(
        codes(&sandbox.run("extract clips --labels labels.csv --json").exits(1).json()),
        [""; 0]
    );
}

#[test]
fn a_bad_table_is_refused_with_its_row_before_anything_is_written() {
    let sandbox = with_clips(&["a/walk", "b/walk"]);
    for (text, message) in [
        ("clip,caption,\na/walk,walks, slowly\n", ":2: this row has 3 cells"),
        ("clip,caption\n\n,walks\n", ":3: this row names no clip"),
        (
            "clip,caption\na/walk,\"x\ny\"\nb/walk,\"walks\n",
            ":4: a quote in this row is never closed",
        ),
        ("clip,caption\nwalk,walks\n", ":2: `walk` could be a/walk or b/walk"),
        (
            "clip,split\na/walk,val\na/walk,Test\n",
            ":3: a/walk is in test here, but in val in row 2",
        ),
        ("file,caption\na/walk,walks\n", ": there is no column clip"),
        ("clip\na/walk\n", ": the file has no labels"),
    ] {
        sandbox.write("labels.csv", text);
        sandbox
            .run("extract clips --labels labels.csv")
            .exits(2)
            .says(&format!("labels.csv{message}"));
    }
    let by_label = "extract clips --label-pattern {actor}/walk --split-by label:acter";
    sandbox.run(by_label).exits(2).says("there is no such label; did you mean `actor`?");
    assert!(!sandbox.path("features").exists());
}

#[test]
fn splits_go_by_a_label_unless_the_table_states_them() {
    // By sha256sum, a, b, c and x fall at 79%, 24%, 18% and 18% of the range.
    let sandbox = with_clips(&["a", "b", "c", "x"]);
    let command = "extract clips --labels labels.csv --split 50,0,50 --split-by label:Actor";
    for (rows, expected) in [
        ("a,b,\nb,a,\nc,a,\nx,b,", "train test test train"),
        ("a,b,\nb,a,\nc,a,VAL\nx,b,test", "train test val test"),
        // Whoever plays with a goes where a does.
        ("a,c,\nb,b,\nb,c,\nc,b,\nc,a,\nx,x,", "test test test train"),
        // B falls at 87%, and takes b along.
        ("a,b,\nb,B,\nc,b,\nx,x,", "test test test train"),
        ("b,a,", "test test train train"),
    ] {
        sandbox.write("labels.csv", format!("clip,actor,split\n{rows}"));
        assert_eq!(splits(&sandbox.json(command)), expected, "{rows}");
    }
    sandbox
        .ok(command)
        .says("no label `actor`, so --split-by uses the file name instead, for 3 clips: a, c, x");

    sandbox.write("clips/b.bvh", sandbox.read("clips/a.bvh"));
    sandbox.write("labels.csv", "clip,split\na,test\n");
    let result = sandbox.json("extract clips --labels labels.csv --mirror");
    assert!(
        splits(&result).starts_with("test test train")
            && codes(&result).contains(&"duplicate-clips")
    );
}

#[test]
fn each_cut_is_placed_by_its_own_id_and_its_mirrored_copy_with_it() {
    use sha2::{Digest, Sha256};
    let sandbox = with_clips(&["in/walk"]);
    sandbox.write("cuts.csv", format!("clip,start,end\n{}", "walk,0,0.1\n".repeat(8)));
    let result =
        sandbox.json("extract clips --cuts cuts.csv --split 50,0,50 --split-by clip --mirror");
    let place = |cut| {
        if Sha256::digest(format!("in/walk/{cut}"))[0] < 128 { "train train" } else { "test test" }
    };
    let expected = Vec::from_iter((0..8).map(place)).join(" ");
    assert!(splits(&result) == expected && expected.contains("train") && expected.contains("test"));
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn captions_and_splits_reach_humanml3d_from_clips_and_from_a_dataset() {
    // By sha256sum, a and b fall at 79% and 24% of the range.
    let sandbox = with_clips(&["in/walk", "run", "x"]);
    let rows = "in/walk,\"Turns left,\nat #1.\",a,\nin/walk,walks,,\nrun,runs,a,val\nx,,b,\n";
    sandbox.write("labels.csv", format!("clip,caption,actor,split\n{rows}"));
    sandbox.ok("extract clips --labels labels.csv");
    for (command, folder) in
        [("convert clips --labels labels.csv", "converted"), ("restore features", "restored")]
    {
        sandbox
            .ok(&format!(
                "{command} --to humanml3d --mirror --split 50,0,50 --split-by label:actor"
            ))
            .prints("no caption: 2 of 6 clips");
        let lines = "Turns left, at 1.#turns/OTHER left/OTHER at/OTHER 1/OTHER#0.0#0.0\nwalks#walks/OTHER#0.0#0.0\n";
        assert_eq!(text(&sandbox, &format!("{folder}/texts/in_walk.txt")), lines);
        assert_eq!(
            text(&sandbox, &format!("{folder}/texts/Min_walk.txt")),
            lines.replace("left", "right")
        );
        assert_eq!(sandbox.contents(&format!("{folder}/texts")).len(), 4);
        let lists =
            ["train", "val", "test"].map(|split| text(&sandbox, &format!("{folder}/{split}.txt")));
        assert_eq!(lists, ["Mx\nx\n", "Mrun\nrun\n", "Min_walk\nin_walk\n"]);
    }
    sandbox.write("cuts.csv", "clip,start,end,caption\nrun,0,0.2,starts\n");
    sandbox.ok("restore features --to humanml3d --cuts cuts.csv -o cut");
    assert_eq!(
        text(&sandbox, "cut/texts/run_0.txt"),
        "runs#runs/OTHER#0.0#0.0\nstarts#starts/OTHER#0.0#0.0\n"
    );
    sandbox.run("convert clips --to bvh --labels labels.csv").exits(2).says("need --to humanml3d");
}

#[test]
fn a_caption_that_is_withdrawn_is_stale_and_the_users_own_is_kept() {
    let sandbox = with_clips(&["a", "b"]);
    let command = "convert clips --to humanml3d --labels labels.csv";
    sandbox.write("converted/texts/b.txt", "mine");
    sandbox.write("labels.csv", "clip,caption\na,walks\nb,walks\n");
    sandbox
        .run(command)
        .exits(1)
        .says("b.txt: this file already exists, and rotfeat did not write it");
    sandbox.write("labels.csv", "clip,caption\na,strolls\n");
    assert!(!codes(&sandbox.json(command)).contains(&"stale-files"));
    assert!(text(&sandbox, "converted/texts/a.txt").starts_with("strolls#"));
    sandbox.ok("convert clips --to humanml3d").says("texts/a.txt; use --prune to delete them");
    sandbox.ok("convert clips --to humanml3d --prune");
    assert_eq!(Vec::from_iter(sandbox.contents("converted/texts").into_keys()), ["b.txt"]);
    assert_eq!(text(&sandbox, "converted/texts/b.txt"), "mine");
}
