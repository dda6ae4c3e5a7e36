//! What each split has led to further down the tree.
//!
//! A split may look idle, yet open a chain of others that ends in a great fall of the bound. Left
//! for last, that chain is searched again under every other branch. So each split is credited with
//! the falls of the splits that first come on offer right after it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::branch::Split;

/// What makes a split the same one in another node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Market(usize),
    Bid(u32),
    /// By its first model bid and its grain.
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

#[derive(Default)]
pub struct Sequels {
    /// By side: a moving mean of the further fall in welfare.
    falls: FxHashMap<Subject, [f64; 2]>,
}

impl Sequels {
    /// Below 1, so that splits which give rise to each other do not credit each other without end.
    const DISCOUNT: f64 = 0.8;
    const LEARNING_RATE: f64 = 0.3;

    pub fn expected(&self, subject: Subject) -> [f64; 2] {
        self.falls.get(&subject).copied().unwrap_or_default()
    }

    pub fn learn(&mut self, origin: &Origin, further_fall: f64) {
        let mean = &mut self.falls.entry(origin.subject).or_default()[origin.side];
        *mean += Self::LEARNING_RATE * (Self::DISCOUNT * further_fall - *mean);
    }
}
