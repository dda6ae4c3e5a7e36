//! For two routes, or a route and staying idle: every group that has both, in the order in which
//! they would move from one to the other. That order under the five criteria is the same in every
//! node, and the reverse for the way back, so each list is sorted once, when it is first needed.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::solver::native::ladders::SLOT_BITS;
use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::Model;

const LAST_SLOT: i64 = (1 << SLOT_BITS) - 1;

/// Past this many entries the lists are dropped, and made again as they are needed.
const MOST_ENTRIES: usize = 4 << 20;

/// A move's welfare, and below that its precedence among equals. Greater goes first.
#[inline]
pub fn merit(welfare: i64, from: u32, to: u32) -> i64 {
    // By criteria 3 and 5 the earliest bid is the first to move to an earlier slot, and the last
    // to move to a later one.
    let precedence = if to < from { LAST_SLOT - i64::from(to) } else { i64::from(from) };
    welfare << SLOT_BITS | precedence
}

pub fn welfare_of(merit: i64) -> i64 {
    merit >> SLOT_BITS
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Of the move from the earlier slot to the later one. The lists rise by it.
    merit: i64,
    slots: [u32; 2],
}

/// What is left of a list, in one direction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Walk {
    next: u32,
    left: u32,
    is_to_later: bool,
}

pub struct Move {
    pub from: u32,
    pub to: u32,
    pub merit: i64,
}

pub struct Moves {
    /// The slots of each route in order, end to end, and where each route's begin.
    slots: Vec<u32>,
    starts: Vec<u32>,
    entries: Vec<Entry>,
    lists: FxHashMap<[u32; 2], Range<u32>>,
}

impl Moves {
    /// From the root's matrix, whose kinds are the routes.
    pub fn new(matrix: &Matrix) -> Self {
        let mut starts = vec![0; matrix.by_kind.len() + 1];
        matrix.kind_of.iter().for_each(|&kind| starts[kind as usize] += 1);
        let mut count = 0;
        for end in &mut starts {
            count += *end;
            *end = count;
        }
        let mut slots = vec![0; count as usize];
        for (slot, &kind) in matrix.kind_of.iter().enumerate().rev() {
            starts[kind as usize] -= 1;
            slots[starts[kind as usize] as usize] = slot as u32;
        }
        let lists = FxHashMap::with_capacity_and_hasher(2 * starts.len(), Default::default());
        Self { entries: Vec::with_capacity(2 * slots.len()), slots, starts, lists }
    }

    /// Ends every walk.
    pub fn tidy(&mut self) {
        if self.entries.len() + 4 * self.lists.len() > MOST_ENTRIES.max(2 * self.slots.len()) {
            self.entries.clear();
            self.lists.clear();
        }
    }

    /// The moves from one route to another with at most this merit, best first. Route 0 is idle.
    #[inline]
    pub fn walk(&mut self, model: &Model, from: u32, to: u32, most: i64) -> Walk {
        let is_to_later = from.wrapping_sub(1) < to.wrapping_sub(1);
        let routes = if is_to_later { [from, to] } else { [to, from] };
        let Range { start, end } = match self.lists.get(&routes) {
            Some(list) => list.clone(),
            None => self.make_list(model, routes),
        };
        let turn = if is_to_later { most + 1 } else { LAST_SLOT - most };
        let list = &self.entries[start as usize..end as usize];
        let at = start + list.partition_point(|entry| entry.merit < turn) as u32;
        if is_to_later {
            Walk { next: at.wrapping_sub(1), left: at - start, is_to_later }
        } else {
            Walk { next: at, left: end - at, is_to_later }
        }
    }

    /// Walks on to the next move that is wanted.
    #[inline]
    pub fn find(&self, walk: &mut Walk, is_wanted: impl Fn(u32, u32) -> bool) -> Option<Move> {
        let Walk { mut next, left, is_to_later } = *walk;
        let (side, step) = (usize::from(is_to_later), 1 - 2 * i32::from(is_to_later));
        for left in (0..left).rev() {
            let entry = &self.entries[next as usize];
            next = next.wrapping_add_signed(step);
            let (from, to) = (entry.slots[1 - side], entry.slots[side]);
            if is_wanted(from, to) {
                *walk = Walk { next, left, is_to_later };
                let merit = if is_to_later { entry.merit } else { LAST_SLOT - entry.merit };
                return Some(Move { from, to, merit });
            }
        }
        None
    }

    #[inline(never)]
    fn make_list(&mut self, model: &Model, routes: [u32; 2]) -> Range<u32> {
        let [earlier, later] = routes.map(|route| {
            let range = self.starts[route as usize]..self.starts[route as usize + 1];
            &self.slots[range.start as usize..range.end as usize]
        });
        let entry = |first: u32, second: u32| {
            let welfare = model.slot(second).welfare - model.slot(first).welfare;
            Entry { merit: welfare << SLOT_BITS | i64::from(first), slots: [first, second] }
        };
        let start = self.entries.len();
        if routes[1] == 0 {
            let idle = |slot| model.group(model.slot(slot).group).idle;
            self.entries.extend(earlier.iter().map(|&slot| entry(slot, idle(slot))));
        } else {
            // Writing every pair and moving on after those of one group needs no branch.
            self.entries.resize(start + earlier.len(), Entry::default());
            let (mut a, mut b, mut end) = (0, 0, start);
            while let (Some(&first), Some(&second)) = (earlier.get(a), later.get(b)) {
                let is_shared = model.slot(first).group == model.slot(second).group;
                self.entries[end] = entry(first, second);
                end += usize::from(is_shared);
                a += usize::from(is_shared | (first < second));
                b += usize::from(is_shared | (second < first));
            }
            self.entries.truncate(end);
        }
        self.entries[start..].sort_unstable_by_key(|entry| entry.merit);
        let list = start as u32..self.entries.len() as u32;
        self.lists.insert(routes, list.clone());
        list
    }
}
