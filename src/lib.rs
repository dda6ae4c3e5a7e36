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
mod parallel;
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

pub use audit::{Finding, Verdict, verify};
pub use clearing::{
    Allocation, Clearing, Crossing, Deal, Flow, Hour, Market, Settings, SolverChoice, Status, clear,
};
pub use error::Error;
pub use fault::{Fault, Faults};
pub use input::read_case;
pub use jiff::{Timestamp, civil::Date, tz::Offset};
pub use market::{Bid, Case, CaseBuilder, Offer, Rejection, RejectionReason, Side};
pub use pricing::PriceRule;
pub use rust_decimal::Decimal;
pub use stored::write_result;
pub use text::Lang;
