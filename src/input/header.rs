//! Finds a table's header, its columns and their units.

mod faults;

use jiff::tz::Offset;

use super::number::Numeral;
use super::schema::{CAPACITY, Schema};
use super::sheet::{Cells, Sheet};
use super::time::{parse_hour, parse_offset};
use super::unit::{self, BadUnit, Quantity};
use super::words::normalized;
use crate::auction::case::Terms;
use crate::base::fault::{Column, Fault, excerpt};

/// How many rows that are not blank may stand above the header.
pub const ROWS_SEARCHED: usize = 50;
/// No header is longer, in bytes.
const LONGEST: usize = 200;

/// Where a column stands, and how its numbers are converted.
#[derive(Clone, Debug)]
pub struct Field {
    pub column: Column,
    pub index: usize,
    /// In a wide table, the number of the hour.
    pub hour: Option<i64>,
    /// As it is written; empty where there is none.
    pub unit: String,
    /// The power of ten by which the numbers are multiplied.
    pub shift: i32,
}

#[derive(Clone, Debug)]
pub struct Header {
    /// Its index in the sheet.
    pub row: usize,
    /// The index of the first row of data.
    pub body: usize,
    pub fields: Vec<Field>,
    /// That of times written without one.
    pub offset: Offset,
    pub is_wide: bool,
}

/// The best row of a sheet to be its header.
struct Candidate {
    row: usize,
    fields: Vec<Field>,
    missing: Vec<Column>,
    is_wide: bool,
}

/// How many of a table's columns the sheet seems to have.
pub fn score(sheet: &Sheet, schema: &Schema, terms: &Terms) -> usize {
    find(sheet, schema, terms).map_or(0, |found| schema.columns.len() - found.missing.len())
}

impl Header {
    /// The faults name lines, but no file.
    pub fn read(sheet: &Sheet, schema: &Schema, terms: &Terms) -> Result<Self, Vec<Fault>> {
        let Some(Candidate { row, fields, missing, is_wide }) = find(sheet, schema, terms) else {
            return Err(vec![faults::no_header(schema)]);
        };
        let cells = sheet.row(row);
        let mut header = Self { row, body: row + 1, fields, offset: terms.utc_offset, is_wide };
        let others: Vec<&str> = header.other_names(cells).collect();
        let mut found: Vec<Fault> =
            missing.iter().map(|&column| faults::missing(column, &others)).collect();
        found.extend(header.repeated(cells));
        if is_wide {
            let unread =
                others.iter().filter(|name| name.starts_with(|c: char| c.is_ascii_digit()));
            found.extend(unread.map(|name| faults::not_an_hour(name)));
            let is_bare = header.quantities().any(|field| field.unit.is_empty());
            let unit = others
                .iter()
                .find(|name| is_bare && unit::mentions_other_unit(name, &terms.currency));
            found.extend(unit.map(|name| faults::unit_in_title(&excerpt(name), Column::Capacity)));
        }
        if found.is_empty() {
            header.skip_subheadings(sheet, &mut found);
            found.extend(header.read_units(terms));
            found.extend(header.check_title(sheet, terms));
        }
        if found.is_empty() {
            return Ok(header);
        }
        found.iter_mut().for_each(|fault| fault.place.line = fault.place.line.or(Some(cells.line)));
        Err(found)
    }

