//! A dataset: its tables, its clips' skeletons, and windows of their frames.

use std::path::PathBuf;

use pyo3::prelude::*;
use rotfeat::bindings::{self, Array, Differences, StoredClip, WindowColumn};

use crate::calls::{caught, error, without_gil};
use crate::values::{Floats, to_numpy};

/// A column's name, mean and scale.
type Statistics = (String, Vec<f32>, Vec<f32>);

#[pyfunction]
pub fn table(py: Python, path: PathBuf, columns: Option<Vec<String>>) -> PyResult<String> {
    without_gil(py, || bindings::table_json(&path, columns.as_deref()))
}

#[pyfunction]
pub fn statistics(py: Python, dataset: PathBuf, clip: &str) -> PyResult<Vec<Statistics>> {
    let columns = without_gil(py, || WindowColumn::of_train_split(&dataset, clip))?;
    Ok(columns.into_iter().map(|WindowColumn { name, mean, scale }| (name, mean, scale)).collect())
}

#[pyfunction]
pub fn describe(py: Python, file: PathBuf) -> PyResult<String> {
    without_gil(py, || StoredClip::open(&file)?.to_json())
}

#[pyfunction]
pub fn columns_to_restore(py: Python, file: PathBuf, given: Vec<String>) -> PyResult<Vec<String>> {
    without_gil(py, || StoredClip::open(&file)?.columns_to_restore(&given))
}

#[pyfunction]
pub fn differences(
    py: Python,
    file: PathBuf,
    others: Vec<PathBuf>,
) -> PyResult<(Option<usize>, Option<usize>)> {
    let Differences { offsets, axes } =
        without_gil(py, || StoredClip::open(&file)?.differences(&others))?;
    Ok((offsets, axes))
}

#[pyclass(frozen)]
pub struct WindowReader {
    reader: bindings::WindowReader,
    /// Of each column in one frame.
    shapes: Vec<Vec<usize>>,
}

#[pymethods]
impl WindowReader {
    #[new]
    fn new(
        py: Python,
        dataset: PathBuf,
        clips: Vec<String>,
        columns: Vec<Statistics>,
        shapes: Vec<Vec<usize>>,
        copy_of: Option<&str>,
    ) -> PyResult<Self> {
        let columns = columns.into_iter();
        let columns = columns.map(|(name, mean, scale)| WindowColumn { name, mean, scale });
        let open = || bindings::WindowReader::open(&dataset, &clips, columns.collect(), copy_of);
        Ok(Self { reader: without_gil(py, open)?, shapes })
    }

    fn identity(&self) -> String {
        self.reader.identity()
    }

    fn frames(&self) -> Vec<usize> {
        self.reader.frames()
    }

    /// It uses no other thread, as a loader's workers have a core each.
    fn read<'py>(
        &self,
        py: Python<'py>,
        clip: usize,
        start: usize,
        length: usize,
    ) -> PyResult<Vec<Floats<'py>>> {
        let values = py.detach(|| caught(|| self.reader.read(clip, start, length)));
        let shaped = |(shape, values): (&Vec<usize>, _)| {
            to_numpy(py, Array { shape: [&[length], &shape[..]].concat(), values })
        };
        self.shapes.iter().zip(values.map_err(error)?).map(shaped).collect()
    }
}
