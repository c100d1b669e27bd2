//! Options by name, for callers that have no command line: Python, Rust, and a dataset's footer.
//!
//! The structs of options nest, but keywords are flat, as flags are. A value is text, as it would
//! be typed, or a switch.

use std::cell::RefCell;
use std::ffi::OsStr;

use rotfeat_core::base::options::{FilePath, number};
use rotfeat_core::base::{Error, Result, words};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::{Deserialize, Serialize, forward_to_deserialize_any};
use serde_json::{Map, Value, json};

/// Options, each named as its flag is, with `_` for `-`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Keywords(Map<String, Value>);

impl Keywords {
    /// Gives an option the text that its flag would have. `None` leaves it at its default.
    pub fn set(&mut self, name: &str, text: Option<&OsStr>) {
        self.0.insert(name.into(), json!(text.map(|text| FilePath(text.into()))));
    }

    /// For an option whose flag takes no value.
    pub fn switch(&mut self, name: &str, is_on: bool) {
        self.0.insert(name.into(), is_on.into());
    }

    /// Those of `options` that are not at their defaults.
    pub(crate) fn of(options: &impl Serialize) -> Self {
        let as_text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
        let as_typed = |(name, value): (String, Value)| match value {
            Value::Number(number) => (name, number.to_string().into()),
            Value::Array(items) => {
                (name, Vec::from_iter(items.iter().map(as_text)).join(",").into())
            }
            other => (name, other),
        };
        Self(given_values(json!(options)).into_iter().map(as_typed).collect())
    }

    /// Those of a struct that nests no other, given or not.
    pub(crate) fn every_name_of(options: &impl Serialize) -> Vec<String> {
        json!(options)
            .as_object()
            .map(|fields| fields.keys().cloned().collect())
            .unwrap_or_default()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub(crate) fn path(&self, name: &str) -> Option<FilePath> {
        FilePath::deserialize(self.0.get(name)?).ok()
    }

    /// Only those that are not in `other` with the same value.
    pub(crate) fn without(mut self, other: &Self) -> Self {
        self.0.retain(|name, value| other.0.get(name) != Some(value));
        self
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// With those of `defaults` that are not given here.
    pub(crate) fn or(self, mut defaults: Self) -> Self {
        defaults.0.extend(self.0);
        defaults
    }

    /// Fills a struct of options. A name that it lacks is an error.
    pub(crate) fn to_options<T: DeserializeOwned>(&self) -> Result<T> {
        let known = RefCell::default();
        let whole = Keyword { all: self, known: &known, name: "", value: &Value::Null };
        let options =
            T::deserialize(whole).map_err(|cause| Error::new(cause.to_string()).wrong_call())?;
        let known: Vec<&str> = known.into_inner();
        let Some(unknown) = self.0.keys().find(|name| !known.contains(&name.as_str())) else {
            return Ok(options);
        };
        let suggestion = words::suggestion(unknown, known);
        Err(Error::new(format!("there is no option `{unknown}`{suggestion}")).wrong_call())
    }
}

/// The fields of nested structs side by side, without those that are absent, off or empty.
pub(super) fn given_values(options: Value) -> Map<String, Value> {
    let Value::Object(fields) = options else { return Map::new() };
    let mut given = Map::new();
    for (name, value) in fields {
        match &value {
            Value::Null | Value::Bool(false) => {}
            Value::Array(items) if items.is_empty() => {}
            Value::Object(_) if !is_native_path(&value) => given.extend(given_values(value)),
            _ => _ = given.insert(name, value),
        }
    }
    given
}

/// serde's form of a path that is not UTF-8.
fn is_native_path(value: &Value) -> bool {
    value.get("Unix").or(value.get("Windows")).is_some()
}

/// One field of a struct of options, as serde asks for it. A struct takes its fields from `all`.
#[derive(Clone, Copy)]
struct Keyword<'a> {
    all: &'a Keywords,
    /// The options that have been asked for.
    known: &'a RefCell<Vec<&'static str>>,
    name: &'static str,
    value: &'a Value,
}

type Fault = serde_json::Error;

impl<'a> Keyword<'a> {
    /// Notes that the option exists, and puts its name before any error of `read`.
    fn named<T>(self, read: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        self.known.borrow_mut().push(self.name);
        read().map_err(|cause| Fault::custom(format!("`{}`: {cause}", self.name)))
    }