    /// The headers of the columns that are not read.
    pub fn other_names<'a>(&self, cells: Cells<'a>) -> impl Iterator<Item = &'a str> {
        let is_read = |index| self.fields.binary_search_by_key(&index, |field| field.index).is_ok();
        cells
            .iter()
            .enumerate()
            .filter(move |&(index, name)| !name.is_empty() && !is_read(index))
            .map(|(_, name)| name)
    }

    pub fn quantities(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| Quantity::of(field.column).is_some())
    }

    fn repeated(&self, cells: Cells) -> Option<Fault> {
        let mut fields: Vec<&Field> = self.fields.iter().collect();
        fields.sort_by_key(|field| (field.column, field.hour));
        let pair = fields
            .windows(2)
            .find(|pair| (pair[0].column, pair[0].hour) == (pair[1].column, pair[1].hour))?;
        Some(faults::twice(pair[0].column, cells.get(pair[0].index), cells.get(pair[1].index)))
    }

    /// Takes in a row of units under the header, and passes over one that numbers the columns.
    fn skip_subheadings(&mut self, sheet: &Sheet, found: &mut Vec<Fault>) {
        let names = sheet.row(self.row);
        for cells in sheet.rows(self.body..sheet.len().min(self.body + 2)) {
            let own = |field: &Field| {
                Some(cells.get(field.index))
                    .filter(|&cell| cell != names.get(field.index))
                    .unwrap_or_default()
            };
            let mut filled = cells.iter().filter(|cell| !cell.is_empty()).zip(1..);
            let is_numbering = filled.all(|(cell, number): (_, u32)| cell.parse() == Ok(number))
                && self.fields.len() > 4
                && self.fields.iter().all(|field| !own(field).is_empty())
                && self.fields.iter().any(|field| field.column == Column::Side);
            let is_units = self.quantities().any(|field| !own(field).is_empty())
                && self
                    .quantities()
                    .all(|field| !own(field).contains(|c: char| c.is_ascii_digit()))
                && self.fields.iter().all(|field| {
                    !is_key(field.column) || own(field).trim_matches(['-', '—']).is_empty()
                });
            if !is_numbering && !is_units {
                return;
            }
            self.body += 1;
            for field in self.fields.iter_mut().filter(|field| is_units && !own(field).is_empty()) {
                if Quantity::of(field.column).is_some()
                    && !field.unit.is_empty()
                    && field.unit != own(field)
                {
                    found.push(faults::twice(field.column, &field.unit, own(field)));
                }
                field.unit = own(field).trim_matches(['(', ')', '[', ']', '-', '—']).to_owned();
            }
        }
    }

    fn read_units(&mut self, terms: &Terms) -> Vec<Fault> {
        let mut found = Vec::new();
        for field in self.fields.iter_mut().filter(|field| !field.unit.is_empty()) {
            let offset = parse_offset(&field.unit);
            let outcome = match (Quantity::of(field.column), field.column) {
                (Some(quantity), _) => unit::shift(&field.unit, quantity, &terms.currency)
                    .map(|shift| field.shift = shift),
                (None, Column::SubmittedAt) => {
                    offset.map(|offset| self.offset = offset).ok_or(BadUnit::Unknown)
                }
                (None, Column::Hour) => {
                    let span =
                        format!("{} {}", terms.first_hour, terms.hour_number(terms.hours - 1));
                    let is_harmless = ["ч", "ч.", "h", "№", &span]
                        .contains(&normalized(&field.unit.replace('–', "-")).as_str());
                    (is_harmless || offset == Some(terms.utc_offset))
                        .then_some(())
                        .ok_or(BadUnit::Unknown)
                }
                // Beside a name or a word there can be only a remark, such as "yes/no".
                (None, _) => Ok(()),
            };
            found.extend(outcome.err().map(|bad| faults::bad_unit(field, bad, &terms.currency)));
        }
        found
    }

    /// What stands above the header is not read, so it must hold no data and no unit.
    fn check_title(&self, sheet: &Sheet, terms: &Terms) -> Option<Fault> {
        sheet.rows(0..self.row).find_map(|cells| {
            let is_filled = |field: &Field| !cells.get(field.index).is_empty();
            let mut fault =
                if self.fields.iter().filter(|field| is_key(field.column)).all(is_filled)
                    && self
                        .quantities()
                        .any(|field| Numeral::parse(cells.get(field.index)).is_some())
                {
                    faults::data_above()
                } else {
                    let bare = self.quantities().find(|field| field.unit.is_empty())?;
                    faults::unit_in_title(
                        &excerpt(
                            cells
                                .iter()
                                .find(|cell| unit::mentions_other_unit(cell, &terms.currency))?,
                        ),
                        bare.column,
                    )
                };
            fault.place.line = Some(cells.line);
            Some(fault)
        })
    }
}

/// Whether every row of data names something in this column.
fn is_key(column: Column) -> bool {
    use Column::{Bid, From, Participant, Section, State, To, Zone};
    matches!(column, Bid | Participant | Zone | Section | From | To | State)
}

