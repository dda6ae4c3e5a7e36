//! An account's actual, planned and contract volumes (§5, §6, §9, §13, §23).

use std::cell::OnceCell;

use super::ON_VOLUMES;
use super::case::{Account, AccountHour, Buyer, Case, Side, Tariff};
use super::prices::{division_by_zero, quotient};
use super::schema::Part;
use crate::base::fault::cell::Label;
use crate::base::fault::excerpt;
use crate::base::text::text;
use crate::national::month::Month;
use crate::national::number::{Number, ZERO};
use crate::national::reader::{Checked, Given};
use crate::national::trace::{Trace, step, sum_of};

pub struct Meter<'a> {
    pub case: &'a Case,
    pub name: &'a str,
    pub account: &'a Account,
    pub tariff: &'a Tariff,
    pub is_hourly: bool,
    volumes: OnceCell<Checked<Vec<Number>>>,
}

impl<'a> Meter<'a> {
    pub fn new(case: &'a Case, name: &'a str, account: &'a Account) -> Self {
        let (tariff, is_hourly) = (&case.tariffs[account.tariff], account.has_hourly_meter());
        Self { case, name, account, tariff, is_hourly, volumes: OnceCell::new() }
    }

    /// The parts that price energy.
    pub fn energy_parts(&self) -> impl Iterator<Item = Part> {
        self.tariff.0.keys().copied().filter(|&part| part != Part::Capacity)
    }

    /// One column of the account's rows, which `rule` needs in every hour.
    pub fn in_every_hour(
        &self,
        column: fn(&AccountHour) -> &Given,
        rule: &str,
    ) -> Checked<Vec<Number>> {
        let value = |hour| match self.account.hours.at(hour) {
            Some(row) => column(row).need(rule),
            None => {
                let ((date, hour), name) =
                    (self.case.settings.date_and_hour(hour), excerpt(self.name));
                Err(self.case.hourly_file.fault(
                    text!(
                        "\"{name}\" has no row for {date}, hour {hour}, and one is needed for {rule}",
                        "у «{name}» нет строки за {date}, час {hour}, а она нужна для {rule}"
                    ),
                    text!(
                        "add it; an empty date or hour fits any",
                        "добавьте её; пустые дата и час подходят к любым"
                    ),
                ))
            }
        };
        (0..self.case.settings.month.hours()).map(value).collect()
    }

    fn reading(&self, part: Part) -> Checked<Number> {
        let reading = self.account.readings.get(&self.tariff.is_zoned().then_some(part));
        reading.map(Given::or_zero).ok_or_else(|| {
            let (name, Label { en, ru }) = (excerpt(self.name), part.label());
            self.account.spot.fault(
                text!(
                    "\"{name}\" has no actual volume for the part {en}",
                    "у «{name}» нет фактического объёма по составляющей «{ru}»"
                ),
                text!(
                    "add a row to readings, or give actual in hourly",
                    "добавьте строку в readings или укажите факт в hourly"
                ),
            )
        })
    }

    /// The actual volume of a part's hours.
    pub fn actual(&self, part: Part) -> Checked<Number> {
        if !self.is_hourly {
            return self.reading(part);
        }
        let volumes = self.volumes()?;
        Ok(self.case.settings.hours_of(part)?.map(|hour| &volumes[hour]).sum())
    }

    pub fn total(&self) -> Checked<Number> {
        self.energy_parts().map(|part| self.actual(part)).sum()
    }

    /// Those of each hour. A monthly reading is spread over its own hours by the supplier's load.
    pub fn volumes(&self) -> Checked<&[Number]> {
        let volumes = || {
            if self.is_hourly {
                self.in_every_hour(|row| &row.actual, ON_VOLUMES)
            } else {
                self.spread()
            }
        };
        self.volumes.get_or_init(volumes).as_deref().map_err(Clone::clone)
    }

    pub fn forget_volumes(&mut self) {
        self.volumes.take();
    }

    fn spread(&self) -> Checked<Vec<Number>> {
        let (case, settings) = (self.case, &self.case.settings);
        let mut volumes = vec![ZERO; settings.month.hours()];
        for part in self.energy_parts() {
            let (reading, mut total) = (self.reading(part)?, ZERO);
            for hour in settings.hours_of(part)? {
                volumes[hour] = case.supplier(hour, ON_VOLUMES)?.load.need(ON_VOLUMES)?;
                total += &volumes[hour];
            }
            let what = Label::new(
                "the sum of load over a reading's hours",
                "фактическое потребление за часы показания",
            );
            let share = quotient(&reading, &total, &case.wholesale_file, what)?;
            settings.hours_of(part)?.for_each(|hour| volumes[hour] = &volumes[hour] * &share);
        }
        Ok(volumes)
    }

