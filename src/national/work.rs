//! What the rules leave behind as they run.

use super::number::Number;
use super::reader::Checked;
use super::table::Table;
use super::trace::Trace;
use crate::base::text::Text;
use crate::tables::read::Findings;
use crate::tables::write::layout::Column;

pub struct Work {
    pub trace: Trace,
    pub findings: Findings,
    pub tables: Vec<Table>,
    /// The totals for the summary.
    pub figures: Vec<(Column, Number)>,
}

impl Work {
    pub fn new(trace: Trace, warnings: Vec<Text>) -> Self {
        let mut findings = Findings::default();
        findings.warnings.extend(warnings);
        Self { trace, findings, tables: Vec::new(), figures: Vec::new() }
    }

    /// The value, or `None` with its fault noted. Many parties may miss one value, and it is told once.
    pub fn keep<T>(&mut self, outcome: Checked<T>) -> Option<T> {
        let faults = &mut self.findings.faults;
        match outcome {
            Err(fault) if faults.iter().any(|known| *known == *fault) => None,
            outcome => faults.keep(outcome),
        }
    }

    pub fn has_faults(&self) -> bool {
        self.findings.faults.count() > 0
    }

    pub fn warn(&mut self, warning: Text) {
        self.findings.warn(warning);
    }
}
