//! Free capacity for every direction and hour.

use rust_decimal::Decimal;

use super::scope::not_negative;
use super::{Checked, Column, Direction, Scope};
use crate::base::fault::Fault;
use crate::base::fault::cell::CellDefect;
use crate::base::text::text;

/// In MW, 0 or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capacities {
    hours: usize,
    megawatts: Vec<Decimal>,
}

impl Capacities {
    pub fn zero(sections: usize, hours: usize) -> Self {
        Self { hours, megawatts: vec![Decimal::ZERO; 2 * sections * hours] }
    }

    pub fn get(&self, direction: Direction, hour: usize) -> Decimal {
        self.megawatts[direction.index() * self.hours + hour]
    }

    pub fn set(&mut self, direction: Direction, hour: usize, megawatts: Decimal) {
        self.megawatts[direction.index() * self.hours + hour] = megawatts;
    }
}

/// Capacities while their rows come in.
pub struct CapacityDraft<'a> {
    scope: Scope<'a>,
    /// For each direction, its hours and then the row that stands for all of them.
    given: Vec<Vec<Option<Decimal>>>,
}

impl<'a> CapacityDraft<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        let directions = scope.topology.directions();
        Self { scope, given: directions.map(|_| vec![None; scope.terms.hours + 1]).collect() }
    }

    pub fn add(
        &mut self,
        direction: Direction,
        hour: Option<i64>,
        megawatts: Checked<Decimal>,
    ) -> Checked<()> {
        let hour = hour.map_or(Ok(self.scope.terms.hours), |number| self.scope.hour(number))?;
        let megawatts = megawatts.and_then(|value| not_negative(value, Column::Capacity));
        // A faulty value still takes its place, so that it is not reported as missing too.
        let value = megawatts.as_ref().copied().unwrap_or_default();
        if self.given[direction.index()][hour].replace(value).is_some() {
            return Err(Column::Hour.flaw(CellDefect::GivenTwice));
        }
        megawatts.map(drop)
    }

    /// The figure for a direction and hour, if a row has given one.
    pub fn get(&self, direction: Direction, hour: usize) -> Option<Decimal> {
        let given = &self.given[direction.index()];
        given[hour].or(given[self.scope.terms.hours])
    }

    /// The capacities, and a fault for each direction that lacks some hour.
    pub fn finish(self) -> (Capacities, Vec<Fault>) {
        let Scope { terms, topology } = self.scope;
        let mut capacities = Capacities::zero(topology.sections().len(), terms.hours);
        let mut faults = Vec::new();
        for direction in topology.directions() {
            let mut missing = Vec::new();
            for hour in 0..terms.hours {
                match self.get(direction, hour) {
                    Some(megawatts) => capacities.set(direction, hour, megawatts),
                    None => missing.push(terms.hour_number(hour).to_string()),
                }
            }
            if !missing.is_empty() {
                faults.push(self.no_capacity(direction, &missing));
            }
        }
        (capacities, faults)
    }

    fn no_capacity(&self, direction: Direction, hours: &[String]) -> Fault {
        let Scope { terms, topology } = self.scope;
        let (from, to) = topology.ends(direction);
        let (from, to, list) = (&topology.zone(from).id, &topology.zone(to).id, hours.join(", "));
        let problem = if hours.len() == terms.hours {
            text!(
                "there is no capacity from {from} to {to}",
                "не задана пропускная способность из {from} в {to}"
            )
        } else {
            text!(
                "there is no capacity from {from} to {to} in hour {list}",
                "не задана пропускная способность из {from} в {to} для часов: {list}"
            )
        };
        let remedy = text!(
            "add it, with 0 if the way is closed; a row with an empty hour stands for all hours",
            "добавьте её (0, если переток закрыт); строка с пустым часом действует для всех часов"
        );
        Fault::new("no capacity", problem, remedy)
    }
}
