//! Bytes to text.

use std::sync::Arc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::content::Content;
use crate::base::fault::{Fault, Place, skeleton};
use crate::base::text::{Text, text};

/// How much of a file is looked at to guess its code page.
const SAMPLE: usize = 1 << 16;

pub struct Decoded {
    /// In its [`plain_form`], with no byte-order mark, and a line feed in every line end.
    pub text: Arc<String>,
    pub encoding: &'static Encoding,
}

/// `stated` is the code page of a file that is not Unicode. The fault names a line, but no file.
pub fn decode(
    bytes: &Content,
    stated: Option<&'static Encoding>,
    settings_file: &str,
) -> Result<Decoded, Box<Fault>> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (encoding, &bytes[length..]),
        None => (detect(bytes, stated, settings_file)?, &bytes[..]),
    };
    let (mut text, is_broken) = match bytes.as_utf8() {
        Some(text) if encoding == UTF_8 && text.len() == body.len() => (text.clone(), false),
        _ => {
            let (text, is_broken) = encoding.decode_without_bom_handling(body);
            (Arc::new(text.into_owned()), is_broken)
        }
    };
    // In UTF-8 the damage stays within its own cell, and is that cell's fault.
    if (is_broken && encoding != UTF_8) || text.starts_with('\0') {
        let name = encoding.name();
        let before = &text.as_bytes()[..text.find('\u{fffd}').unwrap_or(0)];
        let problem = text!(
            "the file's encoding is {name}, but this line is not valid in it",
            "кодировка файла — {name}, но эта строка в ней не читается"
        );
        return Err(refusal(problem, Some(line_at(before)), settings_file));
    }
    let lone_return = |at: usize| text.as_bytes().get(at + 1) != Some(&b'\n');
    if memchr::memchr_iter(b'\r', text.as_bytes()).any(lone_return) {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if let Some(plain) = plain_form(&text) {
        text = plain.into();
    }
    Ok(Decoded { text, encoding })
}

/// The text with composed letters and ordinary spaces, where it differs: names that look the same
/// must be the same.
pub fn plain_form(text: &str) -> Option<String> {
    let bytes = text.as_bytes();
    // Neither ASCII nor Cyrillic needs composing unless a combining accent (0xCC, 0xCD) follows,
    // and a no-break space starts with 0xC2.
    memchr::memchr3(0xC2, 0xCC, 0xCD, bytes)?;
    let has_accents = memchr::memchr2(0xCC, 0xCD, bytes).is_some() && !is_nfc(text);
    let has_spaces = text.contains('\u{a0}');
    match (has_accents, has_spaces) {
        (true, _) => Some(text.replace('\u{a0}', " ").nfc().collect()),
        (false, true) => Some(text.replace('\u{a0}', " ")),
        (false, false) => None,
    }
}

/// The number of the line that follows this text.
pub fn line_at(before: &[u8]) -> u32 {
    memchr::memchr_iter(b'\n', before).count() as u32 + 1
}

fn detect(
    bytes: &Content,
    stated: Option<&'static Encoding>,
    settings_file: &str,
) -> Result<&'static Encoding, Box<Fault>> {
    if let Some(encoding) = utf16_without_mark(bytes) {
        return Ok(encoding);
    }
    if bytes.as_utf8().is_some() {
        return Ok(UTF_8);
    }
    if let Some(encoding) = stated {
        return Ok(encoding);
    }
    if is_damaged_utf8(bytes) {
        return Ok(UTF_8);
    }
    let is_one_line =
        || bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).nth(1).is_none();
    guess_code_page(bytes).or_else(|| is_one_line().then_some(UTF_8)).ok_or_else(|| {
        let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
        let problem = text!(
            "the file's encoding is not UTF-8 or UTF-16, and does not look like Windows-1251",
            "кодировка файла — не UTF-8 и не UTF-16 и не похожа на Windows-1251"
        );
        refusal(problem, Some(line_at(&bytes[..first])), settings_file)
    })
}

