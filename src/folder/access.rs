//! A result holds confidential bids, so each new file and folder gets the access rights of the
//! one that it replaces, its model. Without a model it gets those that the system gives it.

use std::io;
use std::path::Path;

#[cfg(unix)]
mod acl;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::{create_file, create_folder, create_subfolder};
#[cfg(windows)]
pub use windows::{create_file, create_folder, create_folder as create_subfolder};

/// Creates a folder and those above it, where they are missing.
pub fn create_missing_folders(path: &Path, model: Option<&Path>) -> io::Result<()> {
    if path.as_os_str().is_empty() || path.is_dir() {
        return Ok(());
    }
    path.parent().map_or(Ok(()), |parent| create_missing_folders(parent, None))?;
    match create_folder(path, model) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists && path.is_dir() => Ok(()),
        other => other,
    }
}
