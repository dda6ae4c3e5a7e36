//! A case's files, and the days that are read from them.

use std::path::PathBuf;
use std::sync::Arc;

use crossclear::{CaseFiles, Date, Generator, LoadedCase, Morning, OutputFile};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrow::Table;
use crate::clearing::{Clearing, Rejection, rejection};
use crate::messages::{lang, texts};
use crate::options::Solving;
use crate::work;

pub type NamedBytes = Vec<(String, PyBackedBytes)>;
/// Its name, its bytes, and the tables in it with their sheets.
type Content = (String, Vec<u8>, Vec<(&'static str, Option<String>)>);
/// Whether it is valid and proven, the unproven hours, each finding, and all that in words.
type Verdict = (bool, bool, Vec<u32>, Vec<(&'static str, Option<u32>, String)>, String);

#[pyclass(frozen, module = "crossclear._native")]
pub struct Files(pub CaseFiles);

#[pymethods]
impl Files {
    #[staticmethod]
    fn folder(path: PathBuf) -> Self {
        Self(CaseFiles::folder(path))
    }

    #[staticmethod]
    fn from_bytes(files: NamedBytes) -> Self {
        Self(CaseFiles::from_bytes(owned(files)))
    }

    fn on(&self, date: &str) -> PyResult<Self> {
        Ok(Self(self.0.clone().date(day(date)?)))
    }

    fn contents(&self, py: Python) -> PyResult<Vec<Content>> {
        let files = work::run(py, None, |_| self.0.contents())?;
        Ok(files.into_iter().map(|file| (file.name, file.bytes, file.tables)).collect())
    }

    fn read_days(&self, py: Python) -> PyResult<Vec<Day>> {
        let days = work::run(py, None, |_| self.0.read_days())?;
        Ok(days.into_iter().map(|day| Day(Arc::new(day))).collect())
    }
}

#[pyclass(frozen, module = "crossclear._native")]
pub struct Day(pub Arc<LoadedCase>);

#[pymethods]
impl Day {
    fn date(&self) -> String {
        self.0.case().date().to_string()
    }

    fn warnings(&self) -> Vec<String> {
        texts(self.0.warnings())
    }

    fn malformed(&self) -> Vec<Rejection> {
        self.0.case().malformed().map(rejection).collect()
    }

    fn clear(
        &self,
        py: Python,
        solving: Solving,
        strict: bool,
    ) -> PyResult<(Clearing, Vec<String>)> {
        let mut warnings = Vec::new();
        let clearing = work::run(py, solving.threads, |interrupt| {
            let morning = Morning::new(solving.settings(interrupt)).strict(strict);
            morning.clear(&self.0, |warning| warnings.push(warning.describe(lang())))
        })?;
        Ok((Clearing { case: self.0.clone(), clearing }, warnings))
    }

    fn settle(&self, py: Python, allocations: PathBuf) -> PyResult<(Clearing, Vec<String>)> {
        let mut warnings = Vec::new();
        let clearing = work::run(py, None, |_| {
            crossclear::settle(&self.0, allocations, |one| warnings.push(one.describe(lang())))
        })?;
        Ok((Clearing { case: self.0.clone(), clearing }, warnings))
    }

    fn read_result(&self, py: Python, folder: PathBuf) -> PyResult<Clearing> {
        let clearing = work::run(py, None, |_| crossclear::read_result(&self.0, folder))?;
        Ok(Clearing { case: self.0.clone(), clearing })
    }

    fn verify(&self, py: Python, folder: PathBuf) -> PyResult<Verdict> {
        let verdict = work::run(py, None, |_| self.0.verify(folder))?;
        let findings = verdict.findings().map(|one| (one.rule(), one.hour(), one.describe(lang())));
        let (unproven, words) = (verdict.unproven_hours().collect(), verdict.describe(lang()));
        Ok((verdict.is_valid(), verdict.is_proven(), unproven, findings.collect(), words))
    }
}

/// One table of all these days; `None` where they lack it.
#[pyfunction]
pub fn case_table(
    py: Python,
    days: Vec<PyRef<Day>>,
    name: &str,
    is_dated: bool,
) -> PyResult<Option<Table>> {
    let tables = days.iter().filter_map(|day| {
        let (case, tables) = (day.0.case(), day.0.case().tables());
        let table = tables.into_iter().find(|table| table.name() == name)?;
        Some((is_dated.then(|| case.date().to_string()), table))
    });
    let tables: Vec<_> = tables.collect();
    (!tables.is_empty()).then(|| Table::join(py, &tables)).transpose()
}

#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "they are the command's flags")]
pub fn generate(
    py: Python,
    family: &str,
    seed: u64,
    bids: usize,
    hours: usize,
    zones: Option<usize>,
    whole_mwh: bool,
    date: &str,
) -> PyResult<Vec<(String, Vec<u8>)>> {
    let generator = Generator::new(family, seed).bids(bids).hours(hours).zones(zones);
    let date = day(date)?;
    work::run(py, None, |_| generator.whole_mwh(whole_mwh).day(date)).map(pairs)
}

pub fn owned(files: NamedBytes) -> impl Iterator<Item = (String, Vec<u8>)> {
    files.into_iter().map(|(name, bytes)| (name, bytes.to_vec()))
}

pub fn pairs(files: Vec<OutputFile>) -> Vec<(String, Vec<u8>)> {
    files.into_iter().map(|file| (file.name, file.bytes)).collect()
}

fn day(text: &str) -> PyResult<Date> {
    text.parse().map_err(|error: jiff::Error| PyValueError::new_err(error.to_string()))
}
