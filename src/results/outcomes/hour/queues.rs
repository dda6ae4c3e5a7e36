//! Sorts an hour's model bids into the two sides of each market.

use super::HourView;
use crate::auction::case::Side;

/// One side of one market. The numbers in its lists are model bids.
#[derive(Clone, Default)]
pub struct Queue {
    pub best: Option<i64>,
    /// Its last model bid, from which the others are chained, or `END`.
    last: u32,
    /// What a model bid at the market's price would be worth, in thousandths.
    pub worth_of_price: Option<i64>,
    /// Worst first; equal prices by rank.
    pub accepted: Vec<usize>,
    /// The worst accepted model bid of each route.
    pub worst_by_route: Vec<usize>,
    /// The best whose bid has volume left.
    pub waiting: Option<usize>,
    /// The best worth of those with volume left and no full section on their route.
    pub unblocked: Option<i64>,
    /// Those that could still trade, best first: their price meets an unblocked model bid on the
    /// other side, and their route has room for the least that they can add.
    pub able: Vec<usize>,
}

/// The best worths of a queue so far.
#[derive(Clone, Copy)]
struct Leaders {
    last: u32,
    best: i64,
    waiting: (i64, usize),
    unblocked: i64,
}

/// Below every worth.
const NONE: i64 = i64::MIN;
/// No model bid.
const END: u32 = u32::MAX;

impl HourView<'_> {
    /// Fills in the volumes, worths, totals and queues.
    pub(super) fn queue_up(&mut self) {
        let mut queues = vec![Queue::default(); 2 * self.problem.limits.len()];
        self.enter_accepted(&mut queues);
        self.find_leaders(&mut queues);
        self.find_able(&mut queues);
        for market in &self.cleared.settlement.markets {
            for side in [Side::Sell, Side::Buy] {
                queues[2 * market.direction.index() + side as usize].worth_of_price =
                    market.price.map(|price| side.sign() * price.mantissa() as i64);
            }
        }
        let mut is_listed = vec![false; self.ways.len()];
        for queue in &mut queues {
            queue.accepted.sort_by_key(|&index| self.worths[index]);
            let is_first = |index: &&usize| {
                let route = self.problem.model_bids[**index].path as usize;
                !std::mem::replace(&mut is_listed[route], true)
            };
            queue.worst_by_route = queue.accepted.iter().filter(is_first).copied().collect();
            queue.able.sort_unstable_by_key(|&index| -self.worths[index]);
        }
        self.queues = queues;
    }

    /// The model bids on the other side of its market that are worth `least` or more.
    pub(super) fn across(&self, own: usize, least: i64) -> impl Iterator<Item = usize> {
        let listed = |index: u32| (index != END).then_some(index as usize);
        let last = listed(self.sides(own).1.last);
        let members = std::iter::successors(last, move |&index| listed(self.previous[index]));
        members.filter(move |&other| self.worths[other] >= least)
    }

    fn enter_accepted(&mut self, queues: &mut [Queue]) {
        let (bids, model_bids) = (&self.problem.bids, &self.problem.model_bids);
        let mut bid = 0;
        for entry in &self.cleared.settlement.accepted {
            bid += bids[bid..].iter().take_while(|bid| bid.rank < entry.rank.into()).count();
            let mut own = bids[bid].model_bids.clone();
            let index = own.find(|&index| model_bids[index].path == entry.route.0);
            let index = index.expect("the hour was settled from this problem");
            self.volumes[index] = entry.volume.0;
            self.totals[bid] += entry.volume.0;
            queues[self.ways[entry.route.index()].queue].accepted.push(index);
        }
    }

    fn find_leaders(&mut self, queues: &mut [Queue]) {
        let none = Leaders { last: END, best: NONE, waiting: (NONE, 0), unblocked: NONE };
        let mut leaders = vec![none; queues.len()];
        let model_bids =
            self.problem.model_bids.iter().zip(&mut self.worths).zip(&mut self.previous);
        for (index, ((model_bid, worth), previous)) in model_bids.enumerate() {
            let (bid, way) = (self.problem.bid_of(model_bid), self.ways[model_bid.path as usize]);
            *worth = bid.side.sign() * model_bid.price;
            let has_left = self.totals[model_bid.bid as usize] < bid.volume;
            let waiting = if has_left { *worth } else { NONE };
            let leaders = &mut leaders[way.queue];
            *previous = std::mem::replace(&mut leaders.last, index as u32);
            leaders.best = leaders.best.max(*worth);
            leaders.unblocked = leaders.unblocked.max(if way.room > 0 { waiting } else { NONE });
            if waiting > leaders.waiting.0 {
                leaders.waiting = (waiting, index);
            }
        }
        for (queue, Leaders { last, best, waiting, unblocked }) in queues.iter_mut().zip(leaders) {
            queue.last = last;
            queue.best = (best != NONE).then_some(best);
            queue.waiting = (waiting.0 != NONE).then_some(waiting.1);
            queue.unblocked = (unblocked != NONE).then_some(unblocked);
        }
    }

    fn find_able(&self, queues: &mut [Queue]) {
        // By route: the least worth that meets the best unblocked model bid across from it.
        let least = self.ways.iter().map(|way| {
            let own = queues[way.queue].unblocked.filter(|_| way.room > 0);
            let (own, other) = own.zip(queues[way.queue ^ 1].unblocked)?;
            (own + other >= 0).then_some(-other)
        });
        let least: Vec<_> = least.map(|least| least.unwrap_or(i64::MAX)).collect();
        for (index, (model_bid, &worth)) in
            self.problem.model_bids.iter().zip(&self.worths).enumerate()
        {
            if worth >= least[model_bid.path as usize] && self.need(index) <= self.most(index) {
                queues[self.way(index).queue].able.push(index);
            }
        }
    }
}
