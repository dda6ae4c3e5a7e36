//! The single buyer's keys and tables.

use std::collections::BTreeMap;

use crate::base::text::text;
use crate::national::columns::*;
use crate::national::month::Month;
use crate::national::number::ONE;
use crate::national::reader::{Checked, Entry, Given, Reader, partial_month_warning};
use crate::tables::read::{Column, Quantity, Schema};

const EDITION_STARTS: Month = Month::new(2026, 4);
/// Until then every hourly rate is 1 (§114, §115).
const RATES_START: Month = Month::new(2027, 7);

words!(Supply {
    Capacity = "capacity" "мощность",
    Chp = "chp" "тэц",
    Auction = "auction" "торги",
    Import = "import" "импорт",
    Renewable = "renewable" "виэ",
});

words!(Demand {
    Base = "base" "базовый",
    Conditional = "conditional" "условный потребитель",
    Green = "green" "зеленый",
    Miner = "miner" "майнер",
    Targeted = "targeted" "адресная поддержка",
    Investment = "investment" "инвестиционный",
    Export = "export" "экспорт",
    Intergovernmental = "intergovernmental" "межправительственный",
});

pub const KEYS: [&str; 8] = [
    "month",
    "vat",
    "dispatch_tariff",
    "balancing_tariff",
    "renewable_output",
    "balancing_market_costs",
    "operating_costs",
    "reserve_costs",
];

const SELLER: Column = id("seller", "продавец");
const VOLUME: Column = number("volume", "объем", KWH);
const PRICE: Column = number("price", "цена", PER_KWH);

pub const HOURS: Schema = table(
    "hours",
    "часы",
    &[
        HOUR,
        DATE,
        optional(number("support_tariff", "тариф на поддержку", PER_KWH)),
        optional(number("green_tariff", "зеленый тариф", PER_KWH)),
        optional(number("extra_costs", "дополнительные затраты", Quantity::Money)),
    ],
);
pub const PURCHASES: Schema = table(
    "purchases",
    "покупки",
    &[
        HOUR,
        DATE,
        SELLER,
        word("kind", "вид", &Supply::WORDS),
        VOLUME,
        PRICE,
        optional(number("rate", "часовая ставка", PLAIN)),
    ],
);
pub const SALES: Schema = table(
    "sales",
    "продажи",
    &[
        HOUR,
        DATE,
        id("buyer", "покупатель"),
        word("kind", "вид", &Demand::WORDS),
        VOLUME,
        optional(number("minimum", "минимальный объем", KWH)),
        optional(PRICE),
    ],
);
pub const LEGACY: Schema = optional_table("legacy", "прежние договоры", &[SELLER, VOLUME, PRICE]);

pub struct Case {
    pub month: Month,
    pub vat: Given,
    pub dispatch_tariff: Given,
    pub balancing_tariff: Given,
    pub renewable_output: Given,
    /// Those of the balancing market, of operating and of the reserve.
    pub costs: [Given; 3],
    pub hours: BTreeMap<usize, Hour>,
    pub legacy: BTreeMap<String, Purchase>,
}

pub struct Hour {
    pub support_tariff: Given,
    pub green_tariff: Given,
    pub extra_costs: Given,
    pub purchases: BTreeMap<(String, Supply), Purchase>,
    pub sales: BTreeMap<(String, Demand), Sale>,
}

pub struct Purchase {
    pub volume: Given,
    pub price: Given,
    /// `None` where it is 1 by rule.
    pub rate: Option<Given>,
}

pub struct Sale {
    pub volume: Given,
    pub minimum: Given,
    pub price: Given,
}

impl Hour {
    pub fn has_buyer(&self, name: Option<&str>) -> bool {
        name.is_some_and(|name| self.sales.keys().any(|(buyer, _)| buyer == name))
    }
}

impl Case {
    pub fn has_buyer(&self, name: Option<&str>) -> bool {
        self.hours.values().any(|hour| hour.has_buyer(name))
    }
}

