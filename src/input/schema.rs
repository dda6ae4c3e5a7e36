//! The four tables of a case, as the table reader is told of them.

use crate::auction::case::Column::*;
use crate::auction::case::{self, MARKET_FILE};
use crate::base::fault::cell::{Expected, Label};
use crate::tables::read::{
    Column, ENERGY, InFolder, Kind, Layout, Quantity, Schema, Words, YES_OR_NO,
};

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

/// What a row of wide bids may hold.
pub const ITEMS: [&Column; 3] = [&BID_VOLUME, &MIN_VOLUME, &BID_PRICE];

const BID: Column = Column {
    synonyms: &["bid id", "номер заявки", "№ заявки"],
    ..filled(Bid, Kind::Text)
};
const SIDE: Column = Column {
    synonyms: &["направление", "вид заявки"],
    ambiguous: &["сторона", "вид заявки"],
    ..filled(Side, Kind::Word(SIDES.names))
};
const ZONE: Column =
    Column { synonyms: &["зона торговли"], ..filled(Zone, Kind::Text) };
const BID_VOLUME: Column = filled(Volume, VOLUME);
const MIN_VOLUME: Column = Column {
    synonyms: &["minimum volume", "min. volume", "мин. объем", "мин объем"],
    ..or_empty(MinVolume, VOLUME)
};
const PARTIAL: Column = filled(Partial, Kind::Word(YES_OR_NO.names));
const BID_PRICE: Column = filled(Price, PRICE);
const DELIVERY_DATE: Column = Column {
    synonyms: &["delivery day", "сутки поставки", "день поставки"],
    ..optional(or_empty(DeliveryDate, Kind::Date))
};
/// Unlike [`DELIVERY_DATE`], it may turn out to be the date of something else.
const DATE: Column = optional(or_empty(Date, Kind::Date));

pub const BIDS: Schema = Schema {
    author: Some(Participant.label()),
    in_folder: InFolder::FromSenders,
    other_form: Some(&WIDE_BIDS),
    ..Schema::new(
        Label::new("bids", "заявки"),
        &[
            BID,
            filled(Participant, Kind::Text),
            SIDE,
            ZONE,
            filled(SubmittedAt, Kind::Instant),
            filled(Hour, Kind::Hour),
            BID_VOLUME,
            MIN_VOLUME,
            PARTIAL,
            filled(Section, Kind::Text),
            BID_PRICE,
            DELIVERY_DATE,
            DATE,
        ],
    )
};

pub const WIDE_BIDS: Schema = Schema {
    author: Some(Participant.label()),
    ..Schema::new(
        Label::new("bids", "заявки"),
        &[
            BID,
            filled(Participant, Kind::Text),
            SIDE,
            ZONE,
            filled(SubmittedAt, Kind::Instant),
            Column { may_be_empty: true, ..PARTIAL },
            Column {
                expected: Expected::OneOf(&[Volume.label(), MinVolume.label(), Price.label()]),
                ..filled(Item, Kind::Text)
            },
            or_empty(Section, Kind::Text),
            filled(Hour, Kind::Hour),
            Column { may_be_wide: true, may_be_empty: true, ..BID_VOLUME },
            optional(MIN_VOLUME),
            // It is known only to be refused, and so that a title's unit of price is noticed.
            optional(Column { may_be_empty: true, ..BID_PRICE }),
            DELIVERY_DATE,
            DATE,
        ],
    )
};

pub const CAPACITY: Schema = Schema {
    in_folder: InFolder::Joined,
    ..Schema::new(
        Label::new("capacity", "пропускная способность"),
        &[
            filled(From, Kind::Text),
            filled(To, Kind::Text),
            or_empty(Hour, Kind::Hour),
            Column { may_be_wide: true, ..filled(Capacity, VOLUME) },
            DELIVERY_DATE,
            DATE,
        ],
    )
};

pub const TARIFFS: Schema = Schema {
    is_optional: true,
    in_folder: InFolder::Joined,
    ..Schema::new(
        Label::new("tariffs", "тарифы"),
        &[
            filled(State, Kind::Text),
            or_empty(Entry, Kind::Text),
            or_empty(Exit, Kind::Text),
            or_empty(Hour, Kind::Hour),
            filled(Rate, PRICE),
            DELIVERY_DATE,
            DATE,
        ],
    )
};

pub const COLLATERAL: Schema = Schema {
    is_optional: true,
    in_folder: InFolder::Joined,
    ..Schema::new(
        Label::new("collateral", "обеспечение"),
        &[
            filled(Participant, Kind::Text),
            filled(FreeFunds, Kind::Number(Quantity::Money)),
            DELIVERY_DATE,
            DATE,
        ],
    )
};

const fn optional(column: Column) -> Column {
    Column { is_optional: true, ..column }
}

const fn filled(column: case::Column, kind: Kind) -> Column {
    Column::new(column.label(), kind)
}

const fn or_empty(column: case::Column, kind: Kind) -> Column {
    Column { may_be_empty: true, ..filled(column, kind) }
}
