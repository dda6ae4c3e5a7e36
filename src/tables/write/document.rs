//! A document apart from its format: a few facts and some tables.

use crate::base::units::Exact;
use crate::tables::write::layout::{Column, INTEGER, Label, Layout, TEXT, label};
use crate::tables::write::{Cell, Sink};

/// The table or worksheet that holds a document's facts.
pub const ABOUT: Label = label("about", "About", "Общие сведения");

/// A table whose rows are made as they are written.
pub struct Sheet<'a> {
    pub layout: Layout,
    rows: Box<dyn Fn(Sink) + Sync + 'a>,
}

impl<'a> Sheet<'a> {
    pub fn new(layout: Layout, rows: impl Fn(Sink) + Sync + 'a) -> Self {
        Self { layout, rows: Box::new(rows) }
    }

    /// Keeps these columns, in this order. A column that the table gains later stays out.
    #[must_use]
    pub fn only(self, groups: &[&[Column]]) -> Self {
        let header = self.layout.header();
        let position = |column: &Column| header.iter().position(|name| *name == column.label.name);
        let kept: Option<Vec<usize>> = groups.concat().iter().map(position).collect();
        let kept = kept.expect("the table has these columns");
        let columns = kept.iter().map(|&at| self.layout.columns[at]).collect();
        Self::new(Layout { label: self.layout.label, columns }, move |sink| {
            self.for_each_row(|cells| sink(&kept.iter().map(|&at| cells[at]).collect::<Vec<_>>()));
        })
    }

    pub fn for_each_row(&self, mut visit: impl FnMut(&[Cell<'_>])) {
        let Layout { label, columns } = &self.layout;
        (self.rows)(&mut |cells| {
            let admits = |(column, &cell): (&Column, _)| column.admits(cell);
            debug_assert!(
                cells.len() == columns.len() && columns.iter().zip(cells).all(admits),
                "{cells:?} does not fit the layout of {}",
                label.name
            );
            visit(cells);
        });
    }
}

enum Value {
    Text(String),
    Number(Exact),
}

pub struct Document<'a> {
    pub label: Label,
    /// Fills in the units of money.
    pub currency: &'a str,
    pub is_confidential: bool,
    pub sheets: Vec<Sheet<'a>>,
    facts: Vec<(Column, Value)>,
}

impl<'a> Document<'a> {
    /// How many of the first facts only tell a program which document this is.
    pub(super) const IDENTIFYING_FACTS: usize = 2;

    /// `version` is raised when a key or a column changes its meaning, and not for new ones.
    pub fn new(label: Label, version: u32, currency: &'a str, sheets: Vec<Sheet<'a>>) -> Self {
        let version = Exact::new(version.into(), 0);
        Self { label, currency, is_confidential: true, sheets, facts: Vec::new() }
            .number(INTEGER.column("format", "Format version", "Версия формата"), version)
            .text(TEXT.column("paper", "Document", "Документ"), label.name)
    }

    #[must_use]
    pub fn text(mut self, fact: Column, value: impl Into<String>) -> Self {
        self.facts.push((fact, Value::Text(value.into())));
        self
    }

    #[must_use]
    pub fn number(mut self, fact: Column, value: Exact) -> Self {
        self.facts.push((fact, Value::Number(value)));
        self
    }

    pub fn facts(&self) -> impl Iterator<Item = (Column, Cell<'_>)> {
        self.facts.iter().map(|(fact, value)| match value {
            Value::Text(text) => (*fact, Cell::Text(text)),
            Value::Number(number) => (*fact, Cell::Number(*number)),
        })
    }

    /// The facts as a table of one row.
    pub(super) fn about(&self) -> Sheet<'_> {
        let (columns, cells): (Vec<_>, Vec<_>) = self.facts().unzip();
        Sheet::new(Layout { label: ABOUT, columns }, move |sink| sink(&cells))
    }
}
