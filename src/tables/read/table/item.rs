//! A wide table whose rows hold different quantities, each row naming its own.

use super::{CellFlaw, Row, Table};
use crate::base::fault::cell::{CellDefect, Expected};
use crate::base::fault::excerpt;
use crate::tables::read::header::{Field, field_among};
use crate::tables::read::schema::{Column, Kind};
use crate::tables::read::unit::{self, BadUnit};
use crate::tables::read::words::without_net_of_tax;

impl Table<'_> {
    /// The column that names each row's quantity.
    pub(super) fn item_field(&self) -> Option<&Field> {
        self.header.fields.iter().find(|field| {
            matches!((field.column.kind, field.column.expected), (Kind::Text, Expected::OneOf(_)))
        })
    }
}

impl Row<'_> {
    /// Which of the columns the cell `item` names, as a header would, and with what unit.
    pub fn item(&self, item: &Field, columns: &[&'static Column]) -> Result<Field, Box<CellFlaw>> {
        let currency = &self.table.conventions.currency;
        let named = self.parse(item, |cell| field_among(cell, columns, self.table.conventions))?;
        let mut field = Field { index: item.index, ..named };
        let quantity = field.column.quantity().expect("an item is a quantity");
        let other_unit = |text: &str| item.flaw(CellDefect::OtherUnit(excerpt(text)));
        if !field.unit.is_empty() {
            field.shift = unit::shift(&field.unit, quantity, currency)
                .map_err(|_| other_unit(&field.unit))?;
        }
        for text in self.table.unit_columns.iter().map(|&index| self.cells.get(index)) {
            match unit::shift(&without_net_of_tax(text), quantity, currency) {
                _ if text.is_empty() => {}
                Ok(shift) if field.unit.is_empty() => {
                    (field.shift, field.unit) = (shift, text.to_owned())
                }
                Ok(shift) if shift == field.shift => {}
                Err(BadUnit::Unknown) if !text.contains(char::is_alphabetic) => {}
                _ => return Err(other_unit(text)),
            }
        }
        Ok(field)
    }
}

impl Field {
    /// The cell of a row that holds this item in one hour's column. The item's own unit comes
    /// first; the column's counts only for the quantity that it is a unit of.
    pub fn under(&self, hour: &Field) -> Field {
        let is_alike = |own, other| std::mem::discriminant(&own) == std::mem::discriminant(&other);
        let quantities = self.column.quantity().zip(hour.column.quantity());
        let inherits = self.unit.is_empty() && quantities.is_some_and(|(a, b)| is_alike(a, b));
        let shift = if inherits { hour.shift } else { self.shift };
        Field { shift, hour: hour.hour, ..Field::new(self.column, hour.index, "") }
    }
}
