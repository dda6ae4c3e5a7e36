//! The branch and bound: best bound first, with a dive now and then for a good allocation.

use std::cmp::Ordering;
use std::rc::Rc;

use super::branch::{self, Split};
use super::budget::{Budget, Stop};
use super::lp::{Decision, Lp, Outcome, Scratch, Worth, approximate};
use super::model::{Column, Model};
use super::queue::{Node, Queue, Trail};
use super::record::Record;
use crate::certificate::{Multipliers, Step};
use crate::solver::{Answer, Request};

pub fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

struct Best {
    score: [i128; 4],
    volumes: Vec<i64>,
}

struct Search<'a> {
    model: &'a Model<'a>,
    budget: Budget,
    scratch: Scratch,
    accepted: Vec<(Column, i128)>,
    queue: Queue,
    best: Best,
    record: Option<Record>,
    nodes: u64,
    /// The bound on welfare of the node in hand.
    in_hand: i128,
    strong: usize,
    fix: bool,
}

/// One side of a split, solved.
struct Child {
    decision: Decision,
    /// `None` where it cannot beat the best allocation.
    open: Option<(Box<Lp>, Worth)>,
    evidence: Option<(i128, Multipliers)>,
}

pub fn run(model: &Model, request: &Request) -> Answer {
    let mut search = Search {
        model,
        budget: Budget::new(request),
        scratch: Scratch::default(),
        accepted: Vec::new(),
        queue: Queue::default(),
        best: Best { score: [0; 4], volumes: vec![0; model.offers.len()] },
        record: request.prove.then(Record::new),
        nodes: 0,
        in_hand: i128::MAX,
        fix: knob("FIX", 1.0) > 0.0,
        strong: knob("STRONG", 1.0) as usize,
    };
    let is_optimal = search.explore().is_ok();
    let welfare = search.best.score[0];
    let bound = if is_optimal {
        welfare
    } else {
        search
            .in_hand
            .max(search.queue.bound().unwrap_or(0))
            .min(model.problem.plain_bound())
            .max(welfare)
    };
    let gain = welfare + i128::from(model.tick);
    let certificate =
        search.record.filter(|_| is_optimal).map(|record| record.into_certificate(gain));
    Answer { volumes: search.best.volumes, is_optimal, bound, nodes: search.nodes, certificate }
}

