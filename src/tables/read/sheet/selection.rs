//! A sheet that shows only some of its rows.

use super::{Sheet, Span};

/// Every row of a sheet, set aside while it shows some of them.
pub struct AllRows(Vec<Span>);

impl Sheet {
    pub fn all_rows(&self) -> AllRows {
        AllRows(self.rows.clone())
    }

    /// From now on the sheet has these of its rows, by their indexes in `all`.
    pub fn show(&mut self, all: &AllRows, indexes: impl Iterator<Item = usize>) {
        self.rows = indexes.map(|index| all.0[index].clone()).collect();
    }

    /// Its rows, its cells, and the bytes of its text.
    pub fn size(&self) -> [usize; 3] {
        [self.rows.len(), self.bounds.len() - 1, self.text.len()]
    }
}
