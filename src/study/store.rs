//! Results kept on disk, so that a stopped study can be resumed.
//!
//! A day's file is named by the fingerprint of its inputs, and holds a line for each variant:
//! `KEY CHECKSUM JSON`. Changed inputs have other names, and a half-written line fails its checksum.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::fingerprint::fingerprint;
use super::tally::Tally;
use crate::base::error::Error;
use crate::base::fault::{Fault, Place};
use crate::base::text::text;
use crate::folder::access;
use crate::folder::lock::Lock;

/// Ends the name of the folder beside the result in which a run keeps its work.
pub const UNFINISHED: &str = ".unfinished";
/// The folder of a result that holds the days' files.
pub const STATE: &str = "state";
const EXTENSION: &str = "tallies";
const LOCK: &str = "lock";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stored {
    /// The solver and its limits. Hours that are only feasible are tried again under others.
    pub effort: String,
    pub tally: Tally,
    /// The line that it was read from, which is carried over as it is.
    #[serde(skip)]
    pub line: Option<String>,
}

/// A day's results, by the key of each variant.
pub type Results = FxHashMap<String, Stored>;

/// Where a run finds and keeps its results.
#[derive(Debug)]
pub enum Store {
    /// A later folder replaces what an earlier one holds, and new results go to the last.
    Folders(Vec<PathBuf>),
    Memory(Mutex<FxHashMap<String, Results>>),
}

impl Store {
    pub fn read(&self, day: &str) -> Result<Results, Error> {
        match self {
            Self::Folders(folders) => read(folders, day),
            Self::Memory(days) => {
                let days = days.lock().unwrap_or_else(PoisonError::into_inner);
                Ok(days.get(day).cloned().unwrap_or_default())
            }
        }
    }

    pub fn add(&self, day: &str, key: &str, stored: Stored) -> Result<(), Error> {
        match self {
            Self::Folders(folders) => {
                let path = folders[folders.len() - 1].join(file_name(day));
                // A killed run may have left half a line.
                let line = format!("\n{}", line(day, key, &stored));
                let written = open_to_append(&path).and_then(|mut f| f.write_all(line.as_bytes()));
                written.map_err(Error::io(&path))
            }
            Self::Memory(days) => {
                let mut days = days.lock().unwrap_or_else(PoisonError::into_inner);
                days.entry(day.into()).or_default().insert(key.into(), stored);
                Ok(())
            }
        }
    }
}

pub fn file_name(day: &str) -> String {
    format!("{day}.{EXTENSION}")
}

pub fn line(day: &str, key: &str, stored: &Stored) -> String {
    if let Some(line) = &stored.line {
        return format!("{line}\n");
    }
    let json = serde_json::to_string(stored).expect("a tally has no map with odd keys");
    format!("{key} {} {json}\n", fingerprint([day, key, &json]))
}

/// A day's intact lines by key. A later line replaces an earlier one.
fn read(folders: &[PathBuf], day: &str) -> Result<Results, Error> {
    let mut found = FxHashMap::default();
    for path in folders.iter().map(|folder| folder.join(file_name(day))) {
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            other => other.map_err(Error::io(&path))?,
        };
        found.extend(String::from_utf8_lossy(&bytes).lines().filter_map(|line| parse(day, line)));
    }
    Ok(found)
}

fn parse(day: &str, line: &str) -> Option<(String, Stored)> {
    let (key, rest) = line.split_once(' ')?;
    let (checksum, json) = rest.split_once(' ')?;
    let stored = (checksum == fingerprint([day, key, json])).then(|| serde_json::from_str(json))?;
    Some((key.to_owned(), Stored { line: Some(line.to_owned()), ..stored.ok()? }))
}

/// The work of a run that has not yet published its result.
pub struct Workspace {
    pub folder: PathBuf,
    lock: Option<Lock>,
}

impl Workspace {
    pub fn beside(out: &Path) -> Result<Self, Error> {
        let mut folder = out.components().as_path().as_os_str().to_owned();
        folder.push(UNFINISHED);
        let folder = PathBuf::from(folder);
        // The work is as confidential as the result. `out` may be a link to it.
        let model = fs::canonicalize(out).ok();
        access::create_missing_folders(&folder, model.as_deref()).map_err(Error::io(&folder))?;
        // Some network file systems have no locks; the checksums still reveal a damaged line.
        let Ok(lock) = Lock::try_take(&folder.join(LOCK)) else {
            let problem = text!(
                "another run is writing this result",
                "этот результат уже пишет другой запуск"
            );
            let remedy = text!(
                "wait for it, or give another --out",
                "дождитесь его или укажите другой --out"
            );
            let place = Place { file: Some(out.to_string_lossy().into()), ..Place::default() };
            return Err(Fault::new("busy", problem, remedy).at(place).into());
        };
        Ok(Self { folder, lock })
    }

    /// Removes the days' files, and nothing that somebody else put there.
    pub fn clear(self) {
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|e| e.path());
        for path in files.filter(|path| path.extension().is_some_and(|end| end == EXTENSION)) {
            let _ = fs::remove_file(path);
        }
    }
}

/// Another user's stopped run may have left a file that this user can only replace with a copy.
fn open_to_append(path: &Path) -> io::Result<File> {
    let open = || File::options().create(true).append(true).open(path);
    match open() {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied && path.exists() => {
            let saved = fs::read(path)?;
            fs::remove_file(path)?;
            let mut file = open()?;
            file.write_all(&saved)?;
            Ok(file)
        }
        other => other,
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        drop(self.lock.take());
        // This fails while the folder holds work to resume.
        let _ = fs::remove_dir(&self.folder);
    }
}
