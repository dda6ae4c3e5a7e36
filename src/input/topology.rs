//! Zones and sections, in `market.toml` or in a file of their own.

use std::path::Path;

use rust_decimal::Decimal;

use crate::auction::case::{GridDraft, MARKET_FILE, SectionDraft, Topology, Zone};
use crate::base::error::Error;
use crate::base::fault::Faults;
use crate::base::limits;
use crate::base::text::text;
use crate::tables::read::document::{BOOLEAN, Document, Keys, Kind, NUMBER, TEXT, pair};
use crate::tables::read::read_file;

/// The text of `models/eaeu.toml`.
pub const EAEU: &str = include_str!("../../models/eaeu.toml");

const ZONES: Kind<[String; 2]> = Kind {
    read: |value| pair(value, &TEXT),
    remedy: || {
        text!(
            "name two zones, as in [\"RU-1\", \"BY\"]",
            "укажите две зоны, например [\"RU-1\", \"BY\"]"
        )
    },
};

const POSITION: Kind<[Decimal; 2]> = Kind {
    read: |value| pair(value, &NUMBER),
    remedy: || {
        text!(
            "give east and north, as in [37.6, 55.8]",
            "укажите две координаты, например [37.6, 55.8]"
        )
    },
};

/// Reads a file that holds only zones and sections, such as one under `models/`.
pub fn read_topology(path: &Path) -> Result<Topology, Error> {
    let name = path.display().to_string();
    let source = read_file(path, &name, limits::TOML_MIB).map_err(|fault| *fault)?;
    let mut faults = Faults::default();
    from_file(&name, &source.bytes, &mut faults).ok_or_else(|| faults.into())
}

/// The grid of `models/eaeu.toml`.
pub fn eaeu_topology() -> Topology {
    from_file("eaeu.toml", EAEU.as_bytes(), &mut Faults::default())
        .expect("the built-in grid is valid")
}

/// `None` where a fault was found.
pub fn from_file(name: &str, bytes: &[u8], faults: &mut Faults) -> Option<Topology> {
    let before = faults.count();
    let document = faults.keep(Document::new(name, bytes, MARKET_FILE))?;
    let root = faults.keep(document.parse())?;
    let keys = document.keys(&root);
    keys.refuse_unknown(&["zone", "section"], &[], faults);
    from_keys(keys, &[], faults).filter(|_| faults.count() == before)
}

/// `top_level` are the keys that the file may hold above its zones and sections.
pub fn from_keys(file: Keys, top_level: &[&str], faults: &mut Faults) -> Option<Topology> {
    const SECTION_KEYS: [&str; 5] =
        ["id", "zones", "name", "deviation_contract", "counterflow_coefficient"];
    let mut grid = GridDraft { place: file.place(""), ..GridDraft::default() };
    let before = faults.count();
    let (zones, sections) = (file.tables("zone", faults), file.tables("section", faults));
    let is_listed = faults.count() == before;
    for &keys in &zones {
        keys.refuse_unknown(&["id", "state", "name", "position"], top_level, faults);
        let (id, state) =
            (keys.required("id", &TEXT, faults), keys.required("state", &TEXT, faults));
        let (name, position) =
            (keys.optional("name", &TEXT, faults), keys.optional("position", &POSITION, faults));
        grid.zones.extend(
            id.zip(state).map(|(id, state)| (Zone { id, name, state, position }, keys.place("id"))),
        );
    }
    for &keys in &sections {
        keys.refuse_unknown(&SECTION_KEYS, top_level, faults);
        let (id, zones) =
            (keys.required("id", &TEXT, faults), keys.required("zones", &ZONES, faults));
        let name = keys.optional("name", &TEXT, faults);
        let deviation_contract =
            keys.optional("deviation_contract", &BOOLEAN, faults).unwrap_or(true);
        let counterflow_coefficient = keys.optional("counterflow_coefficient", &NUMBER, faults);
        grid.sections.extend(id.zip(zones).map(|(id, zones)| {
            (
                SectionDraft { id, name, zones, deviation_contract, counterflow_coefficient },
                keys.place(""),
            )
        }));
    }
    let is_whole =
        is_listed && grid.zones.len() == zones.len() && grid.sections.len() == sections.len();
    is_whole.then(|| grid.finish(faults))?
}
