//! The result tables as rows of cells, for every format to write.

use crate::auction::Auction;
use crate::clearing::Clearing;
use crate::deals::Pairing;
use crate::market::{Case, Direction, Topology};
use crate::outcomes::{self, Outcome};
use crate::units::Exact;

#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    Empty,
    /// Text that may come from a user, and must never act as anything else.
    Text(&'a str),
    Number(Exact),
}

impl From<u32> for Cell<'_> {
    fn from(number: u32) -> Self {
        Self::Number(Exact::new(number.into(), 0))
    }
}

/// Takes a table's rows one by one.
pub type Sink<'s> = &'s mut dyn FnMut(&[Cell<'_>]);

#[derive(Clone, Copy)]
pub struct Table {
    pub name: &'static str,
    pub columns: &'static [&'static str],
    /// The rows of the hour with this index.
    pub rows_of_hour: fn(&Clearing, usize, Sink),
    /// The rows of no hour, which come last.
    pub rows_of_day: fn(&Clearing, Sink),
}

impl Table {
    const fn hourly(
        name: &'static str,
        columns: &'static [&'static str],
        rows_of_hour: fn(&Clearing, usize, Sink),
    ) -> Self {
        Self { name, columns, rows_of_hour, rows_of_day: |_, _| {} }
    }

    pub fn rows(&self, clearing: &Clearing, sink: Sink) {
        (0..clearing.hours.len()).for_each(|hour| (self.rows_of_hour)(clearing, hour, sink));
        (self.rows_of_day)(clearing, sink);
    }
}

/// The columns of [`deal_terms`]. Both parties see them in their statements.
pub const DEAL_TERMS: [&str; 7] =
    ["route", "volume", "price", "transit_rate", "seller_receives", "transit_cost", "buyer_pays"];

pub const HOURS: Table =
    Table::hourly("hours", &["hour", "status", "welfare", "volume", "priority"], hours);

pub const PRICES: Table =
    Table::hourly("prices", &["hour", "section", "from", "to", "price", "volume", "rule"], prices);

pub const ALLOCATIONS: Table =
    Table::hourly("allocations", &["hour", "bid", "route", "model_price", "volume"], allocations);

pub const DEALS: Table = Table::hourly(
    "deals",
    &joined::<15>(&[
        &["hour", "section", "from", "to", "sell_bid", "buy_bid"],
        &DEAL_TERMS,
        &["seller", "buyer"],
    ]),
    deals,
);

pub const FLOWS: Table =
    Table::hourly("flows", &["hour", "section", "from", "to", "flow", "net_flow"], flows);

pub const REJECTIONS: Table = Table {
    name: "rejections",
    columns: &["bid", "reason", "detail", "line", "column"],
    rows_of_hour: |_, _, _| {},
    rows_of_day: rejections,
};

pub const OUTCOMES: Table = Table {
    name: "outcomes",
    columns: &[
        "hour",
        "bid",
        "participant",
        "side",
        "offered",
        "accepted",
        "reason",
        "section",
        "from",
        "to",
    ],
    rows_of_hour: |clearing, hour, sink| {
        let case = &clearing.auction.case;
        outcomes::for_each_in(clearing, hour, |outcome| sink(&outcome_cells(case, &outcome)));
    },
    rows_of_day: |clearing, sink| {
        let case = &clearing.auction.case;
        outcomes::malformed(clearing).for_each(|outcome| sink(&outcome_cells(case, &outcome)));
    },
};

/// The tables of every result.
pub const TABLES: &[Table] = &[HOURS, PRICES, ALLOCATIONS, DEALS, FLOWS, REJECTIONS, OUTCOMES];

/// The cells `section`, `from` and `to`.
#[inline(always)]
pub fn direction_cells(topology: &Topology, direction: Direction) -> [Cell<'_>; 3] {
    let (from, to) = topology.ends(direction);
    let (section, from, to) =
        (topology.section(direction.section()), topology.zone(from), topology.zone(to));
    [Cell::Text(&section.id), Cell::Text(&from.id), Cell::Text(&to.id)]
}

