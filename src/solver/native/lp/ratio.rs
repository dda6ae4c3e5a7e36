//! The long-step ratio test. As the duals move along the ray, whole bids change their key, until
//! the excess is used up and one variable enters the basis.
//!
//! The shapes wait in a tournament by a rough measure of their first breakpoint. Each is looked at
//! exactly only once it could be the next.

use super::basis::{NO_KEY, Variable};
use super::dual::Simplex;
use super::moves::{Move, Walk, welfare_of};
use super::order::Ties;
use super::shapes::Shape;
use super::state::{RowState, State};
use super::tournament::Tournament;
use crate::solver::native::budget::{Budget, Stop};
use crate::solver::native::model::{Gains, Model};

const WORK_FOR_A_MOVE: usize = 10;
const WORK_FOR_A_TRACE: usize = 30;

/// Something that stops losing once the duals have moved by `loss / rate`.
#[derive(Clone, Copy, Debug)]
pub struct Breakpoint {
    pub what: Variable,
    /// For a slot: the key that it would take volume from.
    pub key: u32,
    pub rate: i32,
    pub loss: Gains,
    /// The trace that found it, which goes on once it is passed.
    pub trace: Option<u32>,
}

/// The moves of one shape, one after another.
#[derive(Clone, Copy)]
struct Trace {
    shape: u32,
    /// No move that is still to come has more merit.
    reached: i64,
    walk: Walk,
}

/// Grows with `loss / rate`, in classes so much wider than the rounding error that of two steps
/// the nearer is never more than one class above the other.
#[inline]
fn roughly(loss: i64, rate: i32) -> u32 {
    (loss.max(0) as f32 / rate as f32).to_bits() >> 4
}

#[derive(Default)]
pub struct Candidates {
    /// Those whose moves lose less as the duals go on.
    shapes: Vec<u32>,
    waiting: Tournament,
    traces: Vec<Trace>,
    /// A heap in the exact order. A move stays in it when its group has taken another key.
    near: Vec<Breakpoint>,
}

