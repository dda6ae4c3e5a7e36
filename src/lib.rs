//! Clears the day-ahead auction of the Eurasian Economic Union's common electricity market.

mod admission;
mod auction;
mod audit;
mod benchmark;
mod certificate;
mod clearing;
#[doc(hidden)]
pub mod cli;
mod deals;
mod error;
mod explain;
mod fault;
mod formula;
#[doc(hidden)]
pub mod fuzzing;
mod generate;
mod input;
#[doc(hidden)]
pub mod internals;
mod limits;
mod manifest;
mod market;
mod outcomes;
mod output;
mod papers;
mod pricing;
mod problem;
mod publish;
mod report;
mod routing;
mod settlement;
mod solver;
mod starter;
mod stored;
mod study;
mod text;
mod units;
mod web;

pub use clearing::{Clearing, Settings, SolverChoice, Status, clear};
pub use error::Error;
pub use fault::{Fault, Faults};
pub use market::{Case, Rejection, RejectionReason, Side};
pub use pricing::PriceRule;
pub use rust_decimal::Decimal;
pub use text::Lang;
