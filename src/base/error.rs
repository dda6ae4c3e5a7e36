//! The library's error.

use std::io;
use std::path::{Path, PathBuf};

use crate::base::fault::{Fault, Faults};

/// Why a call did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the call is unusable; nothing was written.
    #[error("{0}")]
    Input(Faults),
    /// A file could not be written or read.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// No solver gave a usable answer, or two solvers disagreed.
    #[error("hour {hour}: {reason}")]
    #[non_exhaustive]
    Solver {
        /// The hour, numbered as in the case.
        hour: u32,
        /// What went wrong.
        reason: String,
    },
    /// The caller raised its [`Interrupt`](crate::Interrupt).
    #[error("interrupted")]
    Interrupted,
    /// Volumes given to [`settle`](crate::settle) break a constraint of §4.
    #[error("{0}")]
    Constraint(Faults),
}

impl Error {
    /// For `map_err`: ties a system error to its path.
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.to_owned(), source }
    }
}

impl From<Faults> for Error {
    fn from(faults: Faults) -> Self {
        Self::Input(faults)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Input(fault.into())
    }
}
