//! A bid built in code.

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Batch, Checked, Column, HeadRow, QuoteRow, Side, name};
use crate::base::fault::cell::CellDefect;

/// A bid for [`CaseBuilder::bid`](super::CaseBuilder::bid): one side and zone, and an [`Offer`]
/// for each of its hours. A fault in it rejects the bid, as it would in a file.
#[derive(Clone, Debug)]
#[must_use]
pub struct Bid {
    id: String,
    participant: String,
    side: Side,
    zone: String,
    submitted_at: Timestamp,
    offers: Vec<Offer>,
}

impl Bid {
    /// A bid with no hours yet. The earlier of two equal bids is served first.
    pub fn new(
        id: &str,
        participant: &str,
        side: Side,
        zone: &str,
        submitted_at: Timestamp,
    ) -> Self {
        let [id, participant, zone] = [id, participant, zone].map(|name| name.trim().to_owned());
        Self { id, participant, side, zone, submitted_at, offers: Vec::new() }
    }

    /// Adds an hour.
    pub fn offer(mut self, offer: Offer) -> Self {
        self.offers.push(offer);
        self
    }

    pub(super) fn enter<'a>(&'a self, batch: &mut Batch<'a>) -> Checked<()> {
        if self.offers.is_empty() {
            batch.reject(&self.id, Column::Hour.flaw(CellDefect::Missing), None)?;
        }
        for offer in &self.offers {
            if offer.prices.is_empty() {
                batch.reject(&self.id, Column::Price.flaw(CellDefect::Missing), None)?;
                continue;
            }
            let head = HeadRow {
                id: &self.id,
                participant: name(&self.participant, Column::Participant),
                side: Ok(self.side),
                zone: &self.zone,
                submitted_at: Ok(self.submitted_at),
            };
            batch.open_run(head, None)?;
            for (section, price) in &offer.prices {
                batch.add(&Priced { offer, section, price: *price }, None);
            }
        }
        Ok(())
    }
}

/// What a [`Bid`] offers or asks in one hour: one volume, and a price at one or more sections.
#[derive(Clone, Debug)]
#[must_use]
pub struct Offer {
    hour: u32,
    volume: Decimal,
    min_volume: Decimal,
    partial: bool,
    prices: Vec<(String, Decimal)>,
}

impl Offer {
    /// A volume in MWh, any part of which may be accepted.
    pub fn new(hour: u32, volume: impl Into<Decimal>) -> Self {
        let (volume, min_volume) = (volume.into(), Decimal::ZERO);
        Self { hour, volume, min_volume, partial: true, prices: Vec::new() }
    }

    /// Names a price per MWh at a section on the border of the bidder's state.
    pub fn price(mut self, section: &str, price: impl Into<Decimal>) -> Self {
        self.prices.push((section.trim().to_owned(), price.into()));
        self
    }

    /// The least that may be accepted other than nothing, in MWh.
    pub fn min_volume(mut self, mwh: impl Into<Decimal>) -> Self {
        self.min_volume = mwh.into();
        self
    }

    /// Consent to partial execution. Without it, the volume is accepted whole or not at all.
    pub fn partial(mut self, consent: bool) -> Self {
        self.partial = consent;
        self
    }
}

/// An offer at one of its sections.
struct Priced<'a> {
    offer: &'a Offer,
    section: &'a str,
    price: Decimal,
}

impl QuoteRow for Priced<'_> {
    fn hour(&self) -> Checked<i64> {
        Ok(self.offer.hour.into())
    }

    fn volume(&self) -> Checked<Decimal> {
        Ok(self.offer.volume)
    }

    fn min_volume(&self) -> Checked<Decimal> {
        Ok(self.offer.min_volume)
    }

    fn partial(&self) -> Checked<bool> {
        Ok(self.offer.partial)
    }

    fn section(&self) -> &str {
        self.section
    }

    fn price(&self) -> Checked<Decimal> {
        Ok(self.price)
    }
}
