//! A header that stands on two rows, as a pivot table's does.

use super::{Candidate, best_of};
use crate::tables::read::schema::{Conventions, Schema};
use crate::tables::read::sheet::{Sheet, SheetDraft};

/// The header that a row makes with the one above or below it, if that one is whole. Where both
/// have a cell, the lower names the column, and the upper only a group of columns.
pub(super) fn around(
    row: usize,
    sheet: &Sheet,
    schema: &Schema,
    conventions: &Conventions,
) -> Option<Candidate> {
    let mut lowers = [row, row + 1].into_iter().filter(|lower| (1..sheet.len()).contains(lower));
    lowers.find_map(|row| {
        let (upper, lower) = (sheet.row(row - 1), sheet.row(row));
        let mut draft = SheetDraft::new(0);
        for index in 0..upper.width().max(lower.width()) {
            let own = Some(lower.get(index)).filter(|cell| !cell.is_empty());
            draft.push_cell(own.unwrap_or(upper.get(index)), false);
        }
        draft.end_row(lower.line).ok()?;
        let joined = draft.finish(None);
        let found = best_of(&joined, 0..joined.len(), schema, conventions)?;
        // One number under a header that lacks its hour is data.
        let hours = found.fields.iter().filter(|field| field.hour.is_some()).count();
        (found.missing.is_empty() && hours != 1).then_some(Candidate {
            row,
            is_stacked: true,
            ..found
        })
    })
}
