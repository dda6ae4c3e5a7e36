//! TOML with exact numbers, and faults that name their lines.

use std::sync::Arc;

use encoding_rs::WINDOWS_1251;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use rust_decimal::Decimal;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::decode::decode;
use super::number::{Mark, Numeral, Style};
use super::sheet::trimmed;
use super::time::{WrittenTime, parse_date, parse_offset};
use crate::base::fault::{Fault, Faults, Place, excerpt, suggestion};
use crate::base::text::{Text, text};

/// The text of a TOML file.
pub struct Document {
    name: Arc<str>,
    text: String,
    line_ends: Vec<usize>,
}

impl Document {
    /// Takes any encoding that Notepad saves. `settings_file` is where a code page can be stated.
    pub fn new(name: &str, bytes: &[u8], settings_file: &str) -> Result<Self, Box<Fault>> {
        let name = Arc::from(name);
        // Where only comments need a code page, any will do.
        let before_comment =
            |line: &[u8]| line.iter().take_while(|&&byte| byte != b'#').all(u8::is_ascii);
        let code_page =
            bytes.split(|&byte| byte == b'\n').all(before_comment).then_some(WINDOWS_1251.into());
        let text = decode(&bytes.to_vec().into(), code_page, settings_file)
            .map_err(|fault| fault.in_file(&name))?
            .text
            .to_string();
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        let document = Self { name, text, line_ends };
        let Some(at) = document.text.find(char::REPLACEMENT_CHARACTER) else { return Ok(document) };
        let problem = text!(
            "a letter is not valid in the file's encoding",
            "знак не читается в кодировке файла"
        );
        let remedy = text!(
            "type it again, and save the file as UTF-8",
            "наберите его заново и сохраните файл в UTF-8"
        );
        Err(Box::new(Fault::new("encoding", problem, remedy).at(document.place(Some(at)))))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn parse(&self) -> Result<DeTable<'_>, Box<Fault>> {
        DeTable::parse(&self.text).map(Spanned::into_inner).map_err(|error| {
            let at = self.text.floor_char_boundary(error.span().map_or(0, |span| span.start));
            let start = self.text[..at].rfind('\n').map_or(0, |end| end + 1);
            let line = self.text[start..].lines().next().unwrap_or_default();
            let (shown, why) = (excerpt(line.trim()), error.message());
            let problem = text!("`{shown}` is not valid TOML: {why}", "строка `{shown}` нарушает формат TOML ({why})");
            let remedy = text!(
                    "write key = value, with text in straight quotes, a decimal point in numbers, and dates as 2027-01-15",
                    "пишите ключ = значение: текст в прямых кавычках, числа с десятичной точкой, даты как 2027-01-15"
                );
            Box::new(Fault::new("toml", problem, remedy).at(self.place(Some(at))))
        })
    }

    /// The keys of the file's top level.
    pub fn keys<'a>(&'a self, root: &'a DeTable<'a>) -> Keys<'a> {
        Keys { document: self, table: root, start: None }
    }

    fn place(&self, offset: Option<usize>) -> Place {
        let line =
            offset.map(|offset| self.line_ends.partition_point(|&end| end < offset) as u32 + 1);
        Place::new(&self.name, line)
    }
}

/// How to read a value, and what to say that it should have been.
pub struct Kind<T> {
    pub read: fn(&DeValue) -> Option<T>,
    pub remedy: fn() -> Text,
}

pub const TEXT: Kind<String> = Kind {
    read: |value| match value {
        DeValue::String(text) => Some(trimmed(text).to_owned()),
        DeValue::Integer(number) => Some(number.to_string()),
        _ => None,
    },
    remedy: || text!("give text in quotes", "укажите текст в кавычках"),
};

pub const BOOLEAN: Kind<bool> = Kind {
    read: |value| value.as_bool(),
    remedy: || text!("give true or false, without quotes", "укажите true или false без кавычек"),
};

pub const WHOLE: Kind<u32> = Kind {
    read: |value| (NUMBER.read)(value).filter(Decimal::is_integer)?.try_into().ok(),
    remedy: || text!("give a whole number, 0 or more", "укажите целое число не меньше 0"),
};

/// Read from its digits, never through a float.
pub const NUMBER: Kind<Decimal> = Kind {
    read: |value| {
        let digits = match value {
            DeValue::Integer(number) if number.radix() == 10 => number.as_str(),
            DeValue::Float(number) => number.as_str(),
            DeValue::String(text) => text.trim(),
            _ => return None,
        };
        Numeral::parse(digits)
            .filter(|numeral| numeral.style != Style::Ambiguous(Mark::Comma))?
            .value(0)
    },
    remedy: || {
        text!(
            "give a number such as 1.5, within the limit of 28 digits",
            "укажите число, например 1.5, не длиннее 28 цифр"
        )
    },
};

pub const DATE: Kind<Date> = Kind {
    read: |value| parse_date(&written(value)?),
    remedy: || text!("give a day, such as 2027-01-15", "укажите дату, например 2027-01-15"),
};

pub const DATE_TIME: Kind<(DateTime, Option<Offset>)> = Kind {
    read: |value| {
        WrittenTime::parse(&written(value)?)
            .and_then(|stamp| Some((stamp.datetime(None)?, stamp.offset)))
    },
    remedy: || {
        text!(
            "give a date and a time, such as 2027-01-14T08:30:00",
            "укажите дату и время, например 2027-01-14T08:30:00"
        )
    },
};

