//! The small case that `init` writes, on the Union's grid: a seller in Kyrgyzstan and one in
//! Kazakhstan, and a buyer in Kazakhstan and one in Russia, for two hours of a day.

use crate::auction::case::Column;
use crate::base::fault::cell::Label;
use crate::base::text::Lang;
use crate::input::eaeu_topology;
use crate::input::schema::{BIDS, CAPACITY, COLLATERAL, SIDES, TARIFFS, WIDE_BIDS};
use crate::tables::read::{Schema, YES_OR_NO};

const HOURS: u32 = 24;

/// With English words and ISO times, as are the other rows.
const LONG_BIDS: [&str; 7] = [
    "S1,Naryn Hydro,sell,KG,2027-01-14T08:00:00,1,100,,yes,KZS-KG,900",
    "S1,Naryn Hydro,sell,KG,2027-01-14T08:00:00,2,120.5,,yes,KZS-KG,950",
    "S2,Steppe Power,sell,KZ-N,2027-01-14T08:05:00,1,80,30,yes,RU1-KZN,1400",
    "S2,Steppe Power,sell,KZ-N,2027-01-14T08:05:00,1,80,30,yes,KZS-KG,1450",
    "B1,Ural Supply,buy,RU-1,2027-01-14T08:10:00,1,110,,yes,RU1-KZN,1800",
    "B1,Ural Supply,buy,RU-1,2027-01-14T08:10:00,2,90,,yes,RU1-KZN,1750.5",
    "B2,Almaty Metal,buy,KZ-S,2027-01-14T08:15:00,1,40,,no,KZS-KG,1600",
];

/// The same bids. The hours that follow are empty.
const BIDS_BY_ITEM: [&str; 10] = [
    "S1,Naryn Hydro,sell,KG,2027-01-14T08:00:00,yes,volume,,100,120.5",
    "S1,Naryn Hydro,sell,KG,2027-01-14T08:00:00,yes,price,KZS-KG,900,950",
    "S2,Steppe Power,sell,KZ-N,2027-01-14T08:05:00,yes,volume,,80",
    "S2,Steppe Power,sell,KZ-N,2027-01-14T08:05:00,yes,min_volume,,30",
    "S2,Steppe Power,sell,KZ-N,2027-01-14T08:05:00,yes,price,RU1-KZN,1400",
    "S2,Steppe Power,sell,KZ-N,2027-01-14T08:05:00,yes,price,KZS-KG,1450",
    "B1,Ural Supply,buy,RU-1,2027-01-14T08:10:00,yes,volume,,110,90",
    "B1,Ural Supply,buy,RU-1,2027-01-14T08:10:00,yes,price,RU1-KZN,1800,1750.5",
    "B2,Almaty Metal,buy,KZ-S,2027-01-14T08:15:00,no,volume,,40",
    "B2,Almaty Metal,buy,KZ-S,2027-01-14T08:15:00,no,price,KZS-KG,1600",
];

/// How the bids are laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A row for each hour.
    Long,
    /// A column for each hour.
    Wide,
}

const PARTICIPANTS: [Label; 4] = [
    Label::new("Naryn Hydro", "Нарын Гидро"),
    Label::new("Steppe Power", "Степь Энерго"),
    Label::new("Ural Supply", "Урал Сбыт"),
    Label::new("Almaty Metal", "Алматы Металл"),
];

pub struct Table {
    pub name: Label,
    /// Each with its header.
    pub columns: Vec<(Column, String)>,
    pub rows: Vec<Vec<String>>,
}

pub fn translated(word: &str, lang: Lang) -> &str {
    const ITEMS: [Label; 3] =
        [Column::Volume.label(), Column::MinVolume.label(), Column::Price.label()];
    let mut known = SIDES.names.iter().chain(YES_OR_NO.names).chain(&PARTICIPANTS).chain(&ITEMS);
    known.find(|label| lang == Lang::Ru && label.en == word).map_or(word, |label| label.ru)
}

pub fn tables(form: Form, lang: Lang) -> [Table; 4] {
    let grid = eaeu_topology();
    let capacities = grid.directions().map(|direction| {
        let (from, to) = grid.ends(direction);
        format!("{},{},,150", grid.zone(from).id, grid.zone(to).id)
    });
    let bids = match form {
        Form::Long => table(&BIDS, LONG_BIDS, lang),
        Form::Wide => table(&WIDE_BIDS, BIDS_BY_ITEM, lang),
    };
    [
        bids,
        table(&CAPACITY, capacities.chain(["KG,KZ-S,2,75".into()]), lang),
        table(&TARIFFS, ["KZ,,,,210.5", "RU,,,,170"], lang),
        table(&COLLATERAL, ["Ural Supply,1000000", "Almaty Metal,250000"], lang),
    ]
}

fn table(schema: &Schema, rows: impl IntoIterator<Item = impl AsRef<str>>, lang: Lang) -> Table {
    let required = schema.columns.iter().filter(|column| !column.is_optional);
    let mut columns: Vec<_> =
        required.map(|column| (Column::labelled(column.name), header(column.name, lang))).collect();
    if columns.iter().any(|(column, _)| *column == Column::Item) {
        columns.retain(|(column, _)| !matches!(column, Column::Hour | Column::Volume));
        columns.extend((1..=HOURS).map(|hour| (Column::Hour, hour.to_string())));
    }
    let cells = |row: &str| {
        let cells = row.split(',').chain(std::iter::repeat("")).take(columns.len());
        cells.map(|cell| translated(cell, lang).to_owned()).collect()
    };
    let rows = rows.into_iter().map(|row| cells(row.as_ref())).collect();
    Table { name: schema.name, columns, rows }
}

fn header(name: Label, lang: Lang) -> String {
    if lang != Lang::Ru {
        return name.en.to_owned();
    }
    let unit = match Column::labelled(name) {
        Column::Volume | Column::MinVolume => ", МВт·ч",
        Column::Capacity => ", МВт",
        Column::Price | Column::Rate => ", руб./МВт·ч",
        Column::FreeFunds => ", руб.",
        _ => "",
    };
    let mut letters = name.ru.chars();
    let capital = letters.next().into_iter().flat_map(char::to_uppercase);
    capital.chain(letters).chain(unit.chars()).collect()
}
