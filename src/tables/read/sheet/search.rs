//! Quick looks through a whole sheet, which spare a clean one any closer look.

use super::Sheet;

impl Sheet {
    /// The indexes of the rows, from `first` on, whose cell at `index` does not end in a digit, or
    /// is a bare 0.
    pub fn rows_with_no_number(&self, first: usize, index: usize) -> Vec<usize> {
        let (text, bounds) = (self.text.as_bytes(), &self.bounds[..]);
        let mut found = Vec::new();
        for (row, span) in self.rows.iter().enumerate().skip(first) {
            let next = span.cells.start as usize + index + 1;
            let has_number = next <= span.cells.end as usize
                && match text.get(bounds[next - 1] as usize..(bounds[next] - self.gap) as usize) {
                    Some([_, .., last]) => last.is_ascii_digit(),
                    cell => matches!(cell, Some([b'1'..=b'9'])),
                };
            if !has_number {
                found.push(row);
            }
        }
        found
    }

    /// Whether, in each row from `first` on, three digits stand where the cell at `index` starts.
    pub fn all_start_with_digits(&self, first: usize, index: usize) -> bool {
        let (text, bounds) = (self.text.as_bytes(), &self.bounds[..]);
        self.rows.iter().skip(first).all(|span| {
            let start = bounds.get(span.cells.start as usize + index).map(|&at| at as usize);
            let bytes = start.and_then(|start| text.get(start..start + 3));
            matches!(bytes, Some([b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']))
        })
    }

    /// Whether some cell may hold this text.
    pub fn may_hold(&self, text: &str) -> bool {
        memchr::memmem::find(self.text.as_bytes(), text.as_bytes()).is_some()
    }

    pub fn is_ascii(&self) -> bool {
        self.text.is_ascii()
    }

    /// Drops the rows with these indexes, which are in ascending order.
    pub fn drop_rows(&mut self, indexes: &[usize]) {
        if indexes.is_empty() {
            return;
        }
        let (mut dropped, mut index) = (indexes.iter().peekable(), 0);
        self.rows.retain(|_| {
            index += 1;
            dropped.next_if_eq(&&(index - 1)).is_none()
        });
    }
}
