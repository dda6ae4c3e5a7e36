//! A proof that no allocation of an hour beats the result. See `docs/reference/proof.md`.

/// The branches of a search, in preorder: a branching is followed by its whole first branch, then
/// by its second.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    pub claim: Claim,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// No allocation has greater welfare.
    Welfare,
    /// No allocation is better under the five criteria.
    AllCriteria,
}

/// Bids and model bids are numbered as in the hour's problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// First no sell above `price` trades in the market; then no buy at or below it.
    Price { market: usize, price: i64 },
    /// First the bid's total is 0; then it is at least the bid's minimum.
    Minimum { bid: usize },
    /// `Σ coefficient × volume` over these model bids is a multiple of `grain`. First that
    /// multiple is at most `at_most`; then it is more. Both sides gain the multiple as a row.
    Sum { terms: Vec<(usize, i64)>, grain: i64, at_most: i64 },
    /// First the row's value is at most `at_most`; then it is more.
    Limit { row: Row, at_most: i64 },
    /// Bid `better` has the range and routes of `worse`, at prices no worse, and comes first
    /// where they are equal; so if `worse` trades, `better` does. The one that is open is settled.
    Order { better: usize, worse: usize },
    /// Each bid is off (`false`) or on, since under the multipliers the other way is no gain.
    Fix { multipliers: Multipliers, bids: Vec<(usize, bool)> },
    /// Ends a branch: under the multipliers, its bound, less what the price condition must cost,
    /// is no gain.
    Bound(Multipliers),
    /// Ends a branch: its bound, less what the minimum volumes must cost, is no gain.
    Knapsacks { multipliers: Multipliers, knapsacks: Vec<Knapsack> },
    /// Ends a branch whose bound equals the result under criteria 1 to 4. The weights are the
    /// multipliers that bound the volumes of some model bids, in rising order.
    Tie { multipliers: Multipliers, volumes: Vec<(usize, Weights)> },
}

/// A number for each of some rows.
pub type Weights = Vec<(Row, i64)>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Multipliers {
    /// What the criteria are multiplied by; 0 shows that a branch holds no allocation at all.
    pub scale: i64,
    /// For criteria 1 to 4.
    pub rows: Vec<(Row, [i64; 4])>,
}

/// A weighted sum of rows, which no allocation can satisfy for less than `loss`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Knapsack {
    pub loss: [i64; 4],
    /// The knapsacks that a move shifts divide its loss in proportion to these.
    pub share: i64,
    pub weights: Weights,
}

/// A row with a least and a greatest value. A positive multiplier prices the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Row {
    /// Bought less sold, in the market of this direction.
    Balance(usize),
    /// The flow in this direction less the opposite flow.
    Net(usize),
    /// The flow in this direction of an interstate section.
    Gross(usize),
    /// The row of the n-th `Sum` on the way from the root, counted from 0.
    Sum(usize),
}
