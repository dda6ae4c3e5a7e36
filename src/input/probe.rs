//! The parsers one by one and without files, each with what must hold of it, for fuzzing.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::header::{self, Header};
use super::number::{Numeral, split_unit};
use super::schema::SCHEMAS;
use super::time::{Stamp, from_serial, parse_date, parse_hour, parse_offset};
use super::{CaseFiles, delimited};
use crate::auction::case::{Case, Terms};

/// A number reads back from its plain form, and agrees with the float that it spells.
pub fn numbers(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = split_unit(&text);
    let Some(value) = Numeral::parse(&text).and_then(|numeral| numeral.value(0)) else { return };
    let plain = value.to_string();
    assert_eq!(Numeral::parse(&plain).and_then(|numeral| numeral.value(0)), Some(value));
    if let Ok(float) = text.parse::<f64>() {
        assert_eq!(plain.parse(), Ok(float));
    }
}

/// An instant reads back from its ISO 8601 form, and agrees with the library's own parser.
pub fn times(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = (parse_date(&text), parse_offset(&text), parse_hour(&text, 1));
    let _ = Numeral::parse(&text).and_then(|numeral| from_serial(numeral.value(0)?));
    let read = |text: &str| Stamp::parse(text)?.datetime(None);
    let Some(datetime) = read(&text) else { return };
    assert_eq!(read(&datetime.to_string()), Some(datetime));
    if let Ok(theirs) = text.parse::<jiff::civil::DateTime>() {
        assert_eq!(theirs, datetime);
    }
}

/// A header that is accepted has each of its table's columns. The first byte picks the table.
pub fn headers(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let schema = SCHEMAS[usize::from(choice) % SCHEMAS.len()];
    let terms = Terms::new(Date::default(), "RUB".into(), Decimal::ONE);
    let text = String::from_utf8_lossy(bytes).into_owned().into();
    let Ok(sheet) = delimited::split(&text, |sheet| header::score(sheet, schema, &terms)) else {
        return;
    };
    match Header::read(&sheet, schema, &terms) {
        Ok(header) => assert!(header.is_wide || header.fields.len() == schema.columns.len()),
        Err(faults) => assert!(!faults.is_empty()),
    }
}

/// The case of `market.toml` and the tables in their order, parted by form feeds.
pub fn case_from(bytes: &[u8]) -> Option<Case> {
    let tables = SCHEMAS.map(|schema| format!("{}.csv", schema.name()));
    let names = ["market.toml".to_owned()].into_iter().chain(tables);
    Some(CaseFiles::from_bytes(names.zip(bytes.split(|&byte| byte == 0x0c))).load().ok()?.case)
}
