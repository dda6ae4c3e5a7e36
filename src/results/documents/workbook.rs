//! A paper as an Excel workbook.

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError,
};

use super::glossary::{self, Measure};
use super::paper::{Paper, Sheet};
use super::wording::number;
use crate::base::text::{Lang, text};
use crate::base::units::Exact;
use crate::tables::write::Cell;

/// What Excel holds under a header. A longer table goes on in further sheets.
const MOST_ROWS: u32 = 1_048_575;
/// Excel would round a longer number, so it is written as text.
const MOST_DIGITS: usize = 15;
const MOST_CHARACTERS: usize = 32_767;
const WIDEST_COLUMN: usize = 100;
const NAVY: u32 = 0x0F_2B4A;
/// Excel's number for this size of paper.
const A4: u8 = 9;

pub fn render(paper: &Paper, lang: Lang) -> Result<Vec<u8>, XlsxError> {
    let writer = Writer { currency: &paper.terms.currency, lang, most_rows: MOST_ROWS };
    let mut workbook = Workbook::new();
    // A date of its own would make equal results differ.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    workbook.push_worksheet(writer.cover(paper)?);
    for sheet in &paper.sheets {
        for worksheet in writer.table(sheet)? {
            workbook.push_worksheet(worksheet);
        }
    }
    workbook.save_to_buffer()
}

struct Writer<'a> {
    currency: &'a str,
    lang: Lang,
    most_rows: u32,
}

/// What the cells of a column need, found as they are written.
#[derive(Clone, Copy)]
struct Column {
    measure: Measure,
    /// Of the longest text, or of the longest number's whole part.
    characters: usize,
    decimals: usize,
}

impl Column {
    fn new(name: &str) -> Self {
        let measure = glossary::measure(name);
        Self { measure, characters: 0, decimals: measure.least_decimals() }
    }

    fn format(self) -> Format {
        match (self.measure, self.decimals) {
            (Measure::Name | Measure::Word, _) => Format::new().set_indent(1),
            (Measure::Ordinal, _) => Format::new().set_num_format("0"),
            (_, 0) => Format::new().set_num_format("#,##0"),
            (_, decimals) => {
                Format::new().set_num_format(format!("#,##0.{}", "0".repeat(decimals)))
            }
        }
    }

    fn width(self, title: &str) -> f64 {
        // A header takes two lines, and leaves room for the filter's button.
        let longest_word = title.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
        let header = longest_word.max(title.chars().count().div_ceil(2) + 2) + 2;
        let cells = self.characters + self.decimals + 1;
        header.max(cells).min(WIDEST_COLUMN) as f64 * 1.1 + 2.0
    }
}

