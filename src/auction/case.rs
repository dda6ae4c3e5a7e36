//! A validated case: the terms of the day, the grid, the bids and their limits. No I/O.

mod bid;
mod book;
mod builder;
mod capacities;
mod collateral;
mod column;
mod flaw;
mod flaws;
mod form;
mod gather;
mod grid;
mod misnumbering;
mod scope;
mod tariffs;
mod terms;
mod topology;

use std::sync::Arc;

use rust_decimal::Decimal;

pub use crate::solver::problem::Side;
pub use bid::{Bid, Offer};
pub use book::{Book, Quote, Rejection, RejectionReason, SubmittedBid};
pub use builder::CaseBuilder;
pub use capacities::{Capacities, CapacityDraft};
pub use collateral::{Collateral, add_funds};
pub use column::Column;
pub use flaw::{Checked, Defect, Flaw};
pub use form::{Batch, HeadRow, QuoteRow};
pub use grid::{GridDraft, SectionDraft};
pub use misnumbering::{has_sound_bid, misnumbering};
pub use scope::{Scope, name};
pub use tariffs::{Leg, TariffKey, TariffRow, Tariffs};
pub use terms::Terms;
pub use topology::{Direction, Section, SectionId, StateId, Topology, Zone, ZoneId};

/// The file that holds a case's terms, which messages refer to.
pub const MARKET_FILE: &str = "market.toml";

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
    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope { terms: &self.terms, topology: &self.topology }
    }

    /// The counter-flow coefficient of a section: its own, or the market's (§4.3.3).
    pub(crate) fn counterflow_coefficient(&self, section: SectionId) -> Decimal {
        let own = self.topology.section(section).counterflow_coefficient;
        own.unwrap_or(self.terms.counterflow_coefficient)
    }
}
