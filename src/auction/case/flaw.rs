//! What is wrong with a row, kept as data until it has to be put into words.

mod wording;

use std::sync::Arc;

use rust_decimal::Decimal;

use super::{Scope, SectionId, StateId, ZoneId};
use crate::base::fault::{Column, Fault, Place};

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
    /// The cells in the row, and in the header.
    Width(usize, usize),
    /// What a column of units or currencies holds.
    OtherUnit(String),
    SecondHeader,
    StrayQuote,
    BrokenLetter,
    Missing,
    TooLong,
    /// A spreadsheet's error, or a formula that was never worked out.
    NoValue(String),
    Unreadable(String),
    /// A number whose mark may be decimal or part thousands.
    UnclearMark(String),
    TooManyDigits(String),
    Unknown(String),
    NotOnBorder(SectionId, StateId),
    NotLinked(ZoneId, ZoneId),
    OutsideDay(i64),
    Negative(Decimal),
    /// The value and its limit, as in the next three.
    PastLimit(Decimal, Decimal),
    BelowFloor(Decimal, Decimal),
    AboveCap(Decimal, Decimal),
    AboveVolume(Decimal, Decimal),
    OffStep(Decimal),
    TooFine(Decimal),
    GivenTwice,
    RowsDisagree,
    /// By the hour's number, as in the next.
    HourDisagrees(u32),
    QuotedTwice(u32, SectionId),
}

impl Defect {
    #[cold]
    pub fn at(self, column: Column) -> Box<Flaw> {
        Box::new(Flaw { column: Some(column), defect: self })
    }
}

impl Flaw {
    /// Like flaws are those of one column.
    pub fn kind(&self) -> &'static str {
        match self.defect {
            Defect::Width(..) => "width",
            Defect::Missing => "missing value",
            Defect::GivenTwice => "given twice",
            Defect::Negative(_) => "negative",
            Defect::RowsDisagree | Defect::HourDisagrees(_) => "rows disagree",
            _ => self.column.map_or("row", Column::name),
        }
    }

    pub fn fault(&self, scope: Scope, file: Option<&Arc<str>>, line: Option<u32>) -> Fault {
        let (problem, remedy) = wording::words(self, scope);
        let column = self.column.map(|column| column.name().to_owned());
        Fault::new(self.kind(), problem, remedy).at(Place { file: file.cloned(), line, column })
    }
}
