//! `--label-pattern`: labels from the end of a clip's id.

use std::path::Path;

use rotfeat_core::base::{Error, Result};
use rotfeat_formats::format_of;

use crate::dataset::labels::LabelRow;

pub(super) struct LabelPattern {
    /// One for each folder, and one for the name.
    parts: Vec<Part>,
}

/// Text and labels by turns.
struct Part {
    start: String,
    /// Each label's name, which is empty for `{}`, and the text after it.
    labels: Vec<(String, String)>,
}

impl LabelPattern {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let wrong =
            |cause: &str| Error::new(format!("--label-pattern `{text}`: {cause}")).wrong_call();
        // Ids have no extension.
        let bare =
            format_of(Path::new(text)).and(text.rsplit_once('.')).map_or(text, |(stem, _)| stem);
        let parts = bare.trim_start_matches('/').split('/').map(Part::parse);
        let pattern = Self { parts: parts.collect::<Result<_, _>>().map_err(wrong)? };
        let names = pattern.names();
        let repeated =
            names.iter().enumerate().find(|(place, name)| names[..*place].contains(name));
        if names.is_empty() {
            Err(wrong(
                "the pattern names no label; write each label in braces, as in '{action}_{take}'",
            ))
        } else if names.iter().any(|name| name == "clip") {
            Err(wrong("`clip` is reserved for the clip id; use another name for the label"))
        } else if let Some((_, name)) = repeated {
            Err(wrong(&format!("the pattern has {{{name}}} twice; rename one")))
        } else {
            Ok(pattern)
        }
    }

    pub(super) fn names(&self) -> Vec<String> {
        let names = self.parts.iter().flat_map(|part| &part.labels).map(|(name, _)| name);
        names.filter(|name| !name.is_empty()).cloned().collect()
    }

    /// `None` if it does not fit.
    pub(super) fn labels_of(&self, id: &str) -> Option<LabelRow> {
        let (mut row, mut texts) = (LabelRow::new(), id.rsplit('/'));
        for (place, part) in self.parts.iter().enumerate().rev() {
            part.read(texts.next()?, place == 0, &mut row)?;
        }
        row.remove("");
        Some(row)
    }
}

impl Part {
    fn parse(text: &str) -> Result<Self, &'static str> {
        const UNPAIRED: &str = "the braces are unbalanced; write each label as {name}";
        let mut pieces = text.split('{');
        let start = pieces.next().unwrap_or_default().to_owned();
        let label = |piece: &str| {
            let (name, after) = piece.split_once('}').ok_or(UNPAIRED)?;
            Ok((name.trim().to_lowercase(), after.to_owned()))
        };
        let labels: Vec<_> = pieces.map(label).collect::<Result<_, &str>>()?;
        if start.contains('}') || labels.iter().any(|(_, after)| after.contains('}')) {
            Err(UNPAIRED)
        } else if labels.iter().rev().skip(1).any(|(_, after)| after.is_empty()) {
            Err("two labels have nothing between them; add the text that separates them")
        } else {
            Ok(Self { start, labels })
        }
    }

    /// From the end, each label takes as little as it can, and the first takes what is left. Only
    /// the pattern's first part may begin inside `text`.
    fn read(&self, text: &str, is_first: bool, row: &mut LabelRow) -> Option<()> {
        let Some((_, end)) = self.labels.last() else {
            return (text == self.start || is_first && text.ends_with(&self.start)).then_some(());
        };
        let mut rest = text.strip_suffix(end)?;
        for (place, (name, _)) in self.labels.iter().enumerate().rev() {
            let before = place.checked_sub(1).map_or(&self.start, |place| &self.labels[place].1);
            let (last_letter, _) = rest.char_indices().last()?;
            let at = if place == 0 && (!is_first || before.is_empty()) {
                rest[..last_letter].starts_with(before).then_some(0)?
            } else {
                rest[..last_letter].rfind(before)?
            };
            row.insert(name.clone(), rest[at + before.len()..].into());
            rest = &rest[..at];
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_read_from_the_end() {
        for (pattern, id, expected) in [
            ("set-1_{a}_{b}_{c}", "x/set-1_walk-left_happy_001", "a=walk-left b=happy c=001"),
            ("set-1_{a}_{b}", "set-1_jump_high_01", "a=jump_high b=01"),
            ("{A}/{b}_{}.bvh", "all/zoë/été_é", "a=zoë b=été"),
            ("subject{a}", "walk1_subject2", "a=2"),
            ("{a}/s{b}x", "f/sosox", "a=f b=oso"),
            ("{a}/s{b}", "f/as1", ""),
            ("{a}/{b}", "walk", ""),
            ("{a}_{b}", "a_b/walk", ""),
            ("{a}_{b}", "_walk", ""),
            ("{a}_{b}", "walk_", ""),
        ] {
            let row = LabelPattern::parse(pattern).unwrap().labels_of(id).unwrap_or_default();
            let found = Vec::from_iter(row.iter().map(|(name, value)| format!("{name}={value}")));
            assert_eq!(found.join(" "), expected, "{pattern} on {id}");
        }
    }

    #[test]
    fn a_pattern_that_cannot_be_meant_is_refused() {
        for pattern in ["", "walk", "{}", "{a", "a}_{b}", "{a}}", "{a}{b}", "{a}_{A}", "{clip}"] {
            assert!(
                LabelPattern::parse(pattern).is_err_and(|error| error.is_wrong_call()),
                "{pattern}"
            );
        }
    }
}
