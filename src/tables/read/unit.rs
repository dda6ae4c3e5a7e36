//! Units in headers. Each known one is a power of ten of the product's own.

use crate::base::fault::cell::Label;
use crate::base::fault::skeleton;

/// What a column of numbers measures.
#[derive(Clone, Copy, Debug)]
pub enum Quantity {
    Amount(&'static Measure),
    /// Currency for one unit of the measure.
    Price(&'static Measure),
    Money,
}

/// The units of one physical quantity. A plain number has none.
#[derive(Debug)]
pub struct Measure {
    /// In lower case and without spaces or signs, each with its power of ten of the owner's unit.
    pub units: &'static [(&'static str, i32)],
    /// What must follow a unit, as `h` follows `MW`. With "" among them, nothing has to.
    pub endings: &'static [&'static str],
    /// Those that a message offers; for a price, the first two.
    pub shown: &'static [Label],
}

/// MWh, or MW for one hour.
pub const ENERGY: Measure = Measure {
    units: &[("мвт", 0), ("mw", 0), ("квт", -3), ("kw", -3), ("гвт", 3), ("gw", 3)],
    endings: &["", "ч", "h", "час", "?ч", "хч", "сағ"],
    shown: &[
        Label::new("MWh", "МВт·ч"),
        Label::new("kWh", "кВт·ч"),
        Label::new("MW", "МВт"),
        Label::new("kW", "кВт"),
    ],
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadUnit {
    Unknown,
    /// A currency, by its code, that is not the case's.
    Foreign(&'static str),
}

/// Spellings as [`squeezed`] leaves them, by currency and power of ten.
const CURRENCIES: &[(&str, i32, &[&str])] = &[
    ("RUB", 0, &["rub", "rur", "руб", "р", "₽", "росруб", "россруб", "рубрф"]),
    ("RUB", -2, &["коп", "копеек", "kop"]),
    ("KZT", 0, &["kzt", "тенге", "теңге", "тг", "тнг", "₸", "tenge"]),
    ("KZT", -2, &["тиын", "tiyn"]),
    ("BYN", 0, &["byn", "белруб", "br"]),
    ("KGS", 0, &["kgs", "сом", "сомы", "soms", "сомов", "сомах", "som", "⃀"]),
    ("AMD", 0, &["amd", "драм", "֏"]),
    ("USD", 0, &["usd", "$", "us$", "долл", "доллсша"]),
    ("EUR", 0, &["eur", "€", "евро"]),
    ("CNY", 0, &["cny", "rmb"]),
    ("JPY", 0, &["jpy", "yen"]),
    ("GBP", 0, &["gbp", "£"]),
];

const MULTIPLES: &[(&str, i32)] = &[("тыс", 3), ("млн", 6), ("mln", 6), ("млрд", 9), ("", 0)];

/// The stems of words that are written in full, each with its short form.
const IN_FULL: &[(&str, &str)] = &[
    ("киловатт", "квт"),
    ("мегаватт", "мвт"),
    ("гигаватт", "гвт"),
    ("kilowatt", "kw"),
    ("megawatt", "mw"),
    ("gigawatt", "gw"),
    ("час", "ч"),
    ("hour", "h"),
    ("тысяч", "тыс"),
    ("мың", "тыс"),
    ("thousand", "тыс"),
    ("миллион", "млн"),
    ("million", "млн"),
    ("миллиард", "млрд"),
    ("billion", "млрд"),
    ("рубл", "руб"),
    ("копейк", "коп"),
    ("kopeck", "коп"),
    ("kopek", "коп"),
    ("тиын", "тиын"),
    ("теңге", "тенге"),
    ("доллар", "долл"),
    ("dollar", "долл"),
    ("euro", "eur"),
    ("юан", "cny"),
    ("yuan", "cny"),
    ("драм", "драм"),
    ("dram", "драм"),
    ("российск", "рос"),
    ("russian", "рос"),
    ("белорусск", "бел"),
    ("belarusian", "бел"),
    ("ruble", "руб"),
    ("rouble", "руб"),
];

/// The power of ten that turns a number in this unit into the product's own.
pub fn shift(unit: &str, quantity: Quantity, currency: &str) -> Result<i32, BadUnit> {
    let lower = unit.to_lowercase();
    let unit = ["в ", "in "].iter().find_map(|word| lower.strip_prefix(word)).unwrap_or(&lower);
    let per = ["/", " за ", " per "].iter().find_map(|word| unit.split_once(word));
    match (quantity, per) {
        (Quantity::Amount(measure), _) => measure.shift(unit),
        (Quantity::Price(measure), Some((amount, volume))) => {
            Ok(money(amount, currency)? - measure.shift(volume)?)
        }
        (Quantity::Price(measure), None) => {
            match ["за ", "per "].iter().find_map(|word| unit.strip_prefix(word)) {
                Some(volume) => Ok(-measure.shift(volume)?),
                None => money(unit, currency),
            }
        }
        (Quantity::Money, _) => money(unit, currency),
    }
}

/// The power of ten of a word such as `тыс.` or `millions`.
pub fn multiple(word: &str) -> Option<i32> {
    let word = squeezed(word);
    MULTIPLES.iter().find(|(name, _)| !name.is_empty() && *name == word).map(|&(_, power)| power)
}

/// Without spaces, dots and the signs of multiplication, which everyone writes differently, and
/// with each word in its short form.
fn squeezed(unit: &str) -> String {
    let is_filler = |c: char| c.is_whitespace() || ".·⋅∙•*×-_/()[]".contains(c);
    unit.to_lowercase().split(is_filler).map(shortened).collect()
}

fn shortened(word: &str) -> &str {
    const ENDINGS: [&str; 24] = [
        "", "s", "а", "ы", "и", "е", "ь", "я", "у", "ей", "ов", "ах", "ях", "ами", "ями", "ий",
        "их", "ие", "ого", "час", "мен", "пен", "де", "ьмен",
    ];
    let has_stem = |stem: &str| word.strip_prefix(stem).is_some_and(|rest| ENDINGS.contains(&rest));
    IN_FULL.iter().find(|(stem, _)| has_stem(stem)).map_or(word, |&(_, short)| short)
}

fn split_multiple(unit: &str) -> (i32, &str) {
    let split = MULTIPLES.iter().find_map(|(word, power)| Some((*power, unit.strip_prefix(word)?)));
    split.unwrap_or((0, unit))
}

impl Measure {
    fn shift(&self, unit: &str) -> Result<i32, BadUnit> {
        let unit = squeezed(unit);
        let (multiple, unit) = split_multiple(&unit);
        // Latin letters creep into `МВт`, and no two units look alike.
        let unit = skeleton(unit);
        let found = self.units.iter().find(|(name, _)| {
            let rest = unit.strip_prefix(&skeleton(name));
            rest.is_some_and(|rest| self.endings.iter().any(|ending| skeleton(ending) == rest))
        });
        found.map(|(_, power)| multiple + power).ok_or(BadUnit::Unknown)
    }
}

fn money(unit: &str, currency: &str) -> Result<i32, BadUnit> {
    let (unit, own) = (squeezed(unit), squeezed(currency));
    if unit == own {
        return Ok(0);
    }
    let (multiple, unit) = split_multiple(&unit);
    // The case's own unit may be a multiple too, such as thousands of tenge.
    let (own_multiple, own) = split_multiple(&own);
    let multiple = multiple - own_multiple;
    if unit == own {
        return Ok(multiple);
    }
    let find = |name: &str| CURRENCIES.iter().find(|(_, _, names)| names.contains(&name));
    let &(code, power, _) = find(unit).ok_or(BadUnit::Unknown)?;
    match find(own) {
        Some(&(own_code, own_power, _)) if own_code == code => Ok(multiple + power - own_power),
        _ => Err(BadUnit::Foreign(code)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn energy_is_brought_to_megawatt_hours() {
        let shift = |unit| shift(unit, Quantity::Amount(&ENERGY), "RUB");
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
        let shift = |unit, currency| shift(unit, Quantity::Price(&ENERGY), currency);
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
