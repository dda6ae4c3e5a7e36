//! A study summed over its days. Its size does not depend on how many they are.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use jiff::civil::Date;

use super::plan::Plan;
use super::tally::{Energy, Fixed, Keyed, Link, Tally, Totals, Worth};
use super::variant::ExtraBlock;

/// How many scenarios get duration curves and their parts on the page.
pub const MOST_DETAILED: usize = 50;

#[derive(Debug)]
pub struct Sums {
    /// By scenario.
    pub scenarios: Vec<Tally>,
    /// For the first scenarios.
    pub details: Vec<Detail>,
    extra_blocks: Keyed<ExtraBlock, Trial>,
}

#[derive(Clone, Debug, Default)]
pub struct Detail {
    /// By the first direction of each section.
    pub durations: Keyed<Link, Duration>,
    /// By year and month.
    pub welfare_changes: BTreeMap<(i16, i8), Worth>,
}

/// The totals with an extra block and without it, over the days that have its section.
#[derive(Clone, Copy, Debug, Default)]
struct Trial {
    raised: Totals,
    base: Totals,
}

pub struct Bottleneck<'a> {
    pub link: &'a Link,
    pub welfare_change: Worth,
    pub volume_change: Energy,
    pub hours_full: u64,
    pub hours: u64,
    /// With the block, and in the base.
    pub feasible_hours: [u64; 2],
}

/// How many hours had each net flow, cut to three significant digits.
#[derive(Clone, Debug, Default)]
pub struct Duration(BTreeMap<i64, u32>);

impl Sums {
    pub fn new(plan: &Plan) -> Self {
        let count = plan.scenarios.len();
        Self {
            scenarios: vec![Tally::default(); count],
            details: vec![Detail::default(); count.min(MOST_DETAILED)],
            extra_blocks: Keyed::default(),
        }
    }

    pub fn base(&self) -> &Tally {
        &self.scenarios[0]
    }

    /// Takes a day's tallies in the order of [`Variant::all`](super::variant::Variant::all).
    pub fn add_day(&mut self, date: Date, tallies: &[Tally]) {
        let (scenarios, extra_blocks) = tallies.split_at(self.scenarios.len());
        let base = &scenarios[0];
        self.scenarios.iter_mut().zip(scenarios).for_each(|(total, day)| total.absorb(day));
        for (detail, day) in self.details.iter_mut().zip(scenarios) {
            *detail.welfare_changes.entry((date.year(), date.month())).or_default() +=
                day.totals.welfare - base.totals.welfare;
            for (link, flows) in day.links.keys().step_by(2).zip(&day.net_flows) {
                // A day that declares the section the other way round joins the same curve.
                let opposite = link.opposite();
                let is_turned = detail.durations.keys().any(|known| *known == opposite);
                let (link, sign) = if is_turned { (&opposite, -1) } else { (link, 1) };
                let duration = detail.durations.entry(link);
                flows.iter().for_each(|flow| duration.add(Fixed(sign * flow.0)));
            }
        }
        for (extra_block, day) in
            ExtraBlock::all(base.links.keys().cloned()).iter().zip(extra_blocks)
        {
            let trial = self.extra_blocks.entry(extra_block);
            trial.raised += day.totals;
            trial.base += base.totals;
        }
    }

    /// Whole sections or single directions, the greatest gain first.
    pub fn bottlenecks(&self, is_both_ways: bool) -> Vec<Bottleneck<'_>> {
        let mut ranking = Vec::new();
        let trials = self.extra_blocks.0.iter().filter(|(one, _)| one.is_both_ways == is_both_ways);
        for (ExtraBlock { link, .. }, Trial { raised, base }) in trials {
            let sums = self.base().links.get(link);
            ranking.push(Bottleneck {
                link,
                welfare_change: raised.welfare - base.welfare,
                volume_change: raised.volume - base.volume,
                hours_full: if is_both_ways { sums.section_hours_full } else { sums.hours_full },
                hours: base.hours,
                feasible_hours: [raised.feasible_hours, base.feasible_hours],
            });
        }
        ranking.sort_by_key(|entry| Reverse((entry.welfare_change, entry.hours_full)));
        ranking
    }

    pub fn is_optimal(&self) -> bool {
        let scenarios = self.scenarios.iter().map(|tally| &tally.totals);
        let extra_blocks = self.extra_blocks.0.iter().map(|(_, trial)| &trial.raised);
        scenarios.chain(extra_blocks).all(|totals| totals.feasible_hours == 0)
    }
}

impl Duration {
    fn add(&mut self, flow: Energy) {
        let flow = flow.0.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let unit = 10_i64.pow(flow.unsigned_abs().checked_ilog10().unwrap_or(0).saturating_sub(2));
        *self.0.entry(flow / unit * unit).or_default() += 1;
    }

    /// For 0 to 100 per cent of the hours, the greatest flow that at least so many of them reach.
    pub fn curve(&self) -> Vec<Energy> {
        let hours: u64 = self.0.values().map(|&count| u64::from(count)).sum();
        let (mut curve, mut reached) = (Vec::new(), 0);
        for (&flow, &count) in self.0.iter().rev() {
            reached += u64::from(count);
            curve.resize((100 * reached / hours) as usize + 1, Fixed(flow.into()));
        }
        curve
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_curve_falls_from_the_highest_flow_to_the_lowest() {
        let mut duration = Duration::default();
        for flow in [-1_239, 0, 500_999, 500_000] {
            duration.add(Fixed(flow));
        }
        let curve = duration.curve();
        assert_eq!(curve.len(), 101);
        let at = [0, 50, 51, 75, 76, 100].map(|percent| curve[percent].0);
        assert_eq!(at, [500_000, 500_000, 0, 0, -1_230, -1_230]);
    }
}