pub const OFFSET: Kind<Offset> = Kind {
    read: |value| parse_offset(value.as_str()?.trim()),
    remedy: || {
        text!(
            "give an offset in quotes, such as \"+03:00\"",
            "укажите смещение в кавычках, например \"+03:00\""
        )
    },
};

/// One TOML table.
#[derive(Clone, Copy)]
pub struct Keys<'a> {
    document: &'a Document,
    table: &'a DeTable<'a>,
    start: Option<usize>,
}

impl<'a> Keys<'a> {
    /// Where the key stands, or else the table.
    pub fn place(self, key: &str) -> Place {
        self.document.place(self.table.get(key).map(|value| value.span().start).or(self.start))
    }

    pub fn has(self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// Reports every key that is not `known`. Those of `top_level` are told to move up.
    pub fn refuse_unknown(self, known: &[&str], top_level: &[&str], faults: &mut Faults) {
        let mut unknown: Vec<_> =
            self.table.keys().filter(|key| !known.contains(&key.get_ref().as_ref())).collect();
        unknown.sort_by_key(|key| key.span().start);
        for key in unknown {
            faults.push_with("unknown key", || {
                let (name, list) = (excerpt(key.get_ref()), known.join(", "));
                let remedy = if top_level.contains(&name.as_str()) {
                    text!(
                        "move it up, above the first line in [[ ]]",
                        "перенесите его выше первой строки в [[ ]]"
                    )
                } else {
                    let longer = || {
                        known.iter().find(|known| {
                            name.len() > 3 && (known.contains(&name) || name.contains(**known))
                        })
                    };
                    suggestion(&name, known.iter().copied())
                        .or_else(|| longer().and_then(|meant| suggestion(meant, [*meant])))
                        .unwrap_or_else(|| text!("use one of {list}", "допустимы: {list}"))
                };
                let problem = text!("unknown key \"{name}\"", "неизвестный ключ «{name}»");
                Fault::new("unknown key", problem, remedy)
                    .at(self.document.place(Some(key.span().start)))
            });
        }
    }

    /// `None` where the key is absent, or faulty and reported.
    pub fn optional<T>(self, key: &str, kind: &Kind<T>, faults: &mut Faults) -> Option<T> {
        let value = self.table.get(key)?;
        let read = (kind.read)(value.get_ref());
        if read.is_none() {
            let shown = excerpt(self.document.text.get(value.span()).unwrap_or_default());
            let problem =
                text!("{key} cannot be {shown}", "ключ {key} не может иметь значение {shown}");
            faults.push(Fault::new("value", problem, (kind.remedy)()).at(self.place(key)));
        }
        read
    }

    pub fn required<T>(self, key: &str, kind: &Kind<T>, faults: &mut Faults) -> Option<T> {
        if !self.has(key) {
            let problem = text!("the key {key} is missing", "не задан ключ {key}");
            faults.push(Fault::new("missing key", problem, (kind.remedy)()).at(self.place(key)));
        }
        self.optional(key, kind, faults)
    }

    /// The table declared as `[key]`. `None` where it is absent, or faulty and reported.
    #[cfg(feature = "national")]
    pub fn table(self, key: &str, faults: &mut Faults) -> Option<Self> {
        let value = self.table.get(key)?;
        let table = value.get_ref().as_table();
        if table.is_none() {
            let problem = text!("{key} is not a table", "{key} не является разделом");
            let remedy = text!("start it with the line [{key}]", "начните его строкой [{key}]");
            faults.push(Fault::new("value", problem, remedy).at(self.place(key)));
        }
        Some(Self { document: self.document, table: table?, start: Some(value.span().start) })
    }

    /// The tables declared as `[[key]]`.
    pub fn tables(self, key: &str, faults: &mut Faults) -> Vec<Self> {
        let Some(value) = self.table.get(key) else { return Vec::new() };
        let keys = |item: &'a Spanned<DeValue<'a>>| {
            Some(Self {
                document: self.document,
                table: item.get_ref().as_table()?,
                start: Some(item.span().start),
            })
        };
        let tables = value.get_ref().as_array().and_then(|items| items.iter().map(keys).collect());
        tables.unwrap_or_else(|| {
            let problem =
                text!("{key} is not a list of tables", "{key} не является списком таблиц");
            let remedy =
                text!("start each with the line [[{key}]]", "начинайте каждую со строки [[{key}]]");
            faults.push(Fault::new("value", problem, remedy).at(self.place(key)));
            Vec::new()
        })
    }
}

/// An array of exactly two values of one kind.
pub fn pair<T>(value: &DeValue, kind: &Kind<T>) -> Option<[T; 2]> {
    match &value.as_array()?[..] {
        [first, second] => Some([(kind.read)(first.get_ref())?, (kind.read)(second.get_ref())?]),
        _ => None,
    }
}

/// A TOML date or time as text, with quotes or without.
fn written(value: &DeValue) -> Option<String> {
    value.as_datetime().map(ToString::to_string).or_else(|| Some(value.as_str()?.trim().to_owned()))
}
