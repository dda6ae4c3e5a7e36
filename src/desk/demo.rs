//! A throwaway desk with the example day's participants and bids.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex, mpsc};

use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;
use tempfile::TempDir;

use super::accounts::{Account, Role, add_account};
use super::days::gate::NewGate;
use super::refusal::{Outcome, Refusal};
use super::request::{Caller, Work};
use super::tables::Table;
use super::{Desk, locked, settings};
use crate::auction::case::Case;
use crate::base::error::Error;
use crate::base::text::Lang;
use crate::input::CaseFiles;
use crate::input::starter::examples;
use crate::tables::read::Folder;

const OPERATOR: &str = "Operator";
const CLEARING_HOUSE: &str = "Clearing house";
const HOUR: SignedDuration = SignedDuration::from_hours(1);

pub struct Demo {
    /// Removed with the demo.
    pub folder: TempDir,
    /// The day whose gate is about to close.
    pub date: Date,
    pub gate_closes: String,
    pub accounts: Vec<DemoAccount>,
}

#[derive(Serialize)]
pub struct DemoAccount {
    pub name: String,
    pub role: Role,
    pub zones: Vec<String>,
    pub token: String,
}

struct Example {
    files: BTreeMap<String, Vec<u8>>,
    case: Case,
}

impl Demo {
    /// Today is published already, and tomorrow has the same bids and waits for its gate.
    pub fn new(gate_in: SignedDuration) -> Result<Self, Error> {
        let folder = tempfile::Builder::new().prefix("crossclear-demo-").tempdir();
        let folder = folder.map_err(Error::io(&std::env::temp_dir()))?;
        let path = folder.path().to_owned();
        Self::fill(folder, gate_in).map_err(|refusal| refusal.into_error(&path))
    }

    fn fill(folder: TempDir, gate_in: SignedDuration) -> Outcome<Self> {
        let files = examples::all()
            .into_iter()
            .filter(|example| example.name == "eaeu-day")
            .flat_map(|example| example.files());
        let files: BTreeMap<_, _> = files.map(|file| (file.name, file.bytes)).collect();
        settings::init_like(folder.path(), &Folder::in_memory(files.clone()))?;
        let example = Example { case: CaseFiles::from_bytes(files.clone()).read()?.case, files };
        let accounts = example.add_accounts(folder.path())?;

        let delay = Arc::new(Mutex::new(24 * HOUR));
        let own = delay.clone();
        let desk = Desk::open(folder.path(), Arc::new(move || Timestamp::now() - *locked(&own)))?;
        let today = desk.settings().utc_offset.to_datetime(Timestamp::now()).date();
        example.send(&desk, today)?;
        *locked(&delay) -= HOUR + HOUR / 60;
        perform(&desk, OPERATOR, |caller| desk.ask_to_clear(caller, today))?;
        desk.run(today).map_err(Refusal::failure)?;

        *locked(&delay) = SignedDuration::ZERO;
        let date = today.tomorrow().map_err(Refusal::failure)?;
        example.send(&desk, date)?;
        let gate_closes = set_gate(&desk, date, gate_in)?;
        Ok(Self { folder, date, gate_closes, accounts })
    }
}

impl Example {
    fn add_accounts(&self, folder: &Path) -> Outcome<Vec<DemoAccount>> {
        let others = [
            (Role::Operator, OPERATOR),
            (Role::ClearingHouse, CLEARING_HOUSE),
            (Role::Registrar, "Registrar"),
        ];
        let mut zones: BTreeMap<_, _> =
            others.map(|(role, name)| ((role, name.to_owned()), BTreeSet::new())).into();
        for zone in self.case.topology.zones() {
            let name = format!("System operator {}", zone.state);
            zones.entry((Role::SystemOperator, name)).or_default().insert(zone.id.clone());
        }
        for bid in &self.case.book.bids {
            let zone = self.case.topology.zone(bid.zone).id.clone();
            zones.entry((Role::Participant, bid.participant.to_string())).or_default().insert(zone);
        }
        let add = |((role, name), zones): ((Role, String), BTreeSet<String>)| {
            let zones = Vec::from_iter(zones);
            Ok(DemoAccount { token: add_account(folder, &name, role, &zones)?, name, role, zones })
        };
        zones.into_iter().map(add).collect()
    }

    /// Opens a day for an hour, and sends all its tables and bids.
    fn send(&self, desk: &Desk, date: Date) -> Outcome<()> {
        set_gate(desk, date, HOUR)?;
        for table in [Table::Tariffs, Table::Collateral] {
            let file = &self.files[&format!("{}.csv", table.as_str())];
            perform(desk, CLEARING_HOUSE, |caller| desk.send_table(caller, date, table, file))?;
        }
        for account in desk.store.read(|db| Account::live(db, Role::SystemOperator))? {
            let file = self
                .rows("capacity.csv", |cells| cells[..2].iter().any(|zone| account.has_zone(zone)));
            perform(desk, &account.name, |caller| {
                desk.send_table(caller, date, Table::Capacity, &file)
            })?;
        }
        let mut bids: Vec<_> = self.case.book.bids.iter().collect();
        bids.sort_by_key(|bid| bid.submitted_at);
        bids.into_iter().try_for_each(|bid| {
            let file = self.rows("bids.csv", |cells| cells[0] == bid.id);
            perform(desk, &bid.participant, |caller| {
                desk.send_bids(caller, date, caller.account.clone(), &file)
            })
        })
    }

    /// The header of one of its tables, and the rows that are wanted.
    fn rows(&self, file: &str, is_wanted: impl Fn(&[&str]) -> bool) -> Vec<u8> {
        let text = String::from_utf8_lossy(&self.files[file]);
        let lines = text.split_inclusive('\n').enumerate();
        let kept = lines
            .filter(|(index, line)| *index == 0 || is_wanted(&line.split(',').collect::<Vec<_>>()));
        kept.flat_map(|(_, line)| line.bytes()).collect()
    }
}

/// Gives the time at which it closes.
fn set_gate(desk: &Desk, date: Date, closes_in: SignedDuration) -> Outcome<String> {
    let now = Timestamp::from_second(desk.now().as_second()).map_err(Refusal::failure)?;
    let closes = now + closes_in + SignedDuration::from_secs(1);
    let [opens, closes, due] = [now - HOUR, closes, closes + HOUR]
        .map(|at| at.display_with_offset(desk.settings().utc_offset).to_string());
    let gate = NewGate {
        gate_opens: Some(opens),
        gate_closes: Some(closes.clone()),
        publish_by: Some(due),
    };
    perform(desk, OPERATOR, |caller| desk.set_gate(caller, date, gate)).map(|()| closes)
}

fn perform(desk: &Desk, name: &str, prepare: impl FnOnce(&Caller) -> Outcome<Work>) -> Outcome<()> {
    let account =
        desk.store.read(|db| Account::named(db, name))?.ok_or_else(|| Refusal::failure(name))?;
    let (caller, (answer, answered)) =
        (Caller { account, lang: Lang::En, idempotency_key: None }, mpsc::channel());
    desk.perform(
        desk.writer.ticket(),
        &caller,
        || prepare(&caller),
        move |outcome| _ = answer.send(outcome),
    );
    answered
        .recv()
        .map_err(Refusal::failure)?
        .map(drop)
        .map_err(|refused| Refusal::failure(refused.detail))
}
