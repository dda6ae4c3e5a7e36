//! Adds files to a folder that is already published.

use std::path::Path;
use std::{fs, io};

use super::inspect::{PARTIAL, read_manifest, refusal, resolve};
use super::staging::{Lock, create_parents, sync_folder, write_new};
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::OutputFile;
use crate::folder::manifest::{self, Manifest, sha256};

/// Each file appears whole, and the folder stays a valid result wherever the run is stopped.
/// `read` is the manifest of the result that the files were made from, if it had one.
pub fn amend(given: &Path, read: Option<&Manifest>, files: &[OutputFile]) -> Result<(), Error> {
    let folder = resolve(given)?;
    // A user who cannot create the lock cannot replace the folder either, so go on without it.
    let _lock = Lock::take(&folder);
    let put = |name: &str, bytes: &[u8]| {
        replace_file(&folder, name, bytes).map_err(Error::io(&given.join(name)))
    };
    let put_all = || files.iter().try_for_each(|file| put(&file.name, &file.bytes));
    let current = read_manifest(&folder);
    if current.as_ref() != read {
        return Err(refusal(
            given,
            text!("another run has changed the result", "другой запуск изменил результат"),
            text!("run the command again", "повторите команду"),
        ));
    }
    let Some(mut manifest) = current else { return put_all() };

    for OutputFile { name, .. } in files {
        if !manifest.lists(name) && folder.join(name).symlink_metadata().is_ok() {
            return Err(refusal(
                given,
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
    put(manifest::FILE, &manifest.to_bytes())?;
    put_all()?;
    manifest.outputs.extend(files.iter().map(|file| (file.name.clone(), sha256(&file.bytes))));
    manifest.pending.retain(|name| !manifest.outputs.contains_key(name));
    put(manifest::FILE, &manifest.to_bytes())
}

fn replace_file(folder: &Path, name: &str, bytes: &[u8]) -> io::Result<()> {
    let (path, partial) = (create_parents(folder, name)?, folder.join(PARTIAL));
    let _ = fs::remove_file(&partial);
    let written = write_new(&partial, &[bytes]).and_then(|file| file.sync_all());
    written.and_then(|()| fs::rename(&partial, &path)).inspect_err(|_| {
        let _ = fs::remove_file(&partial);
    })?;
    sync_folder(path.parent().unwrap_or(folder))
}
