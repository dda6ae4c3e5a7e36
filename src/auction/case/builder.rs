//! A case built in code, under the same checks as one read from files.

use std::sync::Arc;

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;
use rust_decimal::Decimal;

use super::{
    Batch, Bid, Book, CapacityDraft, Case, Checked, Collateral, GridDraft, Scope, SectionDraft,
    TariffRow, Tariffs, Terms, Zone, add_funds,
};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults, Place};
use crate::base::text::text;

/// Gathers the parts of a [`Case`] in any order; [`build`](Self::build) checks them all.
///
/// The methods are named after the keys of `market.toml` and the tables, and have their defaults.
#[derive(Clone, Debug)]
#[must_use]
pub struct CaseBuilder {
    terms: Terms,
    volume_step: Option<Decimal>,
    grid: GridDraft,
    deviation_contracts: Vec<(String, bool)>,
    coefficients: Vec<(String, Decimal)>,
    capacities: Vec<([String; 2], Option<u32>, Decimal)>,
    tariffs: Vec<([String; 3], Option<u32>, Decimal)>,
    funds: Vec<(String, Decimal)>,
    bids: Vec<Bid>,
}

impl Case {
    /// Starts a case for a delivery day. The currency is a label for prices, which are per MWh.
    pub fn builder(
        date: Date,
        currency: &str,
        counterflow_coefficient: impl Into<Decimal>,
    ) -> CaseBuilder {
        CaseBuilder {
            terms: Terms::new(date, owned(currency), counterflow_coefficient.into()),
            volume_step: None,
            grid: GridDraft::default(),
            deviation_contracts: Vec::new(),
            coefficients: Vec::new(),
            capacities: Vec::new(),
            tariffs: Vec::new(),
            funds: Vec::new(),
            bids: Vec::new(),
        }
    }
}

impl CaseBuilder {
    /// The hours in the day, 1 to 25. The default is 24.
    pub fn hours(mut self, hours: u32) -> Self {
        self.terms.hours = hours as usize;
        self
    }

    /// The number of the hour that starts at 00:00: 0, or by default 1.
    pub fn first_hour(mut self, number: u32) -> Self {
        self.terms.first_hour = number;
        self
    }

    /// The smallest volume that can be traded, in MWh. The default is 0.001.
    pub fn volume_step(mut self, mwh: impl Into<Decimal>) -> Self {
        self.volume_step = Some(mwh.into());
        self
    }

    /// Market time, in which messages give instants. The default is +03:00.
    pub fn utc_offset(mut self, offset: Offset) -> Self {
        self.terms.utc_offset = offset;
        self
    }

    /// Rejects the bids submitted before this instant.
    pub fn gate_opens(mut self, instant: Timestamp) -> Self {
        self.terms.gate_opens = Some(instant);
        self
    }

    /// Rejects the bids submitted after this instant.
    pub fn gate_closes(mut self, instant: Timestamp) -> Self {
        self.terms.gate_closes = Some(instant);
        self
    }

    /// Rejects the bids with a price below this.
    pub fn price_floor(mut self, price: impl Into<Decimal>) -> Self {
        self.terms.price_floor = Some(price.into());
        self
    }

    /// Rejects the bids with a price above this.
    pub fn price_cap(mut self, price: impl Into<Decimal>) -> Self {
        self.terms.price_cap = Some(price.into());
        self
    }

    /// Adds a zone that lies in a state.
    pub fn zone(mut self, id: &str, state: &str) -> Self {
        let zone = Zone { id: owned(id), name: None, state: owned(state), position: None };
        self.grid.zones.push((zone, Place::default()));
        self
    }

    /// Adds a section between two zones. Each of its directions needs a capacity.
    pub fn section(mut self, id: &str, zones: [&str; 2]) -> Self {
        let section = SectionDraft {
            id: owned(id),
            name: None,
            zones: zones.map(owned),
            deviation_contract: true,
            counterflow_coefficient: None,
        };
        self.grid.sections.push((section, Place::default()));
        self
    }

    /// Says whether a section has a deviation contract, as it does by default. No buy route
    /// crosses a section without one.
    pub fn deviation_contract(mut self, section: &str, is_signed: bool) -> Self {
        self.deviation_contracts.push((owned(section), is_signed));
        self
    }

    /// Gives a section a counter-flow coefficient of its own.
    pub fn counterflow_coefficient(mut self, section: &str, value: impl Into<Decimal>) -> Self {
        self.coefficients.push((owned(section), value.into()));
        self
    }

