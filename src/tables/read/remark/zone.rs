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
const ABBREVIATIONS: [&str; 6] = ["cet", "cest", "eet", "eest", "almt", "kgt"];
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
    let place = |token: &Token| {
        let (hours, _) = PLACES.iter().find(|(_, stems)| token.starts_with_any(stems))?;
        Some(hours.map(Offset::constant))
    };
    if let [region, slash, city, ..] = &tokens[start..]
        && region.is_any(&["asia", "europe"])
        && slash.text == "/"
    {
        return Some((start + 3, place(city).flatten()));
    }
    let is_time = |own: &Token| own.starts_with_any(&TIME);
    // A place names a zone only in one phrase with a word for time: "Алматы, время 9:00" does not.
    let mut phrase =
        tokens[..start].iter().rev().take(4).take_while(|own| !own.is_any(&[",", ";"]));
    let is_by = before.is_some_and(|own| own.is_any(&["по", "in"]));
    let is_of_time = tokens.get(start + 1).is_some_and(is_time)
        || phrase.any(|own| is_time(own) || is_by && own.is_any(&["часы", "hours"]));
    let is_offset_alone = tokens.len() == 2 && tokens[1].text.contains(':');
    if (is_of_time || is_offset_alone) && token.text == "+" && is_signed(start) {
        return offset(start + 2);
    }
    place(token).filter(|_| is_of_time).map(|offset| (start + 1, offset))
}
