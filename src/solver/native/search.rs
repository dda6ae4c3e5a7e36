//! The branch and bound, best bound first.
//!
//! It starts *quick*: it takes the first split on offer, and solves a node only for as long as
//! its bound stays the best. Most hours end there. The rest start again *careful*: it tries splits
//! out before it takes one, and dives now and then for an allocation to prune with.

mod expand;
mod trial;

use super::budget::{Budget, Stop};
use super::lp::{Decision, Lp, Outcome, Scratch, Worth};
use super::model::{Column, Model};
use super::queue::{Node, Queue};
use super::record::{Evidence, Record};
use super::sequels::{Origin, Sequels};
use crate::solver::{Answer, Request};

const QUICK_NODES: u64 = 600;
/// A quick search has no allocation to show until it ends, so it is skipped unless the budget
/// would pay for the root this many times.
const ROOTS_FOR_A_QUICK_SEARCH: u32 = 50;
/// The least and the most nodes between two dives.
const DIVE_SPACING: (u64, u64) = (200, 5000);

struct Best {
    score: [i128; 4],
    volumes: Vec<i64>,
}

struct Search<'a> {
    model: &'a Model<'a>,
    budget: Budget,
    scratch: Scratch,
    /// The model bids with volume in the node in hand.
    accepted: Vec<(Column, i64)>,
    queue: Queue,
    best: Best,
    record: Option<Record>,
    sequels: Sequels,
    is_careful: bool,
    /// How many of the quick search's nodes came from price splits.
    price_nodes: u64,
    nodes: u64,
    /// The bound on welfare of the node in hand.
    in_hand: i128,
}

/// One side of a split.
struct Side {
    decision: Decision,
    /// `None` where it cannot beat the best allocation.
    open: Option<(Box<Lp>, Worth)>,
    evidence: Option<Evidence>,
    origin: Option<Origin>,
}

pub fn run(model: &Model, request: &Request) -> Answer {
    let mut search = Search {
        model,
        budget: Budget::new(request),
        scratch: Scratch::default(),
        accepted: Vec::new(),
        queue: Queue::default(),
        best: Best { score: [0; 4], volumes: vec![0; model.offers.len()] },
        record: None,
        sequels: Sequels::default(),
        is_careful: false,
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
        let mut root = Lp::root(self.model);
        root.solve(self.model, 0, &mut self.scratch, &mut self.budget)?;
        self.is_careful = !self.budget.could_repeat(ROOTS_FOR_A_QUICK_SEARCH);
        loop {
            self.record = prove.then(|| Record::new(self.evidence(&root, Outcome::Optimal)));
            if self.explore(&root)? {
                return Ok(());
            }
            self.queue = Queue::default();
            self.is_careful = true;
        }
    }

    /// Whether the search ended; a quick one may give up.
    fn explore(&mut self, root: &Lp) -> Result<bool, Stop> {
        let (worth, lp) = (root.worth(self.model), Some(Box::new(root.clone())));
        let mut diving = Some(Node {
            worth,
            ceiling: i128::MAX,
            depth: 0,
            trail: None,
            is_solved: true,
            lp,
            origin: None,
            mark: Some(Record::ROOT),
        });
        let mut last_dive = 0;
        while self.is_careful || self.nodes <= QUICK_NODES {
            let is_dive_due =
                self.nodes - last_dive >= (self.nodes / 3).clamp(DIVE_SPACING.0, DIVE_SPACING.1);
            let dives = self.is_careful && (diving.is_some() || is_dive_due);
            let Some(node) = diving.take().or_else(|| self.next_node()) else { return Ok(true) };
            let mut children = self.visit(node, root)?;
            children.sort_by_key(Node::rank);
            if dives {
                diving = children.pop();
                last_dive = self.nodes;
            }
            children.into_iter().for_each(|child| self.queue.push(child));
        }
        Ok(false)
    }

    fn next_node(&mut self) -> Option<Node> {
        if self.queue.bound()? < self.least_gain() {
            self.queue.turn_to_ties();
        }
        self.queue.pop()
    }

    /// Gives the nodes that take this one's place.
    fn visit(&mut self, mut node: Node, root: &Lp) -> Result<Vec<Node>, Stop> {
        self.in_hand = node.bound();
        if self.in_hand < self.best.score[0] || (node.is_solved && !self.may_win(&node.worth)) {
            return Ok(Vec::new());
        }
        let mut lp = match node.lp.take() {
            Some(lp) => lp,
            None => self.rebuild(&mut node, root)?,
        };
        if !node.is_solved {
            let rival = self.queue.rival().filter(|_| !self.is_careful).unwrap_or(0);
            let outcome = lp.solve(
                self.model,
                rival.max(self.best.score[0]),
                &mut self.scratch,
                &mut self.budget,
            )?;
            node.worth = lp.worth(self.model);
            node.is_solved = outcome == Outcome::Optimal;
            let evidence = self.record.is_some().then(|| self.evidence(&lp, outcome));
            if let (Some(record), Some(mark), Some(evidence)) =
                (&mut self.record, node.mark, evidence)
            {
                record.show(mark, evidence);
            }
            match outcome {
                Outcome::CutOff => return Ok(vec![Node { lp: Some(lp), ..node }]),
                Outcome::Optimal if self.may_win(&node.worth) => {}
                _ => return Ok(Vec::new()),
            }
        }
        self.expand(node, lp)
    }

    fn rebuild(&mut self, node: &mut Node, root: &Lp) -> Result<Box<Lp>, Stop> {
        let mut lp = Box::new(root.clone());
        let trail = std::iter::successors(node.trail.as_deref(), |trail| trail.earlier.as_deref());
        for step in trail.collect::<Vec<_>>().into_iter().rev() {
            self.budget.spend(self.model.offers.len())?;
            lp.apply(self.model, &step.decision)?;
        }
        node.is_solved = false;
        Ok(lp)
    }

    /// For the relaxation that was solved last.
    fn evidence(&self, lp: &Lp, outcome: Outcome) -> Evidence {
        let bound =
            if outcome == Outcome::Infeasible { i128::MIN } else { lp.worth(self.model).welfare() };
        Evidence { bound, multipliers: lp.multipliers(outcome, &self.scratch) }
    }

    /// The least welfare that is above the best allocation's.
    fn least_gain(&self) -> i128 {
        self.best.score[0] + i128::from(self.model.tick)
    }

    fn may_win(&self, worth: &Worth) -> bool {
        worth.lead(&self.best.score) >= [0; 4]
    }
}
