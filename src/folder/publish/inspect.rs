//! Whether all that a folder holds may be replaced.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::hidden::is_left_inside;
use super::incidental::{Incidental, classify};
use crate::base::error::Error;
use crate::base::fault::{Fault, Place, excerpt};
use crate::base::text::{Text, text};
use crate::folder::manifest::{self, Manifest};

pub fn refusal(given: &Path, problem: Text, remedy: Text) -> Error {
    let place = Place { file: Some(given.to_string_lossy().into()), ..Place::default() };
    Fault::new("output folder", problem, remedy).at(place).into()
}

pub fn unusable(given: &Path, error: &io::Error) -> Error {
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
            // A drive or a share is no folder until the root follows it.
            if matches!(part, Component::Prefix(_)) {
                continue;
            }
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

/// Refuses a folder that holds anything which its manifest does not list, except incidental files.
/// Returns those of them that the next result is to carry over.
pub fn check_contents(given: &Path, folder: &Path, kind: &str) -> Result<Vec<PathBuf>, Error> {
    let manifest = read_manifest(folder);
    if let Some(other) = manifest.as_ref().filter(|manifest| manifest.kind != kind) {
        return Err(another_kind(given, &other.kind, kind));
    }
    let mut kept = Vec::new();
    let mut found = first_foreign_file(folder, Path::new(""), manifest.as_ref(), &mut kept);
    // Another run may swap the folder while it is being listed, so retry before refusing.
    for _ in 0..2 {
        if !matches!(found, Ok(None)) {
            let manifest = read_manifest(folder).filter(|manifest| manifest.kind == kind);
            kept.clear();
            found = first_foreign_file(folder, Path::new(""), manifest.as_ref(), &mut kept);
        }
    }
    match found {
        Ok(None) => Ok(kept),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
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
    subfolder: &Path,
    manifest: Option<&Manifest>,
    kept: &mut Vec<PathBuf>,
) -> io::Result<Option<String>> {
    let mut entries = fs::read_dir(folder.join(subfolder))?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (kind, path) = (entry.file_type()?, entry.path());
        let relative = subfolder.join(entry.file_name());
        let name = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let inside = format!("{name}/");
        let holds_outputs = |manifest: &Manifest| {
            manifest.outputs.keys().chain(&manifest.pending).any(|file| file.starts_with(&inside))
        };
        let is_harmless = if is_left_inside(relative.as_os_str()) {
            true
        } else if kind.is_dir() && manifest.is_some_and(holds_outputs) {
            match first_foreign_file(folder, &relative, manifest, kept)? {
                None => true,
                foreign => return Ok(foreign),
            }
        } else if kind.is_dir() && manifest.is_some() {
            // A subfolder outlives its outputs if it has files to carry over.
            let before = kept.len();
            let foreign = first_foreign_file(folder, &relative, manifest, kept);
            matches!(foreign, Ok(None)) && kept.len() > before
        } else if !kind.is_file() {
            false
        } else if let Some(manifest) = manifest.filter(|manifest| manifest.lists(&name)) {
            !is_edited(manifest, &name, &path)
        } else {
            match classify(&path) {
                Some(Incidental::Kept) => {
                    kept.push(relative);
                    fs::File::open(&path).is_ok()
                }
                other => other.is_some(),
            }
        };
        if !is_harmless {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

/// A case that this program wrote becomes the user's own once it is edited.
fn is_edited(manifest: &Manifest, name: &str, path: &Path) -> bool {
    let differs = |hash: &String| manifest::sha256_of_file(path).is_ok_and(|now| now != *hash);
    manifest.kind == "case" && manifest.outputs.get(name).is_some_and(differs)
}
