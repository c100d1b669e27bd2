use rotfeat_core::base::Warning;
use rotfeat_core::clip::Clip;

use super::write;

const SMALL: &str = "HIERARCHY
ROOT Hips
{
  OFFSET 0 0 0
  CHANNELS 4 Xposition Yposition Zrotation Xrotation
  JOINT Arm
  {
    OFFSET 1.5 -2.0 0
    CHANNELS 2 Zrotation Yrotation
    End Site
    {
      OFFSET 0 3 0
    }
  }
}
MOTION
Frames: 3
Frame Time: 0.008333
1.00 2.00 -3.00 4.00 5.00 6.00
1.25 2.25 -3.25 4.25 5.25 6.25
1.50 2.50 -3.50 4.50 5.50 6.50
";

fn codes(clip: &Clip) -> Vec<&str> {
    clip.warnings().iter().map(Warning::code).collect()
}

fn refusal(text: impl Into<Vec<u8>>) -> (Option<usize>, String) {
    let error = parse(text).unwrap_err();
    (error.line(), error.message().to_owned())
}

#[test]
fn other_spellings_give_the_same_clip() {
    let (head, rows) = SMALL.split_at(SMALL.find("1.00").unwrap());
    let utf16: Vec<u8> = SMALL.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        format!("{}\n{rows}", head.replace('\n', " ")),
        format!("A hierarchy\nroot motion, take 2\n{SMALL}"),
        format!("{head}{}", rows.replace(' ', ", ")),
        SMALL.replace("HIERARCHY\n", ""),
        SMALL.replace("Frame Time:", "Frames Time :"),
        SMALL.replace("End Site", "End Fingertip").replace("1.5 -2.0", "1.5-2.0"),
        SMALL.replace("  JOINT", "  // the arm\n  JOINT"),
        SMALL.replace("Arm\n  {", "Arm{"),
        SMALL.replace(
            "2.25",
            "0.0225000000000000000000000000000000000000000000000000000000000000000e2",
        ),
    ];
    for text in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let shown = String::from_utf8_lossy(&text).into_owned();
        let clip = parse(text).unwrap_or_else(|error| panic!("{error} in {shown}"));
        assert_eq!(clip.names().collect::<Vec<_>>(), ["Hips", "Arm"], "{shown}");
        assert_eq!(clip.skeleton[1].offset.to_array(), [1.5, -2.0, 0.0]);
        assert_eq!(clip.values(1).unwrap(), [1.25, 2.25, -3.25, 4.25, 5.25, 6.25]);
        assert_eq!(
            (clip.frames(), clip.hints.fps.clone().unwrap(), codes(&clip)),
            (3, 120.0, vec![])
        );
    }
}

#[test]
fn a_file_reads_the_same_whatever_was_read_before_it() {
    let outcome = |text: &str| match parse(text) {
        Ok(clip) => format!("{:?} {:?} {:?}", clip.skeleton, clip.hints.fps, clip.warnings),
        Err(error) => error.to_string(),
    };
    let changes = [("1.5 -2.0", "1.5 -2.5"), ("Arm", "Hips"), ("MOTION", "MOTIONS"), ("Time", "T")];
    let others = changes.map(|(from, to)| SMALL.replace(from, to));
    for text in others.iter().chain([&format!("A title\n{SMALL}").replace("2.25", "x")]) {
        let alone = std::thread::scope(|scope| scope.spawn(|| outcome(text)).join().unwrap());
        assert_ne!(outcome(SMALL), alone);
        assert_eq!([outcome(text), outcome(text)], [alone.clone(), alone]);
    }
}

#[test]
fn names_stay_whole() {
    let named = |name: &[u8]| {
        let (before, after) = SMALL.split_once("Arm").unwrap();
        parse([before.as_bytes(), name, after.as_bytes()].concat()).unwrap().skeleton[1]
            .name
            .clone()
    };
    for name in ["mixamorig:Arm", "a {b} c", "OFFSET", "#1", "End Site", "рука"] {
        assert_eq!(named(name.as_bytes()), name);
    }
    assert_eq!(named(b"\x83\x8A\x83\x7B"), "リボ");
    assert_eq!(named(b"c\x9Cur"), "cœur");
    assert_eq!(named(b"\xC9paule"), "Épaule");
    assert_eq!(named(b""), "unnamed_1");
    assert_eq!(named(b"Hips"), "Hips_2");
}

