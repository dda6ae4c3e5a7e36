//! `market.toml`.

use encoding_rs::Encoding;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::Source;
use super::document::{DATE, Document, Keys, Kind, NUMBER, TEXT, WHOLE, written};
use super::notation::Stated;
use super::number::Mark;
use super::time::{DateOrder, Stamp, parse_offset};
use super::topology;
use crate::auction::case::{Terms, Topology};
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;

const KEYS: [&str; 18] = [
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
];

const FORMAT: Kind<()> = Kind {
    read: |value| ((WHOLE.read)(value)? == 1).then_some(()),
    remedy: || text!("this release reads format = 1", "эта версия читает только format = 1"),
};

const GATE: Kind<(DateTime, Option<Offset>)> = Kind {
    read: |value| {
        Stamp::parse(&written(value)?).and_then(|stamp| Some((stamp.datetime(None)?, stamp.offset)))
    },
    remedy: || {
        text!(
            "give a date and a time, such as 2027-01-14T08:30:00",
            "укажите дату и время, например 2027-01-14T08:30:00"
        )
    },
};

const OFFSET: Kind<Offset> = Kind {
    read: |value| parse_offset(value.as_str()?.trim()),
    remedy: || {
        text!(
            "give an offset in quotes, such as \"+03:00\"",
            "укажите смещение в кавычках, например \"+03:00\""
        )
    },
};

const MARK: Kind<Mark> = Kind {
    read: |value| match value.as_str()? {
        "." => Some(Mark::Point),
        "," => Some(Mark::Comma),
        _ => None,
    },
    remedy: || text!("give \",\" or \".\"", "укажите \",\" или \".\""),
};

const ORDER: Kind<DateOrder> = Kind {
    read: |value| match value.as_str()?.to_lowercase().as_str() {
        "dmy" => Some(DateOrder::DayFirst),
        "mdy" => Some(DateOrder::MonthFirst),
        _ => None,
    },
    remedy: || text!("give \"dmy\" or \"mdy\"", "укажите \"dmy\" или \"mdy\""),
};

const ENCODING: Kind<&'static Encoding> = Kind {
    read: |value| Encoding::for_label_no_replacement(value.as_str()?.as_bytes()),
    remedy: || {
        text!(
            "name a code page, such as \"windows-1251\"",
            "укажите кодировку, например \"windows-1251\""
        )
    },
};

/// Reads a file that `market.toml` names.
type Open<'a> = &'a dyn Fn(&str) -> Result<Source, Box<Fault>>;

/// All of a case but its tables.
pub struct Market {
    pub terms: Terms,
    pub topology: Topology,
    pub stated: Stated,
    pub sources: Vec<Source>,
}

/// `None` where the faults leave too little to read the tables by.
pub fn read(source: Source, open: Open, faults: &mut Faults) -> Option<Market> {
    let document = faults.keep(Document::new(&source.name, &source.bytes))?;
    let root = faults.keep(document.parse())?;
    let keys = document.keys(&root);
    keys.refuse_unknown(&KEYS, &[], faults);
    let terms = read_terms(keys, faults);
    let stated = Stated {
        decimal_mark: keys.optional("decimal_mark", &MARK, faults),
        date_order: keys.optional("date_order", &ORDER, faults),
        encoding: keys.optional("encoding", &ENCODING, faults),
    };
    let mut sources = vec![source];
    let topology = if keys.has("topology") {
        let source = read_topology_file(open, keys, faults)?;
        let topology = topology::from_file(&source.name, &source.bytes, faults);
        sources.push(source);
        topology
    } else {
        topology::from_keys(keys, &KEYS, faults)
    };
    Some(Market { terms: terms?, topology: topology?, stated, sources })
}

fn read_terms(keys: Keys, faults: &mut Faults) -> Option<Terms> {
    let before = faults.count();
    keys.required("format", &FORMAT, faults);
    let date = keys.required("date", &DATE, faults).unwrap_or_default();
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
    [terms.gate_opens, terms.gate_closes] = ["gate_opens", "gate_closes"].map(|key| {
        let (datetime, offset) = keys.optional(key, &GATE, faults)?;
        let instant = offset.unwrap_or(terms.utc_offset).to_timestamp(datetime);
        faults.keep(instant.map_err(|_| {
            let problem = text!("{key} is too far in the future", "{key}: слишком далёкая дата");
            Box::new(Fault::new("value", problem, (GATE.remedy)()).at(keys.place(key)))
        }))
    });
    if let Some(Err(fault)) =
        keys.optional("volume_step", &NUMBER, faults).map(|mwh| terms.set_volume_step(mwh))
    {
        faults.push(fault.at(keys.place("volume_step")));
    }
    terms.faults().into_iter().for_each(|(key, fault)| faults.push(fault.at(keys.place(key))));
    (faults.count() == before).then_some(terms)
}

fn read_topology_file(open: Open, keys: Keys, faults: &mut Faults) -> Option<Source> {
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
    faults.keep(open(&name).map_err(|fault| {
        let (en, ru) = (&fault.problem.en, &fault.problem.ru);
        let problem = text!("topology \"{name}\": {en}", "topology «{name}»: {ru}");
        Box::new(Fault { problem, ..*fault }.at(keys.place("topology")))
    }))
}
