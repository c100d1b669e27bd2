//! Running the library: on its own threads, without the GIL, and with no panic getting out.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use rotfeat::bindings::Watch;

pyo3::import_exception!(rotfeat._errors, Error);

/// How often Python hears of signals and progress, and how long a stopped call is waited for.
const TICK: Duration = Duration::from_millis(50);
const PATIENCE: Duration = Duration::from_secs(5);

pub fn error(message: impl ToString) -> PyErr {
    Error::new_err(message.to_string())
}

/// The threads for calls that give no `jobs`, after the id of the process that started them.
static USUAL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

/// The GIL is held meanwhile, so Python cannot fork while the lock is.
fn threads(_: Python, jobs: Option<usize>) -> PyResult<Arc<ThreadPool>> {
    let start = |threads: usize| {
        ThreadPoolBuilder::new().num_threads(threads).build().map(Arc::new).map_err(|cause| {
            error(format!("cannot start the threads ({cause}); use a lower jobs="))
        })
    };
    let mut usual = USUAL.lock().unwrap_or_else(PoisonError::into_inner);
    match (jobs, &*usual) {
        (Some(jobs), _) => start(jobs),
        (None, Some((process, pool))) if *process == std::process::id() => Ok(pool.clone()),
        (None, _) => {
            // A forked child has its parent's pool without the threads, so that can only be left.
            let pool = start(0)?;
            std::mem::forget(usual.replace((std::process::id(), pool.clone())));
            Ok(pool)
        }
    }
}

pub fn caught<T>(work: impl FnOnce() -> rotfeat::Result<T>) -> Result<T, String> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(panic) => {
            let cause = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Err(format!(
                "rotfeat has a bug ({}); please report it, with the input",
                cause.unwrap_or("a panic")
            ))
        }
    }
}

/// For work that borrows its input, and is soon over.
pub fn without_gil<T: Send>(
    py: Python,
    work: impl FnOnce() -> rotfeat::Result<T> + Send,
) -> PyResult<T> {
    let pool = threads(py, None)?;
    py.detach(|| pool.install(|| caught(work))).map_err(error)
}

/// For work on one motion. On Ctrl-C its threads are left to finish alone, and the result is dropped.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> rotfeat::Result<T> + Send + 'static,
) -> PyResult<T> {
    let job = Job::start(py, None, work)?;
    loop {
        if let Some(result) = job.wait(py, TICK) {
            return result;
        } else if let Err(reason) = py.check_signals() {
            // The next call must not queue behind it.
            USUAL.lock().unwrap_or_else(PoisonError::into_inner).take();
            return Err(reason);
        }
    }
}

/// For a command. Ctrl-C, or an exception in `progress`, stops it.
pub fn watched<T: Send + 'static>(
    py: Python,
    jobs: Option<usize>,
    watch: &Watch,
    progress: Option<&Bound<PyAny>>,
    work: impl FnOnce() -> rotfeat::Result<T> + Send + 'static,
) -> PyResult<T> {
    let job = Job::start(py, jobs, work)?;
    loop {
        let result = job.wait(py, TICK);
        let heard = py
            .check_signals()
            .and_then(|()| progress.map(|show| show.call1(watch.progress())).transpose());
        if let Some(result) = result {
            return heard.and(result);
        } else if let Err(reason) = heard {
            watch.stop();
            job.wait(py, PATIENCE);
            return Err(reason);
        }
    }
}

/// Work that goes on while Python's thread waits for it.
struct Job<T>(Mutex<Receiver<Result<T, String>>>);

impl<T: Send + 'static> Job<T> {
    fn start(
        py: Python,
        jobs: Option<usize>,
        work: impl FnOnce() -> rotfeat::Result<T> + Send + 'static,
    ) -> PyResult<Self> {
        let (sender, receiver) = mpsc::channel();
        threads(py, jobs)?.spawn(move || drop(sender.send(caught(work))));
        Ok(Self(receiver.into()))
    }

    /// `None` if it takes longer than `most`.
    fn wait(&self, py: Python, most: Duration) -> Option<PyResult<T>> {
        match py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(most))
        {
            Ok(result) => Some(result.map_err(error)),
            Err(RecvTimeoutError::Timeout) => None,
            Err(cause) => Some(Err(error(cause))),
        }
    }
}
