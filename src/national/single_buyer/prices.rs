//! An hour's costs, selling prices and base price (Appendices 8 and 10).

use super::case::{Case, Demand, Hour, Purchase, Supply};
use crate::national::number::{Number, ONE, ZERO};
use crate::national::reader::{Checked, Given};
use crate::national::trace::{Trace, step, sum_of};

/// A volume that one buyer takes at one price.
pub struct Part<'a> {
    pub buyer: &'a str,
    pub hour: usize,
    pub kind: Demand,
    /// A conditional consumer's minimum, as against the rest of its volume.
    pub is_minimum: bool,
    pub volume: Number,
    pub price: Number,
    /// The price, where it is an input.
    pub given: Option<&'a Given>,
}

impl Part<'_> {
    pub fn name(&self) -> &'static str {
        if self.is_minimum { "minimum" } else { self.kind.name() }
    }

    fn is_at_base_price(&self) -> bool {
        matches!(self.kind, Demand::Base | Demand::Conditional) && !self.is_minimum
    }

    pub fn amount(&self) -> Number {
        &self.volume * &self.price
    }

    pub fn formula(&self) -> String {
        let Self { volume, price, given, kind, is_minimum, .. } = self;
        let is_rest = *kind == Demand::Conditional && !is_minimum;
        let volume = if is_rest { volume.to_string() } else { format!("[{volume}]") };
        given.map_or_else(|| format!("{volume} × {price}"), |given| format!("{volume} × {given}"))
    }
}

pub struct Priced<'a> {
    pub conventional: Number,
    pub imports: Number,
    pub support: Number,
    pub income: Number,
    pub base_volume: Number,
    pub base_price: Option<Number>,
    pub residual: Number,
    /// Those whose volume is not 0.
    pub parts: Vec<Part<'a>>,
}

impl Purchase {
    /// An import also bears the dispatch tariff.
    fn cost(&self, dispatch: Option<&Given>) -> Number {
        let price = self.price.or_zero() + dispatch.map_or(ZERO, Given::or_zero);
        self.volume.or_zero() * price * self.rate.as_ref().map_or(ONE, Given::or_zero)
    }

    fn formula(&self, dispatch: Option<&Given>) -> String {
        let Self { volume, price, rate } = self;
        match (rate, dispatch) {
            (Some(rate), _) => format!("{volume} × {price} × {rate}"),
            (None, Some(dispatch)) => format!("{volume} × ({price} + {dispatch})"),
            (None, None) => format!("{volume} × {price}"),
        }
    }
}

/// The costs of support that are known only for the month (Appendix 8, §2.2).
pub fn monthly_costs(case: &Case, trace: &mut Trace) -> Number {
    let Case { balancing_tariff, renewable_output, costs, legacy, .. } = case;
    let monthly = legacy.values().map(|purchase| purchase.cost(None)).sum::<Number>()
        + balancing_tariff.or_zero() * renewable_output.or_zero()
        + costs.iter().map(Given::or_zero).sum::<Number>();
    step!(trace, "Appendix 8, §2.2", "the month's costs of support", "затраты на поддержку ВИЭ за месяц",
        "{} + {balancing_tariff} × {renewable_output} + {}",
        sum_of(legacy.values().map(|purchase| purchase.formula(None))), sum_of(costs) => monthly);
    for (seller, purchase) in legacy {
        trace.turn_to(&[seller]);
        step!(trace, "Appendix 8, §2.2", "deliveries under a former contract", "поставка по прежнему договору",
            "{}", purchase.formula(None) => purchase.cost(None));
    }
    monthly
}

