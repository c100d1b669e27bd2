//! One motion.

use std::collections::HashMap;
use std::path::PathBuf;

use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rotfeat::bindings::{BodyArrays, MotionHandle, NamedColumn};

use crate::calls::{interruptible, without_gil};
use crate::values::{
    Floats, Keywords, Warnings, from_numpy, options, representation, to_numpy, warnings,
};

/// A name, its values, and its joints if it has some.
type Column<'py> = (String, Floats<'py>, Option<Vec<usize>>);

#[pyclass(frozen)]
pub struct Motion(pub MotionHandle);

#[pyfunction]
pub fn read(
    py: Python,
    path: PathBuf,
    take: Option<String>,
    keywords: Keywords,
) -> PyResult<Motion> {
    interruptible(py, move || MotionHandle::read(&path, take.as_deref(), &options(keywords)))
        .map(Motion)
}

#[pyfunction]
pub fn from_arrays(
    py: Python,
    names: Vec<String>,
    parents: Vec<i64>,
    arrays: [PyReadonlyArrayDyn<f64>; 3],
    fps: f64,
    name: &str,
    keywords: Keywords,
) -> PyResult<Motion> {
    let [offsets, rotations, root_pos] = arrays.map(from_numpy);
    let body = BodyArrays {
        names,
        parents,
        offsets: offsets?,
        rotations: rotations?,
        root_pos: root_pos?,
        fps,
        representation: representation(name)?,
    };
    interruptible(py, move || body.into_motion(&options(keywords))).map(Motion)
}

#[pyfunction]
pub fn from_features(
    py: Python,
    columns: HashMap<String, PyReadonlyArrayDyn<f64>>,
    like: PathBuf,
    clip: Option<String>,
    keywords: Keywords,
) -> PyResult<Motion> {
    let arrays = columns
        .into_iter()
        .map(|(name, array)| Ok((name, from_numpy(array)?)))
        .collect::<PyResult<_>>()?;
    interruptible(py, move || {
        MotionHandle::from_features(arrays, &like, clip.as_deref(), &options(keywords))
    })
    .map(Motion)
}

#[pyfunction]
pub fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Motion> {
    without_gil(py, || MotionHandle::from_bytes(bytes)).map(Motion)
}

#[pymethods]
impl Motion {
    fn nodes(&self) -> Vec<(String, Option<usize>)> {
        self.0.nodes()
    }

    fn offsets<'py>(&self, py: Python<'py>) -> PyResult<Floats<'py>> {
        to_numpy(py, without_gil(py, || self.0.offsets())?)
    }

    fn ranks(&self) -> Vec<usize> {
        self.0.ranks()
    }

    fn roles(&self) -> Vec<(String, String)> {
        self.0.roles()
    }

    fn frames(&self) -> usize {
        self.0.motion.frames()
    }

    fn fps(&self) -> f64 {
        self.0.motion.fps
    }

    fn times(&self) -> Vec<f64> {
        self.0.times()
    }

    fn warnings(&self) -> Warnings {
        warnings(&self.0.motion.warnings)
    }

    fn positions<'py>(&self, py: Python<'py>) -> PyResult<Floats<'py>> {
        to_numpy(py, without_gil(py, || Ok(self.0.positions()))?)
    }

    fn rotations<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Floats<'py>> {
        let representation = representation(name)?;
        to_numpy(py, without_gil(py, || self.0.rotations(representation))?)
    }

    fn features<'py>(
        &self,
        py: Python<'py>,
        keywords: Keywords,
    ) -> PyResult<(Vec<Column<'py>>, Warnings, Self)> {
        let motion = self.0.clone();
        let features = interruptible(py, move || motion.features(&options(keywords)))?;
        let column = |NamedColumn { name, array, joints }| Ok((name, to_numpy(py, array)?, joints));
        Ok((
            features.columns.into_iter().map(column).collect::<PyResult<_>>()?,
            warnings(&features.warnings),
            Self(features.motion),
        ))
    }

    fn edited(&self, py: Python, keywords: Keywords) -> PyResult<Self> {
        let motion = self.0.clone();
        interruptible(py, move || motion.edited(&options(keywords))).map(Self)
    }

    fn sliced(&self, py: Python, start: usize, stop: usize) -> PyResult<Self> {
        without_gil(py, || self.0.sliced(start..stop)).map(Self)
    }

    fn quality(&self, py: Python) -> PyResult<String> {
        let motion = self.0.clone();
        interruptible(py, move || motion.quality_json())
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &without_gil(py, || self.0.to_bytes())?))
    }

    fn mirrored(&self, py: Python) -> PyResult<Self> {
        without_gil(py, || self.0.mirrored()).map(Self)
    }

    fn write(&self, py: Python, path: PathBuf, keywords: Keywords) -> PyResult<Warnings> {
        without_gil(py, || Ok(warnings(&self.0.write(&path, &options(keywords))?)))
    }
}
