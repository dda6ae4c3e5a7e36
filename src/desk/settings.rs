//! `desk.toml`, and the making of a new desk.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use jiff::civil::{Date, Time, time};
use jiff::tz::Offset;
use jiff::{Span, Timestamp};
use serde::{Deserialize, Serialize};
use toml::de::DeTable;

use super::refusal::{Outcome, Refusal};
use super::store::{self, Store};
use crate::auction::case::{MARKET_FILE, Topology};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;
use crate::folder::OutputFile;
use crate::input::market_file::{self, KEYS, TIME_OF_DAY};
use crate::input::sent::{BIDS_ALONE, DESK_FILE};
use crate::input::{EAEU, Findings, starter};
use crate::tables::read::document::{BOOLEAN, Document, Kind, WHOLE};
use crate::tables::read::{Folder, Layout};

const OWN_KEYS: [&str; 5] =
    ["opens_days_before", "closes_at", "publish_by", "auto_clear", "requests_per_minute"];
/// The keys of `market.toml` that each day has for itself.
const KEYS_OF_A_DAY: [&str; 3] = ["date", "gate_opens", "gate_closes"];
const GRID_KEYS: [&str; 3] = ["topology", "zone", "section"];
const NOTATION_KEYS: [&str; 4] = ["decimal_mark", "date_order", "encoding", "ignore"];

const DAYS: Kind<u32> = Kind {
    read: |value| (WHOLE.read)(value).filter(|days| (1..=60).contains(days)),
    remedy: || text!("give 1 to 60", "укажите от 1 до 60"),
};

const RATE: Kind<u32> = Kind {
    read: |value| (WHOLE.read)(value).filter(|&count| count > 0),
    remedy: || text!("give a whole number above 0", "укажите целое число больше 0"),
};

const TIME: Kind<Time> = Kind {
    read: TIME_OF_DAY.read,
    remedy: || {
        text!("give a time of day, such as \"08:30\"", "укажите время суток, например \"08:30\"")
    },
};

const NEW_SCHEDULE: &str = r#"
# The times are market time on the day before delivery. Those of the gate are illustrative.
opens_days_before = 2      # a day opens at 00:00, this many days before delivery
closes_at = "08:30"
publish_by = "09:30"
auto_clear = true
"#;

/// The terms and the grid as pieces of TOML that need no other file.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct WrittenTerms {
    pub market: String,
    /// How senders' files are read. A case that the desk writes needs none of it.
    pub notation: String,
    pub grid: String,
}

pub struct DeskSettings {
    pub terms: WrittenTerms,
    /// The desk's own keys, as TOML.
    schedule: String,
    /// Whether the grid is in a file of its own.
    pub has_topology_file: bool,
    pub topology: Topology,
    pub currency: String,
    pub utc_offset: Offset,
    pub opens_days_before: u32,
    closes_at: Time,
    publish_by: Time,
    pub auto_clear: bool,
    pub requests_per_minute: u32,
}

impl DeskSettings {
    pub fn read(folder: &Path) -> Outcome<Self> {
        const LAYOUT: Layout = Layout { init_command: "crossclear desk init", ..BIDS_ALONE };
        let of_market = KEYS.iter().filter(|key| !KEYS_OF_A_DAY.contains(key));
        let known: Vec<&str> = of_market.chain(&OWN_KEYS).copied().collect();
        Self::from_file(&Folder::Disk(folder.into()), &LAYOUT, &known)
    }

    fn from_file(folder: &Folder, layout: &Layout, known: &[&str]) -> Outcome<Self> {
        let refusal = |fault: Box<Fault>| Refusal::from(Faults::from(*fault));
        let source = folder.settings(layout).map_err(refusal)?;
        let document =
            Document::new(&source.name, &source.bytes, layout.settings_file).map_err(refusal)?;
        let root = document.parse().map_err(refusal)?;
        let (keys, mut findings) = (document.keys(&root), Findings::default());
        keys.refuse_unknown(known, &[], &mut findings.faults);
        let market = market_file::from_keys(folder, keys, &mut findings);
        let faults = &mut findings.faults;
        let opens_days_before = keys.optional("opens_days_before", &DAYS, faults).unwrap_or(2);
        let closes_at = keys.optional("closes_at", &TIME, faults).unwrap_or(time(8, 30, 0, 0));
        let publish_by = keys.optional("publish_by", &TIME, faults).unwrap_or(time(9, 30, 0, 0));
        let auto_clear = keys.optional("auto_clear", &BOOLEAN, faults).unwrap_or(true);
        let requests_per_minute =
            keys.optional("requests_per_minute", &RATE, faults).unwrap_or(6000);
        if publish_by < closes_at {
            let problem =
                text!("publish_by is before closes_at", "publish_by раньше, чем closes_at");
            let remedy = text!("leave time to clear the day", "оставьте время на расчёт");
            faults.push(Fault::new("value", problem, remedy).at(keys.place("publish_by")));
        }
        let Some(market) = market.filter(|_| faults.count() == 0) else {
            return Err(findings.faults.into());
        };
        let others = [&KEYS_OF_A_DAY[..], &GRID_KEYS, &NOTATION_KEYS].concat();
        let of_terms: Vec<&str> = KEYS.into_iter().filter(|key| !others.contains(key)).collect();
        let terms = WrittenTerms {
            market: copied(&document, &root, &of_terms),
            notation: copied(&document, &root, &NOTATION_KEYS),
            grid: written_grid(&market.topology),
        };
        Ok(Self {
            terms,
            schedule: copied(&document, &root, &OWN_KEYS),
            has_topology_file: keys.has("topology"),
            topology: market.topology,
            currency: market.conventions.currency,
            utc_offset: market.conventions.utc_offset,
            opens_days_before,
            closes_at,
            publish_by,
            auto_clear,
            requests_per_minute,
        })
    }

