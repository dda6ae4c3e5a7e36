//! The lines of one account's bill (§9, §13, §27, §29, §30).

use super::case::{Account, Buyer, Producer, Side};
use super::curtailment;
use super::deviations::{Deviations, Period};
use super::meter::Meter;
use super::prices::Prices;
use super::schema::{Kind, Part};
use super::{ON_PRODUCERS, ON_VOLUMES};
use crate::base::fault::cell::Label;
use crate::base::text::text;
use crate::national::number::{Number, ZERO, hundredths, whole};
use crate::national::reader::Checked;
use crate::national::trace::{Trace, marked, step, sum_of};

/// Above this a small producer is settled by the hour.
const HOURLY_MW: Number = whole(5);

/// A quantity at a price.
pub struct Line {
    pub name: &'static str,
    pub quantity: Number,
    pub price: Number,
    pub amount: Number,
}

pub struct Bill<'a> {
    pub prices: &'a Prices<'a>,
    pub meter: Meter<'a>,
    pub lines: Vec<Line>,
    /// `None` for households and losses.
    pub deviations: Option<Deviations>,
    /// A consumer's deviation for the month, with its price. Its factor waits for λ.
    pub waiting: Option<(Period, Number)>,
    /// The cut, and the amount before it is rounded.
    pub curtailment: Option<(Number, Number)>,
}

pub fn draw_up<'a>(
    prices: &'a Prices,
    cuts: &[Number],
    name: &'a str,
    account: &'a Account,
    trace: &mut Trace,
) -> Checked<Bill<'a>> {
    let meter = Meter::new(prices.case, name, account);
    let mut bill = Bill {
        prices,
        meter,
        lines: Vec::new(),
        deviations: None,
        waiting: None,
        curtailment: None,
    };
    match &account.side {
        Side::Buyer(buyer) => bill.charge(buyer, cuts, trace)?,
        Side::Producer(producer) => bill.pay(producer, trace)?,
    }
    bill.meter.forget_volumes();
    Ok(bill)
}

