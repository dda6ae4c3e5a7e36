//! Splits an account's imbalances into parts, and charges each (§78, §122 to §131).

use super::ON_PROVIDERS;
use super::case::{Account, Case};
use super::prices::{Price, Pricer, lends_tariff};
use super::results::{Part, Sheets};
use super::schema::{Event, Kind};
use super::totals::Sums;
use crate::base::text::text;
use crate::national::number::{Number, ZERO};
use crate::national::reader::Checked;
use crate::national::trace::{Trace, step, sum_of};

/// One account's own volumes in one hour.
#[derive(Default)]
struct Volumes {
    /// Planned generation and consumption, then the actual ones.
    meter: [Number; 4],
    plan: Number,
    actual: Number,
    agc: Number,
    /// What its order takes.
    ordered: Number,
    ordinary: Number,
}

/// Automatic control comes off first, and an order takes the rest if its sign fits (§126).
fn volumes(account: &Account, at: usize, hour: usize) -> Volumes {
    let Some(meter) = account.meters.get(at) else { return Volumes::default() };
    let meter = meter.each_ref().map(|sum| sum.round(0));
    let (plan, actual) = (&meter[0] - &meter[1], &meter[2] - &meter[3]);
    let agc = account.agc.get(&(hour as i64)).cloned().unwrap_or_default();
    let rest = &plan - &actual - &agc;
    let is_taken = account.orders.get(&hour).is_some_and(|(order, _)| match order {
        Event::BidUp | Event::Dispatch => rest.is_negative(),
        Event::BidDown => rest.is_positive(),
        _ => true,
    });
    let (ordered, ordinary) = if is_taken { (rest, ZERO) } else { (ZERO, rest) };
    Volumes { meter, plan, actual, agc, ordered, ordinary }
}

/// Takes one account's charges as they are made.
struct Ledger<'a> {
    sheets: &'a mut Sheets,
    trace: &'a mut Trace,
    sums: Sums,
    /// The net amount of each hour, by its number.
    computed: Vec<Number>,
}

pub fn settle(case: &Case, index: usize, sheets: &mut Sheets, trace: &mut Trace) -> Checked<Sums> {
    let (account, name, generator) =
        (&case.accounts[index], case.accounts.name(index), lends_tariff(case, index));
    let computed = vec![ZERO; case.month.hours() + 1];
    let mut ledger = Ledger { sheets, trace, sums: Sums::default(), computed };
    for (at, hour) in case.zones[account.zone].hours.iter().enumerate() {
        let (pricer, own) =
            (Pricer { case, index, hour, generator }, volumes(account, at, hour.number));
        if !account.meters.is_empty() {
            ledger.note_imbalance(pricer, &own);
        }
        ledger.regulating_parts(pricer, &own)?;
        ledger.ordinary_part(pricer, at, own)?;
    }
    let Ledger { sheets, trace, sums, computed } = ledger;
    for (hour, computed) in computed.iter().enumerate().filter(|_| !account.billed.is_empty()) {
        let billed = account.billed.get(&hour).cloned().unwrap_or_default();
        if billed != *computed {
            let difference = &billed - computed;
            step!(trace, "Appendix 9", "{name}, hour {hour}, billed less computed", "{name}, час {hour}, выставлено сверх расчёта",
                "[{billed}] − {computed}" => difference);
            sheets
                .differences
                .text(name)
                .count(hour)
                .money(&billed)
                .money(computed)
                .money(&difference);
        }
    }
    Ok(sums)
}

