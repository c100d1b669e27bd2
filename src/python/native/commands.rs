//! Running a command, on files or on motions.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use rotfeat::Answer;
use rotfeat::bindings::{self, Watch};

use crate::calls::{error, watched, without_gil};
use crate::motion::Motion;
use crate::values::{Keywords, Warnings, options, warnings};

/// Its JSON, its warnings, and the errors of the clips that failed.
type Said = (String, Warnings, Vec<String>);

fn watch(
    py: Python,
    jobs: Option<usize>,
    progress: Option<Bound<PyAny>>,
    command: impl FnOnce(&Watch) -> rotfeat::Result<Answer> + Send + 'static,
) -> PyResult<Said> {
    let watch = Arc::new(Watch::default());
    let shared = watch.clone();
    let answer = watched(py, jobs, &watch, progress.as_ref(), move || command(&shared))?;
    let errors = answer.errors.iter().map(ToString::to_string).collect();
    Ok((answer.json, warnings(&answer.warnings), errors))
}

#[pyfunction]
pub fn run(
    py: Python,
    name: String,
    paths: Vec<PathBuf>,
    keywords: Keywords,
    jobs: Option<usize>,
    progress: Option<Bound<PyAny>>,
) -> PyResult<Said> {
    watch(py, jobs, progress, move |watch| watch.run(&name, paths, &options(keywords)))
}

/// It is empty once it has been extracted.
#[pyclass]
pub struct Spool(Option<bindings::Spool>);

fn spent() -> PyErr {
    error("these motions have been extracted already")
}

#[pymethods]
impl Spool {
    #[new]
    fn new(py: Python, folder: PathBuf, keywords: Keywords) -> PyResult<Self> {
        without_gil(py, || bindings::Spool::new(folder, options(keywords))).map(Some).map(Self)
    }

    fn add(&mut self, py: Python, id: &str, motion: &Motion) -> PyResult<()> {
        let spool = self.0.as_mut().ok_or_else(spent)?;
        without_gil(py, || spool.add(id, &motion.0))
    }

    fn extract(
        &mut self,
        py: Python,
        jobs: Option<usize>,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<Said> {
        let spool = self.0.take().ok_or_else(spent)?;
        watch(py, jobs, progress, move |watch| watch.extract(&spool))
    }
}
