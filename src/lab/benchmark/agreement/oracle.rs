//! Every on/off and price choice, each over a linear program in exact fractions. It shares no
//! code with any solver.

use num_rational::Ratio;
use num_traits::{Signed, Zero};

use crate::auction::case::Side;
use crate::solver::problem::{ModelBid, Problem};

/// A constant, and then a coefficient for each variable that is at 0 and may only grow.
type Line = Vec<Ratio<i128>>;
/// The tableau's rows are criteria 1 to 4, then the volumes as criterion 5, and then the slacks.
const CRITERIA: usize = 4;

pub fn best(problem: &Problem) -> Vec<i64> {
    let mut prices = vec![Vec::new(); problem.limits.len()];
    for sell in problem.model_bids.iter().filter(|m| problem.bid_of(m).side == Side::Sell) {
        let market = problem.path_of(sell).market;
        let meets = |buy: &ModelBid| {
            let path = problem.path_of(buy);
            (path.side, path.market) == (Side::Buy, market) && buy.price >= sell.price
        };
        if problem.model_bids.iter().any(meets) && !prices[market].contains(&sell.price) {
            prices[market].push(sell.price);
        }
    }
    let switches = problem.bids.iter().map(|bid| if bid.minimum > 1 { 2 } else { 1 });
    let counts: Vec<_> = switches.chain(prices.iter().map(|list| list.len().max(1))).collect();
    let mut best = vec![0; problem.model_bids.len()];
    for mut code in 0..counts.iter().product() {
        let digit = |&count: &usize| (code % count, code /= count).0;
        let choice: Vec<_> = counts.iter().map(digit).collect();
        let (is_off, price) = choice.split_at(problem.bids.len());
        let may_trade = |model_bid: &ModelBid| {
            let path = problem.path_of(model_bid);
            let price = prices[path.market].get(price[path.market]);
            is_off[model_bid.bid as usize] == 0
                && price.is_some_and(|price| path.side.sign() * (model_bid.price - price) >= 0)
        };
        let open: Vec<_> = (0..best.len()).filter(|&j| may_trade(&problem.model_bids[j])).collect();
        if let Some(values) = solve(table(problem, &open, is_off), open.len()) {
            let mut volumes = vec![0; best.len()];
            open.iter().zip(values).for_each(|(&index, value)| volumes[index] = value);
            assert_eq!(problem.check(&volumes), Ok(()));
            if problem.prefers(&volumes, &best) {
                best = volumes;
            }
        }
    }
    best
}

/// Starts each open model bid at the end of its range that the criteria favour.
fn table(problem: &Problem, open: &[usize], is_off: &[usize]) -> Vec<Line> {
    let bid = |m: &ModelBid| problem.bid_of(m);
    let criteria = |m: &ModelBid| {
        let (sign, sections) = (bid(m).side.sign(), problem.path_of(m).sections);
        [sign * m.price, sign.max(0), -bid(m).rank, -sections]
    };
    let line = |constant: i64, factor: &dyn Fn(usize, &ModelBid) -> i64| {
        let mut line = vec![i128::from(constant)];
        for (index, m) in open.iter().map(|&index| (index, &problem.model_bids[index])) {
            let (factor, is_wanted) = (i128::from(factor(index, m)), criteria(m) > [0; CRITERIA]);
            line[0] += if is_wanted { factor * i128::from(bid(m).volume) } else { 0 };
            line.push(if is_wanted { -factor } else { factor });
        }
        line.into_iter().map(Ratio::from_integer).collect::<Line>()
    };
    let mut table: Vec<_> = (0..CRITERIA).map(|k| line(0, &|_, m| criteria(m)[k])).collect();
    table.extend(open.iter().map(|&own| line(0, &|index, _| (index == own).into())));
    for (own, &is_off) in problem.bids.iter().zip(is_off) {
        let total = |index| i64::from(own.model_bids.contains(&index));
        table.push(line(own.volume, &|index, _| -total(index)));
        if is_off == 0 && own.minimum > 1 {
            table.push(line(-own.minimum, &|index, _| total(index)));
        }
    }
    for (direction, limit) in problem.limits.iter().enumerate() {
        let flow =
            |m: &ModelBid, direction| i64::from(problem.path_of(m).loaded.contains(&direction));
        let bought =
            |m: &ModelBid| bid(m).side.sign() * i64::from(problem.path_of(m).market == direction);
        table.push(line(0, &|_, m| bought(m)));
        table.push(line(0, &|_, m| -bought(m)));
        table.push(line(limit.net, &|_, m| flow(m, direction ^ 1) - flow(m, direction)));
        table.extend(limit.gross.map(|gross| line(gross, &|_, m| -flow(m, direction))));
    }
    table
}

/// The lexicographic dual simplex, with Gomory's cuts for whole steps. `None` if infeasible.
fn solve(mut table: Vec<Line>, volumes: usize) -> Option<Vec<i64>> {
    let ranked = CRITERIA + volumes;
    loop {
        let broken = table[CRITERIA..].iter().find(|line| line[0].is_negative()).cloned();
        let fractional = || table[..ranked].iter().find(|line| !line[0].is_integer());
        let Some(broken) = broken.or_else(|| fractional().map(|line| cut(line))) else {
            let values = table[CRITERIA..ranked].iter();
            return Some(values.map(|line| line[0].to_integer() as i64).collect());
        };
        let loss =
            |&k: &usize| table[..ranked].iter().map(|line| -line[k] / broken[k]).collect::<Line>();
        let entering = (1..=volumes).filter(|&k| broken[k].is_positive()).min_by_key(loss)?;
        for line in table.iter_mut().filter(|line| !line[entering].is_zero()) {
            let factor = line[entering] / broken[entering];
            for (entry, part) in line.iter_mut().zip(&broken).filter(|(_, part)| !part.is_zero()) {
                *entry -= factor * part;
            }
            line[entering] = factor;
        }
    }
}

/// A Gomory cut: a row that is negative now, but not in any integer solution.
fn cut(line: &[Ratio<i128>]) -> Line {
    let rest = line[1..].iter().map(|factor| factor.ceil() - factor);
    std::iter::once(line[0].floor() - line[0]).chain(rest).collect()
}
