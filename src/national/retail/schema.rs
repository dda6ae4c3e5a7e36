//! The tables of a retail case, and their words.

use crate::base::fault::cell::Label;
use crate::national::columns::*;
use crate::tables::read::{Column, ENERGY, Measure, Quantity, Schema, Words};

words!(Kind {
    Consumer = "consumer" "потребитель",
    Household = "household" "население",
    Losses = "losses" "потери",
    Large = "large" "крупный",
    Small = "small" "мелкий",
});

words!(Part {
    Energy = "energy" "энергия",
    Capacity = "capacity" "мощность",
    OneRate = "one_rate" "одноставочный",
    Night = "night" "ночь",
    HalfPeak = "half_peak" "полупик",
    Peak = "peak" "пик",
    Day = "day" "день",
});

pub const BUYER_KINDS: Words<Kind> = subset(&Kind::WORDS, 0, 3);
pub const PRODUCER_KINDS: Words<Kind> = subset(&Kind::WORDS, 3, 2);

const fn subset(all: &Words<Kind>, start: usize, count: usize) -> Words<Kind> {
    let (names, values) = (all.names.split_at(start).1, all.values.split_at(start).1);
    Words { names: names.split_at(count).0, values: values.split_at(count).0, synonyms: &[] }
}

const MWH: Quantity = Quantity::Amount(&ENERGY);
const PER_MWH: Quantity = Quantity::Price(&ENERGY);
/// For a MWh, or in a row of capacity for a MW in the month.
const RATE: Quantity = Quantity::Price(&Measure {
    endings: &["", "ч", "h", "час", "мес", "вмес", "вмесяц", "month"],
    ..ENERGY
});
const KVA: Quantity = Quantity::Amount(&Measure {
    units: &[("ква", 0), ("kva", 0), ("мва", 3), ("mva", 3)],
    endings: &[""],
    shown: &[Label::new("kVA", "кВА"), Label::new("MVA", "МВА")],
});

const fn figure(en: &'static str, ru: &'static str, quantity: Quantity) -> Column {
    optional(number(en, ru, quantity))
}

const ACCOUNT: Column = id("account", "лицевой счет");
const TARIFF: Column = id("tariff", "тариф");
const PART: Column = word("part", "составляющая", &Part::WORDS);
const ACTUAL: Column = number("actual", "факт", MWH);
const CONTRACT_VOLUME: Column = figure("contract_volume", "договорный объем", MWH);
const CURTAILED: Column = figure("curtailed", "ограничение", MWH);

pub const TABLES: &[&Schema] =
    &[&RATES, &PARTS, &BUYERS, &PRODUCERS, &READINGS, &HOURLY, &WHOLESALE];

pub const RATES: Schema = table(
    "rates",
    "ставки",
    &[
        TARIFF,
        PART,
        number("rate", "ставка", RATE),
        figure("wholesale_rate", "оптовая составляющая", RATE),
    ],
);
pub const PARTS: Schema = optional_table(
    "parts",
    "составляющие",
    &[
        PART,
        figure("cost", "стоимость", Quantity::Money),
        figure("base", "базовая стоимость", Quantity::Money),
        figure("alpha", "альфа", PLAIN),
        figure("beta", "бета", PLAIN),
    ],
);
pub const BUYERS: Schema = optional_table(
    "buyers",
    "покупатели",
    &[
        ACCOUNT,
        word("kind", "вид", &BUYER_KINDS),
        TARIFF,
        figure("kva", "присоединенная мощность", KVA),
        yes_or_no("hourly_plan", "почасовое планирование"),
        CONTRACT_VOLUME,
        figure("earmarked", "выделенный объем", MWH),
        optional(id("large_part", "основной счет")),
        figure("contract_capacity", "договорная мощность", MW),
        figure("actual_capacity", "фактическая мощность", MW),
    ],
);
pub const PRODUCERS: Schema = optional_table(
    "producers",
    "производители",
    &[
        ACCOUNT,
        word("kind", "вид", &PRODUCER_KINDS),
        TARIFF,
        figure("installed", "установленная мощность", MW),
        CONTRACT_VOLUME,
        figure("balance_volume", "балансовый объем", MWH),
        figure("balance_capacity", "балансовая мощность", MW),
    ],
);
pub const READINGS: Schema =
    optional_table("readings", "показания", &[ACCOUNT, optional(PART), ACTUAL]);
pub const HOURLY: Schema = optional_table(
    "hourly",
    "почасовые объемы",
    &[ACCOUNT, DATE, optional(HOUR), figure("plan", "план", MWH), optional(ACTUAL), CURTAILED],
);
pub const WHOLESALE: Schema = optional_table(
    "wholesale",
    "оптовый рынок",
    &[
        DATE,
        optional(HOUR),
        figure("planned", "плановое потребление", MWH),
        figure("retail_generation", "розничная генерация", MWH),
        figure("load", "фактическое потребление", MWH),
        figure("energy_price", "цена энергии", PER_MWH),
        figure("full_price", "цена с мощностью", PER_MWH),
        figure("deviation_price", "цена отклонений", PER_MWH),
        figure("deviation_cost", "стоимость отклонений", Quantity::Money),
        figure("external_cost", "стоимость внешней инициативы", Quantity::Money),
        CURTAILED,
    ],
);
