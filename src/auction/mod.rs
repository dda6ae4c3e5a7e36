//! The day-ahead auction, in memory: a case, admission (§2), routes and model bids (§3), prices
//! (§5), deals (§6), and the pipeline that runs them around a solver.

pub mod admission;
pub mod case;
pub mod clearing;
pub mod deals;
mod model_bids;
pub mod pricing;
pub mod routing;
pub mod settlement;
mod unlisted;

pub use model_bids::{Auction, HourProblem};