impl Bill<'_> {
    fn add(
        &mut self,
        rule: &'static str,
        Label { en, ru }: Label,
        quantity: Number,
        is_input: bool,
        price: Number,
        trace: &mut Trace,
    ) {
        let amount = (&quantity * &price).round(2);
        step!(trace, rule, "line {en}", "строка «{ru}»", "round({} × {price})", marked(&quantity, is_input) => amount);
        self.lines.push(Line { name: en, quantity, price, amount });
    }

    fn charge(&mut self, buyer: &Buyer, cuts: &[Number], trace: &mut Trace) -> Checked<()> {
        let (account, tariff) = (self.meter.account, self.meter.tariff);
        for &part in tariff.0.keys() {
            let quantity = if part == Part::Capacity {
                buyer.contract_capacity.need(ON_VOLUMES)?
            } else {
                self.meter.actual(part)?
            };
            self.add(
                ON_VOLUMES,
                part.label(),
                quantity,
                part == Part::Capacity || !self.meter.is_hourly,
                self.prices.of(account, part, trace)?,
                trace,
            );
        }
        if account.kind != Kind::Consumer {
            return Ok(());
        }
        if let Some([rate, wholesale]) = tariff.0.get(&Part::Capacity) {
            let (actual, contract) =
                (self.meter.actual_capacity(buyer, trace)?, &buyer.contract_capacity);
            let (excess, price) = (
                (&actual - contract.or_zero()).max(ZERO),
                rate.or_zero() + hundredths(5) * wholesale.need(ON_VOLUMES)?,
            );
            step!(trace, ON_VOLUMES, "excess capacity", "превышение мощности", "max(0, {actual} − {contract})" => excess);
            step!(trace, ON_VOLUMES, "its price", "его цена", "{rate} + 0.05 × {wholesale}" => price);
            self.add(
                ON_VOLUMES,
                Label::new("excess_capacity", "превышение мощности"),
                excess,
                false,
                price,
                trace,
            );
        }
        if !buyer.is_settled_by_hour(tariff)? {
            let contract = self.meter.contract_volume(buyer, trace)?;
            let period =
                Period::new(None, contract, self.meter.total()?, self.meter.total_curtailed());
            self.waiting = period
                .map(|period| Checked::Ok((period, self.monthly_price(trace)?)))
                .transpose()?;
            self.deviations = Some(Deviations::default());
        } else {
            self.deviations = Some(self.hourly_deviations(buyer, trace)?);
        }
        self.curtailment = curtailment::line(&self.meter, cuts, trace)?;
        Ok(())
    }

    fn hourly_deviations(&self, buyer: &Buyer, trace: &mut Trace) -> Checked<Deviations> {
        let (meter, case, is_two_rate) =
            (&self.meter, self.prices.case, self.meter.tariff.is_two_rate());
        let mut deviations = Deviations::default();
        if !meter.is_hourly {
            step!(
                trace,
                ON_VOLUMES,
                "each reading is spread over its hours by the supplier's load",
                "показания разнесены по часам пропорционально потреблению поставщика"
            );
        }
        for (hour, (plan, actual)) in
            meter.plans(buyer, trace)?.into_iter().zip(meter.volumes()?).enumerate()
        {
            let Some(period) = Period::new(Some(hour), plan, actual.clone(), meter.curtailed(hour))
            else {
                continue;
            };
            let supplier = case.supplier(hour, "§24")?;
            let price = if is_two_rate { &supplier.energy_price } else { &supplier.full_price }
                .need("§24")?;
            let factor = period.hourly_factor(case.settings.month, is_two_rate);
            deviations.add(self.prices, meter, &period, &price, &factor, trace);
        }
        Ok(deviations)
    }

    fn monthly_price(&self, trace: &mut Trace) -> Checked<Number> {
        let (meter, settings, total) =
            (&self.meter, &self.prices.case.settings, self.meter.total()?);
        if !meter.tariff.is_zoned() || total.is_zero() {
            let mean = if meter.tariff.is_two_rate() {
                &settings.mean_energy_price
            } else {
                &settings.mean_full_price
            };
            step!(trace, "§27", "price of a deviation", "цена отклонения", "{mean}" => "");
            return mean.need("§27");
        }
        let mut terms = Vec::new();
        for zone in meter.energy_parts() {
            let volume = meter.actual(zone)?;
            if !volume.is_zero() {
                terms.push((volume, self.prices.wholesale(zone, trace)?));
            }
        }
        let price = terms
            .iter()
            .map(|(volume, price)| volume * price)
            .sum::<Number>()
            .over(&total)
            .unwrap_or(ZERO);
        step!(trace, "§27", "price of a deviation", "цена отклонения", "({}) / {total}",
            sum_of(terms.iter().map(|(volume, price)| format!("{} × {price}", marked(volume, !meter.is_hourly)))) => price);
        Ok(price)
    }

    fn pay(
        &mut self,
        Producer { installed, balance_volume, balance_capacity }: &Producer,
        trace: &mut Trace,
    ) -> Checked<()> {
        let (account, is_two_rate) = (self.meter.account, self.meter.tariff.is_two_rate());
        let is_large = account.kind == Kind::Large;
        let (rule, contract) = (ON_PRODUCERS, &account.contract_volume);
        let (periods, planned): (Vec<_>, _) = if is_large || installed.need(rule)? > HOURLY_MW {
            if !self.meter.is_hourly {
                return Err(account.spot.fault(
                    text!(
                        "the producer is settled by the hour, but has no hourly actual volumes",
                        "производитель рассчитывается по часам, но почасового факта у него нет"
                    ),
                    text!(
                        "give its plan and actual in hourly",
                        "укажите его план и факт в таблице hourly"
                    ),
                ));
            }
            let plans = self.meter.in_every_hour(|row| &row.plan, rule)?;
            let hours = plans.iter().zip(self.meter.volumes()?).enumerate();
            let periods = hours.filter_map(|(hour, (plan, actual))| {
                Period::new(Some(hour), plan.clone(), actual.clone(), ZERO)
            });
            (periods.collect(), plans.iter().sum())
        } else {
            (
                Period::new(None, contract.need(rule)?, self.meter.total()?, ZERO)
                    .into_iter()
                    .collect(),
                ZERO,
            )
        };
        let volume =
            if is_large { planned } else { contract.need(rule)?.min(balance_volume.need(rule)?) };
        if !is_large {
            step!(trace, rule, "the volume that is paid for", "оплачиваемый объём", "min({contract}, {balance_volume})" => volume);
        }
        let part = if is_two_rate { Part::Energy } else { Part::OneRate };
        let rate = self.prices.of(account, part, trace)?;
        self.add(rule, part.label(), volume.clone(), false, rate.clone(), trace);
        if is_two_rate {
            let mut capacity = balance_capacity.need(rule)?;
            if !is_large {
                capacity = (capacity * &volume).over(&balance_volume.or_zero()).unwrap_or(ZERO);
                step!(trace, rule, "the capacity that is paid for", "оплачиваемая мощность", "{balance_capacity} × {volume} / {balance_volume}" => capacity);
            }
            self.add(
                rule,
                Part::Capacity.label(),
                capacity,
                is_large,
                self.prices.of(account, Part::Capacity, trace)?,
                trace,
            );
        }
        let deviations = self.deviations.insert(Deviations::default());
        for period in &periods {
            deviations.add(
                self.prices,
                &self.meter,
                period,
                &rate,
                &period.producer_factor(account.kind, is_two_rate),
                trace,
            );
        }
        Ok(())
    }
}
