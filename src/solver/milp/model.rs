//! §4's constraints as a mixed-integer program.

use std::collections::BTreeMap;

use super::prices::{Offer, add_price_rule};
use super::program::{Program, Terms, Variable, negated, ones, value};
use crate::solver::problem::{HourBid, Problem, Side};

/// What is known of every allocation that is still in the running.
#[derive(Clone, Debug)]
pub struct Pins {
    /// By model bid: its volume is 0.
    pub unused: Vec<bool>,
    /// By bid: all its volume trades.
    pub full: Vec<bool>,
}

impl Pins {
    /// Model bids that nothing in their market can meet never trade (§4.4).
    pub fn at_first(problem: &Problem) -> Self {
        let unused = problem.meetable().into_iter().map(|is_met| !is_met).collect();
        Self { unused, full: vec![false; problem.bids.len()] }
    }
}

#[derive(Clone, Debug)]
pub struct Model<'a> {
    pub problem: &'a Problem,
    pub program: Program,
    /// The model bid of each of the first columns.
    pub model_bids: Vec<usize>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem, pins: &Pins) -> Self {
        let mut model = Self { problem, program: Program::default(), model_bids: Vec::new() };
        let columns: Vec<_> = problem.bids.iter().map(|bid| model.add_volumes(bid, pins)).collect();
        for (bid, columns) in columns.iter().enumerate().filter(|(_, list)| !list.is_empty()) {
            model.add_range(bid, columns, pins.full[bid]);
        }
        model.add_grid();
        model
    }

    /// The most that can flow in a direction: the opposite flow makes room, up to its own cap.
    fn room(&self, direction: usize) -> i64 {
        let (limit, opposite) =
            (self.problem.limits[direction], self.problem.limits[direction ^ 1]);
        let netted = limit.net.saturating_add(opposite.gross.unwrap_or(i64::MAX));
        netted.min(limit.gross.unwrap_or(i64::MAX))
    }

    fn path_room(&self, path: usize) -> i64 {
        let path = &self.problem.paths[path];
        path.loaded.iter().fold(self.room(path.market), |room, &next| room.min(self.room(next)))
    }

    fn add_volumes(&mut self, bid: &HourBid, pins: &Pins) -> Vec<usize> {
        let room = |index: usize| self.path_room(self.problem.model_bids[index].path as usize);
        let open: Vec<_> = (bid.model_bids.clone())
            .map(|index| (index, room(index).min(bid.volume)))
            .filter(|&(index, most)| most > 0 && !pins.unused[index])
            .collect();
        if open.iter().fold(0_i64, |sum, &(_, most)| sum.saturating_add(most)) < bid.minimum {
            return Vec::new();
        }
        self.model_bids.extend(open.iter().map(|&(index, _)| index));
        open.iter()
            .map(|&(index, most)| self.program.column(Variable::Volume(index), most))
            .collect()
    }

    /// A bid's total is 0, or lies between its minimum and its volume (§4.2).
    fn add_range(&mut self, index: usize, columns: &[usize], is_full: bool) {
        let (bid, program) = (&self.problem.bids[index], &mut self.program);
        let most = program.reach(columns).min(bid.volume);
        if is_full {
            match *columns {
                [only] => program.fix(only, most),
                _ => program.equal("full", ones(columns), most),
            }
        } else if bid.minimum > 1 {
            let on = program.column(Variable::On(index), 1);
            if bid.minimum == most {
                program.equal("all_or_nothing", ones(columns).chain([(on, -most)]), 0);
            } else {
                program.at_most("volume", ones(columns).chain([(on, -most)]), 0);
                program.at_most("minimum", negated(ones(columns)).chain([(on, bid.minimum)]), 0);
            }
        } else if columns.len() > 1 {
            program.at_most("volume", ones(columns), most);
        }
    }

    /// The balance and price of each market, and the limits on flows (§4.3, §4.4).
    fn add_grid(&mut self) {
        let problem = self.problem;
        let directions = problem.limits.len();
        let mut by_path: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let mut offers = vec![Vec::new(); directions];
        for (column, &index) in self.model_bids.iter().enumerate() {
            let model_bid = &problem.model_bids[index];
            let bid = problem.bid_of(model_bid);
            by_path.entry(model_bid.path as usize).or_default().push(column);
            offers[problem.path_of(model_bid).market].push(Offer {
                column,
                side: bid.side,
                price: model_bid.price,
                bid: model_bid.bid,
                most: bid.volume,
            });
        }
        let mut sides = vec![[Vec::new(), Vec::new()]; directions];
        let mut loads = vec![Vec::new(); directions];
        for (index, columns) in by_path {
            let total = self.program.sum(Variable::Route(index), &columns, self.path_room(index));
            let path = &problem.paths[index];
            sides[path.market][path.side as usize].push(total);
            path.loaded.iter().for_each(|&direction| loads[direction].push(total));
        }
        for (market, offers) in offers.iter_mut().enumerate().filter(|(_, all)| !all.is_empty()) {
            let [sells, buys] = &sides[market];
            let cap = self.room(market).min(self.program.reach(buys));
            let sold = self.program.sum(Variable::Market(market), sells, cap);
            self.program.equal("balance", ones(buys).chain([(sold, -1)]), 0);
            let cap = self.program.columns[sold].upper;
            offers.iter_mut().for_each(|offer| offer.most = offer.most.min(cap));
            add_price_rule(&mut self.program, market, offers);
        }
        let flows: Vec<_> = (loads.iter().enumerate())
            .map(|(direction, routes)| {
                let room = self.room(direction);
                (!routes.is_empty())
                    .then(|| self.program.sum(Variable::Flow(direction), routes, room))
            })
            .collect();
        for (direction, limit) in problem.limits.iter().enumerate() {
            if let Some(flow) = flows[direction] {
                let opposite = flows[direction ^ 1].map(|column| (column, -1));
                self.program.at_most(
                    "capacity",
                    opposite.into_iter().chain([(flow, 1)]),
                    limit.net,
                );
            }
        }
    }

    /// Gives each model bid's column a coefficient.
    pub fn terms(&self, coefficient: impl Fn(usize) -> i64) -> Terms {
        let terms = self.model_bids.iter().map(|&index| coefficient(index)).enumerate();
        terms.filter(|&(_, coefficient)| coefficient != 0).collect()
    }

    /// The value of every column under an allocation that keeps §4 and the pins.
    pub fn point(&self, volumes: &[i64]) -> Vec<i64> {
        let problem = self.problem;
        let mut highest_sells = vec![i64::MIN; problem.limits.len()];
        for (sell, _) in problem.accepted(volumes) {
            let path = problem.path_of(sell);
            if path.side == Side::Sell {
                highest_sells[path.market] = highest_sells[path.market].max(sell.price);
            }
        }
        let mut point = vec![0; self.program.columns.len()];
        for (index, column) in self.program.columns.iter().enumerate() {
            point[index] = match column.variable {
                Variable::Volume(model_bid) => volumes[model_bid],
                Variable::On(bid) => {
                    volumes[problem.bids[bid].model_bids.clone()].iter().any(|&v| v > 0).into()
                }
                Variable::AtLeast { market, price } => (highest_sells[market] >= price).into(),
                _ => (column.definition)
                    .map_or(0, |row| value(&self.program.rows[row].terms, &point) as i64),
            };
        }
        point
    }

    /// The allocation nearest to a solver's values. It has yet to be checked.
    pub fn rounded(&self, values: &[f64]) -> Vec<i64> {
        let mut volumes = vec![0; self.problem.model_bids.len()];
        for (&index, value) in self.model_bids.iter().zip(values) {
            volumes[index] = value.round() as i64;
        }
        volumes
    }
}
