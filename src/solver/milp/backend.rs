//! One solve of a program in floats, on any back end.

use std::time::Instant;

use good_lp::{Constraint, Expression, ProblemVariables, constraint, variable};

use super::Backend;
use super::program::{Domain, Program, Wholeness, value};

/// Asks how far the objective can rise from a point that keeps every row.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub program: &'a Program,
    pub objective: &'a [(usize, i64)],
    pub start: &'a [i64],
    pub wholeness: Wholeness,
    pub deadline: Instant,
}

#[derive(Clone, Debug)]
pub struct Reply {
    /// The best point found, by column.
    pub values: Option<Vec<f64>>,
    /// The objective cannot rise by more than this. Infinite where nothing is known.
    pub headroom: f64,
    pub nodes: u64,
}

impl Reply {
    pub const NOTHING: Self = Self { values: None, headroom: f64::INFINITY, nodes: 0 };
}

/// A question as good_lp holds it: in the back end's units, and as the least of a negated objective.
#[derive(Clone)]
pub struct Posed {
    pub variables: ProblemVariables,
    pub cost: Expression,
    pub constraints: Vec<Constraint>,
    pub start: Vec<(good_lp::Variable, f64)>,
    pub deadline: Instant,
    /// What only HiGHS lets us set.
    #[cfg(feature = "highs")]
    pub tuning: Tuning,
}

#[cfg(feature = "highs")]
#[derive(Clone)]
pub struct Tuning {
    pub has_integers: bool,
    /// The size of one whole unit of the objective.
    pub grain: f64,
    pub largest_volume: f64,
}

/// How a column's value follows from its variable: `origin + scale × variable`.
struct Placement {
    /// `None` where the column is fixed.
    variable: Option<good_lp::Variable>,
    scale: f64,
}

impl Backend {
    /// Volumes are measured from the start, so that its objective is 0 and rows that it meets
    /// exactly stay exact, and in a power of two of steps, so that no number is rounded.
    pub(super) fn ask(self, question: Question) -> Reply {
        let Question { program, objective, start, wholeness, deadline } = question;
        let largest = program.columns.iter().map(|column| column.upper).max().unwrap_or(0);
        let unit = f64::from(1 << (largest / 64).clamp(1, 1024).ilog2());
        let mut variables = ProblemVariables::new();
        let mut origin = start.to_vec();
        let mut first_values = Vec::new();
        let mut has_integers = false;
        let mut placements = Vec::new();
        for ((column, origin), &start) in program.columns.iter().zip(&mut origin).zip(start) {
            let domain = column.domain(wholeness);
            let scale = if domain == Domain::Continuous { unit } else { 1.0 };
            let variable = (column.lower < column.upper).then(|| {
                *origin = if domain == Domain::Binary { 0 } else { start };
                let place = |value: i64| (value - *origin) as f64 / scale;
                let range = variable().min(place(column.lower)).max(place(column.upper));
                has_integers |= domain != Domain::Continuous;
                let variable = variables.add(if domain == Domain::Continuous {
                    range
                } else {
                    range.integer()
                });
                first_values.push((variable, place(start)));
                variable
            });
            placements.push(Placement { variable, scale });
        }
        let expression = |terms: &[(usize, i64)], divisor: f64| {
            let mut free = terms
                .iter()
                .filter_map(|&(column, factor)| {
                    let Placement { variable, scale } = placements[column];
                    Some((factor as f64 * scale / divisor, variable?))
                })
                .peekable();
            free.peek()?;
            let mut expression = Expression::with_capacity(terms.len());
            free.for_each(|(factor, variable)| expression.add_mul(factor, variable));
            Some(expression)
        };
        let Some(objective) = expression(objective, unit) else {
            return Reply { headroom: 0.0, ..Reply::NOTHING };
        };
        let constraints = program.rows.iter().filter_map(|row| {
            let is_binary =
                |column: usize| program.columns[column].domain(wholeness) == Domain::Binary;
            let divisor = if row.terms.iter().all(|term| is_binary(term.0)) { 1.0 } else { unit };
            let limit = (row.limit - value(&row.terms, &origin)) as f64 / divisor;
            let sum = expression(&row.terms, divisor)?;
            Some(if row.is_equation {
                constraint::eq(sum, limit)
            } else {
                constraint::leq(sum, limit)
            })
        });
        let posed = Posed {
            constraints: constraints.collect(),
            variables,
            cost: -objective,
            start: first_values,
            deadline,
            #[cfg(feature = "highs")]
            tuning: Tuning { has_integers, grain: 1.0 / unit, largest_volume: largest as f64 },
        };
        let reply = match self {
            #[cfg(feature = "highs")]
            Self::Highs => super::highs::solve(posed),
            Self::Microlp => super::microlp::solve(posed),
        };
        let values = reply.values.map(|values| {
            let mut values = values.into_iter();
            let placed = placements.iter().zip(origin).map(|(placement, origin)| {
                let value = placement.variable.and_then(|_| values.next()).unwrap_or(0.0);
                origin as f64 + placement.scale * value
            });
            placed.collect()
        });
        Reply { values, headroom: reply.headroom * unit, nodes: reply.nodes }
    }
}

pub fn seconds_until(deadline: Instant) -> f64 {
    deadline.saturating_duration_since(Instant::now()).as_secs_f64()
}
