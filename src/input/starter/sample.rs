//! The small case that `init` writes: a seller in Kyrgyzstan and one in Kazakhstan, and a buyer in
//! Kazakhstan and one in Russia, for two hours of a day.

use crate::auction::case::Column;
use crate::base::fault::cell::Label;
use crate::base::text::Lang;
use crate::input::schema::{LAYOUT, SIDES};
use crate::tables::read::{Schema, YES_OR_NO};

pub const ZONES: [&str; 3] = ["KG", "KZ", "RU"];
pub const SECTIONS: [&str; 2] = ["KG-KZ", "KZ-RU"];

/// In the order of [`LAYOUT`], with English words and ISO times.
const ROWS: [&[&str]; 4] = [
    &[
        "S1,Naryn Hydro,sell,KG,2027-01-14T08:00:00,1,100,,yes,KG-KZ,900",
        "S1,Naryn Hydro,sell,KG,2027-01-14T08:00:00,2,120.5,,yes,KG-KZ,950",
        "S2,Steppe Power,sell,KZ,2027-01-14T08:05:00,1,80,30,yes,KZ-RU,1400",
        "S2,Steppe Power,sell,KZ,2027-01-14T08:05:00,1,80,30,yes,KG-KZ,1450",
        "B1,Ural Supply,buy,RU,2027-01-14T08:10:00,1,110,,yes,KZ-RU,1800",
        "B1,Ural Supply,buy,RU,2027-01-14T08:10:00,2,90,,yes,KZ-RU,1750.5",
        "B2,Almaty Metal,buy,KZ,2027-01-14T08:15:00,1,40,,no,KG-KZ,1600",
    ],
    &["KG,KZ,,150", "KG,KZ,2,75", "KZ,KG,,150", "KZ,RU,,200", "RU,KZ,,200"],
    &["KZ,,,,210.5"],
    &["Ural Supply,1000000", "Almaty Metal,250000"],
];

const PARTICIPANTS: [Label; 4] = [
    Label::new("Naryn Hydro", "Нарын Гидро"),
    Label::new("Steppe Power", "Степь Энерго"),
    Label::new("Ural Supply", "Урал Сбыт"),
    Label::new("Almaty Metal", "Алматы Металл"),
];

pub struct Table {
    pub schema: &'static Schema,
    pub headers: Vec<String>,
    pub rows: Vec<Vec<&'static str>>,
}

pub fn translated(word: &'static str, lang: Lang) -> &'static str {
    let mut known = SIDES.names.iter().chain(YES_OR_NO.names).chain(&PARTICIPANTS);
    known.find(|label| lang == Lang::Ru && label.en == word).map_or(word, |label| label.ru)
}

pub fn tables(lang: Lang) -> impl Iterator<Item = Table> {
    LAYOUT.tables.iter().zip(ROWS).map(move |(schema, rows)| Table {
        schema,
        headers: schema.columns.iter().map(|column| header(column.name, lang)).collect(),
        rows: rows
            .iter()
            .map(|row| row.split(',').map(|cell| translated(cell, lang)).collect())
            .collect(),
    })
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
