//! The proof checker. The code that must be trusted is here, in the submodules, and in
//! `audit::model`.
//!
//! Suppose that some allocation beat the result. The best allocation would too. It lies in one
//! branch of every branching and obeys every `order` and `fix`, so it would reach a leaf, and each
//! leaf shows that nothing which reaches it beats the result.

mod bound;
mod knapsacks;
mod node;
mod overlap;
mod subset_sum;
mod tie;

use crate::audit::model::Hour;
use crate::solver::certificate::{Certificate, Step};
use node::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Unknown,
    MayGain,
    NotAMultiple,
    NotOrdered,
    CheaperCombination,
    TooManyCombinations,
    Overflow,
    Unfinished,
    Surplus,
}

/// `volumes` are the result's, by model bid. Fails with the index of the faulty step.
pub fn check(hour: &Hour, volumes: &[i64], certificate: &Certificate) -> Result<(), (usize, Flaw)> {
    let Certificate { claim, steps } = certificate;
    let mut node = Node::root(hour, volumes, *claim);
    let mut confirmed = knapsacks::Confirmed::default();
    // Branchings whose second branch is still to come, each with the changes made before it.
    let mut pending: Vec<(&Step, usize)> = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let at = |flaw| (index, flaw);
        match step {
            Step::Price { .. } | Step::Minimum { .. } | Step::Sum { .. } | Step::Limit { .. } => {
                pending.push((step, node.changes()));
                node.enter(step, false)
            }
            Step::Order { better, worse } => node.order(*better, *worse),
            Step::Fix { multipliers, bids } => node.fix(multipliers, bids),
            Step::Bound(multipliers) => node.check_bound(multipliers),
            Step::Knapsacks { multipliers, knapsacks } => {
                node.check_knapsacks(multipliers, knapsacks, &mut confirmed)
            }
            Step::Tie { multipliers, volumes } => node.check_tie(multipliers, volumes),
        }
        .map_err(at)?;
        if let Step::Bound(_) | Step::Knapsacks { .. } | Step::Tie { .. } = step {
            let Some((branching, changes)) = pending.pop() else {
                return require(index + 1 == steps.len(), Flaw::Surplus).map_err(at);
            };
            node.undo_to(changes);
            node.enter(branching, true).map_err(at)?;
        }
    }
    Err((steps.len(), Flaw::Unfinished))
}

fn require(holds: bool, otherwise: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// `sum + a × b`.
#[inline]
fn add(sum: i128, a: i128, b: i128) -> Result<i128, Flaw> {
    // Most factors fit in 64 bits, and their product needs no check.
    let product = match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    };
    product.and_then(|product| sum.checked_add(product)).ok_or(Flaw::Overflow)
}

/// A number for each of the first `N` criteria. Arrays compare lexicographically, as criteria do.
type Vector<const N: usize = 4> = [i128; N];

/// `sum + factor × vector`.
#[inline]
fn add_times<const N: usize>(
    mut sum: Vector<N>,
    factor: i128,
    vector: Vector<N>,
) -> Result<Vector<N>, Flaw> {
    for (sum, entry) in sum.iter_mut().zip(vector) {
        *sum = add(*sum, factor, entry)?;
    }
    Ok(sum)
}
