//! `desk.sqlite`: its connections, its migrations, and short ways to query it.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Mutex;
use std::time::Duration;

use jiff::Timestamp;
use rusqlite::{Connection, OpenFlags, OptionalExtension, Params, Row, TransactionBehavior};

use super::locked;
use super::refusal::{Code, Outcome, Refusal};
use crate::base::text::text;

pub const FILE: &str = "desk.sqlite";

/// `user_version` counts those that a database has had. A released one never changes.
const MIGRATIONS: [&str; 2] =
    [include_str!("migrations/0001_desk.sql"), include_str!("migrations/0002_rejected.sql")];

pub struct Store {
    path: PathBuf,
    idle: Mutex<Vec<Connection>>,
}

impl Store {
    /// Opens the desk's database, which may be an empty file, and brings it up to date.
    pub fn open(folder: &Path) -> Outcome<Self> {
        let store = Self { path: folder.join(FILE), idle: Mutex::default() };
        if !store.path.is_file() {
            return Err(Code::NotFound.because(text!(
                "there is no {FILE}; name a desk's folder, which `crossclear desk init DIR` makes",
                "нет файла {FILE}; укажите папку, созданную командой `crossclear desk init ПАПКА`"
            )));
        }
        migrate(&mut store.connect()?)?;
        Ok(store)
    }

    pub fn connect(&self) -> Outcome<Connection> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let db = Connection::open_with_flags(&self.path, flags)?;
        db.busy_timeout(Duration::from_secs(5))?;
        db.set_prepared_statement_cache_capacity(64);
        // With anything less than FULL, a power cut can undo a commit.
        db.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
             PRAGMA temp_store = MEMORY",
        )?;
        Ok(db)
    }

    /// Reads one consistent state, and waits for no writer.
    pub fn read<T>(&self, work: impl FnOnce(&Connection) -> Outcome<T>) -> Outcome<T> {
        let idle = locked(&self.idle).pop();
        let db = idle.map_or_else(|| self.connect(), Ok)?;
        db.run("BEGIN", ())?;
        let outcome = work(&db);
        if db.run("ROLLBACK", ()).is_ok() {
            locked(&self.idle).push(db);
        }
        outcome
    }

    /// Moves the write-ahead log into the database, whose one file then holds everything.
    pub fn settle(&self) -> Outcome<()> {
        Ok(self.connect()?.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")?)
    }

    /// One change by a command, beside any desk that is running.
    pub fn change<T>(&self, work: impl FnOnce(&Connection) -> Outcome<T>) -> Outcome<T> {
        let mut db = self.connect()?;
        // A busy desk leaves only short gaps between its own commits.
        db.busy_handler(Some(|tries| {
            std::thread::sleep(Duration::from_millis(1));
            tries < 30_000
        }))?;
        let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let value = work(&transaction)?;
        transaction.commit()?;
        Ok(value)
    }
}

fn migrate(db: &mut Connection) -> Outcome<()> {
    let version =
        |db: &Connection| db.query_row("PRAGMA user_version", (), |row| row.get::<_, u32>(0));
    if version(db)? as usize == MIGRATIONS.len() {
        return Ok(());
    }
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let Some(due) = MIGRATIONS.get(version(&transaction)? as usize..) else {
        return Err(Code::WrongState.because(text!(
            "{FILE} was written by a later release; open it with that release",
            "файл {FILE} записан более новой версией; откройте его в ней"
        )));
    };
    due.iter().try_for_each(|migration| transaction.execute_batch(migration))?;
    transaction.pragma_update(None, "user_version", MIGRATIONS.len() as u32)?;
    Ok(transaction.commit()?)
}

/// Queries through the connection's cache of statements.
pub trait Sql {
    fn run(&self, sql: &str, params: impl Params) -> Outcome<usize>;

    fn one<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnOnce(&Row) -> Outcome<T>,
    ) -> Outcome<Option<T>>;

    fn all<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> Outcome<T>,
    ) -> Outcome<Vec<T>>;

    /// Within a transaction, undoes work that ends in a refusal. The outer error says that the
    /// transaction itself is lost.
    fn undoing_refusal<T>(&self, work: impl FnOnce() -> Outcome<T>) -> Outcome<Outcome<T>> {
        self.run("SAVEPOINT work", ())?;
        let outcome = work();
        if let Err(refusal) = &outcome {
            self.run("ROLLBACK TO work", ()).map_err(|_| Refusal::failure(&refusal.detail))?;
        }
        self.run("RELEASE work", ())?;
        Ok(outcome)
    }
}

impl Sql for Connection {
    fn run(&self, sql: &str, params: impl Params) -> Outcome<usize> {
        Ok(self.prepare_cached(sql)?.execute(params)?)
    }

    fn one<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnOnce(&Row) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        self.prepare_cached(sql)?.query_row(params, |row| Ok(read(row))).optional()?.transpose()
    }

    fn all<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        self.prepare_cached(sql)?.query_and_then(params, read)?.collect()
    }
}

/// A column of text, without copying it.
pub fn text_at<'r>(row: &'r Row, index: usize) -> Outcome<&'r str> {
    row.get_ref(index)?.as_str().map_err(Refusal::failure)
}

pub fn parsed<T: FromStr>(text: &str) -> Outcome<T> {
    text.parse().map_err(|_| Refusal::failure("a stored value is damaged"))
}

pub fn time_at(row: &Row, index: usize) -> Outcome<Timestamp> {
    Timestamp::from_microsecond(row.get(index)?).map_err(Refusal::failure)
}

/// As precise as a time is stored.
pub fn in_whole_microseconds(time: Timestamp) -> Timestamp {
    Timestamp::from_microsecond(time.as_microsecond()).unwrap_or(time)
}
