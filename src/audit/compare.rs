//! Compares the rows of a table, in any order, with those that the rules give.

use rustc_hash::FxHashMap;

use super::number::at_scale;
use super::table::{Table, shortened};
use super::verdict::{Findings, Rule};
use crate::base::text::{Text, text};
use crate::base::units::Exact;

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Text(&'a str),
    Number(Exact),
    /// Checked elsewhere, or not at all.
    Any,
}

pub const EMPTY: Value = Value::Text("");

/// The rows of one hour of a table, as they are matched with the expected rows.
pub struct Comparison<'a> {
    table: &'a Table,
    hour: Option<u32>,
    rows: &'a [usize],
    is_ticked: Vec<bool>,
    next: usize,
    /// Built only if the rows are not in the usual order.
    by_key: Option<FxHashMap<Vec<&'a str>, usize>>,
    findings: &'a mut Findings,
}

impl<'a> Comparison<'a> {
    /// `hour` is its index and its number.
    pub fn new(table: &'a Table, hour: Option<(usize, u32)>, findings: &'a mut Findings) -> Self {
        let rows = table.rows(hour.map(|hour| hour.0));
        let (hour, is_ticked) = (hour.map(|hour| hour.1), vec![false; rows.len()]);
        Self { table, hour, rows, is_ticked, next: 0, by_key: None, findings }
    }

    pub fn expect(&mut self, key: &[&str], values: &[Value]) {
        let (table, layout) = (self.table, self.table.layout);
        let Some(place) = self.find(key) else {
            let row = self.describe(key);
            let problem = text!("a row is missing{row}", "не хватает строки{row}");
            return self.report(layout.rule, None, problem);
        };
        (self.is_ticked[place], self.next) = (true, place + 1);
        let row = self.rows[place];
        for ((value, &(name, rule)), column) in values.iter().zip(layout.values).zip(key.len()..) {
            let due = match *value {
                Value::Text(due) if table.text(row, column) != due => due.to_owned(),
                Value::Number(due) if !is_equal(table.number(row, column), due) => due.to_string(),
                _ => continue,
            };
            if table.has(column) {
                let (found, due) = (shortened(table.text(row, column)), shortened(&due));
                let problem = text!(
                    "{name} is {found}, and should be {due}",
                    "в столбце {name} стоит {found}, а должно быть {due}"
                );
                self.report(rule, Some(row), problem);
            }
        }
    }

    /// Whether the row of this key has these texts, from its value of index `first` on.
    pub fn holds(&mut self, key: &[&str], first: usize, texts: &[&str]) -> bool {
        self.find(key).is_some_and(|place| {
            let mut cells = texts.iter().zip(key.len() + first..);
            cells.all(|(text, column)| self.table.text(self.rows[place], column) == *text)
        })
    }

    /// How many rows the table has in the hours before this one.
    pub fn rows_before(&self, hour: usize) -> usize {
        (0..hour).map(|earlier| self.table.rows(Some(earlier)).len()).sum()
    }

    /// Reports the rows that were not expected.
    pub fn finish(mut self) {
        for place in 0..self.rows.len() {
            if !self.is_ticked[place] {
                let row = self.describe(&self.key(place));
                let problem = text!(
                    "the row is repeated, or the rules give no such row{row}",
                    "строка повторяется или не следует из правил{row}"
                );
                self.report(self.table.layout.rule, Some(self.rows[place]), problem);
            }
        }
    }

    fn find(&mut self, key: &[&str]) -> Option<usize> {
        let has_key =
            |&row: &usize| key.iter().zip(0..).all(|(k, at)| self.table.text(row, at) == *k);
        if self.rows.get(self.next).is_some_and(has_key) {
            return Some(self.next);
        }
        if self.by_key.is_none() {
            self.by_key = Some((0..self.rows.len()).rev().map(|at| (self.key(at), at)).collect());
        }
        self.by_key.as_ref()?.get(key).copied()
    }

    fn key(&self, place: usize) -> Vec<&'a str> {
        let columns = 0..self.table.layout.keys.len();
        columns.map(|column| self.table.text(self.rows[place], column)).collect()
    }

    fn describe(&self, key: &[&str]) -> String {
        let named = self.table.layout.keys.iter().zip(key);
        let parts: Vec<_> =
            named.map(|(name, cell)| format!("{name} {}", shortened(cell))).collect();
        if parts.is_empty() { String::new() } else { format!(": {}", parts.join(", ")) }
    }

    fn report(&mut self, rule: Rule, row: Option<usize>, problem: Text) {
        let line = row.map(|row| self.table.line(row));
        self.findings.add(rule, self.hour, self.table.layout.file, line, problem);
    }
}

pub fn is_equal(found: Option<Exact>, due: Exact) -> bool {
    found.and_then(|found| at_scale(found, due.scale())) == Some(due.mantissa())
}
