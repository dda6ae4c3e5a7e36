//! What is wrong with a row, kept as data until it has to be put into words.

mod wording;

use std::sync::Arc;

use rust_decimal::Decimal;

use super::{Column, Scope, SectionId, StateId, ZoneId};
use crate::base::fault::cell::CellDefect;
use crate::base::fault::{Fault, Place};

pub type Checked<T> = Result<T, Box<Flaw>>;

/// Flaws are ordered by content, so the least of a bid's flaws does not depend on its rows' order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flaw {
    /// `None` for the row as a whole.
    pub column: Option<Column>,
    pub defect: Defect,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Defect {
    /// What can be wrong in any table.
    Cell(CellDefect),
    Unknown(String),
    NotOnBorder(SectionId, StateId),
    NotLinked(ZoneId, ZoneId),
    OutsideDay(i64),
    /// The value and its limit, as in the next two.
    BelowFloor(Decimal, Decimal),
    AboveCap(Decimal, Decimal),
    AboveVolume(Decimal, Decimal),
    OffStep(Decimal),
    TooFine(Decimal),
    RowsDisagree,
    /// By the hour's number, as in the next.
    HourDisagrees(u32),
    QuotedTwice(u32, SectionId),
    InTwoFiles,
    /// An empty cell under this hour, where bids have a column for each.
    NoneInHour(i64),
}

impl Defect {
    #[cold]
    pub fn at(self, column: Column) -> Box<Flaw> {
        Box::new(Flaw { column: Some(column), defect: self })
    }
}

impl Column {
    #[cold]
    pub fn flaw(self, defect: CellDefect) -> Box<Flaw> {
        Defect::Cell(defect).at(self)
    }
}

impl Flaw {
    /// The kind by which its faults are grouped: for most flaws, their column.
    pub fn kind(&self) -> &'static str {
        let column = self.column.map(Column::label);
        match &self.defect {
            Defect::Cell(defect) => defect.kind(column),
            Defect::RowsDisagree | Defect::HourDisagrees(_) => "rows disagree",
            Defect::InTwoFiles => "two files",
            _ => column.map_or("row", |column| column.en),
        }
    }

    pub fn fault(&self, scope: Scope, file: Option<&Arc<str>>, line: Option<u32>) -> Fault {
        let (problem, remedy) = wording::words(self, scope);
        let column = self.column.map(|column| column.label().as_column());
        Fault::new(self.kind(), problem, remedy).at(Place { file: file.cloned(), line, column })
    }
}