    pub fn curtailed(&self, hour: usize) -> Number {
        self.account.hours.at(hour).map_or(ZERO, |row| row.curtailed.or_zero())
    }

    pub fn total_curtailed(&self) -> Number {
        let hours =
            if self.account.hours.rows().is_empty() { 0 } else { self.case.settings.month.hours() };
        (0..hours).map(|hour| self.curtailed(hour)).sum()
    }

    /// A consumer's plan for each hour. An hour with none gets one.
    pub fn plans(&self, buyer: &Buyer, trace: &mut Trace) -> Checked<Vec<Number>> {
        let (month, hours) = (self.case.settings.month, self.case.settings.month.hours());
        let given: Vec<_> =
            (0..hours).map(|hour| self.account.hours.at(hour)?.plan.get()).collect();
        let mut supplied = ZERO;
        if given.contains(&None) {
            let volume = match () {
                () if month <= Month::new(2011, 6) => {
                    self.account.contract_volume.need(ON_VOLUMES)?
                }
                () if month <= Month::new(2011, 12) => buyer.earmarked.or_zero(),
                () => ZERO,
            };
            supplied = volume.per(hours);
            step!(trace, ON_VOLUMES, "the plan of an hour that has none", "план для часа, на который он не заявлен", "[{volume}] / {hours}" => supplied);
        }
        Ok(given.into_iter().map(|plan| plan.unwrap_or_else(|| supplied.clone())).collect())
    }

    /// That of a consumer who is settled by the month.
    pub fn contract_volume(&self, buyer: &Buyer, trace: &mut Trace) -> Checked<Number> {
        let accounts = &self.case.accounts;
        let index = buyer.large_part.as_ref().and_then(|(name, _)| accounts.position(name));
        let Some((name, account @ Account { side: Side::Buyer(larger), .. })) =
            index.map(|at| (accounts.name(at), &accounts[at]))
        else {
            return self.account.contract_volume.need("§27");
        };
        let planned: Number =
            Meter::new(self.case, name, account).plans(larger, trace)?.into_iter().sum();
        let (whole, earmarked) = (&account.contract_volume, &larger.earmarked);
        let volume = (whole.need(ON_VOLUMES)? - earmarked.or_zero().max(planned.clone())).max(ZERO);
        step!(trace, ON_VOLUMES, "contract volume, from that of {name}", "договорный объём, по данным {name}",
            "max(0, {whole} − max({planned}, {earmarked}))" => volume);
        Ok(volume)
    }

    /// Unless it is given, the mean of the working days' greatest volumes.
    pub fn actual_capacity(&self, buyer: &Buyer, trace: &mut Trace) -> Checked<Number> {
        if let Some(given) = buyer.actual_capacity.get() {
            step!(trace, ON_VOLUMES, "actual capacity", "фактическая мощность", "[{given}]" => "");
            return Ok(given);
        }
        let settings = &self.case.settings;
        let (days, clock, volumes) = (
            settings.working_days.need(ON_VOLUMES)?,
            settings.capacity_hours.need(ON_VOLUMES)?,
            self.volumes()?,
        );
        let greatest = |day: &usize| {
            let hours = volumes[24 * (day - 1)..].iter().zip(clock).filter(|(_, counts)| **counts);
            hours.map(|(volume, _)| volume).max().ok_or_else(|| {
                let problem =
                    text!("capacity_hours holds no hour", "в capacity_hours нет ни одного часа");
                settings.capacity_hours.spot.fault(
                    problem,
                    text!("list a span, such as \"08-21\"", "укажите интервал, например \"08-21\""),
                )
            })
        };
        let (peaks, count) = (days.iter().map(greatest).collect::<Checked<Vec<_>>>()?, days.len());
        if count == 0 {
            return Err(division_by_zero(
                &settings.working_days.spot,
                Label::new("the count of working days", "число рабочих дней"),
            ));
        }
        let capacity = peaks.iter().copied().sum::<Number>().per(count);
        step!(trace, ON_VOLUMES, "actual capacity, from each working day's greatest volume", "фактическая мощность по максимумам рабочих дней",
            "({}) / {count}", sum_of(&peaks) => capacity);
        Ok(capacity)
    }
}
