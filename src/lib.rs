//! Clears the day-ahead auction of the Eurasian Economic Union's common electricity market.
//!
//! Read a [`Case`] from its folder with [`read_case`], or build one in code, and [`clear`] it.
//! Money and volumes are exact [`Decimal`]s, and one case has exactly one result.
//!
//! ```
//! use crossclear::{Bid, Case, Decimal, Offer, Settings, Side, clear};
//!
//! let submitted = "2027-01-14T08:00:00+03:00".parse()?;
//! let case = Case::builder("2027-01-15".parse()?, "RUB", Decimal::ONE)
//!     .hours(1)
//!     .zone("RU-1", "RU")
//!     .zone("BY", "BY")
//!     .section("RU1-BY", ["RU-1", "BY"])
//!     .capacity("RU-1", "BY", None, 80)
//!     .capacity("BY", "RU-1", None, 80)
//!     .bid(
//!         Bid::new("S1", "Volga Power", Side::Sell, "RU-1", submitted)
//!             .offer(Offer::new(1, 100).price("RU1-BY", 1200)),
//!     )
//!     .bid(
//!         Bid::new("B1", "Minsk Supply", Side::Buy, "BY", submitted)
//!             .offer(Offer::new(1, 60).min_volume(20).price("RU1-BY", 2000)),
//!     )
//!     .build()?;
//!
//! let clearing = clear(&case, &Settings::default())?;
//!
//! // Supply is left over, so the seller's price stands.
//! assert_eq!(clearing.price(1, "RU-1", "BY"), Some(Decimal::from(1200)));
//! assert_eq!(clearing.volume(), Decimal::from(60));
//! assert_eq!(clearing.welfare(), Decimal::from(48_000));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Morning`] does all that the command `clear` does, from [`CaseFiles`] in a folder or in memory.
//! A [`Clearing`] also gives each bid's [outcome](Clearing::outcomes) and
//! [explanation](Clearing::explain), and [`Documents`] renders its report and statements.

// Shards, templates and the researcher's tools are reached only from the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod auction;
mod audit;
mod base;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "desk")]
#[doc(hidden)]
pub mod desk;
mod folder;
mod input;
mod lab;
#[cfg(feature = "national")]
pub mod national;
mod results;
mod solver;
mod study;
mod tables;
mod web;

pub use auction::case::{Bid, Case, CaseBuilder, Offer, Rejection, RejectionReason, Side};
pub use auction::clearing::{
    Allocation, Clearing, Crossing, Deal, Flow, Hour, Market, Settings, SolverChoice, Status, clear,
};
pub use auction::pricing::PriceRule;
pub use audit::{Finding, Verdict, verify};
pub use base::error::Error;
pub use base::fault::{Fault, Faults};
pub use base::interrupt::Interrupt;
pub use base::text::{Lang, Warning};
#[cfg(feature = "cli")]
pub use cli::run_command;
pub use folder::OutputFile;
pub use input::{CaseFile, CaseFiles, LoadedCase, read_case};
pub use jiff::{Timestamp, civil::Date, civil::Time, tz::Offset};
pub use lab::generate::Generator;
#[doc(hidden)]
pub use lab::{fuzzing, internals};
pub use results::documents::Format;
pub use results::explain::Explanation;
pub use results::stored::{read_result, write_result};
pub use results::{BidOutcome, Documents, Morning, settle};
pub use rust_decimal::Decimal;
pub use study::{Study, StudyResult};
pub use tables::view::{ColumnKind, Table, Value};

/// Plug a solver of your own into [`clear`] with [`Settings::plug_in`], or into the whole command
/// line with `run`. `examples/greedy.rs` is a complete one.
pub mod plugin {
    #[cfg(feature = "cli")]
    pub use crate::cli::run_with_solver as run;
    pub use crate::solver::plugin::{Answer, Bid, Direction, ModelBid, Problem, Solver};
}

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Guide;

#[cfg(doctest)]
#[doc = include_str!("../docs/guides/own-solver.md")]
struct SolverGuide;
