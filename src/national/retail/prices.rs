//! α, and the price of each part of a tariff (§11, §12, §21, §22).

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::ON_PRICES;
use super::case::{Account, Case, Purchase};
use super::schema::{Kind, Part};
use crate::base::fault::Fault;
use crate::base::fault::cell::Label;
use crate::base::text::text;
use crate::national::number::{Number, ONE, ZERO};
use crate::national::reader::{Checked, Given, Spot};
use crate::national::trace::{Trace, marked, step};
use crate::national::work::Work;

pub struct Prices<'a> {
    pub case: &'a Case,
    /// For each row of `parts`.
    pub alphas: BTreeMap<Part, Number>,
    /// The dates of the month, as results show them.
    pub dates: Vec<String>,
    /// Σ planned over each part's hours, once some account has needed it.
    planned: [OnceCell<Checked<Number>>; Part::WORDS.values.len()],
}

/// A quotient whose divisor, described by `what`, may be 0.
pub fn quotient(dividend: &Number, divisor: &Number, spot: &Spot, what: Label) -> Checked<Number> {
    dividend.over(divisor).ok_or_else(|| division_by_zero(spot, what))
}

pub fn division_by_zero(spot: &Spot, Label { en, ru }: Label) -> Box<Fault> {
    let remedy =
        text!("check the numbers that it is made from", "проверьте числа, из которых он получен");
    spot.fault(text!("division by 0: {en} is 0", "деление на 0: делитель ({ru}) равен 0"), remedy)
}

fn pays_rate_alone(account: &Account) -> bool {
    !matches!(account.kind, Kind::Consumer | Kind::Losses)
}

impl<'a> Prices<'a> {
    pub fn new(case: &'a Case, work: &mut Work) -> Self {
        let dates =
            (0..case.settings.month.days()).map(|day| case.settings.date_and_hour(24 * day).0);
        let mut prices = Self {
            case,
            alphas: BTreeMap::new(),
            dates: dates.collect(),
            planned: Default::default(),
        };
        let explained = work
            .trace
            .wanted()
            .and_then(|name| case.accounts.position(name))
            .map(|at| &case.accounts[at]);
        for (&part, purchase) in &case.parts {
            work.trace.is_on = explained.is_some_and(|account| {
                !pays_rate_alone(account) && case.tariffs[account.tariff].0.contains_key(&part)
            });
            if part == Part::OneRate
                && !purchase.alpha.is_given()
                && (purchase.cost.is_given() || purchase.base.is_given())
            {
                work.warn(text!(
                    "the cost and base given for one_rate are not used: they are those of energy plus those of capacity",
                    "стоимости в строке «одноставочный» не используются: берётся сумма строк «энергия» и «мощность»"
                ));
            }
            let outcome = prices.alpha(part, purchase, &mut work.trace);
            prices.alphas.extend(work.keep(outcome).map(|alpha| (part, alpha)));
        }
        prices
    }

