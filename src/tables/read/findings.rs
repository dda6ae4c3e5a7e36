//! What reading finds besides the values.

use std::sync::Arc;

use super::folder::Source;
use super::ignore::how_to_ignore;
use super::schema::Conventions;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Text, text};
use crate::folder::manifest::sha256;

/// How one table was read.
#[derive(Clone, Debug)]
pub struct TableSummary {
    pub table: &'static str,
    pub file: Arc<str>,
    pub phrases: Vec<Text>,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub faults: Faults,
    pub warnings: Vec<Text>,
    /// The fault for which each sender's file was left out.
    pub left_out: Vec<Fault>,
    pub summaries: Vec<TableSummary>,
    /// The files that were read.
    pub sources: Vec<Source>,
    /// Whether the source of a table holds only the hash of its bytes, to spare memory.
    pub keeps_only_hashes: bool,
}

impl Findings {
    const WARNINGS_KEPT: usize = 20;

    pub(super) fn keep_source(&mut self, mut source: Source) {
        if self.keeps_only_hashes {
            source.bytes = sha256(&source.bytes).into_bytes().into();
        }
        self.sources.push(source);
    }

    /// Warns of a column, sheet, file or note that is not read, unless the settings ignore its name.
    ///
    /// `problem` says where it is and what is lost. How to silence it is added here.
    pub fn unread(&mut self, conventions: &Conventions, name: &str, problem: Text) {
        self.unread_together(conventions, &[name.to_owned()], problem);
    }

    /// One warning for several things, which is left out where all their names are ignored.
    pub fn unread_together(&mut self, conventions: &Conventions, names: &[String], problem: Text) {
        let names = names.iter().filter(|name| !conventions.stated.ignored.covers(name));
        let names: Vec<&str> = names.map(String::as_str).collect();
        if names.is_empty() {
            return;
        }
        let remedy = how_to_ignore(&names, conventions);
        let (en, ru) = (problem.en + "; " + &remedy.en, problem.ru + "; " + &remedy.ru);
        self.warn(Text { en, ru });
    }

    pub fn warn(&mut self, warning: Text) {
        match self.warnings.len() {
            ..Self::WARNINGS_KEPT => self.warnings.push(warning),
            Self::WARNINGS_KEPT => self
                .warnings
                .push(text!("further warnings are left out", "остальные предупреждения опущены")),
            _ => {}
        }
    }
}
