//! What a study asks: its scenarios, as changes to a case.

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use crate::auction::case::Side;
use crate::base::fault::Place;

pub const BASE: &str = "base";
/// In one study, each step of a sweep and each point of a grid counting as one.
pub const MOST_SCENARIOS: usize = 1000;

#[derive(Clone, Debug)]
pub struct Plan {
    pub title: Option<String>,
    pub patterns: Vec<String>,
    /// Where the key `cases` stands, or would.
    pub cases_place: Place,
    /// The first is the base, which changes nothing.
    pub scenarios: Vec<Scenario>,
    pub sweeps: Vec<Sweep>,
    /// The MW by which each section is tried in the ranking of bottlenecks.
    pub block: Option<Decimal>,
}

#[derive(Clone, Debug)]
pub struct Scenario {
    pub name: String,
    /// Applied in this order.
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub edit: Edit,
    pub period: Period,
    pub place: Place,
}

/// Its serialised form identifies stored results, so it holds all that bears on them.
#[derive(Clone, Debug, Serialize)]
pub enum Edit {
    NewSection(NewSection),
    LeaveOut(String),
    Capacity { section: String, from: Option<String>, hours: Hours, amount: Amount },
    Tariff { state: String, ends: [Option<String>; 2], hours: Hours, amount: Amount },
    Counterflow { section: Option<String>, amount: Amount },
    Bids(BidChange),
}

/// A change to the bids that pass every filter. An empty list passes all.
#[derive(Clone, Debug, Serialize)]
pub struct BidChange {
    #[serde(serialize_with = "side_as_word")]
    pub side: Option<Side>,
    pub zones: Vec<String>,
    pub states: Vec<String>,
    pub participants: Vec<String>,
    pub hours: Hours,
    pub price: Option<Amount>,
    /// The factor of each volume and its minimum.
    pub volume: Option<Decimal>,
}

fn side_as_word<S: Serializer>(side: &Option<Side>, to: S) -> Result<S::Ok, S::Error> {
    side.map(Side::as_str).serialize(to)
}

#[derive(Clone, Debug, Serialize)]
pub struct NewSection {
    pub id: String,
    pub zones: [String; 2],
    pub capacity: Decimal,
    /// A bid takes its price from the first of these sections at which it has one.
    pub prices_from: Vec<String>,
    pub deviation_contract: bool,
    pub counterflow_coefficient: Option<Decimal>,
}

/// Hours as the cases number them; `None` is the whole day.
pub type Hours = Option<Vec<u32>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Operation {
    Set,
    Add,
    Scale,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Amount {
    pub operation: Operation,
    pub value: Decimal,
}

/// The days on which a change holds; all of them by default.
#[derive(Clone, Debug, Default)]
pub struct Period {
    pub dates: Option<Vec<Date>>,
    pub first: Option<Date>,
    pub last: Option<Date>,
}

/// Scenarios that step through one section's capacity, or through two: a grid.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub name: String,
    /// Whether the study file gives it that name.
    pub is_named: bool,
    pub axes: Vec<Axis>,
    /// The scenario to which each step is applied.
    pub origin: usize,
    /// Its scenarios follow this index, the last axis stepping fastest.
    pub first_scenario: usize,
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub section: String,
    pub from: Option<String>,
    pub hours: Hours,
    pub operation: Operation,
    pub values: Vec<Decimal>,
    pub period: Period,
    pub place: Place,
}

impl Scenario {
    pub fn changes_on(&self, date: Date) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |change| change.period.holds(date))
    }
}

impl Edit {
    pub fn hours(&self) -> &[u32] {
        match self {
            Self::Capacity { hours, .. }
            | Self::Tariff { hours, .. }
            | Self::Bids(BidChange { hours, .. }) => hours.as_deref().unwrap_or_default(),
            _ => &[],
        }
    }

    pub fn participants(&self) -> &[String] {
        match self {
            Self::LeaveOut(participant) => std::slice::from_ref(participant),
            Self::Bids(change) => &change.participants,
            _ => &[],
        }
    }
}

impl Operation {
    pub const ALL: [Self; 3] = [Self::Set, Self::Add, Self::Scale];

    /// The key in the study file.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Set => "set",
            Self::Add => "add",
            Self::Scale => "scale",
        }
    }

    /// The value that changes nothing.
    pub fn neutral(self) -> Option<Decimal> {
        match self {
            Self::Set => None,
            Self::Add => Some(Decimal::ZERO),
            Self::Scale => Some(Decimal::ONE),
        }
    }
}

impl Amount {
    pub fn apply(self, old: Decimal) -> Decimal {
        match self.operation {
            Operation::Set => self.value,
            Operation::Add => old.saturating_add(self.value),
            Operation::Scale => old.saturating_mul(self.value),
        }
    }
}

impl std::fmt::Display for Amount {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sign = match self.operation {
            Operation::Set => "=",
            Operation::Add if self.value < Decimal::ZERO => "",
            Operation::Add => "+",
            Operation::Scale => "x",
        };
        write!(f, "{sign}{}", self.value)
    }
}

impl Period {
    pub fn holds(&self, date: Date) -> bool {
        self.dates.as_ref().is_none_or(|dates| dates.contains(&date))
            && self.first.is_none_or(|first| first <= date)
            && self.last.is_none_or(|last| date <= last)
    }
}

impl Sweep {
    /// Each scenario's index, with its value on each axis.
    pub fn points(&self) -> impl Iterator<Item = (usize, Vec<Decimal>)> + use<> {
        let points = self.axes.iter().fold(vec![Vec::new()], |points, axis| {
            let extended = |point: &Vec<Decimal>, value| [point.as_slice(), &[value]].concat();
            points.iter().flat_map(|p| axis.values.iter().map(move |&v| extended(p, v))).collect()
        });
        (self.first_scenario..).zip(points)
    }
}

impl Axis {
    pub fn label(&self) -> String {
        let from = self.from.iter().map(|zone| format!(" from {zone}"));
        let hours = self.hours.iter().flatten().map(|hour| format!(" h{hour}"));
        [self.section.clone()].into_iter().chain(from).chain(hours).collect()
    }

    pub fn amount(&self, value: Decimal) -> Amount {
        Amount { operation: self.operation, value }
    }

    pub fn change(&self, value: Decimal) -> Change {
        let Self { section, from, hours, period, place, .. } = self.clone();
        let edit = Edit::Capacity { section, from, hours, amount: self.amount(value) };
        Change { edit, period, place }
    }
}
