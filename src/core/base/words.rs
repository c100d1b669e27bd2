//! Small pieces of English for messages.

use std::fmt::Display;

use serde::Serialize;
use serde::de::{DeserializeOwned, IntoDeserializer};
use strum::VariantArray;

/// `1 clip`, `2,500 clips`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

pub fn thousands(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// `a, b, c and 7 more`: at most `most` items, so that a message stays short.
pub fn list(items: impl IntoIterator<Item: Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), thousands(more)),
    }
}

/// Three significant digits, whatever the units.
pub fn figure(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-3..1e6 => format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.2e}"),
    }
}

/// The start of a piece of the user's file, in quotes. Spaces that only look ordinary are spelt out.
pub fn excerpt(text: &[u8]) -> String {
    const MOST: usize = 40;
    let text = text.trim_ascii();
    let spell = |c: char| match c {
        '\u{A0}' | '\u{2000}'..='\u{200B}' | '\u{202F}' | '\u{3000}' | '\u{FEFF}' => {
            c.escape_unicode().to_string()
        }
        _ => c.into(),
    };
    let shown: String =
        String::from_utf8_lossy(&text[..text.len().min(MOST)]).chars().map(spell).collect();
    format!("`{shown}{}`", if text.len() > MOST { "…" } else { "" })
}

/// `; did you mean X?` for the name nearest to `wanted`, or nothing if there are no names.
pub fn suggestion<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let wanted = wanted.replace(['*', '?'], "").to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let unprefixed = name.rsplit(':').next().unwrap_or(&name);
        strsim::normalized_damerau_levenshtein(&wanted, unprefixed)
            + f64::from(name.contains(&wanted))
    };
    let nearest = names.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)));
    nearest.map_or_else(String::new, |name| format!("; did you mean `{name}`?"))
}

/// Whether one could be a slip for the other. Among many names, the nearest need not be near.
pub fn are_near(a: &str, b: &str) -> bool {
    let (a, b) = (a.to_lowercase(), b.to_lowercase());
    a.contains(&b) || b.contains(&a) || strsim::normalized_damerau_levenshtein(&a, &b) >= 0.5
}

/// The name under which a plain enum value appears in JSON and in flags.
pub fn name_of(value: &impl Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(name)) => name,
        _ => unreachable!("only plain enums have names"),
    }
}

/// Every name of a plain enum, in order.
pub fn names_of<T: VariantArray + Serialize>() -> Vec<String> {
    T::VARIANTS.iter().map(name_of).collect()
}

/// The inverse of [`name_of`]. The error lists the names that exist.
pub fn from_name<T: DeserializeOwned>(name: &str) -> Result<T, String> {
    T::deserialize(name.trim().to_lowercase().into_deserializer()).map_err(
        |error: serde::de::value::Error| {
            error.to_string().replace("unknown variant", "unknown value")
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_lists_read_as_english() {
        assert_eq!(count(1, "clip"), "1 clip");
        assert_eq!(count(4_000_050, "frame"), "4,000,050 frames");
        assert_eq!(list(["a", "b", "c", "d"], 2), "a, b and 2 more");
    }

    #[test]
    fn the_suggestion_is_the_nearest_name() {
        let names = ["rig:Head", "rig:LeftHand", "rig:LeftFoot"];
        assert_eq!(suggestion("LeftFot", names), "; did you mean `rig:LeftFoot`?");
        assert_eq!(suggestion("*hand*", names), "; did you mean `rig:LeftHand`?");
    }
}
