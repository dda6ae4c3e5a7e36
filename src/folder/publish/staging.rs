//! The hidden folder beside the target in which a result is built, and the swap of the two.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io, thread};

use super::hidden::{Hidden, NEW, OLD};
use super::tree::{Tree, sync_folder};
use crate::folder::lock::Lock;

/// Dropping it removes what it holds: a result that was not finished, or the one replaced.
pub struct Staging {
    pub tree: Tree,
    target: PathBuf,
    hidden: Hidden,
    /// Declared last, so that it is held until the tree is removed.
    _lock: Option<Lock>,
}

impl Staging {
    /// Without a lock, a killed run cannot be told from a live one. The later run removes the
    /// work of either, and a live one then fails.
    pub fn begin(target: &Path) -> io::Result<Self> {
        let hidden = Hidden::beside(target);
        let lock = Lock::wait(&hidden.lock_file());
        hidden.sweep(NEW, None);
        for old in hidden.all(OLD) {
            if target.exists() {
                hidden.discard(&old);
            } else if let Err(error) = fs::rename(&old, target)
                && !target.exists()
            {
                return Err(error);
            }
        }
        let tree = Tree::create(hidden.fresh(NEW), target)?;
        Ok(Self { tree, target: target.to_owned(), hidden, _lock: lock })
    }

    /// Puts the new folder in the target's place, in one step where the system can.
    pub fn swap(&self) -> io::Result<()> {
        #[cfg(any(target_os = "linux", target_vendor = "apple"))]
        {
            use rustix::fs::{CWD, RenameFlags, renameat_with};
            if renameat_with(CWD, &self.tree.root, CWD, &self.target, RenameFlags::EXCHANGE).is_ok()
            {
                return self.sync_parent();
            }
        }
        self.swap_in_two_steps()
    }

    /// Between the two renames the earlier result is in `old`, where the next run finds it.
    pub fn swap_in_two_steps(&self) -> io::Result<()> {
        // A run that has been displaced must leave the other's result where it is.
        fs::metadata(&self.tree.root)?;
        let old = self.hidden.fresh(OLD);
        // Even an empty folder is set aside, for the sake of its access rights.
        if self.target.exists() {
            rename_patiently(&self.target, &old)
                .or_else(|error| fs::remove_dir(&self.target).map_err(|_| error))?;
        }
        if let Err(error) = rename_patiently(&self.tree.root, &self.target) {
            let _ = fs::rename(&old, &self.target);
            return Err(error);
        }
        self.sync_parent()?;
        self.hidden.discard(&old);
        Ok(())
    }

    fn sync_parent(&self) -> io::Result<()> {
        self.target.parent().map_or(Ok(()), sync_folder)
    }
}

/// Windows renames no folder in which a file is open.
pub fn is_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

/// A virus scanner or an indexer opens new files for a moment.
pub fn rename_patiently(from: &Path, to: &Path) -> io::Result<()> {
    for _ in 0..20 {
        match fs::rename(from, to) {
            Err(error) if is_in_use(&error) => thread::sleep(Duration::from_millis(100)),
            done => return done,
        }
    }
    fs::rename(from, to)
}
