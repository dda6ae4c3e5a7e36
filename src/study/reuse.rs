//! The answers found so far for one hour, and when one of them settles another problem.
//!
//! Problem B is *narrower* than A if it has the same model bids, none at a better price, and no
//! limit higher. Whatever B allows, A allows at no less welfare. So if A's optimum is allowed in B
//! and keeps its welfare there, it is B's optimum under all five criteria. The converse fails:
//! with indivisible bids, raising a limit that was slack may well change the answer.

use std::sync::Arc;

use crate::auction::clearing::{ClearedHour, Status};
use crate::auction::settlement::Settlement;
use crate::auction::{Auction, HourProblem};
use crate::solver::problem::{Limit, ModelBid, Problem, Score, Side};

#[derive(Default)]
pub struct Answers {
    books: Vec<Book>,
    /// The books that can serve the present problem, its own first.
    serving: Vec<usize>,
}

/// The answers to problems that differ in their limits alone.
struct Book {
    problem: Arc<Problem>,
    answers: Vec<Answer>,
}

/// The index of a book, and that of one of its answers.
pub type AnswerId = (usize, usize);

pub struct Answer {
    pub status: Status,
    pub score: Score,
    /// By how much welfare might still rise.
    pub gap: i128,
    limits: Vec<Limit>,
    flows: Vec<i64>,
    /// The model bids with a volume.
    accepted: Vec<(usize, i64)>,
}

impl Answers {
    /// From now on answers are sought and added for this problem, under any limits.
    pub fn turn_to(&mut self, problem: &Problem) {
        let indexes = 0..self.books.len();
        self.serving =
            indexes.filter(|&at| has_no_worse_prices(&self.books[at].problem, problem)).collect();
        let is_same = |&at: &usize| self.books[at].problem.model_bids == problem.model_bids;
        let own = self.serving.iter().position(is_same).unwrap_or_else(|| {
            self.serving.push(self.books.len());
            self.books.push(Book { problem: Arc::new(problem.clone()), answers: Vec::new() });
            self.serving.len() - 1
        });
        self.serving.swap(0, own);
    }

    /// The present problem, under some limits.
    pub fn book(&self) -> Arc<Problem> {
        self.books[self.serving[0]].problem.clone()
    }

    pub fn add(&mut self, answer: Answer) {
        self.books[self.serving[0]].answers.push(answer);
    }

    pub fn get(&self, (book, index): AnswerId) -> &Answer {
        &self.books[book].answers[index]
    }

    pub fn is_borrowed(&self, (book, _): AnswerId) -> bool {
        book != self.serving[0]
    }

    /// An answer that is only feasible serves the very same problem and no other.
    pub fn find(&self, limits: &[Limit]) -> Option<AnswerId> {
        let own = &self.books[self.serving[0]].problem.model_bids;
        self.serving.iter().find_map(|&book| {
            let (Book { problem, answers }, is_own) = (&self.books[book], book == self.serving[0]);
            let keeps_its_price = |&(at, _): &(usize, i64)| problem.model_bids[at] == own[at];
            let index = answers.iter().position(|answer| {
                if answer.status != Status::Optimal {
                    return is_own && answer.limits == limits;
                }
                answer.fits_within(limits)
                    && (is_own || answer.accepted.iter().all(keeps_its_price))
            });
            Some((book, index?))
        })
    }
}

fn has_same_bids(a: &Problem, b: &Problem) -> bool {
    a.bids == b.bids && a.paths == b.paths
}

fn has_no_worse_prices(wide: &Problem, narrow: &Problem) -> bool {
    let is_no_worse = |(a, b): (&ModelBid, &ModelBid)| {
        a == b || (a.path == b.path && wide.bid_of(a).side.sign() * (a.price - b.price) > 0)
    };
    has_same_bids(wide, narrow) && wide.model_bids.iter().zip(&narrow.model_bids).all(is_no_worse)
}

impl Answer {
    pub fn optimal(problem: &Problem, volumes: &[i64]) -> Self {
        let (mut accepted, mut flows) =
            (Vec::with_capacity(problem.bids.len()), vec![0; problem.limits.len()]);
        let mut score = Score::default();
        for (index, &volume) in volumes.iter().enumerate().filter(|(_, volume)| **volume != 0) {
            let model_bid = &problem.model_bids[index];
            let path = problem.path_of(model_bid);
            path.loaded.iter().for_each(|&direction| flows[direction] += volume);
            let steps = i128::from(volume);
            score.welfare += steps * i128::from(path.side.sign() * model_bid.price);
            score.volume += if path.side == Side::Buy { steps } else { 0 };
            score.priority += steps * i128::from(problem.bid_of(model_bid).rank);
            score.length += steps * i128::from(path.sections);
            accepted.push((index, volume));
        }
        let (status, limits) = (Status::Optimal, problem.limits.clone());
        Self { status, score, gap: 0, limits, flows, accepted }
    }

    pub fn of(problem: &Problem, cleared: &ClearedHour) -> Self {
        let mut settled = cleared.settlement.accepted.iter().peekable();
        let volumes = problem.model_bids.iter().map(|model_bid| {
            let rank = problem.bid_of(model_bid).rank;
            let entry = settled
                .next_if(|entry| entry.route.0 == model_bid.path && rank == i64::from(entry.rank));
            entry.map_or(0, |entry| entry.volume.0)
        });
        let answer = Self::optimal(problem, &volumes.collect::<Vec<_>>());
        Self { status: cleared.status, gap: cleared.effort.gap, ..answer }
    }

    pub fn volumes(&self, problem: &Problem) -> Vec<i64> {
        let mut volumes = vec![0; problem.model_bids.len()];
        for &(index, volume) in &self.accepted {
            volumes[index] = volume;
        }
        volumes
    }

    pub fn settlement(&self, auction: &Auction, problem: &HourProblem) -> Settlement {
        Settlement::of_accepted(auction, problem, &self.accepted, self.score, &self.flows)
    }

    /// The steps that a direction could still carry under a limit; below 0 if it is broken.
    pub fn room(&self, direction: usize, limit: Limit) -> i64 {
        let flow = self.flows[direction];
        let net = limit.net.saturating_sub(flow - self.flows[direction ^ 1]);
        limit.gross.map_or(net, |gross| net.min(gross - flow))
    }

    /// Whether the limits are no higher than those it was found under, and it keeps them.
    fn fits_within(&self, limits: &[Limit]) -> bool {
        limits.len() == self.limits.len()
            && limits.iter().zip(&self.limits).enumerate().all(|(direction, (&new, old))| {
                new.net <= old.net
                    && new.gross.unwrap_or(i64::MAX) <= old.gross.unwrap_or(i64::MAX)
                    && self.room(direction, new) >= 0
            })
    }
}
