//! Finds a table's header, its columns and their units.

mod faults;
mod second;
mod stacked;
mod units;

use std::ops::Range;

use jiff::tz::Offset;

pub use second::HeaderNames;

use super::number::Numeral;
use super::schema::{Column, Conventions, Kind, Schema};
use super::sheet::{Cells, Sheet};
use super::time::parse_hour;
use super::unit::{self, BadUnit};
use super::words::{normalized, without_net_of_tax};
use crate::base::fault::Fault;

/// How many rows that are not blank may stand above the header.
pub const ROWS_SEARCHED: usize = 50;
/// No header is longer, in bytes.
const LONGEST: usize = 200;

/// Where a column stands, and how its numbers are converted.
#[derive(Clone, Debug)]
pub struct Field {
    pub column: &'static Column,
    pub index: usize,
    /// In a wide table, the number of the hour.
    pub hour: Option<i64>,
    /// As it is written; empty where there is none.
    pub unit: String,
    /// The power of ten by which the numbers are multiplied.
    pub shift: i32,
    /// That of times written without one, where the header names it.
    pub offset: Option<Offset>,
}

impl Field {
    pub(super) fn new(column: &'static Column, index: usize, unit: &str) -> Self {
        Self { column, index, hour: None, unit: unit.to_owned(), shift: 0, offset: None }
    }
}

#[derive(Clone, Debug)]
pub struct Header {
    /// Its index in the sheet.
    pub row: usize,
    /// The index of the first row of data.
    pub body: usize,
    pub fields: Vec<Field>,
    pub is_wide: bool,
    /// Whether the row above names some of its columns.
    is_stacked: bool,
}

/// The best row of a sheet to be its header.
struct Candidate {
    row: usize,
    fields: Vec<Field>,
    missing: Vec<&'static Column>,
    is_wide: bool,
    is_stacked: bool,
}

/// How many of a table's required columns the sheet seems to have, or of all if none is required.
pub fn score(sheet: &Sheet, schema: &Schema, conventions: &Conventions) -> usize {
    find(sheet, schema, conventions).map_or(0, |found| match schema.required().count() {
        0 => found.fields.len(),
        required => required - found.missing.len(),
    })
}

impl Header {
    /// The faults name lines, but no file.
    pub fn read(
        sheet: &Sheet,
        schema: &Schema,
        conventions: &Conventions,
    ) -> Result<Self, Vec<Fault>> {
        let found =
            find(sheet, schema, conventions).ok_or_else(|| vec![faults::no_header(schema)])?;
        let header = Self::of(found, sheet, schema, conventions)?;
        header.data_above(sheet).map_or(Ok(header), |fault| Err(vec![fault]))
    }

    fn of(
        Candidate { row, fields, missing, is_wide, is_stacked }: Candidate,
        sheet: &Sheet,
        schema: &Schema,
        conventions: &Conventions,
    ) -> Result<Self, Vec<Fault>> {
        let cells = sheet.row(row);
        let mut header = Self { row, body: row + 1, fields, is_wide, is_stacked };
        let others: Vec<&str> = header.other_names(cells).collect();
        let mut found: Vec<Fault> =
            missing.iter().map(|&column| faults::missing(column, &others)).collect();
        found.extend(header.repeated(cells, schema));
        if header.is_wide {
            let unread =
                others.iter().filter(|name| name.starts_with(|c: char| c.is_ascii_digit()));
            found.extend(unread.map(|name| faults::not_an_hour(name)));
        }
        if found.is_empty() {
            header.skip_subheadings(sheet, conventions, &mut found);
            found.extend(header.read_units(conventions));
        }
        if found.is_empty() {
            return Ok(header);
        }
        found.iter_mut().for_each(|fault| fault.place.line = fault.place.line.or(Some(cells.line)));
        Err(found)
    }

