//! The result tables as rows of cells, for every format to write.

use crate::clearing::Clearing;
use crate::market::{Direction, Topology};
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
    pub rows: fn(&Clearing, Sink),
}

pub const HOURS: Table = Table {
    name: "hours",
    columns: &["hour", "status", "welfare", "volume", "priority"],
    rows: hours,
};

pub const PRICES: Table = Table {
    name: "prices",
    columns: &["hour", "section", "from", "to", "price", "volume", "rule"],
    rows: prices,
};

pub const ALLOCATIONS: Table = Table {
    name: "allocations",
    columns: &["hour", "bid", "route", "model_price", "volume"],
    rows: allocations,
};

pub const DEALS: Table = Table {
    name: "deals",
    columns: &[
        "hour",
        "section",
        "from",
        "to",
        "sell_bid",
        "buy_bid",
        "route",
        "volume",
        "price",
        "transit_rate",
        "seller_receives",
        "transit_cost",
        "buyer_pays",
        "seller",
        "buyer",
    ],
    rows: deals,
};

pub const FLOWS: Table = Table {
    name: "flows",
    columns: &["hour", "section", "from", "to", "flow", "net_flow"],
    rows: flows,
};

pub const REJECTIONS: Table = Table {
    name: "rejections",
    columns: &["bid", "reason", "detail", "line", "column"],
    rows: rejections,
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
    rows: outcomes,
};

/// The tables of every result.
pub const TABLES: &[Table] = &[HOURS, PRICES, ALLOCATIONS, DEALS, FLOWS, REJECTIONS, OUTCOMES];

/// The cells `section`, `from` and `to`.
pub fn direction_cells(topology: &Topology, direction: Direction) -> [Cell<'_>; 3] {
    let (from, to) = topology.ends(direction);
    [&topology.section(direction.section()).id, &topology.zone(from).id, &topology.zone(to).id]
        .map(|id| Cell::Text(id))
}

fn hours(clearing: &Clearing, sink: Sink) {
    let step = clearing.auction.case.terms.volume_step;
    for (number, hour) in clearing.numbered_hours() {
        let score = hour.settlement.score;
        sink(&[
            number.into(),
            Cell::Text(hour.status.as_str()),
            Cell::Number(step.currency(score.welfare)),
            Cell::Number(step.scaled(score.volume)),
            Cell::Number(step.scaled(score.priority)),
        ]);
    }
}

fn prices(clearing: &Clearing, sink: Sink) {
    let case = &clearing.auction.case;
    for (number, hour) in clearing.numbered_hours() {
        for market in &hour.settlement.markets {
            let [section, from, to] = direction_cells(&case.topology, market.direction);
            let price = market.price.map_or(Cell::Empty, Cell::Number);
            let volume = Cell::Number(case.terms.volume_step.mwh(market.volume));
            sink(&[
                number.into(),
                section,
                from,
                to,
                price,
                volume,
                Cell::Text(market.rule.as_str()),
            ]);
        }
    }
}

fn allocations(clearing: &Clearing, sink: Sink) {
    let auction = &clearing.auction;
    for (number, hour) in clearing.numbered_hours() {
        for accepted in &hour.settlement.accepted {
            sink(&[
                number.into(),
                Cell::Text(&auction.bid_of_rank(accepted.rank).id),
                Cell::Text(&auction.routes.get(accepted.route).label),
                Cell::Number(accepted.model_price.exact()),
                Cell::Number(auction.case.terms.volume_step.mwh(accepted.volume)),
            ]);
        }
    }
}

fn deals(clearing: &Clearing, sink: Sink) {
    let auction = &clearing.auction;
    let step = auction.case.terms.volume_step;
    let mut route = String::new();
    for (number, hour) in clearing.numbered_hours() {
        for market in &hour.settlement.markets {
            let Some(price) = market.price else { continue };
            let [section, from, to] = direction_cells(&auction.case.topology, market.direction);
            for deal in &market.deals {
                let (sell, buy) =
                    (auction.bid_of_rank(deal.sell.rank), auction.bid_of_rank(deal.buy.rank));
                let payment = deal.payment(step, price);
                route.clear();
                deal.write_route(&auction.routes, &mut route);
                sink(&[
                    number.into(),
                    section,
                    from,
                    to,
                    Cell::Text(&sell.id),
                    Cell::Text(&buy.id),
                    Cell::Text(&route),
                    Cell::Number(step.mwh(deal.volume)),
                    Cell::Number(price),
                    Cell::Number(deal.buy.transit_rate.exact()),
                    Cell::Number(payment.seller_receives.exact()),
                    Cell::Number(payment.transit_cost.exact()),
                    Cell::Number(payment.buyer_pays.exact()),
                    Cell::Text(&sell.participant),
                    Cell::Text(&buy.participant),
                ]);
            }
        }
    }
}

fn flows(clearing: &Clearing, sink: Sink) {
    let case = &clearing.auction.case;
    let mwh = |volume| Cell::Number(case.terms.volume_step.mwh(volume));
    for (number, hour) in clearing.numbered_hours() {
        for direction in case.topology.directions() {
            let [section, from, to] = direction_cells(&case.topology, direction);
            let (flow, net_flow) =
                (hour.settlement.flows[direction.index()], hour.settlement.net_flow(direction));
            sink(&[number.into(), section, from, to, mwh(flow), mwh(net_flow)]);
        }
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

fn outcomes(clearing: &Clearing, sink: Sink) {
    let case = &clearing.auction.case;
    let mwh = |volume| Cell::Number(case.terms.volume_step.mwh(volume));
    crate::outcomes::for_each(clearing, |outcome| {
        let full = outcome.reason.direction();
        let [section, from, to] =
            full.map_or([Cell::Empty; 3], |full| direction_cells(&case.topology, full));
        sink(&[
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
        ]);
    });
}
