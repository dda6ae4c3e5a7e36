//! Judges text that stands beside a table's values: a title, a footnote, a comment.
//!
//! Text is harmless only if every word of it is known to be. Any other is named to the user, so a
//! unit that no list here knows is still never passed over in silence.

mod day;
mod harmless;
mod mention;
mod token;
mod zone;

pub use harmless::is_marked_as_note;

use super::header::Field;
use super::schema::{Column, Conventions, Kind, Schema};
use super::unit::{self, ENERGY, Measure, Quantity};
use super::words::without_net_of_tax;
use mention::{Meaning, Mention};

/// From the best to the worst.
#[derive(Debug)]
pub enum Verdict {
    Harmless,
    /// It may matter, and may not.
    Unknown,
    Unapplied(Unapplied),
}

/// A unit, currency, scale or time zone that a text gives, and a column is not read in.
#[derive(Debug)]
pub struct Unapplied {
    /// As it is written.
    pub words: String,
    pub column: &'static Column,
    pub is_zone: bool,
    /// Whether the text plainly says that values are in it. A note on one row may also speak of a
    /// 500 kW turbine.
    pub is_declared: bool,
}

/// What the text beside one table is held against.
pub struct Judge<'a> {
    fields: Vec<Field>,
    measures: Vec<&'static Measure>,
    vocabulary: harmless::Vocabulary,
    conventions: &'a Conventions,
}

impl<'a> Judge<'a> {
    pub fn new(mut fields: Vec<Field>, schema: &Schema, conventions: &'a Conventions) -> Self {
        // The hours of a wide table are judged once.
        fields.dedup_by(|a, b| a.column.name == b.column.name && a.unit == b.unit);
        // In another form of the table, a quantity may have rows in place of a column.
        let forms = conventions.layout.tables.iter().filter(|own| own.name == schema.name);
        for column in forms.flat_map(|form| form.required()) {
            let kind = |column: &Column| column.quantity().map(|own| std::mem::discriminant(&own));
            if kind(column).is_some() && fields.iter().all(|own| kind(own.column) != kind(column)) {
                fields.push(Field::new(column, usize::MAX, ""));
            }
        }
        let measures = fields.iter().filter_map(|field| match field.column.quantity()? {
            Quantity::Amount(measure) | Quantity::Price(measure) => Some(measure),
            Quantity::Money => None,
        });
        let measures = measures.chain([&ENERGY]).collect();
        Self { fields, measures, vocabulary: harmless::Vocabulary::new(conventions), conventions }
    }

    pub fn verdict(&self, text: &str) -> Verdict {
        let text = without_net_of_tax(text);
        let tokens = token::split(&text);
        let (mut rest, mut is_known) = (vec![true; tokens.len()], true);
        let mut unapplied: Option<Unapplied> = None;
        let names_column = |is_it: &dyn Fn(&Column) -> bool| {
            let mut columns = self.fields.iter().map(|field| field.column).filter(|own| is_it(own));
            columns.any(|column| harmless::speaks_of(&tokens, column))
        };
        let names_price = names_column(&|own| matches!(own.quantity(), Some(Quantity::Price(_))));
        let names_any = names_column(&|own| !matches!(own.kind, Kind::Text | Kind::Word(_)));
        let mentions = mention::find(&tokens, &self.measures, &self.conventions.currency);
        let prices_too =
            names_price && !mentions.iter().any(|own| matches!(own.meaning, Meaning::Money { .. }));
        for Mention { span, meaning } in mentions {
            rest[span.clone()].fill(false);
            let mut differing = self.differing(meaning, prices_too).peekable();
            is_known &= differing.peek().is_none();
            let Some(field) = differing.find(|field| !meaning.is_overruled_by(field)) else {
                continue;
            };
            let before = span.start.checked_sub(1).map(|index| &tokens[index]);
            let is_alone =
                !token::has_words(&tokens[..span.start]) && !token::has_words(&tokens[span.end..]);
            let is_introduced = before.is_some_and(|own| own.is_any(&["в", "in", "по"]));
            let found = Unapplied {
                words: text[tokens[span.start].at.start..tokens[span.end - 1].at.end].to_owned(),
                column: field.column,
                is_zone: matches!(meaning, Meaning::Zone(_)),
                is_declared: !before.is_some_and(token::Token::is_number)
                    && (is_alone || is_introduced || names_any),
            };
            unapplied =
                unapplied.filter(|own| own.is_declared || !found.is_declared).or(Some(found));
        }
        match unapplied {
            Some(unapplied) => Verdict::Unapplied(unapplied),
            None if is_known
                && !self.names_other_day(&tokens)
                && self.vocabulary.knows(&text, &tokens, &rest) =>
            {
                Verdict::Harmless
            }
            None => Verdict::Unknown,
        }
    }

