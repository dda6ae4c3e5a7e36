//! The trading desk (§2.3): it takes bids, closes the gate, clears the day and hands out results.
//!
//! Everything outside `http/` and `pages` is the core, which knows no HTTP and is handed its clock.
//! Every change goes through the one writer, in the order of arrival, and into the journal.

mod accounts;
mod allowance;
mod audit;
mod backup;
mod bids;
mod case;
mod days;
mod demo;
mod http;
mod journal;
mod log;
mod pages;
mod papers;
mod readiness;
mod refusal;
mod request;
mod rules;
mod run;
mod schedule;
mod settings;
mod store;
mod tables;
mod template;
mod writer;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use jiff::Timestamp;
use jiff::civil::Date;

pub(crate) use accounts::{Role, add_account, revoke_account};
pub(crate) use audit::{Audit, audit_desk, audit_receipts};
pub(crate) use backup::back_up;
pub(crate) use demo::{Demo, DemoAccount};
pub use http::Server;
pub(crate) use log::log_to_standard_error;
pub(crate) use settings::init;

use crate::base::text::text;
use crate::folder::lock::Lock;
use allowance::Allowances;
use papers::ReadingRoom;
use refusal::{Code, Outcome};
use rules::DayRules;
use settings::DeskSettings;
use store::Store;
use writer::Writer;

/// Tells a desk the time.
pub type Clock = Arc<dyn Fn() -> Timestamp + Send + Sync>;

/// A desk's folder, open to be served.
struct Desk {
    folder: PathBuf,
    clock: Clock,
    /// The last reading of `desk.toml` that had no fault.
    settings: Mutex<Arc<DeskSettings>>,
    rules: Mutex<BTreeMap<Date, Arc<DayRules>>>,
    store: Store,
    writer: Writer,
    allowances: Arc<Allowances>,
    /// The participants' own, so that no statement waits for a workbook of the whole result.
    participants_room: ReadingRoom,
    office_room: ReadingRoom,
    _lock: Lock,
}

impl Desk {
    fn open(folder: &Path, clock: Clock) -> Outcome<Arc<Self>> {
        let (store, settings) = (Store::open(folder)?, DeskSettings::read(folder)?);
        let lock = Lock::try_take(&folder.join(".lock")).map_err(|_| {
            Code::WrongState.because(text!(
                "another desk is serving this folder; stop that one first",
                "эту папку уже обслуживает другой процесс; сначала остановите его"
            ))
        })?;
        let lock = lock.ok_or_else(|| {
            Code::WrongState.because(text!(
                "the folder cannot be locked; keep it on a local disk that this user may write to",
                "не удаётся заблокировать папку; держите её на локальном диске с правом записи"
            ))
        })?;
        let desk = Self {
            folder: folder.to_owned(),
            settings: Mutex::new(Arc::new(settings)),
            rules: Mutex::default(),
            writer: Writer::start(store.connect()?, clock.clone())?,
            store,
            clock,
            allowances: Arc::default(),
            participants_room: ReadingRoom::open(folder)?,
            office_room: ReadingRoom::open(folder)?,
            _lock: lock,
        };
        Ok(Arc::new(desk))
    }

    fn now(&self) -> Timestamp {
        store::in_whole_microseconds((self.clock)())
    }

    fn settings(&self) -> Arc<DeskSettings> {
        locked(&self.settings).clone()
    }
}

/// No lock here guards anything that a panic could leave half changed.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn day_folder(desk: &Path, date: Date) -> PathBuf {
    desk.join("days").join(date.to_string())
}

/// Gives an enum one word for each variant, the same in JSON, in SQLite and on the command line.
// A word is a `tt`, since utoipa does not see a `literal` in `rename`.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident: $word:tt),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[derive(serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
        pub enum $name { $(#[serde(rename = $word)] $variant),* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }

            pub fn named(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|own| own.as_str() == word)
            }
        }

        impl rusqlite::ToSql for $name {
            fn to_sql(&self, to: rusqlite::types::Assign) -> rusqlite::Result<()> {
                rusqlite::ToSql::to_sql(self.as_str(), to)
            }
        }

        impl rusqlite::types::FromSql for $name {
            fn column_result(value: rusqlite::types::ValueRef) -> rusqlite::types::FromSqlResult<Self> {
                Self::named(value.as_str()?).ok_or(rusqlite::types::FromSqlError::InvalidType)
            }
        }
    };
}
use words;
