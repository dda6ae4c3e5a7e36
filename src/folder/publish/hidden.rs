//! The names of a run's hidden folders, and their removal.
//!
//! No name is used twice, so two runs never write into one folder, and a folder that cannot be
//! removed is in nobody's way. A folder is renamed before it is emptied. So if its run is still
//! alive, that run finds it gone, and cannot publish a part of it.

use std::ffi::OsStr;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use crate::folder::manifest::sha256;

/// A result that is being written.
pub const NEW: &str = "new";
/// The earlier result, between the two renames that replace it.
pub const OLD: &str = "old";
/// Files that are being added to a result.
pub const PARTIAL: &str = "partial";
const GONE: &str = "gone";
const INSIDE: &str = ".crossclear-";

pub struct Hidden {
    folder: PathBuf,
    prefix: String,
}

impl Hidden {
    /// `.NAME.crossclear-*`, beside the folder and so on its file system.
    pub fn beside(folder: &Path) -> Self {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        // Most file systems allow 255 bytes in a name.
        let name = if name.len() > 200 { sha256(name.as_bytes()).into() } else { name };
        let prefix = format!(".{name}{INSIDE}");
        Self { folder: folder.parent().unwrap_or(folder).to_owned(), prefix }
    }

    pub fn inside(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), prefix: INSIDE.to_owned() }
    }

    pub fn lock_file(&self) -> PathBuf {
        self.folder.join(format!("{}lock", self.prefix))
    }

    pub fn fresh(&self, role: &str) -> PathBuf {
        let number = RandomState::new().hash_one(std::process::id());
        self.folder.join(format!("{}{role}-{number:016x}", self.prefix))
    }

    pub fn all(&self, role: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let found = entries.filter(|entry| has_role(&entry.file_name(), &self.prefix, role));
        found.map(|entry| entry.path()).collect()
    }

    pub fn discard(&self, path: &Path) {
        let gone = self.fresh(GONE);
        if fs::rename(path, &gone).is_ok() {
            remove(&gone);
        }
    }

    /// Removes, as far as this user may, what other runs have under this role.
    pub fn sweep(&self, role: &str, own: Option<&Path>) {
        self.all(GONE).iter().for_each(|path| remove(path));
        let others = self.all(role).into_iter().filter(|path| Some(&**path) != own);
        others.for_each(|path| self.discard(&path));
    }
}

/// Whether a name at the top of a result comes from adding files to it.
pub fn is_left_inside(name: &OsStr) -> bool {
    [PARTIAL, GONE].iter().any(|role| has_role(name, INSIDE, role))
}

/// Release 0.1.0 put no number after the role.
fn has_role(name: &OsStr, prefix: &str, role: &str) -> bool {
    let is_number = |text: &str| text.len() == 16 && text.bytes().all(|c| c.is_ascii_hexdigit());
    let rest = name.to_str().and_then(|name| name.strip_prefix(prefix)?.strip_prefix(role));
    rest.is_some_and(|rest| rest.is_empty() || rest.strip_prefix('-').is_some_and(is_number))
}

fn remove(path: &Path) {
    let _ = fs::remove_dir_all(path).or_else(|_| fs::remove_file(path));
}
