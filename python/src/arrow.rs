//! Tables cross to and from Python through Arrow's C stream.
//!
//! A frame comes in as the CSV file that holds the same values, so the one reader of files reads it.

mod cells;
mod columns;
mod csv;
mod table;

use std::ffi::CStr;

pub use cells::float_text;
pub use csv::to_csv;
pub use table::Table;

/// The name of a capsule that holds a stream.
const STREAM: &CStr = c"arrow_array_stream";
