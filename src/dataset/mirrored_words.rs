//! What a label says of a clip's mirror image.

/// In lower case. Where one begins another, the longer comes first.
const OPPOSITES: [(&str, &str); 11] = [
    ("left", "right"),
    ("right", "left"),
    ("clockwise", "counterclockwise"),
    ("counterclockwise", "clockwise"),
    ("counter-clockwise", "clockwise"),
    ("counter_clockwise", "clockwise"),
    ("counter clockwise", "clockwise"),
    ("anticlockwise", "clockwise"),
    ("anti-clockwise", "clockwise"),
    ("anti_clockwise", "clockwise"),
    ("anti clockwise", "clockwise"),
];

/// With each whole word for a side, or for a way of turning, exchanged for its opposite.
pub(super) fn mirrored(text: &str) -> String {
    let (mut result, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(char::is_alphabetic) {
        result += &rest[..start];
        rest = &rest[start..];
        let comes_next = |word: &str| {
            rest.split_at_checked(word.len()).is_some_and(|(found, after)| {
                found.eq_ignore_ascii_case(word) && !after.starts_with(char::is_alphabetic)
            })
        };
        let opposite = OPPOSITES.into_iter().find(|(word, _)| comes_next(word));
        let letters = || rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len());
        let (word, after) = rest.split_at(opposite.map_or_else(letters, |(word, _)| word.len()));
        result += &opposite.map_or(word.into(), |(_, opposite)| in_case_of(word, opposite));
        rest = after;
    }
    result + rest
}

fn in_case_of(model: &str, word: &str) -> String {
    let capitals = if model.contains(char::is_lowercase) {
        usize::from(model.starts_with(char::is_uppercase))
    } else {
        word.len()
    };
    word[..capitals].to_uppercase() + &word[capitals..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_words_are_exchanged_and_keep_their_case() {
        for pair in [
            ["Left foot, then RIGHT; left.", "Right foot, then LEFT; right."],
            ["walk-left_turn_right_01", "walk-right_turn_left_01"],
            ["Clockwise, not COUNTERCLOCKWISE", "Counterclockwise, not CLOCKWISE"],
            ["→left 左 right2", "→right 左 left2"],
            ["upright, bright leftover éleft lefté", "upright, bright leftover éleft lefté"],
        ] {
            assert_eq!(pair.map(mirrored), [pair[1], pair[0]]);
        }
        let found = mirrored("Counter-clockwise, anticlockwise, counter clockwise at the counter");
        assert_eq!(found, "Clockwise, clockwise, clockwise at the counter");
    }
}