impl Writer<'_> {
    fn word<'w>(&self, key: &'w str) -> &'w str {
        glossary::word(key).map_or(key, |word| word.get(self.lang))
    }

    fn title(&self, column: &str) -> String {
        let title = glossary::title(column);
        match glossary::measure(column).unit(self.currency) {
            Some(unit) => format!("{}, {}", title.get(self.lang), unit.get(self.lang)),
            None => title.get(self.lang).to_owned(),
        }
    }

    fn cover(&self, paper: &Paper) -> Result<Worksheet, XlsxError> {
        let mut cover = Worksheet::new();
        cover
            .set_name(self.word("about"))?
            .set_screen_gridlines(false)
            .set_paper_size(A4)
            .set_print_fit_to_pages(1, 0);
        let heading = Format::new().set_bold().set_font_size(16).set_font_color(NAVY);
        cover.write_string_with_format(0, 0, self.word(paper.kind), &heading)?;
        if paper.kind != "public" {
            let warning = text!("Confidential", "Конфиденциально");
            cover.write_string_with_format(
                1,
                0,
                warning.get(self.lang),
                &Format::new().set_italic(),
            )?;
        }
        let mut widest = 0;
        let facts = paper.facts.iter().filter(|(key, _)| !matches!(*key, "format" | "paper"));
        for ((key, fact), row) in facts.zip(3..) {
            let mut column = Column::new(key);
            cover.write_string(row, 0, self.title(key))?;
            self.write(&mut cover, (row, 1), fact.cell(), &mut column)?;
            cover.set_cell_format(
                row,
                1,
                &column.format().set_align(FormatAlign::Right).set_bold(),
            )?;
            widest = widest.max(column.characters + column.decimals);
        }
        cover
            .set_column_width(0, 40)?
            .set_column_width(1, widest.min(WIDEST_COLUMN) as f64 * 1.2 + 4.0)?;
        Ok(cover)
    }

    fn table(&self, sheet: &Sheet) -> Result<Vec<Worksheet>, XlsxError> {
        let mut columns: Vec<_> = sheet.columns.iter().map(|name| Column::new(name)).collect();
        let mut pages = vec![(Worksheet::new(), 0)];
        let mut failure = None;
        sheet.for_each_row(|cells| {
            if pages.last().is_some_and(|(_, rows)| *rows == self.most_rows) {
                pages.push((Worksheet::new(), 0));
            }
            let Some((page, rows)) = pages.last_mut() else { return };
            *rows += 1;
            for ((&cell, column), index) in cells.iter().zip(&mut columns).zip(0..) {
                if let Err(error) = self.write(page, (*rows, index), cell, column) {
                    failure = Some(error);
                }
            }
        });
        failure.map_or(Ok(()), Err)?;
        let name = self.word(sheet.name);
        let pages = pages.into_iter().zip(1..).map(|((mut page, rows), number)| {
            page.set_name(if number == 1 { name.to_owned() } else { format!("{name} {number}") })?;
            self.frame(&mut page, sheet, &columns, rows)?;
            Ok(page)
        });
        pages.collect()
    }

    /// The header, the columns' widths and formats, and the page's set-up for print.
    fn frame(
        &self,
        page: &mut Worksheet,
        sheet: &Sheet,
        columns: &[Column],
        rows: u32,
    ) -> Result<(), XlsxError> {
        let header = Format::new()
            .set_bold()
            .set_font_color(0xFF_FFFF)
            .set_background_color(NAVY)
            .set_text_wrap()
            .set_align(FormatAlign::Center)
            .set_align(FormatAlign::VerticalCenter);
        for ((name, column), index) in sheet.columns.iter().zip(columns).zip(0..) {
            let title = self.title(name);
            page.set_column_width(index, column.width(&title))?;
            page.set_column_format(index, &column.format())?;
            page.write_string_with_format(0, index, title, &header)?;
        }
        page.set_row_height(0, 34)?.set_freeze_panes(1, 0)?;
        page.autofilter(0, 0, rows, columns.len() as u16 - 1)?;
        page.set_repeat_rows(0, 0)?.set_paper_size(A4).set_landscape().set_print_fit_to_pages(1, 0);
        Ok(())
    }

    fn write(
        &self,
        page: &mut Worksheet,
        (row, index): (u32, u16),
        cell: Cell,
        column: &mut Column,
    ) -> Result<(), XlsxError> {
        let spelt_out;
        let text = match cell {
            Cell::Empty => return Ok(()),
            Cell::Text(key) if column.measure == Measure::Word => self.word(key),
            Cell::Text(text) => text,
            Cell::Number(value) => {
                if let Some((float, whole, decimals)) = as_float(value) {
                    column.characters = column.characters.max(whole + whole / 3);
                    column.decimals = column.decimals.max(decimals);
                    return page.write_number(row, index, float).map(drop);
                }
                spelt_out = number(value, self.lang);
                &spelt_out
            }
        };
        let text: String = text.chars().take(MOST_CHARACTERS).collect();
        column.characters = column.characters.max(text.chars().count());
        page.write_string(row, index, text).map(drop)
    }
}

/// The float that Excel shows with exactly these digits, and their count before and after the point.
fn as_float(value: Exact) -> Option<(f64, usize, usize)> {
    let plain = value.to_string();
    let significant =
        plain.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    (significant <= MOST_DIGITS).then_some((plain.parse().ok()?, whole.len(), fraction.len()))
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;

    #[test]
    fn neither_rows_nor_digits_are_lost_at_excels_limits() {
        let amounts = [1, 123_456_789_012_345, 1_234_567_890_123_456];
        let sheet = Sheet::new("hours", &["welfare"], |sink| {
            amounts.iter().for_each(|&amount| sink(&[Cell::Number(Exact::new(amount, 2))]));
        });
        let mut workbook = Workbook::new();
        for page in
            (Writer { currency: "RUB", lang: Lang::En, most_rows: 2 }).table(&sheet).unwrap()
        {
            workbook.push_worksheet(page);
        }
        let mut read = Xlsx::new(std::io::Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
        let mut cells = |name| {
            let range = read.worksheet_range(name).unwrap();
            range.rows().skip(1).map(|row| row[0].clone()).collect::<Vec<_>>()
        };
        assert_eq!(cells("Hours"), [Data::Float(0.01), Data::Float(1_234_567_890_123.45)]);
        assert_eq!(cells("Hours 2"), [Data::String("12,345,678,901,234.56".into())]);
    }
}
