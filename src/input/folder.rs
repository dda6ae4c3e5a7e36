//! The files of a case's folder.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Source;
use super::sheet::too_large;
use crate::base::fault::{Fault, Place, suggestion};
use crate::base::text::text;

pub const TEXT_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];
pub const WORKBOOK_EXTENSIONS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];

/// A file's name, with its parts in lower case.
pub struct Entry {
    pub name: String,
    pub stem: String,
    pub extension: String,
    pub path: PathBuf,
}

impl Entry {
    pub fn is_workbook(&self) -> bool {
        WORKBOOK_EXTENSIONS.contains(&self.extension.as_str())
    }

    pub fn is_table(&self) -> bool {
        self.is_workbook() || TEXT_EXTENSIONS.contains(&self.extension.as_str())
    }

    pub fn read(&self, most_mib: usize) -> Result<Source, Box<Fault>> {
        read_file(&self.path, &self.name, most_mib)
    }
}

/// By name, without folders, hidden files and the lock files of Excel and LibreOffice.
pub fn list(folder: &Path) -> Result<Vec<Entry>, Box<Fault>> {
    let failed = |error: io::Error| {
        let problem = text!(
            "the case's folder cannot be opened ({error})",
            "не удаётся открыть папку с данными ({error})"
        );
        let remedy = text!(
            "name the folder that holds market.toml; `crossclear init DIR` writes one",
            "укажите папку с файлом market.toml; её можно создать командой `crossclear init ПАПКА`"
        );
        Box::new(Fault::new("file", problem, remedy).at(place(&folder.display().to_string())))
    };
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if name.starts_with("~$") || name.starts_with('.') || path.is_dir() {
            continue;
        }
        let lower = name.to_lowercase();
        let (stem, extension) = lower.rsplit_once('.').unwrap_or((&lower, ""));
        // Windows hides extensions, so people end up with two.
        let doubled = stem.rsplit_once('.').filter(|(_, inner)| {
            TEXT_EXTENSIONS.contains(inner) || WORKBOOK_EXTENSIONS.contains(inner)
        });
        let stem = doubled.map_or(stem, |(stem, _)| stem).trim().to_owned();
        entries.push(Entry { stem, extension: extension.to_owned(), name, path });
    }
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(entries)
}

/// `market.toml`, or `market.toml.txt` as Notepad names it.
pub fn market_file<'a>(folder: &Path, entries: &'a [Entry]) -> Result<&'a Entry, Box<Fault>> {
    let is_market = |entry: &&Entry| {
        ["market.toml", "market.toml.txt"].contains(&entry.name.to_lowercase().as_str())
    };
    let (problem, remedy) = match entries.iter().filter(is_market).collect::<Vec<_>>()[..] {
        [entry] => return Ok(entry),
        [] => (
            text!("the folder has no market.toml", "в папке нет файла market.toml"),
            match entries.iter().find(|entry| suggestion(&entry.name, ["market.toml"]).is_some()) {
                Some(Entry { name, .. }) => text!(
                    "if {name} is meant, type its name anew",
                    "если это {name}, наберите его имя заново"
                ),
                None => text!(
                    "name a case's folder; `crossclear init DIR` writes one",
                    "укажите папку с данными торгов; её можно создать командой `crossclear init ПАПКА`"
                ),
            },
        ),
        [Entry { name: first, .. }, Entry { name: second, .. }, ..] => (
            text!(
                "market.toml is there twice, as {first} and {second}",
                "market.toml задан дважды: {first} и {second}"
            ),
            text!("keep one of the two", "оставьте один из них"),
        ),
    };
    Err(Box::new(Fault::new("file", problem, remedy).at(place(&folder.display().to_string()))))
}

/// Reads a plain file within a limit: a device or a pipe might never end.
pub fn read_file(path: &Path, name: &str, most_mib: usize) -> Result<Source, Box<Fault>> {
    let limit = (most_mib as u64) << 20;
    let read = || {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("not a plain file"));
        }
        if metadata.len() > limit {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
        Ok((bytes.len() as u64 <= limit).then_some(bytes))
    };
    let fault = match read() {
        Ok(Some(bytes)) => {
            return Ok(Source { name: name.to_owned(), bytes: bytes.into() });
        }
        Ok(None) => *too_large(text!(
            "the file is past the limit of {most_mib} MiB",
            "файл больше предела в {most_mib} МиБ"
        )),
        Err(error) => Fault::new(
            "file",
            text!("the file cannot be read ({error})", "не удаётся прочитать файл ({error})"),
            text!("check its path and its permissions", "проверьте путь и права доступа"),
        ),
    };
    Err(Box::new(fault.at(place(name))))
}

fn place(name: &str) -> Place {
    Place::new(&name.into(), None)
}
