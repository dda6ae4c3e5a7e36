//! The coupling rows. Slots with equal entries in all of them share one *kind*, so that prices
//! are worked out once for each kind. At the root, a kind is a route.

use rustc_hash::FxHashMap;

use std::ops::{AddAssign, Mul};

use super::ladders::Ladders;
use super::model::Model;
use crate::solver::certificate::Row;
use crate::solver::problem::Side;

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

/// The least and the greatest value of a row.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub least: i64,
    pub greatest: i64,
}

#[derive(Clone, Debug)]
pub struct Matrix {
    pub labels: Vec<Row>,
    /// By slot. Kind 0 is empty: the idle slots'.
    pub kind_of: Vec<u32>,
    /// By kind: the root's kind that it came from.
    pub routes: Vec<u32>,
    pub by_kind: Lists,
    pub by_row: Lists,
    /// The greatest sum of the sizes of one kind's entries.
    pub largest_kind: u64,
}

/// A matrix with one more row, and how its kinds came from the old ones.
pub struct Extended {
    pub matrix: Matrix,
    /// By new kind: the old kind, and the coefficient in the new row.
    pub origins: Vec<(u32, i32)>,
}

impl Matrix {
    /// Keeps the entries of a basis column small enough for the inverse's arithmetic.
    pub const LARGEST_KIND: i32 = 1 << 11;

    /// The rows of §4.3 that can bind, with their ranges.
    pub fn new(model: &Model) -> (Self, Vec<Range>) {
        let problem = model.problem;
        let reach = reach(model);
        let (mut labels, mut ranges) = (Vec::new(), Vec::new());
        let mut add = |label, least, greatest| {
            labels.push(label);
            ranges.push(Range { least, greatest });
            labels.len() as u32 - 1
        };
        let directions = problem.limits.len();
        let (mut balance, mut net, mut gross) =
            (vec![0; directions], vec![None; directions / 2], vec![None; directions]);
        for (d, limit) in problem.limits.iter().enumerate() {
            if !model.ladders.get(Ladders::of(d, Side::Sell)).is_empty() {
                balance[d] = add(Row::Balance(d), 0, 0);
            }
            let back = problem.limits[d ^ 1];
            let most =
                |d: usize| problem.limits[d].gross.map_or(reach[d], |gross| gross.min(reach[d]));
            if d % 2 == 0 && (most(d) > limit.net || most(d ^ 1) > back.net) {
                net[d / 2] = Some(add(Row::Net(d), -back.net, limit.net));
            }
            let binds = |&cap: &i64| cap < reach[d] && cap <= limit.net + most(d ^ 1);
            gross[d] = limit.gross.filter(binds).map(|cap| add(Row::Gross(d), i64::MIN, cap));
        }

        let mut by_kind = Lists::default();
        by_kind.push([]);
        let paths = problem.paths.iter().zip(&model.on_offer).map(|(path, &on_offer)| {
            if on_offer == 0 {
                return 0;
            }
            let flows = path.loaded.iter().flat_map(|&d| {
                let net = net[d / 2].map(|row| (row, if d % 2 == 0 { 1 } else { -1 }));
                net.into_iter().chain(gross[d].map(|row| (row, 1)))
            });
            by_kind.push(flows.chain([(balance[path.market], path.side.sign() as i32)]))
        });
        let kind_of_path: Vec<u32> = paths.collect();
        let model_bids =
            model.slots.iter().map(|slot| problem.model_bids.get(slot.column as usize));
        let kind_of = model_bids
            .map(|found| found.map_or(0, |own| kind_of_path[own.path as usize]))
            .collect();
        let routes = (0..by_kind.len() as u32).collect();
        (Self::of_kinds(labels, kind_of, routes, by_kind), ranges)
    }

