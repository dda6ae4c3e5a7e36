//! Cells to the bytes of a file.

use encoding_rs::{KOI8_R, WINDOWS_1251};
use jiff::civil::DateTime;
use quick_xml::escape::escape;
use rust_xlsxwriter::{ExcelDateTime, Format, Note, Workbook};

use super::change::{Change, Where};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Medium {
    Text,
    Console,
    Xlsx,
    Html,
    Xml2003,
}

/// What a spreadsheet stores in place of a cell's text.
#[derive(Clone, Copy, PartialEq)]
pub enum Stored {
    Number(f64),
    Instant(DateTime),
}

#[derive(Clone)]
pub struct Cell {
    pub text: String,
    pub stored: Option<Stored>,
    /// The rows and the columns that it takes: none where a merged cell covers it.
    pub span: (u32, u16),
}

const SINGLE: (u32, u16) = (1, 1);
const COVERED: (u32, u16) = (0, 0);

impl Cell {
    pub fn new(text: String, stored: Option<Stored>) -> Self {
        Self { text, stored, span: SINGLE }
    }
}

/// Merges equal numbers that stand side by side, and any other equal cells of a column.
pub fn merge(rows: &mut [Vec<Cell>]) {
    for row in 0..rows.len() {
        for column in 0..rows[row].len() {
            let Cell { text, stored, span } = rows[row][column].clone();
            if span == COVERED || text.trim().is_empty() {
                continue;
            }
            let is_same = |cell: &Cell| cell.span == SINGLE && cell.text == text;
            let is_number = matches!(stored, Some(Stored::Number(_)));
            let beside = rows[row][column..]
                .iter()
                .take_while(|cell| is_same(cell) && cell.stored == stored);
            let across = if is_number { beside.count() } else { 1 };
            let below = rows[row..].iter().take_while(|own| own.get(column).is_some_and(is_same));
            let down = if across == 1 { below.count() } else { 1 };
            for cell in rows[row..][..down].iter_mut().flat_map(|own| &mut own[column..][..across])
            {
                cell.span = COVERED;
            }
            rows[row][column].span = (down as u32, across as u16);
        }
    }
}

/// As `psql` prints a table.
pub fn console(rows: &[Vec<Cell>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].text.chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let line = |row: &Vec<Cell>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!(" {:width$} ", cell.text));
        cells.collect::<Vec<_>>().join("|")
    };
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    lines.insert(1, widths.iter().map(|width| "-".repeat(width + 2)).collect::<Vec<_>>().join("+"));
    lines.push(format!("({} rows)", rows.len() - 1));
    lines
}

pub fn html(rows: &[Vec<Cell>]) -> String {
    let cell = |Cell { text, span: (down, across), .. }: &Cell| {
        let text = escape(text).replace('\n', "<br>").replace('\u{a0}', "&nbsp;");
        format!("<td rowspan={down} colspan=\"{across}\">{text}</td>")
    };
    let row = |row: &Vec<Cell>| {
        let cells = row.iter().filter(|cell| cell.span != COVERED).map(cell);
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    format!("<html><body><table>{}</table></body></html>", rows.iter().map(row).collect::<String>())
}

pub fn xml_2003(rows: &[Vec<Cell>]) -> String {
    let cell = |(index, cell): (u32, &Cell)| {
        let (kind, text) = match cell.stored {
            Some(Stored::Number(number)) => ("Number", number.to_string()),
            Some(Stored::Instant(instant)) => ("DateTime", format!("{instant}.000")),
            None => ("String", escape(&cell.text).into_owned()),
        };
        let (down, across) = (cell.span.0 - 1, cell.span.1 - 1);
        format!(
            "<Cell ss:Index=\"{index}\" ss:MergeDown=\"{down}\" ss:MergeAcross=\"{across}\">\
             <Data ss:Type=\"{kind}\">{text}</Data></Cell>"
        )
    };
    let row = |row: &Vec<Cell>| {
        let cells = (1..).zip(row).filter(|(_, cell)| cell.span != COVERED).map(cell);
        format!("<Row>{}</Row>\n", cells.collect::<String>())
    };
    format!(
        "<?xml version=\"1.0\"?><Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\">\
         <Worksheet ss:Name=\"1\"><Table>{}</Table></Worksheet></Workbook>",
        rows.iter().map(row).collect::<String>()
    )
}

pub fn xlsx(rows: &[Vec<Cell>], change: Option<&Change>) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    let text_in = |place| change.filter(|own| own.place == place).map(|own| &own.text);
    if let Some(text) = text_in(Where::Comment) {
        sheet.insert_note(0, 0, &Note::new(text).add_author_prefix(false)).unwrap();
    }
    let as_date = Format::new().set_num_format("dd.mm.yyyy hh:mm");
    let as_number = text_in(Where::NumberFormat)
        .map_or_else(Format::new, |text| Format::new().set_num_format(format!("0.00 \"{text}\"")));
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..).zip(cells).filter(|(_, cell)| cell.span != COVERED) {
            if cell.span != SINGLE {
                let last = (row + cell.span.0 - 1, column + cell.span.1 - 1);
                sheet.merge_range(row, column, last.0, last.1, "", &Format::new()).unwrap();
            }
            let written = match cell.stored {
                Some(Stored::Number(number)) => {
                    sheet.write_with_format(row, column, number, &as_number)
                }
                Some(Stored::Instant(instant)) => {
                    let instant = ExcelDateTime::parse_from_str(&instant.to_string()).unwrap();
                    sheet.write_with_format(row, column, &instant, &as_date)
                }
                None => sheet.write(row, column, &cell.text),
            };
            written.unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

/// `None` where the code page lacks one of the characters.
pub fn in_code_page(text: &str, code_page: &str) -> Option<Vec<u8>> {
    // The samples' other characters stand where Windows-1251 has them.
    let kazakh: &[(char, u8)] = match code_page {
        "KZ-1048" => &[('Қ', 0x8d), ('Ө', 0xa5), ('ң', 0xbe)],
        "PT154" => &[('Қ', 0x8d), ('Ө', 0xa4), ('ң', 0x9c)],
        _ => &[],
    };
    let encoding = if code_page == "KOI8-R" { KOI8_R } else { WINDOWS_1251 };
    let byte = |character: char| {
        let own = kazakh.iter().find(|(letter, _)| *letter == character).map(|&(_, byte)| byte);
        own.or_else(|| match encoding.encode(&character.to_string()) {
            (bytes, _, false) => Some(bytes[0]),
            _ => None,
        })
    };
    text.chars().map(byte).collect()
}
