//! The tables of a balancing case, and their words.

use crate::base::fault::cell::{Expected, Label};
use crate::national::columns::*;
use crate::tables::read::{Column, Quantity, Schema};

words!(Kind {
    Generator = "generator" "генератор",
    Other = "other" "прочий",
    SingleBuyer = "single_buyer" "единый закупщик",
    Targeted = "targeted" "адресная поддержка",
    Investment = "investment" "инвестиционный",
    Intergovernmental = "intergovernmental" "межправительственный",
    Grid = "grid" "сеть",
    MainGrid = "main_grid" "магистральная сеть",
    Renewable = "renewable" "виэ",
    RenewableStorage = "renewable_storage" "виэ с накопителем",
});

words!(Direction {
    Up = "up" "на повышение",
    Down = "down" "на понижение",
    Neither = "none" "без регулирования",
});

words!(Event {
    Agc = "agc" "арчм",
    BidUp = "bid_up" "заявка на повышение",
    BidDown = "bid_down" "заявка на понижение",
    Emergency = "emergency" "авария",
    Dispatch = "dispatch" "распоряжение",
    WaterRelease = "water_release" "попуск воды",
});

words!(Sign {
    Positive = "positive" "положительный",
    Negative = "negative" "отрицательный",
});

const MONTH_FORM: Expected =
    Expected::Form(Label::new("write a month such as 2026-10", "укажите месяц, например 2026-10"));
const SUBJECT: Column = id("subject", "субъект");
const ACCOUNT: Column = id("account", "счет");
const ZONE: Column =
    Column { synonyms: &["зона балансирования"], ..id("zone", "зона") };
const PRICE: Column = number("price", "цена", PER_KWH);
const AMOUNT: Column = number("amount", "сумма", Quantity::Money);

pub const TABLES: &[&Schema] = &[
    &SUBJECTS,
    &ACCOUNTS,
    &HOURS,
    &METERS,
    &TARIFFS,
    &EVENTS,
    &PRICES,
    &ADJUSTMENTS,
    &HISTORY,
    &BILLED,
];

pub const SUBJECTS: Schema = table(
    "subjects",
    "субъекты",
    &[SUBJECT, optional(id("region", "область")), yes_or_no("production_sharing", "срп")],
);
pub const ACCOUNTS: Schema = optional_table(
    "accounts",
    "счета",
    &[
        ACCOUNT,
        SUBJECT,
        ZONE,
        word("kind", "вид", &Kind::WORDS),
        optional(id("provider", "провайдер")),
    ],
);
pub const HOURS: Schema = optional_table(
    "hours",
    "часы",
    &[
        ZONE,
        HOUR,
        DATE,
        optional(word("direction", "направление часа", &Direction::WORDS)),
        optional(number("zone_imbalance", "результирующий дисбаланс", KWH)),
        optional(number("base_price", "базовая цена", PER_KWH)),
    ],
);
pub const METERS: Schema = optional_table(
    "meters",
    "учет",
    &[
        ACCOUNT,
        optional(Column { synonyms: &["код объекта"], ..id("object", "объект") }),
        HOUR,
        DATE,
        blank(number("plan_generation", "план (продажа)", KWH)),
        blank(number("plan_consumption", "план (покупка)", KWH)),
        blank(number("generation", "факт (генерация)", KWH)),
        blank(number("consumption", "факт (потребление)", KWH)),
    ],
);
pub const TARIFFS: Schema =
    optional_table("tariffs", "тарифы", &[ACCOUNT, optional(HOUR), DATE, PRICE]);
pub const EVENTS: Schema = optional_table(
    "events",
    "события",
    &[
        ACCOUNT,
        HOUR,
        DATE,
        word("event", "событие", &Event::WORDS),
        optional(number("volume", "объем", KWH)),
        optional(AMOUNT),
    ],
);
pub const PRICES: Schema = optional_table(
    "prices",
    "цены",
    &[ZONE, HOUR, DATE, word("sign", "знак", &Sign::WORDS), optional(ACCOUNT), PRICE],
);
pub const ADJUSTMENTS: Schema = optional_table("adjustments", "корректировки", &[SUBJECT, AMOUNT]);
pub const HISTORY: Schema = optional_table(
    "history",
    "история",
    &[
        Column { expected: MONTH_FORM, ..id("month", "месяц") },
        id("debtor", "дебитор"),
        id("creditor", "кредитор"),
        number("unpaid", "не оплачено", Quantity::Money),
    ],
);
pub const BILLED: Schema = optional_table("billed", "выставлено", &[ACCOUNT, HOUR, DATE, AMOUNT]);
