//! A user's own solver: the trait, the hour as it sees it, and its answer.

use std::error::Error;
use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::problem::{self, Side};
use crate::base::interrupt::Interrupt;
use crate::base::text::{Text, text};

/// How long after its deadline an answer is waited for.
const GRACE: Duration = Duration::from_secs(2);
const LOOK_UP_EVERY: Duration = Duration::from_millis(50);
const STACK_BYTES: usize = 32 << 20;

/// Finds the volumes of one hour (§4). It is never trusted: every answer is checked exactly.
pub trait Solver: Send + Sync + 'static {
    /// What the manifest and a benchmark call it.
    fn name(&self) -> &'static str;

    /// The best allocation that it finds by the deadline. Several hours may be solved at once.
    ///
    /// # Errors
    ///
    /// Where it breaks down. Running out of time is no error, since no trade is always allowed.
    fn solve(
        &self,
        problem: &Problem,
        deadline: Instant,
    ) -> Result<Answer, Box<dyn Error + Send + Sync>>;
}

/// One hour in whole numbers. Volumes are counts of the case's volume step, and prices are
/// hundredths of its currency for a MWh.
#[derive(Clone, Debug)]
pub struct Problem(problem::Problem);

/// A bid that has volume and an open route. Its total is 0, or from `minimum` to `volume`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bid {
    /// Whether it sells or buys.
    pub side: Side,
    /// Its place in the order of submission, from 1.
    pub rank: i64,
    /// The same as `volume` where the bid is indivisible.
    pub minimum: i64,
    /// The most that it trades, over all its routes.
    pub volume: i64,
    /// The positions of its model bids.
    pub model_bids: Range<usize>,
}

/// A bid on one route. In each market as much is sold as bought, and no accepted sell is dearer
/// than an accepted buy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelBid<'a> {
    /// The position of its bid.
    pub bid: usize,
    /// Net of transit for a buyer.
    pub price: i64,
    /// The position of the direction that is its market.
    pub market: usize,
    /// The positions of the directions to whose flow its volume adds.
    pub loads: &'a [usize],
    /// The length of its route, for criterion 4.
    pub sections: i64,
}

/// One way across a section. The opposite of the direction at position `d` is at `d ^ 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Direction {
    /// The most that its flow may exceed the opposite flow by.
    pub capacity: i64,
    /// The most that its flow may be. Only an interstate section has one.
    pub counterflow_cap: Option<i64>,
}

impl Problem {
    /// By rank.
    pub fn bids(&self) -> impl ExactSizeIterator<Item = Bid> {
        self.0.bids.iter().map(|bid| Bid {
            side: bid.side,
            rank: bid.rank,
            minimum: bid.minimum,
            volume: bid.volume,
            model_bids: bid.model_bids.clone(),
        })
    }

    /// In the order of criterion 5, which is also that of an answer's volumes.
    pub fn model_bids(&self) -> impl ExactSizeIterator<Item = ModelBid<'_>> {
        self.0.model_bids.iter().map(|model_bid| {
            let path = self.0.path_of(model_bid);
            ModelBid {
                bid: model_bid.bid as usize,
                price: model_bid.price,
                market: path.market,
                loads: &path.loaded,
                sections: path.sections,
            }
        })
    }

    /// Both directions of every section.
    pub fn directions(&self) -> impl ExactSizeIterator<Item = Direction> {
        let limits = self.0.limits.iter();
        limits.map(|limit| Direction { capacity: limit.net, counterflow_cap: limit.gross })
    }

    /// The welfare of these volumes, in steps × hundredths.
    ///
    /// # Errors
    ///
    /// The first constraint that they break.
    pub fn check(&self, volumes: &[i64]) -> Result<i128, Box<dyn Error + Send + Sync>> {
        self.0.check(volumes)?;
        Ok(self.0.score(volumes).welfare)
    }
}

/// An allocation, and what its solver claims of it.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) volumes: Vec<i64>,
    /// Under how many of the criteria it is said to be optimal.
    pub(crate) criteria: usize,
    pub(crate) bound: Option<i128>,
    pub(crate) nodes: u64,
}

impl Answer {
    /// A volume for each model bid, with no claim.
    pub fn new(volumes: Vec<i64>) -> Self {
        Self { volumes, criteria: 0, bound: None, nodes: 0 }
    }

    /// Claims that no allocation is better under so many of the five criteria: 1 is welfare alone.
    #[must_use]
    pub fn optimal(self, criteria: usize) -> Self {
        Self { criteria: criteria.min(5), ..self }
    }

    /// Claims that no allocation has greater welfare than this, in steps × hundredths.
    #[must_use]
    pub fn bound(self, welfare: i128) -> Self {
        Self { bound: Some(welfare), ..self }
    }

    /// How many nodes its search took, for the manifest and for benchmarks.
    #[must_use]
    pub fn nodes(self, nodes: u64) -> Self {
        Self { nodes, ..self }
    }

    /// Fails where it breaks a constraint, or its own bound.
    pub(crate) fn checked(self, problem: &problem::Problem) -> Result<Self, Text> {
        problem.check(&self.volumes).map_err(|breach| {
            text!("its answer was refused: {breach}", "его ответ нарушает ограничения: {breach}")
        })?;
        if self.bound.is_some_and(|bound| bound < problem.score(&self.volumes).welfare) {
            return Err(text!(
                "its bound is below the welfare of its own answer",
                "его верхняя оценка ниже благосостояния в его же ответе"
            ));
        }
        Ok(self)
    }
}

/// A user's solver as the crate holds it. It runs only on threads of its own, so no panic of it
/// unwinds through a holder.
pub struct Plugin(AssertUnwindSafe<Arc<dyn Solver>>);

impl Plugin {
    pub fn new(solver: impl Solver) -> Self {
        Self(AssertUnwindSafe(Arc::new(solver)))
    }

    pub fn name(&self) -> &'static str {
        self.0.name()
    }

    /// Its checked answer. A thread cannot be killed, so one that is late is left behind.
    pub fn solve(
        &self,
        problem: &problem::Problem,
        deadline: Instant,
        interrupt: &Interrupt,
    ) -> Result<Answer, Text> {
        if interrupt.is_raised() {
            return Err(no_answer());
        }
        let (solver, own_copy) = (Arc::clone(&self.0), Problem(problem.clone()));
        let (sender, inbox) = mpsc::channel();
        let work = move || drop(sender.send(solver.solve(&own_copy, deadline)));
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map_err(|error| {
            text!("it got no thread: {error}", "для него не удалось создать поток: {error}")
        })?;
        while Instant::now() < deadline + GRACE && !interrupt.is_raised() {
            match inbox.recv_timeout(LOOK_UP_EVERY) {
                Ok(answer) => return answer.map_err(|e| text!("{e}", "{e}"))?.checked(problem),
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return Err(text!("it panicked", "он завершился аварийно"));
                }
                Err(mpsc::RecvTimeoutError::Timeout) => {}
            }
        }
        Err(no_answer())
    }
}

fn no_answer() -> Text {
    text!("it gave no answer by its deadline", "он не дал ответа за отведённое время")
}

impl Clone for Plugin {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl fmt::Debug for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
