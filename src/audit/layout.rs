//! The result tables as the auditor expects them, with the rule that governs each column.

use super::verdict::Rule;

pub struct Layout {
    pub file: &'static str,
    /// The rule that a missing or extra row breaks.
    pub rule: Rule,
    pub is_required: bool,
    pub has_hours: bool,
    /// With the hour, these identify a row. They come first among a row's values.
    pub keys: &'static [&'static str],
    pub values: &'static [(&'static str, Rule)],
    /// How many of the last values are checked only where the table has their columns.
    pub optional: usize,
}

impl Layout {
    pub fn columns(&self) -> impl Iterator<Item = &'static str> {
        self.keys.iter().copied().chain(self.values.iter().map(|value| value.0))
    }
}

const PLAIN: Layout = Layout {
    file: "",
    rule: Rule::Tables,
    is_required: true,
    has_hours: true,
    keys: &[],
    values: &[],
    optional: 0,
};

pub const HOURS: Layout = Layout {
    file: "hours.csv",
    rule: Rule::Totals,
    values: &[
        ("status", Rule::Totals),
        ("welfare", Rule::Totals),
        ("volume", Rule::Totals),
        ("priority", Rule::Totals),
    ],
    ..PLAIN
};

pub const PRICES: Layout = Layout {
    file: "prices.csv",
    rule: Rule::Prices,
    keys: &["section", "from", "to"],
    values: &[("price", Rule::Prices), ("volume", Rule::Balance), ("rule", Rule::Prices)],
    ..PLAIN
};

pub const ALLOCATIONS: Layout = Layout {
    file: "allocations.csv",
    keys: &["bid", "route"],
    values: &[("model_price", Rule::ModelPrices), ("volume", Rule::Range)],
    ..PLAIN
};

pub const DEALS: Layout = Layout {
    file: "deals.csv",
    rule: Rule::Deals,
    keys: &["sell_bid", "buy_bid", "route"],
    values: &[
        ("section", Rule::Deals),
        ("from", Rule::Deals),
        ("to", Rule::Deals),
        ("volume", Rule::Deals),
        ("price", Rule::Prices),
        ("transit_rate", Rule::ModelPrices),
        ("seller_receives", Rule::Money),
        ("transit_cost", Rule::Money),
        ("buyer_pays", Rule::Money),
        ("seller", Rule::Deals),
        ("buyer", Rule::Deals),
        ("deal", Rule::Deals),
    ],
    optional: 3,
    ..PLAIN
};

pub const FLOWS: Layout = Layout {
    file: "flows.csv",
    rule: Rule::Flows,
    keys: &["section", "from", "to"],
    values: &[("flow", Rule::Flows), ("net_flow", Rule::Flows)],
    ..PLAIN
};

pub const REJECTIONS: Layout = Layout {
    file: "rejections.csv",
    rule: Rule::Admission,
    has_hours: false,
    keys: &["bid"],
    values: &[("reason", Rule::Admission), ("line", Rule::Admission), ("column", Rule::Admission)],
    optional: 2,
    ..PLAIN
};

pub const OUTCOMES: Layout = Layout {
    file: "outcomes.csv",
    rule: Rule::Outcomes,
    is_required: false,
    keys: &["bid"],
    values: &[
        ("participant", Rule::Outcomes),
        ("side", Rule::Outcomes),
        ("offered", Rule::Outcomes),
        ("accepted", Rule::Outcomes),
        ("reason", Rule::Outcomes),
        ("section", Rule::Outcomes),
        ("from", Rule::Outcomes),
        ("to", Rule::Outcomes),
    ],
    ..PLAIN
};

pub const LAYOUTS: &[&Layout] =
    &[&HOURS, &PRICES, &ALLOCATIONS, &DEALS, &FLOWS, &REJECTIONS, &OUTCOMES];
