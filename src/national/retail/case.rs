//! A retail case.

use std::collections::BTreeMap;

use super::ON_VOLUMES;
use super::schema::{Kind, Part};
use super::settings::Settings;
use super::timetable::Timetable;
use crate::base::text::text;
use crate::national::number::{Number, whole};
use crate::national::reader::{Checked, Given, Roster, Spot};

/// Above this a consumer is settled by the hour.
pub const LARGE_KVA: Number = whole(750);

pub struct Case {
    pub settings: Settings,
    pub tariffs: Roster<Tariff>,
    pub parts: BTreeMap<Part, Purchase>,
    pub accounts: Roster<Account>,
    pub wholesale: Timetable<SupplierHour>,
    pub parts_file: Spot,
    pub hourly_file: Spot,
    pub wholesale_file: Spot,
}

/// T and J of each part.
pub struct Tariff(pub BTreeMap<Part, [Given; 2]>);

/// The supplier's wholesale purchase for one part.
pub struct Purchase {
    pub cost: Given,
    pub base: Given,
    pub alpha: Given,
    pub beta: Given,
}

pub struct Account {
    pub kind: Kind,
    pub tariff: usize,
    pub spot: Spot,
    pub contract_volume: Given,
    pub side: Side,
    /// By zone, or under no part.
    pub readings: BTreeMap<Option<Part>, Given>,
    pub hours: Timetable<AccountHour>,
}

pub enum Side {
    Buyer(Buyer),
    Producer(Producer),
}

pub struct Buyer {
    pub kva: Given,
    pub has_hourly_plan: bool,
    pub earmarked: Given,
    pub large_part: Option<(String, Spot)>,
    pub contract_capacity: Given,
    pub actual_capacity: Given,
}

pub struct Producer {
    pub installed: Given,
    pub balance_volume: Given,
    pub balance_capacity: Given,
}

pub struct AccountHour {
    pub plan: Given,
    pub actual: Given,
    pub curtailed: Given,
}

pub struct SupplierHour {
    pub planned: Given,
    pub retail_generation: Given,
    pub load: Given,
    pub energy_price: Given,
    pub full_price: Given,
    pub deviation_price: Given,
    pub deviation_cost: Given,
    pub external_cost: Given,
    pub curtailed: Given,
}

impl Tariff {
    pub fn is_two_rate(&self) -> bool {
        self.0.contains_key(&Part::Capacity)
    }

    pub fn is_zoned(&self) -> bool {
        self.0.contains_key(&Part::Night)
    }
}

impl Buyer {
    /// For a consumer.
    pub fn is_settled_by_hour(&self, tariff: &Tariff) -> Checked<bool> {
        Ok((self.has_hourly_plan && tariff.is_two_rate()) || self.kva.need(ON_VOLUMES)? > LARGE_KVA)
    }
}

impl Account {
    pub fn has_hourly_meter(&self) -> bool {
        self.hours.rows().iter().any(|row| row.actual.is_given())
    }
}

impl Case {
    /// The supplier's row for an hour of the month, without which `rule` cannot be applied.
    #[inline]
    pub fn supplier(&self, hour: usize, rule: &str) -> Checked<&SupplierHour> {
        self.wholesale.at(hour).ok_or_else(|| {
            let (date, hour) = self.settings.date_and_hour(hour);
            self.wholesale_file.fault(
                text!(
                    "there is no row for {date}, hour {hour}, and one is needed for {rule}",
                    "нет строки за {date}, час {hour}, а она нужна для {rule}"
                ),
                text!(
                    "add it; an empty date or hour fits any",
                    "добавьте её; пустые дата и час подходят к любым"
                ),
            )
        })
    }
}
