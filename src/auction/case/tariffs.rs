//! Transit tariffs (§3.6).

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::scope::{at_most, not_negative};
use super::{Checked, Column, Scope, SectionId, StateId};
use crate::base::fault::cell::CellDefect;
use crate::base::limits;

/// The stretch of a buy route between two consecutive interstate sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leg {
    pub state: StateId,
    pub entry: SectionId,
    pub exit: SectionId,
}

/// What a tariff row applies to. `None` fits any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TariffKey {
    pub state: StateId,
    pub entry: Option<SectionId>,
    pub exit: Option<SectionId>,
    pub hour: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tariffs {
    pub rates: BTreeMap<TariffKey, Decimal>,
}

/// A tariff as it is given. An empty section fits any.
pub struct TariffRow<'a> {
    pub state: &'a str,
    pub entry: &'a str,
    pub exit: &'a str,
    pub hour: Option<i64>,
    pub rate: Decimal,
}

impl Tariffs {
    pub fn add(&mut self, scope: Scope, row: &TariffRow) -> Checked<()> {
        let state = scope.state(row.state)?;
        let section = |id: &str, column| {
            (!id.is_empty()).then(|| scope.border_section(id, state, column)).transpose()
        };
        let key = TariffKey {
            state,
            entry: section(row.entry, Column::Entry)?,
            exit: section(row.exit, Column::Exit)?,
            hour: row.hour.map(|number| scope.hour(number)).transpose()?,
        };
        let rate = at_most(not_negative(row.rate, Column::Rate)?, limits::PRICE, Column::Rate)?;
        match self.rates.insert(key, rate) {
            Some(_) => Err(Column::State.flaw(CellDefect::GivenTwice)),
            None => Ok(()),
        }
    }

    /// The rate of the row that fits best: by entry first, then by exit, then by hour.
    pub fn rate(&self, leg: Leg, hour: usize) -> Option<Decimal> {
        self.best_fit(leg.state, &[Some(leg.entry), None], &[Some(leg.exit), None], hour)
    }

    /// The [rate](Self::rate) of each leg.
    pub fn rates_of(&self, legs: &[Leg], hour: usize) -> impl Iterator<Item = Option<Decimal>> {
        // Most tables go by state alone, which takes a quarter of the searches.
        let names_sections = self.rates.keys().any(|key| key.entry.or(key.exit).is_some());
        legs.iter().map(move |&leg| {
            if names_sections {
                self.rate(leg, hour)
            } else {
                self.best_fit(leg.state, &[None], &[None], hour)
            }
        })
    }

    fn best_fit(
        &self,
        state: StateId,
        entries: &[Option<SectionId>],
        exits: &[Option<SectionId>],
        hour: usize,
    ) -> Option<Decimal> {
        for &entry in entries {
            for &exit in exits {
                for hour in [Some(hour), None] {
                    if let Some(&rate) = self.rates.get(&TariffKey { state, entry, exit, hour }) {
                        return Some(rate);
                    }
                }
            }
        }
        None
    }
}