    /// The header of a column, or nothing.
    pub fn name<'a>(&self, sheet: &'a Sheet, index: usize) -> &'a str {
        let own = sheet.row(self.row).get(index);
        if own.is_empty() && self.is_stacked { sheet.row(self.row - 1).get(index) } else { own }
    }

    /// The text above the header, row by row, without the cells that name its columns.
    pub fn titles<'a>(&self, sheet: &'a Sheet) -> impl Iterator<Item = (u32, Vec<&'a str>)> {
        (0..self.row).map(move |row| {
            let is_upper = self.is_stacked && row + 1 == self.row;
            let is_name = |index| is_upper && sheet.row(self.row).get(index).is_empty();
            let cells = sheet.row(row).iter().enumerate().filter(|&(index, _)| !is_name(index));
            (sheet.row(row).line, cells.map(|(_, cell)| cell).collect())
        })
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
        self.fields.iter().filter(|field| field.column.quantity().is_some())
    }

    fn repeated(&self, cells: Cells, schema: &Schema) -> Option<Fault> {
        // Of several repeated columns, an hour that may be empty is named first.
        let order = |Field { column, hour, .. }: &Field| {
            let position = schema.columns.iter().position(|own| own.name == column.name);
            (!(matches!(column.kind, Kind::Hour) && column.may_be_empty), position, *hour)
        };
        let mut fields: Vec<&Field> = self.fields.iter().collect();
        fields.sort_by_key(|field| order(field));
        let pair = fields.windows(2).find(|pair| order(pair[0]) == order(pair[1]))?;
        Some(faults::twice(pair[0].column, cells.get(pair[0].index), cells.get(pair[1].index)))
    }

    /// What stands above the header is not read, so it must hold no data.
    fn data_above(&self, sheet: &Sheet) -> Option<Fault> {
        let cells = sheet.rows(0..self.row - usize::from(self.is_stacked)).find(|cells| {
            let mut keys = self.fields.iter().filter(|field| field.column.is_key());
            keys.all(|field| !cells.get(field.index).is_empty())
                && self.quantities().any(|field| Numeral::parse(cells.get(field.index)).is_some())
        })?;
        let mut fault = faults::data_above();
        fault.place.line = Some(cells.line);
        Some(fault)
    }
}

/// The best row, joined with its neighbour where only the two together name every column.
fn find(sheet: &Sheet, schema: &Schema, conventions: &Conventions) -> Option<Candidate> {
    let best = best_of(sheet, 0..sheet.len().min(ROWS_SEARCHED), schema, conventions)?;
    if best.missing.is_empty() {
        return Some(best);
    }
    stacked::around(best.row, sheet, schema, conventions).or(Some(best))
}

/// The first row that has every required column, or else the one that lacks the fewest.
fn best_of(
    sheet: &Sheet,
    rows: Range<usize>,
    schema: &Schema,
    conventions: &Conventions,
) -> Option<Candidate> {
    let names = HeaderNames::new(schema).names;
    let mut best: Option<Candidate> = None;
    for (row, cells) in rows.clone().zip(sheet.rows(rows)) {
        let short = || {
            cells
                .iter()
                .enumerate()
                .take(16_384)
                .filter(|(_, cell)| (1..=LONGEST).contains(&cell.len()))
        };
        let mut fields: Vec<Field> = short()
            .filter_map(|(index, cell)| named_field(index, cell, &names, conventions))
            .collect();
        // "Participant, tax number" beside "Participant" is a column of its own.
        let bare: Vec<_> = fields
            .iter()
            .filter(|field| field.unit.is_empty())
            .map(|field| field.column.name)
            .collect();
        fields.retain(|field| {
            field.unit.is_empty() || !field.column.is_key() || !bare.contains(&field.column.name)
        });
        let is_ambiguous = |field: &Field| {
            let name = || normalized(split_unit(cells.get(field.index)).0);
            field.column.ambiguous.iter().any(|&known| known == name())
        };
        let certain = fields.iter().filter(|field| !is_ambiguous(field));
        let certain: Vec<_> = certain.map(|field| field.column.name).collect();
        fields.retain(|field| !is_ambiguous(field) || !certain.contains(&field.column.name));
        let has = |column: &Column| fields.iter().any(|field| field.column.name == column.name);
        let mut missing: Vec<_> = schema.required().filter(|column| !has(column)).collect();
        let mut is_wide = false;
        let is_spread = |column: &Column| column.may_be_wide || matches!(column.kind, Kind::Hour);
        if let Some(wide) = schema.columns.iter().find(|column| column.may_be_wide)
            && has(&schema.columns[0])
            && !fields.iter().any(|field| is_spread(field.column))
        {
            let named = fields.len();
            fields.extend(
                short().filter_map(|(index, cell)| hour_field(wide, index, cell, conventions)),
            );
            fields.sort_by_key(|field| field.index);
            is_wide = fields.len() > named;
            missing.retain(|column| !is_wide || !is_spread(column));
        }
        if schema.required().next().is_none() {
            // With no column to insist on, the header is the row that names the most.
            if fields.len() > best.as_ref().map_or(0, |best| best.fields.len()) {
                best = Some(Candidate { row, fields, missing, is_wide, is_stacked: false });
            }
        } else if missing.len()
            < best.as_ref().map_or(schema.required().count(), |best| best.missing.len())
        {
            let is_whole = missing.is_empty();
            best = Some(Candidate { row, fields, missing, is_wide, is_stacked: false });
            if is_whole {
                break;
            }
        }
    }
    best
}

