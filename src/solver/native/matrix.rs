//! The coupling rows. Columns with the same coefficients in all of them share one *pattern*, which
//! is stored and priced once. At the root there is one pattern for each route.

use std::ops::{AddAssign, Mul};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::model::{MeritOrders, Model};
use crate::solver::certificate::Row;
use crate::solver::problem::{Limit, Side};

/// Lists of `(index, coefficient)`, stored end to end.
#[derive(Clone, Debug, Default)]
pub struct Lists {
    ends: Vec<u32>,
    entries: Vec<(u32, i32)>,
}

impl Lists {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[(u32, i32)] {
        let start = if list == 0 { 0 } else { self.ends[list - 1] };
        &self.entries[start as usize..self.ends[list] as usize]
    }

    fn push(&mut self, entries: impl IntoIterator<Item = (u32, i32)>) -> u32 {
        self.entries.extend(entries);
        self.ends.push(self.entries.len() as u32);
        self.ends.len() as u32 - 1
    }

    fn transposed(&self, count: usize) -> Self {
        let mut ends = vec![0; count];
        self.entries.iter().for_each(|&(index, _)| ends[index as usize] += 1);
        let mut start = 0;
        for end in &mut ends {
            (*end, start) = (start, start + *end);
        }
        let mut entries = vec![(0, 0); self.entries.len()];
        for list in 0..self.len() {
            for &(index, coefficient) in self.get(list) {
                entries[ends[index as usize] as usize] = (list as u32, coefficient);
                ends[index as usize] += 1;
            }
        }
        Self { ends, entries }
    }
}

/// The bounds on a row's activity.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub lower: i64,
    pub upper: i64,
}

impl Bounds {
    /// Of a row of the root.
    pub fn of(label: Row, limits: &[Limit]) -> Self {
        match label {
            Row::Net(d) => Self { lower: -limits[d ^ 1].net, upper: limits[d].net },
            Row::Gross(d) => Self { lower: i64::MIN, upper: limits[d].gross.unwrap_or(i64::MAX) },
            _ => Self { lower: 0, upper: 0 },
        }
    }
}

#[derive(Clone, Debug)]
pub struct Matrix {
    pub labels: Vec<Row>,
    /// By column. Pattern 0 is empty, and is that of the slacks.
    pub pattern_of: Vec<u32>,
    /// By pattern: the root pattern that it came from.
    pub routes: Vec<u32>,
    pub by_pattern: Lists,
    pub by_row: Lists,
    /// The largest 1-norm of a pattern.
    pub max_norm: u64,
}

/// By pattern of an extended matrix: the old pattern, and its coefficient in the new row.
pub type Origins = Arc<[(u32, i32)]>;

impl Matrix {
    /// Keeps the columns small enough for the inverse's arithmetic.
    pub const MAX_NORM: i32 = 1 << 11;

    /// The rows of §4.3 that can bind under these limits or under `lower` ones, with their bounds.
    pub fn new(model: &Model, limits: &[Limit], lower: Option<&[Limit]>) -> (Self, Vec<Bounds>) {
        let (problem, directions) = (model.problem, limits.len());
        let mut labels = binding_rows(model, limits);
        let mut more = lower.map(|lower| binding_rows(model, lower)).unwrap_or_default();
        more.retain(|row| !labels.contains(row));
        labels.extend(more);
        let bounds = labels.iter().map(|&label| Bounds::of(label, limits)).collect();
        let (mut balance, mut net, mut gross) =
            (vec![0; directions], vec![None; directions / 2], vec![None; directions]);
        for (&label, row) in labels.iter().zip(0..) {
            match label {
                Row::Balance(d) => balance[d] = row,
                Row::Net(d) => net[d / 2] = Some(row),
                Row::Gross(d) => gross[d] = Some(row),
                _ => {}
            }
        }

        let mut by_pattern = Lists::default();
        by_pattern.push([]);
        let paths = problem.paths.iter().zip(&model.on_offer).map(|(path, &on_offer)| {
            if on_offer == 0 {
                return 0;
            }
            let flows = path.loaded.iter().flat_map(|&d| {
                let net = net[d / 2].map(|row| (row, if d % 2 == 0 { 1 } else { -1 }));
                net.into_iter().chain(gross[d].map(|row| (row, 1)))
            });
            by_pattern.push(flows.chain([(balance[path.market], path.side.sign() as i32)]))
        });
        let pattern_of_path: Vec<u32> = paths.collect();
        let model_bids = model.columns.iter().map(|c| problem.model_bids.get(c.model_bid as usize));
        let pattern_of = model_bids.map(|own| own.map_or(0, |m| pattern_of_path[m.path as usize]));
        let routes = (0..by_pattern.len() as u32).collect();
        (Self::build(labels, pattern_of.collect(), routes, by_pattern), bounds)
    }

    fn build(labels: Vec<Row>, pattern_of: Vec<u32>, routes: Vec<u32>, by_pattern: Lists) -> Self {
        let norm = |p| by_pattern.get(p).iter().map(|e| u64::from(e.1.unsigned_abs())).sum();
        let max_norm = (0..by_pattern.len()).map(norm).max().unwrap_or(0).max(1);
        let by_row = by_pattern.transposed(labels.len());
        Self { labels, pattern_of, routes, by_pattern, by_row, max_norm }
    }

