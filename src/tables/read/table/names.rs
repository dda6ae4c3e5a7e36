//! Names that a spreadsheet took for numbers, and cut short.

use super::account::Accountant;
use crate::base::fault::cell::CellDefect;
use crate::base::fault::excerpt;
use crate::tables::read::number::Numeral;

/// The digits that a spreadsheet keeps of a number.
const KEPT_DIGITS: usize = 15;

impl Accountant<'_> {
    /// Different ids become one when they are cut, so no row that has such an id is read.
    pub fn damaged_names(&mut self) {
        let table = self.table;
        let sheet = &table.sheet;
        let may_have_exponents =
            || sheet.holds(b'+') && ["E+", "e+"].iter().any(|own| sheet.may_hold(own));
        if sheet.separator.is_some() && !may_have_exponents() {
            return;
        }
        for field in table.header.fields.iter().filter(|field| field.column.is_key()) {
            for cells in table.body() {
                let is_cut = match cells.bytes(field.index) {
                    [b'0'..=b'9', b'.' | b',' | b'E' | b'e', ..] => {
                        has_exponent(cells.get(field.index))
                    }
                    digits => digits.len() > KEPT_DIGITS && cells.is_number(field.index),
                };
                if is_cut {
                    let defect = CellDefect::CutShort(excerpt(cells.get(field.index)));
                    self.account.flaws.push((cells.line, field.column.name, defect));
                }
            }
        }
    }
}

fn has_exponent(name: &str) -> bool {
    name.contains('+') && Numeral::parse(name).is_some()
}