/// In UTF-16, every other byte of Latin and Cyrillic text is 0 or 4.
fn utf16_without_mark(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let is_high = |side: usize| {
        2 * pairs().filter(|pair| matches!(pair[side], 0 | 4)).count() > pairs().count()
    };
    match (is_high(0), is_high(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Text in a code page is hardly ever valid UTF-8 for a few letters running, or for most of them.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        let mut runs = chunk.valid().split(|character: char| character.is_ascii());
        if runs.any(|run| run.chars().nth(3).is_some()) {
            return true;
        }
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        broken += chunk.invalid().len();
    }
    valid > broken
}

fn guess_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    // Windows-1251 has Serbian letters where the two Kazakh code pages have their own.
    const SERBIAN: &[u8] =
        b"\x80\x81\x83\x8a\x8c\x8d\x8e\x8f\x90\x9a\x9c\x9d\x9e\x9f\xa3\xbc\xbd\xbe";
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let guess = detector.guess(Some(b"ru"), Utf8Detection::Deny);
    let has_russian_words = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling(&sample).0.to_lowercase();
        ["зон", "продажа", "покупка", "тариф", "участник"].iter().any(|word| text.contains(word))
    };
    if guess == IBM866 && has_russian_words(IBM866) {
        return Some(IBM866);
    }
    // The detector needs whole sentences, and a file may have only a few abbreviations.
    let text = WINDOWS_1251.decode_without_bom_handling(&sample).0;
    let is_regular = text.split(|character: char| !character.is_alphabetic()).all(is_regular_word);
    let is_likely = guess == WINDOWS_1251 || is_regular || has_russian_words(WINDOWS_1251);
    let has_serbian = bytes.iter().any(|byte| !byte.is_ascii() && SERBIAN.contains(byte));
    (is_likely && !has_serbian).then_some(WINDOWS_1251)
}

/// Text of another code page, read as Cyrillic, mixes alphabets or letter cases within its words.
fn is_regular_word(word: &str) -> bool {
    let is_capitals = word.chars().all(char::is_uppercase);
    if word.contains(|letter: char| letter.is_ascii()) {
        return word.is_ascii() || (is_capitals && skeleton(word).is_ascii());
    }
    is_capitals || word.chars().skip(1).all(char::is_lowercase)
}

fn refusal(problem: Text, line: Option<u32>, settings_file: &str) -> Box<Fault> {
    let remedy = text!(
        "save it as UTF-8, or name a table's code page in {settings_file}, as in encoding = \"windows-1251\"",
        "сохраните его в UTF-8 или укажите кодировку таблиц в {settings_file}, например encoding = \"windows-1251\""
    );
    Box::new(Fault::new("encoding", problem, remedy).at(Place { line, ..Place::default() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Option<String> {
        Some(decode(&bytes.to_vec().into(), None, "").ok()?.text.to_string())
    }

    #[test]
    fn a_few_russian_letters_are_enough_for_windows_1251() {
        for text in [
            "B1,Иванов,5",
            "B1,ТОО Свет,5",
            "B1,ГЭС-1,5",
            "B1,1\u{a0}200",
            "B1,да",
            "B1,КZ-N",
            "B1,АО «Інтер»",
        ] {
            assert_eq!(decoded(&WINDOWS_1251.encode(text).0), Some(text.replace('\u{a0}', " ")));
        }
    }

    #[test]
    fn unicode_needs_no_mark() {
        let text = "заявка\tҚуат\n";
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decoded(&bytes).unwrap(), text);
        assert_eq!(decoded("и\u{306}\ra\r\n".as_bytes()).unwrap(), "й\na\n");
    }

    #[test]
    fn damage_is_marked_and_kazakh_code_pages_are_refused() {
        let damaged = ["Энерго\nСбыт ".as_bytes(), b"\xe9"].concat();
        assert_eq!(decoded(&damaged).unwrap(), "Энерго\nСбыт \u{fffd}");
        let kz_1048 = [&WINDOWS_1251.encode("участник\n").0, &b"\x8d\xf3\xe0\xf2"[..]].concat();
        assert!(decoded(&kz_1048).is_none());
    }
}
