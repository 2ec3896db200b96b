//! Long work runs on a thread of its own. The caller's thread waits without the interpreter's lock, and
//! takes it now and then to show progress and to see whether Ctrl-C was pressed.

use crate::keywords::as_keyword;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use subtraj_engine::{Monitor, Progress};
use subtraj_formats::{FileError, explain};

/// How often the caller's thread shows progress and looks for Ctrl-C.
const TICK: Duration = Duration::from_millis(50);
/// After Ctrl-C the call waits this long for the work to end. Work that is slower is left to end by
/// itself.
const TIME_TO_STOP: Duration = Duration::from_millis(400);
/// The bytes of the worker's stack, as many as a program's main thread has.
const STACK: usize = 8 << 20;

#[derive(Default)]
struct Shared {
    latest: Mutex<Option<Progress>>,
    must_stop: AtomicBool,
}

/// `show` is called with the progress in words, or with `None` before there is any.
pub fn watched<T: Send + 'static>(
    show: &Bound<PyAny>,
    work: impl FnOnce(&Monitor) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<T> {
    let py = show.py();
    let shared = Arc::<Shared>::default();
    let (sender, mut receiver) = mpsc::channel();
    let own = shared.clone();
    let go_on = move |progress| {
        if let Ok(mut latest) = own.latest.try_lock() {
            *latest = Some(progress);
        }
        !own.must_stop.load(Relaxed)
    };
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || drop(sender.send(work(&Monitor::new(&go_on)))))?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(TICK) {
            Ok(outcome) => return outcome.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "subtraj failed, which is a bug; see standard error",
                ));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let latest = shared.latest.lock().ok().and_then(|latest| *latest);
        let words = latest.map(|progress| progress.to_string());
        if let Err(error) = py.check_signals().and_then(|()| show.call1((words,))) {
            shared.must_stop.store(true, Relaxed);
            drop(wait(TIME_TO_STOP));
            return Err(error);
        }
    }
}

/// What the system refused is an `OSError` of its kind, and all else a `ValueError`.
pub fn exception(error: impl Into<anyhow::Error>) -> PyErr {
    let error = error.into();
    let message = explain(&error).spelt(as_keyword);
    match error.downcast_ref().and_then(FileError::io_kind) {
        Some(kind) => std::io::Error::new(kind, message).into(),
        None => PyValueError::new_err(message),
    }
}
