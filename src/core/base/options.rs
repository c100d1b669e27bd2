//! The values of options, whether they come as flags, as keywords or from a dataset.

use std::ffi::OsString;
use std::ops::{Deref, RangeInclusive};
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser, ValueParser, ValueParserFactory};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::error::{Error, Result};

/// A path in an option. Unlike a `PathBuf`, it goes through serde even if it is not UTF-8.
#[derive(Debug, Clone, PartialEq)]
pub struct FilePath(pub PathBuf);

impl Deref for FilePath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl ValueParserFactory for FilePath {
    type Parser = ValueParser;

    fn value_parser() -> ValueParser {
        PathBufValueParser::new().map(Self).into()
    }
}

impl Serialize for FilePath {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_str() {
            Some(text) => serializer.serialize_str(text),
            None => self.0.as_os_str().serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for FilePath {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "expected a path")]
        enum Spelling {
            Text(String),
            Native(OsString),
        }
        Ok(Self(match Spelling::deserialize(deserializer)? {
            Spelling::Text(text) => text.into(),
            Spelling::Native(name) => name.into(),
        }))
    }
}

pub fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().map_err(|_| "expected a number")
}

pub fn check_range(flag: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<()> {
    let Some(value) = value.filter(|value| !range.contains(value)) else { return Ok(()) };
    let short = |number: f64| {
        let is_plain = number == 0.0 || (1e-3..1e7).contains(&number.abs());
        if is_plain { number.to_string() } else { format!("{number:e}") }
    };
    let [value, least, most] = [value, *range.start(), *range.end()].map(short);
    Err(Error::new(format!("{flag} {value}: expected a number from {least} to {most}"))
        .wrong_call())
}