/// Whether the cell is a header of this column, with any unit.
pub fn heads(cell: &str, column: &Column) -> bool {
    let name = normalized(split_unit(cell).0);
    column.spellings().any(|known| known == name)
}

/// The one of these columns that the cell heads, with its unit as it is written.
pub fn field_among(
    cell: &str,
    columns: &[&'static Column],
    conventions: &Conventions,
) -> Option<Field> {
    let spellings = |&column: &&'static Column| column.spellings().map(move |name| (name, column));
    named_field(0, cell, &columns.iter().flat_map(spellings).collect::<Vec<_>>(), conventions)
}

/// Splits `Объём, МВт·ч` or `Price (RUB/MWh)` into the name and the unit.
pub fn split_unit(cell: &str) -> (&str, &str) {
    let Some(at) = cell.find([',', '(', '[']) else { return (cell, "") };
    let unit = cell[at + 1..].trim();
    let closed = if cell[at..].starts_with(',') { None } else { unit.strip_suffix([')', ']']) };
    (cell[..at].trim(), closed.unwrap_or(unit).trim())
}

fn named_field(
    index: usize,
    cell: &str,
    names: &[(String, &'static Column)],
    conventions: &Conventions,
) -> Option<Field> {
    let cell = without_net_of_tax(cell);
    let (name, unit) = split_unit(&cell);
    let name = normalized(name.trim_end_matches([':', '*', '¹', '²', '³']));
    let plain = names.iter().find_map(|(known, column)| match name.strip_prefix(known)? {
        "" => Some(Field::new(column, index, unit)),
        // A unit may also follow after a space, as in `volume_kwh`.
        rest => {
            let rest = rest.strip_prefix(' ').filter(|_| unit.is_empty())?;
            let shift = unit::shift(rest, column.quantity()?, &conventions.currency);
            (shift != Err(BadUnit::Unknown)).then(|| Field::new(column, index, rest))
        }
    });
    plain.or_else(|| bracketed_field(index, &cell, names))
}

/// A column whose own name ends in brackets, as in `План (продажа), кВт·ч`.
fn bracketed_field(index: usize, cell: &str, names: &[(String, &'static Column)]) -> Option<Field> {
    let (name, rest) = cell.split_at(cell.find(')')? + 1);
    let name = normalized(&name.replace('(', " ("));
    let (_, column) = names.iter().find(|(known, _)| *known == name)?;
    let (bare, unit) = split_unit(rest);
    let unit = [bare.trim(), unit].join(" ");
    Some(Field::new(column, index, unit.trim()))
}

/// A column of a wide table: `7`, `06:00-07:00`, `Час 7` or `H7`, with any unit.
fn hour_field(
    column: &'static Column,
    index: usize,
    cell: &str,
    conventions: &Conventions,
) -> Option<Field> {
    let (name, unit) = split_unit(cell);
    let hour = Some(parse_hour(name, conventions.first_hour)?);
    Some(Field { hour, ..Field::new(column, index, unit) })
}
