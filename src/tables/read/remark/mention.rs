//! Finds the units, currencies, scales and time zones that a text speaks of.

use std::ops::Range;

use jiff::tz::Offset;

use super::token::Token;
use super::zone;
use crate::tables::read::unit::{self, BadUnit, Measure, Quantity};

/// Each shift is a power of ten of the owner's unit, or `None` where none converts it.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Amount(Option<i32>),
    Money {
        shift: Option<i32>,
        /// The unit that it is paid for, if one is given.
        per: Option<Option<i32>>,
    },
    /// Thousands or millions, of nothing in particular.
    Scale,
    /// `None` where its offset is not known.
    Zone(Option<Offset>),
}

pub struct Mention {
    /// Its tokens.
    pub span: Range<usize>,
    pub meaning: Meaning,
}

/// Units that no header takes.
const OTHER_AMOUNTS: [&str; 13] = [
    "вт",
    "втч",
    "wh",
    "твт",
    "твтч",
    "twh",
    "ваттах",
    "watts",
    "гкал",
    "gcal",
    "гдж",
    "gj",
    "mmbtu",
];
const OTHER_MONEY: [&str; 18] = [
    "евроцентах",
    "eurocents",
    "cent",
    "cents",
    "¢",
    "центы",
    "центов",
    "центах",
    "тыйын",
    "тыйынах",
    "лума",
    "uzs",
    "сумах",
    "tjs",
    "сомони",
    "uah",
    "chf",
    "¥",
];

pub fn find(tokens: &[Token], measures: &[&'static Measure], currency: &str) -> Vec<Mention> {
    let (mut mentions, mut start) = (Vec::new(), 0);
    while start < tokens.len() {
        let mut scanner = Scanner { tokens, next: start, measures, currency };
        let found = match zone::at(tokens, start) {
            _ if tokens[start].is_in_name => None,
            Some((end, offset)) => Some((end, Meaning::Zone(offset))),
            None => scanner.unit().map(|meaning| (scanner.next, meaning)),
        };
        mentions.extend(found.map(|(end, meaning)| Mention { span: start..end, meaning }));
        start = found.map_or(start + 1, |(end, _)| end);
    }
    mentions
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    tokens: &'a [Token],
    next: usize,
    measures: &'a [&'static Measure],
    currency: &'a str,
}

impl<'a> Scanner<'a> {
    fn unit(&mut self) -> Option<Meaning> {
        if let Some(per) = self.attempt(Self::per) {
            return Some(Meaning::Money { shift: Some(0), per: Some(per) });
        }
        if self.attempt(Self::short_multiple).is_some() {
            return Some(Meaning::Scale);
        }
        let multiple = self.attempt(Self::multiple);
        let scaled = |shift: Option<i32>| Some(shift? + multiple.unwrap_or(0));
        if let Some(shift) = self.attempt(Self::money) {
            return Some(Meaning::Money { shift: scaled(shift), per: self.attempt(Self::per) });
        }
        let amount = self.attempt(Self::amount).map(|shift| Meaning::Amount(scaled(shift)));
        amount.or(multiple.map(|_| Meaning::Scale))
    }

    /// Moves on only where `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    fn take(&mut self) -> Option<&'a Token> {
        self.next += 1;
        self.tokens.get(self.next - 1)
    }

    fn skip(&mut self, texts: &[&str]) -> bool {
        self.attempt(|ahead| ahead.take().filter(|token| token.is_any(texts))).is_some()
    }

    /// `тыс.`, `millions of`, `×1000` or `'000`.
    fn multiple(&mut self) -> Option<i32> {
        let power = if self.skip(&["x", "х", "×", "*", "'", "’"]) {
            let digits =
                self.take().filter(|token| token.is_any(&["000", "100", "1000", "1000000"]))?;
            digits.text.matches('0').count() as i32
        } else {
            unit::multiple(&self.take()?.text)?
        };
        self.skip(&[".", "of"]);
        Some(power)
    }

    /// `т.р.`, `kRUB`, `RUB m` or `RUB 000s`, whose letters mean nothing apart from a currency.
    fn short_multiple(&mut self) -> Option<()> {
        let currency = self.currency;
        let is_money = |text: &str| unit::shift(text, Quantity::Money, currency) == Ok(0);
        let first = self.take()?;
        let is_found = if first.is_any(&["т"]) && !first.is_capitalised {
            self.skip(&["."]) && is_money(&self.take()?.text)
        } else if is_money(&first.text) {
            self.skip(&["k", "m", "mn", "mm", "bn", "ths", "000"])
        } else {
            first.text.strip_prefix(['k', 'm']).is_some_and(is_money)
        };
        is_found.then_some(())
    }

    fn money(&mut self) -> Option<Option<i32>> {
        let before = self.next.checked_sub(1).map(|index| &self.tokens[index]);
        let first = self.take().filter(|own| !own.is_any(&["в", "in"]))?;
        let currency = self.currency;
        let read = |text: &str| match unit::shift(text, Quantity::Money, currency) {
            Err(BadUnit::Unknown) => OTHER_MONEY.contains(&text).then_some(None),
            known => Some(known.ok()),
        };
        let two_words = |ahead: &mut Self| {
            ahead.skip(&["."]);
            let second = ahead.take().filter(|second| first.is_word() && second.is_word())?;
            read(&format!("{} {}", first.text, second.text))
        };
        let shift = self.attempt(two_words).or_else(|| read(&first.text))?;
        self.skip(&["."]);
        // "руб. коп." is roubles with their fraction.
        self.attempt(|ahead| {
            ahead.skip(&["и", "and"]);
            (shift == Some(0) && read(&ahead.take()?.text)? == Some(-2)).then_some(())
        });
        // These are also an initial and a line break.
        let is_plain = !first.is_any(&["р", "br"])
            || before.is_none_or(|own| own.is_any(&["в", "in"])) && !first.is_capitalised
            || self.tokens.get(self.next).is_some_and(|next| next.text == "/");
        is_plain.then_some(shift)
    }

    fn amount(&mut self) -> Option<Option<i32>> {
        let word = &self.take()?.text;
        let shift = |measure| unit::shift(word, Quantity::Amount(measure), self.currency).ok();
        let known = self.measures.iter().copied().find_map(shift);
        let shift = known.map(Some).or(OTHER_AMOUNTS.contains(&word.as_str()).then_some(None))?;
        self.attempt(|ahead| {
            ahead.skip(&["·", "⋅", "∙", "•", "*", "×", ".", "-", "/"]);
            ahead
                .take()
                .filter(|own| own.is_any(&["ч", "h"]) || own.starts_with_any(&["час", "hour"]))
        });
        Some(shift)
    }

    /// `/кВт·ч`, `за 1 МВт·ч` or `per thousand kWh`.
    fn per(&mut self) -> Option<Option<i32>> {
        self.skip(&["/", "за", "per"]).then_some(())?;
        self.skip(&["(", "1"]);
        let multiple = if self.skip(&["1000"]) { Some(3) } else { self.attempt(Self::multiple) };
        Some(self.amount()?.map(|shift| shift + multiple.unwrap_or(0)))
    }
}