pub fn read(reader: &mut Reader) -> Option<Case> {
    let month = reader.month();
    reader.require_numbers(&KEYS[1..]);
    let mut case = Case {
        vat: reader.number_in(reader.keys, "vat", |vat| vat.unsigned()?.at_most(1)),
        dispatch_tariff: reader.unsigned("dispatch_tariff"),
        balancing_tariff: reader.unsigned("balancing_tariff"),
        renewable_output: reader.unsigned("renewable_output").rounded(0),
        costs: [
            reader.signed("balancing_market_costs"),
            reader.unsigned("operating_costs"),
            reader.unsigned("reserve_costs"),
        ]
        .map(|costs| costs.rounded(2)),
        month: month?,
        hours: BTreeMap::new(),
        legacy: BTreeMap::new(),
    };
    let month = case.month;
    reader.rows(&HOURS, |[hour, date, support_tariff, green_tariff, extra_costs]| {
        let row = Hour {
            support_tariff: support_tariff.signed()?.rounded(4),
            green_tariff: green_tariff.signed()?.rounded(2),
            extra_costs: extra_costs.signed()?.rounded(2),
            purchases: BTreeMap::new(),
            sales: BTreeMap::new(),
        };
        hour.once(case.hours.insert(hour.hour_in(month, date)?, row).is_none())
    });
    reader.sound()?;
    if month < EDITION_STARTS {
        reader.warn_of_edition(text!(
            "{month} is before April 2026, when this edition took effect; it is applied all the same",
            "месяц {month} раньше апреля 2026 года, когда эта редакция вступила в силу; расчёт всё равно ведётся по ней"
        ));
    }
    let whose = text!("the case", "таблица hours");
    partial_month_warning(case.hours.len(), month, &whose).into_iter().for_each(|w| reader.warn(w));
    read_purchases(reader, &mut case);
    read_sales(reader, &mut case);
    Some(case)
}

fn volume_in(entry: Entry) -> Checked<Given> {
    Ok(entry.unsigned()?.filled()?.rounded(0))
}

fn hour_in<'c>(case: &'c mut Case, hour: Entry, date: Entry) -> Checked<&'c mut Hour> {
    let number = hour.hour_in(case.month, date)?;
    case.hours.get_mut(&number).ok_or_else(|| {
        hour.fault(
            text!("unknown hour {number}", "неизвестный час {number}"),
            text!(
                "add it to the table hours, or delete the row",
                "добавьте его в таблицу hours или удалите строку"
            ),
        )
    })
}

fn read_purchases(reader: &mut Reader, case: &mut Case) {
    reader.rows(&PURCHASES, |[hour, date, seller, kind, volume, price, rate]| {
        let (kind, price, rate) = (kind.word(&Supply::WORDS)?, price.signed()?.filled()?, rate.unsigned()?);
        let has_rate = case.month >= RATES_START && matches!(kind, Supply::Capacity | Supply::Auction);
        if has_rate {
            rate.need("§114, §115")?;
        } else if let Some(value) = rate.get().filter(|rate| *rate != ONE) {
            return Err(rate.spot.fault(
                text!(
                    "the hourly rate is {value}, but only capacity and auction purchases have one, from July 2027",
                    "часовая ставка равна {value}, но она есть только у покупок видов capacity и auction с июля 2027 года"
                ),
                text!("give 1, or leave it empty", "укажите 1 или оставьте поле пустым"),
            ));
        }
        let price = if kind == Supply::Import { price } else { price.rounded(2) };
        let purchase = Purchase { volume: volume_in(volume)?, price, rate: has_rate.then_some(rate) };
        let purchases = &mut hour_in(case, hour, date)?.purchases;
        seller.once(purchases.insert((seller.name()?.into(), kind), purchase).is_none())
    });
    reader.rows(&LEGACY, |[seller, volume, price]| {
        let price = price.signed()?.filled()?.rounded(2);
        let purchase = Purchase { volume: volume_in(volume)?, price, rate: None };
        seller.once(case.legacy.insert(seller.name()?.into(), purchase).is_none())
    });
}

fn read_sales(reader: &mut Reader, case: &mut Case) {
    let mut idle_price = None;
    reader.rows(&SALES, |[hour, date, buyer, kind, volume, minimum, price]| {
        let kind = kind.word(&Demand::WORDS)?;
        let sale = Sale {
            volume: volume_in(volume)?,
            minimum: minimum.unsigned()?.rounded(0),
            price: price.signed()?.rounded(2),
        };
        if kind != Demand::Conditional {
            minimum.only_for("conditional")?;
        } else if sale.minimum.need("§48")? > sale.volume.or_zero() {
            let (least, volume) = (sale.minimum.or_zero(), sale.volume.or_zero());
            return Err(minimum.fault(
                text!(
                    "the minimum {least} is above the volume {volume}",
                    "минимальный объём {least} больше объёма {volume}"
                ),
                text!(
                    "give the whole volume, with the minimum in it",
                    "укажите весь объём, включая минимальный"
                ),
            ));
        }
        if matches!(kind, Demand::Base | Demand::Conditional | Demand::Green) && !price.is_empty() {
            idle_price.get_or_insert_with(|| price.spot());
        }
        let sales = &mut hour_in(case, hour, date)?.sales;
        buyer.once(sales.insert((buyer.name()?.into(), kind), sale).is_none())
    });
    if let Some(spot) = idle_price {
        let problem = text!(
            "the price of a base, conditional or green sale is not used",
            "цена в продажах видов base, conditional и green не используется"
        );
        reader.warn(spot.fault(problem, text!("leave it empty", "оставьте поле пустым")).to_text());
    }
}
