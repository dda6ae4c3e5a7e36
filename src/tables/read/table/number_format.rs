//! The unit, currency or scale that a workbook shows a number in.

use super::Table;
use super::account::Accountant;
use crate::base::fault::cell::{CellDefect, Label};
use crate::tables::read::header::Field;
use crate::tables::read::ignore::quoted;
use crate::tables::read::remark::Verdict;
use crate::tables::read::schema::Kind;
use crate::tables::read::sheet::annotations::ColumnFormat;
use crate::tables::read::unit::{self, BadUnit, Quantity};

impl Accountant<'_> {
    /// Each row where it is not the column's has a flaw, so one bidder's format stops no other.
    pub fn number_format(&mut self, ColumnFormat { column, lines, format }: &ColumnFormat) {
        let Table { header, conventions, sheet, .. } = self.table;
        let Some(field) = header.fields.iter().find(|field| field.index == *column) else { return };
        let (literal, ignored) = (format.literal.trim(), &conventions.stated.ignored);
        let last_of_header = sheet.row(header.body - 1).line;
        let lines = &lines[lines.partition_point(|&line| line <= last_of_header)..];
        if lines.is_empty() || ignored.names(literal) || ignored.names(&format.code) {
            return;
        }
        let what = Label::new("the number format's text", "текст в формате ячейки");
        let Some(quantity) = field.column.quantity() else {
            // Beside a name or an hour it is a label, as in `№ 7`.
            if matches!(field.column.kind, Kind::Instant) {
                self.remark(what, Some(lines[0]), literal);
            }
            return;
        };
        let hidden = 3 * format.thousands.min(100) as i32;
        let is_scaled = format.is_percent || hidden > 0;
        let agrees = match unit::shift(literal, quantity, &conventions.currency) {
            _ if format.is_percent => false,
            // The rows of a wide table may each have a unit of their own.
            Ok(_) if field.hour.is_some() && !is_scaled => {
                matches!(self.judge.verdict(literal), Verdict::Harmless)
            }
            Ok(shift) => {
                shift - hidden == field.shift || !is_scaled && self.is_plain_money(literal, field)
            }
            Err(BadUnit::Foreign(_)) => false,
            Err(BadUnit::Unknown) if is_scaled => {
                unit::multiple(literal) == Some(hidden) && field.shift == 0
            }
            Err(BadUnit::Unknown) => match self.judge.verdict(literal) {
                Verdict::Unapplied(_) => false,
                _ => return self.remark(what, Some(lines[0]), literal),
            },
        };
        if !agrees {
            let shown = quoted(if is_scaled { &format.code } else { literal });
            let flaw =
                |&line: &u32| (line, field.column.name, CellDefect::OtherFormat(shown.clone()));
            self.account.flaws.extend(lines.iter().map(flaw));
        }
    }

    /// A bare sign of the case's currency says nothing against a header's "thousand roubles".
    fn is_plain_money(&self, literal: &str, field: &Field) -> bool {
        let currency = &self.table.conventions.currency;
        !field.unit.is_empty() && unit::shift(literal, Quantity::Money, currency) == Ok(0)
    }
}
