//! The supply and demand curves of every market and hour (§1.2).

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::auction::case::Side;
use crate::auction::clearing::Clearing;
use crate::base::units::{Price, Steps};

/// The volume at one model price.
#[derive(Clone, Copy, Default)]
struct Level {
    accepted: Steps,
    left: Steps,
}

type Curve = BTreeMap<Price, Level>;

/// By hour and direction, the supply and the demand, each as `price accepted left` for every
/// level, best price first, with `;` between them.
pub fn of_day(clearing: &Clearing) -> Value {
    let step = clearing.auction.case.terms.volume_step;
    let write = |(price, level): (&Price, &Level)| {
        format!("{} {} {}", price.exact(), step.mwh(level.accepted), step.mwh(level.left))
    };
    let hours = (0..clearing.hours.len()).into_par_iter().map(|hour| {
        let markets = of_hour(clearing, hour).into_iter().map(|[supply, demand]| {
            let supply: Vec<_> = supply.iter().map(write).collect();
            let demand: Vec<_> = demand.iter().rev().map(write).collect();
            json!([supply.join(";"), demand.join(";")])
        });
        markets.collect::<Value>()
    });
    hours.collect::<Vec<_>>().into()
}

/// A bid's accepted parts stand at their own model prices. What it did not trade anywhere stands
/// once in each market that it reaches, at its best model price there.
fn of_hour(clearing: &Clearing, hour: usize) -> Vec<[Curve; 2]> {
    let auction = &clearing.auction;
    let mut curves: Vec<[Curve; 2]> = Vec::new();
    curves.resize_with(auction.case.topology.directions().count(), Default::default);
    let rates = auction.transit_rates(hour);
    let mut accepted = clearing.hours[hour].settlement.accepted.iter().peekable();
    for (rank, bid, quotes) in auction.bids_in(hour) {
        let side = usize::from(bid.side == Side::Buy);
        let market = |route| auction.routes.get(route).market().index();
        let mut left = quotes[0].volume;
        while let Some(part) = accepted.next_if(|part| part.rank == rank) {
            curves[market(part.route)][side].entry(part.model_price).or_default().accepted +=
                part.volume;
            left -= part.volume;
        }
        if left == Steps(0) {
            continue;
        }
        let mut offers = Vec::new();
        auction.for_each_model_bid((bid.side, bid.zone), quotes, &rates, |route, price| {
            offers.push((market(route), price));
        });
        offers.sort_unstable_by_key(|&(market, price)| (market, -bid.side.sign() * price.0));
        offers.dedup_by_key(|(market, _)| *market);
        for (market, price) in offers {
            curves[market][side].entry(price).or_default().left += left;
        }
    }
    curves
}
