//! `rotfeat._native`: it moves values between Python and the library, and decides nothing.

mod calls;
mod commands;
mod dataset;
mod motion;
mod values;

use std::ffi::OsString;

use calls::without_gil;
use numpy::{Element, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use rotfeat::bindings::exit_code_of;
use rotfeat::bindings::rotations::{self, Float};
use values::representation;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| exit_code_of(arguments))
}

#[pyfunction]
fn width(name: &str) -> PyResult<usize> {
    Ok(representation(name)?.width())
}

#[pyfunction]
fn convert(values: Bound<PyAny>, source: &str, target: &str, out: Bound<PyAny>) -> PyResult<()> {
    fn of_type<T: Float + Element>(
        values: PyReadonlyArray1<T>,
        names: [&str; 2],
        mut out: PyReadwriteArray1<T>,
    ) -> PyResult<()> {
        let (py, from, to) = (values.py(), representation(names[0])?, representation(names[1])?);
        let (values, out) = (values.as_slice()?, out.as_slice_mut()?);
        without_gil(py, || rotations::convert(values, from, to, out))
    }
    match values.extract() {
        Ok(narrow) => of_type::<f32>(narrow, [source, target], out.extract()?),
        Err(_) => of_type::<f64>(values.extract()?, [source, target], out.extract()?),
    }
}

#[pyfunction]
fn distance(
    a: PyReadonlyArray1<f64>,
    b: PyReadonlyArray1<f64>,
    name: &str,
    metric: &str,
    mut out: PyReadwriteArray1<f64>,
) -> PyResult<()> {
    let (py, representation) = (a.py(), representation(name)?);
    let (a, b, out) = (a.as_slice()?, b.as_slice()?, out.as_slice_mut()?);
    without_gil(py, || rotations::distance(a, b, representation, metric, out))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::commands::{Spool, run};
    #[pymodule_export]
    use super::dataset::{
        WindowReader, columns_to_restore, describe, differences, statistics, table,
    };
    #[pymodule_export]
    use super::motion::{Motion, from_arrays, from_bytes, from_features, read};
    #[pymodule_export]
    use super::{convert, distance, main, width};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
