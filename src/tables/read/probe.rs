//! The parsers one by one, each with what must hold of it, for fuzzing.

use super::delimited;
use super::header::{self, Header};
use super::number::{Numeral, split_unit};
use super::schema::{Conventions, Schema};
use super::time::{WrittenTime, from_serial, parse_date, parse_hour, parse_offset};

/// A number reads back from its plain form, and agrees with the float that it spells, but for noise.
pub fn numbers(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = split_unit(&text);
    let Some(value) = Numeral::parse(&text).and_then(|numeral| numeral.value(0)) else { return };
    let plain = value.to_string();
    assert_eq!(Numeral::parse(&plain).and_then(|numeral| numeral.value(0)), Some(value));
    if let Ok(float) = text.parse::<f64>() {
        let noise = if text.len() > 15 { 6e-11 + float.abs() * 1e-14 } else { 0.0 };
        assert!(plain.parse().is_ok_and(|read: f64| (read - float).abs() <= noise));
    }
}

/// An instant reads back from its ISO 8601 form, and agrees with the library's own parser.
pub fn times(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = (parse_date(&text), parse_offset(&text), parse_hour(&text, 1));
    let _ = Numeral::parse(&text).and_then(|numeral| from_serial(numeral.value(0)?));
    let read = |text: &str| WrittenTime::parse(text)?.datetime(None);
    let Some(datetime) = read(&text) else { return };
    assert_eq!(read(&datetime.to_string()), Some(datetime));
    if let Ok(theirs) = text.parse::<jiff::civil::DateTime>() {
        assert_eq!(theirs, datetime);
    }
}

/// A header that is accepted has each of its table's required columns once.
pub fn header(bytes: &[u8], schema: &Schema, conventions: &Conventions) {
    let text = String::from_utf8_lossy(bytes).into_owned().into();
    let score = |sheet: &_| header::score(sheet, schema, conventions);
    let Ok(sheet) = delimited::split(text, conventions.room, score) else { return };
    match Header::read(&sheet, schema, conventions) {
        Ok(header) => {
            let required = header.fields.iter().filter(|field| !field.column.is_optional);
            assert!(header.is_wide || required.count() == schema.required().count());
        }
        Err(faults) => assert!(!faults.is_empty()),
    }
}
