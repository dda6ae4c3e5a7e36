//! A cleared day.

use std::path::PathBuf;
use std::sync::Arc;

use crossclear::{LoadedCase, Morning};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::arrow::Table;
use crate::case::pairs;
use crate::messages::{FileFault, file_fault, lang_of};
use crate::options::{Output, Solving};
use crate::work;

/// The bid, the reason and the fault.
pub type Rejection = (String, &'static str, FileFault);

pub fn rejection(rejection: &crossclear::Rejection) -> Rejection {
    (rejection.bid().into(), rejection.reason().as_str(), file_fault(rejection.fault()))
}

#[pyclass(frozen, module = "crossclear._native")]
pub struct Clearing {
    pub case: Arc<LoadedCase>,
    pub clearing: crossclear::Clearing,
}

#[pymethods]
impl Clearing {
    /// Welfare and volume.
    fn totals(&self) -> (String, String) {
        (self.clearing.welfare().to_string(), self.clearing.volume().to_string())
    }

    /// Each hour's number, status and gap.
    fn hours(&self) -> Vec<(u32, &'static str, String)> {
        let hours = self.clearing.hours();
        hours.map(|hour| (hour.number(), hour.status().as_str(), hour.gap().to_string())).collect()
    }

    /// The first few, and how many there are.
    fn rejections(&self, most: usize) -> (Vec<Rejection>, usize) {
        let all = || self.clearing.rejections();
        (all().take(most).map(rejection).collect(), all().count())
    }

    fn table(&self, py: Python, name: &str) -> PyResult<Table> {
        let table = self.clearing.tables().into_iter().find(|table| table.name() == name);
        Table::join(py, &[(None, table.ok_or_else(|| PyKeyError::new_err(name.to_owned()))?)])
    }

    /// In words and as JSON.
    fn explain(
        &self,
        py: Python,
        bid: &str,
        hour: Option<u32>,
        participant: Option<&str>,
        solving: Solving,
        is_russian: bool,
    ) -> PyResult<(String, String)> {
        work::run(py, solving.threads, |interrupt| {
            let explanation = match participant {
                Some(participant) => self.clearing.explain_to(participant, bid, hour)?,
                None => self.clearing.explain(bid, hour, &solving.settings(interrupt))?,
            };
            let lang = lang_of(is_russian);
            Ok((explanation.describe(lang), explanation.to_json(lang)))
        })
    }

    fn render(&self, py: Python, output: Output) -> PyResult<Vec<(String, Vec<u8>)>> {
        work::run(py, None, |_| output.documents().render(&self.clearing)).map(pairs)
    }

    fn publish(&self, py: Python, out: PathBuf, solving: Solving, output: Output) -> PyResult<()> {
        work::run(py, solving.threads, |interrupt| {
            let morning = Morning::new(solving.settings(interrupt)).documents(output.documents());
            morning.publish(&self.case, &self.clearing, out)
        })
    }
}
