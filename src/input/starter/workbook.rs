//! The starter's tables as one workbook, with drop-down lists.

use rust_xlsxwriter::{
    DataValidation, DataValidationErrorStyle, ExcelDateTime, Format, Formula, Workbook, Worksheet,
    XlsxError,
};

use super::sample::{SECTIONS, Table, ZONES, translated};
use crate::auction::case::Column;
use crate::base::text::{Lang, text};

const LAST_ROW: u32 = 1_048_575;

pub fn write(tables: impl Iterator<Item = Table>, lang: Lang) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    let lists = text!("lists", "списки");
    let lists = lists.get(lang);
    for table in tables {
        let sheet = book.add_worksheet().set_name(table.schema.name.en)?.set_freeze_panes(1, 0)?;
        for (index, column) in (0..).zip(table.schema.columns) {
            let column = Column::labelled(column.name);
            write_column(sheet, &table, index, column, lang)?;
            if let Some(list) = drop_down(column, lists, lang)? {
                sheet.add_data_validation(1, index, LAST_ROW, index, &list)?;
            }
        }
    }
    let sheet = book.add_worksheet().set_name(lists)?;
    let heads = [Column::Zone, Column::Section, Column::State];
    for (index, (column, names)) in
        (0..).zip(heads.into_iter().zip([&ZONES[..], &SECTIONS, &ZONES]))
    {
        let head = if lang == Lang::Ru { column.label().ru } else { column.label().en };
        sheet.write_with_format(0, index, head, &Format::new().set_bold())?;
        sheet.write_column(1, index, names.iter().copied())?.set_column_width(index, 14)?;
    }
    let note = text!(
        "The drop-down lists offer these names. Keep them as in market.toml; this sheet itself is not read.",
        "Эти названия предлагаются в выпадающих списках. Они должны совпадать с market.toml; сам лист не читается."
    );
    sheet.write(0, 4, note.get(lang))?;
    book.save_to_buffer()
}

fn write_column(
    sheet: &mut Worksheet,
    table: &Table,
    index: u16,
    column: Column,
    lang: Lang,
) -> Result<(), XlsxError> {
    let header = &table.headers[usize::from(index)];
    let format = Format::new().set_num_format(match column {
        Column::SubmittedAt if lang == Lang::Ru => "dd.mm.yyyy hh:mm:ss",
        Column::SubmittedAt => "yyyy-mm-dd hh:mm:ss",
        // As text, an id such as 007 or 1-2 is not turned into a number or a date.
        Column::Bid | Column::Participant => "@",
        _ => "General",
    });
    let least = if matches!(column, Column::SubmittedAt | Column::Participant) { 20 } else { 10 };
    sheet.set_column_format(index, &format)?;
    sheet.set_column_width(index, (header.chars().count() as u32 + 3).max(least))?;
    sheet.write_with_format(0, index, header, &Format::new().set_bold())?;
    for (row, cells) in (1..).zip(&table.rows) {
        match (cells[usize::from(index)], column) {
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

fn drop_down(column: Column, lists: &str, lang: Lang) -> Result<Option<DataValidation>, XlsxError> {
    let words = |words: [&'static str; 2]| {
        DataValidation::new().allow_list_strings(&words.map(|word| translated(word, lang)))
    };
    // The grid may have changed in market.toml alone, so another name draws only a warning.
    let names = |letter: char| {
        let range = Formula::new(format!("='{lists}'!${letter}$2:${letter}$200"));
        DataValidation::new()
            .allow_list_formula(range)
            .set_error_style(DataValidationErrorStyle::Warning)
    };
    Ok(Some(match column {
        Column::Side => words(["sell", "buy"])?,
        Column::Partial => words(["yes", "no"])?,
        Column::Zone | Column::From | Column::To => names('A'),
        Column::Section | Column::Entry | Column::Exit => names('B'),
        Column::State => names('C'),
        _ => return Ok(None),
    }))
}