impl Simplex<'_> {
    /// `None` where nothing can use up the excess, so that the node is infeasible.
    #[inline(never)]
    pub(super) fn ratio_test(
        &mut self,
        mut excess: i128,
        budget: &mut Budget,
    ) -> Result<Option<Breakpoint>, Stop> {
        let model = self.model;
        self.scratch.moves.tidy();
        self.state.tidy_shapes(model);
        self.scratch.ties.forget();
        self.line_up();
        loop {
            while let Some(shape) = self.next_contender() {
                budget.spend(WORK_FOR_A_TRACE + self.scratch.ties.size())?;
                self.start_trace(shape);
            }
            let (near, ties) = (&mut self.scratch.candidates.near, &mut self.scratch.ties);
            let Some(&next) = near.first() else { return Ok(None) };
            let Variable::Slot(slot) = next.what else { return Ok(Some(next)) };
            let group = model.slot(slot).group;
            let is_current = self.state.keys.contains(next.key);
            if is_current {
                excess -= i128::from(self.state.volume_of(model, group)) * i128::from(next.rate);
                if excess <= 0 || self.state.basic_groups.contains(group) {
                    return Ok(Some(next));
                }
            }
            self.state.pop_breakpoint(model, near, ties);
            if is_current {
                budget.spend(WORK_FOR_A_MOVE * model.group(group).slots().len())?;
                self.state.flip(model, next.key, slot);
                self.take_in_further_moves(group, slot);
            }
            if let Some(trace) = next.trace {
                self.follow(trace);
            }
        }
    }

    #[inline(never)]
    fn line_up(&mut self) {
        let Self { model, state, scratch } = self;
        let (Candidates { shapes, waiting, traces, near }, slopes) =
            (&mut scratch.candidates, &mut scratch.slopes);
        let shapes = state.shapes.rising(slopes, shapes);
        let (all, prices, det) = (state.shapes.list(), &state.prices[..], state.det());
        let slopes = &slopes[..prices.len()];
        waiting.start(shapes.iter().map(|&place| {
            let shape = &all[place as usize];
            let (to, from) = (shape.to_kind as usize, shape.from_kind as usize);
            let loss = prices[to][0] - prices[from][0] - det * welfare_of(shape.bound);
            roughly(loss, slopes[to] - slopes[from])
        }));
        traces.clear();
        near.clear();
        let rows = scratch
            .ray
            .entries()
            .iter()
            .filter_map(|&(row, entry)| state.row_breakpoint(row, entry));
        near.extend(rows.min_by(|a, b| state.order(model, a, b, &mut scratch.ties)));
    }

    /// A waiting shape whose best move could come before all the breakpoints in hand.
    #[inline]
    fn next_contender(&mut self) -> Option<u32> {
        let Candidates { shapes, waiting, near, .. } = &mut self.scratch.candidates;
        let limit = near.first().map_or(u32::MAX, |first| roughly(first.loss[0], first.rate) + 1);
        waiting.pop_up_to(limit).map(|index| shapes[index])
    }

    fn start_trace(&mut self, shape: u32) {
        let Shape { from_kind, to_kind, bound } = self.state.shapes.list()[shape as usize];
        let [from, to] = [from_kind, to_kind].map(|kind| self.state.matrix.routes[kind as usize]);
        let walk = self.scratch.moves.walk(self.model, from, to, bound);
        let traces = &mut self.scratch.candidates.traces;
        traces.push(Trace { shape, reached: bound, walk });
        let trace = traces.len() as u32 - 1;
        self.follow(trace);
    }

    /// Takes in a trace's next move, which is then the best of its shape.
    fn follow(&mut self, index: u32) {
        let mut trace = self.scratch.candidates.traces[index as usize];
        let (state, shape) = (&self.state, self.state.shapes.list()[trace.shape as usize]);
        let kinds = &state.matrix.kind_of[..];
        let found = self.scratch.moves.find(&mut trace.walk, |from, to| {
            state.keys.contains(from)
                && (kinds[from as usize], kinds[to as usize]) == (shape.from_kind, shape.to_kind)
                && state.is_open(self.model.slot(to))
                && !(state.basic_groups.contains(self.model.slot(to).group)
                    && state.basis.iter().any(|place| place.holder == Variable::Slot(to)))
        });
        let merit = found.as_ref().map_or(Shape::EMPTY, |found| found.merit);
        // A higher bound stands for a move that came about behind the trace.
        if shape.bound == std::mem::replace(&mut trace.reached, merit) {
            self.state.shapes.lower(trace.shape, merit);
        }
        self.scratch.candidates.traces[index as usize] = trace;
        if let Some(Move { from, to, .. }) = found {
            self.take_in(from, to, Some(index));
        }
    }

    #[inline]
    fn take_in(&mut self, key: u32, slot: u32, trace: Option<u32>) {
        let Self { model, state, scratch } = self;
        let slope = |slot| scratch.slopes[state.matrix.kind(slot)];
        let (rate, loss) = (slope(slot) - slope(key), state.loss(model, key, slot));
        let point = Breakpoint { what: Variable::Slot(slot), key, rate, loss, trace };
        state.push_breakpoint(model, &mut scratch.candidates.near, point, &mut scratch.ties);
    }

    /// A group with a new key may go on to a slot that is steeper still.
    fn take_in_further_moves(&mut self, group: u32, key: u32) {
        let slope = |lp: &Self, slot| lp.scratch.slopes[lp.state.matrix.kind(slot)];
        let own = slope(self, key);
        for slot in self.model.group(group).slots() {
            if slope(self, slot) > own && self.state.is_open(self.model.slot(slot)) {
                self.take_in(key, slot, None);
            }
        }
    }
}

// The order needs the basis, so the standard heap cannot hold breakpoints.
impl State {
    fn row_breakpoint(&self, index: u32, ray: i32) -> Option<Breakpoint> {
        let row = &self.rows[index as usize];
        let sign = match row.state {
            RowState::Basic => 0,
            RowState::AtLeast => -1,
            RowState::AtGreatest => 1,
        };
        ((sign * ray > 0) & (row.range.least < row.range.greatest)).then(|| Breakpoint {
            what: Variable::Row(index),
            key: NO_KEY,
            trace: None,
            rate: sign * ray,
            loss: row.dual.map(|dual| i64::from(sign) * dual),
        })
    }

    #[inline]
    fn push_breakpoint(
        &self,
        model: &Model,
        heap: &mut Vec<Breakpoint>,
        point: Breakpoint,
        ties: &mut Ties,
    ) {
        let mut index = heap.len();
        heap.push(point);
        while index > 0 && self.order(model, &point, &heap[(index - 1) / 2], ties).is_lt() {
            heap.swap(index, (index - 1) / 2);
            index = (index - 1) / 2;
        }
    }

    #[inline]
    fn pop_breakpoint(&self, model: &Model, heap: &mut Vec<Breakpoint>, ties: &mut Ties) {
        heap.swap_remove(0);
        let mut index = 0;
        while 2 * index + 1 < heap.len() {
            let mut child = 2 * index + 1;
            if child + 1 < heap.len() {
                let (left, right) = (&heap[child], &heap[child + 1]);
                child += usize::from(self.order(model, right, left, ties).is_lt());
            }
            if self.order(model, &heap[index], &heap[child], ties).is_le() {
                return;
            }
            heap.swap(index, child);
            index = child;
        }
    }
}
