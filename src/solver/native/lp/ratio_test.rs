//! The bound-flipping (long-step) ratio test. At each breakpoint along the ray a GUB row flips its
//! key, until the leaving variable's violation is used up and one variable enters the basis.
//!
//! The pattern pairs wait in a tournament tree, by a rough ratio of their first breakpoint. Each is
//! examined exactly only once it could be the next.

use super::horizon::Horizon;
use super::key_changes::{Cursor, KeyChange, welfare_of};
use super::lexicographic::{Breakpoint, TieCache};
use super::pattern_pairs::Pair;
use super::simplex::Simplex;
use super::state::{NO_KEY, RowStatus, State, Variable};
use super::tournament::Tournament;
use crate::solver::native::budget::{Budget, Stop};
use crate::solver::native::model::Model;

const WORK_FOR_A_KEY_CHANGE: usize = 10;
const WORK_FOR_A_SCAN: usize = 30;

/// A pass over the key changes of one pattern pair, best first.
#[derive(Clone, Copy)]
struct Scan {
    pair: u32,
    /// No change that is still to come has a greater packed gain.
    reached: i64,
    cursor: Cursor,
}

/// Grows with the ratio, in buckets so much wider than the rounding error that the smaller of two
/// ratios is never more than one bucket above the larger.
#[inline]
fn rough_ratio(reduced_cost: i64, alpha: i32) -> u32 {
    (reduced_cost.max(0) as f32 / alpha as f32).to_bits() >> 4
}

#[derive(Default)]
pub struct Candidates {
    /// The pairs whose reduced costs fall along the ray.
    pairs: Vec<u32>,
    /// Where the pairs are many, only the near ones are listed at first.
    horizon: Horizon,
    waiting: Tournament,
    scans: Vec<Scan>,
    /// In the exact order. A breakpoint stays in it, stale, when its GUB row takes another key.
    heap: Vec<Breakpoint>,
}

