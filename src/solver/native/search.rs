//! The branch and bound, best bound first.
//!
//! It starts *quick*: it takes the first split on offer, and solves a node only for as long as
//! its bound stays the best. Most hours end there. The rest turn *careful*: the search tries splits
//! out before it takes one, and dives now and then for an allocation to prune with.

mod expand;
mod trial;

use std::rc::Rc;

use super::branch::{Crossings, Forecast, Lots, Pushing};
use super::budget::{Budget, Stop};
use super::experience::{Experience, Origin};
use super::ladders::Ladders;
use super::lp::{Decision, Lp, Outcome, State, Switch, Worth};
use super::model::Model;
use super::queue::{Node, Queue};
use super::record::{Evidence, Mark, Record};
use crate::solver::{Answer, Request};

/// A quick search ends after so many nodes from price splits, or so many from others.
const QUICK_NODES: (u64, u64) = (800, 200);
/// A quick search has no allocation to show until it ends, so it is skipped unless the budget
/// would pay for the root this many times.
const ROOTS_FOR_A_QUICK_SEARCH: u32 = 50;
/// The least and the most nodes between two dives.
const DIVE_SPACING: (u64, u64) = (200, 5000);

const WORK_FOR_A_DECISION: usize = 200;
const BYTES_FOR_A_UNIT_OF_WORK: usize = 32;

/// Which splits are tried out before one is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Breadth {
    /// None: the search is quick.
    First,
    /// All, unless there is a price split to take.
    AllButPrices,
    All,
}

struct Best {
    score: [i128; 4],
    volumes: Vec<i64>,
}

struct Search<'a> {
    model: &'a Model<'a>,
    budget: Budget,
    lp: Lp<'a>,
    /// Of the node in hand.
    crossings: Crossings,
    /// Of the node in hand, in a careful search.
    switches: Vec<Switch>,
    lots: Lots,
    pushing: Pushing,
    queue: Queue,
    best: Best,
    record: Option<Record>,
    /// By criterion.
    experience: [Experience; 4],
    breadth: Breadth,
    /// How many nodes came from price splits that were taken untried.
    price_nodes: u64,
    nodes: u64,
    /// The bound on welfare of the node in hand.
    in_hand: i128,
}

/// One side of a split.
struct Side {
    decision: Decision,
    /// `None` where it cannot beat the best allocation.
    open: Option<(Rc<State>, Worth)>,
    forecast: Option<Forecast>,
    evidence: Option<Evidence>,
    origin: Option<Origin>,
}

pub fn run(model: &Model, request: &Request) -> Answer {
    let budget = Budget::new(request);
    let Ok(lp) = Lp::root(model) else { return Answer::no_trade(model.problem) };
    let mut search = Search {
        model,
        budget,
        lp,
        crossings: Crossings::default(),
        switches: Vec::new(),
        lots: Lots::default(),
        pushing: Pushing::new(Ladders::idle(model.problem) as usize),
        queue: Queue::default(),
        best: Best { score: [0; 4], volumes: vec![0; model.problem.model_bids.len()] },
        record: None,
        experience: Default::default(),
        breadth: Breadth::First,
        price_nodes: 0,
        nodes: 1,
        in_hand: i128::MAX,
    };
    let is_optimal = search.close(request.prove).is_ok();
    let mut bound = search.best.score[0];
    if !is_optimal {
        let open = search.in_hand.max(search.queue.bound().unwrap_or(0));
        bound = bound.max(open.min(model.problem.plain_bound()));
    }
    let gain = search.least_gain();
    let certificate =
        search.record.filter(|_| is_optimal).map(|record| record.into_certificate(gain));
    Answer { volumes: search.best.volumes, is_optimal, bound, nodes: search.nodes, certificate }
}

