//! The library's values as Arrow columns.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Decimal128Type;
use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, Decimal128Array, Float64Array, Int64Array,
    LargeStringArray, TimestampMicrosecondArray, TimestampNanosecondArray,
};
use arrow_buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use arrow_schema::ArrowError;
use crossclear::{Date, Decimal, Timestamp, Value};

/// With this precision, the product of two columns still fits in Arrow's 38 digits.
const USUAL_DIGITS: u8 = 18;

#[derive(Clone, Copy)]
pub enum Kind {
    Text,
    Integer,
    /// With at least so many decimals, so that the tables of different days have one schema.
    Decimal(u32),
}

/// Some of a column's cells.
pub enum Draft {
    /// The texts in a row, and where each ends. An empty one is a null, as in a file.
    Texts(String, Vec<i64>),
    Numbers(Vec<Option<Decimal>>),
}

impl Draft {
    pub fn new(kind: Kind) -> Self {
        match kind {
            Kind::Text => Self::Texts(String::new(), Vec::new()),
            _ => Self::Numbers(Vec::new()),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        match (self, value) {
            (Self::Texts(texts, ends), value) => {
                if let Value::Text(text) = value {
                    texts.push_str(text);
                }
                ends.push(texts.len() as i64);
            }
            // A study sums at a scale that its figures seldom need.
            (Self::Numbers(numbers), Value::Number(number)) if number.scale() > 6 => {
                numbers.push(Some(number.normalize()));
            }
            (Self::Numbers(numbers), Value::Number(number)) => numbers.push(Some(number)),
            (Self::Numbers(numbers), _) => numbers.push(None),
        }
    }
}

/// Joins the drafts of one column.
pub fn column(name: &str, kind: Kind, drafts: Vec<Draft>) -> Result<ArrayRef, ArrowError> {
    let (mut texts, mut parts) = (Vec::new(), Vec::new());
    for draft in drafts {
        match draft {
            Draft::Texts(text, ends) => texts.push((text, ends)),
            Draft::Numbers(part) => parts.push(part),
        }
    }
    let numbers = parts.iter().flatten().copied();
    Ok(match kind {
        Kind::Text => {
            let texts = joined(&texts)?;
            typed(name, &texts).unwrap_or_else(|| Arc::new(texts))
        }
        Kind::Integer => {
            Arc::new(Int64Array::from_iter(numbers.map(|number| number?.try_into().ok())))
        }
        Kind::Decimal(least) => Arc::new(decimals(name, numbers, least)?),
    })
}

fn joined(parts: &[(String, Vec<i64>)]) -> Result<LargeStringArray, ArrowError> {
    let mut bytes = Vec::with_capacity(parts.iter().map(|(text, _)| text.len()).sum());
    let rows = parts.iter().map(|(_, ends)| ends.len()).sum();
    let mut bounds = Vec::with_capacity(1 + rows);
    bounds.push(0);
    for (text, ends) in parts {
        bounds.extend(ends.iter().map(|end| bytes.len() as i64 + end));
        bytes.extend_from_slice(text.as_bytes());
    }
    let filled = BooleanBuffer::collect_bool(rows, |row| bounds[row] < bounds[row + 1]);
    let (bounds, nulls) = (OffsetBuffer::new(bounds.into()), NullBuffer::new(filled));
    LargeStringArray::try_new(bounds, bytes.into(), (nulls.null_count() > 0).then_some(nulls))
}

fn decimals(
    name: &str,
    numbers: impl Iterator<Item = Option<Decimal>> + Clone,
    least: u32,
) -> Result<Decimal128Array, ArrowError> {
    let scale = numbers.clone().flatten().map(|number| number.scale()).fold(least, u32::max);
    let mut largest = 0;
    let mut digits = |number: Decimal| {
        let digits = match scale - number.scale() {
            0 => number.mantissa(),
            places => number.mantissa().saturating_mul(10_i128.pow(places)),
        };
        largest = digits.unsigned_abs().max(largest);
        digits
    };
    let array: Decimal128Array = numbers.map(|number| number.map(&mut digits)).collect();
    let fits = |&digits: &u8| largest < 10_u128.pow(digits.into()) && scale <= digits.into();
    let too_long = || ArrowError::CastError(format!("{name} needs more than 38 digits"));
    let precision = [USUAL_DIGITS, 38].into_iter().find(fits).ok_or_else(too_long)?;
    array.with_precision_and_scale(precision, scale as i8)
}

/// The columns that files hold as text, and frames as days, times and flags.
fn typed(name: &str, texts: &LargeStringArray) -> Option<ArrayRef> {
    Some(match name {
        "date" => Arc::new(Date32Array::from(parsed(texts, |text| {
            let since = text.parse::<Date>().ok()?.duration_since(Date::constant(1970, 1, 1));
            Some((since.as_hours() / 24) as i32)
        })?)),
        "partial" => Arc::new(BooleanArray::from(parsed(texts, |text| match text {
            "yes" | "true" => Some(true),
            "no" | "false" => Some(false),
            _ => None,
        })?)),
        "submitted_at" => {
            let instant = |text: &str| text.parse::<Timestamp>().ok();
            let whole = |at: &Timestamp| at.subsec_nanosecond() % 1000 == 0;
            match parsed(texts, |text| instant(text).filter(whole).map(|at| at.as_microsecond())) {
                Some(times) => {
                    Arc::new(TimestampMicrosecondArray::from(times).with_timezone("UTC"))
                }
                None => {
                    let times =
                        parsed(texts, |text| instant(text)?.as_nanosecond().try_into().ok())?;
                    Arc::new(TimestampNanosecondArray::from(times).with_timezone("UTC"))
                }
            }
        }
        _ => return None,
    })
}

/// `None` unless every text can be read. A text is read once for each run of rows that repeat it.
fn parsed<T: Copy>(
    texts: &LargeStringArray,
    parse: impl Fn(&str) -> Option<T>,
) -> Option<Vec<Option<T>>> {
    let mut latest = (None, Some(None));
    let value = |text: Option<_>| {
        if latest.0 != text {
            latest = (text, text.map_or(Some(None), |text| parse(text).map(Some)));
        }
        latest.1
    };
    texts.iter().map(value).collect()
}

/// Each decimal as its nearest float.
pub fn as_floats(array: &ArrayRef) -> ArrayRef {
    let Some(decimals) = array.as_primitive_opt::<Decimal128Type>() else { return array.clone() };
    let scale = decimals.scale();
    let divisor = 10_i128.pow(scale.unsigned_abs().into()) as f64;
    // One division rounds rightly only while both its numbers are exact floats.
    let nearest = |digits: i128| match i64::try_from(digits) {
        Ok(short) if short.unsigned_abs() < 1 << 53 && scale <= 22 => short as f64 / divisor,
        _ => format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN),
    };
    let floats: Float64Array = decimals.unary(nearest);
    Arc::new(floats)
}
