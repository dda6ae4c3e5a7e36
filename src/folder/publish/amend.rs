//! Adds files to a folder that is already published.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use super::hidden::{Hidden, PARTIAL};
use super::inspect::{read_manifest, refusal, resolve};
use super::place::{mount_inside, mounts_in};
use super::tree::{Tree, sync_folder};
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::lock::Lock;
use crate::folder::manifest::{self, Manifest, sha256};
use crate::folder::{OutputFile, access};

/// The manifest that stands while the files are being moved in.
const INTERIM: &str = ".interim";

/// Each file appears whole, and the folder stays a valid result wherever the run is stopped.
/// `read` is the manifest of the result that the files were made from, if it had one.
pub fn amend(given: &Path, read: Option<&Manifest>, files: &[OutputFile]) -> Result<(), Error> {
    let folder = resolve(given)?;
    let is_in_the_way = |mount: &Path| {
        mount != folder && files.iter().any(|file| folder.join(&file.name).starts_with(mount))
    };
    if let Some(mount) = mounts_in(&folder).iter().find(|mount| is_in_the_way(mount)) {
        return Err(mount_inside(given, mount));
    }
    let _lock = Lock::wait(&Hidden::beside(&folder).lock_file());
    // The files wait inside the result. Where there is no lock, a run that replaces or amends
    // the result from here on takes them away, so they never join one that they do not describe.
    let hidden = Hidden::inside(&folder);
    let tree = Tree::create(hidden.fresh(PARTIAL), &folder).map_err(Error::io(given))?;
    hidden.sweep(PARTIAL, Some(&tree.root));
    let changed = || {
        refusal(
            given,
            text!("another run has changed the result", "другой запуск изменил результат"),
            text!("run the command again", "повторите команду"),
        )
    };
    if read_manifest(&folder).as_ref() != read {
        return Err(changed());
    }
    let amendment = Amendment { given, folder: &folder, tree: &tree };
    amendment
        .add(read.cloned(), files)
        .map_err(|error| if tree.is_gone() { changed() } else { error })
}

struct Amendment<'a> {
    given: &'a Path,
    folder: &'a Path,
    tree: &'a Tree,
}

impl Amendment<'_> {
    /// Everything is written before anything is moved, so a full disk changes nothing.
    fn add(&self, manifest: Option<Manifest>, files: &[OutputFile]) -> Result<(), Error> {
        files.iter().try_for_each(|file| self.write(&file.name, &file.bytes))?;
        let Some(mut manifest) = manifest else { return self.move_all(files) };
        for OutputFile { name, .. } in files {
            if !manifest.lists(name) && self.folder.join(name).symlink_metadata().is_ok() {
                return Err(refusal(
                    self.given,
                    text!(
                        "{name} is already there, and is not part of the result",
                        "{name} уже существует и не относится к результату"
                    ),
                    text!("move it away", "уберите этот файл"),
                ));
            }
            manifest.outputs.remove(name);
            manifest.pending.push(name.clone());
        }
        self.write_interim(&manifest).map_err(self.failure(manifest::FILE))?;
        manifest.outputs.extend(files.iter().map(|file| (file.name.clone(), sha256(&file.bytes))));
        manifest.pending.retain(|name| !manifest.outputs.contains_key(name));
        self.write(manifest::FILE, &manifest.to_bytes())?;

        self.move_in(INTERIM, manifest::FILE)?;
        self.move_all(files)?;
        self.move_in(manifest::FILE, manifest::FILE)
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.tree.write(name, &[bytes]).and_then(|file| file.sync_all()).map_err(self.failure(name))
    }

    fn write_interim(&self, manifest: &Manifest) -> io::Result<()> {
        let model = self.folder.join(manifest::FILE);
        let mut file = access::create_file(&self.tree.root.join(INTERIM), &model)?;
        io::Write::write_all(&mut file, &manifest.to_bytes())?;
        file.sync_all()
    }

    /// A subfolder that the result lacks moves in whole.
    fn move_all(&self, files: &[OutputFile]) -> Result<(), Error> {
        self.tree.sync().map_err(Error::io(self.given))?;
        let moves = files.iter().map(|OutputFile { name, .. }| {
            let mut subfolders = name.match_indices('/').map(|(end, _)| &name[..end]);
            subfolders.find(|subfolder| !self.folder.join(subfolder).exists()).unwrap_or(name)
        });
        moves.collect::<BTreeSet<_>>().into_iter().try_for_each(|name| self.move_in(name, name))
    }

    fn move_in(&self, from: &str, to: &str) -> Result<(), Error> {
        let waiting = Path::new(self.tree.root.file_name().unwrap_or_default()).join(from);
        rename_within(self.folder, &waiting, to)
            .and_then(|()| sync_folder(self.folder.join(to).parent().unwrap_or(self.folder)))
            .map_err(self.failure(to))
    }

    fn failure(&self, name: &str) -> impl FnOnce(io::Error) -> Error {
        move |source| Error::Io { path: self.given.join(name), source }
    }
}

/// Both names are looked up in one folder, even if it is swapped for another at that moment.
#[cfg(unix)]
fn rename_within(folder: &Path, from: &Path, to: &str) -> io::Result<()> {
    let folder = std::fs::File::open(folder)?;
    Ok(rustix::fs::renameat(&folder, from, &folder, to)?)
}

#[cfg(not(unix))]
fn rename_within(folder: &Path, from: &Path, to: &str) -> io::Result<()> {
    super::staging::rename_patiently(&folder.join(from), &folder.join(to))
}
