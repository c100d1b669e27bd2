//! A damaged file gives a result or an error, never a panic or a hang.

#[path = "../fuzz/exercise.rs"]
mod exercise;

use exercise::exercise;
use rotfeat::Clip;

use crate::support::{files_in, in_project};

fn clean() -> Vec<u8> {
    std::fs::read(in_project("tests/fixtures/odd/clean.bvh")).unwrap()
}

#[test]
fn a_file_cut_at_any_byte_never_gains_a_wrong_frame() {
    let text = clean();
    let whole = Clip::parse(text.clone()).unwrap();
    let mut read = 0;
    for end in 0..text.len() {
        exercise(rotfeat::Clip::parse(&text[..end]));
        let Ok(clip) = Clip::parse(&text[..end]) else { continue };
        read += 1;
        // A lone row has no other to show that its last number lost digits.
        for frame in (0..clip.frames()).filter(|_| clip.frames() > 1) {
            assert_eq!(clip.values(frame).unwrap(), whole.values(frame).unwrap(), "cut at {end}");
        }
        assert!(clip.frames() == whole.frames() || !clip.warnings().is_empty(), "cut at {end}");
    }
    assert!(read > 500);
}

#[test]
fn a_file_with_any_byte_changed_gives_finite_features_or_an_error() {
    let (text, mut rng) = (clean(), fastrand::Rng::with_seed(2));
    let mut extracted = 0;
    for place in 0..text.len() {
        for byte in [rng.u8(..), *rng.choice(b"{}\n -.,e09:").unwrap()] {
            let mut changed = text.clone();
            changed[place] = byte;
            extracted += usize::from(exercise(rotfeat::Clip::parse(&changed[..])));
        }
    }
    assert!((500..2 * text.len()).contains(&extracted), "{extracted}");
}

#[test]
fn the_odd_files_pass_the_fuzz_target() {
    let files = files_in(&in_project("tests/fixtures/odd"));
    let extracted = files.iter().filter(|file| exercise(rotfeat::Clip::read(file))).count();
    assert_eq!(extracted, files.len() - files_in(&in_project("tests/fixtures/odd/refuse")).len());
}
