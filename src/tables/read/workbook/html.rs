//! A web page as a spreadsheet opens it: one sheet, with a row for any text outside its tables.

use calamine::{Data, Dimensions};
use quick_xml::events::BytesStart;

use super::cell::{Cells, Position};
use super::format::Shown;
use super::measure::check_whole_workbook;
use super::xml::{self, Node, attribute, number};
use super::{Book, Workbook, damaged};
use crate::base::fault::Fault;
use crate::tables::read::number::Numeral;
use crate::tables::read::time::WrittenTime;

/// HTML's own limits on a merged cell.
const MOST_COLUMNS: u32 = 1000;
const MOST_ROWS: u32 = 65_534;

/// `None` for a page with no table.
pub fn open(text: &str) -> Result<Option<Workbook>, Box<Fault>> {
    let mut page = Page::default();
    xml::walk_leniently(without_code(text).as_bytes(), |node| page.visit(node))?;
    if page.open_tables > 0 {
        return Err(damaged("its HTML is cut short"));
    }
    page.end_row()?;
    let (book, sheets) = (Book::Whole(vec![page.cells]), vec![("HTML".into(), false)]);
    Ok((page.unfolded > 0).then_some(Workbook { book, kind: "HTML", sheets, epoch_days: 0 }))
}

/// The page without what an XML parser stumbles on: scripts, styles and Office's conditions.
fn without_code(text: &str) -> String {
    const CODE: [(&str, &str); 6] = [
        ("<!--", "-->"),
        ("<script", "</script>"),
        ("<style", "</style>"),
        ("<xml", "</xml>"),
        ("<![if", "]>"),
        ("<![endif", "]>"),
    ];
    let (lower, mut kept, mut copied) = (text.to_ascii_lowercase(), String::new(), 0);
    for at in memchr::memchr_iter(b'<', lower.as_bytes()) {
        let rest = &lower[at..];
        if at < copied {
            continue;
        }
        if let Some((_, end)) = CODE.iter().find(|(start, _)| rest.starts_with(start)) {
            kept.push_str(&text[copied..at]);
            copied = rest.find(end).map_or(text.len(), |found| at + found + end.len());
        } else if !rest[1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c)) {
            kept.extend([&text[copied..at], "&lt;"]);
            copied = at + 1;
        }
    }
    kept + &text[copied..]
}

#[derive(Default)]
struct Page {
    cells: Cells,
    /// Of the open cell, or of the next.
    position: Position,
    text: String,
    /// The columns of the open cell, or 0 outside cells.
    span: u32,
    /// The number that a spreadsheet stored beside the text that it shows.
    stored: Option<f64>,
    /// For each column, the first row that no merged cell covers.
    free_from: Vec<u32>,
    open_tables: usize,
    unfolded: u64,
}

impl Page {
    fn visit(&mut self, node: Node) -> Result<(), Box<Fault>> {
        let (name, tag) = match node {
            Node::Text(text) => {
                self.text.push_str(text);
                return Ok(());
            }
            Node::Open(name, tag) => (name, Some(tag)),
            Node::Close(name) => (name, None),
        };
        match (name.to_ascii_lowercase().as_str(), tag) {
            ("td" | "th", Some(tag)) => self.open_cell(tag)?,
            ("td" | "th", None) => self.end_cell()?,
            ("tr", _) => {
                self.end_row()?;
                let style = tag.and_then(|tag| attribute(tag, "style")).unwrap_or_default();
                let (row, is_hidden) =
                    (self.position.0, style.replace(' ', "").contains("display:none"));
                self.cells.hidden_rows.extend(is_hidden.then_some(row..row + 1));
            }
            ("table", _) => {
                self.end_row()?;
                self.free_from.clear();
                self.open_tables = if tag.is_some() {
                    self.open_tables + 1
                } else {
                    self.open_tables.saturating_sub(1)
                };
            }
            ("br" | "p" | "div" | "h1" | "h2" | "h3" | "h4" | "li" | "title" | "caption", _) => {
                if self.span > 0 {
                    self.text.push(' ');
                } else {
                    self.end_row()?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn open_cell(&mut self, tag: &BytesStart) -> Result<(), Box<Fault>> {
        self.end_cell()?;
        let (row, mut column) = self.position;
        while self.free_from.get(column as usize).is_some_and(|&free| free > row) {
            column += 1;
        }
        let rows = number(tag, "rowspan").unwrap_or(1).clamp(1, MOST_ROWS);
        self.span = number(tag, "colspan").unwrap_or(1).clamp(1, MOST_COLUMNS);
        let end = column + self.span;
        self.unfolded += u64::from(end - self.position.1);
        check_whole_workbook(self.unfolded)?;
        self.position.1 = column;
        if rows > 1 || self.span > 1 {
            self.cells
                .merged
                .push(Dimensions { start: self.position, end: (row + rows - 1, end - 1) });
            self.free_from.resize(self.free_from.len().max(end as usize), 0);
            self.free_from[column as usize..end as usize].fill(row + rows);
        }
        let stored = attribute(tag, "x:num").or_else(|| attribute(tag, "sdval"));
        self.stored = stored.and_then(|number| number.parse().ok());
        Ok(())
    }

    fn end_cell(&mut self) -> Result<(), Box<Fault>> {
        let text = self.text.split_whitespace().collect::<Vec<_>>().join(" ");
        // What is shown may lack decimals or seconds. Text with a unit in it has to be seen.
        let is_bare = || Numeral::parse(&text).is_some() || WrittenTime::parse(&text).is_some();
        match self.stored.take().filter(|number| number.fract() != 0.0 && is_bare()) {
            Some(number) => self.cells.push(self.position, &Data::Float(number), &Shown::Plain)?,
            None => self.cells.push_text(self.position, &text)?,
        }
        self.position.1 += self.span.max((!text.is_empty()).into());
        self.text.clear();
        self.span = 0;
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Box<Fault>> {
        self.end_cell()?;
        self.position = (self.position.0 + u32::from(self.position.1 > 0), 0);
        Ok(())
    }
}
