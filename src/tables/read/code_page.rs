//! Code pages: those that can be stated, and the two that can be told from the text.

mod pieces;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, KOI8_R, WINDOWS_1251};

use crate::base::fault::skeleton;
use pieces::{decode_in_pieces, room_for};

/// How much of a file is looked at to guess its code page.
const SAMPLE: usize = 1 << 16;

/// The library lacks the two Kazakh code pages. They differ from Windows-1251 only in bytes 128 to 191.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodePage {
    Standard(&'static Encoding),
    Kz1048,
    Pt154,
}

const KZ_1048: &str =
    "ЂЃ‚ѓ„…†‡€‰Љ‹ЊҚҺЏђ‘’“”•–—\u{fffd}™љ›њқһџ\u{a0}ҰұӘ¤Ө¦§Ё©Ғ«¬\u{ad}®Ү°±Ііөµ¶·ё№ғ»әҢңү";
const PT_154: &str = "ҖҒӮғ„…ҶҮҲүҠӢҢҚҺҸҗ‘’“”•–—ҳҷҡӣңқһҹ\u{a0}ЎўЈӨҘҰ§Ё©Ә«¬ӯ®Ҝ°ұІіҙө¶·ё№ә»јҪҫҝ";

impl From<&'static Encoding> for CodePage {
    fn from(encoding: &'static Encoding) -> Self {
        Self::Standard(encoding)
    }
}

impl CodePage {
    pub fn named(name: &str) -> Option<Self> {
        match name.to_lowercase().replace(['-', '_', ' '], "").as_str() {
            "kz1048" | "rk1048" | "strk10482002" => Some(Self::Kz1048),
            "pt154" | "ptcp154" | "cp154" | "cyrillicasian" => Some(Self::Pt154),
            "koi8r" => Some(KOI8_R.into()),
            _ => Encoding::for_label_no_replacement(name.as_bytes()).map(Self::Standard),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Standard(encoding) => encoding.name(),
            Self::Kz1048 => "KZ-1048",
            Self::Pt154 => "PT154",
        }
    }

    pub fn is_kazakh(self) -> bool {
        !matches!(self, Self::Standard(_))
    }

    pub fn is_single_byte(self) -> bool {
        !matches!(self, Self::Standard(encoding) if !encoding.is_single_byte())
    }

    /// The text, and whether some byte was not valid.
    pub fn decode(self, bytes: &[u8]) -> (String, bool) {
        let own = match self {
            Self::Standard(encoding) => return decode_in_pieces(encoding, bytes),
            Self::Kz1048 => KZ_1048,
            Self::Pt154 => PT_154,
        };
        let all: Vec<char> = ('\0'..='\x7f').chain(own.chars()).chain('А'..='я').collect();
        let mut text = room_for(bytes);
        text.extend(bytes.iter().map(|&byte| all[usize::from(byte)]));
        let is_broken = text.contains(char::REPLACEMENT_CHARACTER);
        (text, is_broken)
    }
}

fn sample(bytes: &[u8]) -> Vec<u8> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    lines.flatten().copied().take(SAMPLE).collect()
}

/// Windows-1251 or CP866, unless the text would be garbled in them.
pub fn guess(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = sample(bytes);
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
    let is_likely = (guess == WINDOWS_1251 || is_regular) && !is_koi8(&sample)
        || has_russian_words(WINDOWS_1251);
    (is_likely && kazakh_letter(bytes).is_none()).then_some(WINDOWS_1251)
}

/// Where the text is not in Windows-1251: a word that shows it, and the code pages that it may be in.
pub fn suspects(bytes: &[u8]) -> Option<(&[u8], &'static [CodePage])> {
    static KOI8: [CodePage; 1] = [CodePage::Standard(KOI8_R)];
    let (at, pages) = match kazakh_letter(bytes) {
        Some(at) => (at, &[CodePage::Kz1048, CodePage::Pt154][..]),
        None => (
            bytes.iter().position(|&byte| byte >= 0xC0).filter(|_| is_koi8(&sample(bytes)))?,
            &KOI8[..],
        ),
    };
    let start = bytes[..at].iter().rposition(u8::is_ascii).map_or(0, |before| before + 1);
    Some((bytes[start..].split(u8::is_ascii).next()?, pages))
}

/// Text of another code page, read as Cyrillic, mixes alphabets or letter cases within its words.
fn is_regular_word(word: &str) -> bool {
    let is_capitals = word.chars().all(char::is_uppercase);
    if word.contains(|letter: char| letter.is_ascii()) {
        return word.is_ascii() || (is_capitals && skeleton(word).is_ascii());
    }
    // The unit keeps its capital after a prefix, as in кВт.
    is_capitals || word.replacen("Вт", "вт", 1).chars().skip(1).all(char::is_lowercase)
}

/// Where the Kazakh code pages have their own letters, Windows-1251 has Serbian letters, signs, or
/// Belarusian and Ukrainian letters. The last are believed where those languages can have them.
fn kazakh_letter(bytes: &[u8]) -> Option<usize> {
    let is_kazakh = |at: usize| {
        let near = |at: Option<usize>| {
            let byte = at.and_then(|at| bytes.get(at..=at)).unwrap_or(b" ");
            WINDOWS_1251
                .decode_without_bom_handling(byte)
                .0
                .to_lowercase()
                .chars()
                .next()
                .unwrap_or(' ')
        };
        let (before, after) = (near(at.checked_sub(1)), near(Some(at + 1)));
        let is_cyrillic = |letter| ('а'..='џ').contains(&letter);
        let follows = |letters: &str| letters.contains(before);
        match near(Some(at)) {
            'ђ' | 'ѓ' | 'љ' | 'њ' | 'ќ' | 'ћ' | 'џ' | 'ј' | 'ѕ' | 'ґ' => true,
            'ў' => {
                !follows("аеёіоуыэюя")
                    && (bytes[at] == 0xA1 || is_cyrillic(before) || is_cyrillic(after))
            }
            'ї' => !follows("аеєиіїоуюя'’") || "ыэ".contains(after),
            'є' if is_cyrillic(before) || follows("'’") => {
                !follows("аеєиіїоуюяь'’") || "аыоуэ".contains(after)
            }
            'є' => is_cyrillic(after) && !"вд".contains(after),
            '±' | 'µ' | '¤' | '¦' | '‡' | '‰' | '‚' => is_cyrillic(after),
            _ => false,
        }
    };
    let is_rare = |byte: u8| (0x80..0xC0).contains(&byte) && !b"\xa0\xab\xbb\xb8".contains(&byte);
    (0..bytes.len()).find(|&at| is_rare(bytes[at]) && is_kazakh(at))
}

