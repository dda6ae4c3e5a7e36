//! The pipeline from a case to its result, with the hours in parallel.

mod plugged;
mod quick;
mod result;
mod schedule;
mod settings;
mod views;

pub use quick::with_quick_solver;
pub use result::{ClearedHour, Clearing, Effort, Status};
pub use schedule::{solve_hours, solve_problems};
pub use settings::{Settings, SolverChoice};
pub use views::{Allocation, Crossing, Deal, Flow, Hour, Market};

use crate::auction::Auction;
use crate::auction::case::Case;
use crate::base::error::Error;

/// Clears a day: admission, routes, volumes, prices and deals.
///
/// # Errors
///
/// Where the case is past a stated limit, or no solver gives an answer that passes the exact check.
pub fn clear(case: &Case, settings: &Settings) -> Result<Clearing, Error> {
    clear_auction(Auction::open(case)?, settings)
}

pub fn clear_auction(auction: Auction, settings: &Settings) -> Result<Clearing, Error> {
    let hours: Vec<_> = (0..auction.case.terms.hours).map(|hour| (&auction, hour)).collect();
    let hours = match &settings.plugin {
        Some(plugin) => plugged::solve(&auction, plugin, settings)?,
        None => solve_hours(&hours, settings)?,
    };
    Clearing::new(auction, hours)
}