pub fn price<'a>(
    case: &Case,
    number: usize,
    hour: &'a Hour,
    monthly: &Number,
    trace: &mut Trace,
) -> Checked<Priced<'a>> {
    let dispatch = |kind| (kind == Supply::Import).then_some(&case.dispatch_tariff);
    for ((seller, kind), purchase) in &hour.purchases {
        trace.turn_to(&[seller]);
        let (kind, dispatch) = (kind.name(), dispatch(*kind));
        step!(trace, "Appendix 8, §2", "hour {number}, cost of the purchase, {kind}", "час {number}, стоимость покупки, {kind}",
            "{}", purchase.formula(dispatch) => purchase.cost(dispatch));
    }
    trace.is_on = hour.has_buyer(trace.wanted());
    let bought = |kinds: &'static [Supply]| {
        hour.purchases.iter().filter(move |((_, kind), _)| kinds.contains(kind))
    };
    let cost = |kinds| {
        bought(kinds).map(|((_, kind), purchase)| purchase.cost(dispatch(*kind))).sum::<Number>()
    };
    let terms = |kinds| {
        sum_of(bought(kinds).map(|((_, kind), purchase)| purchase.formula(dispatch(*kind))))
    };

    const CONVENTIONAL: &[Supply] = &[Supply::Capacity, Supply::Chp, Supply::Auction];
    let (conventional, imports) = (cost(CONVENTIONAL).round(2), cost(&[Supply::Import]).round(2));
    step!(trace, "Appendix 8, §2", "hour {number}, conventional plants", "час {number}, традиционные станции",
        "round({})", terms(CONVENTIONAL) => conventional);
    step!(trace, "Appendix 8, §2", "hour {number}, imports", "час {number}, импорт",
        "round({})", terms(&[Supply::Import]) => imports);

    let mut parts = parts(number, hour)?;
    let is_green = |part: &&Part| part.kind == Demand::Green;
    let green: Number = parts.iter().filter(is_green).map(Part::amount).sum();
    let hours = case.month.hours();
    let support = (cost(&[Supply::Renewable]) + monthly.per(hours) - green).round(2);
    step!(trace, "Appendix 8, §2.2", "hour {number}, support", "час {number}, поддержка ВИЭ",
        "round({} + {monthly} / {hours} − ({}))",
        terms(&[Supply::Renewable]), sum_of(parts.iter().filter(is_green).map(Part::formula)) => support);

    let at_home: Number =
        parts.iter().filter(|part| part.kind != Demand::Export).map(|part| &part.volume).sum();
    for part in parts.iter_mut().filter(|part| part.kind == Demand::Intergovernmental) {
        let share =
            (&support + &imports).over(&at_home).expect("the part's own volume is among the sales");
        let (buyer, cap) = (part.buyer, part.price.clone());
        (part.price, part.given) = ((&cap + share).round(2), None);
        step!(trace, "Appendix 8, §3; Appendix 10", "hour {number}, price for {buyer}", "час {number}, цена для {buyer}",
            "round([{cap}] + ({support} + {imports}) / {at_home})" => part.price);
    }

    let earning = || parts.iter().filter(|part| !part.is_at_base_price() && !is_green(part));
    let income = earning().map(Part::amount).sum::<Number>().round(2);
    step!(trace, "Appendix 8, §3", "hour {number}, income at other prices", "час {number}, доход от продаж по иным ценам",
        "round({})", sum_of(earning().map(Part::formula)) => income);

    let extra = &hour.extra_costs;
    let to_cover = &conventional + &imports + &support + extra.or_zero() - &income;
    let base_volume: Number =
        parts.iter().filter(|part| part.is_at_base_price()).map(|part| &part.volume).sum();
    let base_price = to_cover.over(&base_volume).map(|price| price.round(2));
    if let Some(price) = &base_price {
        step!(trace, "Appendix 8, §1, §4", "hour {number}, base price", "час {number}, базовая цена",
            "round(({conventional} + {imports} + {support} + {extra} − {income}) / {base_volume})" => price);
        parts
            .iter_mut()
            .filter(|part| part.is_at_base_price())
            .for_each(|part| part.price = price.clone());
    }
    let residual = base_price.as_ref().map_or(ZERO, |price| price * &base_volume) - to_cover;
    Ok(Priced { conventional, imports, support, income, base_volume, base_price, residual, parts })
}

/// The hour's sales, with the prices that are inputs (Appendix 8, §3).
fn parts(number: usize, hour: &Hour) -> Checked<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    for ((buyer, kind), sale) in &hour.sales {
        let minimum = sale.minimum.or_zero();
        let own = match kind {
            Demand::Base | Demand::Conditional => None,
            Demand::Green => Some(&hour.green_tariff),
            _ => Some(&sale.price),
        };
        let both = [
            (false, sale.volume.or_zero() - &minimum, own),
            (true, minimum, Some(&hour.support_tariff)),
        ];
        for (is_minimum, volume, given) in
            both.into_iter().filter(|(_, volume, _)| !volume.is_zero())
        {
            let price = given.map_or(Ok(ZERO), |given| given.need("Appendix 8, §3"))?;
            parts.push(Part { buyer, hour: number, kind: *kind, is_minimum, volume, price, given });
        }
    }
    Ok(parts)
}
