//! What is wrong with an input, where, and how to fix it.

pub mod cell;
mod suggest;

use std::fmt;
use std::sync::Arc;

pub use suggest::{excerpt, looks_like, nearest, skeleton, suggestion};

use crate::base::text::{Lang, Text, printable, text};

/// Where in the input something stands. A case built in code has no file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub file: Option<Arc<str>>,
    pub line: Option<u32>,
    /// A Russian reader gets both names, since the table may have either header.
    pub column: Option<Text>,
}

impl Place {
    pub fn new(file: &Arc<str>, line: Option<u32>) -> Self {
        Self { file: Some(file.clone()), line, column: None }
    }

    pub fn describe(&self, lang: Lang) -> String {
        let file = self.file.iter().map(ToString::to_string);
        let line = self.line.map(|line| text!("line {line}", "строка {line}"));
        let column =
            self.column.as_ref().map(|Text { en, ru }| text!("column {en}", "столбец {ru}"));
        let rest = line.into_iter().chain(column).map(|part| part.get(lang).to_owned());
        file.chain(rest).collect::<Vec<_>>().join(", ")
    }
}

/// One fault in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Groups like faults, so that a flood of one kind does not hide the others.
    pub(crate) kind: &'static str,
    pub(crate) place: Place,
    pub(crate) problem: Text,
    pub(crate) remedy: Text,
    /// A column that it is about, and that has no place since it is absent.
    pub(crate) absent: Option<&'static str>,
}

impl Fault {
    pub(crate) fn new(kind: &'static str, problem: Text, remedy: Text) -> Self {
        Self { kind, place: Place::default(), problem, remedy, absent: None }
    }

    #[must_use]
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = place;
        self
    }

    /// Names the file of a fault that knows only its line and column.
    #[must_use]
    pub(crate) fn in_file(mut self, file: &Arc<str>) -> Self {
        self.place.file = Some(file.clone());
        self
    }

    /// The file that holds the fault.
    pub fn file(&self) -> Option<&str> {
        self.place.file.as_deref()
    }

    /// The line of the file, from 1.
    pub fn line(&self) -> Option<u32> {
        self.place.line
    }

    /// The English header of the column that holds the fault, or is missing.
    pub fn column(&self) -> Option<&str> {
        self.place.column.as_ref().map(|column| column.en.as_str()).or(self.absent)
    }

    /// As a message in every language, for a warning.
    pub(crate) fn to_text(&self) -> Text {
        Text { en: self.describe(Lang::En), ru: self.describe(Lang::Ru) }
    }

    /// The place, the problem and the remedy on one line, safe to print.
    pub fn describe(&self, lang: Lang) -> String {
        let place = self.place.describe(lang);
        let colon = if place.is_empty() { "" } else { ": " };
        let (problem, remedy) = (self.problem.get(lang), self.remedy.get(lang));
        printable(&format!("{place}{colon}{problem}; {remedy}")).into_owned()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(Lang::En))
    }
}

/// All the faults of an input: the first few of each kind, and a count of the rest.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    kept: Vec<Fault>,
    counts: Vec<(&'static str, usize)>,
}

impl Faults {
    const KEPT_OF_EACH_KIND: usize = 10;

    pub(crate) fn push(&mut self, fault: Fault) {
        self.push_with(fault.kind, || fault);
    }

    /// Counts a fault, and words it only if it will be shown.
    pub(crate) fn push_with(&mut self, kind: &'static str, fault: impl FnOnce() -> Fault) {
        let index = self.counts.iter().position(|(known, _)| *known == kind).unwrap_or_else(|| {
            self.counts.push((kind, 0));
            self.counts.len() - 1
        });
        self.counts[index].1 += 1;
        if self.counts[index].1 <= Self::KEPT_OF_EACH_KIND {
            self.kept.push(fault());
        }
    }

    /// The value, or `None` with its fault noted.
    pub(crate) fn keep<T>(&mut self, outcome: Result<T, Box<Fault>>) -> Option<T> {
        outcome.map_err(|fault| self.push(*fault)).ok()
    }

    /// How many faults there are, those not kept included.
    pub fn count(&self) -> usize {
        self.counts.iter().map(|(_, count)| count).sum()
    }

    /// The faults that were kept, in the order in which they were found.
    pub fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.kept.iter()
    }

    /// A line for each kept fault, and one for the number left out.
    pub fn describe(&self, lang: Lang) -> String {
        let mut lines: Vec<String> = self.iter().map(|fault| fault.describe(lang)).collect();
        let (all, more) = (self.count(), self.count() - self.kept.len());
        if more > 0 {
            let rest = text!(
                "and {more} more of these kinds: {all} faults in all",
                "и ещё ошибок тех же видов: {more}; всего ошибок: {all}"
            );
            lines.push(rest.get(lang).to_owned());
        }
        lines.join("\n")
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        let mut faults = Self::default();
        faults.push(fault);
        faults
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(Lang::En))
    }
}
