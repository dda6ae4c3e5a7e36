//! The day that a title says its table is for.

use jiff::civil::Date;

use super::token::Token;
use crate::tables::read::time::parse_date;

/// The date in `на 15.01.2027` or `for 15 January 2027`. One after "from" or "saved" is no such day.
pub fn named(tokens: &[Token]) -> Option<Date> {
    const BEFORE: [&str; 8] = ["на", "за", "for", "day", "delivery", "сутки", "день", "поставки"];
    let tokens: Vec<&Token> = tokens.iter().filter(|own| own.text != ":").collect();
    (1..tokens.len()).filter(|&at| tokens[at - 1].is_any(&BEFORE)).find_map(|at| {
        let words: Vec<&str> = tokens[at..].iter().take(3).map(|own| own.text.as_str()).collect();
        parse_date(words[0]).or_else(|| parse_date(&words.join(" ")))
    })
}