/// The cells of [`DEAL_TERMS`]. The route's text is put into `route`.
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

/// A row of [`OUTCOMES`].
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

/// `N` column names from several lists.
pub const fn joined<const N: usize>(mut lists: &[&[&'static str]]) -> [&'static str; N] {
    let (mut names, mut count) = ([""; N], 0);
    while let [list, later @ ..] = lists {
        names.split_at_mut(count).1.split_at_mut(list.len()).0.copy_from_slice(list);
        (count, lists) = (count + list.len(), later);
    }
    assert!(count == N);
    names
}

fn hours(clearing: &Clearing, hour: usize, sink: Sink) {
    let (terms, cleared) = (&clearing.auction.case.terms, &clearing.hours[hour]);
    let (step, score) = (terms.volume_step, cleared.settlement.score);
    sink(&[
        terms.hour_number(hour).into(),
        Cell::Text(cleared.status.as_str()),
        Cell::Number(step.currency(score.welfare)),
        Cell::Number(step.scaled(score.volume)),
        Cell::Number(step.scaled(score.priority)),
    ]);
}

fn prices(clearing: &Clearing, hour: usize, sink: Sink) {
    let case = &clearing.auction.case;
    let number = case.terms.hour_number(hour).into();
    for market in &clearing.hours[hour].settlement.markets {
        let [section, from, to] = direction_cells(&case.topology, market.direction);
        let price = market.price.map_or(Cell::Empty, Cell::Number);
        let volume = Cell::Number(case.terms.volume_step.mwh(market.volume));
        sink(&[number, section, from, to, price, volume, Cell::Text(market.rule.as_str())]);
    }
}

fn allocations(clearing: &Clearing, hour: usize, sink: Sink) {
    let (auction, terms) = (&clearing.auction, &clearing.auction.case.terms);
    for accepted in &clearing.hours[hour].settlement.accepted {
        sink(&[
            terms.hour_number(hour).into(),
            Cell::Text(&auction.bid_of_rank(accepted.rank).id),
            Cell::Text(&auction.routes.get(accepted.route).label),
            Cell::Number(accepted.model_price.exact()),
            Cell::Number(terms.volume_step.mwh(accepted.volume)),
        ]);
    }
}

fn deals(clearing: &Clearing, hour: usize, sink: Sink) {
    let auction = &clearing.auction;
    let mut route = String::new();
    let number = auction.case.terms.hour_number(hour).into();
    for market in &clearing.hours[hour].settlement.markets {
        let Some(price) = market.price else { continue };
        let [section, from, to] = direction_cells(&auction.case.topology, market.direction);
        for deal in &market.deals {
            let (sell, buy) =
                (auction.bid_of_rank(deal.sell.rank), auction.bid_of_rank(deal.buy.rank));
            let [route, volume, price, rate, receives, transit, pays] =
                deal_terms(auction, deal, price, &mut route);
            sink(&[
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
            ]);
        }
    }
}

fn flows(clearing: &Clearing, hour: usize, sink: Sink) {
    let (case, settlement) = (&clearing.auction.case, &clearing.hours[hour].settlement);
    let mwh = |volume| Cell::Number(case.terms.volume_step.mwh(volume));
    for direction in case.topology.directions() {
        let [section, from, to] = direction_cells(&case.topology, direction);
        let (flow, net_flow) =
            (settlement.flows[direction.index()], settlement.net_flow(direction));
        sink(&[case.terms.hour_number(hour).into(), section, from, to, mwh(flow), mwh(net_flow)]);
    }
}

fn rejections(clearing: &Clearing, sink: Sink) {
    for rejection in &clearing.auction.admission.rejections {
        let fault = &rejection.fault;
        sink(&[
            Cell::Text(&rejection.bid),
            Cell::Text(rejection.reason.as_str()),
            Cell::Text(&format!("{}; {}", fault.problem, fault.mend)),
            fault.place.line.map_or(Cell::Empty, Cell::from),
            fault.place.column.as_deref().map_or(Cell::Empty, Cell::Text),
        ]);
    }
}
