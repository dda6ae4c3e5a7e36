//! What each split did where it was tried, so that it need not be tried in every node.
//!
//! A split may look idle, yet open a chain of others that ends in a great fall of the bound. Left
//! for last, that chain is searched again under every other branch. So each split is also credited
//! with its *sequel*: the falls of the splits that first come on offer right after it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::branch::Split;

/// What makes a split the same one in another node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Market(usize),
    Bid(u32),
    /// By its first slot and its grain.
    Sum(u32, i64),
}

impl Subject {
    pub fn of(split: &Split) -> Self {
        match split {
            Split::Price { market, .. } => Self::Market(*market),
            Split::Minimum { bid } => Self::Bid(*bid),
            Split::Sum { terms, grain, .. } => {
                Self::Sum(terms.first().map_or(0, |term| term.0), *grain)
            }
        }
    }
}

/// The split that made a node.
pub struct Origin {
    pub subject: Subject,
    pub side: usize,
    /// All that was on offer in the parent.
    pub offered: Rc<[Subject]>,
}

impl Origin {
    pub fn gave_rise_to(&self, subject: Subject) -> bool {
        subject == self.subject || !self.offered.contains(&subject)
    }
}

/// Moving means of falls under one criterion, by side.
#[derive(Clone, Copy, Default)]
pub struct Falls {
    /// For each unit of the way from the node's solution to the side.
    pub own: Option<[f64; 2]>,
    pub sequels: [f64; 2],
}

#[derive(Default)]
pub struct Experience(FxHashMap<Subject, Falls>);

impl Experience {
    /// Below 1, so that splits which give rise to each other do not credit each other without end.
    const DISCOUNT: f64 = 0.8;
    const LEARNING_RATE: f64 = 0.3;

    pub fn of(&self, subject: Subject) -> Falls {
        self.0.get(&subject).copied().unwrap_or_default()
    }

    pub fn learn_own(&mut self, subject: Subject, falls: [f64; 2]) {
        let means = self.0.entry(subject).or_default().own.get_or_insert(falls);
        for (mean, fall) in means.iter_mut().zip(falls) {
            *mean += Self::LEARNING_RATE * (fall - *mean);
        }
    }

    pub fn learn_sequel(&mut self, origin: &Origin, further_fall: f64) {
        let mean = &mut self.0.entry(origin.subject).or_default().sequels[origin.side];
        *mean += Self::LEARNING_RATE * (Self::DISCOUNT * further_fall - *mean);
    }
}
