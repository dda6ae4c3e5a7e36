//! What can be wrong with a header, in words.

use super::{Field, split_unit};
use crate::base::fault::{Column, Fault, excerpt, looks_like, nearest};
use crate::base::text::text;
use crate::input::schema::Schema;
use crate::input::unit::{BadUnit, Quantity};
use crate::input::words::normalized;

pub fn no_header(schema: &Schema) -> Fault {
    let list = |name: fn(Column) -> &'static str| {
        schema.columns.iter().copied().map(name).collect::<Vec<_>>().join(", ")
    };
    let (en, ru) = (list(Column::name), list(Column::russian));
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
pub fn missing(column: Column, others: &[&str]) -> Fault {
    let (en, ru) = (column.name(), column.russian());
    let names = [normalized(en), ru.to_owned()];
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
    Fault::new(
        "missing column",
        text!("the header has no column {en}", "в заголовке нет столбца «{ru}»"),
        remedy,
    )
}

pub fn twice(column: Column, first: &str, second: &str) -> Fault {
    let (en, ru, first, second) =
        (column.name(), column.russian(), excerpt(first), excerpt(second));
    Fault::new(
        "header",
        text!(
            "{en} is headed twice, by \"{first}\" and \"{second}\"",
            "столбец «{ru}» озаглавлен дважды: «{first}» и «{second}»"
        ),
        text!("delete or rename one", "удалите или переименуйте один из них"),
    )
}

pub fn not_an_hour(name: &str) -> Fault {
    let name = excerpt(name);
    Fault::new(
        "header",
        text!("the header \"{name}\" is no hour", "заголовок «{name}» не обозначает час"),
        text!(
            "write an hour's number or its span, such as 7 or 06:00-07:00",
            "укажите номер часа или интервал, например 7 или 06:00-07:00"
        ),
    )
}

pub fn bad_unit(field: &Field, bad: BadUnit, currency: &str) -> Fault {
    let unit = excerpt(&field.unit);
    let (problem, remedy) = match bad {
        BadUnit::Foreign(code) => (
            text!(
                "the unit \"{unit}\" is in {code}, but the case's currency is {currency}",
                "единица «{unit}» выражена в {code}, а валюта торгов — {currency}"
            ),
            text!(
                "convert the numbers, or mend currency in market.toml",
                "пересчитайте числа или исправьте currency в market.toml"
            ),
        ),
        BadUnit::Unknown => (
            text!("unknown unit \"{unit}\"", "неизвестная единица измерения «{unit}»"),
            match (Quantity::of(field.column), field.column) {
                (Some(Quantity::Energy), _) => {
                    text!("use MWh, kWh, MW or kW", "укажите МВт·ч, кВт·ч, МВт или кВт")
                }
                (Some(Quantity::Price), _) => text!(
                    "use {currency}/MWh or {currency}/kWh",
                    "укажите {currency}/МВт·ч или {currency}/кВт·ч"
                ),
                (Some(Quantity::Money), _) => text!("use {currency}", "укажите {currency}"),
                (None, Column::SubmittedAt) => text!(
                    "name an offset, such as UTC+3, or nothing",
                    "укажите часовой пояс, например МСК или UTC+5, либо уберите её"
                ),
                (None, _) => text!(
                    "delete it: hours are in market time, from first_hour",
                    "уберите её: часы идут по времени рынка, начиная с first_hour"
                ),
            },
        ),
    };
    let mut fault = Fault::new("unit", problem, remedy);
    fault.place.column = Some(field.column.name().to_owned());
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

pub fn unit_in_title(title: &str, column: Column) -> Fault {
    let (en, ru) = (column.name(), column.russian());
    Fault::new(
        "unit",
        text!(
            "the title \"{title}\" names a unit, but the column {en} has none",
            "в названии «{title}» есть единица измерения, а у столбца «{ru}» её нет"
        ),
        text!(
            "write each column's unit in its own header, after a comma",
            "укажите единицу в заголовке каждого столбца через запятую"
        ),
    )
}