    /// Sets a direction's free capacity in MW: for one hour, or for all that have none of their own.
    pub fn capacity(
        mut self,
        from: &str,
        to: &str,
        hour: Option<u32>,
        megawatts: impl Into<Decimal>,
    ) -> Self {
        self.capacities.push(([from, to].map(owned), hour, megawatts.into()));
        self
    }

    /// Sets a state's transit rate per MWh between two sections. `None` fits any section or hour.
    pub fn tariff(
        mut self,
        state: &str,
        entry: Option<&str>,
        exit: Option<&str>,
        hour: Option<u32>,
        rate: impl Into<Decimal>,
    ) -> Self {
        let names = [state, entry.unwrap_or_default(), exit.unwrap_or_default()];
        self.tariffs.push((names.map(owned), hour, rate.into()));
        self
    }

    /// Sets a participant's free funds, and so turns the collateral check on for all buyers.
    pub fn collateral(mut self, participant: &str, free_funds: impl Into<Decimal>) -> Self {
        self.funds.push((owned(participant), free_funds.into()));
        self
    }

    /// Adds a bid.
    pub fn bid(mut self, bid: Bid) -> Self {
        self.bids.push(bid);
        self
    }

    /// Checks the parts and makes the case.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] with every fault outside the bids. A fault inside one bid only rejects
    /// it, unless every bid has one or most number their hours from the other base.
    pub fn build(mut self) -> Result<Case, Error> {
        let mut faults = Faults::default();
        if let Some(mwh) = self.volume_step {
            faults.keep(self.terms.set_volume_step(mwh));
        }
        self.terms.faults().into_iter().for_each(|(_, fault)| faults.push(fault));
        let mut grid = std::mem::take(&mut self.grid);
        for (id, is_signed) in &self.deviation_contracts {
            faults.keep(section(&mut grid, id).map(|found| found.deviation_contract = *is_signed));
        }
        for (id, value) in &self.coefficients {
            faults.keep(
                section(&mut grid, id).map(|found| found.counterflow_coefficient = Some(*value)),
            );
        }
        let Some(topology) = grid.finish(&mut faults).filter(|_| faults.count() == 0) else {
            return Err(faults.into());
        };

        let scope = Scope { terms: &self.terms, topology: &topology };
        let mut report = |outcome: Checked<()>| {
            if let Err(flaw) = outcome {
                faults.push_with(flaw.kind(), || flaw.fault(scope, None, None));
            }
        };
        let mut capacities = CapacityDraft::new(scope);
        for ([from, to], hour, megawatts) in &self.capacities {
            let add = |direction| capacities.add(direction, hour.map(i64::from), Ok(*megawatts));
            report(scope.direction(from, to).and_then(add));
        }
        let mut tariffs = Tariffs::default();
        for ([state, entry, exit], hour, rate) in &self.tariffs {
            let row = TariffRow { state, entry, exit, hour: hour.map(i64::from), rate: *rate };
            report(tariffs.add(scope, &row));
        }
        let mut collateral = Collateral::default();
        for (participant, funds) in &self.funds {
            report(add_funds(&mut collateral, participant, *funds));
        }
        let mut batch = Batch::new(scope, self.bids.len());
        self.bids.iter().for_each(|bid| report(bid.enter(&mut batch)));
        let book = Arc::new(Book::gather(scope, None, Vec::new(), &mut [batch], &mut faults));
        let (capacities, missing) = capacities.finish();
        missing.into_iter().for_each(|fault| faults.push(fault));
        if faults.count() > 0 {
            return Err(faults.into());
        }
        let collateral = (!collateral.is_empty()).then(|| Arc::new(collateral));
        Ok(Case {
            terms: self.terms,
            topology: Arc::new(topology),
            book,
            capacities,
            tariffs,
            collateral,
        })
    }
}

fn owned(name: &str) -> String {
    name.trim().to_owned()
}

fn section<'a>(grid: &'a mut GridDraft, id: &str) -> Result<&'a mut SectionDraft, Box<Fault>> {
    let mut sections = grid.sections.iter_mut().map(|(section, _)| section);
    sections.find(|section| section.id == id).ok_or_else(|| {
        let problem = text!("unknown section \"{id}\"", "неизвестное сечение «{id}»");
        Box::new(Fault::new("grid", problem, text!("declare it", "объявите его")))
    })
}
