//! Makes a folder appear whole or not at all, and never destroys anything but an earlier result.

mod amend;
mod hidden;
pub mod incidental;
mod inspect;
mod place;
mod staging;
mod tree;

use std::fs::File;
use std::io;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

pub use amend::amend;

use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::manifest::{self, Hashes, Manifest, sha256_of_file, sha256_of_pieces};
use crate::folder::{OutputFile, access};
use staging::Staging;

/// Each file stays open until it is synced, and a process may have only so many open.
const MOST_UNSYNCED: usize = 16;

/// A folder that may be replaced: it is absent, empty, or holds an earlier result and no more.
#[derive(Debug)]
pub struct Destination {
    /// As the user wrote it, for messages.
    given: PathBuf,
    /// With every link resolved, so that a link to the folder stays a link.
    folder: PathBuf,
    kind: &'static str,
}

impl Destination {
    /// Changes nothing. Call it before the work, so that a wrong folder is refused at once.
    /// Only a folder of the same `kind`, such as `day` or `study`, counts as an earlier result.
    pub fn claim(out: &Path, kind: &'static str) -> Result<Self, Error> {
        let folder = inspect::resolve(out)?;
        inspect::check_contents(out, &folder, kind)?;
        place::check(out, &folder)?;
        Ok(Self { given: out.to_owned(), folder, kind })
    }

    /// Replaces the folder with these files and a manifest that lists them.
    pub fn publish(&self, files: &[OutputFile], manifest: Manifest) -> Result<(), Error> {
        let draft = self.begin()?;
        draft.write(files)?;
        draft.commit(manifest)
    }

    /// For files too large to hold in memory. Other runs into the folder wait until it is dropped.
    pub fn begin(&self) -> Result<Draft<'_>, Error> {
        let parent = self.folder.parent().unwrap_or(&self.folder);
        access::create_missing_folders(parent, None).map_err(Error::io(parent))?;
        let staging = Staging::begin(&self.folder).map_err(Error::io(&self.given))?;
        Ok(Draft { destination: self, staging, written: Mutex::default(), streamed: Vec::new() })
    }
}

/// A folder that is being written, and stays hidden until it is committed.
pub struct Draft<'a> {
    destination: &'a Destination,
    /// Declared first, so that the files are closed before their folder is removed.
    written: Mutex<Written>,
    staging: Staging,
    streamed: Vec<String>,
}

#[derive(Default)]
struct Written {
    hashes: Hashes,
    /// Syncing files together costs half as much as syncing each as it is written.
    unsynced: Vec<(String, File)>,
}

