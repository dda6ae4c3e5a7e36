//! A result table, read strictly: in the plain dialect or that of Russian Excel, and no other.

use csv::{ReaderBuilder, StringRecord};

use super::layout::Layout;
use super::number;
use super::verdict::{Findings, Rule};
use crate::auction::case::Terms;
use crate::base::fault::excerpt;
use crate::base::text::{Text, text};
use crate::base::units::Exact;
use crate::tables::formula::unguard;

pub struct Table {
    pub layout: &'static Layout,
    header: StringRecord,
    /// The position of each of the layout's columns in the file.
    places: Vec<Option<usize>>,
    /// Every row's cells, end to end.
    cells: StringRecord,
    lines: Vec<u32>,
    /// The rows of each hour, and last those with no hour.
    groups: Vec<Vec<usize>>,
    allows_comma: bool,
}

impl Table {
    /// `None` where the table is absent or its header is unusable.
    pub fn read(
        layout: &'static Layout,
        bytes: Option<&[u8]>,
        terms: &Terms,
        findings: &mut Findings,
    ) -> Option<Self> {
        let mut refuse =
            |line, problem| findings.add(Rule::Tables, None, layout.file, line, problem);
        let Some(bytes) = bytes else {
            if layout.is_required {
                refuse(None, text!("the table is missing", "таблицы нет"));
            }
            return None;
        };
        let has_semicolons = bytes.iter().find(|byte| b",;\n".contains(byte)) == Some(&b';');
        let separator = if has_semicolons { b';' } else { b',' };
        let mut reader =
            ReaderBuilder::new().delimiter(separator).flexible(true).from_reader(bytes);
        let header = reader.headers().cloned().map_err(|_| not_utf8());
        let table = header.and_then(|header| Self::new(layout, header, has_semicolons, terms));
        let mut table = table.map_err(|problem| refuse(Some(1), problem)).ok()?;

        let hour_place = table.header.iter().position(|name| layout.has_hours && name == "hour");
        let (mut record, mut lines) = (StringRecord::new(), Lines { bytes, at: 0, line: 1 });
        loop {
            let line = lines.of_record_at(reader.position().byte() as usize);
            let added = match reader.read_record(&mut record) {
                Ok(false) => return Some(table),
                Ok(true) => table.add(&record, line, hour_place, terms),
                Err(_) => Err(not_utf8()),
            };
            added.unwrap_or_else(|problem| refuse(Some(line), problem));
        }
    }

    fn new(
        layout: &'static Layout,
        header: StringRecord,
        allows_comma: bool,
        terms: &Terms,
    ) -> Result<Self, Text> {
        let place = |column: &str, is_required: bool| {
            let mut places = header.iter().enumerate().filter(|(_, name)| *name == column);
            match (places.next(), places.next()) {
                (Some((place, _)), None) => Ok(Some(place)),
                (None, _) if !is_required => Ok(None),
                _ => Err(text!(
                    "the header must have one column {column}",
                    "в заголовке должен быть ровно один столбец {column}"
                )),
            }
        };
        place("hour", layout.has_hours)?;
        let required = layout.keys.len() + layout.values.len() - layout.optional;
        let places = layout.columns().enumerate().map(|(at, column)| place(column, at < required));
        Ok(Self {
            layout,
            places: places.collect::<Result<_, _>>()?,
            header,
            cells: StringRecord::new(),
            lines: Vec::new(),
            groups: vec![Vec::new(); terms.hours + 1],
            allows_comma,
        })
    }

    fn add(
        &mut self,
        record: &StringRecord,
        line: u32,
        hour_place: Option<usize>,
        terms: &Terms,
    ) -> Result<(), Text> {
        let (found, expected) = (record.len(), self.header.len());
        if found != expected {
            return Err(text!(
                "the row has {found} cells, and the header {expected}",
                "ячеек в строке {found}, а в заголовке {expected}"
            ));
        }
        let hour = hour_place.map_or("", |place| &record[place]);
        let number =
            || number::at_scale(number::parse(hour, self.allows_comma)?, 0)?.try_into().ok();
        let group = match hour {
            "" => Some(terms.hours),
            _ => number().and_then(|number| terms.hour_index(number)),
        };
        let group = group.ok_or_else(|| {
            let hour = shortened(hour);
            text!("the day has no hour {hour}", "в сутках нет часа {hour}")
        })?;
        self.groups[group].push(self.lines.len());
        self.lines.push(line);
        self.cells.extend(record);
        Ok(())
    }

    /// The rows of an hour, or those that name none.
    pub fn rows(&self, hour: Option<usize>) -> &[usize] {
        &self.groups[hour.unwrap_or(self.groups.len() - 1)]
    }

    pub fn line(&self, row: usize) -> u32 {
        self.lines[row]
    }

    pub fn has(&self, column: usize) -> bool {
        self.places[column].is_some()
    }

    /// Columns are counted as in the layout.
    pub fn text(&self, row: usize, column: usize) -> &str {
        self.places[column]
            .map_or("", |place| unguard(&self.cells[row * self.header.len() + place]))
    }

    pub fn number(&self, row: usize, column: usize) -> Option<Exact> {
        number::parse(self.text(row, column), self.allows_comma)
    }

    /// As `file: column`.
    pub fn unknown_columns(&self) -> impl Iterator<Item = String> {
        let is_known = |name: &str| name == "hour" || self.layout.columns().any(|c| c == name);
        let unknown = self.header.iter().filter(move |name| !is_known(name)).take(20);
        unknown.map(|name| format!("{}: {}", self.layout.file, shortened(name)))
    }
}

/// Counts lines as an editor does; the CSV reader's own count lags after CR LF and empty lines.
struct Lines<'a> {
    bytes: &'a [u8],
    at: usize,
    line: u32,
}

impl Lines<'_> {
    fn of_record_at(&mut self, offset: usize) -> u32 {
        let rest = self.bytes.get(offset..).unwrap_or_default();
        let start = offset + rest.iter().take_while(|byte| b"\r\n".contains(byte)).count();
        let passed = self.bytes.get(self.at..start).unwrap_or_default();
        self.line += memchr::memchr_iter(b'\n', passed).count() as u32;
        self.at = start;
        self.line
    }
}

fn not_utf8() -> Text {
    text!("the text is not UTF-8", "текст не в кодировке UTF-8")
}

/// A cell as a message shows it: in quotes, and not so long as to flood the screen.
pub fn shortened(cell: &str) -> String {
    format!("\"{}\"", excerpt(cell))
}
