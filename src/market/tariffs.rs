//! Transit tariffs (§3.6).

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::{SectionId, StateId};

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

impl Tariffs {
    /// The rate of the row that fits best: by entry first, then by exit, then by hour.
    pub fn rate(&self, leg: Leg, hour: usize) -> Option<Decimal> {
        for entry in [Some(leg.entry), None] {
            for exit in [Some(leg.exit), None] {
                for hour in [Some(hour), None] {
                    if let Some(&rate) =
                        self.rates.get(&TariffKey { state: leg.state, entry, exit, hour })
                    {
                        return Some(rate);
                    }
                }
            }
        }
        None
    }
}