    fn purchase(&self, part: Part, rule: &str) -> Checked<&'a Purchase> {
        self.case.parts.get(&part).ok_or_else(|| {
            let Label { en, ru } = part.label();
            let problem = text!(
                "there is no row for the part {en}, and one is needed for {rule}",
                "нет строки для составляющей «{ru}», а она нужна для {rule}"
            );
            self.case.parts_file.fault(problem, text!("add it", "добавьте её"))
        })
    }

    fn alpha(&self, part: Part, own: &Purchase, trace: &mut Trace) -> Checked<Number> {
        let Label { en, ru } = part.label();
        if let Some(alpha) = own.alpha.get() {
            step!(trace, ON_PRICES, "α, {en}", "α, {ru}", "{}", own.alpha => "");
            return Ok(alpha);
        }
        let sources: &[Part] =
            if part == Part::OneRate { &[Part::Energy, Part::Capacity] } else { &[part] };
        let (mut cost, mut base) = (ZERO, ZERO);
        for &source in sources {
            let purchase = self.purchase(source, ON_PRICES)?;
            cost += purchase.cost.need(ON_PRICES)?;
            base += purchase.base.need(ON_PRICES)?;
        }
        let subsidy = self.subsidy(part, trace)?;
        let what = Label::new(
            "the base less its share of the subsidy",
            "базовая стоимость за вычетом субсидии",
        );
        let alpha = (quotient(&(&cost - &subsidy), &(&base - &subsidy), &own.base.spot, what)?
            - ONE)
            .round(6);
        step!(trace, ON_PRICES, "α, {en}", "α, {ru}", "round(({} − {subsidy}) / ({} − {subsidy}) − 1)",
            marked(&cost, part != Part::OneRate), marked(&base, part != Part::OneRate) => alpha);
        Ok(alpha)
    }

    /// W, the part's share of the subsidy.
    fn subsidy(&self, part: Part, trace: &mut Trace) -> Checked<Number> {
        let (case, settings, subsidy) =
            (self.case, &self.case.settings, &self.case.settings.subsidy);
        if subsidy.or_zero().is_zero() {
            return Ok(ZERO);
        }
        let [month, year]: &[Given; 2] = if part == Part::Capacity {
            &settings.capacity_balance
        } else {
            &settings.energy_balance
        };
        let of_year = quotient(
            &month.need(ON_PRICES)?,
            &year.or_zero(),
            &year.spot,
            Label::new("the year's balance", "годовой баланс"),
        )?;
        let (own, all, spot, what) = match part {
            Part::OneRate => (ONE, ONE, &year.spot, Label::new("", "")),
            Part::Energy | Part::Capacity => {
                let (energy, capacity) = (
                    settings.balance_energy_cost.need(ON_PRICES)?,
                    self.purchase(Part::Capacity, ON_PRICES)?.base.need(ON_PRICES)?,
                );
                let (all, what) = (
                    &energy + &capacity,
                    Label::new(
                        "its sum with the base of capacity",
                        "сумма с базовой стоимостью мощности",
                    ),
                );
                (
                    if part == Part::Energy { energy } else { capacity },
                    all,
                    &settings.balance_energy_cost.spot,
                    what,
                )
            }
            _ => {
                let bought = |part| -> Checked<Number> {
                    let hours = settings.hours_of(part)?.map(|hour| case.supplier(hour, ON_PRICES));
                    hours
                        .map(|row| {
                            row.and_then(|row| {
                                Ok(row.planned.need(ON_PRICES)?
                                    - row.retail_generation.need(ON_PRICES)?)
                            })
                        })
                        .sum()
                };
                let what = Label::new(
                    "the month's planned less retail_generation",
                    "плановое потребление за вычетом розничной генерации",
                );
                (bought(part)?, bought(Part::OneRate)?, &case.wholesale_file, what)
            }
        };
        let (share, Label { en, ru }) =
            (subsidy.or_zero() * of_year * quotient(&own, &all, spot, what)?, part.label());
        step!(trace, ON_PRICES, "share of the subsidy, {en}", "доля субсидии, {ru}", "{subsidy} × {month} / {year} × {own} / {all}" => share);
        Ok(share)
    }

    pub fn of(&self, account: &Account, part: Part, trace: &mut Trace) -> Checked<Number> {
        let ([rate, wholesale], Label { en, ru }) =
            (&self.case.tariffs[account.tariff].0[&part], part.label());
        if pays_rate_alone(account) {
            step!(trace, ON_PRICES, "price, {en}", "цена, {ru}", "{rate}" => "");
            return Ok(rate.or_zero());
        }
        let (beta, alpha) = (&self.purchase(part, ON_PRICES)?.beta, &self.alphas[&part]);
        let price = rate.or_zero() + wholesale.need(ON_PRICES)? * alpha * beta.need(ON_PRICES)?;
        step!(trace, ON_PRICES, "price, {en}", "цена, {ru}", "{rate} + {wholesale} × {alpha} × {beta}" => price);
        Ok(price)
    }

    /// What a MWh of a zone cost the supplier (§27).
    pub fn wholesale(&self, zone: Part, trace: &mut Trace) -> Checked<Number> {
        let (case, cost) = (self.case, &self.purchase(zone, "§27")?.cost);
        let sum = || {
            case.settings
                .hours_of(zone)?
                .map(|hour| case.supplier(hour, "§27")?.planned.need("§27"))
                .sum()
        };
        let planned = self.planned[zone as usize].get_or_init(sum).clone()?;
        let what = Label::new(
            "the sum of planned over a zone's hours",
            "плановое потребление за часы зоны",
        );
        let (price, Label { en, ru }) =
            (quotient(&cost.need("§27")?, &planned, &case.wholesale_file, what)?, zone.label());
        step!(trace, "§27", "wholesale price, {en}", "оптовая цена, {ru}", "{cost} / {planned}" => price);
        Ok(price)
    }
}
