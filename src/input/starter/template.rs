//! The small case that `init` writes: a seller in Kyrgyzstan and one in Kazakhstan, and a buyer in
//! Kazakhstan and one in Russia, for two hours of a day.

use rust_xlsxwriter::XlsxError;

use super::workbook;
use crate::base::fault::Column;
use crate::base::text::{Lang, text};
use crate::folder::OutputFile;
use crate::input::{SCHEMAS, Schema};
use crate::tables::write::Cell;
use crate::tables::write::csv::{CsvWriter, Dialect};

pub const ZONES: [&str; 3] = ["KG", "KZ", "RU"];
pub const SECTIONS: [&str; 2] = ["KG-KZ", "KZ-RU"];

/// In the order of [`SCHEMAS`], with English words and ISO times.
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

const RUSSIAN: [(&str, &str); 8] = [
    ("sell", "продажа"),
    ("buy", "покупка"),
    ("yes", "да"),
    ("no", "нет"),
    ("Naryn Hydro", "Нарын Гидро"),
    ("Steppe Power", "Степь Энерго"),
    ("Ural Supply", "Урал Сбыт"),
    ("Almaty Metal", "Алматы Металл"),
];

pub struct Table {
    pub schema: &'static Schema,
    pub headers: Vec<String>,
    pub rows: Vec<Vec<&'static str>>,
}

/// In Russian, as Excel with Russian settings opens it by double click.
pub fn as_csv(lang: Lang) -> Vec<OutputFile> {
    let dialect = if lang == Lang::Ru { Dialect::RussianExcel } else { Dialect::Plain };
    let file = |table: Table| {
        let mut writer =
            CsvWriter::new(dialect, &table.headers.iter().map(String::as_str).collect::<Vec<_>>());
        for row in &table.rows {
            let cell = |&text| {
                str::parse::<rust_decimal::Decimal>(text)
                    .map_or(Cell::Text(text), |number| Cell::Number(number.into()))
            };
            writer.row(&row.iter().map(cell).collect::<Vec<_>>());
        }
        OutputFile { name: format!("{}.csv", table.schema.name()), bytes: writer.finish() }
    };
    [market(lang)].into_iter().chain(tables(lang).map(file)).collect()
}

pub fn as_workbook(lang: Lang) -> Result<Vec<OutputFile>, XlsxError> {
    let bytes = workbook::write(tables(lang), lang)?;
    Ok(vec![market(lang), OutputFile { name: "case.xlsx".into(), bytes }])
}

pub fn translated(word: &'static str, lang: Lang) -> &'static str {
    let found = RUSSIAN.iter().find(|(english, _)| lang == Lang::Ru && *english == word);
    found.map_or(word, |(_, russian)| russian)
}

fn tables(lang: Lang) -> impl Iterator<Item = Table> {
    SCHEMAS.into_iter().zip(ROWS).map(move |(schema, rows)| Table {
        schema,
        headers: schema.columns.iter().map(|&column| header(column, lang)).collect(),
        rows: rows
            .iter()
            .map(|row| row.split(',').map(|cell| translated(cell, lang)).collect())
            .collect(),
    })
}

fn header(column: Column, lang: Lang) -> String {
    if lang != Lang::Ru {
        return column.name().to_owned();
    }
    let unit = match column {
        Column::Volume | Column::MinVolume => ", МВт·ч",
        Column::Capacity => ", МВт",
        Column::Price | Column::Rate => ", руб./МВт·ч",
        Column::FreeFunds => ", руб.",
        _ => "",
    };
    let mut letters = column.russian().chars();
    let capital = letters.next().into_iter().flat_map(char::to_uppercase);
    capital.chain(letters).chain(unit.chars()).collect()
}

fn market(lang: Lang) -> OutputFile {
    let terms = text!(
        r#"# A case to fill in. Its participants, capacities and tariffs are made up.
format = 1
date = 2027-01-15                  # the delivery day
currency = "RUB"                   # prices are per MWh
counterflow_coefficient = 1.5      # a flow one way may reach this many times the capacity
hours = 24
first_hour = 1                     # the number of the hour that starts at 00:00
volume_step = 0.001                # MWh
utc_offset = "+03:00"              # market time, for times without an offset

# Remove the # from a line to use it.
# gate_opens = 2027-01-14T06:00:00
# gate_closes = 2027-01-14T08:30:00
# price_floor = 0
# price_cap = 10000

# Each zone lies in a state. Each section links two zones, and needs a capacity in both directions.
"#,
        r#"# Заготовка для торгов. Участники, пропускные способности и тарифы вымышлены.
format = 1
date = 2027-01-15                  # сутки поставки
currency = "RUB"                   # цены указываются за МВт·ч
counterflow_coefficient = 1.5      # коэффициент встречных перетоков
hours = 24
first_hour = 1                     # номер часа, который начинается в 00:00
volume_step = 0.001                # шаг объёма, МВт·ч
utc_offset = "+03:00"              # время рынка, если часовой пояс не указан

# Чтобы строка действовала, уберите знак #.
# gate_opens = 2027-01-14T06:00:00
# gate_closes = 2027-01-14T08:30:00
# price_floor = 0
# price_cap = 10000

# Зона относится к государству. Сечение соединяет две зоны; пропускная способность нужна в обе стороны.
"#
    );
    let zones = ZONES.map(|id| format!("[[zone]]\nid = \"{id}\"\nstate = \"{id}\"\n"));
    let sections = SECTIONS.map(|id| {
        format!("[[section]]\nid = \"{id}\"\nzones = [\"{}\"]\n", id.replace('-', "\", \""))
    });
    let text = [terms.get(lang), &zones.join("\n"), &sections.join("\n")].join("\n");
    OutputFile { name: "market.toml".into(), bytes: text.into_bytes() }
}