impl Search<'_> {
    fn close(&mut self, prove: bool) -> Result<(), Stop> {
        self.lp.solve(0, &mut self.budget)?;
        let (root, worth) = (self.lp.save(), self.lp.worth());
        if self.budget.could_repeat(ROOTS_FOR_A_QUICK_SEARCH) {
            let first = self.start(&root, worth, prove)?;
            if self.explore(&root, first)? {
                return Ok(());
            }
        }
        self.breadth = Breadth::All;
        let first = self.start(&root, worth, prove)?;
        self.explore(&root, first).map(drop)
    }

    /// Drops any tree that there is, and gives the root of a new one.
    fn start(&mut self, root: &Rc<State>, worth: Worth, prove: bool) -> Result<Node, Stop> {
        self.in_hand = worth.welfare();
        self.queue = Queue::default();
        self.restore(root.clone())?;
        self.record = prove.then(|| Record::new(self.evidence(Outcome::Optimal, worth.welfare())));
        Ok(Node {
            worth,
            ceiling: i128::MAX,
            depth: 0,
            trail: None,
            is_solved: true,
            state: Some(root.clone()),
            is_new: false,
            origin: None,
            forecast: None,
            mark: Some(Record::ROOT),
        })
    }

    /// Whether the search ended; a quick one may give up.
    fn explore(&mut self, root: &Rc<State>, first: Node) -> Result<bool, Stop> {
        let (mut diving, mut last_dive) = (Some(first), 0);
        loop {
            if !self.is_careful() {
                if self.nodes - self.price_nodes > QUICK_NODES.1
                    && self.price_nodes < self.nodes / 2
                {
                    return Ok(false);
                }
                // Where the tree is mostly price splits, trials would only confirm the first guess.
                if self.price_nodes > QUICK_NODES.0 || self.nodes - self.price_nodes > QUICK_NODES.1
                {
                    self.breadth = Breadth::AllButPrices;
                }
            }
            let is_dive_due =
                self.nodes - last_dive >= (self.nodes / 3).clamp(DIVE_SPACING.0, DIVE_SPACING.1);
            let dives = self.is_careful() && (diving.is_some() || is_dive_due);
            let Some(node) = diving.take().or_else(|| self.next_node()) else { return Ok(true) };
            let mut children = self.visit(node, root, dives)?;
            children.sort_by_key(Node::rank);
            if dives {
                diving = children.pop();
                last_dive = self.nodes;
            }
            children.into_iter().for_each(|child| self.queue.push(child));
        }
    }

    fn is_careful(&self) -> bool {
        self.breadth != Breadth::First
    }

    fn next_node(&mut self) -> Option<Node> {
        let mut best = self.best.score;
        best[0] = self.least_gain() - 1;
        self.queue.rank_against(best);
        self.queue.pop()
    }

    /// Gives the nodes that take this one's place.
    fn visit(&mut self, mut node: Node, root: &Rc<State>, dives: bool) -> Result<Vec<Node>, Stop> {
        self.in_hand = node.bound();
        if self.in_hand < self.best.score[0] || (node.is_solved && !self.may_win(&node.worth)) {
            return Ok(Vec::new());
        }
        self.take_up(&mut node, root)?;
        if !node.is_solved {
            let rival = self.queue.rival().filter(|_| !dives).unwrap_or(0);
            let outcome = self.lp.solve(rival.max(self.best.score[0]), &mut self.budget)?;
            node.worth = self.lp.worth();
            node.is_solved = outcome == Outcome::Optimal;
            self.show(node.mark, outcome, node.worth.welfare());
            match outcome {
                Outcome::CutOff if node.bound() >= self.best.score[0] => {
                    return Ok(vec![Node { state: Some(self.lp.save()), ..node }]);
                }
                Outcome::Optimal if self.may_win(&node.worth) => {}
                _ => return Ok(Vec::new()),
            }
        }
        self.expand(node)
    }

    /// Makes the relaxation the node's own.
    fn take_up(&mut self, node: &mut Node, root: &Rc<State>) -> Result<(), Stop> {
        let is_new = std::mem::take(&mut node.is_new);
        let lacking = if node.state.is_some() { usize::from(is_new) } else { usize::MAX };
        node.is_solved &= node.state.is_some();
        self.nodes += u64::from(is_new);
        self.price_nodes += u64::from(is_new && node.forecast.is_some());
        self.restore(node.state.take().unwrap_or_else(|| root.clone()))?;
        let trail = std::iter::successors(node.trail.as_deref(), |trail| trail.earlier.as_deref());
        for step in trail.take(lacking).collect::<Vec<_>>().into_iter().rev() {
            self.apply(&step.decision)?;
        }
        Ok(())
    }

    fn apply(&mut self, decision: &Decision) -> Result<(), Stop> {
        self.budget.spend(WORK_FOR_A_DECISION + decision.bytes())?;
        self.lp.apply(decision)
    }

    fn restore(&mut self, state: Rc<State>) -> Result<(), Stop> {
        self.budget.spend(state.bytes() / BYTES_FOR_A_UNIT_OF_WORK)?;
        self.lp.restore(state);
        Ok(())
    }

    /// For the relaxation that was solved last.
    fn evidence(&self, outcome: Outcome, bound: i128) -> Evidence {
        let bound = if outcome == Outcome::Infeasible { i128::MIN } else { bound };
        Evidence { bound, multipliers: self.lp.multipliers(outcome) }
    }

    /// Records that the duals in hand prove this bound on a node.
    fn show(&mut self, node: Option<Mark>, outcome: Outcome, bound: i128) {
        let Some(mark) = node.filter(|_| self.record.is_some()) else { return };
        let evidence = self.evidence(outcome, bound);
        if let Some(record) = &mut self.record {
            record.show(mark, evidence);
        }
    }

    /// The least welfare that is above the best allocation's.
    fn least_gain(&self) -> i128 {
        self.best.score[0] + i128::from(self.model.tick)
    }

    fn may_win(&self, worth: &Worth) -> bool {
        worth.lead(&self.best.score) >= [0; 4]
    }
}
