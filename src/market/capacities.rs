//! Free capacity for every direction and hour.

use rust_decimal::Decimal;

use super::Direction;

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
