//! `market.toml`.

use jiff::civil::{Date, Time};

use super::schema::LAYOUT;
use super::topology;
use crate::auction::case::{MARKET_FILE, Terms, Topology};
use crate::base::fault::{Fault, Faults, Place};
use crate::base::limits;
use crate::base::text::text;
use crate::tables::read::document::{
    DATE, DATE_TIME, Document, Keys, Kind, NUMBER, OFFSET, TEXT, WHOLE,
};
use crate::tables::read::{Conventions, Findings, Folder, Room, Source, Stated};

pub const KEYS: [&str; 19] = [
    "format",
    "date",
    "currency",
    "counterflow_coefficient",
    "hours",
    "first_hour",
    "volume_step",
    "utc_offset",
    "gate_opens",
    "gate_closes",
    "price_floor",
    "price_cap",
    "topology",
    "zone",
    "section",
    "decimal_mark",
    "date_order",
    "encoding",
    "ignore",
];

const FORMAT: Kind<()> = Kind {
    read: |value| ((WHOLE.read)(value)? == 1).then_some(()),
    remedy: || text!("this release reads format = 1", "эта версия читает только format = 1"),
};

pub const TIME_OF_DAY: Kind<Time> = Kind {
    read: |value| {
        let written =
            value.as_datetime().map(ToString::to_string).or_else(|| (TEXT.read)(value))?;
        ["%H:%M", "%H:%M:%S%.f"].iter().find_map(|form| Time::strptime(form, &written).ok())
    },
    remedy: || {
        text!(
            "with no key date the case is a series, whose gates are times of day such as 12:30:00; for one day, add date",
            "без ключа date это серия суток, и в ней указывается только время, например 12:30:00; для одних суток добавьте date"
        )
    },
};

/// All of a case but its tables.
pub struct Market {
    /// Those of a series hold a stand-in for the date.
    terms: Terms,
    pub is_series: bool,
    /// The gates that are given as times of day, on the day before delivery.
    gates: [Option<Time>; 2],
    /// Where the key `date` stands, or would.
    pub date_place: Place,
    pub topology: Topology,
    pub conventions: Conventions,
}

impl Market {
    /// The delivery day, unless this is a series.
    pub fn date(&self) -> Option<Date> {
        (!self.is_series).then_some(self.terms.date)
    }

    pub fn terms_on(&self, date: Date) -> Terms {
        on_day(self.terms.clone(), self.gates, date)
    }
}

fn on_day(terms: Terms, gates: [Option<Time>; 2], date: Date) -> Terms {
    let [opens, closes] = gates
        .map(|time| terms.utc_offset.to_timestamp(date.yesterday().ok()?.to_datetime(time?)).ok());
    let (gate_opens, gate_closes) = (opens.or(terms.gate_opens), closes.or(terms.gate_closes));
    Terms { date, gate_opens, gate_closes, ..terms }
}

/// `None` where the faults leave too little to read the tables by.
pub fn read(folder: &Folder, findings: &mut Findings) -> Option<Market> {
    let Findings { faults, sources, .. } = findings;
    let source = faults.keep(folder.settings(&LAYOUT))?;
    let document = faults.keep(Document::new(&source.name, &source.bytes, MARKET_FILE))?;
    let root = faults.keep(document.parse())?;
    let keys = document.keys(&root);
    keys.refuse_unknown(&KEYS, &[], faults);
    sources.push(source);
    from_keys(folder, keys, findings)
}

/// The market that these keys describe. Its owner refuses the keys that it does not know.
pub fn from_keys(folder: &Folder, keys: Keys, findings: &mut Findings) -> Option<Market> {
    let Findings { faults, sources, .. } = findings;
    let terms = read_terms(keys, faults);
    let stated = Stated::read(keys, faults);
    let topology = if keys.has("topology") {
        let source = read_topology_file(folder, keys, faults)?;
        let topology = topology::from_file(&source.name, &source.bytes, faults);
        sources.push(source);
        topology
    } else {
        topology::from_keys(keys, &KEYS, faults)
    };
    let ((terms, gates), topology) = (terms?, topology?);
    let (is_series, date_place) = (!keys.has("date"), keys.place("date"));
    let day = (!is_series).then_some(terms.date);
    let room = if is_series { Room::Series } else { Room::Day };
    let conventions = Conventions { day, room, ..conventions(&terms, stated) };
    Some(Market { terms, is_series, gates, date_place, topology, conventions })
}

