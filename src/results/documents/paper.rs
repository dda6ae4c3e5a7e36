//! A paper apart from its format: a few facts and some tables.

use crate::auction::case::Terms;
use crate::auction::clearing::{Clearing, Status};
use crate::base::units::Exact;
use crate::results::tables::Table;
use crate::tables::write::{Cell, Sink};

/// Raised when a key or a column changes its meaning. New ones may come at any time.
const FORMAT: u32 = 1;

/// One table, whose rows are made as they are written.
pub struct Sheet<'a> {
    pub name: &'static str,
    pub columns: Vec<&'static str>,
    rows: Box<dyn Fn(Sink) + Sync + 'a>,
}

impl<'a> Sheet<'a> {
    pub fn new(
        name: &'static str,
        columns: &[&'static str],
        rows: impl Fn(Sink) + Sync + 'a,
    ) -> Self {
        Self { name, columns: columns.to_vec(), rows: Box::new(rows) }
    }

    pub fn of(table: Table, clearing: &'a Clearing) -> Self {
        Self::new(table.name, table.columns, move |sink| table.rows(clearing, sink))
    }

    /// Keeps the named columns. A column that a table gains later stays out until it is named.
    #[must_use]
    pub fn only(self, columns: &[&'static str]) -> Self {
        let kept: Vec<usize> = columns.iter().map(|name| self.position(name)).collect();
        Self::new(self.name, columns, move |sink| {
            self.for_each_row(|cells| sink(&kept.iter().map(|&at| cells[at]).collect::<Vec<_>>()));
        })
    }

    pub fn position(&self, name: &str) -> usize {
        self.columns.iter().position(|column| *column == name).expect("the table has this column")
    }

    pub fn for_each_row(&self, mut visit: impl FnMut(&[Cell<'_>])) {
        (self.rows)(&mut visit);
    }
}

pub enum Fact {
    Text(String),
    Number(Exact),
}

impl Fact {
    pub fn cell(&self) -> Cell<'_> {
        match self {
            Self::Text(text) => Cell::Text(text),
            Self::Number(number) => Cell::Number(*number),
        }
    }
}

pub struct Paper<'a> {
    /// `result`, `statement`, `registrar` or `public`.
    pub kind: &'static str,
    pub terms: &'a Terms,
    pub facts: Vec<(&'static str, Fact)>,
    pub sheets: Vec<Sheet<'a>>,
}

impl<'a> Paper<'a> {
    /// With the facts that head every paper.
    pub fn new(kind: &'static str, clearing: &'a Clearing, sheets: Vec<Sheet<'a>>) -> Self {
        let terms = &clearing.auction.case.terms;
        let status = if clearing.is_optimal() { Status::Optimal } else { Status::Feasible };
        let facts = vec![
            ("format", Fact::Number(Exact::new(FORMAT.into(), 0))),
            ("paper", Fact::Text(kind.into())),
            ("date", Fact::Text(terms.date.to_string())),
            ("currency", Fact::Text(terms.currency.clone())),
            ("first_hour", Fact::Number(Exact::new(terms.first_hour.into(), 0))),
            ("status", Fact::Text(status.as_str().into())),
        ];
        Self { kind, terms, facts, sheets }
    }

    #[must_use]
    pub fn with(mut self, key: &'static str, fact: Fact) -> Self {
        self.facts.push((key, fact));
        self
    }

    /// The facts as a table of one row.
    pub fn about(&self) -> Sheet<'_> {
        let (keys, cells): (Vec<_>, Vec<_>) =
            self.facts.iter().map(|(key, fact)| (*key, fact.cell())).unzip();
        Sheet::new("about", &keys, move |sink| sink(&cells))
    }
}

pub fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}