impl Draft<'_> {
    pub fn write(&self, files: &[OutputFile]) -> Result<(), Error> {
        files.par_iter().try_for_each(|file| self.write_pieces(&file.name, &[&file.bytes]))
    }

    /// Writes one file. Several threads may do so at once.
    pub fn write_pieces(
        &self,
        name: &str,
        pieces: &[impl AsRef<[u8]> + Sync],
    ) -> Result<(), Error> {
        let write = || self.staging.tree.write(name, pieces);
        let (written, hash) = rayon::join(write, || sha256_of_pieces(pieces));
        let file = written.map_err(self.failure(name))?;
        let due = {
            let mut written = self.written.lock().unwrap_or_else(PoisonError::into_inner);
            written.hashes.insert(name.to_owned(), hash);
            written.unsynced.push((name.to_owned(), file));
            (written.unsynced.len() >= MOST_UNSYNCED).then(|| take(&mut written.unsynced))
        };
        self.sync(due.unwrap_or_default())
    }

    fn sync(&self, files: Vec<(String, File)>) -> Result<(), Error> {
        let sync = |(name, file): (String, File)| file.sync_all().map_err(self.failure(&name));
        files.into_iter().try_for_each(sync)
    }

    /// `name` is empty for a failure of the swap.
    fn failure(&self, name: &str) -> impl FnOnce(io::Error) -> Error {
        move |source| {
            let given = &self.destination.given;
            use io::ErrorKind::{DirectoryNotEmpty, NotFound};
            let has_moved = matches!(source.kind(), NotFound | DirectoryNotEmpty);
            if has_moved && (name.is_empty() || self.staging.tree.is_gone()) {
                let problem = text!(
                    "another run began to write this folder, so this one has published nothing",
                    "эту папку начал записывать другой запуск, поэтому этот ничего не опубликовал"
                );
                let remedy = text!(
                    "use that run's result, or run the command again when it has ended",
                    "используйте результат того запуска или повторите команду, когда он завершится"
                );
                return inspect::refusal(given, problem, remedy);
            }
            if name.is_empty() && staging::is_in_use(&source) {
                let problem = text!(
                    "the folder cannot be replaced, as when a program has a file in it open: {source}",
                    "папку не удаётся заменить; возможно, файл из неё открыт в другой программе: {source}"
                );
                let remedy = text!(
                    "close its files and run the command again, or give another --out",
                    "закройте её файлы и повторите команду или укажите другой --out"
                );
                return inspect::refusal(given, problem, remedy);
            }
            Error::Io { path: given.join(name), source }
        }
    }

    fn written(&mut self) -> &mut Written {
        self.written.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// A new file to stream into. Close it before the commit, or Windows refuses the swap.
    pub fn create(&mut self, name: &str) -> Result<File, Error> {
        self.streamed.push(name.to_owned());
        self.staging.tree.create_file(name).map_err(self.failure(name))
    }

    pub fn commit(self, manifest: Manifest) -> Result<(), Error> {
        self.commit_by(manifest, Staging::swap)
    }

    fn commit_by(
        mut self,
        mut manifest: Manifest,
        swap: fn(&Staging) -> io::Result<()>,
    ) -> Result<(), Error> {
        let Destination { given, folder, kind } = self.destination;
        manifest.outputs = take(&mut self.written().hashes);
        for name in &self.streamed {
            let path = self.staging.tree.root.join(name);
            // Windows syncs only a file that is open to write; elsewhere it may be read-only.
            let file = File::options().read(true).write(cfg!(windows)).open(&path);
            let hash = file.and_then(|file| file.sync_all()).and_then(|()| sha256_of_file(&path));
            manifest.outputs.insert(name.clone(), hash.map_err(self.failure(name))?);
        }
        manifest.kind = (*kind).to_owned();
        self.write(&[OutputFile { name: manifest::FILE.into(), bytes: manifest.to_bytes() }])?;
        let unsynced = take(&mut self.written().unsynced);
        self.sync(unsynced)?;
        // Someone may have saved a file into the folder while the hours were being solved.
        for name in inspect::check_contents(given, folder, kind)? {
            self.staging.tree.carry_over(&name).map_err(self.failure(&name.to_string_lossy()))?;
        }
        self.staging.tree.sync().and_then(|()| swap(&self.staging)).map_err(self.failure(""))
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn file(name: &str, text: &str) -> OutputFile {
        OutputFile { name: name.into(), bytes: text.into() }
    }

    fn manifest() -> Manifest {
        Manifest::new(Hashes::new(), serde_json::Value::Null)
    }

    fn publish(out: &Path, files: &[OutputFile]) -> Result<(), Error> {
        Destination::claim(out, "day")?.publish(files, manifest())
    }

    fn names(folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    #[test]
    fn both_ways_of_swapping_replace_the_whole_folder() {
        for swap in [Staging::swap, Staging::swap_in_two_steps] {
            let scratch = tempfile::tempdir().unwrap();
            let out = scratch.path().join("out");
            for files in [[file("a/b/old.csv", "1")], [file("new.csv", "2")]] {
                let destination = Destination::claim(&out, "day").unwrap();
                let draft = destination.begin().unwrap();
                draft.write(&files).unwrap();
                draft.commit_by(manifest(), swap).unwrap();
            }
            assert_eq!(names(&out), ["manifest.json", "new.csv"]);
            assert_eq!(names(scratch.path()), ["out"]);
        }
    }

    #[test]
    fn a_run_stopped_between_the_two_steps_loses_nothing() {
        let scratch = tempfile::tempdir().unwrap();
        let out = scratch.path().join("out");
        publish(&out, &[file("old.csv", "1")]).unwrap();
        fs::rename(&out, scratch.path().join(".out.crossclear-old")).unwrap();
        fs::create_dir(scratch.path().join(".out.crossclear-new")).unwrap();
        assert!(publish(&out, &[file("../escape", "2")]).is_err());
        assert_eq!(names(&out), ["manifest.json", "old.csv"]);
        assert_eq!(names(scratch.path()), ["out"]);
    }

    #[test]
    fn a_file_saved_during_the_run_is_kept() {
        let scratch = tempfile::tempdir().unwrap();
        let out = scratch.path().join("out");
        publish(&out, &[file("a/old.csv", "1")]).unwrap();
        let destination = Destination::claim(&out, "day").unwrap();
        fs::write(out.join("a/notes.txt"), "mine").unwrap();
        let error = destination.publish(&[], manifest()).unwrap_err();
        assert!(error.to_string().contains("a/notes.txt"), "{error}");
        assert_eq!(names(&out.join("a")), ["notes.txt", "old.csv"]);
    }

    #[test]
    fn a_written_case_is_replaced_only_by_its_kind_and_only_unedited() {
        let scratch = tempfile::tempdir().unwrap();
        let out = scratch.path().join("out");
        let destination = Destination::claim(&out, "case").unwrap();
        let mut draft = destination.begin().unwrap();
        io::Write::write_all(&mut draft.create("day/bids.csv").unwrap(), b"1").unwrap();
        draft.commit(manifest()).unwrap();
        assert!(Destination::claim(&out, "case").is_ok());
        assert!(Destination::claim(&out, "day").is_err());
        fs::write(out.join("day/bids.csv"), "edited").unwrap();
        assert!(Destination::claim(&out, "case").is_err());
    }

    #[test]
    fn two_files_of_one_name_are_an_error() {
        let scratch = tempfile::tempdir().unwrap();
        assert!(publish(&scratch.path().join("out"), &[file("a", "1"), file("a", "2")]).is_err());
        assert!(names(scratch.path()).is_empty());
    }

    #[test]
    fn added_files_join_the_result_and_spare_the_users_own() {
        let scratch = tempfile::tempdir().unwrap();
        let out = scratch.path().join("out");
        let stored = || Manifest::parse(&fs::read(out.join("manifest.json")).unwrap()).unwrap();
        publish(&out, &[file("old.csv", "1")]).unwrap();
        let first = stored();
        amend(&out, Some(&first), &[file("more/report.html", "2")]).unwrap();
        assert_eq!(stored().outputs["more/report.html"], crate::folder::manifest::sha256(b"2"));

        fs::write(out.join("mine.html"), "mine").unwrap();
        assert!(amend(&out, Some(&stored()), &[file("mine.html", "3")]).is_err());
        fs::remove_file(out.join("mine.html")).unwrap();

        publish(&out, &[file("old.csv", "4")]).unwrap();
        assert!(amend(&out, Some(&first), &[file("report.html", "stale")]).is_err());
        assert_eq!(names(&out), ["manifest.json", "old.csv"]);
    }
}
