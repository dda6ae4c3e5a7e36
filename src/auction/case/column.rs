//! The columns of a case's tables, by which a fault names its place.

use crate::base::fault::cell::Label;

macro_rules! columns {
    ($($column:ident: $en:literal, $ru:literal;)*) => {
        /// Declared in the order in which a bid's faults are preferred.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Column { $($column),* }

        const COLUMNS: &[(Column, Label)] = &[$((Column::$column, Label::new($en, $ru))),*];
    };
}

columns! {
    Bid: "bid", "заявка";
    Participant: "participant", "участник";
    Side: "side", "сторона";
    Zone: "zone", "зона";
    SubmittedAt: "submitted_at", "время подачи";
    Hour: "hour", "час";
    Volume: "volume", "объем";
    MinVolume: "min_volume", "минимальный объем";
    Partial: "partial", "частичное исполнение";
    Section: "section", "сечение";
    Price: "price", "цена";
    From: "from", "из зоны";
    To: "to", "в зону";
    Capacity: "capacity", "пропускная способность";
    State: "state", "государство";
    Entry: "entry", "вход";
    Exit: "exit", "выход";
    Rate: "rate", "тариф";
    FreeFunds: "free_funds", "свободный остаток";
    Item: "item", "показатель";
    DeliveryDate: "delivery_date", "дата поставки";
    Date: "date", "дата";
}

impl Column {
    /// Its English and its Russian header.
    pub const fn label(self) -> Label {
        COLUMNS[self as usize].1
    }

    pub fn labelled(label: Label) -> Self {
        COLUMNS.iter().find(|(_, own)| *own == label).expect("the column is one of a case's").0
    }
}
