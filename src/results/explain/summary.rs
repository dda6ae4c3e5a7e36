//! What one bid, or all of a participant's, came to over the day.

use serde_json::{Value, json};

use super::{Explanation, Subject};
use crate::auction::Auction;
use crate::auction::case::Side;
use crate::base::units::Money;
use crate::results::outcomes::Reason;

/// Volumes are in steps.
#[derive(Default)]
pub struct Totals {
    pub offered: i128,
    pub sold: i128,
    pub bought: i128,
    pub receives: Money,
    pub pays: Money,
}

impl Totals {
    pub fn of<'a, 'b: 'a>(explanations: impl IntoIterator<Item = &'a Explanation<'b>>) -> Self {
        let mut totals = Self::default();
        for explanation in explanations {
            let Subject::Admitted { bid, .. } = explanation.subject else { continue };
            for hour in &explanation.hours {
                totals.offered += i128::from(hour.quotes[0].volume.0);
                let payments = hour.deals.iter().map(|deal| deal.payment);
                if bid.side == Side::Sell {
                    totals.sold += i128::from(hour.accepted.0);
                    totals.receives += payments.map(|payment| payment.seller_receives).sum();
                } else {
                    totals.bought += i128::from(hour.accepted.0);
                    totals.pays += payments.map(|payment| payment.buyer_pays).sum();
                }
            }
        }
        totals
    }

    pub fn json(&self, auction: &Auction) -> Value {
        let mwh = |steps| auction.case.terms.volume_step.scaled(steps).to_string();
        json!({
            "offered": mwh(self.offered),
            "sold": mwh(self.sold),
            "bought": mwh(self.bought),
            "receives": self.receives.exact().to_string(),
            "pays": self.pays.exact().to_string(),
        })
    }
}

impl Explanation<'_> {
    /// Each reason with the numbers of its hours, in the order in which they first come.
    pub(super) fn hours_by_reason(&self) -> Vec<(Reason, Vec<u32>)> {
        let mut groups: Vec<(Reason, Vec<u32>)> = Vec::new();
        for hour in &self.hours {
            let number = self.auction.case.terms.hour_number(hour.hour);
            match groups.iter_mut().find(|(reason, _)| *reason == hour.reason) {
                Some((_, hours)) => hours.push(number),
                None => groups.push((hour.reason, vec![number])),
            }
        }
        groups
    }
}
