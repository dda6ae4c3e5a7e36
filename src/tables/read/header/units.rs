//! The units of a header's columns, from the header itself or from a row under it.

use super::{Field, Header, faults};
use crate::base::fault::Fault;
use crate::tables::read::schema::{Conventions, Kind};
use crate::tables::read::sheet::Sheet;
use crate::tables::read::time::parse_offset;
use crate::tables::read::unit::{self, BadUnit};
use crate::tables::read::words::{normalized, without_net_of_tax};

impl Header {
    /// Takes in a row of units under the header, and passes over one that numbers the columns.
    pub(super) fn skip_subheadings(
        &mut self,
        sheet: &Sheet,
        conventions: &Conventions,
        found: &mut Vec<Fault>,
    ) {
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
                && self.fields.iter().any(|field| matches!(field.column.kind, Kind::Word(_)));
            // Beside a known unit, the other cells may hold labels, such as "№" or "yes/no".
            let is_unit = |field: &Field| {
                let (cell, quantity) = (without_net_of_tax(own(field)), field.column.quantity());
                let shift = |own| unit::shift(&cell, own, &conventions.currency);
                quantity.is_some_and(|own| shift(own) != Err(BadUnit::Unknown))
            };
            let is_data = |field: &Field| {
                matches!(field.column.kind, Kind::Hour) && own(field).parse::<u32>().is_ok()
            };
            let is_units = !cells.iter().any(|cell| cell.contains("___"))
                && self.quantities().any(|field| !own(field).is_empty())
                && self
                    .quantities()
                    .all(|field| !own(field).contains(|c: char| c.is_ascii_digit()))
                && (self.fields.iter().all(|field| {
                    !field.column.is_key() || own(field).trim_matches(['-', '—']).is_empty()
                }) || self.quantities().any(is_unit) && !self.fields.iter().any(is_data));
            if !is_numbering && !is_units {
                return;
            }
            self.body += 1;
            for field in self.fields.iter_mut().filter(|field| is_units && !own(field).is_empty()) {
                if field.column.quantity().is_some()
                    && !field.unit.is_empty()
                    && field.unit != own(field)
                {
                    found.push(faults::twice(field.column, &field.unit, own(field)));
                }
                let unit = without_net_of_tax(own(field));
                let unit = unit.trim_matches(['(', ')', '[', ']', '-', '—']);
                // A label does not undo the time zone in the header above it.
                if field.unit.is_empty() || !unit.is_empty() && !is_pattern(unit) {
                    field.unit = unit.to_owned();
                }
            }
        }
    }

    pub(super) fn read_units(&mut self, conventions: &Conventions) -> Vec<Fault> {
        let mut found = Vec::new();
        for field in self.fields.iter_mut().filter(|field| !field.unit.is_empty()) {
            let offset = parse_offset(&field.unit);
            let outcome = match field.column.kind {
                Kind::Number(quantity) => unit::shift(&field.unit, quantity, &conventions.currency)
                    .map(|shift| field.shift = shift),
                Kind::Instant if is_pattern(&field.unit) => Ok(()),
                Kind::Instant => {
                    offset.map(|offset| field.offset = Some(offset)).ok_or(BadUnit::Unknown)
                }
                Kind::Hour => {
                    let span = format!("{} {}", conventions.first_hour, conventions.last_hour);
                    let is_harmless = ["ч", "ч.", "час", "h", "hour", "№", "номер", "no.", &span]
                        .contains(&normalized(&field.unit.replace('–', "-")).as_str());
                    (is_harmless || offset == Some(conventions.utc_offset))
                        .then_some(())
                        .ok_or(BadUnit::Unknown)
                }
                // Beside a name or a word there can be only a remark, such as "yes/no".
                Kind::Text | Kind::Word(_) | Kind::Date => Ok(()),
            };
            found.extend(outcome.err().map(|bad| faults::bad_unit(field, bad, conventions)));
        }
        found
    }
}

/// Whether the text only shows how a time is written, as `дд.мм.гггг чч:мм` does.
fn is_pattern(text: &str) -> bool {
    let text = normalized(text);
    let mut words = text.split(|c: char| !c.is_alphabetic());
    words.all(|word| {
        ["дата", "время", "и", "date", "time", "and", "datetime", "iso"].contains(&word)
            || word.chars().all(|letter| "дмгчсdmyhst".contains(letter)) && word != "mst"
    }) && !text.contains(['+', '−'])
        && text.contains(char::is_alphabetic)
}
