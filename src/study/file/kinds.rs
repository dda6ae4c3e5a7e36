//! The kinds of value in a study file.

use jiff::civil::Date;
use rust_decimal::Decimal;
use toml::de::DeValue;

use crate::base::limits;
use crate::base::text::text;
use crate::study::plan::MOST_SCENARIOS;
use crate::tables::read::document::{DATE, Kind, NUMBER, TEXT, WHOLE, pair};

const LARGEST: i64 = limits::PRICE;

/// An array, or one value that stands for an array of one.
fn list<T>(value: &DeValue, kind: &Kind<T>) -> Option<Vec<T>> {
    match value.as_array() {
        Some(items) => items.iter().map(|item| (kind.read)(item.get_ref())).collect(),
        None => Some(vec![(kind.read)(value)?]),
    }
}

fn full_list<T>(value: &DeValue, kind: &Kind<T>) -> Option<Vec<T>> {
    list(value, kind).filter(|items| !items.is_empty())
}

pub const FORMAT: Kind<()> = Kind {
    read: |value| ((WHOLE.read)(value)? == 1).then_some(()),
    remedy: || {
        text!("this release reads studies of format 1", "эта версия читает исследования формата 1")
    },
};

pub const NAME: Kind<String> = Kind {
    read: |value| {
        (TEXT.read)(value).filter(|name| !name.is_empty() && !name.contains(char::is_control))
    },
    remedy: || text!("give a name in quotes, on one line", "укажите имя в кавычках, в одну строку"),
};

pub const NAMES: Kind<Vec<String>> = Kind {
    read: |value| list(value, &NAME),
    remedy: || {
        text!(
            "give names in quotes, as in [\"A\", \"B\"]",
            "укажите имена в кавычках: [\"A\", \"B\"]"
        )
    },
};

pub const SOME_NAMES: Kind<Vec<String>> =
    Kind { read: |value| full_list(value, &NAME), remedy: NAMES.remedy };

pub const HOLDS_TABLES: Kind<bool> = Kind {
    read: |value| {
        Some(value.as_array().is_some_and(|all| all.iter().any(|one| one.get_ref().is_table())))
    },
    remedy: NAMES.remedy,
};

pub const ENDS: Kind<[String; 2]> = Kind {
    read: |value| pair(value, &NAME),
    remedy: || text!("name the two zones that it links", "укажите две зоны, которые оно связывает"),
};

pub const PATTERNS: Kind<Vec<String>> = Kind {
    // A study written on Windows must run elsewhere too.
    read: |value| Some(full_list(value, &NAME)?.iter().map(|p| p.replace('\\', "/")).collect()),
    remedy: || {
        text!(
            "name the cases' folders, as in cases = [\"days/*\"]",
            "укажите папки дней, например cases = [\"days/*\"]"
        )
    },
};

pub const AMOUNT: Kind<Decimal> = Kind {
    read: |value| Some((NUMBER.read)(value).filter(|n| n.abs() <= LARGEST.into())?.normalize()),
    remedy: || {
        text!(
            "give one number, such as 1.5, within the limit of {LARGEST}",
            "укажите одно число, например 1.5, по модулю не больше {LARGEST}"
        )
    },
};

pub const SIZE: Kind<Decimal> = Kind {
    read: |value| (AMOUNT.read)(value).filter(|size| *size >= Decimal::ZERO),
    remedy: || {
        text!("give a number, not below 0 or above {LARGEST}", "укажите число от 0 до {LARGEST}")
    },
};

pub const BLOCK: Kind<Decimal> = Kind {
    read: |value| (AMOUNT.read)(value).filter(|block| *block > Decimal::ZERO),
    remedy: || {
        text!(
            "give the MW to try on each section, above 0, as in bottlenecks = 100",
            "укажите, сколько МВт (больше 0) добавлять каждому сечению: bottlenecks = 100"
        )
    },
};

pub const STEPS: Kind<Vec<Decimal>> = Kind {
    read: |value| if value.is_table() { range(value) } else { full_list(value, &AMOUNT) },
    remedy: || {
        text!(
            "give [100, 200] or {{ first = 100, last = 500, step = 100 }}, with a step above 0 and within the limit of {MOST_SCENARIOS} steps",
            "укажите [100, 200] или {{ first = 100, last = 500, step = 100 }}, с шагом больше 0 и не более {MOST_SCENARIOS} шагов"
        )
    },
};

fn range(value: &DeValue) -> Option<Vec<Decimal>> {
    let table = value.as_table().filter(|table| table.len() == 3)?;
    let get = |key: &str, kind: &Kind<Decimal>| (kind.read)(table.get(key)?.get_ref());
    let (first, last, step) = (get("first", &AMOUNT)?, get("last", &AMOUNT)?, get("step", &BLOCK)?);
    let values =
        (0..=MOST_SCENARIOS).map(|index| (first + step * Decimal::from(index)).normalize());
    let values: Vec<Decimal> = values.take_while(|value| *value <= last).collect();
    (1..=MOST_SCENARIOS).contains(&values.len()).then_some(values)
}

pub const HOURS: Kind<Vec<u32>> = Kind {
    read: |value| full_list(value, &WHOLE),
    remedy: || {
        text!(
            "give a list that is not empty, such as [18, 19], or leave it out for the whole day",
            "укажите непустой список, например [18, 19], или уберите ключ, если нужны все часы"
        )
    },
};

pub const DATES: Kind<Vec<Date>> = Kind {
    read: |value| full_list(value, &DATE),
    remedy: || {
        text!(
            "give a list that is not empty, such as [2027-01-15], or use first_date and last_date",
            "укажите непустой список, например [2027-01-15], либо first_date и last_date"
        )
    },
};
