//! The files that `init` writes.

use rust_xlsxwriter::XlsxError;

pub use super::sample::Form;
use super::sample::{Table, tables};
use super::workbook;
use crate::auction::case::MARKET_FILE;
use crate::base::text::{Lang, text};
use crate::folder::OutputFile;
use crate::input::topology::EAEU;
use crate::tables::write::Cell;
use crate::tables::write::csv::{CsvWriter, Dialect};

/// In Russian, as Excel with Russian settings opens it by double click.
pub fn as_csv(form: Form, lang: Lang) -> Vec<OutputFile> {
    let dialect = if lang == Lang::Ru { Dialect::RussianExcel } else { Dialect::Plain };
    let file = |table: Table| {
        let mut writer = CsvWriter::new(
            dialect,
            &table.columns.iter().map(|(_, header)| &**header).collect::<Vec<_>>(),
        );
        for row in &table.rows {
            let cell = |text| {
                str::parse::<rust_decimal::Decimal>(text)
                    .map_or(Cell::Text(text), |number| Cell::Number(number.into()))
            };
            writer.row(&row.iter().map(String::as_str).map(cell).collect::<Vec<_>>());
        }
        OutputFile { name: format!("{}.csv", table.name.en), bytes: writer.finish() }
    };
    [market(lang)].into_iter().chain(tables(form, lang).map(file)).collect()
}

pub fn as_workbook(form: Form, lang: Lang) -> Result<Vec<OutputFile>, XlsxError> {
    let bytes = workbook::write(&tables(form, lang), lang)?;
    Ok(vec![market(lang), OutputFile { name: "case.xlsx".into(), bytes }])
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
# This outline of the Union's grid is illustrative, and is no official model.
"#,
        r#"# Шаблон исходных данных для торгов. Участники, пропускные способности и тарифы вымышлены.
format = 1
date = 2027-01-15                  # сутки поставки
currency = "RUB"                   # цены указываются за МВт·ч
counterflow_coefficient = 1.5      # коэффициент встречных поставок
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
# Схема сети Союза условная и не является официальной моделью.
"#
    );
    let grid = &EAEU[EAEU.find("[[zone]]").unwrap_or_default()..];
    let text = [terms.get(lang), grid].join("\n");
    OutputFile { name: MARKET_FILE.into(), bytes: text.into_bytes() }
}
