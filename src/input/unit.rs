//! Units in headers. Each known one is a power of ten of the product's own.

use crate::base::fault::{Column, skeleton};

/// What a column of numbers measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// MWh, or MW for one hour.
    Energy,
    /// Currency per MWh.
    Price,
    Money,
}

impl Quantity {
    pub fn of(column: Column) -> Option<Self> {
        match column {
            Column::Volume | Column::MinVolume | Column::Capacity => Some(Self::Energy),
            Column::Price | Column::Rate => Some(Self::Price),
            Column::FreeFunds => Some(Self::Money),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadUnit {
    Unknown,
    /// A currency, by its code, that is not the case's.
    Foreign(&'static str),
}

/// Spellings as [`squeezed`] leaves them, by currency and power of ten.
const CURRENCIES: &[(&str, i32, &[&str])] = &[
    (
        "RUB",
        0,
        &[
            "rub",
            "rur",
            "руб",
            "р",
            "₽",
            "рубль",
            "рубли",
            "рублей",
            "рублях",
            "росруб",
            "россруб",
            "ruble",
            "rubles",
            "rouble",
            "roubles",
        ],
    ),
    ("RUB", -2, &["коп", "копеек", "kop"]),
    ("KZT", 0, &["kzt", "тенге", "теңге", "тг", "тнг", "₸", "tenge"]),
    ("KZT", -2, &["тиын", "tiyn"]),
    ("BYN", 0, &["byn", "белруб", "br"]),
    ("KGS", 0, &["kgs", "сом", "сомов", "сомах", "som", "⃀"]),
    ("AMD", 0, &["amd", "драм", "драмов", "драмах", "dram", "֏"]),
    ("USD", 0, &["usd", "$", "us$", "долл", "доллсша", "доллар", "долларов"]),
    ("EUR", 0, &["eur", "€", "евро", "euro"]),
    ("CNY", 0, &["cny", "юань", "юаней", "rmb"]),
    ("JPY", 0, &["jpy", "yen"]),
    ("GBP", 0, &["gbp", "£"]),
];

const MULTIPLES: &[(&str, i32)] =
    &[("тыс", 3), ("thousand", 3), ("млн", 6), ("million", 6), ("mln", 6), ("млрд", 9), ("", 0)];

const POWERS: &[(&str, i32)] =
    &[("мвт", 0), ("mw", 0), ("квт", -3), ("kw", -3), ("гвт", 3), ("gw", 3)];

/// The power of ten that turns a number in this unit into the product's own.
pub fn shift(unit: &str, quantity: Quantity, currency: &str) -> Result<i32, BadUnit> {
    let lower = unit.to_lowercase();
    let unit = ["в ", "in "].iter().find_map(|word| lower.strip_prefix(word)).unwrap_or(&lower);
    let per = ["/", " за ", " per "].iter().find_map(|word| unit.split_once(word));
    match (quantity, per) {
        (Quantity::Energy, _) => energy(unit),
        (Quantity::Price, Some((amount, volume))) => Ok(money(amount, currency)? - energy(volume)?),
        (Quantity::Price, None) => {
            match ["за ", "per "].iter().find_map(|word| unit.strip_prefix(word)) {
                Some(volume) => Ok(-energy(volume)?),
                None => money(unit, currency),
            }
        }
        (Quantity::Money, _) => money(unit, currency),
    }
}

/// Whether free text, such as a title, speaks of a unit that would need converting.
pub fn mentions_other_unit(text: &str, currency: &str) -> bool {
    let lower = text.to_lowercase();
    let is_foreign = |word: &str| {
        word.chars().count() > 2 && matches!(money(word, currency), Err(BadUnit::Foreign(_)))
    };
    let mut words = lower.split(|character: char| !character.is_alphabetic());
    words.any(|word| {
        energy(word).is_ok_and(|shift| shift != 0)
            || matches!(word, "тыс" | "млн")
            || is_foreign(word)
    })
}

/// Without spaces, dots and the signs of multiplication, which everyone writes differently.
fn squeezed(unit: &str) -> String {
    let is_filler = |c: char| c.is_whitespace() || ".·⋅∙•*×-_/()[]".contains(c);
    unit.to_lowercase().chars().filter(|&character| !is_filler(character)).collect()
}

fn split_multiple(unit: &str) -> (i32, &str) {
    let split = MULTIPLES.iter().find_map(|(word, power)| Some((*power, unit.strip_prefix(word)?)));
    split.unwrap_or((0, unit))
}

fn energy(unit: &str) -> Result<i32, BadUnit> {
    let unit = squeezed(unit);
    let (multiple, unit) = split_multiple(&unit);
    // Latin letters creep into `МВт`, and no two units look alike.
    let unit = skeleton(unit);
    let found = POWERS.iter().find(|(name, _)| {
        let rest = unit.strip_prefix(&skeleton(name));
        rest.is_some_and(|rest| {
            ["", "ч", "h", "час", "?ч", "хч", "сағ"].iter().any(|hour| skeleton(hour) == rest)
        })
    });
    found.map(|(_, power)| multiple + power).ok_or(BadUnit::Unknown)
}

fn money(unit: &str, currency: &str) -> Result<i32, BadUnit> {
    let (unit, own) = (squeezed(unit), squeezed(currency));
    if unit == own {
        return Ok(0);
    }
    let (multiple, unit) = split_multiple(&unit);
    if unit == own {
        return Ok(multiple);
    }
    let find = |name: &str| CURRENCIES.iter().find(|(_, _, names)| names.contains(&name));
    let &(code, power, _) = find(unit).ok_or(BadUnit::Unknown)?;
    match find(&own) {
        Some(&(own_code, own_power, _)) if own_code == code => Ok(multiple + power - own_power),
        _ => Err(BadUnit::Foreign(code)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn energy_is_brought_to_megawatt_hours() {
        let shift = |unit| shift(unit, Quantity::Energy, "RUB");
        for unit in
            ["МВт·ч", "МВт*ч", "МВт.ч", "МВт ч", "МВтч", "MWh", "MW", "МВт", "MBт⋅ч", "тыс. кВт·ч"]
        {
            assert_eq!(shift(unit), Ok(0), "{unit}");
        }
        assert_eq!([shift("кВт·ч"), shift("in kWh"), shift("млн кВт·ч")], [Ok(-3), Ok(-3), Ok(3)]);
        for unit in ["Гкал", "MWd", "%", "руб", "тыс."] {
            assert_eq!(shift(unit), Err(BadUnit::Unknown), "{unit}");
        }
    }

    #[test]
    fn prices_must_be_in_the_case_s_currency() {
        let shift = |unit, currency| shift(unit, Quantity::Price, currency);
        assert_eq!(shift("руб./МВт·ч", "RUB"), Ok(0));
        assert_eq!(shift("₽ за кВт·ч", "руб."), Ok(3));
        assert_eq!(shift("коп/кВтч", "RUB"), Ok(1));
        assert_eq!(shift("тг/(кВт*ч)", "KZT"), Ok(3));
        assert_eq!(shift("EUR cent/MWh", "EUR cent"), Ok(0));
        assert_eq!(shift("EUR/MWh", "EUR cent"), Err(BadUnit::Foreign("EUR")));
        assert_eq!(shift("₸/МВт·ч", "RUB"), Err(BadUnit::Foreign("KZT")));
        assert_eq!(shift("руб. с НДС", "RUB"), Err(BadUnit::Unknown));
        assert_eq!(shift("?/МВт·ч", "RUB"), Err(BadUnit::Unknown));
    }
}
