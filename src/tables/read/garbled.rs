//! Text that some program has already read in the wrong code page, and saved.

use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1251, WINDOWS_1252};

use crate::base::fault::{Fault, excerpt};
use crate::base::text::text;

pub fn is_garbled(text: &str) -> bool {
    let was_utf8 = |encoding: &'static Encoding| {
        let (bytes, _, is_lossy) = encoding.encode(text);
        let letters = |text: &str| text.chars().filter(|&letter| is_cyrillic(letter)).count();
        // A no-break space, which is half of a letter there, may have become an ordinary one.
        let (valid, broken) = bytes.utf8_chunks().fold((0, 0), |(valid, broken), chunk| {
            (valid + letters(chunk.valid()), broken + chunk.invalid().len())
        });
        !is_lossy && valid >= 2 + 2 * broken
    };
    // No Western word has only accented letters.
    let is_western =
        |word: &str| word.chars().count() > 2 && word.chars().all(|c| ('À'..='ÿ').contains(&c));
    // A letter that the code page lacked was saved as a question mark.
    let has_lost_letters =
        text.split('?').skip(1).any(|rest| rest.starts_with(is_cyrillic)) || text.contains("???");
    has_lost_letters
        || !text.is_ascii()
            && (text
                .split(|c: char| !c.is_alphabetic())
                .any(|word| is_western(word) || is_koi8(word))
                || has_stray_signs(text)
                || text.contains(['–', '—'])
                    && text.contains(['µ', '∞', 'æ', '∏', 'Ω', 'Ç', '≠'])
                    && was_utf8(MACINTOSH)
                || text.contains(['Р', 'С']) && was_utf8(WINDOWS_1251)
                || text.contains(['Ð', 'Ñ']) && was_utf8(WINDOWS_1252))
}

fn is_cyrillic(letter: char) -> bool {
    ('Ѐ'..='ӿ').contains(&letter)
}

/// KOI8-R and Windows-1251 swap the letter cases, as in `яРЕОЭ`. A short one may be a `мГЭС`.
fn is_koi8(word: &str) -> bool {
    word.starts_with(char::is_lowercase)
        && word.chars().count() > 4
        && word.chars().all(is_cyrillic)
        && word.chars().skip(1).all(char::is_uppercase)
}

/// What the letters of Latin-1, CP866 and the Kazakh code pages become in one another.
fn has_stray_signs(text: &str) -> bool {
    let is_stray = |(before, sign): (char, char)| {
        matches!(sign, '\u{80}'..='\u{9f}' | '─'..='▓')
            || "ЂЃЉЊЌЋЏЈЅђѓљњќћџјѕ".contains(sign)
            || "ҐЇЎЄ".contains(sign) && is_cyrillic(before) && before.is_lowercase()
    };
    [' '].into_iter().chain(text.chars()).zip(text.chars()).any(is_stray)
}

/// It names no place.
pub fn fault(cell: &str) -> Fault {
    let cell = excerpt(cell);
    let problem = text!(
        "\"{cell}\" is garbled: the text has been through the wrong encoding",
        "текст «{cell}» искажён: он был открыт или сохранён в неверной кодировке"
    );
    let remedy = text!(
        "export the table again from its source, as UTF-8 or as a workbook",
        "выгрузите таблицу из источника заново, в UTF-8 или в виде книги"
    );
    Fault::new("encoding", problem, remedy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_garbled_names_are_taken_for_it() {
        for name in ["Северная ГЭС", "Россети", "Сібір", "РАО", "Қуат"]
        {
            assert!(!is_garbled(name), "{name}");
            for encoding in [WINDOWS_1251, WINDOWS_1252] {
                assert!(is_garbled(&encoding.decode(name.as_bytes()).0), "{name}");
            }
        }
        for name in
            ["Ñåâåðíàÿ", "?уат", "???????? ???", "яРЕОЭ", "‘вҐЇм", "╤Єхя№", "Ќуат", "–°—Ç–µ–ø—å"]
        {
            assert!(is_garbled(name), "{name}");
        }
        assert!(
            !["Électricité", "Ñandú", "Who?", "Что? Где?", "мГЭС-2", "Магілёўэнерга"]
                .into_iter()
                .any(is_garbled)
        );
    }
}
