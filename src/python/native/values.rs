//! Arrays, options and warnings, from one language to the other.

use std::ffi::OsString;

use numpy::{PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rotfeat::Warning;
use rotfeat::bindings::{self, Array};
use rotfeat::rotation::Representation;

use crate::calls::error;

#[derive(FromPyObject)]
pub enum Keyword {
    Switch(bool),
    Text(OsString),
}

pub type Keywords = Vec<(String, Option<Keyword>)>;
/// Each one's code and message.
pub type Warnings = Vec<(String, String)>;
pub type Floats<'py> = Bound<'py, PyArrayDyn<f32>>;

pub fn options(given: Keywords) -> bindings::Keywords {
    let mut keywords = bindings::Keywords::default();
    for (name, value) in given {
        match value {
            None => keywords.set(&name, None),
            Some(Keyword::Switch(is_on)) => keywords.switch(&name, is_on),
            Some(Keyword::Text(text)) => keywords.set(&name, Some(&text)),
        }
    }
    keywords
}

pub fn warnings(warnings: &[Warning]) -> Warnings {
    warnings.iter().map(|warning| (warning.code().into(), warning.message().into())).collect()
}

pub fn representation(name: &str) -> PyResult<Representation> {
    name.parse().map_err(error)
}

/// NumPy takes over the memory.
pub fn to_numpy(py: Python, Array { shape, values }: Array<f32>) -> PyResult<Floats> {
    PyArray1::from_vec(py, values).reshape(shape)
}

/// Of an array that is in C's order.
pub fn from_numpy(array: PyReadonlyArrayDyn<f64>) -> PyResult<Array<f64>> {
    Ok(Array { shape: array.shape().to_vec(), values: array.as_slice()?.to_vec() })
}
