//! A fixed list of generated hours with their best known welfare, so that results can be compared.
//!
//! A released suite keeps its hours. Only its values change, as better ones are found.

use crate::lab::generate::Family::{self, *};
use crate::lab::generate::Recipe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Suite {
    /// Hours that are ordinary, hard, and so far unsolved
    Standard,
}

/// In steps × hundredths. The two are equal where the hour is solved.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub welfare: i128,
    pub bound: i128,
}

pub struct SuiteHour {
    pub level: &'static str,
    pub recipe: Recipe,
    pub index: usize,
    pub known: Known,
}

const HOUR: usize = 19;

/// The level, family, bids an hour and seed, then the best welfare found and the least bound.
const STANDARD: &[(&str, Family, usize, u64, i128, i128)] = &[
    ("ordinary", Ordinary, 300, 1, 273_884_207_100, 273_884_207_100),
    ("ordinary", Ordinary, 1000, 1, 307_287_256_400, 307_287_256_400),
    ("ordinary", Ordinary, 10000, 1, 306_504_631_800, 306_504_631_800),
    ("ordinary", Tight, 300, 1, 65_822_179_500, 65_822_179_500),
    ("ordinary", Mesh, 300, 1, 263_025_470_200, 263_025_470_200),
    ("ordinary", RoundPrices, 300, 1, 2_200_408_776_000, 2_200_408_776_000),
    ("hard", RoundLots, 300, 1, 212_017_100_000, 212_017_100_000),
    ("hard", Indivisible, 300, 1, 242_894_375_000, 242_894_375_000),
    ("hard", SellBlocks, 300, 1, 2_195_235_004_000, 2_195_235_004_000),
    ("hard", BlocksAtCap, 300, 2, 2_733_080_460_000, 2_733_080_460_000),
    ("hard", MustRun, 300, 1, 4_085_309_422_000, 4_085_309_422_000),
    ("hard", AllBlocksFreePrices, 100, 2, 252_937_645_375, 252_937_645_375),
    ("hard", AllBlocks, 100, 2, 251_462_216_000, 251_462_216_000),
    ("unsolved", AllBlocks, 300, 2, 568_940_010_000, 569_373_048_400),
    ("unsolved", AllBlocksFreePrices, 300, 2, 568_762_547_332, 569_503_643_395),
];

impl Suite {
    pub fn hours(self) -> Vec<SuiteHour> {
        let hours = STANDARD.iter().map(|&(level, family, bids, seed, welfare, bound)| SuiteHour {
            level,
            recipe: Recipe::new(family, bids, seed),
            index: HOUR - 1,
            known: Known { welfare, bound },
        });
        hours.collect()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::auction::Auction;
    use crate::lab::benchmark::{Conflict, Contender, Instance, Setup, SolverKind};
    use crate::lab::generate::FIRST_DATE;
    use crate::solver::milp::Criteria;

    #[test]
    fn the_ordinary_hours_have_their_known_optimum_and_no_other() {
        let setup = Setup {
            solvers: vec![Contender::BuiltIn(SolverKind::Native)],
            time_limit: Duration::MAX,
            criteria: Criteria::All,
            highs_options: Vec::new(),
        };
        let hours = Suite::Standard.hours().into_iter();
        for hour in hours.filter(|hour| hour.level == "ordinary" && hour.recipe.bids <= 1000) {
            let auction = Auction::open(&hour.recipe.day(FIRST_DATE).unwrap()).unwrap();
            let problem = auction.hour_problem(hour.index);
            let (runs, _) = setup.compare(&auction, &problem);
            let conflicts = |error| {
                let known = Some(Known {
                    welfare: hour.known.welfare + error,
                    bound: hour.known.bound + error,
                });
                let (group, case, step, runs) =
                    (String::new(), String::new(), problem.step, runs.clone());
                let instance = Instance { group, case, hour: 19, step, model_bids: 0, runs, known };
                instance.conflicts_with_known().collect::<Vec<_>>()
            };
            assert_eq!(conflicts(0), []);
            assert_eq!(
                conflicts(1),
                [Conflict::Bound { claimant: "native", witness: "best-known" }]
            );
            assert_eq!(
                conflicts(-1),
                [Conflict::Bound { claimant: "best-known", witness: "native" }]
            );
        }
    }
}
