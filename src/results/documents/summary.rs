//! A cleared day in a few figures.

use crate::auction::case::Direction;
use crate::auction::clearing::{ClearedHour, Clearing, Status};
use crate::base::units::Exact;

/// A market that traded, over the whole day.
pub struct MarketDay {
    pub direction: Direction,
    pub hours: usize,
    pub volume: Exact,
    pub lowest_price: Exact,
    pub highest_price: Exact,
}

/// A direction that carries energy and can carry no more.
pub struct FullDirection {
    pub direction: Direction,
    pub hours: Vec<u32>,
    /// Those of the hours in which only the counter-flow cap holds it.
    pub capped_hours: Vec<u32>,
}

pub struct DaySummary {
    pub welfare: Exact,
    pub volume: Exact,
    /// By how much welfare might still rise in the hours that are only feasible.
    pub gap: Exact,
    pub deals: usize,
    pub admitted_bids: usize,
    pub rejected_bids: usize,
    pub is_collateral_checked: bool,
    pub feasible_hours: Vec<u32>,
    /// How many hours have a proof of their welfare.
    pub proven_hours: usize,
    pub markets: Vec<MarketDay>,
    pub full_directions: Vec<FullDirection>,
}

impl DaySummary {
    pub fn new(clearing: &Clearing) -> Self {
        let (auction, hours) = (&clearing.auction, &clearing.hours);
        let (topology, step) = (&auction.case.topology, auction.case.terms.volume_step);
        let sum = |part: fn(&ClearedHour) -> i128| hours.iter().map(part).sum();
        let markets = hours.iter().flat_map(|hour| &hour.settlement.markets);
        let full_directions = topology.directions().filter_map(|direction| {
            let hours = clearing.hours_where(|hour| hour.settlement.is_congested(direction));
            let capped_hours = clearing.hours_where(|ClearedHour { settlement, .. }| {
                settlement.is_congested(direction)
                    && !settlement.fullness[direction.index()].capacity
            });
            (!hours.is_empty()).then_some(FullDirection { direction, hours, capped_hours })
        });
        Self {
            welfare: step.currency(sum(|hour| hour.settlement.score.welfare)),
            volume: step.scaled(sum(|hour| hour.settlement.score.volume)),
            gap: step.currency(sum(|hour| hour.effort.gap)),
            deals: markets.map(|market| market.deals.len()).sum(),
            admitted_bids: auction.admission.ranked.len(),
            rejected_bids: auction.admission.rejections.len(),
            is_collateral_checked: auction.case.collateral.is_some(),
            feasible_hours: clearing.hours_where(|hour| hour.status != Status::Optimal),
            proven_hours: hours.iter().filter(|hour| hour.certificate.is_some()).count(),
            markets: topology.markets().filter_map(|market| market_day(clearing, market)).collect(),
            full_directions: full_directions.collect(),
        }
    }
}

fn market_day(clearing: &Clearing, direction: Direction) -> Option<MarketDay> {
    let markets = || clearing.hours.iter().filter_map(|hour| hour.settlement.market(direction));
    // All prices have one scale.
    let prices = || markets().filter_map(|market| market.price);
    let steps = markets().map(|market| i128::from(market.volume.0)).sum();
    Some(MarketDay {
        direction,
        hours: prices().count(),
        volume: clearing.auction.case.terms.volume_step.scaled(steps),
        lowest_price: prices().min_by_key(|price| price.mantissa())?,
        highest_price: prices().max_by_key(|price| price.mantissa())?,
    })
}
