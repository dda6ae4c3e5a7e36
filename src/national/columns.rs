//! Short forms for describing a market's tables, and the units that the markets share.

use crate::base::fault::cell::Label;
use crate::tables::read::{
    Column, ENERGY, InFolder, Kind, Measure, Quantity, Schema, Words, YES_OR_NO,
};

pub const TENGE: Label = Label::new("KZT", "тенге");

const KILOWATT_HOURS: Measure = Measure {
    units: &[("квт", 0), ("kw", 0), ("мвт", 3), ("mw", 3), ("гвт", 6), ("gw", 6)],
    endings: ENERGY.endings,
    shown: &[Label::new("kWh", "кВт·ч"), Label::new("MWh", "МВт·ч")],
};
const MEGAWATTS: Measure = Measure {
    units: ENERGY.units,
    endings: &[""],
    shown: &[Label::new("MW", "МВт"), Label::new("kW", "кВт")],
};

pub const KWH: Quantity = Quantity::Amount(&KILOWATT_HOURS);
pub const PER_KWH: Quantity = Quantity::Price(&KILOWATT_HOURS);
pub const MW: Quantity = Quantity::Amount(&MEGAWATTS);
pub const PLAIN: Quantity = Quantity::Amount(&Measure { units: &[], endings: &[""], shown: &[] });

/// Each has the hour's number in the month, or a date and the hour's span in that day.
pub const HOUR: Column = Column::new(Label::new("hour", "час"), Kind::Hour);
pub const DATE: Column = optional(Column {
    synonyms: &["день"],
    ..Column::new(Label::new("date", "дата"), Kind::Date)
});

pub const fn id(en: &'static str, ru: &'static str) -> Column {
    Column::new(Label::new(en, ru), Kind::Text)
}

pub const fn number(en: &'static str, ru: &'static str, quantity: Quantity) -> Column {
    Column::new(Label::new(en, ru), Kind::Number(quantity))
}

pub const fn word<T>(en: &'static str, ru: &'static str, words: &Words<T>) -> Column {
    Column::new(Label::new(en, ru), Kind::Word(words.names))
}

pub const fn yes_or_no(en: &'static str, ru: &'static str) -> Column {
    optional(word(en, ru, &YES_OR_NO))
}

/// The header must have it, but a cell may be empty.
pub const fn blank(column: Column) -> Column {
    Column { may_be_empty: true, ..column }
}

pub const fn optional(column: Column) -> Column {
    Column { is_optional: true, ..blank(column) }
}

pub const fn table(en: &'static str, ru: &'static str, columns: &'static [Column]) -> Schema {
    Schema { in_folder: InFolder::Joined, ..Schema::new(Label::new(en, ru), columns) }
}

pub const fn optional_table(
    en: &'static str,
    ru: &'static str,
    columns: &'static [Column],
) -> Schema {
    Schema { is_optional: true, ..table(en, ru, columns) }
}

/// Declares an enum whose variants are a column's words, in English and Russian.
macro_rules! words {
    ($(#[$note:meta])* $name:ident { $($variant:ident = $en:literal $ru:literal,)* }) => {
        $(#[$note])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($variant),* }

        #[allow(dead_code)]
        impl $name {
            pub const WORDS: $crate::tables::read::Words<Self> = $crate::tables::read::Words {
                names: &[$($crate::base::fault::cell::Label::new($en, $ru)),*],
                values: &[$(Self::$variant),*],
                synonyms: &[],
            };
            /// For a column of a result.
            pub const KIND: $crate::tables::write::layout::Kind = $crate::tables::write::layout::Kind::Word(&[
                $($crate::tables::write::layout::label($en, $en, $ru)),*
            ]);

            pub fn label(self) -> $crate::base::fault::cell::Label {
                Self::WORDS.names[self as usize]
            }

            pub fn name(self) -> &'static str {
                self.label().en
            }
        }
    };
}
pub(super) use words;

/// The kinds of number in the tables of a result.
pub mod shown {
    use crate::tables::write::layout::{Kind, label, quantity};

    pub const KWH: Kind = quantity(label("kilowattHours", "kWh", "кВт·ч"), 0);
    pub const PER_KWH: Kind = quantity(label("price", "{currency}/kWh", "{currency}/кВт·ч"), 2);
    pub const PLAIN: Kind = quantity(label("decimal", "", ""), 0);
}
