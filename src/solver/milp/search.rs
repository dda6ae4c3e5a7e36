//! Maximises one objective. The back end proposes points in floats, and each is checked exactly.
//! The optimum is proven once the back end's bound leaves no room for one more whole unit.

use std::time::{Duration, Instant};

use super::Milp;
use super::backend::Question;
use super::floats::Reply;
use super::model::Model;
use super::program::{Wholeness, value};
use super::whole::WholeSteps;
use crate::base::interrupt::Interrupt;
use crate::solver::Answer;
use crate::solver::problem::Problem;

/// A bound within this share of a whole unit of the best known value proves that value.
pub const CLOSED: f64 = 0.5;
/// Floats hold 15 digits. Where a cost times a volume takes more than this, or a volume alone
/// does, the back ends' tolerances hide whole units, and their bounds prove nothing.
pub const MOST_WORTH: f64 = 1e13;
const MOST_STEPS: i64 = 1_000_000_000;
/// How far a point is moved onto whole steps, and for how long, even past the deadline.
const REPAIR_STEPS: i64 = 2;
const REPAIR_TIME: Duration = Duration::from_millis(250);

/// Time ran out, or floats could not settle a criterion.
pub struct Unproven;

pub struct Search<'a> {
    pub(super) problem: &'a Problem,
    milp: &'a Milp,
    deadline: Instant,
    pub(super) report: &'a dyn Fn(&Answer),
    pub(super) best: Answer,
    whole_steps: WholeSteps,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &'a Problem,
        milp: &'a Milp,
        deadline: Instant,
        report: &'a dyn Fn(&Answer),
    ) -> Self {
        let best = Answer::no_trade(problem);
        Self { problem, milp, deadline, report, best, whole_steps: WholeSteps::default() }
    }

    /// Brings the best allocation to the objective's greatest value. `welfare_grain` is given
    /// where the objective is welfare, whose bound the answer keeps.
    pub(super) fn maximise(
        &mut self,
        model: &Model,
        objective: &[(usize, i64)],
        welfare_grain: Option<i64>,
    ) -> Result<(), Unproven> {
        let is_trusted = is_within_floats(model, objective);
        loop {
            let start = model.point(&self.best.volumes);
            let reply = self.ask(model, objective, &start, true)?;
            let is_usable = self.consider(model, &reply);
            if !is_usable {
                self.repair(model, objective, &reply);
            }
            let point = model.point(&self.best.volumes);
            if !model.program.admits(&point) {
                return Err(Unproven);
            }
            let gain = (value(objective, &point) - value(objective, &start)) as f64;
            // A bound below a known value is wrong.
            let room = Some(reply.headroom - gain).filter(|&room| is_trusted && room > -CLOSED);
            if let (Some(room), Some(grain)) = (room, welfare_grain) {
                self.tighten_bound(room, grain);
            }
            if room.is_some_and(|room| room < CLOSED) {
                return Ok(());
            }
            if !is_usable || gain <= 0.0 {
                if !is_trusted && is_usable {
                    return Err(Unproven);
                }
                self.demand_whole_steps(model, &reply)?;
            }
        }
    }

    fn tighten_bound(&mut self, room: f64, grain: i64) {
        let units = if room < CLOSED { 0.0 } else { (room * (1.0 + 1e-6)).ceil() };
        let welfare = self.problem.score(&self.best.volumes).welfare;
        let bound = welfare.saturating_add((units as i128).saturating_mul(grain.into()));
        self.best.bound = self.best.bound.min(bound);
        (self.report)(&self.best);
    }

    pub(super) fn demand_whole_steps(
        &mut self,
        model: &Model,
        reply: &Reply,
    ) -> Result<(), Unproven> {
        let values = reply.values.as_deref().unwrap_or_default();
        self.whole_steps.demand_more(&model.program, values).then_some(()).ok_or(Unproven)
    }

    pub(super) fn ask(
        &mut self,
        model: &Model,
        objective: &[(usize, i64)],
        start: &[i64],
        in_whole_steps: bool,
    ) -> Result<Reply, Unproven> {
        if objective.is_empty() {
            return Ok(Reply { headroom: 0.0, ..Reply::NOTHING });
        }
        if Instant::now() >= self.deadline || Interrupt::here().is_raised() {
            return Err(Unproven);
        }
        let (program, deadline) = (&model.program, self.deadline);
        let is_whole = &|variable| in_whole_steps && self.whole_steps.covers(variable);
        let reply = self.milp.ask(Question { program, objective, start, is_whole, deadline });
        self.best.nodes += reply.nodes;
        Ok(reply)
    }

    /// Takes the reply's point if it is the best so far. Says whether it keeps §4 exactly.
    pub(super) fn consider(&mut self, model: &Model, reply: &Reply) -> bool {
        let Some(volumes) = reply.values.as_deref().map(|values| model.rounded(values)) else {
            return false;
        };
        if self.problem.check(&volumes).is_err() {
            return false;
        }
        if self.problem.prefers(&volumes, &self.best.volumes) {
            if self.problem.score(&volumes).welfare > self.best.bound {
                self.best.bound = self.problem.plain_bound();
            }
            self.best.volumes = volumes;
            (self.report)(&self.best);
        }
        true
    }

    /// Looks for whole steps close to a point that lies between them, so that it is not lost.
    fn repair(&mut self, model: &Model, objective: &[(usize, i64)], reply: &Reply) {
        let Some(values) = &reply.values else { return };
        let mut program = model.program.clone();
        let start: Vec<_> = values.iter().map(|value| value.round() as i64).collect();
        for (column, &value) in program.columns.iter_mut().zip(&start) {
            let reach = if column.is_binary() { 0 } else { REPAIR_STEPS };
            let near = |value: i64| value.clamp(column.lower, column.upper);
            (column.lower, column.upper) = (near(value - reach), near(value + reach));
        }
        let reply = self.milp.ask(Question {
            program: &program,
            objective,
            start: &start,
            is_whole: &|variable| Wholeness::Sums.covers(variable),
            deadline: Instant::now() + REPAIR_TIME,
        });
        self.best.nodes += reply.nodes;
        self.consider(model, &reply);
    }
}

/// The largest product of a cost and a volume.
pub fn worth(model: &Model, objective: &[(usize, i64)]) -> f64 {
    let cost = objective.iter().map(|&(_, cost)| cost.abs()).max().unwrap_or(0);
    cost as f64 * model.program.largest_volume() as f64
}

fn is_within_floats(model: &Model, objective: &[(usize, i64)]) -> bool {
    worth(model, objective) <= MOST_WORTH && model.program.largest_volume() <= MOST_STEPS
}
