//! Time zones as a note names them: `UTC+5`, `МСК`, `по Астане`, `Moscow time`.

use jiff::tz::Offset;

use super::token::Token;
use crate::tables::read::time::parse_offset;

/// The starts of words, by the hours that their clocks are ahead of UTC.
const PLACES: [(Option<i8>, &[&str]); 7] = [
    (Some(0), &["гринвич", "greenwich", "всемирн"]),
    (Some(3), &["москв", "московск", "moscow", "минск", "minsk", "белорусск"]),
    (Some(4), &["ереван", "yerevan", "армени", "armenia", "самар"]),
    (Some(5), &["астан", "astana", "алмат", "almaty", "казахстан", "kazakhstan"]),
    (Some(5), &["екатеринбург", "ташкент", "tashkent"]),
    (Some(6), &["бишкек", "bishkek", "кыргыз", "киргиз", "kyrgyz", "омск"]),
    (None, &["местн", "local", "новосибирск", "красноярск", "иркутск", "сибирск", "europ"]),
];
const ABBREVIATIONS: [&str; 7] = ["cet", "cest", "eet", "eest", "almt", "kgt", "est"];
const TIME: [&str; 4] = ["врем", "time", "уақыт", "пояс"];

/// The end of the zone that starts at this token, and its offset if that is known.
pub fn at(tokens: &[Token], start: usize) -> Option<(usize, Option<Offset>)> {
    let (token, before) = (&tokens[start], start.checked_sub(1).map(|index| &tokens[index]));
    // In "saved at 09:00 UTC" the zone is that of the one time.
    if before.is_some_and(|own| own.is_number() && own.text.contains(':')) {
        return None;
    }
    let is_signed = |at: usize| {
        tokens.get(at).is_some_and(|sign| sign.is_any(&["+", "-", "−"]))
            && tokens.get(at + 1).is_some_and(Token::is_number)
    };
    let offset = |end: usize| {
        let written: String = tokens[start..end].iter().map(|own| own.text.as_str()).collect();
        Some((end, parse_offset(&written)))
    };
    if token.is_any(&["utc", "gmt", "мск", "msk"]) {
        return offset(start + if is_signed(start + 1) { 3 } else { 1 });
    }
    if token.is_any(&ABBREVIATIONS) {
        return Some((start + 1, None));
    }
    let near = &tokens[start.saturating_sub(4)..tokens.len().min(start + 3)];
    let is_of_time =
        near.iter().any(|own| own.starts_with_any(&TIME) || own.is_any(&["часы", "hours"]));
    if is_of_time && token.text == "+" && is_signed(start) {
        return offset(start + 2);
    }
    let (hours, _) = PLACES.iter().find(|(_, stems)| token.starts_with_any(stems))?;
    is_of_time.then_some((start + 1, hours.map(Offset::constant)))
}