impl Simplex<'_> {
    /// `None` where the dual is unbounded along the ray, so that the node is infeasible.
    #[inline(never)]
    pub(super) fn ratio_test(
        &mut self,
        mut violation: i128,
        budget: &mut Budget,
    ) -> Result<Option<Breakpoint>, Stop> {
        let model = self.model;
        self.scratch.changes.tidy();
        self.state.prune_pairs(model);
        self.scratch.ties.forget();
        let mut is_near_only = self.state.pairs.are_many();
        self.collect_candidates(is_near_only);
        loop {
            while let Some(pair) = self.next_pair() {
                budget.spend(WORK_FOR_A_SCAN + self.scratch.ties.size())?;
                self.start_scan(pair);
            }
            let Candidates { horizon, heap, .. } = &self.scratch.candidates;
            if is_near_only && heap.first().is_none_or(|next| !horizon.covers(next)) {
                is_near_only = false;
                self.rank_pairs(false);
                continue;
            }
            let (heap, ties) = (&mut self.scratch.candidates.heap, &mut self.scratch.ties);
            let Some(&next) = heap.first() else { return Ok(None) };
            let Variable::Column(column) = next.variable else { return Ok(Some(next)) };
            let gub = model.column(column).gub;
            let is_current = self.state.keys.contains(next.key);
            if is_current {
                violation -= i128::from(self.state.volume_of(model, gub)) * i128::from(next.alpha);
                if violation <= 0 || self.state.basic_gubs.contains(gub) {
                    return Ok(Some(next));
                }
            }
            self.state.pop_breakpoint(model, heap, ties);
            if is_current {
                budget.spend(WORK_FOR_A_KEY_CHANGE * model.gub(gub).columns().len())?;
                self.state.flip(model, next.key, column);
                self.add_later_breakpoints(gub, column);
            }
            if let Some(scan) = next.scan {
                self.advance_scan(scan);
            }
        }
    }

    #[inline(never)]
    fn collect_candidates(&mut self, is_near_only: bool) {
        let Self { model, state, scratch } = self;
        let Candidates { scans, heap, .. } = &mut scratch.candidates;
        scans.clear();
        heap.clear();
        let ray = scratch.ray.entries().iter();
        let rows = ray.filter_map(|&(row, entry)| state.row_breakpoint(row, entry));
        heap.extend(rows.min_by(|a, b| state.compare(model, a, b, &mut scratch.ties)));
        self.rank_pairs(is_near_only);
    }

    /// Ranks the pairs that are not being scanned already.
    #[inline(never)]
    fn rank_pairs(&mut self, is_near_only: bool) {
        let Self { state, scratch, .. } = self;
        let (Candidates { pairs, horizon, waiting, scans, .. }, pivot_row) =
            (&mut scratch.candidates, &mut scratch.pivot_row);
        let mut count = match is_near_only {
            true => horizon.near_pairs(state, pivot_row, pairs),
            false => state.pairs.eligible(pivot_row, pairs).len(),
        };
        if !scans.is_empty() {
            let mut started: Vec<u32> = scans.iter().map(|scan| scan.pair).collect();
            started.sort_unstable();
            pairs.truncate(count);
            pairs.retain(|pair| started.binary_search(pair).is_err());
            count = pairs.len();
        }
        let pairs = &pairs[..count];
        let (all, duals, det) = (state.pairs.list(), &state.pattern_duals[..], state.det());
        let pivot_row = &pivot_row[..duals.len()];
        waiting.start(pairs.iter().map(|&index| {
            let pair = &all[index as usize];
            let (to, from) = (pair.to_pattern as usize, pair.from_pattern as usize);
            let reduced_cost = duals[to][0] - duals[from][0] - det * welfare_of(pair.bound);
            rough_ratio(reduced_cost, pivot_row[to] - pivot_row[from])
        }));
    }

    /// A waiting pair whose first breakpoint could come before all those in the heap.
    #[inline]
    fn next_pair(&mut self) -> Option<u32> {
        let Candidates { pairs, waiting, heap, .. } = &mut self.scratch.candidates;
        let limit = heap.first().map_or(u32::MAX, |b| rough_ratio(b.reduced_cost[0], b.alpha) + 1);
        waiting.pop_up_to(limit).map(|index| pairs[index])
    }

    fn start_scan(&mut self, pair: u32) {
        let Pair { from_pattern, to_pattern, bound } = self.state.pairs.list()[pair as usize];
        let [from, to] = [from_pattern, to_pattern].map(|p| self.state.matrix.routes[p as usize]);
        let cursor = self.scratch.changes.cursor(self.model, from, to, bound);
        let scans = &mut self.scratch.candidates.scans;
        scans.push(Scan { pair, reached: bound, cursor });
        let scan = scans.len() as u32 - 1;
        self.advance_scan(scan);
    }

    /// Adds the scan's next key change to the heap. It is then the best of its pair.
    fn advance_scan(&mut self, index: u32) {
        let mut scan = self.scratch.candidates.scans[index as usize];
        let (state, pair) = (&self.state, self.state.pairs.list()[scan.pair as usize]);
        let patterns = &state.matrix.pattern_of[..];
        let found = self.scratch.changes.find(&mut scan.cursor, |from, to| {
            state.keys.contains(from)
                && (patterns[from as usize], patterns[to as usize])
                    == (pair.from_pattern, pair.to_pattern)
                && state.is_open(self.model.column(to))
                && !(state.basic_gubs.contains(self.model.column(to).gub)
                    && state.basis.iter().any(|basic| basic.variable == Variable::Column(to)))
        });
        let packed_gain = found.as_ref().map_or(Pair::EMPTY, |found| found.packed_gain);
        // A higher bound belongs to a key change that arose behind the cursor, and must stay.
        if pair.bound == std::mem::replace(&mut scan.reached, packed_gain) {
            self.state.pairs.lower(scan.pair, packed_gain);
        }
        self.scratch.candidates.scans[index as usize] = scan;
        if let Some(KeyChange { from, to, .. }) = found {
            self.add_breakpoint(from, to, Some(index));
        }
    }

    #[inline]
    fn add_breakpoint(&mut self, key: u32, column: u32, scan: Option<u32>) {
        let Self { model, state, scratch } = self;
        let row_entry = |column| scratch.pivot_row[state.matrix.pattern(column)];
        let (alpha, reduced_cost) =
            (row_entry(column) - row_entry(key), state.reduced_cost(model, key, column));
        let point =
            Breakpoint { variable: Variable::Column(column), key, alpha, reduced_cost, scan };
        state.push_breakpoint(model, &mut scratch.candidates.heap, point, &mut scratch.ties);
    }

    /// After a flip, the row's columns with a still greater pivot-row entry have new breakpoints.
    fn add_later_breakpoints(&mut self, gub: u32, key: u32) {
        let row_entry = |lp: &Self, column| lp.scratch.pivot_row[lp.state.matrix.pattern(column)];
        let own = row_entry(self, key);
        for column in self.model.gub(gub).columns() {
            if row_entry(self, column) > own && self.state.is_open(self.model.column(column)) {
                self.add_breakpoint(key, column, None);
            }
        }
    }
}

// The order depends on the basis, so the standard heap cannot hold breakpoints.
impl State {
    fn row_breakpoint(&self, index: u32, ray: i32) -> Option<Breakpoint> {
        let row = &self.rows[index as usize];
        let sign = match row.status {
            RowStatus::Basic => 0,
            RowStatus::AtLower => -1,
            RowStatus::AtUpper => 1,
        };
        ((sign * ray > 0) & (row.bounds.lower < row.bounds.upper)).then(|| Breakpoint {
            variable: Variable::Row(index),
            key: NO_KEY,
            scan: None,
            alpha: sign * ray,
            reduced_cost: row.dual.map(|dual| i64::from(sign) * dual),
        })
    }

    #[inline]
    fn push_breakpoint(
        &self,
        model: &Model,
        heap: &mut Vec<Breakpoint>,
        point: Breakpoint,
        ties: &mut TieCache,
    ) {
        let mut index = heap.len();
        heap.push(point);
        while index > 0 && self.compare(model, &point, &heap[(index - 1) / 2], ties).is_lt() {
            heap.swap(index, (index - 1) / 2);
            index = (index - 1) / 2;
        }
    }

    #[inline]
    fn pop_breakpoint(&self, model: &Model, heap: &mut Vec<Breakpoint>, ties: &mut TieCache) {
        heap.swap_remove(0);
        let mut index = 0;
        while 2 * index + 1 < heap.len() {
            let mut child = 2 * index + 1;
            if child + 1 < heap.len() {
                let (left, right) = (&heap[child], &heap[child + 1]);
                child += usize::from(self.compare(model, right, left, ties).is_lt());
            }
            if self.compare(model, &heap[index], &heap[child], ties).is_le() {
                return;
            }
            heap.swap(index, child);
            index = child;
        }
    }
}
