//! The hour as a mixed-integer program, through good_lp. `docs/reference/milp.md` has the model.

mod backend;
mod criteria;
mod floats;
#[cfg(feature = "highs")]
mod highs;
mod microlp;
pub mod model;
mod prices;
pub mod program;
mod search;
mod ties;
mod whole;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

pub use backend::Backend;
pub use criteria::Criteria;
pub use floats::HighsOption;

use super::{Answer, Request, Solver, SolverError};
use crate::base::interrupt::Interrupt;
use crate::solver::problem::Problem;
use search::Search;

/// How long after its deadline a back end is waited for.
const GRACE: Duration = Duration::from_millis(400);
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
const STACK_BYTES: usize = 32 << 20;

#[derive(Clone, Debug)]
pub struct Milp {
    backend: Backend,
    criteria: Criteria,
    #[cfg_attr(not(feature = "highs"), allow(dead_code))]
    options: Vec<HighsOption>,
}

impl Milp {
    pub fn new(backend: Backend) -> Self {
        Self { backend, criteria: Criteria::All, options: Vec::new() }
    }

    #[must_use]
    pub fn criteria(self, criteria: Criteria) -> Self {
        Self { criteria, ..self }
    }

    /// They take the place of our own choices for HiGHS.
    #[must_use]
    pub fn options(self, options: &[HighsOption]) -> Self {
        Self { options: options.to_vec(), ..self }
    }
}

impl Solver for Milp {
    fn name(&self) -> &'static str {
        match self.backend {
            #[cfg(feature = "highs")]
            Backend::Highs => "highs",
            Backend::Microlp => "microlp",
        }
    }

    /// Both back ends read the clock only now and then, and neither can be interrupted. So the
    /// search runs on a thread of its own and reports each gain. If it is late, its last report
    /// stands, and it ends by itself at its next look at the clock.
    fn solve(&self, problem: &Problem, request: &Request) -> Result<Answer, SolverError> {
        let (reports, inbox) = mpsc::channel();
        let (milp, own_copy, deadline) = (self.clone(), problem.clone(), request.deadline);
        let interrupt = Interrupt::here();
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let report = |answer: &Answer| drop(reports.send(answer.clone()));
            interrupt.watch(|| Search::new(&own_copy, &milp, deadline, &report).run(milp.criteria));
        });
        let worker = worker.map_err(|error| SolverError(format!("it got no thread: {error}")))?;
        let mut answer = Answer::no_trade(problem);
        loop {
            let left = (deadline + GRACE).saturating_duration_since(Instant::now());
            match inbox.recv_timeout(left.min(BETWEEN_LOOKS)) {
                _ if Interrupt::here().is_raised() => return Ok(answer),
                Ok(report) => answer = report,
                Err(RecvTimeoutError::Timeout) if left > BETWEEN_LOOKS => {}
                Err(RecvTimeoutError::Timeout) => return Ok(answer),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        worker.join().map_err(|_| SolverError("its back end broke down".into()))?;
        Ok(answer)
    }
}
