//! A header among the rows of data, as where files were joined.

use super::{Field, Header, best_of, named_field};
use crate::tables::read::schema::{Column, Conventions, Schema};
use crate::tables::read::sheet::Sheet;

/// Every spelling of a table's columns.
pub struct HeaderNames {
    pub(super) names: Vec<(String, &'static Column)>,
    required: usize,
}

impl HeaderNames {
    pub fn new(schema: &Schema) -> Self {
        let spellings =
            |column: &'static Column| column.spellings().map(move |name| (name, column));
        let names = schema.columns.iter().flat_map(spellings).collect();
        Self { names, required: schema.required().count() }
    }

    /// Whether the cells name half of the table's columns or more, in any order.
    pub fn are_in<'a>(
        &self,
        cells: impl Iterator<Item = &'a str>,
        conventions: &Conventions,
    ) -> bool {
        let words = cells
            .filter(|cell| cell.len() <= super::LONGEST && cell.starts_with(char::is_alphabetic));
        let fields = words.filter_map(|cell| named_field(0, cell, &self.names, conventions));
        let mut named: Vec<_> = fields.map(|field| field.column.name).collect();
        named.sort_unstable();
        named.dedup();
        named.len() >= self.required.div_ceil(2).max(2)
    }
}

impl Header {
    /// The header on this row, if it is whole and has no fault.
    pub fn at(
        sheet: &Sheet,
        row: usize,
        schema: &Schema,
        conventions: &Conventions,
    ) -> Option<Self> {
        Self::of(best_of(sheet, row..row + 1, schema, conventions)?, sheet, schema, conventions)
            .ok()
    }

    /// Whether a row is read the same under both, whatever their language.
    pub fn is_like(&self, other: &Self) -> bool {
        let reading = |own: &Field| (own.column.name, own.index, own.hour, own.shift, own.offset);
        self.fields.iter().map(reading).eq(other.fields.iter().map(reading))
    }
}
