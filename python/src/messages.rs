//! The library's errors and warnings for Python, in the language that was chosen there.

use std::sync::atomic::{AtomicBool, Ordering};

use crossclear::{Error, Fault, Lang, Warning};
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

pyo3::import_exception!(crossclear._errors, FileFaults);
pyo3::import_exception!(crossclear._errors, SolverError);

static IS_RUSSIAN: AtomicBool = AtomicBool::new(false);

/// Its message, file, line and column.
pub type FileFault = (String, Option<String>, Option<u32>, Option<String>);

#[pyfunction]
pub fn set_russian(is_russian: bool) {
    IS_RUSSIAN.store(is_russian, Ordering::Relaxed);
}

#[pyfunction]
pub fn is_russian() -> bool {
    IS_RUSSIAN.load(Ordering::Relaxed)
}

pub fn lang() -> Lang {
    lang_of(is_russian())
}

pub fn lang_of(is_russian: bool) -> Lang {
    if is_russian { Lang::Ru } else { Lang::En }
}

pub fn file_fault(fault: &Fault) -> FileFault {
    let (file, column) = (fault.file().map(Into::into), fault.column().map(Into::into));
    (fault.describe(lang()), file, fault.line(), column)
}

pub fn texts(warnings: impl Iterator<Item = Warning>) -> Vec<String> {
    warnings.map(|warning| warning.describe(lang())).collect()
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(ref faults) | Error::Constraint(ref faults) => {
            let kept: Vec<_> = faults.iter().map(file_fault).collect();
            FileFaults::new_err((kept, faults.count(), matches!(error, Error::Constraint(_))))
        }
        Error::Io { path, source, .. } => match source.raw_os_error() {
            // With a number, Python chooses the subclass, such as `PermissionError`.
            Some(code) => PyOSError::new_err((code, source.to_string(), path.into_os_string())),
            None => PyOSError::new_err(format!("{}: {source}", path.display())),
        },
        Error::Solver { .. } => SolverError::new_err(error.to_string()),
        other => PyRuntimeError::new_err(other.to_string()),
    }
}
