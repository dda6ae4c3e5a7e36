//! The data that stay the same throughout one hour's search.
//!
//! Each bid is a generalised upper bound (GUB) row: a column for each model bid that can trade, and
//! a last, slack column for the rejected volume, add up to the bid's volume. A bid whose minimum is
//! below its volume has a second GUB row, which holds that minimum once the bid is on.

mod column;
mod merit_order;

use std::cell::OnceCell;
use std::ops::Range;

pub use column::{Column, ModelBidIndex, Objective, SLACK};
pub use merit_order::{COLUMN_BITS, MeritEntry, MeritOrders};

use crate::solver::gcd;
use crate::solver::problem::{HourBid, Problem, Side};

#[derive(Clone, Copy, Debug)]
pub struct GubRow {
    /// Those of the whole bid, in both of its rows.
    pub volume: i64,
    pub minimum: i64,
    pub bid: u32,
    pub first: u32,
    pub slack: u32,
    /// The bid's other GUB row, or this one where it has no other.
    pub twin: u32,
}

impl GubRow {
    /// All but the slack.
    pub fn trading_columns(&self) -> Range<u32> {
        self.first..self.slack
    }

    pub fn columns(&self) -> Range<u32> {
        self.first..self.slack + 1
    }
}

pub struct Model<'a> {
    pub problem: &'a Problem,
    /// In the order of criterion 5, with a bid's second GUB row right after its first.
    pub columns: Vec<Column>,
    /// One for each bid, in order, and then the second rows.
    pub gubs: Vec<GubRow>,
    pub merit_orders: MeritOrders,
    /// The bids that can trade and have a minimum above one step.
    pub with_minimum: Vec<u32>,
    by_volume: OnceCell<Vec<(i64, u32)>>,
    /// By route: the volume of the bids that can trade on it.
    pub on_offer: Vec<i64>,
    /// Welfare is always a multiple of this.
    pub price_gcd: i64,
    /// Of all the bids together.
    pub volume: i64,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (bids, slack_order) = (problem.bids.len(), MeritOrders::slack(problem));
        let meetable = problem.meetable();
        let mut columns = Vec::with_capacity(3 * (problem.model_bids.len() + bids) / 2);
        let mut gubs = Vec::with_capacity(3 * bids / 2);
        let (mut with_minimum, mut on_offer) = (Vec::new(), vec![0; problem.paths.len()]);
        let (mut seconds, mut price_gcd, mut volume) = (Vec::new(), 0, 0);
        for (bid, gub) in problem.bids.iter().zip(0..) {
            debug_assert!(problem.model_bids[bid.model_bids.clone()].is_sorted_by_key(|m| m.path));
            let first = columns.len() as u32;
            let slack = Column {
                welfare: 0,
                model_bid: SLACK,
                gub,
                order: slack_order,
                merit_index: 0,
                rank: 0,
                sections: 0,
                is_buy: false,
            };
            for index in bid.model_bids.clone().filter(|&index| meetable[index]) {
                let model_bid = &problem.model_bids[index];
                let path = problem.path_of(model_bid);
                on_offer[model_bid.path as usize] += bid.volume;
                // Prices are mostly whole units, and a division by a constant is far cheaper.
                if price_gcd != 1 && (price_gcd != 100 || model_bid.price % 100 != 0) {
                    price_gcd = gcd(model_bid.price, price_gcd);
                }
                columns.push(Column {
                    welfare: bid.side.sign() * model_bid.price,
                    model_bid: index as ModelBidIndex,
                    order: MeritOrders::of(path.market, bid.side) as u32,
                    rank: bid.rank as i32,
                    sections: path.sections as i16,
                    is_buy: bid.side == Side::Buy,
                    ..slack
                });
            }
            let (end, minimum) = (columns.len() as u32, bid.minimum);
            columns.push(slack);
            let mut own =
                GubRow { volume: bid.volume, minimum, bid: gub, first, slack: end, twin: gub };
            if minimum > 1 && end > first {
                with_minimum.push(gub);
                if minimum < bid.volume {
                    seconds.push(GubRow { first: end + 1, slack: 2 * end + 1 - first, ..own });
                    own.twin = (bids + seconds.len() - 1) as u32;
                    columns.extend_from_within(first as usize..);
                    columns[end as usize + 1..].iter_mut().for_each(|column| column.gub = own.twin);
                }
            }
            gubs.push(own);
            volume += bid.volume;
        }
        gubs.extend(seconds);
        let merit_orders = MeritOrders::new(problem, &mut columns);
        Self {
            problem,
            columns,
            gubs,
            merit_orders,
            with_minimum,
            by_volume: OnceCell::new(),
            on_offer,
            price_gcd: price_gcd.max(1),
            volume,
        }
    }

    #[inline]
    pub fn column(&self, column: u32) -> &Column {
        &self.columns[column as usize]
    }

    #[inline]
    pub fn gub(&self, gub: u32) -> &GubRow {
        &self.gubs[gub as usize]
    }

    pub fn bid(&self, bid: u32) -> &'a HourBid {
        &self.problem.bids[bid as usize]
    }

    /// The column of the same model bid in the bid's other GUB row.
    pub fn twin_column(&self, column: u32) -> Option<u32> {
        let index = self.column(column).gub;
        let gub = self.gub(index);
        (gub.twin != index).then(|| self.gub(gub.twin).first + column - gub.first)
    }

    /// Whether, in the optimum, `worse` trades only if `better` does: otherwise swapping the two
    /// would be feasible, and would improve criterion 1 or 3.
    pub fn dominates(&self, better: u32, worse: u32) -> bool {
        let (a, b) = (self.bid(better), self.bid(worse));
        let figures = |bid: &HourBid| (bid.volume, bid.minimum, bid.side, bid.model_bids.len());
        if figures(a) != figures(b) {
            return false;
        }
        let margin = i64::from(a.rank >= b.rank);
        let model_bids = |bid: &HourBid| &self.problem.model_bids[bid.model_bids.clone()];
        let mut pairs = model_bids(a).iter().zip(model_bids(b));
        pairs.all(|(x, y)| x.path == y.path && a.side.sign() * (x.price - y.price) >= margin)
    }

    /// The bids with a minimum that have this one's volume, itself included.
    pub fn of_equal_volume(&self, bid: u32) -> impl Iterator<Item = u32> {
        let by_volume = self.by_volume.get_or_init(|| {
            let bids = self.with_minimum.iter();
            let mut by_volume: Vec<_> = bids.map(|&bid| (self.gub(bid).volume, bid)).collect();
            by_volume.sort_unstable();
            by_volume
        });
        let volume = self.gub(bid).volume;
        let from = &by_volume[by_volume.partition_point(|other| other.0 < volume)..];
        from.iter().take_while(move |other| other.0 == volume).map(|other| other.1)
    }

    /// Its side and zone.
    pub fn home(&self, bid: u32) -> (Side, usize) {
        let path = self.problem.path_of(&self.problem.model_bids[self.bid(bid).model_bids.start]);
        (path.side, path.home)
    }

    pub fn is_indivisible(&self, bid: u32) -> bool {
        let gub = self.gub(bid);
        gub.minimum == gub.volume
    }
}
