//! The values of an Arrow column as the text that a file would hold.

use std::io::Write;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::{DataType, TimeUnit};
use jiff::Timestamp;
use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone};
use pyo3::prelude::*;

/// Appends the text of a row's cell, which is nothing for a null.
pub type Cells<'a> = Box<dyn FnMut(usize, &mut Vec<u8>) + 'a>;

/// `None` for a type that no file has, such as a list.
pub fn cells(array: &dyn Array) -> Option<Cells<'_>> {
    use DataType::*;
    let mut write: Cells = match array.data_type() {
        Null => Box::new(|_, _| {}),
        Boolean => {
            let flags = array.as_boolean();
            text(move |row| if flags.value(row) { "true" } else { "false" })
        }
        Utf8 => text(bound(array.as_string::<i32>(), |texts, row| texts.value(row))),
        LargeUtf8 => text(bound(array.as_string::<i64>(), |texts, row| texts.value(row))),
        Utf8View => text(bound(array.as_string_view(), |texts, row| texts.value(row))),
        Int8 => scaled::<Int8Type>(array, 0),
        Int16 => scaled::<Int16Type>(array, 0),
        Int32 => scaled::<Int32Type>(array, 0),
        Int64 => scaled::<Int64Type>(array, 0),
        UInt8 => scaled::<UInt8Type>(array, 0),
        UInt16 => scaled::<UInt16Type>(array, 0),
        UInt32 => scaled::<UInt32Type>(array, 0),
        UInt64 => scaled::<UInt64Type>(array, 0),
        &Decimal32(_, scale) => scaled::<Decimal32Type>(array, scale),
        &Decimal64(_, scale) => scaled::<Decimal64Type>(array, scale),
        &Decimal128(_, scale) => scaled::<Decimal128Type>(array, scale),
        &Decimal256(_, scale) => each::<Decimal256Type>(array, move |digits, out| {
            write_scaled(&digits.to_string(), scale, out);
        }),
        // Its shortest digits are the number that was meant; as a wider float it would gain others.
        Float32 => each::<Float32Type>(array, |value, out| {
            write_float(value.to_string().parse().unwrap_or(f64::NAN), out);
        }),
        Float64 => each::<Float64Type>(array, write_float),
        Date32 => days::<Date32Type>(array, 86_400_000),
        Date64 => days::<Date64Type>(array, 1),
        Timestamp(unit, zone) => match unit {
            TimeUnit::Second => times::<TimestampSecondType>(array, 1_000_000_000, zone.as_deref()),
            TimeUnit::Millisecond => {
                times::<TimestampMillisecondType>(array, 1_000_000, zone.as_deref())
            }
            TimeUnit::Microsecond => {
                times::<TimestampMicrosecondType>(array, 1_000, zone.as_deref())
            }
            TimeUnit::Nanosecond => times::<TimestampNanosecondType>(array, 1, zone.as_deref()),
        },
        Dictionary(..) => {
            let array = array.as_any_dictionary();
            let mut values = cells(array.values())?;
            if array.values().is_empty() {
                return Some(Box::new(|_, _| {}));
            }
            let keys = array.normalized_keys();
            Box::new(move |row, out| values(keys[row], out))
        }
        _ => return None,
    };
    let Some(nulls) = array.nulls().filter(|nulls| nulls.null_count() > 0) else {
        return Some(write);
    };
    Some(Box::new(move |row, out| {
        if nulls.is_valid(row) {
            write(row, out);
        }
    }))
}

fn bound<'a, A>(array: &'a A, value: fn(&'a A, usize) -> &'a str) -> impl Fn(usize) -> &'a str {
    move |row| value(array, row)
}

fn text<'a>(value: impl Fn(usize) -> &'a str + 'a) -> Cells<'a> {
    Box::new(move |row, out| out.extend_from_slice(value(row).as_bytes()))
}

fn each<'a, T: ArrowPrimitiveType>(
    array: &'a dyn Array,
    mut write: impl FnMut(T::Native, &mut Vec<u8>) + 'a,
) -> Cells<'a> {
    let values = array.as_primitive::<T>().values();
    Box::new(move |row, out| write(values[row], out))
}

