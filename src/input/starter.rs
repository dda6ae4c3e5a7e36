//! Cases to start from.

pub mod examples;
mod sample;
pub mod template;
mod workbook;

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use crate::base::error::Error;
use crate::base::fault::{Fault, Place};
use crate::base::text::text;
use crate::folder::OutputFile;
use crate::folder::publish::incidental;

/// Writes into a new or empty folder only: what is there may be someone's work.
pub fn write_new(folder: &Path, files: &[OutputFile]) -> Result<(), Error> {
    let is_incidental = |entry: fs::DirEntry| incidental::classify(&entry.path()).is_some();
    let is_empty =
        || fs::read_dir(folder).is_ok_and(|mut all| all.all(|e| e.is_ok_and(is_incidental)));
    if folder.symlink_metadata().is_ok() && !is_empty() {
        let problem = text!(
            "it exists and is not an empty folder",
            "путь уже существует и не является пустой папкой"
        );
        let remedy = text!("name a new or empty folder", "укажите новую или пустую папку");
        let place = Place::new(&folder.display().to_string().into(), None);
        return Err(Fault::new("folder", problem, remedy).at(place).into());
    }
    files.iter().try_for_each(|file| {
        let path = folder.join(&file.name);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| File::create_new(&path)?.write_all(&file.bytes))
            .map_err(Error::io(&path))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_managers_own_file_leaves_a_folder_empty() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("desktop.ini"), "").unwrap();
        let file = |name: &str| [OutputFile { name: name.into(), bytes: Vec::new() }];
        write_new(folder.path(), &file("first")).unwrap();
        assert!(write_new(folder.path(), &file("second")).is_err());
    }
}
