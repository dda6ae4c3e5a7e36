//! The columns of a day's tables and the words in their cells, in the regulation's terms.

use crate::results::outcomes::Reason;
use crate::tables::write::layout::{
    Column, ENERGY, INTEGER, Kind, Label, MONEY, PER_MWH, POWER, TEXT, label, quantity,
};

pub const STATUSES: &[Label] = &[
    label("optimal", "optimal", "оптимальное решение"),
    label("feasible", "feasible", "допустимое решение"),
];
pub const PRICE_RULES: &[Label] = &[
    label("no_trade", "no trade", "нет сделок"),
    label("excess_supply", "excess supply", "избыток предложения"),
    label("excess_demand", "excess demand", "избыток спроса"),
    label("midpoint", "midpoint", "средняя из двух цен"),
];
pub const SIDES: &[Label] = &[label("sell", "sell", "продажа"), label("buy", "buy", "покупка")];
pub const YES_NO: &[Label] = &[label("yes", "yes", "да"), label("no", "no", "нет")];
pub const REJECTION_REASONS: &[Label] = &[
    label("form", "form", "форма заявки"),
    label("gate", "time of submission", "время подачи"),
    label("collateral", "collateral", "обеспечение"),
];

pub fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

pub const HOUR: Column = INTEGER.column("hour", "Hour", "Час");
pub const STATUS: Column = Kind::Word(STATUSES).column("status", "Status", "Статус");
pub const WELFARE: Column = MONEY.column("welfare", "Welfare", "Благосостояние");
pub const VOLUME: Column = ENERGY.column("volume", "Volume", "Объём");
pub const PRIORITY: Column =
    quantity(label("decimal", "MWh × rank", "МВт·ч × порядковый номер"), 0)
        .column("priority", "Priority", "Приоритет по времени")
        .note("MWh times rank.");

pub const SECTION: Column = TEXT.column("section", "Section", "Сечение");
pub const FROM: Column = TEXT.column("from", "From", "Из зоны");
pub const TO: Column = TEXT.column("to", "To", "В зону");
pub const PRICE: Column = PER_MWH.column("price", "Price", "Цена");
pub const RULE: Column =
    Kind::Word(PRICE_RULES).column("rule", "Price rule", "Способ определения цены");
pub const FLOW: Column = POWER.column("flow", "Flow", "Переток");
pub const NET_FLOW: Column = POWER.column("net_flow", "Net flow", "Сальдо перетоков");

pub const BID: Column = TEXT.column("bid", "Bid", "Заявка");
pub const PARTICIPANT: Column = TEXT.column("participant", "Participant", "Участник");
pub const SIDE: Column = Kind::Word(SIDES).column("side", "Side", "Сторона");
pub const ROUTE: Column = TEXT.column("route", "Route", "Маршрут");
pub const MODEL_PRICE: Column = PER_MWH.column("model_price", "Model price", "Модельная цена");
pub const SELL_BID: Column = TEXT.column("sell_bid", "Sell bid", "Заявка на продажу");
pub const BUY_BID: Column = TEXT.column("buy_bid", "Buy bid", "Заявка на покупку");
pub const SELLER: Column = TEXT.column("seller", "Seller", "Продавец");
pub const BUYER: Column = TEXT.column("buyer", "Buyer", "Покупатель");
pub const DEAL: Column = INTEGER
    .column("deal", "Deal number", "Номер сделки")
    .or_absent()
    .note("Counted from 1 through the day, and the same in every document.");
pub const LINE: Column = INTEGER.column("line", "Line", "Строка");
pub const COLUMN: Column = TEXT.column("column", "Column", "Столбец");

/// The columns of `direction_cells`.
pub const DIRECTION: &[Column] = &[SECTION, FROM, TO];

/// The columns of `deal_terms`. Both parties see them in their statements.
pub const DEAL_TERMS: &[Column] = &[
    ROUTE,
    VOLUME,
    PRICE,
    PER_MWH.column("transit_rate", "Transit rate", "Удельная стоимость передачи"),
    MONEY.column("seller_receives", "Seller receives", "Стоимость поставки"),
    MONEY.column("transit_cost", "Transit cost", "Стоимость передачи"),
    MONEY.column("buyer_pays", "Buyer pays", "Стоимость покупки"),
];

/// What became of a bid in an hour. Its participant sees these in its statement.
pub const OUTCOME: &[Column] = &[
    SIDE.or_empty(),
    ENERGY.column("offered", "Offered", "Заявлено").or_empty(),
    ENERGY.column("accepted", "Accepted", "Исполнено"),
    Kind::Word(&Reason::LABELS)
        .column("reason", "Reason", "Причина")
        .note("A word from the list in docs/reference/reasons.md."),
    SECTION.or_empty(),
    FROM.or_empty(),
    TO.or_empty(),
];

/// Why a bid was rejected. Its participant sees these in its statement.
pub const REJECTION: &[Column] = &[
    BID,
    Kind::Word(REJECTION_REASONS).column("reason", "Reason", "Причина"),
    TEXT.column("detail", "What was wrong", "Описание нарушения"),
];
