//! A table of no market's, described and read as a new owner would.

use jiff::tz::Offset;

use super::unit::Measure;
use super::*;
use crate::base::fault::cell::{Expected, Label};
use crate::base::text::Lang;

const HEAT: Measure = Measure {
    units: &[("gcal", 0), ("гкал", 0), ("mcal", -3), ("мкал", -3)],
    endings: &[""],
    shown: &[Label::new("Gcal", "Гкал"), Label::new("Mcal", "Мкал")],
};
const FUELS: Words<char> = Words {
    names: &[Label::new("coal", "уголь"), Label::new("gas", "газ")],
    values: &['c', 'g'],
    synonyms: &[("метан", 'g')],
};
const COLUMNS: [Column; 5] = [
    Column {
        synonyms: &["котельная"], ..Column::new(Label::new("plant", "станция"), Kind::Text)
    },
    Column {
        expected: Expected::Form(Label::new("write 1 to 12", "укажите от 1 до 12")),
        ..Column::new(Label::new("month", "месяц"), Kind::Text)
    },
    Column::new(Label::new("fuel", "топливо"), Kind::Word(FUELS.names)),
    Column::new(Label::new("heat", "тепло"), Kind::Number(Quantity::Amount(&HEAT))),
    Column {
        is_optional: true,
        may_be_empty: true,
        ..Column::new(Label::new("cost", "цена"), Kind::Number(Quantity::Price(&HEAT)))
    },
];
const OUTPUT: Schema = Schema {
    synonyms: &["отпуск"],
    ..Schema::new(Label::new("output", "выработка"), &COLUMNS)
};
const LAYOUT: Layout = Layout {
    settings_file: "heat.toml",
    workbook: "season",
    init_command: "heat init",
    tables: &[&OUTPUT],
    title_words: "",
};

pub(super) fn conventions() -> Conventions {
    let (layout, currency, stated) = (&LAYOUT, "KZT".into(), Stated::default());
    Conventions {
        layout,
        day: None,
        currency,
        is_currency_fixed: false,
        is_sent: false,
        utc_offset: Offset::UTC,
        first_hour: 1,
        last_hour: 24,
        stated,
        room: super::Room::Day,
    }
}

/// The rows that were read, and then the faults.
fn read(name: &str, text: &str) -> Vec<String> {
    let conventions = conventions();
    let (mut findings, mut lines) = (Findings::default(), Vec::new());
    let tables = Tables::open(&Folder::in_memory([(name, text)]), &conventions, &mut findings);
    if let Some(table) = tables.get(&OUTPUT) {
        let [plant, month, fuel, heat, cost] = COLUMNS.map(|column| table.field(column.name));
        table.read_rows(
            &mut findings,
            |_| false,
            |row, _| {
                let month: u8 = row.parse(month, |cell| cell.parse().ok())?;
                let (plant, fuel, heat) =
                    (row.name(plant)?, row.word(fuel, &FUELS)?, row.number(heat)?);
                let cost = (!row.text(cost).is_empty()).then(|| row.number(cost)).transpose()?;
                lines.push(format!("{plant} {month} {fuel} {} {cost:?}", heat.normalize()));
                Ok(())
            },
        );
        assert!(Source::hashes(&findings.sources).contains_key(name));
    }
    lines.extend(findings.faults.iter().map(|fault| fault.describe(Lang::En)));
    lines
}

#[test]
fn a_table_is_read_by_its_own_names_words_and_units() {
    let text = "Котельная;Месяц;Топливо;Тепло, Мкал;Цена, тенге/Мкал\nЮг;2;Метан;1 500,5;7\nИтого;;;1 500,5;\n";
    assert_eq!(read("Отпуск.csv", text), ["Юг 2 g 1.5005 Some(7000)"]);
    assert_eq!(read("output.csv", "plant,month,fuel,heat\nA,1,coal,3\n"), ["A 1 c 3 None"]);
}

#[test]
fn its_faults_are_in_its_own_terms() {
    let cases = [
        ("heat\nA,May,gas,3", "column month: month \"May\" cannot be read; write 1 to 12"),
        (
            "heat\nA,5,peat,3",
            "line 2, column fuel: fuel \"peat\" cannot be read; write coal or gas",
        ),
        ("heat (MWh)\n", "unknown unit \"MWh\"; use Gcal or Mcal"),
        ("heat,cost (RUB)\n", "currency in heat.toml"),
    ];
    for (rest, end) in cases {
        let said = read("output.csv", &format!("plant,month,fuel,{rest}"));
        assert!(said.len() == 1 && said[0].ends_with(end), "{said:?}");
    }
    assert!(read("notes.txt", "")[0].ends_with("or a sheet output in season.xlsx"));
}
