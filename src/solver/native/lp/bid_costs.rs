//! The reduced cost of a whole bid with a minimum: of rejecting it if accepted, or the reverse.

use super::Lp;
use crate::solver::native::model::Objective;

#[derive(Clone, Copy)]
pub struct BidCost {
    pub bid: u32,
    /// Its best column other than the slack.
    pub column: u32,
    pub is_accepted: bool,
    /// The least welfare that each step of the change loses, times the determinant.
    pub reduced_cost: i64,
}

impl Lp<'_> {
    /// Lists them for the free bids that have an open column and none in the working basis.
    #[inline(never)]
    pub fn bid_costs(&self, bid_costs: &mut Vec<BidCost>) {
        let (model, state) = (self.model, &*self.state);
        let (duals, patterns) = (&state.pattern_duals[..], &state.matrix.pattern_of[..]);
        let det = state.det();
        let dual = |column: u32| duals[patterns[column as usize] as usize][0];
        let profit = |column: u32| det * model.column(column).welfare - dual(column);
        bid_costs.clear();
        for &bid in &model.with_minimum {
            if !state.is_free(bid) || state.basic_gubs.contains(bid) {
                continue;
            }
            let gub = model.gub(bid);
            let key = state.key(gub);
            let cost = |column, is_accepted, reduced_cost| BidCost {
                bid,
                column,
                is_accepted,
                reduced_cost,
            };
            if key != gub.slack {
                bid_costs.push(cost(key, true, profit(key)));
                continue;
            }
            let open = gub.trading_columns().filter(|&c| !state.is_priced_out(model.column(c)));
            let best = open.map(|c| (profit(c), c)).max_by_key(|&(profit, _)| profit);
            bid_costs.extend(best.map(|(profit, column)| cost(column, false, -profit)));
        }
    }

    /// One bid's reduced cost under criteria 1 to 4.
    pub fn bid_cost(&self, bid: u32) -> Objective {
        let (model, state, gub) = (self.model, &*self.state, self.model.gub(bid));
        let key = state.key(gub);
        let others =
            if key == gub.slack { gub.trading_columns() } else { gub.slack..gub.slack + 1 };
        let open = others.filter(|&column| !state.is_priced_out(model.column(column)));
        open.map(|column| state.reduced_cost(model, key, column)).min().unwrap_or_default()
    }
}
