//! A number of the case, which may be absent, with the place where it stands or should stand.

use std::fmt;
use std::num::NonZeroU32;
use std::sync::Arc;

use rust_decimal::{Decimal, RoundingStrategy};

use super::Checked;
use crate::base::fault::cell::{CellDefect, Label};
use crate::base::fault::{Fault, Place};
use crate::base::text::{Text, text};
use crate::national::number::Number;
use crate::tables::read::document::Keys;

/// The size of any number in a case.
const LIMIT: i64 = 1_000_000_000_000_000;

/// What the cells of one column, or one key, have in common.
#[derive(Debug)]
struct Source {
    file: Option<Arc<str>>,
    /// Empty for a file as a whole.
    name: Label,
    is_column: bool,
}

/// A cell, a key or a file.
#[derive(Clone, Debug)]
pub struct Spot {
    source: Arc<Source>,
    line: Option<NonZeroU32>,
}

impl Spot {
    pub(super) fn of_column(file: Arc<str>, name: Label) -> Self {
        Self { source: Arc::new(Source { file: Some(file), name, is_column: true }), line: None }
    }

    pub(super) fn of_file(file: Arc<str>) -> Self {
        let source = Source { file: Some(file), name: Label::new("", ""), is_column: false };
        Self { source: Arc::new(source), line: None }
    }

    pub fn of_key(keys: Keys, key: &'static str) -> Self {
        let Place { file, line, .. } = keys.place(key);
        let source = Source { file, name: Label::new(key, key), is_column: false };
        Self { source: Arc::new(source), line: line.and_then(NonZeroU32::new) }
    }

    pub(super) fn on_line(&self, line: u32) -> Self {
        Self { source: self.source.clone(), line: NonZeroU32::new(line) }
    }

    pub fn empty(self) -> Given {
        Given { value: None, spot: self }
    }

    pub fn name(&self) -> Label {
        self.source.name
    }

    #[cold]
    pub fn fault(&self, problem: Text, remedy: Text) -> Box<Fault> {
        let Source { file, name, is_column } = &*self.source;
        let column = is_column.then(|| name.as_column());
        let place = Place { file: file.clone(), line: self.line.map(NonZeroU32::get), column };
        Box::new(Fault::new(name.en, problem, remedy).at(place))
    }

    #[cold]
    pub fn flaw(&self, defect: &CellDefect) -> Box<Fault> {
        let (problem, remedy) = defect.words(self.name(), "");
        self.fault(problem, remedy)
    }

    /// Tells that `rule` needs the value that should stand here.
    #[cold]
    pub fn missing(&self, rule: &str) -> Box<Fault> {
        let (Label { en, ru }, rule_ru) = (self.name(), in_russian(rule));
        if self.source.is_column {
            let problem = text!(
                "{en} is missing, and it is needed for {rule}",
                "не заполнено поле «{ru}», а оно нужно для {rule_ru}"
            );
            return self.fault(problem, text!("fill it in", "заполните его"));
        }
        let problem = text!(
            "the key {en} is missing, and it is needed for {rule}",
            "не задан ключ {en}, а он нужен для {rule_ru}"
        );
        self.fault(problem, text!("add a line {en} = …", "добавьте строку {en} = …"))
    }
}

/// A citation such as `Appendix 8, §2`.
pub fn in_russian(rule: &str) -> String {
    rule.replace("Appendix", "прил.")
}

#[derive(Clone, Debug)]
pub struct Given {
    value: Option<Decimal>,
    pub spot: Spot,
}

impl Given {
    #[inline]
    pub fn new(value: Option<Decimal>, spot: Spot) -> Checked<Self> {
        match value {
            Some(value) if value.mantissa().abs() > LIMIT.into() && value.abs() > LIMIT.into() => {
                Err(spot.flaw(&CellDefect::PastLimit(value, LIMIT.into())))
            }
            _ => Ok(Self { value, spot }),
        }
    }

    #[inline]
    pub fn unsigned(self) -> Checked<Self> {
        match self.value {
            Some(value) if value.mantissa() < 0 => {
                Err(self.spot.flaw(&CellDefect::Negative(value)))
            }
            _ => Ok(self),
        }
    }

    pub fn filled(self) -> Checked<Self> {
        if self.is_given() { Ok(self) } else { Err(self.spot.flaw(&CellDefect::Missing)) }
    }

    pub fn at_most(self, most: usize) -> Checked<Self> {
        let Some(value) = self.value.filter(|&value| value > most.into()) else { return Ok(self) };
        let Label { en, ru } = self.spot.name();
        Err(self.spot.fault(
            text!(
                "{en} {value} is more than there can be",
                "число {value} в поле «{ru}» больше возможного"
            ),
            text!("give at most {most}", "укажите не больше {most}"),
        ))
    }

    /// Refuses a number with more decimals.
    pub fn within_places(self, places: u32) -> Checked<Self> {
        let Some(value) = self.value.filter(|value| value.normalize().scale() > places) else {
            return Ok(self);
        };
        let (Label { en, ru }, step) = (self.spot.name(), Decimal::new(1, places));
        Err(self.spot.fault(
            text!(
                "{en} {value} is not a multiple of {step}",
                "число {value} в поле «{ru}» не кратно {step}"
            ),
            text!("round it to {step}", "округлите его до {step}"),
        ))
    }

    /// Halves go away from zero.
    #[must_use]
    pub fn rounded(self, places: u32) -> Self {
        let round = |value: Decimal| {
            value.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero)
        };
        Self { value: self.value.map(round), ..self }
    }

    pub fn is_given(&self) -> bool {
        self.value.is_some()
    }

    #[inline]
    pub fn get(&self) -> Option<Number> {
        self.value.map(Number::from)
    }

    /// For a value that is known to be filled, or that the rules take as 0 when it is empty.
    #[inline]
    pub fn or_zero(&self) -> Number {
        self.get().unwrap_or_default()
    }

    /// For a value without which `rule` cannot be applied.
    #[inline]
    pub fn need(&self, rule: &str) -> Checked<Number> {
        self.get().ok_or_else(|| self.spot.missing(rule))
    }
}

/// In square brackets, by which an explanation marks its inputs.
impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.value.unwrap_or_default().normalize())
    }
}
