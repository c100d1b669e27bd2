//! The lines of HumanML3D's `texts/<name>.txt`.

use crate::dataset::labels::ClipLabels;

const CAPTION_LABEL: &str = "caption";

/// A line for each caption; `None` if there is none.
pub(super) fn text_of(labels: &ClipLabels) -> Option<String> {
    let text = String::from_iter(labels.values(CAPTION_LABEL).into_iter().filter_map(line));
    (!text.is_empty()).then_some(text)
}

/// The loaders split a file at any line break, a line at `#`, its tokens at spaces, and each at `/`.
/// The two times of 0.0 stand for the whole clip.
fn line(caption: &str) -> Option<String> {
    let pieces = caption.split(|c: char| c == '#' || c.is_whitespace() || c.is_control());
    let caption = Vec::from_iter(pieces.filter(|piece| !piece.is_empty())).join(" ");
    let ends_word = |c: char| c == ' ' || (c.is_ascii_punctuation() && !"'-".contains(c));
    let words =
        caption.split(ends_word).map(|word| word.trim_matches(|c: char| !c.is_alphanumeric()));
    let words = words.filter(|word| !word.is_empty());
    let tokens = Vec::from_iter(words.map(|word| format!("{}/OTHER", word.to_lowercase())));
    (!tokens.is_empty()).then(|| format!("{caption}#{}#0.0#0.0\n", tokens.join(" ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_caption_can_break_its_line() {
        assert_eq!(
            line("Step #2:\r\n“hop”\u{2028}and/or\u{1C}side-step.").unwrap(),
            "Step 2: “hop” and/or side-step.#step/OTHER 2/OTHER hop/OTHER and/OTHER or/OTHER side-step/OTHER#0.0#0.0\n"
        );
        assert_eq!(["#", "?!"].map(line), [None, None]);
    }
}
