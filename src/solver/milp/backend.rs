//! One solve of a program in floats, on any back end.

use std::time::Instant;

use good_lp::{Constraint, Expression, ProblemVariables, constraint, variable};

use super::Milp;
#[cfg(feature = "highs")]
use super::floats::Tuning;
use super::floats::{Posed, Reply};
use super::program::{Domain, Program, Row, Variable, value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    #[cfg(feature = "highs")]
    Highs,
    Microlp,
}

/// Asks how far the objective can rise from a point that keeps every row.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub program: &'a Program,
    pub objective: &'a [(usize, i64)],
    pub start: &'a [i64],
    pub is_whole: &'a dyn Fn(Variable) -> bool,
    pub deadline: Instant,
}

impl Backend {
    /// The best one that is built in.
    pub const fn best() -> Self {
        #[cfg(feature = "highs")]
        return Self::Highs;
        #[cfg(not(feature = "highs"))]
        Self::Microlp
    }
}

impl Milp {
    pub(super) fn ask(&self, question: Question) -> Reply {
        let (frame, variables) = Frame::new(&question);
        let Some(objective) = frame.expression(question.objective, frame.unit) else {
            return Reply { headroom: 0.0, ..Reply::NOTHING };
        };
        let program = question.program;
        let start = (0..program.columns.len()).filter_map(|column| {
            Some((frame.variables[column]?, frame.to_float(column, question.start[column])))
        });
        let posed = Posed {
            variables,
            cost: -objective,
            constraints: program.rows.iter().filter_map(|row| frame.constraint(row)).collect(),
            start: start.collect(),
            deadline: question.deadline,
            #[cfg(feature = "highs")]
            tuning: Tuning {
                has_integers: (frame.variables.iter().zip(&frame.domains))
                    .any(|(variable, &domain)| variable.is_some() && domain != Domain::Continuous),
                grain: 1.0 / frame.unit,
                largest_volume: program.largest_volume() as f64,
            },
        };
        let reply = match self.backend {
            #[cfg(feature = "highs")]
            Backend::Highs => super::highs::solve(posed, &self.options),
            Backend::Microlp => super::microlp::solve(posed),
        };
        Reply {
            values: reply.values.map(|values| frame.restore(values)),
            headroom: reply.headroom * frame.unit,
            nodes: reply.nodes,
        }
    }
}

/// A back end's view of the columns. Volumes are measured from the start, so that its objective
/// is 0 and the rows that it meets exactly stay exact, and in a power of two of steps, so that no
/// number is rounded.
struct Frame {
    /// The steps in one unit of a continuous variable.
    unit: f64,
    domains: Vec<Domain>,
    origin: Vec<i64>,
    /// `None` where the column is fixed.
    variables: Vec<Option<good_lp::Variable>>,
}

impl Frame {
    fn new(question: &Question) -> (Self, ProblemVariables) {
        let columns = &question.program.columns;
        let origin = columns.iter().zip(question.start).map(|(column, &start)| {
            if column.lower == column.upper {
                column.lower
            } else if column.is_binary() {
                0
            } else {
                start
            }
        });
        let mut frame = Self {
            unit: f64::from(1 << (question.program.largest_volume() / 64).clamp(1, 1024).ilog2()),
            domains: columns.iter().map(|column| column.domain(question.is_whole)).collect(),
            origin: origin.collect(),
            variables: Vec::new(),
        };
        let mut variables = ProblemVariables::new();
        for (index, column) in columns.iter().enumerate() {
            let [lower, upper] = [column.lower, column.upper].map(|end| frame.to_float(index, end));
            let mut range = variable().min(lower).max(upper);
            if frame.domains[index] != Domain::Continuous {
                range = range.integer();
            }
            frame.variables.push((lower < upper).then(|| variables.add(range)));
        }
        (frame, variables)
    }

    fn scale(&self, column: usize) -> f64 {
        if self.domains[column] == Domain::Continuous { self.unit } else { 1.0 }
    }

    fn to_float(&self, column: usize, value: i64) -> f64 {
        (value - self.origin[column]) as f64 / self.scale(column)
    }

    /// From the variables' values to the columns'.
    fn restore(&self, values: Vec<f64>) -> Vec<f64> {
        let mut values = values.into_iter();
        let columns = self.variables.iter().enumerate().map(|(column, variable)| {
            let value = variable.and_then(|_| values.next()).unwrap_or(0.0);
            self.origin[column] as f64 + self.scale(column) * value
        });
        columns.collect()
    }

    /// `None` where every column in it is fixed.
    fn expression(&self, terms: &[(usize, i64)], divisor: f64) -> Option<Expression> {
        let mut expression = None;
        for &(column, factor) in terms {
            if let Some(variable) = self.variables[column] {
                (expression.get_or_insert_with(|| Expression::with_capacity(terms.len())))
                    .add_mul(factor as f64 * self.scale(column) / divisor, variable);
            }
        }
        expression
    }

    fn constraint(&self, row: &Row) -> Option<Constraint> {
        let is_logical = row.terms.iter().all(|term| self.domains[term.0] == Domain::Binary);
        let divisor = if is_logical { 1.0 } else { self.unit };
        let limit = (row.limit - value(&row.terms, &self.origin)) as f64 / divisor;
        let sum = self.expression(&row.terms, divisor)?;
        Some(if row.is_equation { constraint::eq(sum, limit) } else { constraint::leq(sum, limit) })
    }
}
