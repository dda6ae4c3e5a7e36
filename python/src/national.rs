//! The national markets.

use std::path::PathBuf;

use crossclear::national;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::arrow::Table;
use crate::case::{NamedBytes, owned};
use crate::messages::{lang_of, texts};
use crate::options::Output;
use crate::work;

#[pyclass(frozen, module = "crossclear._native")]
pub struct Market(national::Market);

#[pymethods]
impl Market {
    #[new]
    fn new(name: &str) -> PyResult<Self> {
        let found = national::Market::ALL.iter().find(|market| market.name() == name);
        found.map(|&market| Self(market)).ok_or_else(|| PyKeyError::new_err(name.to_owned()))
    }

    fn settings_file(&self) -> &'static str {
        self.0.settings_file()
    }

    fn tables(&self) -> Vec<&'static str> {
        self.0.tables().collect()
    }

    fn settle(&self, py: Python, files: NamedBytes, explain: Option<&str>) -> PyResult<Settlement> {
        let files = national::Files::from_bytes(owned(files));
        work::run(py, None, |_| {
            let case = self.0.read(&files)?;
            explain.map_or_else(|| case.settle(), |name| case.explain(name)).map(Settlement)
        })
    }
}

#[pyclass(frozen, module = "crossclear._native")]
pub struct Settlement(national::Settlement);

#[pymethods]
impl Settlement {
    fn warnings(&self) -> Vec<String> {
        texts(self.0.warnings())
    }

    /// The summary, any explanation, and both as JSON.
    fn describe(&self, is_russian: bool) -> (String, Option<String>, String) {
        let lang = lang_of(is_russian);
        (self.0.describe(lang), self.0.explanation(lang), self.0.to_json(lang))
    }

    fn table(&self, py: Python, name: &str) -> PyResult<Table> {
        let table = self.0.table(name).ok_or_else(|| PyKeyError::new_err(name.to_owned()))?;
        Table::join(py, &[(None, table.typed())])
    }

    fn publish(&self, py: Python, out: PathBuf, output: Output) -> PyResult<()> {
        let Output { formats, russian_csv, is_russian, .. } = output;
        let output = national::Output::default().formats(formats).russian_csv(russian_csv);
        work::run(py, None, |_| self.0.publish(out, &output.lang(lang_of(is_russian))))
    }
}
