//! Bytes to text.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::code_page::{self, CodePage};
use super::content::Content;
use crate::base::fault::{Fault, Place, excerpt};
use crate::base::text::{Text, text};

pub struct Decoded {
    /// In its [`plain_form`], with no byte-order mark, and a line feed in every line end.
    pub text: Arc<String>,
    pub encoding: CodePage,
}

/// `stated` is the code page of a file that is not Unicode. The fault names a line, but no file.
pub fn decode(
    bytes: &Content,
    stated: Option<CodePage>,
    settings_file: &str,
) -> Result<Decoded, Box<Fault>> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (encoding.into(), &bytes[length..]),
        None => (detect(bytes, stated, settings_file)?, &bytes[..]),
    };
    let is_utf8 = encoding == UTF_8.into();
    let (mut text, is_broken) = match bytes.as_utf8() {
        Some(text) if is_utf8 && text.len() == body.len() => (text.clone(), false),
        _ => {
            let (text, is_broken) = encoding.decode(body);
            (Arc::new(text), is_broken)
        }
    };
    // In UTF-8 the damage stays within its own cell, and is that cell's fault.
    if (is_broken && !is_utf8) || text.starts_with('\0') {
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
    stated: Option<CodePage>,
    settings_file: &str,
) -> Result<CodePage, Box<Fault>> {
    if let Some(encoding) = utf16_without_mark(bytes) {
        return Ok(encoding.into());
    }
    if bytes.as_utf8().is_some() {
        return Ok(UTF_8.into());
    }
    if let Some(encoding) = stated.filter(|&stated| !code_page::contradicts(bytes, stated)) {
        return Ok(encoding);
    }
    if is_damaged_utf8(bytes) {
        return Ok(UTF_8.into());
    }
    let is_one_line =
        || bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).nth(1).is_none();
    let guess = code_page::guess(bytes).or_else(|| is_one_line().then_some(UTF_8));
    guess.map(CodePage::from).ok_or_else(|| {
        let word =
            code_page::suspects(bytes).and_then(|(word, _)| memchr::memmem::find(bytes, word));
        let first = word.or_else(|| bytes.iter().position(|byte| !byte.is_ascii())).unwrap_or(0);
        unknown_code_page(bytes, Some(line_at(&bytes[..first])), settings_file)
    })
}

/// Shows a word as each likely code page has it, so that the reader can tell which is right.
pub fn unknown_code_page(bytes: &[u8], line: Option<u32>, settings_file: &str) -> Box<Fault> {
    let problem = text!(
        "the file's encoding is not UTF-8 or UTF-16, and does not look like Windows-1251",
        "кодировка файла — не UTF-8 и не UTF-16 и не похожа на Windows-1251"
    );
    let mut fault = refusal(problem, line, settings_file);
    if let Some((word, pages)) = code_page::suspects(bytes) {
        for page in pages.iter().copied().chain([WINDOWS_1251.into()]) {
            let (name, word) = (page.name(), excerpt(&page.decode(word).0));
            let reading = text!(
                "; with \"{name}\" the text has \"{word}\"",
                "; при \"{name}\" в тексте будет «{word}»"
            );
            fault.remedy.en.push_str(&reading.en);
            fault.remedy.ru.push_str(&reading.ru);
        }
    }
    fault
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