    fn text(self) -> Result<Text<'a>, Fault> {
        match self.value {
            Value::String(text) => Ok(Text(text)),
            Value::Bool(_) => Err(Fault::custom("expected a value, not True or False")),
            Value::Null => Err(Fault::custom("a value is required")),
            _ => Err(Fault::custom("the value is not valid UTF-8")),
        }
    }
}

impl<'de> Deserializer<'de> for Keyword<'_> {
    type Error = Fault;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let value = |name| self.all.0.get(name).unwrap_or(&Value::Null);
        let fields = fields.iter().map(|&name| (name, Self { name, value: value(name), ..self }));
        visitor.visit_map(MapDeserializer::new(Vec::from_iter(fields).into_iter()))
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.named(|| match self.value {
            Value::Null => visitor.visit_bool(false),
            Value::Bool(is_on) => visitor.visit_bool(*is_on),
            _ => Err(Fault::custom("expected True or False")),
        })
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.named(|| match self.value {
            Value::Null => visitor.visit_none(),
            Value::Object(_) => visitor.visit_some(self.value.clone()),
            _ => visitor.visit_some(self.text()?),
        })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.named(|| match self.value {
            Value::Null => Value::Array(Vec::new()).deserialize_seq(visitor),
            _ => self.text()?.deserialize_seq(visitor),
        })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.named(|| self.text()?.deserialize_any(visitor))
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct tuple tuple_struct map enum identifier ignored_any
    }
}

/// A value as it would be typed, which becomes whatever type is asked for.
struct Text<'a>(&'a str);

impl<'de> Deserializer<'de> for Text<'_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_str(self.0)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_f64(number(self.0).map_err(|expected| self.is_not(expected))?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_u64(self.0.parse().map_err(|_| self.is_not("expected a whole number"))?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_seq(SeqDeserializer::new(self.0.split(',').map(Text)))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let Some(name) = names.iter().find(|name| name.eq_ignore_ascii_case(self.0.trim())) else {
            let names = names.join(", ");
            return Err(Fault::custom(format!(
                "unknown value `{}`; possible values: {names}",
                self.0
            )));
        };
        visitor.visit_enum(name.into_deserializer())
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 f32 char str string bytes byte_buf option unit unit_struct
        newtype_struct tuple tuple_struct map struct identifier ignored_any
    }
}

impl Text<'_> {
    fn is_not(&self, expected: &str) -> Fault {
        Fault::custom(format!("{expected}, but found `{}`", self.0))
    }
}

impl IntoDeserializer<'_, Fault> for Keyword<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl IntoDeserializer<'_, Fault> for Text<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

#[cfg(test)]
mod tests {
    use rotfeat_core::features::FeatureSet;

    use super::*;
    use crate::recipe::{AutoOr, Recipe};

    fn recipe(pairs: &[(&str, &str)]) -> Result<Recipe> {
        let mut keywords = Keywords::default();
        pairs.iter().for_each(|(name, text)| keywords.set(name, Some(text.as_ref())));
        keywords.to_options()
    }

    #[test]
    fn flat_keywords_fill_nested_options_and_come_back() {
        let given =
            [("fps", "29.97"), ("features", "dim,gf"), ("skip_last", "auto"), ("takes", "a,b")];
        let once = recipe(&given).unwrap();
        for recipe in [once.clone(), Keywords::of(&once).to_options().unwrap()] {
            assert_eq!(recipe.input.edits.fps, Some(29.97));
            assert_eq!(recipe.columns.features, Some(vec![FeatureSet::Dim, FeatureSet::Gf]));
            assert_eq!(recipe.input.trim.skip_last, Some(AutoOr::Auto));
            assert_eq!(recipe.input.picking.takes, ["a", "b"]);
        }
    }

    #[test]
    fn an_error_names_the_option() {
        for (name, text, message) in [
            ("fps", "fast", "`fps`: expected a number, but found `fast`"),
            ("ground", "yes", "`ground`: expected True or False"),
            ("up", "w", "`up`: expected auto, x, y, z, -x, -y or -z"),
            ("miror", "1", "there is no option `miror`; did you mean `mirror`?"),
        ] {
            assert_eq!(recipe(&[(name, text)]).unwrap_err().message(), message);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_path_need_not_be_utf_8() {
        let name = <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"caf\xE9.csv");
        let mut keywords = Keywords::default();
        keywords.set("cuts", Some(name));
        let once: Recipe = keywords.to_options().unwrap();
        let twice: Recipe = Keywords::of(&once).to_options().unwrap();
        assert_eq!(twice.input.trim.cuts.as_deref(), Some(name.as_ref()));
    }
}
