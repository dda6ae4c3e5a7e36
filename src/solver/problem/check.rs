//! The exact check of §4's constraints that every solver's answer must pass.

use super::Problem;
use crate::solver::problem::Side;

/// The first constraint that an answer breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Breach {
    #[error("it does not give one volume for each model bid")]
    Shape,
    #[error("the bid of rank {rank} is outside its range (§4.2)")]
    Range { rank: i64 },
    #[error("sold and bought differ in market {direction} (§4.3.1)")]
    Balance { direction: usize },
    #[error("the net flow passes the capacity in direction {direction} (§4.3.2)")]
    Capacity { direction: usize },
    #[error("the flow passes the counter-flow cap in direction {direction} (§4.3.3)")]
    Counterflow { direction: usize },
    #[error("a sell is accepted above a buy in market {direction} (§4.4)")]
    Price { direction: usize },
}

impl Problem {
    pub fn check(&self, volumes: &[i64]) -> Result<(), Breach> {
        if volumes.len() != self.model_bids.len() {
            return Err(Breach::Shape);
        }
        for bid in &self.bids {
            let parts = &volumes[bid.model_bids.clone()];
            let total = parts.iter().fold(0_i64, |total, &part| total.saturating_add(part));
            if parts.iter().any(|&part| part < 0)
                || total > bid.volume
                || (total != 0 && total < bid.minimum)
            {
                return Err(Breach::Range { rank: bid.rank });
            }
        }

        let mut unsold = vec![0; self.limits.len()];
        let mut highest_sell = vec![i64::MIN; self.limits.len()];
        let mut lowest_buy = vec![i64::MAX; self.limits.len()];
        for (model_bid, volume) in self.accepted(volumes) {
            let path = self.path_of(model_bid);
            unsold[path.market] += path.side.sign() * volume;
            match path.side {
                Side::Sell => {
                    highest_sell[path.market] = highest_sell[path.market].max(model_bid.price)
                }
                Side::Buy => lowest_buy[path.market] = lowest_buy[path.market].min(model_bid.price),
            }
        }
        let flows = self.flows(volumes);
        for (direction, limit) in self.limits.iter().enumerate() {
            if unsold[direction] != 0 {
                return Err(Breach::Balance { direction });
            }
            if flows[direction] - flows[direction ^ 1] > limit.net {
                return Err(Breach::Capacity { direction });
            }
            if limit.gross.is_some_and(|gross| flows[direction] > gross) {
                return Err(Breach::Counterflow { direction });
            }
            if highest_sell[direction] > lowest_buy[direction] {
                return Err(Breach::Price { direction });
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::problem::{HourBid, Limit, ModelBid, Path};

    /// Sells at 10 (minimum 4) and 30, and buys at 40 and 20, each of 10 steps, in one market.
    fn problem(limit: Limit) -> Problem {
        let path =
            |side, loaded| Path { side, home: side as usize, market: 0, loaded, sections: 1 };
        let bids =
            [(Side::Sell, 10, 4), (Side::Sell, 30, 0), (Side::Buy, 40, 0), (Side::Buy, 20, 0)];
        let (bids, model_bids) = (bids.into_iter().enumerate())
            .map(|(index, (side, price, minimum))| {
                let bid = HourBid {
                    side,
                    rank: index as i64 + 1,
                    minimum,
                    volume: 10,
                    model_bids: index..index + 1,
                };
                (bid, ModelBid { bid: index as u32, path: side as u32, price })
            })
            .unzip();
        let paths = [path(Side::Sell, vec![0]), path(Side::Buy, vec![])].into();
        Problem { step: Default::default(), paths, bids, model_bids, limits: vec![limit; 2] }
    }

    #[test]
    fn each_constraint_is_checked() {
        let ample = problem(Limit { net: 99, gross: Some(99) });
        assert_eq!(ample.check(&[10, 0, 5, 5]), Ok(()));
        assert_eq!(ample.check(&[10, 0, 10]), Err(Breach::Shape));
        assert_eq!(ample.check(&[3, 0, 3, 0]), Err(Breach::Range { rank: 1 }));
        assert_eq!(ample.check(&[10, 1, 11, 0]), Err(Breach::Range { rank: 3 }));
        assert_eq!(ample.check(&[5, -1, 4, 0]), Err(Breach::Range { rank: 2 }));
        assert_eq!(ample.check(&[10, 0, 9, 0]), Err(Breach::Balance { direction: 0 }));
        assert_eq!(ample.check(&[10, 1, 10, 1]), Err(Breach::Price { direction: 0 }));
        let narrow = problem(Limit { net: 9, gross: None });
        assert_eq!(narrow.check(&[10, 0, 10, 0]), Err(Breach::Capacity { direction: 0 }));
        let capped = problem(Limit { net: 99, gross: Some(9) });
        assert_eq!(capped.check(&[10, 0, 10, 0]), Err(Breach::Counterflow { direction: 0 }));
    }
}