fn scaled<T: ArrowPrimitiveType<Native: itoa::Integer>>(array: &dyn Array, scale: i8) -> Cells<'_> {
    each::<T>(array, move |value, out| write_scaled(itoa::Buffer::new().format(value), scale, out))
}

/// `digits / 10^scale`, with no zeros after its last decimal.
fn write_scaled(digits: &str, scale: i8, out: &mut Vec<u8>) {
    let places = usize::from(scale.unsigned_abs());
    if scale <= 0 {
        out.extend_from_slice(digits.as_bytes());
        return out.resize(out.len() + places, b'0');
    }
    let (sign, digits) = digits.split_at(usize::from(digits.starts_with('-')));
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    out.extend_from_slice(sign.as_bytes());
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole.as_bytes() });
    let decimals = fraction.trim_end_matches('0');
    if !decimals.is_empty() {
        out.push(b'.');
        out.resize(out.len() + places - fraction.len(), b'0');
        out.extend_from_slice(decimals.as_bytes());
    }
}

/// As a workbook's number is read: to 15 digits, or to six decimals if it is within 5e-11 of them.
fn write_float(value: f64, out: &mut Vec<u8>) {
    let millionths = (value * 1e6 + 0.5_f64.copysign(value)) as i64;
    if value.abs() < 1e9 && (value - millionths as f64 / 1e6).abs() <= 5e-11 {
        write_scaled(itoa::Buffer::new().format(millionths), 6, out);
    } else if value.abs() >= 1e15 {
        // The form in which the reader knows an id that has lost digits.
        out.extend_from_slice(format!("{value:.14E}").replace('E', "E+").as_bytes());
    } else if !value.is_nan() {
        let _ = write!(out, "{}", format!("{value:.14e}").parse().unwrap_or(value));
    }
}

/// The text of a float; empty for NaN.
#[pyfunction]
pub fn float_text(value: f64) -> String {
    let mut text = Vec::new();
    write_float(value, &mut text);
    String::from_utf8_lossy(&text).into_owned()
}

fn days<T: ArrowPrimitiveType<Native: Into<i64>>>(
    array: &dyn Array,
    milliseconds: i64,
) -> Cells<'_> {
    remembered::<T>(array, move |count| {
        let midnight = Timestamp::from_millisecond(count.checked_mul(milliseconds)?).ok()?;
        Some(Offset::UTC.to_datetime(midnight).date().to_string())
    })
}

/// A time keeps its own offset, by which a midnight is known as a day. Where the system does not
/// know the zone, it is the same instant in UTC.
fn times<'a, T: ArrowPrimitiveType<Native = i64>>(
    array: &'a dyn Array,
    nanoseconds: i128,
    zone: Option<&str>,
) -> Cells<'a> {
    let zone = zone.filter(|name| !name.is_empty());
    let zone =
        zone.map(|name| DateTimeParser::new().parse_time_zone(name).unwrap_or(TimeZone::UTC));
    remembered::<T>(array, move |count| {
        let instant = Timestamp::from_nanosecond(i128::from(count) * nanoseconds).ok()?;
        Some(match &zone {
            Some(zone) => instant.display_with_offset(zone.to_offset(instant)).to_string(),
            None => Offset::UTC.to_datetime(instant).to_string(),
        })
    })
}

/// Words a value once for each run of rows that repeat it.
fn remembered<'a, T: ArrowPrimitiveType<Native: Into<i64>>>(
    array: &'a dyn Array,
    words: impl Fn(i64) -> Option<String> + 'a,
) -> Cells<'a> {
    let mut latest = (None, String::new());
    each::<T>(array, move |value, out| {
        let value = value.into();
        if latest.0 != Some(value) {
            latest = (Some(value), words(value).unwrap_or_else(|| format!("time {value}")));
        }
        out.extend_from_slice(latest.1.as_bytes());
    })
}