/// The first row that has every column, or else the one that lacks the fewest.
fn find(sheet: &Sheet, schema: &Schema, terms: &Terms) -> Option<Candidate> {
    let names: Vec<(String, Column)> = schema
        .columns
        .iter()
        .flat_map(|&column| spellings(column).map(move |name| (name, column)))
        .collect();
    let mut best: Option<Candidate> = None;
    for (row, cells) in sheet.rows(0..sheet.len().min(ROWS_SEARCHED)).enumerate() {
        let short = || {
            cells
                .iter()
                .enumerate()
                .take(16_384)
                .filter(|(_, cell)| (1..=LONGEST).contains(&cell.len()))
        };
        let mut fields: Vec<Field> =
            short().filter_map(|(index, cell)| named_field(index, cell, &names, terms)).collect();
        // "Participant, tax number" beside "Participant" is a column of its own.
        let bare: Vec<Column> =
            fields.iter().filter(|field| field.unit.is_empty()).map(|field| field.column).collect();
        fields.retain(|field| {
            field.unit.is_empty() || !is_key(field.column) || !bare.contains(&field.column)
        });
        let has = |column| fields.iter().any(|field| field.column == column);
        let mut missing: Vec<Column> =
            schema.columns.iter().copied().filter(|&column| !has(column)).collect();
        let mut is_wide = false;
        if *schema == CAPACITY && has(Column::From) && !has(Column::Hour) && !has(Column::Capacity)
        {
            let named = fields.len();
            fields.extend(short().filter_map(|(index, cell)| hour_field(index, cell, terms)));
            fields.sort_by_key(|field| field.index);
            is_wide = fields.len() > named;
            missing.retain(|&column| !is_wide || column == Column::To);
        }
        if missing.len() < best.as_ref().map_or(schema.columns.len(), |best| best.missing.len()) {
            let is_whole = missing.is_empty();
            best = Some(Candidate { row, fields, missing, is_wide });
            if is_whole {
                break;
            }
        }
    }
    best
}

/// Whether the cell is a header of this column, with any unit.
pub fn heads(cell: &str, column: Column) -> bool {
    let name = normalized(split_unit(cell).0);
    spellings(column).any(|known| known == name)
}

fn spellings(column: Column) -> impl Iterator<Item = String> {
    let more: &[&str] = match column {
        Column::Bid => &["bid id", "номер заявки", "№ заявки"],
        Column::MinVolume => &["minimum volume", "min. volume", "мин. объем", "мин объем"],
        Column::Zone => &["зона торговли"],
        _ => &[],
    };
    [column.name(), column.russian()].into_iter().chain(more.iter().copied()).map(normalized)
}

/// Parts `Объём, МВт·ч` or `Price (RUB/MWh)` into the name and the unit.
fn split_unit(cell: &str) -> (&str, &str) {
    let Some(at) = cell.find([',', '(', '[']) else { return (cell, "") };
    let unit = cell[at + 1..].trim();
    let closed = if cell[at..].starts_with(',') { None } else { unit.strip_suffix([')', ']']) };
    (cell[..at].trim(), closed.unwrap_or(unit).trim())
}

fn named_field(
    index: usize,
    cell: &str,
    names: &[(String, Column)],
    terms: &Terms,
) -> Option<Field> {
    let (name, unit) = split_unit(cell);
    let name = normalized(name.trim_end_matches([':', '*']));
    let field =
        |column, unit: &str| Field { column, index, hour: None, unit: unit.to_owned(), shift: 0 };
    names.iter().find_map(|(known, column)| match name.strip_prefix(known)? {
        "" => Some(field(*column, unit)),
        // A unit may also follow after a space, as in `volume_kwh`.
        rest => {
            let rest = rest.strip_prefix(' ').filter(|_| unit.is_empty())?;
            let shift = unit::shift(rest, Quantity::of(*column)?, &terms.currency);
            (shift != Err(BadUnit::Unknown)).then(|| field(*column, rest))
        }
    })
}

/// A column of a wide table: `7`, `06:00-07:00`, `Час 7` or `H7`, with any unit.
fn hour_field(index: usize, cell: &str, terms: &Terms) -> Option<Field> {
    let (name, unit) = split_unit(cell);
    let name = name.to_lowercase();
    let label = ["hour", "час", "h", "ч"]
        .iter()
        .find_map(|word| name.strip_prefix(word).or(name.strip_suffix(word)));
    let hour = Some(parse_hour(label.unwrap_or(&name).trim_matches([' ', '_']), terms.first_hour)?);
    Some(Field { column: Column::Capacity, index, hour, unit: unit.to_owned(), shift: 0 })
}
