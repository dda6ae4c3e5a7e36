//! The answers found so far for one hour, and when one of them settles another problem.
//!
//! Problem B is *narrower* than A if it has the same model bids, none at a better price, and no
//! limit higher. Whatever B allows, A allows at no less welfare. So if A's optimum is allowed in B
//! and keeps its welfare there, it is B's optimum under all five criteria. The converse fails:
//! with indivisible bids, raising a limit that was slack may well change the answer.

use crate::auction::clearing::{ClearedHour, Status};
use crate::solver::problem::{Limit, ModelBid, Problem};

#[derive(Default)]
pub struct Answers {
    books: Vec<Book>,
}

/// The answers to problems that differ in their limits alone.
struct Book {
    problem: Problem,
    answers: Vec<Answer>,
}

pub struct Answer {
    pub status: Status,
    /// By how much welfare might still rise, in steps × hundredths.
    pub gap: i128,
    limits: Vec<Limit>,
    flows: Vec<i64>,
    /// The model bids with a volume.
    accepted: Vec<(usize, i64)>,
}

impl Answers {
    pub fn add(&mut self, problem: Problem, cleared: &ClearedHour) {
        let answer = Answer::new(&problem, cleared);
        let same = self.books.iter_mut().find(|book| {
            book.problem.model_bids == problem.model_bids && has_same_bids(&book.problem, &problem)
        });
        match same {
            Some(book) => book.answers.push(answer),
            None => self.books.push(Book { problem, answers: vec![answer] }),
        }
    }

    /// An answer that is only feasible serves the very same problem and no other.
    pub fn find(&self, problem: &Problem) -> Option<&Answer> {
        let mut books =
            self.books.iter().filter(|book| has_no_worse_prices(&book.problem, problem));
        books.find_map(|book| {
            let known = &book.problem.model_bids;
            book.answers.iter().find(|answer| {
                if answer.status != Status::Optimal {
                    return answer.limits == problem.limits && *known == problem.model_bids;
                }
                answer.fits_within(&problem.limits)
                    && answer.accepted.iter().all(|&(at, _)| known[at] == problem.model_bids[at])
            })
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
    fn new(problem: &Problem, cleared: &ClearedHour) -> Self {
        let mut settled = cleared.settlement.accepted.iter().peekable();
        let accepted = problem.model_bids.iter().enumerate().filter_map(|(index, model_bid)| {
            let rank = problem.bid_of(model_bid).rank;
            let entry = settled.next_if(|entry| {
                entry.route.0 == model_bid.path && rank == i64::from(entry.rank)
            })?;
            Some((index, entry.volume.0))
        });
        Self {
            status: cleared.status,
            gap: cleared.effort.gap,
            limits: problem.limits.clone(),
            flows: cleared.settlement.flows.iter().map(|flow| flow.0).collect(),
            accepted: accepted.collect(),
        }
    }

    pub fn volumes(&self, problem: &Problem) -> Vec<i64> {
        let mut volumes = vec![0; problem.model_bids.len()];
        for &(index, volume) in &self.accepted {
            volumes[index] = volume;
        }
        volumes
    }

    /// The steps that a direction could still carry under a limit; below 0 if it is broken.
    pub fn room(&self, direction: usize, limit: Limit) -> i64 {
        let flow = self.flows[direction];
        let net = limit.net - (flow - self.flows[direction ^ 1]);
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
