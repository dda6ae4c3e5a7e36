//! Whether a folder may be replaced.

use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

use crate::base::error::Error;
use crate::base::fault::{Fault, Place, excerpt};
use crate::base::text::{Text, text};
use crate::folder::manifest::{self, Manifest};

/// The temporary name of a file that is being added to a stored result.
pub const PARTIAL: &str = ".crossclear-partial";

/// Files that file managers and interrupted runs leave behind, and that are safe to delete.
const DISPOSABLE: [&str; 3] = [".DS_Store", "Thumbs.db", PARTIAL];

pub fn refusal(given: &Path, problem: Text, remedy: Text) -> Error {
    let place = Place { file: Some(given.to_string_lossy().into()), ..Place::default() };
    Fault::new("output folder", problem, remedy).at(place).into()
}

fn unusable(given: &Path, error: &io::Error) -> Error {
    refusal(
        given,
        text!("a result cannot be put there: {error}", "туда нельзя записать результат: {error}"),
        text!(
            "give --out a folder in a place that you may write to",
            "укажите в --out папку там, где у вас есть право записи"
        ),
    )
}

/// The absolute path with no links in it, whether or not its last parts exist yet.
pub fn resolve(given: &Path) -> Result<PathBuf, Error> {
    let walk = || {
        let mut folder = PathBuf::new();
        for part in std::path::absolute(given)?.components() {
            if part == Component::ParentDir {
                folder.pop();
                continue;
            }
            folder.push(part);
            match fs::symlink_metadata(&folder) {
                Ok(found) if found.is_symlink() => folder = fs::canonicalize(&folder)?,
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        Ok(folder)
    };
    walk().map_err(|error| unusable(given, &error))
}

/// Refuses a folder that holds anything which its manifest does not list.
pub fn check_contents(given: &Path, folder: &Path, kind: &str) -> Result<(), Error> {
    let manifest = read_manifest(folder);
    if let Some(other) = manifest.as_ref().filter(|manifest| manifest.kind != kind) {
        return Err(another_kind(given, &other.kind, kind));
    }
    let mut found = first_foreign_file(folder, "", manifest.as_ref());
    // Another run may swap the folder while it is being listed, so retry before refusing.
    for _ in 0..2 {
        if !matches!(found, Ok(None)) {
            let manifest = read_manifest(folder).filter(|manifest| manifest.kind == kind);
            found = first_foreign_file(folder, "", manifest.as_ref());
        }
    }
    match found {
        Ok(None) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(unusable(given, &error)),
        Ok(Some(name)) => Err(refusal(
            given,
            text!(
                "the folder holds {name}, which no manifest.json there lists as an earlier result of this command",
                "в папке есть {name}, а manifest.json не относит это к прежнему результату этой команды"
            ),
            text!(
                "move that away, or give --out a new or empty folder",
                "уберите это из папки либо укажите в --out новую или пустую папку"
            ),
        )),
    }
}

pub fn read_manifest(folder: &Path) -> Option<Manifest> {
    Manifest::parse(&fs::read(folder.join(manifest::FILE)).ok()?).ok()
}

fn another_kind(given: &Path, found: &str, kind: &str) -> Error {
    let found = excerpt(found);
    refusal(
        given,
        text!(
            "the folder holds another kind of result, \"{found}\", and this command replaces only the kind \"{kind}\"",
            "в папке результат другого вида, \"{found}\", а эта команда заменяет только вид \"{kind}\""
        ),
        text!("give --out a new or empty folder", "укажите в --out новую или пустую папку"),
    )
}

fn first_foreign_file(
    folder: &Path,
    prefix: &str,
    manifest: Option<&Manifest>,
) -> io::Result<Option<String>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (kind, own_name) = (entry.file_type()?, entry.file_name());
        let name = format!("{prefix}{}", own_name.to_string_lossy());
        let inside = format!("{name}/");
        let holds_outputs = |manifest: &Manifest| {
            manifest.outputs.keys().chain(&manifest.pending).any(|file| file.starts_with(&inside))
        };
        let foreign = if kind.is_dir() && manifest.is_some_and(holds_outputs) {
            first_foreign_file(&entry.path(), &inside, manifest)?
        } else {
            let is_ours = DISPOSABLE.iter().any(|disposable| own_name == *disposable)
                || manifest.is_some_and(|manifest| {
                    manifest.lists(&name) && !is_edited(manifest, &name, &entry.path())
                });
            (!(kind.is_file() && is_ours)).then_some(name)
        };
        if foreign.is_some() {
            return Ok(foreign);
        }
    }
    Ok(None)
}

/// A case that this program wrote becomes the user's own once it is edited.
fn is_edited(manifest: &Manifest, name: &str, path: &Path) -> bool {
    let differs = |hash: &String| manifest::sha256_of_file(path).is_ok_and(|now| now != *hash);
    manifest.kind == "case" && manifest.outputs.get(name).is_some_and(differs)
}

/// Refuses a folder that cannot be swapped for another.
pub fn check_place(given: &Path, folder: &Path) -> Result<(), Error> {
    let above = folder.ancestors().skip(1).find(|above| above.exists()).unwrap_or(folder);
    let is_current = env::current_dir().is_ok_and(|current| current.starts_with(folder));
    if is_current || is_mount_point(folder, above) {
        let inside = given.join("result");
        let inside = inside.display();
        return Err(refusal(
            given,
            text!(
                "a result replaces its whole folder, which cannot be the current folder or a mount point",
                "результат заменяет папку целиком, поэтому она не может быть текущей или точкой монтирования"
            ),
            text!(
                "name a folder inside it, such as {inside}",
                "укажите вложенную папку, например {inside}"
            ),
        ));
    }
    let mut folders = [above, folder].into_iter().filter(|folder| folder.exists());
    folders.try_for_each(check_writable).map_err(|error| unusable(given, &error))
}

#[cfg(unix)]
fn is_mount_point(folder: &Path, above: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let device = |path: &Path| fs::metadata(path).map(|found| found.dev()).ok();
    device(folder).is_some_and(|own| Some(own) != device(above))
}

#[cfg(unix)]
fn check_writable(folder: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(folder, rustix::fs::Access::WRITE_OK)?)
}

#[cfg(not(unix))]
fn is_mount_point(folder: &Path, above: &Path) -> bool {
    folder == above
}

#[cfg(not(unix))]
fn check_writable(folder: &Path) -> io::Result<()> {
    tempfile::tempfile_in(folder).map(drop)
}
