//! What a number format, or the code of a page header, shows.

use std::sync::Arc;

use crate::tables::read::sheet::annotations::NumberFormat;

/// A spreadsheet's own limit on a format, in characters.
const LONGEST: usize = 255;

/// How a cell's number is shown, as far as that changes what it means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    /// As a bare number, or as a time with or without a date.
    #[default]
    Plain,
    /// As a date with no time.
    Date,
    /// As a number with text or a scale.
    Number(Arc<NumberFormat>),
}

impl Shown {
    /// The formats that a workbook gives by number alone. Its currencies are the reader's own.
    pub fn built_in(id: u32) -> Self {
        match id {
            9 => Self::of("0%"),
            10 => Self::of("0.00%"),
            14..=17 => Self::Date,
            _ => Self::Plain,
        }
    }

    /// Only the first section counts: the others repeat it for negative numbers, zero and text.
    pub fn of(code: &str) -> Self {
        let code: String = code.chars().take(LONGEST).collect();
        let tokens = tokens(&code);
        let bare: String = tokens.iter().map(Token::bare).collect::<String>().to_lowercase();
        // Zeros after the seconds are their fraction.
        let has_digits =
            bare.replace("s.0", "s").replace("s,0", "s") == bare && bare.contains(['0', '#', '?']);
        if !has_digits && bare.contains(['d', 'm', 'y', 'h', 's']) {
            let quoted =
                tokens.iter().map(|token| if let Token::Quoted(own) = token { *own } else { ' ' });
            let literal =
                quoted.collect::<String>().trim_matches([' ', '.', ':', '-', '/']).to_owned();
            // A time zone beside a time is judged like a unit beside a number.
            if ["UTC", "GMT", "MSK", "МСК"].iter().any(|zone| literal.contains(zone)) {
                return Self::Number(
                    NumberFormat { code, literal, ..NumberFormat::default() }.into(),
                );
            }
            return if bare.contains(['h', 's']) { Self::Plain } else { Self::Date };
        }
        let mut format = NumberFormat { code, ..NumberFormat::default() };
        let (mut is_after_digit, mut previous) = (false, ' ');
        for (index, token) in tokens.iter().enumerate() {
            let next = tokens.get(index + 1).map_or(' ', Token::bare);
            match *token {
                Token::Bare('0' | '#' | '?') => {
                    // Commas between digits only group them.
                    format.thousands = 0;
                    format.literal.push(' ');
                }
                Token::Bare(',') if is_after_digit => format.thousands += 1,
                Token::Bare('.') if is_after_digit || matches!(next, '0' | '#' | '?') => {}
                Token::Bare('E' | 'e') if is_after_digit && matches!(next, '+' | '-') => {}
                Token::Bare('/') if previous == '?' => {}
                Token::Bare('%') => format.is_percent = true,
                Token::Bare('@') => {}
                Token::Bare(character) | Token::Quoted(character) => format.literal.push(character),
            }
            previous = token.bare();
            is_after_digit = matches!(previous, '0' | '#' | '?')
                || is_after_digit && matches!(previous, ',' | '.');
        }
        let is_sign = |word: &&str| word.chars().all(|character| "-−+().,:'".contains(character));
        let words: Vec<&str> =
            format.literal.split_whitespace().filter(|word| !is_sign(word)).collect();
        format.literal = words.join(" ");
        if format.literal.is_empty() && format.thousands == 0 && !format.is_percent {
            return Self::Plain;
        }
        Self::Number(format.into())
    }
}

enum Token {
    Bare(char),
    Quoted(char),
}

impl Token {
    fn bare(&self) -> char {
        if let Self::Bare(character) = self { *character } else { '"' }
    }
}

/// The first section, without colours, conditions, locales and padding.
fn tokens(code: &str) -> Vec<Token> {
    let code = code.replace("General", "0").replace("GENERAL", "0").replace("general", "0");
    let (mut characters, mut tokens) = (code.chars(), Vec::new());
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '"' => tokens.extend(characters.by_ref().take_while(|&c| c != '"').map(Token::Quoted)),
            '\\' => tokens.extend(characters.next().map(Token::Quoted)),
            '_' | '*' => tokens.extend(characters.next().map(|_| Token::Quoted(' '))),
            '[' => {
                let inner: String = characters.by_ref().take_while(|&c| c != ']').collect();
                if let Some(currency) = inner.strip_prefix('$') {
                    tokens.extend(currency.chars().take_while(|&c| c != '-').map(Token::Quoted));
                } else if inner.chars().all(|c| "hHmMsS".contains(c)) {
                    tokens.push(Token::Bare('h'));
                }
            }
            _ => tokens.push(Token::Bare(character)),
        }
    }
    tokens
}

/// The text of a page header or footer, without its fields, fonts and colours.
pub fn page_text(code: &str) -> String {
    let (mut characters, mut text) = (code.chars().peekable(), String::new());
    while let Some(character) = characters.next() {
        if character != '&' {
            text.push(character);
            continue;
        }
        match characters.next() {
            Some('&') => text.push('&'),
            Some('"') => characters.by_ref().take_while(|&c| c != '"').for_each(drop),
            Some('K') => characters.by_ref().take(6).for_each(drop),
            Some('0'..='9') => while characters.next_if(char::is_ascii_digit).is_some() {},
            Some('L' | 'C' | 'R') => text.push(' '),
            _ => {}
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_gives_its_text_and_its_scale() {
        let cases = [
            ("# ##0 \"₸\"", "₸", 0, false),
            ("#,##0.00\\ [$€-407];[Red]\\-#,##0.00\\ [$€-407]", "€", 0, false),
            ("_-* #,##0.00\\ \"₽\"_-;\\-* #,##0.00\\ \"₽\"_-;_-@_-", "₽", 0, false),
            ("#,##0.00 RUB", "RUB", 0, false),
            ("0.0 MWh", "MWh", 0, false),
            ("0.00 руб./МВт·ч", "руб./МВт·ч", 0, false),
            ("General\" кВт\"", "кВт", 0, false),
            ("$#,##0.00", "$", 0, false),
            ("#,##0,\" тыс. руб.\"", "тыс. руб.", 1, false),
            ("0.0,,", "", 2, false),
            ("0.0%", "", 0, true),
        ];
        for (code, literal, thousands, is_percent) in cases {
            let format =
                NumberFormat { code: code.into(), literal: literal.into(), thousands, is_percent };
            assert_eq!(Shown::of(code), Shown::Number(format.into()));
        }
    }

    #[test]
    fn dates_are_told_from_times_and_numbers() {
        for code in ["yyyy-mm-dd", "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "dd.mm.yyyy\" г.\";@"]
        {
            assert_eq!(Shown::of(code), Shown::Date, "{code}");
        }
        for code in [
            "General",
            "@",
            "#,##0.00_);(#,##0.00)",
            "0.00E+00",
            "# ?/?",
            "[h]:mm",
            "dd.mm.yyyy hh:mm:ss.000",
            "#,##0.00\\ _₽",
        ] {
            assert_eq!(Shown::of(code), Shown::Plain, "{code}");
        }
    }

    #[test]
    fn a_page_header_loses_its_codes() {
        assert_eq!(page_text("&L&\"Arial,Bold\"&12R&&D&R&KFF0000в коп. &P"), " R&D в коп. ");
    }
}
