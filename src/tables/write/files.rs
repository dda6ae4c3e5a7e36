//! A document as files of the chosen format.

use std::io;

use super::csv::{CsvWriter, Dialect};
use super::document::{Document, Sheet};
use super::{json, xlsx};
use crate::base::error::Error;
use crate::base::text::Lang;
use crate::folder::OutputFile;

/// A file format for results and statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// A folder with a CSV file for each table.
    Csv,
    /// An Excel workbook with a worksheet for each table, and titles in the reader's language.
    Xlsx,
    /// One JSON object, with decimals as strings.
    Json,
}

pub fn csv_of(sheet: &Sheet, dialect: Dialect) -> CsvWriter {
    let mut writer = CsvWriter::new(dialect, &sheet.layout.header());
    sheet.for_each_row(|cells| writer.row(cells));
    writer
}

/// `path` names the folder of CSV files, or the one file less its extension.
pub fn files(
    document: &Document,
    path: &str,
    format: Format,
    dialect: Dialect,
    lang: Lang,
) -> Result<Vec<OutputFile>, Error> {
    let csv = |sheet: &Sheet| OutputFile {
        name: format!("{path}/{}.csv", sheet.layout.label.name),
        bytes: csv_of(sheet, dialect).finish(),
    };
    Ok(match format {
        Format::Csv => [&document.about()].into_iter().chain(&document.sheets).map(csv).collect(),
        Format::Json => {
            vec![OutputFile { name: format!("{path}.json"), bytes: json::render(document) }]
        }
        Format::Xlsx => {
            let name = format!("{path}.xlsx");
            let bytes = xlsx::render(document, lang)
                .map_err(|error| Error::io(name.as_ref())(io::Error::other(error)))?;
            vec![OutputFile { name, bytes }]
        }
    })
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx};
    use serde_json::{Value, json};

    use super::*;
    use crate::base::units::Exact;
    use crate::tables::write::Cell;
    use crate::tables::write::layout::{Kind, Layout, MONEY, label, quantity};

    fn written(tariff: &str, format: Format, dialect: Dialect) -> Vec<u8> {
        const TARIFFS: Kind = Kind::Word(&[label("night", "night rate", "ночной")]);
        let columns = [
            TARIFFS.column("tariff", "Tariff", "Тариф"),
            quantity(label("decimal", "", ""), 3).column("share", "Share", "Доля").or_empty(),
            MONEY.column("due", "Due", "Начислено"),
        ];
        let layout = Layout::new(label("lines", "Lines", "Строки"), &[&columns]);
        let row = [Cell::Text(tariff), Cell::Empty, Cell::Number(Exact::new(125, 1))];
        let sheets = vec![Sheet::new(layout, |sink| sink(&row))];
        let bill = Document::new(label("bill", "Bill", "Счёт"), 3, "KZT", sheets);
        files(&bill, "bill", format, dialect, Lang::Ru).unwrap().pop().unwrap().bytes
    }

    #[test]
    fn a_layout_and_rows_are_all_that_any_format_needs() {
        let night = |format| written("night", format, Dialect::Plain);
        assert_eq!(night(Format::Csv), b"tariff,share,due\nnight,,12.5\n");
        let russian = written("night", Format::Csv, Dialect::RussianExcel);
        assert_eq!(russian, "\u{feff}tariff;share;due\nnight;;12,5\n".as_bytes());

        let lines = json!([{ "tariff": "night", "share": null, "due": "12.5" }]);
        let expected = json!({ "format": 3, "paper": "bill", "tables": { "lines": lines } });
        assert_eq!(serde_json::from_slice::<Value>(&night(Format::Json)).unwrap(), expected);

        let mut workbook = Xlsx::new(io::Cursor::new(night(Format::Xlsx))).unwrap();
        let range = workbook.worksheet_range("Строки").unwrap();
        let cells: Vec<_> = range.cells().map(|(_, _, cell)| cell.to_string()).collect();
        assert_eq!(cells, ["Тариф", "Доля", "Начислено, KZT", "ночной", "", "12.5"]);
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "does not fit the layout of lines")]
    fn a_row_that_does_not_fit_its_layout_is_noticed() {
        written("day", Format::Json, Dialect::Plain);
    }
}