    pub fn bytes(&self) -> usize {
        let Lists { ends, entries } = &self.by_pattern;
        let lists = size_of_val(&entries[..]) + size_of_val(&ends[..]);
        2 * lists + size_of_val(&self.pattern_of[..]) + size_of_val(&self.labels[..])
    }

    /// A bound on the 1-norm of the right-hand side: every row at its bound, and all volume on the
    /// pattern of largest norm.
    pub fn rhs_bound(&self, model: &Model, bounds: impl IntoIterator<Item = Bounds>) -> u128 {
        let ends = bounds.into_iter().flat_map(|bounds| [bounds.lower, bounds.upper]);
        let finite = ends.filter(|&end| end != i64::MIN && end != i64::MAX);
        let limits: u128 = finite.map(|end| u128::from(end.unsigned_abs())).sum();
        limits + u128::from(self.max_norm) * u128::from(model.volume.unsigned_abs())
    }

    #[inline]
    pub fn pattern(&self, column: u32) -> usize {
        self.pattern_of[column as usize] as usize
    }

    #[inline]
    pub fn entries(&self, column: u32) -> &[(u32, i32)] {
        self.by_pattern.get(self.pattern(column))
    }

    /// The weighted sum of the rows, by pattern.
    #[inline(never)]
    pub fn combine<T>(&self, weights: impl IntoIterator<Item = (u32, T)>, sums: &mut Vec<T>)
    where
        T: Copy + From<i32> + AddAssign + Mul<Output = T>,
    {
        sums.clear();
        sums.resize(self.by_pattern.len(), 0.into());
        let sums = &mut sums[..];
        for (row, weight) in weights {
            for &(pattern, coefficient) in self.by_row.get(row as usize) {
                sums[pattern as usize] += weight * coefficient.into();
            }
        }
    }

    /// Adds a row, given by column. `None` where a pattern's norm would exceed the limit.
    pub fn extended(&self, terms: &[(u32, i32)]) -> Option<(Arc<Self>, Origins)> {
        let mut origins: Vec<_> = (0..self.by_pattern.len() as u32).map(|old| (old, 0)).collect();
        let mut is_split = vec![false; origins.len()];
        let mut pattern_of = self.pattern_of.clone();
        let mut found = FxHashMap::default();
        // A pattern with all its columns in the row keeps its number, so none is left unused.
        let mut outside = vec![0_u32; origins.len()];
        self.pattern_of.iter().for_each(|&pattern| outside[pattern as usize] += 1);
        terms.iter().for_each(|&(column, _)| outside[self.pattern(column)] -= 1);
        for &(column, coefficient) in terms {
            let old = self.pattern(column);
            pattern_of[column as usize] =
                *found.entry((old as u32, coefficient)).or_insert_with(|| {
                    if outside[old] == 0 && !std::mem::replace(&mut is_split[old], true) {
                        origins[old].1 = coefficient;
                        return old as u32;
                    }
                    origins.push((old as u32, coefficient));
                    origins.len() as u32 - 1
                });
        }

        let row = self.labels.len() as u32;
        let mut by_pattern = Lists::default();
        for &(old, coefficient) in &origins {
            let new_entry = (coefficient != 0).then_some((row, coefficient));
            by_pattern.push(self.by_pattern.get(old as usize).iter().copied().chain(new_entry));
        }
        let sums = self.labels.iter().filter(|label| matches!(label, Row::Sum(_))).count();
        let labels: Vec<Row> = self.labels.iter().copied().chain([Row::Sum(sums)]).collect();
        let routes = origins.iter().map(|&(old, _)| self.routes[old as usize]).collect();
        let matrix = Self::build(labels, pattern_of, routes, by_pattern);
        (matrix.max_norm <= Self::MAX_NORM as u64).then(|| (Arc::new(matrix), origins.into()))
    }
}

pub fn binding_rows(model: &Model, limits: &[Limit]) -> Vec<Row> {
    let (reach, mut rows) = (reach(model), Vec::new());
    let most = |d: usize| limits[d].gross.map_or(reach[d], |gross| gross.min(reach[d]));
    for (d, limit) in limits.iter().enumerate() {
        if !model.merit_orders.get(MeritOrders::of(d, Side::Sell)).is_empty() {
            rows.push(Row::Balance(d));
        }
        if d % 2 == 0 && (most(d) > limit.net || most(d ^ 1) > limits[d ^ 1].net) {
            rows.push(Row::Net(d));
        }
        if limit.gross.is_some_and(|cap| cap < reach[d] && cap <= limit.net + most(d ^ 1)) {
            rows.push(Row::Gross(d));
        }
    }
    rows
}

/// By direction, the volume of all the bids that could flow in it.
fn reach(model: &Model) -> Vec<i64> {
    let problem = model.problem;
    let mut reach = vec![0_i64; problem.limits.len()];
    for (path, volume) in problem.paths.iter().zip(&model.on_offer) {
        path.loaded.iter().for_each(|&d| reach[d] = (reach[d] + volume).min(i64::MAX / 4));
    }
    reach
}
