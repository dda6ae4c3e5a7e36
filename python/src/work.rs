//! Runs the library with the GIL released, and with an ear for Ctrl-C.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crossclear::{Error, Interrupt};
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

use crate::messages::exception;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// Each call has its own threads. Those of a lasting pool would be missing after a `fork`.
pub fn run<T: Send>(
    py: Python,
    threads: Option<NonZeroUsize>,
    work: impl FnOnce(Interrupt) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let threads = threads.map_or(0, |threads| {
        threads.min(std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)).get()
    });
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| PyOSError::new_err(error.to_string()))?;
    let interrupt = Interrupt::default();
    // The scope waits for the work, and passes on its panic.
    py.detach(|| {
        pool.in_place_scope(|scope| {
            let (outcome, inbox) = mpsc::channel();
            let its_interrupt = interrupt.clone();
            scope.spawn(move |_| drop(outcome.send(work(its_interrupt))));
            loop {
                match inbox.recv_timeout(BETWEEN_LOOKS) {
                    Ok(outcome) => return outcome.map_err(exception),
                    // An interpreter that is shutting down has no signals to handle.
                    Err(RecvTimeoutError::Timeout) => Python::try_attach(|py| py.check_signals())
                        .unwrap_or(Ok(()))
                        .inspect_err(|_| interrupt.raise())?,
                    Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
                }
            }
        })
    })
}
