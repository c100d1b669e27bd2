//! A dataset's windows.

use std::path::PathBuf;

use pyo3::prelude::*;
use rotfeat::bindings::{self, Array, WindowColumn, WindowOptions};

use crate::calls::{caught, error, without_gil};
use crate::values::{Floats, to_numpy};

#[pyclass(frozen)]
pub struct Windows {
    windows: bindings::Windows,
    length: usize,
}

#[pymethods]
impl Windows {
    #[new]
    fn new(
        py: Python,
        dataset: PathBuf,
        columns: Vec<String>,
        steps: (usize, usize),
        split: String,
        kind: (Option<String>, Option<usize>),
        copy_of: Option<String>,
    ) -> PyResult<Self> {
        let (length, stride) = steps;
        let (skeleton, group) = kind;
        let options =
            WindowOptions { dataset, columns, length, split, stride, skeleton, group, copy_of };
        Ok(Self { windows: without_gil(py, || bindings::Windows::open(options))?, length })
    }

    fn identity(&self) -> String {
        self.windows.identity()
    }

    fn count(&self) -> usize {
        self.windows.count()
    }

    /// Each column's mean and scale.
    fn statistics<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Floats<'py>, Floats<'py>)>> {
        let both = |WindowColumn { shape, mean, scale }| {
            Ok((
                to_numpy(py, Array { shape: shape.clone(), values: mean })?,
                to_numpy(py, Array { shape, values: scale })?,
            ))
        };
        self.windows.columns.iter().cloned().map(both).collect()
    }

    /// It uses no other thread, as a loader's workers have a core each.
    fn get<'py>(&self, py: Python<'py>, window: usize) -> PyResult<Vec<Floats<'py>>> {
        let values = py.detach(|| caught(|| self.windows.get(window))).map_err(error)?;
        let shaped = |(column, values): (&WindowColumn, _)| {
            to_numpy(py, Array { shape: [&[self.length], &column.shape[..]].concat(), values })
        };
        self.windows.columns.iter().zip(values).map(shaped).collect()
    }
}
