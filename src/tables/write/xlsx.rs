//! A document as an Excel workbook.

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError,
};

use super::Cell;
use super::document::{ABOUT, Document, Sheet};
use super::layout::{Column, Kind};
use super::numbers::number;
use crate::base::text::{Lang, text};
use crate::base::units::Exact;

/// What Excel holds under a header. A longer table goes on in further sheets.
const MOST_ROWS: u32 = 1_048_575;
/// Excel would round a longer number, so it is written as text.
const MOST_DIGITS: usize = 15;
const MOST_CHARACTERS: usize = 32_767;
const WIDEST_COLUMN: usize = 100;
const NAVY: u32 = 0x0F_2B4A;
/// Excel's number for this size of paper.
const A4: u8 = 9;

pub fn render(document: &Document, lang: Lang) -> Result<Vec<u8>, XlsxError> {
    let writer = Writer { currency: document.currency, lang, most_rows: MOST_ROWS };
    let mut workbook = Workbook::new();
    // A date of its own would make equal results differ.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    workbook.push_worksheet(writer.cover(document)?);
    for sheet in &document.sheets {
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
struct Style {
    kind: Kind,
    /// Of the longest text, or of the longest number's whole part.
    characters: usize,
    decimals: usize,
}

impl Style {
    fn new(column: &Column) -> Self {
        Self { kind: column.kind, characters: 0, decimals: column.kind.least_decimals() }
    }

    fn format(self) -> Format {
        match (self.kind, self.decimals) {
            (Kind::Text | Kind::Word(_), _) => Format::new().set_indent(1),
            (Kind::Integer(_), _) => Format::new().set_num_format("0"),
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
    fn title(&self, column: &Column) -> String {
        let title = column.label.title(self.lang);
        let unit = column.kind.unit(self.currency);
        unit.map_or_else(|| title.to_owned(), |unit| format!("{title}, {}", unit.get(self.lang)))
    }

    fn cover(&self, document: &Document) -> Result<Worksheet, XlsxError> {
        let mut cover = Worksheet::new();
        cover
            .set_name(ABOUT.title(self.lang))?
            .set_screen_gridlines(false)
            .set_paper_size(A4)
            .set_print_fit_to_pages(1, 0);
        let heading = Format::new().set_bold().set_font_size(16).set_font_color(NAVY);
        cover.write_string_with_format(0, 0, document.label.title(self.lang), &heading)?;
        if document.is_confidential {
            let warning = text!("Confidential", "Конфиденциально");
            let italic = Format::new().set_italic();
            cover.write_string_with_format(1, 0, warning.get(self.lang), &italic)?;
        }
        let mut widest = 0;
        for ((fact, cell), row) in document.facts().skip(Document::IDENTIFYING_FACTS).zip(3..) {
            let mut style = Style::new(&fact);
            cover.write_string(row, 0, self.title(&fact))?;
            self.write(&mut cover, (row, 1), cell, &mut style)?;
            let format = style.format().set_align(FormatAlign::Right).set_bold();
            cover.set_cell_format(row, 1, &format)?;
            widest = widest.max(style.characters + style.decimals);
        }
        cover
            .set_column_width(0, 40)?
            .set_column_width(1, widest.min(WIDEST_COLUMN) as f64 * 1.2 + 4.0)?;
        Ok(cover)
    }

    fn table(&self, sheet: &Sheet) -> Result<Vec<Worksheet>, XlsxError> {
        let mut styles: Vec<_> = sheet.layout.columns.iter().map(Style::new).collect();
        let mut pages = vec![(Worksheet::new(), 0)];
        let mut failure = None;
        sheet.for_each_row(|cells| {
            if pages.last().is_some_and(|(_, rows)| *rows == self.most_rows) {
                pages.push((Worksheet::new(), 0));
            }
            let Some((page, rows)) = pages.last_mut() else { return };
            *rows += 1;
            for ((&cell, style), index) in cells.iter().zip(&mut styles).zip(0..) {
                if let Err(error) = self.write(page, (*rows, index), cell, style) {
                    failure = Some(error);
                }
            }
        });
        failure.map_or(Ok(()), Err)?;
        let name = sheet.layout.label.title(self.lang);
        let pages = pages.into_iter().zip(1..).map(|((mut page, rows), number)| {
            page.set_name(if number == 1 { name.to_owned() } else { format!("{name} {number}") })?;
            self.frame(&mut page, sheet, &styles, rows)?;
            Ok(page)
        });
        pages.collect()
    }

    /// The header, the columns' widths and formats, and the page's set-up for print.
    fn frame(
        &self,
        page: &mut Worksheet,
        sheet: &Sheet,
        styles: &[Style],
        rows: u32,
    ) -> Result<(), XlsxError> {
        let header = Format::new()
            .set_bold()
            .set_font_color(0xFF_FFFF)
            .set_background_color(NAVY)
            .set_text_wrap()
            .set_align(FormatAlign::Center)
            .set_align(FormatAlign::VerticalCenter);
        for ((column, style), index) in sheet.layout.columns.iter().zip(styles).zip(0..) {
            let title = self.title(column);
            page.set_column_width(index, style.width(&title))?;
            page.set_column_format(index, &style.format())?;
            page.write_string_with_format(0, index, title, &header)?;
        }
        page.set_row_height(0, 34)?.set_freeze_panes(1, 0)?;
        page.autofilter(0, 0, rows, styles.len() as u16 - 1)?;
        page.set_repeat_rows(0, 0)?.set_paper_size(A4).set_landscape().set_print_fit_to_pages(1, 0);
        Ok(())
    }

    fn write(
        &self,
        page: &mut Worksheet,
        (row, index): (u32, u16),
        cell: Cell,
        style: &mut Style,
    ) -> Result<(), XlsxError> {
        let spelt_out;
        let text = match (cell, style.kind) {
            (Cell::Empty, _) => return Ok(()),
            (Cell::Text(name), Kind::Word(words)) => {
                let word = words.iter().find(|word| word.name == name);
                word.map_or(name, |word| word.title(self.lang))
            }
            (Cell::Text(text), _) => text,
            (Cell::Number(value) | Cell::Fixed(value), _) => {
                if let Some((float, whole, decimals)) = as_float(value) {
                    style.characters = style.characters.max(whole + whole / 3);
                    style.decimals = style.decimals.max(decimals);
                    return page.write_number(row, index, float).map(drop);
                }
                spelt_out = number(value, self.lang);
                &spelt_out
            }
        };
        let text: String = text.chars().take(MOST_CHARACTERS).collect();
        style.characters = style.characters.max(text.chars().count());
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
    use crate::tables::write::layout::{Layout, MONEY, label};

    #[test]
    fn neither_rows_nor_digits_are_lost_at_excels_limits() {
        let amounts = [1, 123_456_789_012_345, 1_234_567_890_123_456];
        let columns = [MONEY.column("sum", "Sum", "Сумма")];
        let sheet =
            Sheet::new(Layout::new(label("hours", "Hours", "Часы"), &[&columns]), |sink| {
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
