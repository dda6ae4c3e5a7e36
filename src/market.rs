//! A validated case: the terms of the day, the grid, the bids and their limits. No I/O.

mod book;
mod capacities;
mod tariffs;
mod terms;
mod topology;

use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

pub use book::{Book, Quote, Rejection, RejectionReason, Side, SubmittedBid};
pub use capacities::Capacities;
pub use tariffs::{Leg, TariffKey, Tariffs};
pub use terms::Terms;
pub use topology::{Direction, Section, SectionId, StateId, Topology, Zone, ZoneId};

/// Free funds by participant (§2.4).
pub type Collateral = FxHashMap<String, Decimal>;

/// One trading day, ready to clear. Cloning it does not copy the bids.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) terms: Terms,
    pub(crate) topology: Arc<Topology>,
    pub(crate) book: Arc<Book>,
    pub(crate) capacities: Capacities,
    pub(crate) tariffs: Tariffs,
    /// `None` turns the collateral check off.
    pub(crate) collateral: Option<Arc<Collateral>>,
}

impl Case {
    /// The counter-flow coefficient of a section: its own, or the market's (§4.3.3).
    pub(crate) fn counterflow_coefficient(&self, section: SectionId) -> Decimal {
        let own = self.topology.section(section).counterflow_coefficient;
        own.unwrap_or(self.terms.counterflow_coefficient)
    }
}
