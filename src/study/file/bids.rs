//! A scenario's change to bids.

use rust_decimal::Decimal;
use toml::de::DeValue;

use super::kinds::{AMOUNT, HOURS, SOME_NAMES};
use crate::auction::case::Side;
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;
use crate::study::plan::{Amount, BidChange, Edit, Operation};
use crate::tables::read::document::{Keys, Kind, TEXT};

pub const KEYS: [&str; 7] = ["side", "zone", "state", "participant", "hours", "price", "volume"];
/// With no more digits than this, a number times any price or volume fits in 128 bits.
const MOST_DIGITS: u32 = 26;

const SIDE: Kind<Side> = Kind {
    read: |value| match &*(TEXT.read)(value)?.to_lowercase() {
        "sell" | "продажа" => Some(Side::Sell),
        "buy" | "покупка" => Some(Side::Buy),
        _ => None,
    },
    remedy: || text!("give \"sell\" or \"buy\"", "укажите \"sell\" или \"buy\""),
};

const PRICE: Kind<Amount> = Kind {
    read: amount,
    remedy: || {
        text!(
            "give one of add, scale and set, as in price = {{ add = 100 }}, with at most {MOST_DIGITS} digits",
            "укажите одно из add, scale и set, например price = {{ add = 100 }}, не длиннее {MOST_DIGITS} цифр"
        )
    },
};

const VOLUME: Kind<Decimal> = Kind {
    read: |value| {
        let Amount { operation, value } = amount(value)?;
        (operation == Operation::Scale && value >= Decimal::ZERO).then_some(value)
    },
    remedy: || {
        text!(
            "give a factor of 0 or more, as in volume = {{ scale = 1.1 }}, with at most {MOST_DIGITS} digits",
            "укажите множитель не меньше 0, например volume = {{ scale = 1.1 }}, не длиннее {MOST_DIGITS} цифр"
        )
    },
};

fn amount(value: &DeValue) -> Option<Amount> {
    let table = value.as_table().filter(|table| table.len() == 1)?;
    let given = |operation: Operation| Some((operation, table.get(operation.as_str())?));
    let (operation, value) = Operation::ALL.into_iter().find_map(given)?;
    let value = (AMOUNT.read)(value.get_ref())?;
    let fits = value.scale() <= MOST_DIGITS && value.mantissa().abs() < 10_i128.pow(MOST_DIGITS);
    fits.then_some(Amount { operation, value })
}

pub fn change(keys: Keys, faults: &mut Faults) -> Option<Edit> {
    if !keys.has("price") && !keys.has("volume") {
        let problem =
            text!("it is not clear what to do with the bids", "неясно, что сделать с заявками");
        let remedy = text!(
            "add price = {{ add = 100 }}, volume = {{ scale = 1.1 }}, or both",
            "добавьте price = {{ add = 100 }}, volume = {{ scale = 1.1 }} или то и другое"
        );
        faults.push(Fault::new("operation", problem, remedy).at(keys.place("")));
    }
    let [zones, states, participants] = ["zone", "state", "participant"]
        .map(|key| keys.optional(key, &SOME_NAMES, faults).unwrap_or_default());
    Some(Edit::Bids(BidChange {
        side: keys.optional("side", &SIDE, faults),
        zones,
        states,
        participants,
        hours: keys.optional("hours", &HOURS, faults),
        price: keys.optional("price", &PRICE, faults),
        volume: keys.optional("volume", &VOLUME, faults),
    }))
}
