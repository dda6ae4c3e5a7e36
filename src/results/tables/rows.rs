//! What stands in each cell of the result tables.

use crate::auction::Auction;
use crate::auction::case::{Case, Direction, Rejection, Topology};
use crate::auction::clearing::{Clearing, Crossing};
use crate::auction::deals::Pairing;
use crate::base::text::Lang;
use crate::base::units::Exact;
use crate::results::outcomes::Outcome;
use crate::tables::write::{Cell, Rows, Sink};

/// The cells `section`, `from` and `to`.
#[inline(always)]
pub fn direction_cells(topology: &Topology, direction: Direction) -> [Cell<'_>; 3] {
    let Crossing { section, from, to } = Crossing::of(topology, direction);
    [Cell::Text(section), Cell::Text(from), Cell::Text(to)]
}

/// The cells of [`DEAL_TERMS`](super::columns::DEAL_TERMS). The route's text is put into `route`.
#[inline(always)]
pub fn deal_terms<'a>(
    auction: &Auction,
    deal: &Pairing,
    price: Exact,
    route: &'a mut String,
) -> [Cell<'a>; 7] {
    let step = auction.case.terms.volume_step;
    let payment = deal.payment(step, price);
    route.clear();
    deal.write_route(&auction.routes, route);
    [
        Cell::Text(route),
        Cell::Number(step.mwh(deal.volume)),
        Cell::Number(price),
        Cell::Number(deal.buy.transit_rate.exact()),
        Cell::Number(payment.seller_receives.exact()),
        Cell::Number(payment.transit_cost.exact()),
        Cell::Number(payment.buyer_pays.exact()),
    ]
}

/// A row of the table of outcomes.
#[inline(always)]
pub fn outcome_cells<'a>(case: &'a Case, outcome: &Outcome<'a>) -> [Cell<'a>; 10] {
    let mwh = |volume| Cell::Number(case.terms.volume_step.mwh(volume));
    let full = outcome.reason.direction();
    let [section, from, to] =
        full.map_or([Cell::Empty; 3], |full| direction_cells(&case.topology, full));
    [
        outcome.hour.map_or(Cell::Empty, |hour| case.terms.hour_number(hour).into()),
        Cell::Text(outcome.bid),
        outcome.participant.map_or(Cell::Empty, Cell::Text),
        outcome.side.map_or(Cell::Empty, |side| Cell::Text(side.as_str())),
        outcome.offered.map_or(Cell::Empty, mwh),
        mwh(outcome.accepted),
        Cell::Text(outcome.reason.as_str()),
        section,
        from,
        to,
    ]
}

pub(super) fn hours(clearing: &Clearing, hour: usize, rows: &mut impl Rows) {
    let (terms, cleared) = (&clearing.auction.case.terms, &clearing.hours[hour]);
    let (step, score) = (terms.volume_step, cleared.settlement.score);
    rows.push([
        terms.hour_number(hour).into(),
        Cell::Text(cleared.status.as_str()),
        Cell::Number(step.currency(score.welfare)),
        Cell::Number(step.scaled(score.volume)),
        Cell::Number(step.scaled(score.priority)),
    ]);
}

pub(super) fn prices(clearing: &Clearing, hour: usize, rows: &mut impl Rows) {
    let case = &clearing.auction.case;
    let number = case.terms.hour_number(hour).into();
    for market in &clearing.hours[hour].settlement.markets {
        let [section, from, to] = direction_cells(&case.topology, market.direction);
        let price = market.price.map_or(Cell::Empty, Cell::Number);
        let volume = Cell::Number(case.terms.volume_step.mwh(market.volume));
        rows.push([number, section, from, to, price, volume, Cell::Text(market.rule.as_str())]);
    }
}

pub(super) fn allocations(clearing: &Clearing, hour: usize, rows: &mut impl Rows) {
    let (auction, terms) = (&clearing.auction, &clearing.auction.case.terms);
    for accepted in &clearing.hours[hour].settlement.accepted {
        rows.push([
            terms.hour_number(hour).into(),
            Cell::Text(&auction.bid_of_rank(accepted.rank).id),
            Cell::Text(&auction.routes.get(accepted.route).label),
            Cell::Number(accepted.model_price.exact()),
            Cell::Number(terms.volume_step.mwh(accepted.volume)),
        ]);
    }
}

pub(super) fn deals(clearing: &Clearing, hour: usize, rows: &mut impl Rows) {
    let auction = &clearing.auction;
    let (mut route, mut deal_number) = (String::new(), clearing.deals_before(hour));
    let number = auction.case.terms.hour_number(hour).into();
    for market in &clearing.hours[hour].settlement.markets {
        let Some(price) = market.price else { continue };
        let [section, from, to] = direction_cells(&auction.case.topology, market.direction);
        for deal in &market.deals {
            let (sell, buy) =
                (auction.bid_of_rank(deal.sell.rank), auction.bid_of_rank(deal.buy.rank));
            let [route, volume, price, rate, receives, transit, pays] =
                deal_terms(auction, deal, price, &mut route);
            deal_number += 1;
            rows.push([
                number,
                section,
                from,
                to,
                Cell::Text(&sell.id),
                Cell::Text(&buy.id),
                route,
                volume,
                price,
                rate,
                receives,
                transit,
                pays,
                Cell::Text(&sell.participant),
                Cell::Text(&buy.participant),
                deal_number.into(),
            ]);
        }
    }
}

pub(super) fn flows(clearing: &Clearing, hour: usize, rows: &mut impl Rows) {
    let (case, settlement) = (&clearing.auction.case, &clearing.hours[hour].settlement);
    let mwh = |volume| Cell::Number(case.terms.volume_step.mwh(volume));
    let number = case.terms.hour_number(hour).into();
    for direction in case.topology.directions() {
        let [section, from, to] = direction_cells(&case.topology, direction);
        let (flow, net_flow) =
            (settlement.flows[direction.index()], settlement.net_flow(direction));
        rows.push([number, section, from, to, mwh(flow), mwh(net_flow)]);
    }
}

pub fn rejection(Rejection { bid, reason, fault, .. }: &Rejection, lang: Lang, sink: Sink) {
    sink(&[
        Cell::Text(bid),
        Cell::Text(reason.as_str()),
        Cell::Text(&format!("{}; {}", fault.problem.get(lang), fault.remedy.get(lang))),
        fault.place.line.map_or(Cell::Empty, Cell::from),
        fault.place.column.as_ref().map_or(Cell::Empty, |column| Cell::Text(&column.en)),
    ]);
}