    /// When the schedule opens a day's gate, closes it, and wants its result.
    pub fn scheduled(&self, date: Date) -> Option<[Timestamp; 3]> {
        let opening = date.checked_sub(Span::new().days(self.opens_days_before)).ok()?;
        let at = |date: Date, time| self.utc_offset.to_timestamp(date.to_datetime(time)).ok();
        let eve = date.yesterday().ok()?;
        Some([at(opening, Time::midnight())?, at(eve, self.closes_at)?, at(eve, self.publish_by)?])
    }

    /// A `desk.toml` of the same meaning that holds its own grid.
    pub fn self_contained(&self) -> String {
        self.terms.around(&self.schedule)
    }
}

impl WrittenTerms {
    /// A whole file, with these keys besides its own.
    pub fn around(&self, keys: &str) -> String {
        [&self.market, &self.notation, keys, &self.grid].concat()
    }
}

/// These keys with their values as they are written, so that no number passes through a float.
fn copied(document: &Document, root: &DeTable, keys: &[&str]) -> String {
    let line =
        |key: &&str| Some(format!("{key} = {}\n", document.text().get(root.get(*key)?.span())?));
    keys.iter().filter_map(line).collect()
}

fn written_grid(topology: &Topology) -> String {
    // A JSON string is a TOML string too, but for one character.
    let quoted =
        |text: &str| serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f");
    let name =
        |name: &Option<String>| name.as_ref().map(|name| format!("name = {}\n", quoted(name)));
    let mut toml = String::new();
    for zone in topology.zones() {
        let _ = write!(
            toml,
            "\n[[zone]]\nid = {}\nstate = {}\n",
            quoted(&zone.id),
            quoted(&zone.state)
        );
        toml.extend(name(&zone.name));
        toml.extend(zone.position.map(|[east, north]| format!("position = [{east}, {north}]\n")));
    }
    for section in topology.sections() {
        let [from, to] = section.zones.map(|zone| quoted(&topology.zone(zone).id));
        let _ =
            write!(toml, "\n[[section]]\nid = {}\nzones = [{from}, {to}]\n", quoted(&section.id));
        toml.extend(name(&section.name));
        toml.extend((!section.deviation_contract).then_some("deviation_contract = false\n"));
        toml.extend(
            section.counterflow_coefficient.map(|own| format!("counterflow_coefficient = {own}\n")),
        );
    }
    toml
}

/// Makes a desk in a new or empty folder, with the terms and the grid of a case, or else the Union's.
pub fn init(folder: &Path, like: Option<&Path>) -> Result<(), Error> {
    let union = || {
        let terms = "format = 1\ncurrency = \"RUB\"\ncounterflow_coefficient = 1.5\n";
        Folder::in_memory([(MARKET_FILE, [terms, EAEU].concat())])
    };
    init_like(folder, &like.map_or_else(union, |case| Folder::Disk(case.into())))
        .map_err(|refusal| refusal.into_error(folder))
}

pub(super) fn init_like(folder: &Path, case: &Folder) -> Outcome<()> {
    const LAYOUT: Layout = Layout { settings_file: MARKET_FILE, ..BIDS_ALONE };
    let text = DeskSettings::from_file(case, &LAYOUT, &KEYS)?.terms.around(NEW_SCHEDULE);
    let files = [(DESK_FILE, text), (store::FILE, String::new())];
    starter::write_new(
        folder,
        &files.map(|(name, text)| OutputFile { name: name.into(), bytes: text.into() }),
    )?;
    keep_private(folder)?;
    fs::File::options().write(true).open(folder.join(DESK_FILE))?.sync_all()?;
    Store::open(folder).map(drop)
}

/// A desk holds every bid, so only its owner may look into it.
pub fn keep_private(folder: &Path) -> std::io::Result<()> {
    #[cfg(unix)]
    fs::set_permissions(folder, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    fs::metadata(folder).map(drop)
}
