//! The price of each part of an imbalance (§87 to §98-4), and what renewables settle (§132, §132-1).

use super::accounts::generator_of;
use super::case::{Account, Case, Hour};
use super::schema::{Direction, Kind, Sign};
use crate::base::fault::excerpt;
use crate::base::text::text;
use crate::national::number::{Number, ONE, hundredths};
use crate::national::reader::{Checked, Given};
use crate::national::trace::{Trace, step};

const LEAST_PRICE: Number = hundredths(1);
const LOWERING: Number = hundredths(70);
const RAISING: Number = hundredths(130);

/// A price with the § that gives it.
pub type Price = (Number, &'static str);

/// One account in one hour.
#[derive(Clone, Copy)]
pub struct Pricer<'a> {
    pub case: &'a Case,
    pub index: usize,
    pub hour: &'a Hour,
    /// The generator whose tariff a provider takes under §90 and §94.
    pub generator: Option<usize>,
}

pub fn lends_tariff(case: &Case, index: usize) -> Option<usize> {
    generator_of(&case.accounts, index).filter(|_| case.accounts[index].kind != Kind::SingleBuyer)
}

/// Raises the price for an account that is short, and lowers it for one that is long.
fn against(volume: &Number) -> Number {
    if volume.is_positive() { RAISING } else { LOWERING }
}

