//! A hidden folder of new files, each with the access rights of its namesake in the result.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, IoSlice, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::folder::access;

/// Dropping it removes whatever then has its name.
pub struct Tree {
    pub root: PathBuf,
    model: PathBuf,
    subfolders: Mutex<BTreeSet<PathBuf>>,
}

impl Tree {
    pub fn create(root: PathBuf, model: &Path) -> io::Result<Self> {
        access::create_folder(&root, Some(model))?;
        Ok(Self { root, model: model.to_owned(), subfolders: Mutex::default() })
    }

    /// Whether another run has taken it for a leftover.
    pub fn is_gone(&self) -> bool {
        self.root.try_exists().is_ok_and(|exists| !exists)
    }

    /// Creates the subfolders for a file and gives its path, which cannot leave the tree.
    /// No folder is created twice, so a tree that another run has removed stays removed.
    fn prepare(&self, name: &Path) -> io::Result<PathBuf> {
        let is_plain = |part| matches!(part, Component::Normal(_));
        let Some(above) = name.parent().filter(|_| name.components().all(is_plain)) else {
            return Err(io::ErrorKind::InvalidFilename.into());
        };
        let mut created = self.subfolders.lock().unwrap_or_else(PoisonError::into_inner);
        let mut subfolder = PathBuf::new();
        for part in above {
            subfolder.push(part);
            if !created.contains(&subfolder) {
                let model = self.model.join(&subfolder);
                access::create_subfolder(&self.root.join(&subfolder), Some(&model))?;
                created.insert(subfolder.clone());
            }
        }
        Ok(self.root.join(name))
    }

    pub fn create_file(&self, name: impl AsRef<Path>) -> io::Result<File> {
        access::create_file(&self.prepare(name.as_ref())?, &self.model.join(name))
    }

    /// The file is on its way to the disk, but has yet to be synced.
    pub fn write(&self, name: &str, pieces: &[impl AsRef<[u8]>]) -> io::Result<File> {
        let mut file = self.create_file(name)?;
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

    /// Takes over a file of the earlier result, unless it has gone meanwhile.
    pub fn carry_over(&self, name: &Path) -> io::Result<()> {
        let (from, to) = (self.model.join(name), self.prepare(name)?);
        // A link also keeps the attributes, without which Windows ignores a `desktop.ini`.
        if fs::hard_link(&from, &to).is_ok() || to.exists() {
            return Ok(());
        }
        let mut source = match File::open(from) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            other => other?,
        };
        let mut copy = self.create_file(name)?;
        io::copy(&mut source, &mut copy)?;
        copy.sync_all()
    }

    /// Makes the names of the written files survive a power cut.
    pub fn sync(&self) -> io::Result<()> {
        let subfolders = self.subfolders.lock().unwrap_or_else(PoisonError::into_inner);
        subfolders.iter().try_for_each(|subfolder| sync_folder(&self.root.join(subfolder)))?;
        sync_folder(&self.root)
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.root);
    }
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
