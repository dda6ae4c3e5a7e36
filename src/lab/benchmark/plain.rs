//! An hour as plain JSON, for solvers that want the auction itself and no MILP.

use serde_json::{Value, json};

use crate::auction::clearing::{ClearedHour, Crossing};
use crate::auction::routing::RouteId;
use crate::auction::{Auction, HourProblem};

const FORMAT: u32 = 1;

pub fn problem(auction: &Auction, problem: &HourProblem) -> Value {
    let (terms, topology) = (&auction.case.terms, &auction.case.topology);
    let directions = topology.directions().zip(&problem.limits).map(|(direction, limit)| {
        let Crossing { section, from, to } = Crossing::of(topology, direction);
        json!({
            "section": section, "from": from, "to": to,
            "capacity": limit.net, "counterflow_cap": limit.gross,
        })
    });
    let bids = problem.bids.iter().map(|bid| {
        json!({
            "id": auction.bid_of_rank(bid.rank as u32).id,
            "side": bid.side.as_str(),
            "rank": bid.rank,
            "minimum": bid.minimum,
            "volume": bid.volume,
        })
    });
    let model_bids = problem.model_bids.iter().map(|model_bid| {
        let path = problem.path_of(model_bid);
        json!({
            "bid": model_bid.bid,
            "route": auction.routes.get(RouteId(model_bid.path)).label,
            "price": model_bid.price,
            "market": path.market,
            "loads": path.loaded,
            "sections": path.sections,
        })
    });
    json!({
        "format": FORMAT,
        "date": terms.date.to_string(),
        "hour": terms.hour_number(problem.hour),
        "currency": terms.currency,
        "volume_step": problem.step.scaled(1).to_string(),
        "directions": directions.collect::<Value>(),
        "bids": bids.collect::<Value>(),
        "model_bids": model_bids.collect::<Value>(),
    })
}

/// Its totals are in the units of `hours.csv`, and are strings, since they may pass 64 bits.
pub fn optimum(problem: &HourProblem, cleared: &ClearedHour) -> Value {
    let (step, score) = (problem.step, cleared.settlement.score);
    let mut accepted = cleared.settlement.accepted.iter().peekable();
    let volumes = problem.model_bids.iter().map(|model_bid| {
        let key = (problem.bid_of(model_bid).rank, model_bid.path);
        accepted.next_if(|own| (own.rank.into(), own.route.0) == key).map_or(0, |own| own.volume.0)
    });
    json!({
        "status": cleared.status.as_str(),
        "welfare": step.currency(score.welfare).to_string(),
        "volume": step.scaled(score.volume).to_string(),
        "priority": step.scaled(score.priority).to_string(),
        "length": step.scaled(score.length).to_string(),
        "bound": step.currency(score.welfare + cleared.effort.gap).to_string(),
        "volumes": volumes.collect::<Value>(),
    })
}
