//! The seven tables of a settled month.

use super::register::Pass;
use super::schema::Direction;
use crate::national::columns::shown::{KWH, PER_KWH};
use crate::national::columns::words;
use crate::national::table::{Heading, Rows, Table};
use crate::tables::write::layout::{Column, INTEGER, Kind, MONEY, TEXT, label};

words!(Part {
    Agc = "agc" "АРЧМ",
    Bid = "bid" "заявка",
    Emergency = "emergency" "авария",
    Dispatch = "dispatch" "распоряжение",
    Ordinary = "ordinary" "дисбаланс",
});

const SOURCE: Kind =
    Kind::Word(&[label("input", "input", "задано"), label("computed", "computed", "рассчитано")]);
const ACCOUNT: Column = TEXT.column("account", "Account", "Счёт");
const SUBJECT: Column = TEXT.column("subject", "Subject", "Субъект");
const HOUR: Column = INTEGER.column("hour", "Hour", "Час");
const VOLUME: Column = KWH.column("volume", "Volume", "Объём");
const PRICE: Column = PER_KWH.column("price", "Price", "Цена");
const AMOUNT: Column = MONEY.column("amount", "Amount", "Сумма");
const PAYS: Column = MONEY.column("pays", "Pays", "Платит");
const RECEIVES: Column = MONEY.column("receives", "Receives", "Получает");

const IMBALANCES: Heading = Heading(
    label("imbalances", "Imbalances", "Дисбалансы"),
    &[
        ACCOUNT,
        HOUR,
        KWH.column("plan", "Plan", "План"),
        KWH.column("actual", "Actual", "Факт"),
        KWH.column("imbalance", "Imbalance", "Дисбаланс"),
        KWH.column("regulating", "Regulating", "Регулирование"),
        KWH.column("ordinary", "Ordinary", "Без регулирования"),
    ],
);
const CHARGES: Heading = Heading(
    label("charges", "Charges", "Начисления"),
    &[
        ACCOUNT,
        HOUR,
        Direction::KIND.column("direction", "Direction", "Направление часа"),
        Part::KIND.column("part", "Part", "Часть"),
        VOLUME,
        PRICE.or_empty(),
        AMOUNT,
        TEXT.column("rule", "Rule", "Пункт"),
        SOURCE.column("source", "Source", "Источник"),
    ],
);
const TOTALS: Heading = Heading(
    label("totals", "Totals", "Итоги"),
    &[
        SUBJECT,
        TEXT.column("zone", "Zone", "Зона"),
        KWH.column("positive", "Positive", "Положительный объём"),
        KWH.column("negative", "Negative", "Отрицательный объём"),
        PAYS,
        RECEIVES,
    ],
);
const BALANCES: Heading = Heading(
    label("balances", "Balances", "Сальдо"),
    &[
        SUBJECT,
        PAYS,
        RECEIVES,
        MONEY.column("withheld", "Withheld", "Удержано"),
        MONEY.column("adjustment", "Adjustment", "Корректировка"),
        MONEY.column("balance", "Balance", "Сальдо"),
    ],
);
const REGISTER: Heading = Heading(
    label("register", "Register", "Реестр"),
    &[
        TEXT.column("debtor", "Debtor", "Дебитор"),
        TEXT.column("creditor", "Creditor", "Кредитор"),
        AMOUNT,
        Pass::KIND.column("pass", "Pass", "Очередь"),
    ],
);
const RENEWABLES: Heading =
    Heading(label("renewables", "Renewables", "ВИЭ"), &[ACCOUNT, HOUR, VOLUME, PRICE, AMOUNT]);
const DIFFERENCES: Heading = Heading(
    label("differences", "Differences", "Расхождения"),
    &[
        ACCOUNT,
        HOUR,
        MONEY.column("billed", "Billed", "Выставлено"),
        MONEY.column("computed", "Computed", "Рассчитано"),
        MONEY.column("difference", "Difference", "Разница"),
    ],
);

#[derive(Default)]
pub struct Sheets {
    pub imbalances: Rows,
    pub charges: Rows,
    pub totals: Rows,
    pub balances: Rows,
    pub register: Rows,
    pub renewables: Rows,
    pub differences: Rows,
}

impl Sheets {
    pub fn into_tables(self) -> Vec<Table> {
        vec![
            IMBALANCES.with(self.imbalances),
            CHARGES.with(self.charges),
            TOTALS.with(self.totals),
            BALANCES.with(self.balances),
            REGISTER.with(self.register),
            RENEWABLES.with(self.renewables),
            DIFFERENCES.with(self.differences),
        ]
    }
}
