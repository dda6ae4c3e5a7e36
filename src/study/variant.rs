//! The variants of one day that are cleared: one for each scenario, and one for each place at
//! which the ranking of bottlenecks adds capacity.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::fingerprint::fingerprint;
use super::plan::{Amount, Change, Edit, Operation, Period, Plan, Scenario};
use super::tally::Link;
use crate::base::fault::Place;

pub struct Variant {
    /// Names its stored result. Scenarios that do the same to a day have the same key.
    pub key: String,
    pub changes: Vec<Change>,
    /// Whether only its totals are wanted.
    pub is_totals_only: bool,
}

/// One more block of capacity in one direction of a section, or in both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExtraBlock {
    pub link: Link,
    pub is_both_ways: bool,
}

impl Variant {
    /// A day's scenarios in their order, then its extra blocks.
    pub fn all(plan: &Plan, date: Date, links: impl Iterator<Item = Link>) -> Vec<Self> {
        let scenarios = plan.scenarios.iter().map(|scenario| Self::of(scenario, date));
        let extra_blocks =
            ExtraBlock::all(links).into_iter().filter_map(|p| Some(p.variant(plan.block?)));
        scenarios.chain(extra_blocks).collect()
    }

    pub fn of(scenario: &Scenario, date: Date) -> Self {
        Self::new(scenario.changes_on(date).cloned().collect(), false)
    }

    fn new(changes: Vec<Change>, is_totals_only: bool) -> Self {
        let edits: Vec<&Edit> = changes.iter().map(|change| &change.edit).collect();
        let described = serde_json::json!([is_totals_only, edits]).to_string();
        Self { key: fingerprint([described]), changes, is_totals_only }
    }

    /// Its changes to limits, or else all its other changes. The two kinds may be made in any order.
    pub fn changes_to(&self, limits: bool) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |change| {
            limits == matches!(change.edit, Edit::Capacity { .. } | Edit::Counterflow { .. })
        })
    }
}

impl ExtraBlock {
    pub const FOR_A_SECTION: usize = 3;

    /// Takes the directions in their usual order.
    pub fn all(links: impl Iterator<Item = Link>) -> Vec<Self> {
        let mut extra_blocks = Vec::new();
        for (index, link) in links.enumerate() {
            if index % 2 == 0 {
                // Two cases may declare a section's zones in either order.
                let link = if link.from < link.to { link.clone() } else { link.opposite() };
                extra_blocks.push(Self { link, is_both_ways: true });
            }
            extra_blocks.push(Self { link, is_both_ways: false });
        }
        extra_blocks
    }

    fn variant(&self, block: Decimal) -> Variant {
        let edit = Edit::Capacity {
            section: self.link.section.clone(),
            from: (!self.is_both_ways).then(|| self.link.from.clone()),
            hours: None,
            amount: Amount { operation: Operation::Add, value: block },
        };
        let change = Change { edit, period: Period::default(), place: Place::default() };
        Variant::new(vec![change], true)
    }
}
