//! The files of a case, in a folder or in memory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::Source;
use super::content::Content;
use super::sheet::too_large;
use crate::base::fault::{Fault, Place, suggestion};
use crate::base::text::text;

pub const TEXT_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];
pub const WORKBOOK_EXTENSIONS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];

#[derive(Clone, Debug)]
pub enum Folder {
    Disk(PathBuf),
    /// Each file by its path from the folder.
    Memory(Vec<(PathBuf, Content)>),
}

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
}

impl Folder {
    /// `name` is what messages and the manifest call the file.
    pub fn read(&self, path: &Path, name: &str, most_mib: usize) -> Result<Source, Box<Fault>> {
        let files = match self {
            Self::Disk(folder) => return read_file(&folder.join(path), name, most_mib),
            Self::Memory(files) => files,
        };
        let mut found = files.iter().filter(|(own, _)| parts(own).eq(parts(path)));
        let content = match (found.next(), found.next()) {
            (Some((_, bytes)), None) => Ok((bytes.len() <= most_mib << 20).then(|| bytes.clone())),
            (Some(_), Some(_)) => Err(io::Error::other("two files have this name")),
            // The code of a missing file, on Unix and on Windows.
            (None, _) => Err(io::Error::from_raw_os_error(2)),
        };
        source(content, name, most_mib)
    }

    /// The names of the files at its top level.
    fn names(&self) -> io::Result<Vec<PathBuf>> {
        match self {
            Self::Disk(folder) => fs::read_dir(folder)?
                .filter(|entry| !entry.as_ref().is_ok_and(|entry| entry.path().is_dir()))
                .map(|entry| Ok(entry?.file_name().into()))
                .collect(),
            Self::Memory(files) => {
                let top = files.iter().filter(|(path, _)| parts(path).count() == 1);
                Ok(top.map(|(path, _)| parts(path).collect()).collect())
            }
        }
    }

    fn place(&self) -> Place {
        match self {
            Self::Disk(folder) => place(&folder.display().to_string()),
            Self::Memory(_) => Place::default(),
        }
    }
}

fn parts(path: &Path) -> impl Iterator<Item = Component<'_>> {
    path.components().filter(|part| *part != Component::CurDir)
}

/// By name, without folders, hidden files and the lock files of Excel and LibreOffice.
pub fn list(folder: &Folder) -> Result<Vec<Entry>, Box<Fault>> {
    let failed = |error: io::Error| {
        let problem = text!(
            "the case's folder cannot be opened ({error})",
            "не удаётся открыть папку с данными ({error})"
        );
        let remedy = text!(
            "name the folder that holds market.toml; `crossclear init DIR` writes one",
            "укажите папку с файлом market.toml; её можно создать командой `crossclear init ПАПКА`"
        );
        Box::new(Fault::new("file", problem, remedy).at(folder.place()))
    };
    let mut entries = Vec::new();
    for path in folder.names().map_err(failed)? {
        let name = path.to_string_lossy().into_owned();
        if name.starts_with("~$") || name.starts_with('.') {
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
pub fn market_file<'a>(folder: &Folder, entries: &'a [Entry]) -> Result<&'a Entry, Box<Fault>> {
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
    Err(Box::new(Fault::new("file", problem, remedy).at(folder.place())))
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
        Ok((bytes.len() as u64 <= limit).then(|| bytes.into()))
    };
    source(read(), name, most_mib)
}

/// The content is `None` where it is past the limit.
fn source(
    content: io::Result<Option<Content>>,
    name: &str,
    most_mib: usize,
) -> Result<Source, Box<Fault>> {
    let fault = match content {
        Ok(Some(bytes)) => return Ok(Source { name: name.to_owned(), bytes }),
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
