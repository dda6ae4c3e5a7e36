//! All that is wrong with one bid.

use super::{Column, Defect, Flaw};

/// A flaw with its line.
pub type Found = (Flaw, Option<u32>);

/// What is kept does not depend on the order in which the flaws are noted.
pub(super) struct Flaws {
    /// The one that the bid is rejected for: the least of each row's first.
    pub chief: Found,
    /// The least few of all, in order.
    all: Vec<Found>,
}

impl Flaws {
    /// Enough for every cell of a day's bid at ten sections.
    const KEPT: usize = 1000;

    pub fn new(chief: Found) -> Self {
        Self { all: vec![chief.clone()], chief }
    }

    pub fn note(&mut self, found: Found) {
        // Which rows are seen to disagree depends on their order while any of them is flawed
        // itself, so disagreement comes last. Rows of two files are not one bid at all.
        let rank =
            |flaw: &Flaw| (flaw.defect != Defect::InTwoFiles, flaw.defect == Defect::RowsDisagree);
        if (rank(&found.0), &found.0) < (rank(&self.chief.0), &self.chief.0) {
            self.chief = found.clone();
        }
        self.note_further(found);
    }

    /// Notes a flaw that the bid is not to be rejected for.
    pub fn note_further(&mut self, found: Found) {
        // Every row repeats the head, and its flaws with it.
        let is_repeated = found.0.column.is_some_and(|column| column <= Column::SubmittedAt);
        if is_repeated && let Some(known) = self.all.iter_mut().find(|known| known.0 == found.0) {
            known.1 = known.1.min(found.1);
        } else if let Err(at) = self.all.binary_search(&found) {
            self.all.insert(at, found);
            self.all.truncate(Self::KEPT);
        }
    }

    pub fn absorb(&mut self, later: Self) {
        self.note(later.chief);
        later.all.into_iter().for_each(|found| self.note_further(found));
    }

    /// All but the chief one, by line.
    pub fn others(&self) -> Vec<Found> {
        let mut others: Vec<_> =
            self.all.iter().filter(|found| **found != self.chief).cloned().collect();
        others.sort_by_key(|(_, line)| *line);
        others
    }
}
