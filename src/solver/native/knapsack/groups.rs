//! The moves, grouped by how they shift the equations, and each equation's share of their losses.

use rustc_hash::FxHashMap;

use super::equation::Equation;
use crate::solver::native::lp::{Kind, Move};
use crate::solver::native::model::Objective;

pub const MOST_ROWS: usize = 25;
/// With coefficients up to this, a move's shifts in all the rows fit in one `i128`.
pub const LARGEST_COEFFICIENT: i64 = 7;
const BITS_FOR_A_SHIFT: usize = 5;

/// Moves that shift every row alike, and so every sum of rows.
#[derive(Default)]
pub struct Group {
    /// The positions of one of its moves.
    pub ends: [u32; 2],
    /// The `members` of all the equations that it shifts.
    pub shifted: u32,
    /// Indexes into the list of moves. The divisible ones are sorted by their losses.
    pub blocks: Vec<u32>,
    pub divisible: Vec<(Objective, u32)>,
}

#[derive(Default)]
pub struct Groups {
    /// Only the first `index.len()` are in use; the others keep their memory.
    list: Vec<Group>,
    index: FxHashMap<i128, usize>,
    /// By position: its coefficients in all the rows.
    packed: Vec<i128>,
    /// By bit of `members`. An equation's share is at its lowest bit.
    shares: [i64; MOST_ROWS],
}

impl Groups {
    pub fn start(&mut self, rows: &[Equation]) {
        self.index.clear();
        self.packed.clear();
        self.packed.resize(rows[0].coefficients.len(), 0);
        for row in rows {
            for (packed, &own) in self.packed.iter_mut().zip(&row.coefficients) {
                *packed = (*packed << BITS_FOR_A_SHIFT) + i128::from(own);
            }
        }
    }

    /// Adds the moves from `start` on.
    pub fn add(&mut self, moves: &[Move], start: usize) {
        for (own, index) in moves.iter().zip(0..).skip(start) {
            let shifts = self.packed[own.to as usize] - self.packed[own.from as usize];
            if shifts == 0 {
                continue;
            }
            let count = self.index.len();
            let at = *self.index.entry(shifts).or_insert(count);
            if at == self.list.len() {
                self.list.push(Group::default());
            }
            let group = &mut self.list[at];
            if at == count {
                group.ends = [own.from, own.to];
                group.blocks.clear();
                group.divisible.clear();
            }
            match own.kind {
                Kind::Whole { .. } => group.blocks.push(index),
                _ => group.divisible.push((own.loss, index)),
            }
        }
        self.list[..self.index.len()].iter_mut().for_each(|own| own.divisible.sort_unstable());
    }

    /// Divides the losses among these equations alone.
    pub fn share_among<'a>(&mut self, equations: impl Iterator<Item = (&'a Equation, i64)>) {
        let groups = &mut self.list[..self.index.len()];
        groups.iter_mut().for_each(|group| group.shifted = 0);
        self.shares.fill(0);
        for (equation, share) in equations {
            self.shares[equation.first_member()] = share;
            for group in &mut *groups {
                group.shifted |= u32::from(equation.between(group.ends) != 0) * equation.members;
            }
        }
    }

    pub fn of(&self, own: &Move) -> Option<&Group> {
        let shifts = self.packed[own.to as usize] - self.packed[own.from as usize];
        self.index.get(&shifts).map(|&at| &self.list[at])
    }

    pub fn shifting(&self, equation: &Equation) -> impl Iterator<Item = &Group> {
        self.list[..self.index.len()].iter().filter(|own| own.shifted & equation.members != 0)
    }

    /// The equation's part of a loss that these `members` share.
    pub fn part(&self, equation: &Equation, shifted: u32) -> Part {
        let own = self.shares[equation.first_member()];
        let others = bits(shifted & !equation.members).map(|bit| self.shares[bit]);
        Part { own, total: own + others.sum::<i64>() }
    }
}

pub fn bits(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = set.trailing_zeros() as usize;
        (set != 0).then(|| set &= set - 1).map(|()| bit)
    })
}

#[derive(Clone, Copy)]
pub struct Part {
    pub own: i64,
    pub total: i64,
}

impl Part {
    /// For each unit of a shift.
    pub fn over(self, shift: i64) -> Self {
        Self { total: self.total * shift.abs(), ..self }
    }

    /// Rounded down, exactly as the proof checker does it.
    #[inline(always)]
    pub fn of(self, loss: Objective) -> Objective {
        // A shift is far quicker than a division.
        if self.total == self.own {
            loss
        } else if self.total == 2 * self.own {
            std::array::from_fn(|k| loss[k] >> 1).max([0; 4])
        } else {
            std::array::from_fn(|k| (loss[k] * self.own).div_euclid(self.total)).max([0; 4])
        }
    }
}
