//! Studies.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::arrow::Table;
use crate::case::Files;
use crate::messages::{exception, lang_of, texts};
use crate::options::{Output, Solving};
use crate::work;

/// Its tables, its page, its summary, its warnings, and whether it is optimal.
type Finished = (Vec<(&'static str, Table)>, String, String, Vec<String>, bool);

#[pyclass(frozen, module = "crossclear._native")]
pub struct Study(crossclear::Study);

#[pymethods]
impl Study {
    /// From a file, or else from the text of one.
    #[new]
    fn new(file: Option<PathBuf>, text: &str, cases: Vec<(String, PyRef<Files>)>) -> Self {
        let study =
            file.map_or_else(|| crossclear::Study::from_toml(text), crossclear::Study::file);
        Self(cases.iter().fold(study, |study, (name, files)| study.case(name, files.0.clone())))
    }

    #[expect(clippy::too_many_arguments, reason = "they are the command's flags")]
    fn run(
        &self,
        py: Python,
        solving: Solving,
        skip_broken: bool,
        by_hour: bool,
        by_participant: bool,
        out: Option<PathBuf>,
        output: Output,
    ) -> PyResult<Finished> {
        let lang = lang_of(output.is_russian);
        let study = (self.0.clone().skip_broken(skip_broken))
            .by_hour(by_hour)
            .by_participant(by_participant)
            .out(out)
            .formats(output.formats)
            .russian_csv(output.russian_csv)
            .lang(lang);
        let result = work::run(py, solving.threads, |interrupt| {
            study.settings(solving.settings(interrupt)).run()
        })?;
        let tables = result.tables().map_err(exception)?;
        let tables =
            tables.into_iter().map(|table| Ok((table.name(), Table::join(py, &[(None, table)])?)));
        let tables = tables.collect::<PyResult<_>>()?;
        let warnings = texts(result.warnings());
        Ok((tables, result.page(lang), result.summary(lang), warnings, result.is_optimal()))
    }

    /// Gives any warning.
    fn write_case(
        &self,
        py: Python,
        scenario: &str,
        day: Option<&str>,
        out: PathBuf,
    ) -> PyResult<Vec<String>> {
        let warning = work::run(py, None, |_| self.0.write_case(scenario, day, out))?;
        Ok(texts(warning.into_iter()))
    }
}
