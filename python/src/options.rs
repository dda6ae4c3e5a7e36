//! How a day is solved, and what is written of it.

use std::num::NonZeroUsize;
use std::time::Duration;

use crossclear::{Documents, Format, Interrupt, Settings, SolverChoice};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::messages::lang_of;

/// Python's `Solving`.
#[derive(FromPyObject)]
pub struct Solving {
    #[pyo3(from_py_with = solver)]
    solver: SolverChoice,
    pub threads: Option<NonZeroUsize>,
    time_limit: f64,
    work_budget: Option<u64>,
    prove: bool,
    cross_check: bool,
}

impl Solving {
    pub fn settings(&self, interrupt: Interrupt) -> Settings {
        let mut settings = Settings::default()
            .solver(self.solver)
            .time_limit(Duration::try_from_secs_f64(self.time_limit.min(1e9)).unwrap_or_default())
            .prove(self.prove)
            .cross_check(self.cross_check)
            .interrupt(interrupt);
        if let Some(threads) = self.threads {
            settings = settings.threads(threads);
        }
        if let Some(work) = self.work_budget {
            settings = settings.work_budget(work);
        }
        settings
    }
}

/// Python's `Output`.
#[derive(FromPyObject)]
pub struct Output {
    #[pyo3(from_py_with = formats)]
    pub formats: Vec<Format>,
    pub russian_csv: bool,
    pub is_russian: bool,
    report: bool,
    statements: bool,
    registrar: bool,
    public: bool,
}

impl Output {
    pub fn documents(&self) -> Documents {
        Documents::default()
            .report(self.report)
            .statements(self.statements)
            .registrar(self.registrar)
            .public(self.public)
            .formats(self.formats.iter().copied())
            .russian_csv(self.russian_csv)
            .lang(lang_of(self.is_russian))
    }
}

fn solver(name: &Bound<PyAny>) -> PyResult<SolverChoice> {
    use SolverChoice::{Auto, Highs, Microlp, Native};
    choice(name, &[Auto, Native, Highs, Microlp].map(|solver| (solver.as_str(), solver)))
}

fn formats(names: &Bound<PyAny>) -> PyResult<Vec<Format>> {
    let all = [("csv", Format::Csv), ("json", Format::Json), ("xlsx", Format::Xlsx)];
    names.try_iter()?.map(|name| choice(&name?, &all)).collect()
}

fn choice<T: Copy>(name: &Bound<PyAny>, all: &[(&str, T)]) -> PyResult<T> {
    let name: String = name.extract()?;
    let found = all.iter().find(|(own, _)| *own == name);
    found.map(|&(_, value)| value).ok_or_else(|| PyValueError::new_err(name))
}
