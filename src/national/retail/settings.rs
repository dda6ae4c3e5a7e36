//! The keys of `retail.toml`.

use std::collections::BTreeSet;

use super::ON_PRICES;
use super::schema::Part;
use crate::base::text::text;
use crate::national::month::Month;
use crate::national::reader::{Checked, Given, Reader, Spot};
use crate::tables::read::document::{Kind, NUMBER, WHOLE, pair};

const FIRST_MONTH: Month = Month::new(2011, 2);
const AMENDED: Month = Month::new(2012, 3);

pub const KEYS: &[&str] = &[
    "month",
    "first_hour",
    "night",
    "peak",
    "capacity_hours",
    "working_days",
    "mean_energy_price",
    "mean_full_price",
    "subsidy",
    "energy_balance",
    "capacity_balance",
    "balance_energy_cost",
    "lambda",
    "wholesale_k",
    "capacity_deviation_cost",
];

/// Which hours of a day, from 00:00, belong to something.
pub type Clock = [bool; 24];

const SPANS: Kind<Clock> = Kind {
    read: |value| {
        let mut clock = [false; 24];
        for span in value.as_array()? {
            let hour = |text: &str| {
                text.trim().trim_end_matches(":00").parse().ok().filter(|&hour: &usize| hour <= 24)
            };
            let (start, end) = span.get_ref().as_str()?.split_once(['-', '–', '—'])?;
            let (start, end) = (hour(start)? % 24, hour(end)?);
            let end = (start != end).then_some(if end < start { end + 24 } else { end })?;
            (start..end).for_each(|hour| clock[hour % 24] = true);
        }
        Some(clock)
    },
    remedy: || {
        text!(
            "give a list of spans, such as [\"23-07\"]",
            "укажите список интервалов, например [\"23-07\"]"
        )
    },
};

const DAYS: Kind<BTreeSet<usize>> = Kind {
    read: |value| {
        let list = value.as_array()?;
        let days = list.iter().map(|day| Some((WHOLE.read)(day.get_ref())? as usize));
        days.collect::<Option<BTreeSet<_>>>().filter(|days| days.len() == list.len())
    },
    remedy: || {
        text!(
            "give a list of days, each once, such as [1, 2, 5]",
            "укажите список дней без повторов, например [1, 2, 5]"
        )
    },
};

const MONTH_AND_YEAR: Kind<[rust_decimal::Decimal; 2]> = Kind {
    read: |value| pair(value, &NUMBER),
    remedy: || {
        text!(
            "give the month's figure and the year's, such as [100, 1200]",
            "укажите величину за месяц и за год, например [100, 1200]"
        )
    },
};

/// A key that only some rules need.
pub struct Setting<T> {
    value: Option<T>,
    pub spot: Spot,
}

impl<T> Setting<T> {
    fn read(reader: &mut Reader, key: &'static str, kind: &Kind<T>) -> Self {
        Self { value: reader.optional(key, kind), spot: reader.key(key) }
    }

    pub fn need(&self, rule: &str) -> Checked<&T> {
        self.value.as_ref().ok_or_else(|| self.spot.missing(rule))
    }
}

pub struct Settings {
    pub month: Month,
    pub first_hour: usize,
    night: Setting<Clock>,
    peak: Setting<Clock>,
    pub capacity_hours: Setting<Clock>,
    pub working_days: Setting<BTreeSet<usize>>,
    pub mean_energy_price: Given,
    pub mean_full_price: Given,
    pub subsidy: Given,
    pub energy_balance: [Given; 2],
    pub capacity_balance: [Given; 2],
    pub balance_energy_cost: Given,
    pub lambda: Given,
    pub wholesale_k: Given,
    pub capacity_deviation_cost: Given,
}