#[test]
fn a_cut_off_last_row_is_dropped_with_a_warning_wherever_it_is_cut() {
    let last_row = SMALL.rfind("1.50").unwrap();
    for end in last_row + 1..SMALL.len() - 1 {
        let clip = parse(&SMALL[..end]).unwrap();
        assert_eq!(
            (clip.frames(), codes(&clip)),
            (2, vec!["last-row-cut", "frame-count"]),
            "{end}"
        );
    }
    assert_eq!(parse(SMALL.trim_end()).unwrap().frames(), 3);
}

#[test]
fn bad_rows_are_errors_with_their_line() {
    for (from, to, line, cause) in [
        ("2.25", "1e39", 20, "Yposition of Hips is `1e39`, which is not a finite number"),
        ("2.25", "2.2.5", 20, "value 2 is `2.2.5`"),
        ("2.25", "\0\0\0\0", 20, "not a number"),
        ("6.50", "nan", 21, "Yrotation of Arm"),
        ("6.50", "6.50 7", 21, "7 values"),
        ("4.50", "x", 21, "value 4"),
        ("CHANNELS 2", "CHANNELS\u{A0}2", 9, "`CHANNELS\\u{a0}2"),
        (" 6.25\n1.50", "\n", 20, "5 values"),
        ("Yrotation", "Yscale", 19, "only a scale of 1"),
        ("Yposition", "Xposition", 5, "twice"),
        ("CHANNELS 2", "CHANNELS 99999999999", 9, "limit"),
        ("1.5 -2.0", "1.5 inf", 8, "finite"),
    ] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let (found, message) = refusal(SMALL.replace(from, to).replace('\n', line_end));
            assert!(found == Some(line) && message.contains(cause), "{to}: {found:?} {message}");
        }
    }
}

#[test]
fn limits_refuse_briefly_and_counts_allocate_nothing() {
    let deep = format!("HIERARCHY ROOT a {{\n{}", "JOINT b\n{\n".repeat(100_000));
    let wide = format!("HIERARCHY ROOT a {{\n{}", "JOINT b\n{ }\n".repeat(100_000));
    let long = "7".repeat(1_000_000);
    for text in [deep, wide, SMALL.replace("Arm", &long), SMALL.replace("2.25", &long)] {
        let (_, message) = refusal(text);
        assert!(message.contains("limit") && message.len() < 200, "{message}");
    }
    let clip = parse(SMALL.replace("Frames: 3", "Frames: 999999999999999999999")).unwrap();
    assert_eq!((clip.frames(), codes(&clip)), (3, vec!["frame-count"]));
}

#[test]
fn rows_are_found_across_the_pieces_of_a_long_file() {
    let rows: String =
        (0..90_000).map(|row| format!("{row} 2.00 -3.00 4.00 5.00 6.00\r\n")).collect();
    let text = format!("{SMALL}{rows}");
    let clip = parse(&*text).unwrap();
    assert!((0..90_000).all(|row| clip.values(row + 3).unwrap()[0] == row as f64));
    assert_eq!(refusal(text.replace("\n80000 ", "\n")).0, Some(80_022));
}

#[test]
fn written_text_reads_back_and_is_recognised() {
    let clip = parse(SMALL).unwrap();
    let mut text = Vec::new();
    write::copy(&clip, &mut |bytes| {
        text.extend(bytes);
        Ok(())
    })
    .unwrap();
    let again = parse(&*text).unwrap();
    assert_eq!(
        (&again.skeleton, again.values(2).unwrap()),
        (&clip.skeleton, clip.values(2).unwrap())
    );
    assert!(write::is_our_own(&text) && !write::is_our_own(SMALL.as_bytes()));
}

fn parse(bytes: impl Into<Vec<u8>>) -> rotfeat_core::base::Result<Clip> {
    crate::parse_bvh(bytes.into())
}
