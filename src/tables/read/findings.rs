//! What reading finds besides the values.

use std::sync::Arc;

use super::folder::Source;
use crate::base::fault::Faults;
use crate::base::text::{Text, text};

/// How one table was read.
#[derive(Clone, Debug)]
pub struct TableSummary {
    pub table: &'static str,
    pub file: Arc<str>,
    pub phrases: Vec<Text>,
}

#[derive(Debug, Default)]
pub struct Findings {
    pub faults: Faults,
    pub warnings: Vec<Text>,
    pub summaries: Vec<TableSummary>,
    /// The files that were read.
    pub sources: Vec<Source>,
}

impl Findings {
    const WARNINGS_KEPT: usize = 20;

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
