//! Everything in the relaxation that differs from node to node.

use std::sync::Arc;

use super::inverse::Inverse;
use super::pattern_pairs::PatternPairs;
use crate::solver::native::bits::Bits;
use crate::solver::native::budget::Stop;
use crate::solver::native::matrix::{Bounds, Matrix};
use crate::solver::native::model::{Column, GubRow, Model, Objective};

/// The key of a logical variable, which is in no GUB row.
pub const NO_KEY: u32 = u32::MAX;

/// A coupling row's logical variable, which equals its activity, or a structural column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Row(u32),
    Column(u32),
}

/// The variable at one position of the basis, with what every iteration needs of it.
#[derive(Clone, Copy, Debug)]
pub struct BasisEntry {
    pub variable: Variable,
    /// The key of the column's GUB row.
    pub key: u32,
    /// The positions of one GUB row form a circular list.
    pub next: u32,
    /// Times the determinant. The bounds imply the key's too, if the GUB row has no other position.
    pub lower: i64,
    pub upper: i64,
    /// Of a column, less its key's; of a logical variable, from its row's starting dual.
    pub welfare: i64,
    /// The violation is shifted right by this many bits when the leaving variable is chosen.
    pub damping: u8,
}

impl BasisEntry {
    /// Its key and bounds are not set yet.
    pub fn new(position: usize, variable: Variable) -> Self {
        let next = position as u32;
        Self { variable, key: NO_KEY, next, lower: 0, upper: 0, welfare: 0, damping: 0 }
    }
}

/// The status of a row's logical variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowStatus {
    Basic,
    AtLower,
    AtUpper,
}

#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub bounds: Bounds,
    pub status: RowStatus,
    /// Times the determinant.
    pub dual: Objective,
}

impl Constraint {
    pub fn active_bound(&self) -> i64 {
        if self.status == RowStatus::AtUpper { self.bounds.upper } else { self.bounds.lower }
    }
}

/// What the branching decisions allow a GUB row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// It holds the bid's whole volume, and its slack is open.
    Free,
    /// It holds what the bid has above its minimum, and its slack is open.
    AboveMinimum,
    /// It holds the bid's minimum, and its slack is closed.
    Minimum,
    /// Only its slack is open.
    Off,
}

impl Mode {
    /// Whether the slack, or else the other columns, may take volume.
    #[inline]
    pub fn allows(self, is_slack: bool) -> bool {
        self != if is_slack { Self::Minimum } else { Self::Off }
    }

    #[inline]
    pub fn volume(self, gub: &GubRow) -> i64 {
        match self {
            Self::Free | Self::Off => gub.volume,
            Self::AboveMinimum => gub.volume - gub.minimum,
            Self::Minimum => gub.minimum,
        }
    }
}

#[derive(Clone, Debug)]
pub struct State {
    pub(super) matrix: Arc<Matrix>,
    pub(super) rows: Vec<Constraint>,
    /// By GUB row.
    pub(super) modes: Arc<[Mode]>,
    /// By merit order: its first closed index. A closed basic column must leave once it has volume.
    pub(super) ends: Vec<u32>,
    /// The keys by column, and again by merit index.
    pub(super) keys: Bits,
    pub(super) keys_by_merit: Bits,
    /// The objective if every key took the whole volume of its row.
    pub(super) key_objective: [i128; 4],
    pub(super) pairs: PatternPairs,
    pub(super) basis: Vec<BasisEntry>,
    /// The GUB rows with a column in the working basis.
    pub(super) basic_gubs: Bits,
    pub(super) inverse: Inverse,
    /// A bound on the 1-norm of the right-hand side.
    pub(super) rhs_bound: u128,
    /// By pattern: its product with the duals, times the determinant.
    pub(super) pattern_duals: Vec<Objective>,
    /// No dual of a row or a pattern is larger in absolute value.
    pub(super) max_dual: u64,
    /// Set when a bid that is on has no open column left.
    pub(super) is_empty: bool,
}

impl State {
    pub fn det(&self) -> i64 {
        self.inverse.det()
    }

    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    pub fn row_bounds(&self, row: usize) -> Bounds {
        self.rows[row].bounds
    }

    pub fn row_status(&self, row: usize) -> RowStatus {
        self.rows[row].status
    }

    /// Whether no branch has turned the bid on or off.
    pub fn is_free(&self, bid: u32) -> bool {
        self.mode(bid) == Mode::Free
    }

    /// A column is *open* unless a branching decision has fixed it at 0, which *closes* it.
    #[inline]
    pub fn is_open(&self, column: &Column) -> bool {
        self.mode(column.gub).allows(column.is_slack()) & !self.is_priced_out(column)
    }

    /// A rough size, for the cap on memory.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.rows[..])
            + size_of_val(&self.modes[..])
            + size_of_val(&self.ends[..])
            + size_of_val(&self.basis[..])
            + size_of_val(&self.pattern_duals[..])
            + 2 * self.keys.bytes()
            + self.pairs.bytes()
            + self.inverse.bytes()
    }

    #[inline]
    pub(super) fn mode(&self, gub: u32) -> Mode {
        self.modes[gub as usize]
    }

    #[inline]
    pub(super) fn volume_of(&self, model: &Model, gub: u32) -> i64 {
        self.mode(gub).volume(model.gub(gub))
    }

    #[inline]
    pub(super) fn is_priced_out(&self, column: &Column) -> bool {
        column.merit_index >= self.ends[column.order as usize]
    }

    pub(super) fn check_overflow(&mut self) -> Result<(), Stop> {
        self.inverse.check_overflow(self.rhs_bound, self.matrix.max_norm)
    }
}
