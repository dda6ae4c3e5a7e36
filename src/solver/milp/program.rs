//! A mixed-integer program in whole numbers, for any solver or file format. Volumes are steps.

/// What a column stands for. Markets and directions are numbered as in the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// The volume of a model bid.
    Volume(usize),
    /// The volume of all model bids on a path.
    Route(usize),
    /// The volume sold in a market.
    Market(usize),
    Flow(usize),
    /// Binary: the bid trades.
    On(usize),
    /// Binary: the market's price is at least this.
    AtLeast {
        market: usize,
        price: i64,
    },
}

/// Which volumes must be whole steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Wholeness {
    /// None: quickest, but now and then the optimum lies between steps
    #[default]
    None,
    /// The totals of routes, markets and flows, which is enough for the exact welfare
    Sums,
    /// Every volume
    All,
}

impl Wholeness {
    pub fn covers(self, variable: Variable) -> bool {
        match variable {
            Variable::Volume(_) => self == Self::All,
            Variable::Route(_) | Variable::Market(_) | Variable::Flow(_) => self != Self::None,
            Variable::On(_) | Variable::AtLeast { .. } => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Binary,
    Whole,
    Continuous,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub variable: Variable,
    pub lower: i64,
    pub upper: i64,
    /// The row that sets it equal to a sum of earlier columns.
    pub definition: Option<usize>,
}

impl Column {
    pub fn is_binary(&self) -> bool {
        matches!(self.variable, Variable::On(_) | Variable::AtLeast { .. })
    }

    pub fn domain(&self, is_whole: impl Fn(Variable) -> bool) -> Domain {
        if self.is_binary() {
            Domain::Binary
        } else if is_whole(self.variable) {
            Domain::Whole
        } else {
            Domain::Continuous
        }
    }
}

/// The rule of a row that keeps a criterion at its proven best.
pub const SETTLED: &str = "settled";

/// Columns with their coefficients, each column at most once.
pub type Terms = Vec<(usize, i64)>;

#[derive(Clone, Debug)]
pub struct Row {
    /// The rule that it states, as a word for its name in a file.
    pub rule: &'static str,
    pub terms: Terms,
    pub is_equation: bool,
    /// The sum of the terms is at most this, or equal to it.
    pub limit: i128,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl Program {
    pub fn column(&mut self, variable: Variable, upper: i64) -> usize {
        self.columns.push(Column { variable, lower: 0, upper, definition: None });
        self.columns.len() - 1
    }

    /// A new column that equals the sum of `parts` and is at most `cap`.
    pub fn sum(&mut self, variable: Variable, parts: &[usize], cap: i64) -> usize {
        let column = self.column(variable, self.reach(parts).min(cap));
        self.columns[column].definition = Some(self.rows.len());
        self.equal("sum", ones(parts).chain([(column, -1)]), 0);
        column
    }

    /// The most that these columns can add up to.
    pub fn reach(&self, parts: &[usize]) -> i64 {
        parts.iter().fold(0, |sum, &part| sum.saturating_add(self.columns[part].upper))
    }

    pub fn at_most(
        &mut self,
        rule: &'static str,
        terms: impl IntoIterator<Item = (usize, i64)>,
        limit: impl Into<i128>,
    ) {
        let terms = terms.into_iter().filter(|&(_, coefficient)| coefficient != 0).collect();
        self.rows.push(Row { rule, terms, is_equation: false, limit: limit.into() });
    }

    pub fn equal(
        &mut self,
        rule: &'static str,
        terms: impl IntoIterator<Item = (usize, i64)>,
        limit: i64,
    ) {
        let terms = terms.into_iter().collect();
        self.rows.push(Row { rule, terms, is_equation: true, limit: limit.into() });
    }

    /// Whether a point keeps every bound and row exactly, and beats no settled criterion.
    pub fn admits(&self, point: &[i64]) -> bool {
        let mut columns = self.columns.iter().zip(point);
        columns.all(|(column, value)| (column.lower..=column.upper).contains(value))
            && self.rows.iter().all(|row| {
                let sum = value(&row.terms, point);
                sum == row.limit || (sum < row.limit && !row.is_equation && row.rule != SETTLED)
            })
    }

    pub fn largest_volume(&self) -> i64 {
        self.columns.iter().map(|column| column.upper).max().unwrap_or(0)
    }

    pub fn fix(&mut self, column: usize, value: i64) {
        (self.columns[column].lower, self.columns[column].upper) = (value, value);
    }
}

pub fn ones(columns: &[usize]) -> impl Iterator<Item = (usize, i64)> {
    columns.iter().map(|&column| (column, 1))
}

pub fn negated(
    terms: impl IntoIterator<Item = (usize, i64)>,
) -> impl Iterator<Item = (usize, i64)> {
    terms.into_iter().map(|(column, coefficient)| (column, -coefficient))
}

pub fn value(terms: &[(usize, i64)], point: &[i64]) -> i128 {
    terms.iter().map(|&(column, factor)| i128::from(factor) * i128::from(point[column])).sum()
}
