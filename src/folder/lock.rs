//! A lock file that makes runs take turns. The system frees it when its process dies.
//!
//! It cannot always be had: some file systems have no locks, and the file may be closed to this
//! user. A run then goes on without it, so nothing may depend on it to keep a result whole.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub struct Lock {
    path: PathBuf,
    file: Option<File>,
}

/// Another run holds the lock.
pub struct Busy;

impl Lock {
    /// Blocks until the lock is free. `None` where it cannot be had.
    pub fn wait(path: &Path) -> Option<Self> {
        Self::take(path, |file| file.lock().map_err(TryLockError::Error)).ok()?
    }

    pub fn try_take(path: &Path) -> Result<Option<Self>, Busy> {
        Self::take(path, File::try_lock)
    }

    fn take(
        path: &Path,
        lock: fn(&File) -> Result<(), TryLockError>,
    ) -> Result<Option<Self>, Busy> {
        loop {
            // An open can fail just because the previous holder is removing the file.
            let Some(file) = (0..8).find_map(|_| open(path).ok()) else { return Ok(None) };
            match lock(&file) {
                Ok(()) if is_still_linked(&file, path) => {
                    return Ok(Some(Self { path: path.to_owned(), file: Some(file) }));
                }
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Err(Busy),
                Err(TryLockError::Error(_)) => {
                    drop(file);
                    let _ = fs::remove_file(path);
                    return Ok(None);
                }
            }
        }
    }
}

/// NFS locks only a file that is open to write, and Windows none that is open only to append.
fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true);
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_READ, FILE_SHARE_WRITE};
        // Nobody can remove the file while a run has it open.
        options.share_mode(FILE_SHARE_READ | FILE_SHARE_WRITE);
    }
    match options.clone().create_new(true).open(path) {
        Ok(file) => {
            // The file is empty, and the next run may be another user's.
            #[cfg(unix)]
            let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o664));
            Ok(file)
        }
        Err(_) => options.open(path).or_else(|_| options.write(false).open(path)),
    }
}

/// The previous holder removes the file, and a lock on a removed file excludes nobody.
#[cfg(unix)]
fn is_still_linked(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    match (file.metadata(), fs::metadata(path)) {
        (Ok(held), Ok(named)) => held.ino() == named.ino(),
        (_, Err(error)) => error.kind() != io::ErrorKind::NotFound,
        (Err(_), Ok(_)) => true,
    }
}

#[cfg(not(unix))]
fn is_still_linked(_: &File, _: &Path) -> bool {
    true
}

impl Drop for Lock {
    fn drop(&mut self) {
        if cfg!(windows) {
            drop(self.file.take());
        }
        let _ = fs::remove_file(&self.path);
    }
}
