//! What a model's columns stand for, in the case's own ids.

use crate::auction::Auction;
use crate::auction::case::Direction;
use crate::auction::routing::RouteId;
use crate::base::units::Price;
use crate::solver::milp::program::Variable;
use crate::solver::problem::Problem;

/// With a row's prefix it stays under the 100 characters that CBC reads.
const LONGEST_NAME: usize = 64;

#[derive(Default)]
pub struct Meaning<'a> {
    pub kind: &'static str,
    pub bid: Option<&'a str>,
    /// Zone ids joined by `>`: a route, a market or a direction.
    pub route: Option<String>,
    pub price: Option<Price>,
}

impl<'a> Meaning<'a> {
    pub fn of(variable: Variable, auction: &'a Auction, problem: &Problem) -> Self {
        let topology = &auction.case.topology;
        let bid = |index: usize| Some(&*auction.bid_of_rank(problem.bids[index].rank as u32).id);
        let route = |path: usize| Some(auction.routes.get(RouteId(path as u32)).label.clone());
        let along = |kind, direction: usize| {
            let (from, to) = topology.ends(Direction(direction as u32));
            let route = Some(format!("{}>{}", topology.zone(from).id, topology.zone(to).id));
            Self { kind, route, ..Self::default() }
        };
        match variable {
            Variable::Volume(index) => {
                let model_bid = &problem.model_bids[index];
                Self {
                    kind: problem.bid_of(model_bid).side.as_str(),
                    bid: bid(model_bid.bid as usize),
                    route: route(model_bid.path as usize),
                    price: Some(Price(model_bid.price)),
                }
            }
            Variable::Route(path) => Self { kind: "route", route: route(path), ..Self::default() },
            Variable::On(index) => Self { kind: "on", bid: bid(index), ..Self::default() },
            Variable::Market(market) => along("market", market),
            Variable::Flow(direction) => along("flow", direction),
            Variable::AtLeast { market, price } => {
                Self { price: Some(Price(price)), ..along("price_from", market) }
            }
        }
    }

    /// Such as `sell7_S12_RU_1.BY`. Only ASCII letters and digits of an id survive, since no
    /// more is safe in every reader; the column's number keeps the name unique.
    pub fn name(&self, column: usize) -> String {
        let level =
            self.price.filter(|_| self.bid.is_none()).map(|price| price.exact().to_string());
        let mut name = format!("{}{column}", self.kind);
        for part in [self.bid, self.route.as_deref(), level.as_deref()].into_iter().flatten() {
            for letter in std::iter::once('_').chain(part.chars()) {
                match letter {
                    '>' | '.' => name.push('.'),
                    _ if letter.is_ascii_alphanumeric() => name.push(letter),
                    _ if !name.ends_with('_') => name.push('_'),
                    _ => {}
                }
            }
        }
        name.truncate(LONGEST_NAME);
        name
    }
}