impl Ledger<'_> {
    fn note_imbalance(&mut self, pricer: Pricer, own: &Volumes) {
        let Volumes { meter: [a, b, c, d], plan, actual, agc, ordered, ordinary } = own;
        let (name, hour, direction) =
            (pricer.name(), pricer.hour.number, pricer.hour.direction.label());
        let (imbalance, regulating, en, ru) =
            (plan - actual, agc + ordered, direction.en, direction.ru);
        step!(self.trace, "§78", "{name}, hour {hour} ({en}), imbalance", "{name}, час {hour} ({ru}), дисбаланс",
            "([{a}] − [{b}]) − ([{c}] − [{d}])" => imbalance);
        if !agc.is_zero() || !ordered.is_zero() {
            step!(self.trace, "§126", "{name}, hour {hour}, less automatic control and the order", "{name}, час {hour}, за вычетом АРЧМ и команды",
                "{imbalance} − [{agc}] − ({ordered})" => ordinary);
        }
        let row = self.sheets.imbalances.text(name).count(hour).number(plan).number(actual);
        row.number(&imbalance).number(&regulating).number(ordinary);
    }

    fn regulating_parts(
        &mut self,
        pricer: Pricer,
        Volumes { agc, ordered, .. }: &Volumes,
    ) -> Checked<()> {
        if !agc.is_zero() {
            let price = pricer.agc(agc, self.trace)?;
            self.charge(pricer, Part::Agc, agc, price);
        }
        let Some((order, amount)) = pricer.account().orders.get(&pricer.hour.number) else {
            return Ok(());
        };
        match order {
            _ if ordered.is_zero() && !amount.or_zero().is_zero() => {
                return Err(amount.spot.fault(
                    text!(
                        "the bid has an amount, but the account's imbalance leaves it no volume",
                        "у заявки указана сумма, но дисбаланс счёта не оставляет ей объёма"
                    ),
                    text!(
                        "give 0, or check the hour's meters and the bid's direction",
                        "укажите 0 или проверьте учёт за этот час и направление заявки"
                    ),
                ));
            }
            _ if ordered.is_zero() => {}
            Event::Emergency => {
                let price = pricer.emergency(ordered, self.trace)?;
                self.charge(pricer, Part::Emergency, ordered, price);
            }
            Event::Dispatch => {
                let price = pricer.tariff("§98-4", self.trace)?;
                self.charge(pricer, Part::Dispatch, ordered, price);
            }
            _ => {
                let (signed, rule) = if ordered.is_negative() {
                    (-&amount.or_zero(), "§65")
                } else {
                    (amount.or_zero(), "§69")
                };
                let (name, hour) = (pricer.name(), pricer.hour.number);
                step!(self.trace, rule, "{name}, hour {hour}, amount of the bid for {ordered} kWh", "{name}, час {hour}, сумма по заявке за {ordered} кВт·ч",
                    "[{signed}]" => "");
                self.record(pricer, Part::Bid, ordered, None, signed, rule);
            }
        }
        Ok(())
    }

    fn ordinary_part(&mut self, pricer: Pricer, at: usize, own: Volumes) -> Checked<()> {
        let (account, accounts, name, hour) =
            (pricer.account(), &pricer.case.accounts, pricer.name(), pricer.hour.number);
        let Volumes { mut ordinary, mut plan, meter: [planned, ..], .. } = own;
        if let Some(provider) = account.provider.filter(|_| !ordinary.is_zero()) {
            let provider = accounts.name(provider);
            step!(self.trace, ON_PROVIDERS, "{name}, hour {hour}, passed to the provider {provider}", "{name}, час {hour}, передано провайдеру {provider}", "" => ordinary);
            if matches!(account.kind, Kind::Renewable | Kind::RenewableStorage) {
                let (tariff, amount) = pricer.renewable(&ordinary, &planned, self.trace)?;
                self.sheets
                    .renewables
                    .text(name)
                    .count(hour)
                    .number(&ordinary)
                    .money(&tariff)
                    .money(&amount);
            }
            return Ok(());
        }
        if !account.members.is_empty() {
            let members =
                || account.members.iter().map(|&member| volumes(&accounts[member], at, hour));
            let (own_ordinary, own_plan) = (ordinary.clone(), plan.clone());
            for member in members() {
                ordinary += member.ordinary;
                plan += member.plan;
            }
            step!(self.trace, ON_PROVIDERS, "{name}, hour {hour}, the group's ordinary parts", "{name}, час {hour}, дисбаланс группы",
                "{own_ordinary} + {}", sum_of(members().map(|member| member.ordinary)) => ordinary);
            step!(self.trace, ON_PROVIDERS, "{name}, hour {hour}, the group's plans", "{name}, час {hour}, план группы",
                "{own_plan} + {}", sum_of(members().map(|member| member.plan)) => plan);
        }
        if !ordinary.is_zero() {
            let price = pricer.ordinary(&ordinary, &plan, self.trace)?;
            self.charge(pricer, Part::Ordinary, &ordinary, price);
        }
        Ok(())
    }

    fn charge(&mut self, pricer: Pricer, part: Part, volume: &Number, (price, rule): Price) {
        let (amount, name, hour, en, ru) =
            (volume * &price, pricer.name(), pricer.hour.number, part.label().en, part.label().ru);
        step!(self.trace, rule, "{name}, hour {hour}, amount, {en}", "{name}, час {hour}, сумма, {ru}", "{volume} × {price}" => amount);
        self.record(pricer, part, volume, Some(&price), amount, rule);
    }

    fn record(
        &mut self,
        pricer: Pricer,
        part: Part,
        volume: &Number,
        price: Option<&Number>,
        amount: Number,
        rule: &str,
    ) {
        let (hour, rule) = (pricer.hour, &rule["§".len()..]);
        let source =
            if matches!(rule, "65" | "69" | "92" | "96" | "98") { "input" } else { "computed" };
        let row =
            self.sheets.charges.text(pricer.name()).count(hour.number).text(hour.direction.name());
        row.text(part.name())
            .number(volume)
            .maybe_money(price)
            .money(&amount)
            .text(rule)
            .text(source);
        self.sums.add(volume, &amount);
        self.computed[hour.number] += amount;
    }
}
