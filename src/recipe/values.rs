//! The kinds of value that options take, and how each is read from text.

use std::fmt::Display;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rotfeat_core::base::words;
use rotfeat_core::clip::{Axis, Positions};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use strum::VariantArray;

/// One of a plain enum's names, which help and completions then list.
pub(crate) fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantArray + Serialize + DeserializeOwned + Clone + Send + Sync,
{
    PossibleValuesParser::new(words::names_of::<T>()).try_map(|name| words::from_name::<T>(&name))
}

/// Deserialises a value from the text that its flag would have.
pub(crate) fn parsed<'de, D: Deserializer<'de>, T>(deserializer: D) -> Result<Option<T>, D::Error>
where
    T: FromStr<Err: Display>,
{
    struct Parsed<T>(T);

    impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Parsed<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            String::deserialize(deserializer)?.parse().map(Self).map_err(D::Error::custom)
        }
    }
    Ok(Option::<Parsed<T>>::deserialize(deserializer)?.map(|parsed| parsed.0))
}

/// Numbers separated by commas.
pub(super) fn three_numbers(text: &str) -> Option<[f64; 3]> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

/// A value, or the wish that it be found automatically.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum AutoOr<T> {
    Auto,
    Given(T),
}

impl<T: Clone> AutoOr<T> {
    pub(super) fn given(option: &Option<Self>) -> Option<T> {
        match option {
            Some(Self::Given(value)) => Some(value.clone()),
            Some(Self::Auto) | None => None,
        }
    }
}

/// What may be given in place of `auto`.
pub(crate) trait Choosable: Sized {
    const EXPECTED: &str;

    fn parse(text: &str) -> Option<Self>;
}

impl Choosable for usize {
    const EXPECTED: &str = "expected auto, or a number of frames";

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

impl Choosable for Axis {
    const EXPECTED: &str = "expected auto, x, y, z, -x, -y or -z";

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

impl Choosable for Positions {
    const EXPECTED: &str = "expected auto, replace, add or root";

    fn parse(text: &str) -> Option<Self> {
        words::from_name(text).ok()
    }
}

impl Choosable for String {
    const EXPECTED: &str = "expected auto, or a name";

    fn parse(text: &str) -> Option<Self> {
        Some(text.into())
    }
}

impl<T: Choosable> FromStr for AutoOr<T> {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "auto" {
            Ok(Self::Auto)
        } else {
            T::parse(text).map(Self::Given).ok_or(T::EXPECTED)
        }
    }
}

impl<T: Serialize> Serialize for AutoOr<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Auto => serializer.serialize_str("auto"),
            Self::Given(value) => value.serialize(serializer),
        }
    }
}

impl<'de, T: Choosable> Deserialize<'de> for AutoOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}