impl Settings {
    pub fn read(reader: &mut Reader) -> Option<Self> {
        let month = reader.month();
        let settings = Self {
            first_hour: reader.conventions.first_hour as usize,
            night: Setting::read(reader, "night", &SPANS),
            peak: Setting::read(reader, "peak", &SPANS),
            capacity_hours: Setting::read(reader, "capacity_hours", &SPANS),
            working_days: Setting::read(reader, "working_days", &DAYS),
            mean_energy_price: reader.unsigned("mean_energy_price"),
            mean_full_price: reader.unsigned("mean_full_price"),
            subsidy: reader.unsigned("subsidy"),
            energy_balance: balance(reader, "energy_balance"),
            capacity_balance: balance(reader, "capacity_balance"),
            balance_energy_cost: reader.unsigned("balance_energy_cost"),
            lambda: reader.unsigned("lambda").rounded(6),
            wholesale_k: reader.unsigned("wholesale_k"),
            capacity_deviation_cost: reader.signed("capacity_deviation_cost"),
            month: month?,
        };
        settings.check(reader);
        Some(settings)
    }

    fn check(&self, reader: &mut Reader) {
        let (month, last) = (self.month, self.month.days());
        if month < FIRST_MONTH {
            let problem = text!(
                "the order does not apply to {month}",
                "приказ не действует в месяце {month}"
            );
            reader.refuse(
                &reader.key("month"),
                problem,
                text!("give 2011-02 or later", "укажите 2011-02 или позже"),
            );
        } else if month >= AMENDED {
            reader.warn_of_edition(text!(
                "{month} is worked out under the order's first edition, which was amended in March 2012 and gave way to price categories in July 2016",
                "месяц {month} рассчитан по первой редакции приказа; в марте 2012 года она изменена, а с июля 2016 года действуют ценовые категории"
            ));
        }
        if let (Some(night), Some(peak)) = (self.night.value, self.peak.value)
            && let Some(hour) = (0..24).find(|&hour| night[hour] && peak[hour])
        {
            let problem = text!(
                "night and peak overlap at {hour}:00",
                "зоны night и peak пересекаются в {hour}:00"
            );
            reader.refuse(
                &self.peak.spot,
                problem,
                text!("leave each hour in one of them", "оставьте каждый час в одной из них"),
            );
        }
        if let Some(day) =
            self.working_days.value.iter().flatten().find(|day| !(1..=last).contains(day))
        {
            let problem =
                text!("the month {month} has no day {day}", "в месяце {month} нет дня {day}");
            reader.refuse(
                &self.working_days.spot,
                problem,
                text!("give days from 1 to {last}", "укажите дни от 1 до {last}"),
            );
        }
        let for_lambda = ["wholesale_k", "capacity_deviation_cost"];
        match for_lambda.into_iter().find(|key| reader.keys.has(key)) {
            Some(key) if reader.keys.has("lambda") => {
                let problem = text!("both lambda and {key} are given", "заданы и lambda, и {key}");
                let remedy = text!(
                    "give either lambda, or the two keys that compute it",
                    "задайте либо lambda, либо два ключа для её расчёта"
                );
                reader.refuse(&reader.key(key), problem, remedy);
            }
            Some(_) => reader.require_numbers(&for_lambda),
            None => {}
        }
    }

    /// The hours of the month, from 0, whose volume a part prices.
    pub fn hours_of(&self, part: Part) -> Checked<impl Iterator<Item = usize> + use<>> {
        let (night, peak) =
            (|| self.night.need(ON_PRICES).copied(), || self.peak.need(ON_PRICES).copied());
        let clock = match part {
            Part::Night => night()?,
            Part::Peak => peak()?,
            Part::Day => night()?.map(|is_night| !is_night),
            Part::HalfPeak => {
                let (night, peak) = (night()?, peak()?);
                std::array::from_fn(|hour| !night[hour] && !peak[hour])
            }
            Part::Energy | Part::Capacity | Part::OneRate => [true; 24],
        };
        Ok((0..self.month.hours()).filter(move |hour| clock[hour % 24]))
    }

    /// The date and the number of an hour of the month.
    pub fn date_and_hour(&self, hour: usize) -> (String, usize) {
        (format!("{}-{:02}", self.month, hour / 24 + 1), hour % 24 + self.first_hour)
    }
}

fn balance(reader: &mut Reader, key: &'static str) -> [Given; 2] {
    let (both, spot) = (reader.optional(key, &MONTH_AND_YEAR), reader.key(key));
    [0, 1].map(|at| {
        let given = Given::new(both.map(|both| both[at]), spot.clone()).and_then(Given::unsigned);
        reader.keep(given).unwrap_or_else(|| spot.clone().empty())
    })
}