    /// A table with no hours, such as one of balances, may be as of the day before.
    fn names_other_day(&self, tokens: &[token::Token]) -> bool {
        let Some((named, day)) = day::named(tokens).zip(self.conventions.day) else { return false };
        let has_hours = self
            .fields
            .iter()
            .any(|own| own.hour.is_some() || matches!(own.column.kind, Kind::Hour));
        named != day && (has_hours || named.tomorrow().ok() != Some(day))
    }

    /// The columns that the mention bears on, and that are read otherwise than it says.
    fn differing(&self, meaning: Meaning, prices_too: bool) -> impl Iterator<Item = &Field> {
        let has = |is_it: fn(&Kind) -> bool| self.fields.iter().any(|own| is_it(&own.column.kind));
        let has_amounts = has(|kind| matches!(kind, Kind::Number(Quantity::Amount(_))));
        let has_instants = has(|kind| matches!(kind, Kind::Instant));
        let has_multiple = |own: &Field| {
            token::split(&own.unit).iter().any(|word| unit::multiple(&word.text).is_some())
        };
        let is_scaled = self.fields.iter().any(has_multiple);
        let market = self.conventions.utc_offset;
        self.fields.iter().filter(move |field| match (meaning, field.column.kind) {
            (Meaning::Amount(shift), Kind::Number(Quantity::Amount(_))) => {
                shift != Some(field.shift)
            }
            (Meaning::Amount(shift), Kind::Number(Quantity::Price(_))) => {
                (prices_too || !has_amounts) && shift != Some(-field.shift)
            }
            (Meaning::Money { shift, per }, Kind::Number(Quantity::Price(_))) => match per {
                Some(per) => shift.zip(per).map(|(shift, per)| shift - per) != Some(field.shift),
                None => {
                    let money = field.unit.split('/').next().unwrap_or_default();
                    let own = unit::shift(money, Quantity::Money, &self.conventions.currency);
                    shift != Some(own.unwrap_or(0))
                }
            },
            (Meaning::Money { shift, .. }, Kind::Number(Quantity::Money)) => {
                shift != Some(field.shift)
            }
            (Meaning::Scale, Kind::Number(_)) => !is_scaled,
            (Meaning::Zone(offset), Kind::Instant) => offset != field.offset.or(Some(market)),
            (Meaning::Zone(offset), kind) => {
                let is_hour = matches!(kind, Kind::Hour) || field.hour.is_some();
                is_hour && !has_instants && offset != Some(market)
            }
            _ => false,
        })
    }
}

impl Meaning {
    /// Whether the column's own header leaves no room for it.
    fn is_overruled_by(self, field: &Field) -> bool {
        let unit = field.unit.to_lowercase();
        let has_per = ["/", "за ", "per "].iter().any(|sign| unit.contains(sign));
        match (self, field.column.kind) {
            (
                Self::Amount(_) | Self::Money { per: Some(_), .. },
                Kind::Number(Quantity::Price(_)),
            ) => has_per,
            // "In thousands" over "RUB" may well mean thousands of roubles.
            (Self::Scale, _) => false,
            (Self::Zone(_), Kind::Hour | Kind::Number(_)) => {
                super::time::parse_offset(&unit).is_some()
            }
            _ => !unit.is_empty(),
        }
    }
}
