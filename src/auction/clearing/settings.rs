//! How a day is cleared. No setting changes an optimal result.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::base::interrupt::Interrupt;
use crate::solver::plugin::{Plugin, Solver};

/// Which solver closes the hours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolverChoice {
    /// The native solver, which hands an hour to the MILP only if it cannot go on itself.
    #[default]
    Auto,
    /// The native branch and bound alone.
    Native,
    /// The MILP on HiGHS. It needs the cargo feature `highs`.
    Highs,
    /// The MILP on microlp, for small cases.
    Microlp,
}

impl SolverChoice {
    /// As `--solver` spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Native => "native",
            Self::Highs => "highs",
            Self::Microlp => "microlp",
        }
    }
}

/// Settings for [`clear`](crate::clear). Start from `Settings::default()`.
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) solver: SolverChoice,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) time_limit: Duration,
    pub(crate) work_budget: u64,
    pub(crate) prove: bool,
    pub(crate) cross_check: bool,
    pub(crate) interrupt: Interrupt,
    pub(crate) plugin: Option<Plugin>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            solver: SolverChoice::Auto,
            threads: None,
            time_limit: Duration::from_secs(600),
            work_budget: 10_000_000_000,
            prove: false,
            cross_check: false,
            interrupt: Interrupt::default(),
            plugin: None,
        }
    }
}

impl Settings {
    /// The solver; `Auto` by default.
    #[must_use]
    pub fn solver(mut self, solver: SolverChoice) -> Self {
        self.solver = solver;
        self
    }

    /// Takes the volumes of [`clear`](crate::clear) and [`Morning`](crate::Morning) from this solver,
    /// which gets half of the time limit. Explanations and studies do not use it.
    ///
    /// An hour of which it claims anything is solved again by [`Self::solver`]. The hour is
    /// `Optimal` only where that proves the same volumes, and a claim that it refutes is an error.
    #[must_use]
    pub fn plug_in(mut self, solver: impl Solver) -> Self {
        self.plugin = Some(Plugin::new(solver));
        self
    }

    /// How many hours are solved at once; one for each core by default.
    #[must_use]
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// The time for the whole day; 600 s by default.
    #[must_use]
    pub fn time_limit(mut self, time_limit: Duration) -> Self {
        self.time_limit = time_limit;
        self
    }

    /// How much work the native solver may spend on one hour in the first round of `Auto`. An hour
    /// whose first relaxation takes more goes to the MILP. The units are the same on every machine;
    /// the default of 10,000,000,000 takes about half a minute.
    #[must_use]
    pub fn work_budget(mut self, work_budget: u64) -> Self {
        self.work_budget = work_budget;
        self
    }

    /// Lets another thread stop the work. A MILP back end cannot be stopped: the call returns,
    /// and leaves the program that it was solving to end on a thread of its own.
    #[must_use]
    pub fn interrupt(mut self, interrupt: Interrupt) -> Self {
        self.interrupt = interrupt;
        self
    }

    /// Whether to record a proof that each hour's result is the best; off by default.
    #[must_use]
    pub fn prove(mut self, prove: bool) -> Self {
        self.prove = prove;
        self
    }

    /// Whether a second solver must reach the same volumes in every hour; off by default.
    #[must_use]
    pub fn cross_check(mut self, cross_check: bool) -> Self {
        self.cross_check = cross_check;
        self
    }
}
