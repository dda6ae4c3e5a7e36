//! Tables as rows of cells, and the formats that they are written in.
//!
//! A table's owner gives a [`layout::Layout`] and the rows, gathers its tables in a
//! [`document::Document`], and has [`files::files`] write that in any format.

pub mod csv;
pub mod document;
pub mod files;
mod json;
pub mod layout;
pub mod numbers;
#[cfg(test)]
pub mod schema;
mod xlsx;

use crate::base::units::Exact;

#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    Empty,
    /// Text that may come from a user, and must never act as anything else.
    Text(&'a str),
    Number(Exact),
    /// A number with every decimal of its scale, trailing zeros included.
    #[cfg_attr(not(feature = "national"), allow(dead_code))]
    Fixed(Exact),
}

impl From<u32> for Cell<'_> {
    fn from(number: u32) -> Self {
        Self::Number(Exact::new(number.into(), 0))
    }
}

/// Takes a table's rows one by one.
pub type Sink<'s> = &'s mut dyn FnMut(&[Cell<'_>]);

/// A sink that is told the width of each row, so that it can be compiled for that row's cells.
pub trait Rows {
    fn push<const N: usize>(&mut self, cells: [Cell<'_>; N]);
}

impl Rows for Sink<'_> {
    fn push<const N: usize>(&mut self, cells: [Cell<'_>; N]) {
        self(&cells);
    }
}
