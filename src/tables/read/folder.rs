//! The files of a case, in a folder or in memory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::content::Content;
use super::schema::Layout;
use super::sheet::too_large;
use crate::base::fault::{Fault, Place, suggestion};
use crate::base::limits;
use crate::base::text::text;
use crate::folder::manifest::{Hashes, hashes};

pub const TEXT_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];
pub const WORKBOOK_EXTENSIONS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];

/// A file that a case was read from.
#[derive(Clone, Debug)]
pub struct Source {
    /// Relative to the case's folder.
    pub name: String,
    /// The very bytes that were read, for the manifest's hash.
    pub bytes: Content,
}

impl Source {
    /// For a manifest.
    pub fn hashes(sources: &[Self]) -> Hashes {
        hashes(sources.iter().map(|source| (&*source.name, &*source.bytes)))
    }
}

#[derive(Clone, Debug)]
pub enum Folder {
    Disk(PathBuf),
    /// Each file by its path from the folder.
    Memory(Vec<(PathBuf, Content)>),
}

/// A file's or a folder's name, with its parts in lower case.
pub struct Entry {
    /// From the case's folder. That of a folder ends in a slash.
    pub name: String,
    pub is_folder: bool,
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
    pub fn in_memory(
        files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>,
    ) -> Self {
        let files = files.into_iter().map(|(name, bytes)| {
            (name.into().replace('\\', "/").into(), Content::from(bytes.into()))
        });
        Self::Memory(files.collect())
    }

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

    /// By name, without hidden files and the lock files of Excel and LibreOffice.
    pub(super) fn list(&self, layout: &Layout) -> Result<Vec<Entry>, Box<Fault>> {
        self.entries(Path::new(""), "", layout)
    }

    /// As [`Self::list`], for one of its folders.
    pub(super) fn list_in(&self, inner: &Entry, layout: &Layout) -> Result<Vec<Entry>, Box<Fault>> {
        let in_it = |fault: Box<Fault>| Box::new(fault.at(place(&inner.name)));
        self.entries(&inner.path, &inner.name, layout).map_err(in_it)
    }

    fn entries(
        &self,
        inner: &Path,
        prefix: &str,
        layout: &Layout,
    ) -> Result<Vec<Entry>, Box<Fault>> {
        let Layout { settings_file, init_command, .. } = layout;
        let failed = |error: io::Error| {
            let problem = text!(
                "the case's folder cannot be opened ({error})",
                "не удаётся открыть папку с данными ({error})"
            );
            let remedy = text!(
                "name the folder that holds {settings_file}; `{init_command} DIR` writes one",
                "укажите папку с файлом {settings_file}; её можно создать командой `{init_command} ПАПКА`"
            );
            Box::new(Fault::new("file", problem, remedy).at(self.place()))
        };
        let mut entries = Vec::new();
        for (path, is_folder) in self.names(inner).map_err(failed)? {
            let name = path.to_string_lossy().into_owned();
            if name.starts_with("~$") || name.starts_with('.') {
                continue;
            }
            let lower = name.to_lowercase();
            let (stem, extension) =
                lower.rsplit_once('.').filter(|_| !is_folder).unwrap_or((&lower, ""));
            // Windows hides extensions, so people end up with two.
            let doubled = stem.rsplit_once('.').filter(|(_, inner)| {
                TEXT_EXTENSIONS.contains(inner) || WORKBOOK_EXTENSIONS.contains(inner)
            });
            let stem = doubled.map_or(stem, |(stem, _)| stem).trim().to_owned();
            let name = format!("{prefix}{name}{}", if is_folder { "/" } else { "" });
            let (extension, path) = (extension.to_owned(), inner.join(path));
            entries.push(Entry { name, is_folder, stem, extension, path });
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        entries.dedup_by(|a, b| a.is_folder && a.path == b.path);
        Ok(entries)
    }

    /// Reads the settings file, to whose name Notepad may have added `.txt`.
    pub fn settings(&self, layout: &Layout) -> Result<Source, Box<Fault>> {
        let (Layout { settings_file, init_command, .. }, entries) = (layout, self.list(layout)?);
        let is_it = |entry: &&Entry| {
            matches!(entry.name.to_lowercase().strip_prefix(settings_file), Some("" | ".txt"))
        };
        let (problem, remedy) = match entries.iter().filter(is_it).collect::<Vec<_>>()[..] {
            [entry] => return self.read(&entry.path, &entry.name, limits::TOML_MIB),
            [] => (
                text!("the folder has no {settings_file}", "в папке нет файла {settings_file}"),
                match entries
                    .iter()
                    .find(|entry| suggestion(&entry.name, [*settings_file]).is_some())
                {
                    Some(Entry { name, .. }) => text!(
                        "if {name} is meant, type its name anew",
                        "если это {name}, наберите его имя заново"
                    ),
                    None => text!(
                        "name a case's folder; `{init_command} DIR` writes one",
                        "укажите папку с данными торгов; её можно создать командой `{init_command} ПАПКА`"
                    ),
                },
            ),
            [Entry { name: first, .. }, Entry { name: second, .. }, ..] => (
                text!(
                    "{settings_file} is there twice, as {first} and {second}",
                    "{settings_file} задан дважды: {first} и {second}"
                ),
                text!("keep one of the two", "оставьте один из них"),
            ),
        };
        Err(Box::new(Fault::new("file", problem, remedy).at(self.place())))
    }

    /// The names in one of its folders, each with whether it is a folder itself.
    fn names(&self, inner: &Path) -> io::Result<Vec<(PathBuf, bool)>> {
        match self {
            Self::Disk(folder) => {
                let path = if inner.as_os_str().is_empty() { folder } else { &folder.join(inner) };
                let named = |entry: fs::DirEntry| (entry.file_name().into(), entry.path().is_dir());
                fs::read_dir(path)?.map(|entry| entry.map(named)).collect()
            }
            Self::Memory(files) => {
                let named = |(path, _): &(PathBuf, Content)| {
                    let mut rest = parts(path);
                    parts(inner).all(|part| rest.next() == Some(part)).then_some(())?;
                    let Component::Normal(name) = rest.next()? else { return None };
                    Some((name.into(), rest.next().is_some()))
                };
                Ok(files.iter().filter_map(named).collect())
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