pub fn conventions(terms: &Terms, stated: Stated) -> Conventions {
    let Terms { utc_offset, first_hour, .. } = *terms;
    let (currency, last_hour) = (terms.currency.clone(), terms.hour_number(terms.hours - 1));
    Conventions {
        layout: &LAYOUT,
        day: None,
        currency,
        is_currency_fixed: false,
        is_sent: false,
        utc_offset,
        first_hour,
        last_hour,
        stated,
        room: Room::Day,
    }
}

fn read_terms(keys: Keys, faults: &mut Faults) -> Option<(Terms, [Option<Time>; 2])> {
    let before = faults.count();
    keys.required("format", &FORMAT, faults);
    let date = keys.optional("date", &DATE, faults).unwrap_or_default();
    // A faulty key gets a stand-in, so that the others can still be checked.
    let currency = keys.required("currency", &TEXT, faults).unwrap_or_else(|| "?".into());
    let coefficient = keys.required("counterflow_coefficient", &NUMBER, faults).unwrap_or_default();
    let mut terms = Terms::new(date, currency, coefficient);
    terms.hours =
        keys.optional("hours", &WHOLE, faults).map_or(terms.hours, |hours| hours as usize);
    terms.first_hour = keys.optional("first_hour", &WHOLE, faults).unwrap_or(terms.first_hour);
    terms.utc_offset = keys.optional("utc_offset", &OFFSET, faults).unwrap_or(terms.utc_offset);
    [terms.price_floor, terms.price_cap] =
        ["price_floor", "price_cap"].map(|key| keys.optional(key, &NUMBER, faults));
    const GATES: [&str; 2] = ["gate_opens", "gate_closes"];
    // In a case with a date, what is no time of day is tried as a date and a time.
    let gates = GATES.map(|key| match keys.has("date") {
        true => keys.optional(key, &TIME_OF_DAY, &mut Faults::default()),
        false => keys.optional(key, &TIME_OF_DAY, faults),
    });
    [terms.gate_opens, terms.gate_closes] = [0, 1].map(|index| {
        let key = Some(GATES[index]).filter(|_| keys.has("date") && gates[index].is_none())?;
        let (datetime, offset) = keys.optional(key, &DATE_TIME, faults)?;
        let instant = offset.unwrap_or(terms.utc_offset).to_timestamp(datetime);
        faults.keep(instant.map_err(|_| {
            let problem = text!("{key} is too far in the future", "{key}: слишком далёкая дата");
            Box::new(Fault::new("value", problem, (DATE_TIME.remedy)()).at(keys.place(key)))
        }))
    });
    if let Some(Err(fault)) =
        keys.optional("volume_step", &NUMBER, faults).map(|mwh| terms.set_volume_step(mwh))
    {
        faults.push(fault.at(keys.place("volume_step")));
    }
    let terms = on_day(terms, gates, date);
    terms.faults().into_iter().for_each(|(key, fault)| faults.push(fault.at(keys.place(key))));
    (faults.count() == before).then_some((terms, gates))
}

fn read_topology_file(folder: &Folder, keys: Keys, faults: &mut Faults) -> Option<Source> {
    if keys.has("zone") || keys.has("section") {
        let problem = text!(
            "there is both a topology file and [[zone]] or [[section]]",
            "задан и файл topology, и [[zone]] или [[section]]"
        );
        let remedy = text!("keep one of the two", "оставьте что-то одно");
        faults.push(Fault::new("value", problem, remedy).at(keys.place("topology")));
        return None;
    }
    // A case written on Windows must open elsewhere too.
    let name = keys.optional("topology", &TEXT, faults)?.replace('\\', "/");
    faults.keep(folder.read(name.as_ref(), &name, limits::TOML_MIB).map_err(|fault| {
        let (en, ru) = (&fault.problem.en, &fault.problem.ru);
        let problem = text!("topology \"{name}\": {en}", "topology «{name}»: {ru}");
        Box::new(Fault { problem, ..*fault }.at(keys.place("topology")))
    }))
}