    fn of_kinds(labels: Vec<Row>, kind_of: Vec<u32>, routes: Vec<u32>, by_kind: Lists) -> Self {
        let size =
            |kind| by_kind.get(kind).iter().map(|entry| u64::from(entry.1.unsigned_abs())).sum();
        let largest_kind = (0..by_kind.len()).map(size).max().unwrap_or(0).max(1);
        let by_row = by_kind.transposed(labels.len());
        Self { labels, kind_of, routes, by_kind, by_row, largest_kind }
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.by_kind.entries[..]) + size_of_val(&self.by_kind.ends[..]);
        2 * lists + size_of_val(&self.kind_of[..]) + size_of_val(&self.labels[..])
    }

    /// A bound on the sum of the sizes of the right-hand side: every row at its limit, and all
    /// volume on the largest kind.
    pub fn load(&self, model: &Model, ranges: impl IntoIterator<Item = Range>) -> u128 {
        let ends = ranges.into_iter().flat_map(|range| [range.least, range.greatest]);
        let limits: u128 = ends
            .filter(|&end| end != i64::MIN && end != i64::MAX)
            .map(|end| u128::from(end.unsigned_abs()))
            .sum();
        limits + u128::from(self.largest_kind) * u128::from(model.volume.unsigned_abs())
    }

    #[inline]
    pub fn kind(&self, slot: u32) -> usize {
        self.kind_of[slot as usize] as usize
    }

    #[inline]
    pub fn entries(&self, slot: u32) -> &[(u32, i32)] {
        self.by_kind.get(self.kind(slot))
    }

    /// The weighted sum of the rows, by kind.
    #[inline(never)]
    pub fn combine<T>(&self, weights: impl IntoIterator<Item = (u32, T)>, sums: &mut Vec<T>)
    where
        T: Copy + From<i32> + AddAssign + Mul<Output = T>,
    {
        sums.clear();
        sums.resize(self.by_kind.len(), 0.into());
        let sums = &mut sums[..];
        for (row, weight) in weights {
            for &(kind, coefficient) in self.by_row.get(row as usize) {
                sums[kind as usize] += weight * coefficient.into();
            }
        }
    }

    /// Adds a row given by slot. `None` where some kind would grow too large.
    pub fn extended(&self, terms: &[(u32, i32)]) -> Option<Extended> {
        let mut origins: Vec<(u32, i32)> =
            (0..self.by_kind.len() as u32).map(|kind| (kind, 0)).collect();
        let mut is_split = vec![false; origins.len()];
        let mut kind_of = self.kind_of.clone();
        let mut found = FxHashMap::default();
        // A kind all of whose slots are in the row keeps its number, so kinds do not pile up.
        let mut outside = vec![0_u32; origins.len()];
        self.kind_of.iter().for_each(|&kind| outside[kind as usize] += 1);
        terms.iter().for_each(|&(slot, _)| outside[self.kind(slot)] -= 1);
        for &(slot, coefficient) in terms {
            let old = self.kind(slot);
            kind_of[slot as usize] = *found.entry((old as u32, coefficient)).or_insert_with(|| {
                if outside[old] == 0 && !std::mem::replace(&mut is_split[old], true) {
                    origins[old].1 = coefficient;
                    return old as u32;
                }
                origins.push((old as u32, coefficient));
                origins.len() as u32 - 1
            });
        }

        let row = self.labels.len() as u32;
        let mut by_kind = Lists::default();
        for &(old, coefficient) in &origins {
            let entries = self.by_kind.get(old as usize);
            by_kind.push(
                entries.iter().copied().chain((coefficient != 0).then_some((row, coefficient))),
            );
        }
        let sums = self.labels.iter().filter(|label| matches!(label, Row::Sum(_))).count();
        let labels: Vec<Row> = self.labels.iter().copied().chain([Row::Sum(sums)]).collect();
        let routes = origins.iter().map(|&(old, _)| self.routes[old as usize]).collect();
        let matrix = Self::of_kinds(labels, kind_of, routes, by_kind);
        (matrix.largest_kind <= Self::LARGEST_KIND as u64).then_some(Extended { matrix, origins })
    }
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