impl<'a> Pricer<'a> {
    pub fn account(self) -> &'a Account {
        &self.case.accounts[self.index]
    }

    pub fn name(self) -> &'a str {
        self.case.accounts.name(self.index)
    }

    fn tariff_of(self, index: usize, rule: &str) -> Checked<Number> {
        let (tariffs, hour) = (&self.case.accounts[index].tariffs, self.hour.number);
        tariffs.get(&Some(hour)).or_else(|| tariffs.get(&None)).map(Given::or_zero).ok_or_else(
            || {
                let name = excerpt(self.case.accounts.name(index));
                self.case.tariffs_file.fault(
                    text!(
                        "the account \"{name}\" has no tariff for hour {hour}, and it is needed for {rule}",
                        "у счёта «{name}» нет тарифа за час {hour}, а он нужен для {rule}"
                    ),
                    text!(
                        "add a row for it; an empty hour stands for all hours",
                        "добавьте строку; пустой час означает все часы"
                    ),
                )
            },
        )
    }

    fn own_price(self, rule: &str) -> Checked<Number> {
        match self.account().kind {
            Kind::Generator | Kind::Targeted | Kind::Investment | Kind::Intergovernmental => {
                self.tariff_of(self.index, rule)
            }
            _ => self.hour.base_price.need(rule),
        }
    }

    /// The account's tariff as it stands.
    pub fn tariff(self, rule: &'static str, trace: &mut Trace) -> Checked<Price> {
        let (tariff, name, hour) =
            (self.tariff_of(self.index, rule)?, self.name(), self.hour.number);
        step!(trace, rule, "{name}, hour {hour}, price: the tariff", "{name}, час {hour}, цена: тариф", "[{tariff}]" => "");
        Ok((tariff, rule))
    }

    pub fn agc(self, volume: &Number, trace: &mut Trace) -> Checked<Price> {
        let (name, hour) = (self.name(), self.hour.number);
        let was_negative =
            |back| self.account().agc.get(&(hour as i64 - back)).is_some_and(Number::is_negative);
        if volume.is_positive() {
            Ok((LEAST_PRICE, "§87"))
        } else if self.hour.direction == Direction::Up && !(was_negative(1) && was_negative(2)) {
            let cap = self.case.balancing_cap.need("§87")?;
            step!(trace, "§87", "{name}, hour {hour}, price: the balancing cap", "{name}, час {hour}, цена: предельный тариф на балансирование", "[{cap}]" => "");
            Ok((cap, "§87"))
        } else {
            self.tariff("§87", trace)
        }
    }

    pub fn emergency(self, volume: &Number, trace: &mut Trace) -> Checked<Price> {
        let (own, factor) = (self.own_price("§98-2")?, against(&-volume));
        let (price, name, hour) = ((&own * &factor).round(2), self.name(), self.hour.number);
        step!(trace, "§98-2", "{name}, hour {hour}, price", "{name}, час {hour}, цена", "round([{own}] × {factor})" => price);
        Ok((price, "§98-2"))
    }

    pub fn ordinary(self, volume: &Number, plan: &Number, trace: &mut Trace) -> Checked<Price> {
        let (account, name, hour) = (self.account(), self.name(), self.hour.number);
        if account.water_releases.contains(&hour) {
            return self.tariff("§88-2", trace);
        }
        let base_price = &self.hour.base_price;
        let (own, tolerance, rule) = match (account.kind, self.hour.direction, volume.is_positive())
        {
            (Kind::MainGrid, ..) => {
                step!(trace, "§88", "{name}, hour {hour}, price: the base price", "{name}, час {hour}, цена: базовая", "{base_price}" => "");
                return Ok((base_price.need("§88")?, "§88"));
            }
            (Kind::Grid, ..) => (base_price.need("§88")?, &self.case.grid_tolerance, "§88"),
            (_, Direction::Up, false) => {
                (self.helping_price("§90", Ord::min, trace)?, &self.case.tolerance, "§90")
            }
            (_, Direction::Down, true) => {
                (self.helping_price("§94", Ord::max, trace)?, &self.case.tolerance, "§94")
            }
            (_, Direction::Up, true) => return self.given(Sign::Positive, "§92", trace),
            (_, Direction::Down, false) => return self.given(Sign::Negative, "§96", trace),
            (_, Direction::Neither, true) => return self.given(Sign::Positive, "§98", trace),
            (_, Direction::Neither, false) => return self.given(Sign::Negative, "§98", trace),
        };
        let is_within = volume.abs() <= tolerance.need(rule)? * plan.abs();
        let (k, relation) = if is_within { (ONE, "≤") } else { (against(volume), ">") };
        let price = (&own * &k).round(2);
        step!(trace, rule, "{name}, hour {hour}, k is {k}", "{name}, час {hour}, k равен {k}", "|{volume}| {relation} {tolerance} × |{plan}|" => "");
        step!(trace, rule, "{name}, hour {hour}, price", "{name}, час {hour}, цена", "round([{own}] × {k})" => price);
        Ok((price, rule))
    }

    /// The own price of an imbalance that goes the way the zone needs.
    fn helping_price(
        self,
        rule: &'static str,
        choose: fn(Number, Number) -> Number,
        trace: &mut Trace,
    ) -> Checked<Number> {
        let own = self
            .generator
            .map_or_else(|| self.own_price(rule), |generator| self.tariff_of(generator, rule))?;
        if self.account().kind != Kind::Intergovernmental {
            return Ok(own);
        }
        let (base, name, hour) = (self.hour.base_price.need(rule)?, self.name(), self.hour.number);
        let (chosen, word) =
            (choose(own.clone(), base.clone()), if rule == "§90" { "min" } else { "max" });
        step!(trace, rule, "{name}, hour {hour}, own price", "{name}, час {hour}, собственная цена", "{word}([{own}], [{base}])" => chosen);
        Ok(chosen)
    }

    /// A price whose formula is lost.
    fn given(self, sign: Sign, rule: &'static str, trace: &mut Trace) -> Checked<Price> {
        let (prices, name, hour) = (&self.hour.prices, self.name(), self.hour.number);
        let given = prices.get(&(sign, Some(self.index))).or_else(|| prices.get(&(sign, None)));
        let given = given.ok_or_else(|| {
            let (zone, name, sign) = (excerpt(self.case.zones.name(self.account().zone)), excerpt(name), sign.name());
            self.case.prices_file.fault(
                text!(
                    "there is no {sign} price for hour {hour} in the zone \"{zone}\", which \"{name}\" needs under {rule}",
                    "нет цены со знаком {sign} за час {hour} в зоне «{zone}», а она нужна для «{name}» по {rule}"
                ),
                text!("add a row for it; an empty account stands for all accounts", "добавьте строку; пустой счёт означает все счета"),
            )
        })?;
        if rule == "§98" {
            step!(trace, rule, "{name}, hour {hour}, price", "{name}, час {hour}, цена", "{given}" => "");
            return Ok((given.or_zero(), rule));
        }
        let price = given.or_zero().max(LEAST_PRICE);
        step!(trace, rule, "{name}, hour {hour}, price", "{name}, час {hour}, цена", "max({given}, 0.01)" => price);
        Ok((price, rule))
    }

    /// The tariff and the amount at which a renewable plant settles with the single buyer.
    pub fn renewable(
        self,
        volume: &Number,
        planned: &Number,
        trace: &mut Trace,
    ) -> Checked<(Number, Number)> {
        let has_storage = self.account().kind == Kind::RenewableStorage;
        let (share, rule) =
            if has_storage { (hundredths(30), "§132-1") } else { (hundredths(5), "§132") };
        let (tariff, band) = (self.tariff_of(self.index, rule)?, planned * &share);
        let plain = match (volume.abs() <= band, has_storage) {
            (true, _) => volume.clone(),
            (false, true) if volume.is_positive() => band.clone(),
            (false, true) => -&band,
            (false, false) => Number::default(),
        };
        let (excess, factor, name, hour) =
            (volume - &plain, against(volume), self.name(), self.hour.number);
        let amount = (&tariff * (&plain + &excess * &factor)).round(2);
        step!(trace, rule, "{name}, hour {hour}, band", "{name}, час {hour}, допуск", "{share} × [{planned}]" => band);
        step!(trace, rule, "{name}, hour {hour}, settled with the single buyer", "{name}, час {hour}, расчёт с единым закупщиком",
            "round([{tariff}] × ({plain} + {excess} × {factor}))" => amount);
        Ok((tariff, amount))
    }
}
