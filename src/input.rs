//! Files to a case.

use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::market::Case;

/// A file that a case was read from.
#[derive(Clone, Debug)]
pub struct Source {
    /// Relative to the case's folder.
    pub name: String,
    pub path: PathBuf,
    /// The very bytes that were read, for the manifest's hash.
    pub bytes: Vec<u8>,
}

/// A case with the files that it came from.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub case: Case,
    pub sources: Vec<Source>,
}

pub fn load_case(folder: &Path) -> Result<Loaded, Error> {
    Err(Error::io(folder)(std::io::ErrorKind::Unsupported.into()))
}
