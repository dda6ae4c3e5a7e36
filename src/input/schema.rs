//! The four tables of a case, as the table reader is told of them.

use crate::auction::case::Column::*;
use crate::auction::case::{self, MARKET_FILE};
use crate::base::fault::cell::Label;
use crate::tables::read::{Column, ENERGY, Kind, Layout, Quantity, Schema, Words, YES_OR_NO};

pub const LAYOUT: Layout = Layout {
    settings_file: MARKET_FILE,
    workbook: "case",
    init_command: "crossclear init",
    tables: &[&BIDS, &CAPACITY, &TARIFFS, &COLLATERAL],
    title_words: "ahead auction available buy buyer buying eaeu electricity energy eurasian economic \
        exchange export import interstate market offer operator power sell seller selling submission \
        trade trading transit transmission union \
        аукцион биржа вперед доступная еаэс евразийский экономический союз межгосударственный общий \
        оператор остатки оэр передача подача покупатель покупка продавец продажа рсв рынок рынка \
        свободная средства средств ставка торги торговля транзит услуги финансовое ценовая \
        электроэнергия электрическая энергия экспорт импорт заявок сечений зон цен",
};

pub const SIDES: Words<case::Side> = Words {
    names: &[Label::new("sell", "продажа"), Label::new("buy", "покупка")],
    values: &[case::Side::Sell, case::Side::Buy],
    synonyms: &[],
};

const VOLUME: Kind = Kind::Number(Quantity::Amount(&ENERGY));
const PRICE: Kind = Kind::Number(Quantity::Price(&ENERGY));

pub const BIDS: Schema = Schema {
    author: Some(Participant.label()),
    ..Schema::new(
        Label::new("bids", "заявки"),
        &[
            Column {
                synonyms: &["bid id", "номер заявки", "№ заявки"], ..filled(Bid, Kind::Text)
            },
            filled(Participant, Kind::Text),
            filled(Side, Kind::Word(SIDES.names)),
            Column { synonyms: &["зона торговли"], ..filled(Zone, Kind::Text) },
            filled(SubmittedAt, Kind::Instant),
            filled(Hour, Kind::Hour),
            filled(Volume, VOLUME),
            Column {
                synonyms: &["minimum volume", "min. volume", "мин. объем", "мин объем"],
                ..or_empty(MinVolume, VOLUME)
            },
            filled(Partial, Kind::Word(YES_OR_NO.names)),
            filled(Section, Kind::Text),
            filled(Price, PRICE),
        ],
    )
};

pub const CAPACITY: Schema = Schema::new(
    Label::new("capacity", "пропускная способность"),
    &[
        filled(From, Kind::Text),
        filled(To, Kind::Text),
        or_empty(Hour, Kind::Hour),
        Column { may_be_wide: true, ..filled(Capacity, VOLUME) },
    ],
);

pub const TARIFFS: Schema = Schema {
    is_optional: true,
    ..Schema::new(
        Label::new("tariffs", "тарифы"),
        &[
            filled(State, Kind::Text),
            or_empty(Entry, Kind::Text),
            or_empty(Exit, Kind::Text),
            or_empty(Hour, Kind::Hour),
            filled(Rate, PRICE),
        ],
    )
};

pub const COLLATERAL: Schema = Schema {
    is_optional: true,
    ..Schema::new(
        Label::new("collateral", "обеспечение"),
        &[filled(Participant, Kind::Text), filled(FreeFunds, Kind::Number(Quantity::Money))],
    )
};

const fn filled(column: case::Column, kind: Kind) -> Column {
    Column::new(column.label(), kind)
}

const fn or_empty(column: case::Column, kind: Kind) -> Column {
    Column { may_be_empty: true, ..filled(column, kind) }
}
