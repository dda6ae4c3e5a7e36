//! The hidden folder beside the target in which a result is built, and the lock that guards it.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, IoSlice, Write};
use std::path::{Component, Path, PathBuf};

use crate::folder::manifest::sha256;

/// `.NAME.crossclear-ROLE`, beside the folder and so on its file system.
fn beside(folder: &Path, role: &str) -> PathBuf {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    // Most file systems allow 255 bytes in a name.
    let name = if name.len() > 200 { sha256(name.as_bytes()).into() } else { name };
    folder.with_file_name(format!(".{name}.crossclear-{role}"))
}

/// One writer at a time for a folder. The system frees it when its process dies.
pub struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Blocks until the lock is free. `None` where the file system has no locks.
    pub fn take(folder: &Path) -> io::Result<Option<Self>> {
        let path = beside(folder, "lock");
        loop {
            let file = File::options().create(true).append(true).open(&path)?;
            if file.lock().is_err() {
                let _ = fs::remove_file(&path);
                return Ok(None);
            }
            if is_still_linked(&file, &path)? {
                return Ok(Some(Self { path, _file: file }));
            }
        }
    }
}

/// The previous holder removes the file, and a lock on a removed file excludes nobody.
#[cfg(unix)]
fn is_still_linked(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let held = file.metadata()?.ino();
    Ok(fs::metadata(path).is_ok_and(|named| named.ino() == held))
}

#[cfg(not(unix))]
fn is_still_linked(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

impl Drop for Lock {
    fn drop(&mut self) {
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Dropping it removes what it holds: a result that was not finished, or the one replaced.
pub struct Staging {
    target: PathBuf,
    new: PathBuf,
    old: PathBuf,
    _lock: Option<Lock>,
}

impl Staging {
    pub fn begin(target: &Path) -> io::Result<Self> {
        let (new, old) = (beside(target, "new"), beside(target, "old"));
        let lock = Lock::take(target)?;
        // Without a lock, an existing folder may be another run's, so let `create_dir` fail.
        if lock.is_some() {
            let _ = fs::remove_dir_all(&new);
        }
        fs::create_dir(&new)
            .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", new.display())))?;
        let staging = Self { target: target.to_owned(), new, old, _lock: lock };
        if staging.old.exists() && !target.exists() {
            fs::rename(&staging.old, target)?;
        }
        let _ = fs::remove_dir_all(&staging.old);
        staging.keep_access()?;
        Ok(staging)
    }

    /// A result holds confidential bids, so it keeps the earlier folder's owner and permissions.
    fn keep_access(&self) -> io::Result<()> {
        let Ok(earlier) = fs::metadata(&self.target) else { return Ok(()) };
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, chown};
            let _ = chown(&self.new, None, Some(earlier.gid()));
            let _ = chown(&self.new, Some(earlier.uid()), None);
        }
        if fs::metadata(&self.new)?.permissions() == earlier.permissions() {
            return Ok(());
        }
        fs::set_permissions(&self.new, earlier.permissions())
    }

    pub fn path(&self, name: &str) -> io::Result<PathBuf> {
        create_parents(&self.new, name)
    }

    /// Makes the names of the written files survive a power cut.
    pub fn sync<'a>(&self, names: impl Iterator<Item = &'a String>) -> io::Result<()> {
        let above = names.flat_map(|name| Path::new(name).ancestors().skip(1));
        let folders: BTreeSet<&Path> = above.chain([Path::new("")]).collect();
        folders.into_iter().try_for_each(|folder| sync_folder(&self.new.join(folder)))
    }

    /// Puts the new folder in the target's place, in one step where the system can.
    pub fn swap(&self) -> io::Result<()> {
        #[cfg(any(target_os = "linux", target_vendor = "apple"))]
        {
            use rustix::fs::{CWD, RenameFlags, renameat_with};
            if renameat_with(CWD, &self.new, CWD, &self.target, RenameFlags::EXCHANGE).is_ok() {
                return self.sync_parent();
            }
        }
        self.swap_in_two_steps()
    }

    /// Between the two renames the earlier result is in `old`, where the next run finds it.
    pub fn swap_in_two_steps(&self) -> io::Result<()> {
        if fs::remove_dir(&self.target).is_err() && self.target.exists() {
            fs::rename(&self.target, &self.old)?;
        }
        if let Err(error) = fs::rename(&self.new, &self.target) {
            let _ = fs::rename(&self.old, &self.target);
            return Err(error);
        }
        self.sync_parent()?;
        let _ = fs::remove_dir_all(&self.old);
        Ok(())
    }

    fn sync_parent(&self) -> io::Result<()> {
        self.target.parent().map_or(Ok(()), sync_folder)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.new);
    }
}

/// Creates the subfolders for a file and gives its path, which cannot leave the folder.
pub fn create_parents(folder: &Path, name: &str) -> io::Result<PathBuf> {
    let is_plain = |part| matches!(part, Component::Normal(_));
    if name.is_empty() || !Path::new(name).components().all(is_plain) {
        return Err(io::ErrorKind::InvalidFilename.into());
    }
    if let Some((subfolder, _)) = name.rsplit_once('/') {
        fs::create_dir_all(folder.join(subfolder))?;
    }
    Ok(folder.join(name))
}

/// The file is on its way to the disk, but has yet to be synced.
pub fn write_new(path: &Path, pieces: &[impl AsRef<[u8]>]) -> io::Result<File> {
    let mut file = File::create_new(path)?;
    let pieces = pieces.iter().map(|piece| IoSlice::new(piece.as_ref()));
    let mut pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
    let mut rest = &mut pieces[..];
    while !rest.is_empty() {
        match file.write_vectored(rest) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(written) => IoSlice::advance_slices(&mut rest, written),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    // On this advice Linux starts writing at once, so that the sync has little to wait for.
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(&file, 0, None, rustix::fs::Advice::DontNeed);
    Ok(file)
}

/// Some systems cannot open or sync a folder at all, which is no failure of the disk.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        other => other,
    }
}
