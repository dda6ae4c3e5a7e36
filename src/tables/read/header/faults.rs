//! What can be wrong with a header, in words.

use super::{Field, split_unit};
use crate::base::fault::cell::{Label, either};
use crate::base::fault::{Fault, excerpt, looks_like, nearest};
use crate::base::text::{Text, text};
use crate::tables::read::schema::{Column, Conventions, HOUR_FORM, Kind, Schema};
use crate::tables::read::unit::{BadUnit, Quantity};
use crate::tables::read::words::{names_tax, normalized};

pub fn no_header(schema: &Schema) -> Fault {
    let is_named = |own: &&Column| !own.is_optional || schema.required().next().is_none();
    let (en, ru): (Vec<_>, Vec<_>) =
        schema.columns.iter().filter(is_named).map(|own| (own.name.en, own.name.ru)).unzip();
    let (en, ru) = (en.join(", "), ru.join(", "));
    Fault::new(
        "header",
        text!("the table is empty or has no header", "таблица пуста или в ней нет заголовка"),
        text!(
            "start it with a row that names the columns {en}",
            "начните её строкой с названиями столбцов: {ru}"
        ),
    )
}

/// `others` are the headers that were not recognised.
pub fn missing(column: &Column, others: &[&str]) -> Fault {
    let Label { en, ru } = column.name;
    let names = [normalized(en), ru.to_owned()];
    let is_taxed = |other: &&&str| {
        names_tax(other) && names.iter().any(|name| normalized(other).starts_with(name))
    };
    if let Some((problem, remedy)) = others.iter().find(is_taxed).map(|other| with_tax(other)) {
        return Fault::new("unit", problem, remedy);
    }
    let near = others.iter().take(200).find_map(|other| {
        let name = normalized(split_unit(other).0);
        let meant = nearest(&name, names.iter().map(String::as_str))?;
        Some((excerpt(other), looks_like(&name, meant)))
    });
    let remedy = match near {
        Some((other, true)) => text!(
            "\"{other}\" differs from it only by Cyrillic and Latin letters that look alike: type it again",
            "«{other}» отличается только похожими буквами кириллицы и латиницы: наберите заново"
        ),
        Some((other, false)) => {
            text!("if \"{other}\" is meant, rename it", "если это «{other}», переименуйте его")
        }
        None => text!("add it, headed {en} or {ru}", "добавьте его с заголовком «{ru}» или {en}"),
    };
    let problem = text!("the header has no column {en}", "в заголовке нет столбца «{ru}»");
    Fault { absent: Some(en), ..Fault::new("missing column", problem, remedy) }
}

pub fn twice(column: &Column, first: &str, second: &str) -> Fault {
    let (Label { en, ru }, first, second) = (column.name, excerpt(first), excerpt(second));
    Fault::new(
        "header",
        text!(
            "{en} is headed twice, by \"{first}\" and \"{second}\"",
            "столбец «{ru}» встречается дважды: «{first}» и «{second}»"
        ),
        text!("delete or rename one", "удалите или переименуйте один из них"),
    )
}

pub fn not_an_hour(name: &str) -> Fault {
    let name = excerpt(name);
    Fault::new(
        "header",
        text!("the header \"{name}\" is no hour", "заголовок «{name}» не обозначает час"),
        HOUR_FORM.remedy(&name, ""),
    )
}

pub fn bad_unit(field: &Field, bad: BadUnit, conventions: &Conventions) -> Fault {
    let (currency, settings_file) = (&conventions.currency, conventions.layout.settings_file);
    let unit = excerpt(&field.unit);
    let offer = |Text { en, ru }| text!("use {en}", "укажите {ru}");
    let (problem, remedy) = match bad {
        BadUnit::Foreign(code) => (
            text!(
                "the unit \"{unit}\" is in {code}, but the case's currency is {currency}",
                "единица «{unit}» выражена в {code}, а валюта торгов — {currency}"
            ),
            if conventions.is_currency_fixed {
                text!(
                    "convert the numbers, or correct the unit",
                    "пересчитайте числа или исправьте единицу"
                )
            } else {
                text!(
                    "convert the numbers, or correct currency in {settings_file}",
                    "пересчитайте числа или исправьте currency в {settings_file}"
                )
            },
        ),
        BadUnit::Unknown if names_tax(&field.unit) => with_tax(&field.unit),
        BadUnit::Unknown => (
            text!("unknown unit \"{unit}\"", "неизвестная единица измерения «{unit}»"),
            match field.column.kind {
                Kind::Number(Quantity::Amount(measure)) if measure.shown.is_empty() => {
                    text!("delete it", "уберите её")
                }
                Kind::Number(Quantity::Amount(measure)) => {
                    offer(either(measure.shown, |Label { en, ru }| text!("{en}", "{ru}")))
                }
                Kind::Number(Quantity::Price(measure)) => {
                    let per = |Label { en, ru }| text!("{currency}/{en}", "{currency}/{ru}");
                    offer(either(measure.shown.get(..2).unwrap_or(measure.shown), per))
                }
                Kind::Number(Quantity::Money) => offer(text!("{currency}", "{currency}")),
                Kind::Instant => text!(
                    "name an offset, such as UTC+3, or nothing",
                    "укажите часовой пояс, например МСК или UTC+5, либо уберите её"
                ),
                _ => text!(
                    "delete it: hours are in market time, from first_hour",
                    "уберите её: часы идут по времени рынка, начиная с first_hour"
                ),
            },
        ),
    };
    let mut fault = Fault::new("unit", problem, remedy);
    fault.place.column = Some(field.column.name.as_column());
    fault
}

pub fn data_above() -> Fault {
    Fault::new(
        "header",
        text!(
            "this row looks like data, but stands above the header",
            "строка похожа на данные, но стоит выше заголовка"
        ),
        text!("move it below the header, or delete it", "перенесите её под заголовок или удалите"),
    )
}

/// A column that is there only with VAT in it.
fn with_tax(header: &str) -> (Text, Text) {
    let header = excerpt(header);
    (
        text!(
            "\"{header}\" may include VAT, and amounts are read as net of it",
            "«{header}» может включать НДС, а суммы читаются без него"
        ),
        text!(
            "give them without VAT, and say so in the header or leave VAT out of it",
            "укажите их без НДС и напишите в заголовке «без НДС» либо не упоминайте его"
        ),
    )
}
