//! The starter's tables as one workbook, with drop-down lists.

use rust_xlsxwriter::{DataValidation, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::sample::{Table, translated};
use crate::auction::case::Column;
use crate::base::text::Lang;

const LAST_ROW: u32 = 1_048_575;

pub fn write(tables: &[Table], lang: Lang) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    for table in tables {
        let name = if lang == Lang::Ru { table.name.ru } else { table.name.en };
        let sheet = book.add_worksheet().set_name(name)?.set_freeze_panes(1, 1)?;
        for (index, &(column, _)) in (0..).zip(&table.columns) {
            write_column(sheet, table, index, column, lang)?;
            if let Some(list) = drop_down(column, lang)? {
                sheet.add_data_validation(1, index, LAST_ROW, index, &list)?;
            }
        }
    }
    book.save_to_buffer()
}

fn write_column(
    sheet: &mut Worksheet,
    table: &Table,
    index: u16,
    column: Column,
    lang: Lang,
) -> Result<(), XlsxError> {
    let header = &table.columns[usize::from(index)].1;
    let format = Format::new().set_num_format(match column {
        Column::SubmittedAt if lang == Lang::Ru => "dd.mm.yyyy hh:mm:ss",
        Column::SubmittedAt => "yyyy-mm-dd hh:mm:ss",
        // As text, an id such as 007 or 1-2 is not turned into a number or a date.
        Column::Bid | Column::Participant => "@",
        _ => "General",
    });
    let least = if matches!(column, Column::SubmittedAt | Column::Participant | Column::Item) {
        20
    } else {
        10
    };
    sheet.set_column_format(index, &format)?;
    sheet.set_column_width(index, (header.chars().count() as u32 + 3).max(least))?;
    sheet.write_with_format(0, index, header, &Format::new().set_bold())?;
    for (row, cells) in (1..).zip(&table.rows) {
        match (cells[usize::from(index)].as_str(), column) {
            ("", _) => continue,
            (text, Column::SubmittedAt) => sheet.write_with_format(
                row,
                index,
                &ExcelDateTime::parse_from_str(text)?,
                &format,
            )?,
            (text, _) => match text.parse::<f64>() {
                Ok(number) => sheet.write(row, index, number)?,
                Err(_) => sheet.write_with_format(row, index, text, &format)?,
            },
        };
    }
    Ok(())
}

/// Zones and sections have no list, which would be a second copy of `market.toml` to keep in step.
fn drop_down(column: Column, lang: Lang) -> Result<Option<DataValidation>, XlsxError> {
    let words: &[&str] = match column {
        Column::Side => &["sell", "buy"],
        Column::Partial => &["yes", "no"],
        Column::Item => &["volume", "min_volume", "price"],
        _ => return Ok(None),
    };
    let words: Vec<&str> = words.iter().map(|word| translated(word, lang)).collect();
    DataValidation::new().allow_list_strings(&words).map(Some)
}
