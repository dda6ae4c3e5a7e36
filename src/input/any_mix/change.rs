//! A table whose values are in another unit or time zone, and that says so outside its header.

use jiff::SignedDuration;
use proptest::prelude::*;
use proptest::sample::select;
use rust_decimal::Decimal;

use super::style::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Where {
    Title,
    Footnote,
    ExtraColumn,
    Comment,
    NumberFormat,
}

#[derive(Clone, Debug)]
pub struct Change {
    /// The index of the table.
    pub table: usize,
    pub place: Where,
    pub text: String,
    /// Whether the reader has to understand the text, and not only to name it.
    pub is_plain: bool,
    is_of_time: bool,
}

pub const EXTRA_HEADER: &str = "Справочно";

impl Change {
    pub fn any() -> impl Strategy<Value = Self> {
        use Where::*;
        let money = ["тенге", "копейках", "тыс. руб.", "USD", "долларах США"];
        let units = [
            (0, &["коп./кВт·ч", "₸/МВт·ч", "UTC+5", "МСК+2"][..]),
            (1, &["гигаваттах", "GW", "тысячах", "млн кВт*ч"]),
            (2, &money),
            (3, &money),
        ];
        let units =
            units.iter().flat_map(|&(table, own)| own.iter().map(move |&unit| (table, unit)));
        let known = select(units.collect::<Vec<_>>())
            .prop_map(|(table, unit)| (table, unit.to_owned(), true));
        let unknown = (0..4_usize, "[а-я]{3}щ[а-я]{1,5}|q[a-z]{4,8}|10{1,4}|%")
            .prop_map(|(table, unit)| (table, unit, false));
        let leads =
            select(vec!["", "в ", "* Значения в ", "All values in ", "Примечание: данные в "]);
        let places = select(vec![Title, Footnote, ExtraColumn, Comment, NumberFormat]);
        (prop_oneof![known, unknown], leads, places).prop_map(
            |((table, unit, is_plain), lead, place)| {
                let is_of_time = unit.contains('+');
                let place = if is_of_time && place == NumberFormat { Comment } else { place };
                // A lone word under a table is taken for a faulty row.
                let lead = if place == Footnote && lead.is_empty() { "* " } else { lead };
                Self { table, place, text: format!("{lead}{unit}"), is_plain, is_of_time }
            },
        )
    }

    /// Makes the rows wrong for whoever passes over the text.
    pub fn distort(&self, rows: &mut [Vec<Value>]) {
        for row in rows {
            for value in row.iter_mut().rev() {
                match value {
                    Value::Instant(time) if self.is_of_time => {
                        *time += SignedDuration::from_hours(2)
                    }
                    Value::Number(number) if !self.is_of_time => {
                        *number *= Decimal::TEN;
                        break;
                    }
                    _ => {}
                }
            }
        }
    }

    /// Puts the text among the rows, of which the first is the header, if that is its place.
    pub fn write(&self, rows: &mut Vec<Vec<Value>>) {
        let text = || Value::Name(self.text.clone());
        match self.place {
            Where::Title => rows.insert(0, vec![text()]),
            Where::Footnote => rows.extend([vec![Value::Name(String::new())], vec![text()]]),
            Where::ExtraColumn => {
                rows[0].push(Value::Name(EXTRA_HEADER.into()));
                rows[1..].iter_mut().for_each(|row| row.push(text()));
            }
            Where::Comment | Where::NumberFormat => {}
        }
    }
}