/// Whether a file is plainly in Windows-1251, though KOI8-R is stated for the case's other files.
pub fn contradicts(bytes: &[u8], stated: CodePage) -> bool {
    stated == KOI8_R.into()
        && bytes.split(|&byte| byte < 0xC0).any(is_capitalized)
        && guess(bytes) == Some(WINDOWS_1251)
}

/// In Windows-1251.
fn is_small(letter: &u8) -> bool {
    *letter >= 0xE0
}

fn is_capitalized(word: &[u8]) -> bool {
    word.len() > 2 && !is_small(&word[0]) && word[1..].iter().all(is_small)
}

/// KOI8-R has the letters of Windows-1251 in another order, and its capitals where that has the
/// small ones. So words in one case look regular, and only the choice of letters tells the two apart.
fn is_koi8(sample: &[u8]) -> bool {
    let mut words: Vec<&[u8]> =
        sample.split(|&byte| byte < 0xC0).filter(|word| word.len() > 1).collect();
    words.sort_unstable();
    words.dedup();
    let is_known = |word: &&[u8]| {
        let word = WINDOWS_1251.decode_without_bom_handling(word).0.to_lowercase();
        ["да", "нет", "час", "руб", "коп", "тг", "тыс", "млн", "мвт", "квт"]
            .contains(&word.as_str())
    };
    if words.iter().any(|word| is_capitalized(word) || is_known(word)) {
        return false;
    }
    let rarity = |encoding: &'static Encoding| -> usize {
        words
            .iter()
            .map(|word| rarity(&encoding.decode_without_bom_handling(word).0.to_lowercase()))
            .sum()
    };
    // Abbreviations are odd words, but nobody writes them, or names, in small letters.
    let has_capitals = words.iter().any(|word| !word.iter().any(is_small));
    rarity(KOI8_R) + if has_capitals { 8 } else { 0 } < rarity(WINDOWS_1251)
}

/// About the bits that it takes to tell the word from other Russian ones, less three for each letter.
fn rarity(word: &str) -> usize {
    const BY_FREQUENCY: [&str; 6] = ["оеаинт", "срвлк", "мдпуя", "ыьгзбчэ", "йхжшюц", "щфъ"];
    let before = [' '].into_iter().chain(word.chars());
    let bits = |(before, letter): (char, char)| {
        let follows_consonant = !" аеиоуыэюяйьъ".contains(before);
        let is_misplaced = match letter {
            'й' => follows_consonant,
            'ь' | 'ъ' | 'ы' => !follows_consonant,
            'а' | 'о' | 'у' | 'э' => "ьъы".contains(before),
            _ => false,
        };
        let rank = BY_FREQUENCY.iter().position(|letters| letters.contains(letter));
        rank.unwrap_or(BY_FREQUENCY.len()) + if is_misplaced { 6 } else { 0 }
    };
    before.zip(word.chars()).map(bits).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(text: &str, page: CodePage) -> Vec<u8> {
        let byte = |letter| (0..=255).find(|&byte| page.decode(&[byte]).0.starts_with(letter));
        text.chars().map(|letter| byte(letter).unwrap()).collect()
    }

    #[test]
    fn kazakh_names_are_never_taken_for_windows_1251() {
        for page in [CodePage::Kz1048, CodePage::Pt154] {
            assert_eq!(page.decode(&(0..=255).collect::<Vec<u8>>()).0.chars().last(), Some('я'));
            for name in [
                "Түркістан",
                "Өскемен",
                "Шығыс",
                "Сарыағаш",
                "Нұр",
                "Ұлытау",
                "Үміт",
                "Сәуле",
                "Көкшетау",
                "Әсем",
                "ЖАРЫҚ",
            ] {
                assert_eq!(guess(&encoded(&format!("участник;{name}"), page)), None, "{name}");
            }
        }
    }

    #[test]
    fn koi8_is_told_from_windows_1251_in_either_case() {
        for name in [
            "СЕВЕРНАЯ ГЭС",
            "ТЭЦ ВОСТОК",
            "ИНТЕР РАО",
            "Северная ГЭС",
            "энергосбыт",
            "продажа;да",
            "БЕЛЭНЕРГО",
        ] {
            assert_eq!(guess(&KOI8_R.encode(name).0), None, "{name}");
            assert_eq!(guess(&WINDOWS_1251.encode(name).0), Some(WINDOWS_1251), "{name}");
        }
        for name in [
            "ТЭЦ",
            "ЖЭО;ФСК;ЕЭС",
            "ЭГРЭС;АЖК;ЮКЭК",
            "да;нет",
            "руб",
            "Магілёўэнерга",
            "Київ",
            "Підприємство",
            "5 ± 1",
        ] {
            assert_eq!(guess(&WINDOWS_1251.encode(name).0), Some(WINDOWS_1251), "{name}");
        }
    }
}
