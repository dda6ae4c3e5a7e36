//! Free text as words, numbers and signs.

use std::ops::Range;

/// What a firm's name follows.
pub const LEGAL_FORMS: [&str; 13] =
    ["ао", "оао", "пао", "зао", "ооо", "тоо", "осоо", "руп", "гпо", "jsc", "llc", "llp", "ltd"];

pub struct Token {
    /// In lower case, with е for ё.
    pub text: String,
    /// Its bytes in the whole text.
    pub at: Range<usize>,
    pub is_capitalised: bool,
    /// Whether it is part of a name in quotes, as in `ТОО «Евро Свет»`.
    pub is_in_name: bool,
}

impl Token {
    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    pub fn starts_with_any(&self, stems: &[&str]) -> bool {
        stems.iter().any(|stem| self.text.starts_with(stem))
    }

    pub fn is_word(&self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }

    /// A date and a clock time count as one number each.
    pub fn is_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

pub fn has_words(tokens: &[Token]) -> bool {
    tokens.iter().any(Token::is_word)
}

pub fn split(text: &str) -> Vec<Token> {
    let (source, mut tokens) = (text, Vec::<Token>::new());
    let (mut start, mut is_in_name) = (0, false);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let length = if first.is_alphabetic() {
            rest.len() - rest.trim_start_matches(char::is_alphabetic).len()
        } else if first.is_ascii_digit() {
            number_length(rest.as_bytes())
        } else {
            first.len_utf8()
        };
        let (at, written) = (start..start + length, &rest[..length]);
        start += length;
        if "«»\"“”„".contains(first) {
            is_in_name = tokens.last().is_some_and(|own| own.is_any(&LEGAL_FORMS)) && !is_in_name;
        } else if !first.is_whitespace() {
            let (text, is_capitalised) =
                (written.to_lowercase().replace('ё', "е"), first.is_uppercase());
            // With no quotes, a name is up to two capitalised words after the legal form.
            let is_title = is_capitalised && written.chars().skip(1).any(char::is_lowercase);
            let follows_form = match &tokens[..] {
                [.., last] if last.is_any(&LEGAL_FORMS) => true,
                [.., form, last] => {
                    form.is_any(&LEGAL_FORMS)
                        && last.is_in_name
                        && source[last.at.end..at.start].trim().is_empty()
                }
                _ => false,
            };
            let is_in_name = is_in_name || is_title && follows_form;
            tokens.push(Token { text, at, is_capitalised, is_in_name });
        }
    }
    tokens
}

fn number_length(text: &[u8]) -> usize {
    let joins = |at: usize| {
        b".,:/-".contains(&text[at]) && text.get(at + 1).is_some_and(u8::is_ascii_digit)
    };
    (0..text.len()).find(|&at| !text[at].is_ascii_digit() && !joins(at)).unwrap_or(text.len())
}
