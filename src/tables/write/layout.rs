//! The description of a table, from which every format and the JSON schema are written.

use super::Cell;
use crate::base::text::{Lang, Text};

/// The name that programs read, with its titles for people.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub name: &'static str,
    pub en: &'static str,
    pub ru: &'static str,
}

pub const fn label(name: &'static str, en: &'static str, ru: &'static str) -> Label {
    Label { name, en, ru }
}

impl Label {
    pub fn title(self, lang: Lang) -> &'static str {
        if lang == Lang::Ru { self.ru } else { self.en }
    }

    pub fn titles(self) -> Text {
        Text { en: self.en.into(), ru: self.ru.into() }
    }
}

/// What a column holds.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// A name or a sentence, shown as it is.
    Text,
    /// The name of one of these labels. People are shown its title.
    Word(&'static [Label]),
    /// A whole number with no unit, such as an hour: one of these, if any are listed.
    Integer(&'static [u32]),
    /// An exact decimal. The unit's titles may hold `{currency}`, and are empty for a plain ratio.
    /// Its name is that of its definition in the schema, or `decimal` if it needs none.
    Quantity { unit: Label, least_decimals: usize },
}

pub const TEXT: Kind = Kind::Text;
pub const INTEGER: Kind = Kind::Integer(&[]);
pub const ENERGY: Kind = quantity(label("megawattHours", "MWh", "МВт·ч"), 0);
pub const POWER: Kind = quantity(label("megawatts", "MW", "МВт"), 0);
pub const PER_MWH: Kind = quantity(label("price", "{currency}/MWh", "{currency}/МВт·ч"), 2);
pub const MONEY: Kind = quantity(label("money", "{currency}", "{currency}"), 2);

pub const fn quantity(unit: Label, least_decimals: usize) -> Kind {
    Kind::Quantity { unit, least_decimals }
}

impl Kind {
    pub const fn column(self, name: &'static str, en: &'static str, ru: &'static str) -> Column {
        let label = label(name, en, ru);
        Column { label, kind: self, may_be_empty: false, may_be_absent: false, note: None }
    }

    pub fn unit(self, currency: &str) -> Option<Text> {
        let Self::Quantity { unit, .. } = self else { return None };
        let [en, ru] = [unit.en, unit.ru].map(|title| title.replace("{currency}", currency));
        (!en.is_empty()).then_some(Text { en, ru })
    }

    /// How many decimals people are shown even where they are zeros.
    pub fn least_decimals(self) -> usize {
        if let Self::Quantity { least_decimals, .. } = self { least_decimals } else { 0 }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer(_) | Self::Quantity { .. })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub label: Label,
    pub kind: Kind,
    pub may_be_empty: bool,
    /// Files of an earlier release lack it, so the schema does not require it.
    #[cfg_attr(not(test), allow(dead_code))]
    pub may_be_absent: bool,
    /// For the schema. On a column of words it stands in place of their list, which may then grow.
    #[cfg_attr(not(test), allow(dead_code))]
    pub note: Option<&'static str>,
}

impl Column {
    pub const fn or_empty(self) -> Self {
        Self { may_be_empty: true, ..self }
    }

    pub const fn or_absent(self) -> Self {
        Self { may_be_absent: true, ..self }
    }

    pub const fn note(self, note: &'static str) -> Self {
        Self { note: Some(note), ..self }
    }

    pub(super) fn admits(&self, cell: Cell) -> bool {
        match (cell, self.kind) {
            (Cell::Empty, _) => self.may_be_empty,
            (Cell::Text(text), Kind::Word(words)) => words.iter().any(|word| word.name == text),
            (Cell::Text(_), kind) => !kind.is_number(),
            (Cell::Number(number), Kind::Integer(listed @ [_, ..])) => {
                listed.iter().any(|&value| number.mantissa() == value.into())
            }
            (Cell::Number(_) | Cell::Fixed(_), kind) => kind.is_number(),
        }
    }
}

pub struct Layout {
    pub label: Label,
    pub columns: Vec<Column>,
}

impl Layout {
    /// The columns come in groups, so that tables can share some.
    pub fn new(label: Label, groups: &[&[Column]]) -> Self {
        Self { label, columns: groups.concat() }
    }

    pub fn header(&self) -> Vec<&'static str> {
        self.columns.iter().map(|column| column.label.name).collect()
    }
}
