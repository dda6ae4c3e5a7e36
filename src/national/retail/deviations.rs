//! What a deviation from the plan or the contract costs (§14 to §18, §24 to §30).

use super::ON_PRODUCERS;
use super::meter::Meter;
use super::prices::Prices;
use super::schema::Kind;
use crate::national::month::Month;
use crate::national::number::{Number, ONE, ZERO, hundredths};
use crate::national::table::Rows;
use crate::national::trace::{Trace, marked, step};

/// The last month in which a scale holds; its limits in %; and k in % past each, up and down.
type Scale = (Month, [u8; 3], [u8; 3], [u8; 3]);

const LATER: Month = Month::new(9999, 12);
const TWO_RATE: &[Scale] = &[
    (Month::new(2011, 3), [10, 15, 25], [105, 110, 115], [95, 80, 65]),
    (Month::new(2011, 6), [5, 10, 15], [107, 115, 125], [85, 70, 55]),
    (LATER, [2, 5, 10], [105, 112, 125], [75, 65, 50]),
];
const OTHERS: &[Scale] = &[
    (Month::new(2011, 3), [10, 25, 50], [102, 105, 107], [97, 95, 90]),
    (Month::new(2011, 6), [5, 10, 25], [105, 107, 110], [97, 95, 90]),
    (Month::new(2011, 12), [2, 5, 10], [105, 110, 115], [95, 90, 85]),
    (Month::new(2012, 6), [2, 5, 10], [110, 125, 150], [75, 65, 50]),
    (LATER, [2, 5, 10], [150, 175, 200], [45, 35, 25]),
];

/// An hour or the month.
pub struct Period {
    /// From 0 through the month; `None` for the month itself.
    pub hour: Option<usize>,
    pub contract: Number,
    pub actual: Number,
    pub curtailed: Number,
    pub deviation: Number,
}

impl Period {
    /// `None` where there is no deviation.
    #[inline]
    pub fn new(
        hour: Option<usize>,
        contract: Number,
        actual: Number,
        curtailed: Number,
    ) -> Option<Self> {
        let deviation = &actual + &curtailed - &contract;
        (!deviation.is_zero()).then_some(Self { hour, contract, actual, curtailed, deviation })
    }

    /// An exact limit is not passed.
    pub fn passes(&self, percent: u8) -> bool {
        self.deviation.abs() > &self.contract * hundredths(percent.into())
    }

    /// The highest limit that is passed, with its k; or else the lowest limit. Both are in %.
    fn band(&self, month: Month, is_two_rate: bool) -> (u8, Option<u8>) {
        let mut scales = if is_two_rate { TWO_RATE } else { OTHERS }.iter();
        let (_, limits, up, down) =
            scales.find(|(last, ..)| month <= *last).expect("the last scale has no end");
        let factors = if self.deviation.is_positive() { up } else { down };
        let passed = limits.iter().take_while(|&&limit| self.passes(limit)).count();
        (limits[passed.saturating_sub(1)], factors[..passed].last().copied())
    }

    /// For a consumer who is settled by the hour (§24).
    pub fn hourly_factor(&self, month: Month, is_two_rate: bool) -> Number {
        self.band(month, is_two_rate).1.map_or(ZERO, |k| hundredths(k.abs_diff(100).into()))
    }

    /// For a producer (§29, §30).
    pub fn producer_factor(&self, kind: Kind, is_two_rate: bool) -> Number {
        let is_lenient = !is_two_rate && self.hour.is_some();
        match (self.passes(2), self.deviation.is_positive()) {
            (false, _) if kind == Kind::Large => ONE,
            (false, _) => ZERO,
            (true, true) => hundredths(if is_lenient { 50 } else { 0 }),
            (true, false) => hundredths(if is_lenient { 115 } else { 150 }),
        }
    }
}

/// One account's deviations.
#[derive(Default)]
pub struct Deviations {
    /// Up and down: each Σ |d|, and the amount before it is rounded.
    pub sums: [(Number, Number); 2],
    pub rows: Rows,
}

impl Deviations {
    pub fn add(
        &mut self,
        prices: &Prices,
        meter: &Meter,
        period: &Period,
        price: &Number,
        factor: &Number,
        trace: &mut Trace,
    ) {
        let Period { hour, contract, actual, curtailed, deviation } = period;
        let (size, is_producer) = (deviation.abs(), meter.account.kind != Kind::Consumer);
        let charged = if is_producer { deviation } else { &size };
        let amount = charged * price * factor;
        self.rows.text(meter.name);
        let rule = match (meter.account.kind, hour) {
            (Kind::Large | Kind::Small, _) => ON_PRODUCERS,
            (_, Some(_)) => "§24",
            (_, None) => "§27",
        };
        if let &Some(at) = hour {
            let settings = &prices.case.settings;
            let (date, hour) = (&prices.dates[at / 24], at % 24 + settings.first_hour);
            self.rows.text(date).count(hour);
            step!(trace, rule, "{date}, hour {hour}, deviation", "{date}, час {hour}, отклонение",
                "{} + [{curtailed}] − {}", marked(actual, meter.is_hourly),
                marked(contract, meter.account.hours.at(at).is_some_and(|row| row.plan.is_given())) => deviation);
            if trace.is_on && !is_producer {
                let (limit, k) = period.band(settings.month, meter.tariff.is_two_rate());
                if let Some(k) = k {
                    step!(trace, rule, "{date}, hour {hour}, factor past {limit} %", "{date}, час {hour}, коэффициент при отклонении свыше {limit} %",
                        "|{} − 1|", hundredths(k.into()) => factor);
                } else {
                    step!(trace, rule, "{date}, hour {hour}, factor within {limit} %", "{date}, час {hour}, коэффициент при отклонении до {limit} %", "" => factor);
                }
            }
            step!(trace, rule, "{date}, hour {hour}, amount", "{date}, час {hour}, сумма", "{charged} × [{price}] × {factor}" => amount);
        } else {
            self.rows.empty().empty();
            step!(trace, rule, "the month's deviation", "отклонение за месяц", "{} + {curtailed} − {}",
                marked(actual, meter.account.readings.len() == 1), marked(contract, meter.account.contract_volume.is_given()) => deviation);
            step!(trace, rule, "its amount", "его стоимость", "{charged} × {price} × {factor}" => amount);
        }
        for number in [contract, actual, curtailed, price, factor, &amount] {
            self.rows.rounded(number, 6);
        }
        let (volume, sum) = &mut self.sums[usize::from(deviation.is_negative())];
        *volume += size;
        *sum += amount;
    }

    /// The two lines of the bill together.
    pub fn billed(&self) -> Number {
        self.sums.iter().map(|(_, amount)| amount.round(2)).sum()
    }
}
