//! What `clear` prints.

use std::path::Path;

use super::Console;
use crate::clearing::Clearing;

/// Warns of rejected bids and of hours that are only feasible, and prints the day in short.
pub fn print(_: &Clearing, _out: &Path, _: &Console) {}
