//! The words that are known to change nothing in how a table is read.

use super::token::{self, LEGAL_FORMS, Token};
use crate::tables::read::schema::{Column, Conventions};
use crate::tables::read::time::parse_date;

/// None of them denies, excepts or scales anything.
const WORDS: &str = "a all and are as at by for from given h in is n no of on per the to \
    в во г для дан даны за и из к на о от по с со ч все \
    data date day days daily delivery list note notes page report sheet table time unit units \
    value values total final morning draft currency \
    данные дата день сутки суток список перечень реестр сведения отчет лист таблица страница стр \
    приложение форма примечание итого время времени указан указано приведен приведено выражен \
    единица ед изм измерения значение валюта поставка утро проект год почасовой";
const MONTHS: &str = "январь февраль март апрель май мая июнь июль август сентябрь октябрь ноябрь \
    декабрь january february march april may june july august september october november december";
/// The starts of the words that show a line to be a signature.
const SIGNING: [&str; 27] = [
    "подпис",
    "исполнител",
    "составил",
    "проверил",
    "утвержда",
    "утвердил",
    "согласова",
    "руководител",
    "директор",
    "начальник",
    "диспетчер",
    "бухгалтер",
    "ответственн",
    "расшифровк",
    "фио",
    "қолы",
    "басшы",
    "орындаушы",
    "бекіт",
    "signature",
    "signed",
    "prepared",
    "approved",
    "checked",
    "director",
    "dispatcher",
    "accountant",
];
/// Those that may stand beside them.
const BESIDE_SIGNING: [&str; 14] = [
    "главн",
    "генеральн",
    "дежурн",
    "старш",
    "заместител",
    "смен",
    "отдел",
    "служб",
    "должност",
    "тел",
    "исп",
    "chief",
    "tel",
    "phone",
];
/// A console's count of rows, as in `(5 rows affected)`.
const COUNTING: &str =
    "row rows affected selected columns x строка строк строки затронуто обработано выбрано";

pub struct Vocabulary(Vec<String>);

impl Vocabulary {
    pub fn new(conventions: &Conventions) -> Self {
        let layout = conventions.layout;
        let columns = layout.tables.iter().flat_map(|schema| schema.columns);
        let names = layout.tables.iter().flat_map(|schema| schema.spellings());
        let names: Vec<String> = names.chain(columns.flat_map(Column::spellings)).collect();
        let lists = [WORDS, MONTHS, COUNTING, layout.title_words].into_iter();
        let words = lists.chain(names.iter().map(String::as_str)).flat_map(str::split_whitespace);
        Self(words.map(|word| stem(word).to_owned()).collect())
    }

    /// Whether all the tokens that `rest` marks are harmless.
    pub fn knows(&self, text: &str, tokens: &[Token], rest: &[bool]) -> bool {
        let is_signature = is_signature(text, tokens);
        let is_count = tokens
            .iter()
            .any(|own| COUNTING.split(' ').any(|word| word == own.text && word != "x"));
        let knows = |(index, token): (usize, &Token)| {
            if token.is_word() {
                // A surname or an initial, but not a whole phrase in capitals.
                let is_name = token.is_capitalised
                    && !text[token.at.clone()].chars().skip(1).any(char::is_uppercase);
                let is_of_signing = is_name
                    || token.starts_with_any(&SIGNING)
                    || token.starts_with_any(&BESIDE_SIGNING);
                return token.is_in_name
                    || token.is_any(&LEGAL_FORMS)
                    || (is_signature && is_of_signing)
                    || self.0.iter().any(|known| known == stem(&token.text));
            }
            if !token.is_number() {
                return ".,:;-–—_/\\()[]*№#'’+|&".contains(&token.text);
            }
            let is_month =
                |own: &Token| MONTHS.split(' ').any(|month| stem(month) == stem(&own.text));
            is_signature
                || is_count
                || !may_be_factor(&token.text)
                || tokens.get(index + 1).is_some_and(is_month)
                || index > 0
                    && (tokens[index - 1].is_any(&["№", "#", "no"]) || is_month(&tokens[index - 1]))
        };
        tokens.iter().enumerate().filter(|&(index, _)| rest[index]).all(knows)
    }
}

/// As `1000`, `0,01`, `1:100` and the `000` of `1 000` may.
fn may_be_factor(number: &str) -> bool {
    let is_clock = number
        .split_once(':')
        .is_some_and(|(_, minutes)| minutes.len() == 2 || minutes.contains(':'));
    // The codes of thousands and millions of roubles, and of kWh, on Russian forms.
    ["384", "385", "245"].contains(&number)
        || number.contains('0')
            && number != "01"
            && number.bytes().all(|byte| !(b'2'..=b'9').contains(&byte))
            && !is_clock
            && parse_date(number).is_none()
}

fn is_signature(text: &str, tokens: &[Token]) -> bool {
    text.contains("___")
        || text.to_lowercase().contains("м.п.")
        || tokens.iter().any(|own| own.starts_with_any(&SIGNING))
        || tokens.first().is_some_and(|own| own.is_any(&["исп", "тел"]))
}

/// Whether the text shows that it is a footnote, a signature or a count of rows, and so no name.
pub fn is_marked_as_note(text: &str) -> bool {
    let tokens = token::split(text);
    let Some(first) = tokens.first() else { return false };
    let is_phrase = text.contains(' ');
    let is_count = tokens.iter().any(Token::is_number)
        && tokens.iter().any(|own| own.is_any(&["row", "rows"]) || own.starts_with_any(&["строк"]));
    // A firm may well be called "Диспетчер".
    let is_signed = text.contains("___")
        || text.contains("М.П.")
        || is_phrase && is_signature(text, &tokens[..tokens.len().min(2)]);
    let is_dated = first.is_any(&["дата", "date", "күні"]) && tokens.iter().any(Token::is_number);
    is_signed
        || is_dated && is_phrase
        || first.is_word() && text.ends_with(':')
        || is_phrase && (is_count || first.is_any(&["*", "#", "¹", "²", "†"]))
        || first.starts_with_any(&["примечани"])
        || first.is_any(&["note", "notes", "source", "источник"]) && text.contains(':')
}

/// Whether one of the words is that of the column's name, in any of its forms.
pub fn speaks_of(tokens: &[Token], column: &Column) -> bool {
    column.spellings().any(|name| {
        let mut words = name.split(' ').filter(|word| word.len() > 2);
        words.any(|word| tokens.iter().any(|own| stem(&own.text) == stem(word)))
    })
}

/// Without the ending of a case or of the plural.
fn stem(word: &str) -> &str {
    const ENDINGS: [&str; 26] = [
        "ами", "ями", "ого", "ому", "ых", "ой", "ый", "ий", "ая", "ое", "ые", "ую", "ах", "ях",
        "ов", "ам", "ом", "а", "я", "ы", "и", "е", "у", "ю", "ь", "s",
    ];
    let stems = ENDINGS.iter().filter_map(|ending| word.strip_suffix(ending));
    stems.into_iter().find(|stem| stem.chars().count() > 2).unwrap_or(word)
}
