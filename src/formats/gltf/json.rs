//! The fields of a glTF file's objects, with errors that say where a wrong one is.

use std::fmt::Display;

use rotfeat_core::base::{Error, Result, words};
use serde_json::Value;

pub(super) fn damaged(what: impl Display) -> Error {
    Error::new(format!("{what}; export the file again"))
}

pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// A whole number from 0 up. glTF lets 100 be written as `100.0` or `1e2` too.
pub(super) fn index(value: &Value) -> Option<usize> {
    let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..u64::MAX as f64).contains(number);
    let from_decimal = || value.as_f64().filter(is_whole).map(|number| number as u64);
    value.as_u64().or_else(from_decimal)?.try_into().ok()
}

/// A JSON object, and its place in the file. Fields that nobody asks for, such as `extras`, may
/// hold anything. An optional field that is null counts as absent, unless it has a default.
pub(super) struct Object<'a> {
    json: &'a Value,
    place: String,
}

impl<'a> Object<'a> {
    pub(super) fn new(json: &'a Value, place: String) -> Result<Self> {
        if !json.is_object() {
            return Err(unexpected(&place, "an object", json));
        }
        let object = Self { json, place };
        match &json["extensions"] {
            Value::Null | Value::Object(_) => Ok(object),
            // Some languages cannot tell an empty object from an empty list.
            Value::Array(list) if list.is_empty() => Ok(object),
            _ => Err(object.wrong("extensions", "an object")),
        }
    }

    /// The error for a field that is missing, or is not what was `expected`.
    pub(super) fn wrong(&self, key: &str, expected: &str) -> Error {
        match self.json.get(key) {
            Some(found) => unexpected(&format!("{}.{key}", self.place), expected, found),
            None => damaged(format!("{} has no {key}", self.place)),
        }
    }

    pub(super) fn has(&self, key: &str) -> bool {
        !self.json[key].is_null()
    }

    pub(super) fn object(&self, key: &str) -> Result<Self> {
        let json = self.json.get(key).ok_or_else(|| self.wrong(key, "an object"))?;
        Self::new(json, format!("{}.{key}", self.place))
    }

    pub(super) fn integer(&self, key: &str) -> Result<usize> {
        index(&self.json[key]).ok_or_else(|| self.wrong(key, "a non-negative integer"))
    }

    pub(super) fn integer_or(&self, key: &str, default: usize) -> Result<usize> {
        if self.json.get(key).is_some() { self.integer(key) } else { Ok(default) }
    }

    pub(super) fn optional_integer(&self, key: &str) -> Result<Option<usize>> {
        if self.has(key) { self.integer(key).map(Some) } else { Ok(None) }
    }

    pub(super) fn text(&self, key: &str) -> Result<&'a str> {
        self.json[key].as_str().ok_or_else(|| self.wrong(key, "a string"))
    }

    pub(super) fn text_or(&self, key: &str, default: &'a str) -> Result<&'a str> {
        if self.json.get(key).is_some() { self.text(key) } else { Ok(default) }
    }

    pub(super) fn optional_text(&self, key: &str) -> Result<Option<&'a str>> {
        if self.has(key) { self.text(key).map(Some) } else { Ok(None) }
    }

    /// False if it is absent.
    pub(super) fn flag(&self, key: &str) -> Result<bool> {
        let flag = self.json.get(key).map_or(Some(false), Value::as_bool);
        flag.ok_or_else(|| self.wrong(key, "true or false"))
    }

    /// Empty if it is absent.
    pub(super) fn integers(&self, key: &str) -> Result<Vec<usize>> {
        let integers = self.list(key).and_then(|list| list.iter().map(index).collect());
        integers.ok_or_else(|| self.wrong(key, "a list of non-negative integers"))
    }

    /// Empty if it is absent. They are rounded to `f32`, which is what a curve's values are.
    pub(super) fn floats(&self, key: &str) -> Result<Vec<f32>> {
        let float = |value: &Value| value.as_f64().map(|number| number as f32);
        let floats = self.list(key).and_then(|list| list.iter().map(float).collect());
        floats.ok_or_else(|| self.wrong(key, "a list of numbers"))
    }

    /// A list of exactly `length` numbers, if the field is there.
    pub(super) fn vector(&self, key: &str, length: usize) -> Result<Option<Vec<f32>>> {
        if !self.has(key) {
            return Ok(None);
        }
        match self.floats(key) {
            Ok(floats) if floats.len() == length => Ok(Some(floats)),
            _ => Err(self.wrong(key, &format!("a list of {length} numbers"))),
        }
    }

    /// `None` if the field is something else.
    fn list(&self, key: &str) -> Option<&'a [Value]> {
        if self.has(key) { self.json[key].as_array().map(Vec::as_slice) } else { Some(&[]) }
    }
}

fn unexpected(place: &str, expected: &str, found: &Value) -> Error {
    let found = words::excerpt(found.to_string().as_bytes());
    damaged(format!("{place}: expected {expected}, but found {found}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Value {
        serde_json::from_str(text).unwrap()
    }

    #[test]
    fn an_integer_may_be_written_as_a_decimal_but_has_no_fraction() {
        for text in ["100", "100.0", "1e2", "1000e-1"] {
            assert_eq!(index(&parsed(text)), Some(100), "{text}");
        }
        for text in ["100.5", "-1", "-1.0", "1e20", "1e300", "\"100\"", "null", "[100]", "true"] {
            assert_eq!(index(&parsed(text)), None, "{text}");
        }
    }

    #[test]
    fn an_error_names_the_place_and_what_is_there() {
        let json = parsed(r#"{"sparse": {"count": 1.5}, "scale": [1, 2]}"#);
        let object = Object::new(&json, "things[3]".into()).unwrap();
        let sparse = object.object("sparse").unwrap();
        for (error, expected) in [
            (
                sparse.integer("count").err(),
                "things[3].sparse.count: expected a non-negative integer",
            ),
            (sparse.object("values").err(), "things[3].sparse has no values"),
            (object.vector("scale", 3).err(), "a list of 3 numbers, but found `[1,2]`"),
            (object.object("scale").err(), "things[3].scale: expected an object"),
        ] {
            let error = error.expect(expected);
            assert!(error.message().contains(expected), "{error}");
        }
    }
}
