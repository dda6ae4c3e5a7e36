//! Sorted lists of *key changes*: for two routes, or a route and the slack, the GUB rows that have
//! both, in the order in which the ratio test would flip their key from one to the other. That
//! order is the same in every node, and reversed for the way back, so each list is sorted once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::solver::native::matrix::Matrix;
use crate::solver::native::model::{COLUMN_BITS, Model};

const LAST_COLUMN: i64 = (1 << COLUMN_BITS) - 1;

/// Past this many entries the lists are dropped, and rebuilt as they are needed.
const MOST_ENTRIES: usize = 4 << 20;

/// A key change's gain in welfare, with a tie-break in the low bits. Greater goes first.
#[inline]
pub fn packed_gain(welfare: i64, from: u32, to: u32) -> i64 {
    // By criteria 3 and 5 the earliest bid is the first to change to an earlier column, and the
    // last to change to a later one.
    let precedence = if to < from { LAST_COLUMN - i64::from(to) } else { i64::from(from) };
    welfare << COLUMN_BITS | precedence
}

pub fn welfare_of(packed_gain: i64) -> i64 {
    packed_gain >> COLUMN_BITS
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Of the change from the earlier column to the later one. The lists ascend by it.
    packed_gain: i64,
    columns: [u32; 2],
}

/// What is left of a list, in one direction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    next: u32,
    left: u32,
    is_to_later: bool,
}

pub struct KeyChange {
    pub from: u32,
    pub to: u32,
    pub packed_gain: i64,
}

pub struct KeyChanges {
    /// The columns of each route in order, end to end, and where each route's begin.
    columns: Vec<u32>,
    starts: Vec<u32>,
    entries: Vec<Entry>,
    lists: FxHashMap<[u32; 2], Range<u32>>,
}

impl KeyChanges {
    /// From the root's matrix, whose patterns are the routes.
    pub fn new(matrix: &Matrix) -> Self {
        let mut starts = vec![0; matrix.by_pattern.len() + 1];
        matrix.pattern_of.iter().for_each(|&pattern| starts[pattern as usize] += 1);
        let mut count = 0;
        for end in &mut starts {
            count += *end;
            *end = count;
        }
        let mut columns = vec![0; count as usize];
        for (column, &pattern) in matrix.pattern_of.iter().enumerate().rev() {
            starts[pattern as usize] -= 1;
            columns[starts[pattern as usize] as usize] = column as u32;
        }
        let lists = FxHashMap::with_capacity_and_hasher(2 * starts.len(), Default::default());
        Self { entries: Vec::with_capacity(2 * columns.len()), columns, starts, lists }
    }

    /// Bounds the memory used. Invalidates every cursor.
    pub fn tidy(&mut self) {
        if self.entries.len() + 4 * self.lists.len() > MOST_ENTRIES.max(2 * self.columns.len()) {
            self.entries.clear();
            self.lists.clear();
        }
    }

    /// The changes between two routes with at most this packed gain, best first. Route 0 is slack.
    #[inline]
    pub fn cursor(&mut self, model: &Model, from: u32, to: u32, most: i64) -> Cursor {
        let is_to_later = from.wrapping_sub(1) < to.wrapping_sub(1);
        let routes = if is_to_later { [from, to] } else { [to, from] };
        let Range { start, end } = match self.lists.get(&routes) {
            Some(list) => list.clone(),
            None => self.make_list(model, routes),
        };
        let turn = if is_to_later { most + 1 } else { LAST_COLUMN - most };
        let list = &self.entries[start as usize..end as usize];
        let at = start + list.partition_point(|entry| entry.packed_gain < turn) as u32;
        if is_to_later {
            Cursor { next: at.wrapping_sub(1), left: at - start, is_to_later }
        } else {
            Cursor { next: at, left: end - at, is_to_later }
        }
    }

    /// Advances the cursor to the next change that is wanted.
    #[inline]
    pub fn find(&self, cursor: &mut Cursor, wants: impl Fn(u32, u32) -> bool) -> Option<KeyChange> {
        let Cursor { mut next, left, is_to_later } = *cursor;
        let (side, step) = (usize::from(is_to_later), 1 - 2 * i32::from(is_to_later));
        for left in (0..left).rev() {
            let entry = &self.entries[next as usize];
            next = next.wrapping_add_signed(step);
            let (from, to) = (entry.columns[1 - side], entry.columns[side]);
            if wants(from, to) {
                *cursor = Cursor { next, left, is_to_later };
                let packed_gain =
                    if is_to_later { entry.packed_gain } else { LAST_COLUMN - entry.packed_gain };
                return Some(KeyChange { from, to, packed_gain });
            }
        }
        None
    }

    #[inline(never)]
    fn make_list(&mut self, model: &Model, routes: [u32; 2]) -> Range<u32> {
        let [earlier, later] = routes.map(|route| {
            let range = self.starts[route as usize]..self.starts[route as usize + 1];
            &self.columns[range.start as usize..range.end as usize]
        });
        let entry = |first: u32, second: u32| {
            let welfare = model.column(second).welfare - model.column(first).welfare;
            let packed_gain = welfare << COLUMN_BITS | i64::from(first);
            Entry { packed_gain, columns: [first, second] }
        };
        let start = self.entries.len();
        if routes[1] == 0 {
            let slack = |column| model.gub(model.column(column).gub).slack;
            self.entries.extend(earlier.iter().map(|&column| entry(column, slack(column))));
        } else {
            // Writing every pair, and advancing only if it is of one GUB row, needs no branch.
            self.entries.resize(start + earlier.len(), Entry::default());
            let (mut a, mut b, mut end) = (0, 0, start);
            while let (Some(&first), Some(&second)) = (earlier.get(a), later.get(b)) {
                let is_shared = model.column(first).gub == model.column(second).gub;
                self.entries[end] = entry(first, second);
                end += usize::from(is_shared);
                a += usize::from(is_shared | (first < second));
                b += usize::from(is_shared | (second < first));
            }
            self.entries.truncate(end);
        }
        self.entries[start..].sort_unstable_by_key(|entry| entry.packed_gain);
        let list = start as u32..self.entries.len() as u32;
        self.lists.insert(routes, list.clone());
        list
    }
}
