//! The terms of one trading day.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;
use rust_decimal::Decimal;

use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::base::units::VolumeStep;

/// Inside the library an hour is its index from 0; files and messages use [`Terms::hour_number`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms {
    pub date: Date,
    pub currency: String,
    pub counterflow_coefficient: Decimal,
    pub hours: usize,
    pub first_hour: u32,
    pub volume_step: VolumeStep,
    pub utc_offset: Offset,
    pub gate_opens: Option<Timestamp>,
    pub gate_closes: Option<Timestamp>,
    pub price_floor: Option<Decimal>,
    pub price_cap: Option<Decimal>,
}

impl Terms {
    pub fn new(date: Date, currency: String, counterflow_coefficient: Decimal) -> Self {
        Self {
            date,
            currency,
            counterflow_coefficient,
            hours: 24,
            first_hour: 1,
            volume_step: VolumeStep::default(),
            utc_offset: Offset::constant(3),
            gate_opens: None,
            gate_closes: None,
            price_floor: None,
            price_cap: None,
        }
    }

    /// Sets the volume step, or says why it cannot be used.
    pub fn set_volume_step(&mut self, mwh: Decimal) -> Result<(), Box<Fault>> {
        let (decimals, largest) = (VolumeStep::MOST_DECIMALS, VolumeStep::LARGEST_MWH);
        let remedy = text!(
            "give a number above 0 and within the limits of {largest} and {decimals} decimals",
            "укажите число больше 0 в пределах {largest} и {decimals} знаков после запятой"
        );
        self.volume_step =
            VolumeStep::new(mwh).ok_or_else(|| not_allowed("volume_step", remedy))?;
        Ok(())
    }

    /// The keys whose values are not allowed, each with its fault.
    pub fn faults(&self) -> Vec<(&'static str, Fault)> {
        let longest = limits::ID_BYTES;
        let rules = [
            (
                "currency",
                (1..=longest).contains(&self.currency.len()),
                text!(
                    "give a short label, such as \"RUB\"",
                    "укажите краткое обозначение, например \"RUB\""
                ),
            ),
            (
                "counterflow_coefficient",
                self.counterflow_coefficient >= Decimal::ZERO,
                text!("give 0 or more", "укажите число не меньше 0"),
            ),
            ("hours", (1..=25).contains(&self.hours), text!("give 1 to 25", "укажите от 1 до 25")),
            ("first_hour", self.first_hour <= 1, text!("give 0 or 1", "укажите 0 или 1")),
            (
                "gate_closes",
                self.gate_opens.zip(self.gate_closes).is_none_or(|(opens, closes)| opens <= closes),
                text!("it must not be before gate_opens", "оно не может быть раньше gate_opens"),
            ),
            (
                "price_cap",
                self.price_floor.zip(self.price_cap).is_none_or(|(floor, cap)| floor <= cap),
                text!("it must not be below price_floor", "оно не может быть ниже price_floor"),
            ),
        ];
        let broken = rules.into_iter().filter(|(_, holds, _)| !holds);
        broken.map(|(key, _, remedy)| (key, not_allowed(key, remedy))).collect()
    }

    pub fn hour_number(&self, index: usize) -> u32 {
        index as u32 + self.first_hour
    }

    pub fn hour_index(&self, number: u32) -> Option<usize> {
        let index = number.checked_sub(self.first_hour)? as usize;
        (index < self.hours).then_some(index)
    }
}

fn not_allowed(key: &str, remedy: Text) -> Fault {
    let problem = text!("the value of {key} is not allowed", "недопустимое значение {key}");
    Fault::new("term", problem, remedy)
}
