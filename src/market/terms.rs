//! The terms of one trading day.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;
use rust_decimal::Decimal;

use crate::units::VolumeStep;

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

    pub fn hour_number(&self, index: usize) -> u32 {
        index as u32 + self.first_hour
    }

    pub fn hour_index(&self, number: u32) -> Option<usize> {
        let index = number.checked_sub(self.first_hour)? as usize;
        (index < self.hours).then_some(index)
    }
}
