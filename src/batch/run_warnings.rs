//! Warnings that single clips give rise to, but that are reported once for the run.

use std::collections::BTreeMap;

use rotfeat_core::base::{Warning, words};

/// One warning for each code. `found` has each after the id of its clip.
pub(crate) fn once_for_each_code<'a>(
    found: impl IntoIterator<Item = (&'a str, &'a Warning)>,
) -> Vec<Warning> {
    let mut by_code: BTreeMap<&str, Vec<(&str, &str)>> = BTreeMap::new();
    for (id, warning) in found {
        by_code.entry(warning.code()).or_default().push((id, warning.message()));
    }
    let merged = |(code, clips): (&str, Vec<(&str, &str)>)| {
        let (_, first) = clips[0];
        let (same, others): (Vec<_>, Vec<_>) = clips.iter().partition(|(_, text)| *text == first);
        let ids = |clips: &[(&str, &str)]| words::list(clips.iter().map(|(id, _)| id), 3);
        let mut message = format!("{}: {first}", ids(&same));
        if !others.is_empty() {
            message += &format!(" (similar in {})", ids(&others));
        }
        Warning::with_code_name(code, &message)
    };
    by_code.into_iter().map(merged).collect()
}

#[cfg(test)]
mod tests {
    use rotfeat_core::base::Code;

    use super::*;

    #[test]
    fn a_code_is_reported_once_and_names_every_clip() {
        let [two, five] =
            ["2 frames", "5 frames"].map(|text| Warning::new(Code::PaddingDropped, text));
        let found = once_for_each_code([("a", &two), ("b", &five), ("c", &two)]);
        assert_eq!(found, [Warning::new(Code::PaddingDropped, "a, c: 2 frames (similar in b)")]);
    }
}
