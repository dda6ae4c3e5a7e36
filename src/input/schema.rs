//! The four tables of a case.

use crate::base::fault::Column::{self, *};

#[derive(Debug, PartialEq, Eq)]
pub struct Schema {
    /// The name of its file or sheet, and the Russian one.
    pub names: [&'static str; 2],
    pub columns: &'static [Column],
    pub is_optional: bool,
}

pub const BIDS: Schema = Schema {
    names: ["bids", "заявки"],
    columns: &[
        Bid,
        Participant,
        Side,
        Zone,
        SubmittedAt,
        Hour,
        Volume,
        MinVolume,
        Partial,
        Section,
        Price,
    ],
    is_optional: false,
};

pub const CAPACITY: Schema = Schema {
    names: ["capacity", "пропускная способность"],
    columns: &[From, To, Hour, Capacity],
    is_optional: false,
};

pub const TARIFFS: Schema = Schema {
    names: ["tariffs", "тарифы"],
    columns: &[State, Entry, Exit, Hour, Rate],
    is_optional: true,
};

pub const COLLATERAL: Schema = Schema {
    names: ["collateral", "обеспечение"],
    columns: &[Participant, FreeFunds],
    is_optional: true,
};

pub const SCHEMAS: [&Schema; 4] = [&BIDS, &CAPACITY, &TARIFFS, &COLLATERAL];

impl Schema {
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.names.contains(&super::words::normalized(name).as_str())
    }

    /// Whether a column's cells may be empty.
    pub fn may_be_empty(&self, column: Column) -> bool {
        matches!(column, MinVolume | Entry | Exit) || (column == Hour && *self != BIDS)
    }
}
