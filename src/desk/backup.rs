//! A whole, consistent copy of a desk, which may be running.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use jiff::civil::Date;
use rusqlite::Connection;
use rusqlite::backup::{Backup, StepResult};

use super::day_folder;
use super::days::{Day, State};
use super::refusal::{Code, Outcome, Refusal};
use super::run::sync_folder;
use super::settings::{DeskSettings, keep_private};
use super::store::{self, Store};
use crate::base::error::Error;
use crate::base::text::text;
use crate::input::sent::DESK_FILE;

/// The copy appears whole or not at all, in a new or empty folder.
pub fn back_up(folder: &Path, out: &Path) -> Result<(), Error> {
    let desk = DeskSettings::read(folder).and_then(|settings| Ok((settings, Store::open(folder)?)));
    let (settings, store) = desk.map_err(|refusal| refusal.into_error(folder))?;
    copy(folder, &settings, &store, out).map_err(|refusal| refusal.into_error(out))
}

fn copy(folder: &Path, settings: &DeskSettings, store: &Store, out: &Path) -> Outcome<()> {
    if out.symlink_metadata().is_ok()
        && !fs::read_dir(out).is_ok_and(|mut entries| entries.next().is_none())
    {
        return Err(Code::Refused.because(text!(
            "it exists and is not an empty folder; name a new or empty folder",
            "путь уже существует и не является пустой папкой; укажите новую или пустую папку"
        )));
    }
    let out = std::path::absolute(out)?;
    let parent = out.parent().unwrap_or(&out);
    fs::create_dir_all(parent)?;
    let draft = tempfile::Builder::new().prefix(".backup-").tempdir_in(parent)?;
    keep_private(draft.path())?;

    let mut db = Connection::open(draft.path().join(store::FILE))?;
    // All pages in one step are one state of the database, and hold up no writer.
    if Backup::new(&store.connect()?, &mut db)?.step(-1)? != StepResult::Done {
        return Err(Refusal::failure("the database is busy"));
    }
    // A published day never changes, and any other is written anew from the journal.
    for day in
        Day::list(&db, Date::MAX, u32::MAX)?.iter().filter(|day| day.state == State::Published)
    {
        let [from, to] = [folder, draft.path()].map(|desk| day_folder(desk, day.date));
        ["case", "result"]
            .iter()
            .try_for_each(|part| copy_tree(&from.join(part), &to.join(part)))?;
        to.ancestors().take(2).try_for_each(sync_folder)?;
    }
    db.close().map_err(|(_, error)| error)?;
    let own = fs::read(folder.join(DESK_FILE)).ok().filter(|_| !settings.has_topology_file);
    fs::write(
        draft.path().join(DESK_FILE),
        own.unwrap_or_else(|| settings.self_contained().into()),
    )?;
    [DESK_FILE, store::FILE].iter().try_for_each(|name| sync_file(&draft.path().join(name)))?;
    sync_folder(draft.path())?;

    if out.is_dir() {
        fs::remove_dir(&out)?;
    }
    fs::rename(draft.path(), &out)?;
    let _ = draft.keep();
    Ok(sync_folder(parent)?)
}

fn copy_tree(from: &Path, to: &Path) -> Result<(), Error> {
    if from.is_file() {
        let copy = || {
            let mut file = File::create_new(to)?;
            io::copy(&mut File::open(from)?, &mut file).and_then(|_| file.sync_all())
        };
        return copy().map_err(Error::io(from));
    }
    fs::create_dir_all(to).map_err(Error::io(to))?;
    for entry in fs::read_dir(from).map_err(Error::io(from))? {
        let name = entry.map_err(Error::io(from))?.file_name();
        copy_tree(&from.join(&name), &to.join(&name))?;
    }
    sync_folder(to).map_err(Error::io(to))
}

fn sync_file(path: &Path) -> io::Result<()> {
    File::options().write(true).open(path)?.sync_all()
}