impl Search<'_> {
    fn explore(&mut self) -> Result<(), Stop> {
        let mut root = Box::new(Lp::root(self.model));
        let outcome = self.solve(&mut root)?;
        let worth = root.worth(self.model);
        let mark = self.record.as_mut().map(|record| {
            record.add(worth.floor()[0], root.multipliers(outcome, &self.scratch), None)
        });
        let mut next = Some(Node { worth, depth: 0, trail: None, lp: Some(root), mark });
        let mut root = None;
        let (mut is_diving, mut next_dive) = (true, 0);
        loop {
            let Some(mut node) = next.take().or_else(|| {
                if is_diving {
                    next_dive = self.nodes + (self.nodes * 2).clamp(200, 5000);
                }
                is_diving = self.nodes >= next_dive;
                self.queue.pop()
            }) else {
                return Ok(());
            };
            self.in_hand = node.worth.floor()[0];
            if node.worth.lead(&self.best.score) < [0; 4] {
                continue;
            }
            let lp = match node.lp.take() {
                Some(lp) => lp,
                None => match self.rebuild(&node, &mut root)? {
                    Some(lp) => lp,
                    None => continue,
                },
            };
            let mut children = self.expand(&mut node, lp)?;
            children.sort_by_key(|child| child.worth.floor());
            if is_diving {
                next = children.pop();
            }
            children.into_iter().for_each(|child| self.queue.push(child));
        }
    }

    fn solve(&mut self, lp: &mut Lp) -> Result<Outcome, Stop> {
        self.nodes += 1;
        lp.solve(self.model, self.best.score[0], &mut self.scratch, &mut self.budget)
    }

    fn rebuild(&mut self, node: &Node, root: &mut Option<Lp>) -> Result<Option<Box<Lp>>, Stop> {
        if root.is_none() {
            self.solve(root.insert(Lp::root(self.model)))?;
        }
        let Some(mut lp) = root.clone().map(Box::new) else { return Err(Stop) };
        let trail: Vec<&Trail> =
            std::iter::successors(node.trail.as_deref(), |trail| trail.earlier.as_deref())
                .collect();
        trail.iter().rev().try_for_each(|trail| lp.apply(self.model, &trail.decision))?;
        Ok((self.solve(&mut lp)? == Outcome::Optimal).then_some(lp))
    }

    /// Takes the node's allocation if it keeps every rule, and else gives its open children.
    fn expand(&mut self, node: &mut Node, mut lp: Box<Lp>) -> Result<Vec<Node>, Stop> {
        self.budget.spend(self.model.problem.bids.len())?;
        lp.accepted(self.model, &mut self.accepted);
        if node.worth.lead(&self.best.score) == [0; 4] && self.compare_volumes(lp.det()).is_le() {
            return Ok(Vec::new());
        }
        let splits = branch::candidates(self.model, &lp, &self.accepted);
        if splits.is_empty() {
            let det = i128::from(lp.det());
            let volumes =
                self.scaled_volumes().into_iter().map(|volume| (volume / det) as i64).collect();
            self.best = Best { score: node.worth.floor(), volumes };
            return Ok(Vec::new());
        }
        if self.fix {
            self.settle_bids(node, &mut lp)?;
        }
        let (split, children) = self.choose(node, lp, splits)?;

        self.record.take_if(|record| record.is_full());
        let mut nodes = Vec::new();
        let mut marks = Vec::new();
        for child in children {
            let mark =
                self.record.as_mut().zip(child.evidence).map(|(record, (bound, multipliers))| {
                    record.add(bound, multipliers, Some(&child.decision))
                });
            marks.extend(mark);
            if let Some((lp, worth)) = child.open {
                let trail =
                    Some(Rc::new(Trail { decision: child.decision, earlier: node.trail.clone() }));
                nodes.push(Node { worth, depth: node.depth + 1, trail, lp: Some(lp), mark });
            }
        }
        if let (Some(record), Some(mark), &[first, second]) =
            (&mut self.record, node.mark, &marks[..])
        {
            record.split(mark, &split, [first, second]);
        }
        Ok(nodes)
    }

    /// Leaves the node's own solution as it is.
    fn settle_bids(&mut self, node: &mut Node, lp: &mut Lp) -> Result<(), Stop> {
        let bids = branch::settled_bids(self.model, lp, node.worth.lead(&self.best.score));
        if bids.is_empty() {
            return Ok(());
        }
        if let (Some(record), Some(mark)) = (&mut self.record, node.mark) {
            let multipliers = lp.multipliers(Outcome::Optimal, &self.scratch);
            record.note(
                mark,
                Step::Fix {
                    multipliers,
                    bids: bids.iter().map(|&(bid, is_on)| (bid as usize, is_on)).collect(),
                },
            );
        }
        let decision = Decision::Bids(bids.into());
        lp.apply(self.model, &decision)?;
        node.trail = Some(Rc::new(Trail { decision, earlier: node.trail.take() }));
        Ok(())
    }

    /// Solves both sides of the first few splits, and takes the one that lowers the bound most.
    fn choose(
        &mut self,
        node: &Node,
        lp: Box<Lp>,
        mut splits: Vec<Split>,
    ) -> Result<(Split, [Child; 2]), Stop> {
        let is_recorded =
            node.mark.is_some() && self.in_hand >= self.best.score[0] + i128::from(self.model.tick);
        let mut chosen: Option<([f64; 4], Split, [Child; 2])> = None;
        splits.truncate(self.strong);
        let mut parent = Some(lp);
        let count = splits.len();
        for (index, split) in splits.into_iter().enumerate() {
            let Some(lp) = &parent else { break };
            let Some([first, second]) = split.sides(self.model, lp) else { continue };
            let first = self.child(lp.clone(), first, is_recorded)?;
            let Some(lp) = (if index + 1 == count { parent.take() } else { parent.clone() }) else {
                break;
            };
            let children = [first, self.child(lp, second, is_recorded)?];
            let is_decisive = children.iter().any(|child| child.open.is_none());
            let merit = self.merit(node, &children);
            if chosen.as_ref().is_none_or(|(best, ..)| merit > *best) {
                chosen = Some((merit, split, children));
            }
            if is_decisive {
                break;
            }
        }
        chosen.map(|(_, split, children)| (split, children)).ok_or(Stop)
    }

    fn merit(&self, node: &Node, children: &[Child; 2]) -> [f64; 4] {
        let above = |worth: &Worth| {
            worth.lead(&self.best.score).map(|lead| approximate(lead) / worth.det as f64)
        };
        let parent = above(&node.worth);
        let falls = [0, 1].map(|side| children[side].open.as_ref().map(|(_, worth)| above(worth)));
        std::array::from_fn(|level| {
            let [a, b] = falls.map(|child| {
                child.map_or(1e30, |child| {
                    if child[..level] == parent[..level] {
                        parent[level] - child[level]
                    } else {
                        1e30
                    }
                })
            });
            (a + 1e-3) * (b + 1e-3)
        })
    }

    fn child(
        &mut self,
        mut lp: Box<Lp>,
        decision: Decision,
        is_recorded: bool,
    ) -> Result<Child, Stop> {
        lp.apply(self.model, &decision)?;
        let outcome = self.solve(&mut lp)?;
        let worth = lp.worth(self.model);
        let evidence = is_recorded.then(|| {
            let bound = if outcome == Outcome::Infeasible { i128::MIN } else { worth.floor()[0] };
            (bound, lp.multipliers(outcome, &self.scratch))
        });
        let is_open = outcome == Outcome::Optimal && worth.lead(&self.best.score) >= [0; 4];
        Ok(Child { decision, open: is_open.then_some((lp, worth)), evidence })
    }

    fn scaled_volumes(&self) -> Vec<i128> {
        let mut volumes = vec![0; self.model.offers.len()];
        self.accepted.iter().for_each(|&(column, volume)| volumes[column as usize] += volume);
        volumes
    }

    /// Criterion 5 of the node in hand against the best allocation.
    fn compare_volumes(&self, det: i64) -> Ordering {
        self.scaled_volumes()
            .into_iter()
            .cmp(self.best.volumes.iter().map(|&volume| i128::from(volume) * i128::from(det)))
    }
}
