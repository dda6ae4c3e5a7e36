//! The words of the tables, in English and Russian.

use crate::auction::case::Side;

/// In lower case, with е for ё, and single spaces for underscores, hyphens and line breaks.
pub fn normalized(text: &str) -> String {
    let lower = text.to_lowercase().replace('ё', "е");
    let words = lower.split(|c: char| c.is_whitespace() || c == '_' || c == '-');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

#[inline(always)]
pub fn side(text: &str) -> Option<Side> {
    const WORDS: [(&str, Side); 4] =
        [("sell", Side::Sell), ("buy", Side::Buy), ("продажа", Side::Sell), ("покупка", Side::Buy)];
    find(&WORDS, text)
}

#[inline(always)]
pub fn yes_or_no(text: &str) -> Option<bool> {
    const WORDS: [(&str, bool); 10] = [
        ("yes", true),
        ("no", false),
        ("да", true),
        ("нет", false),
        ("true", true),
        ("false", false),
        ("истина", true),
        ("ложь", false),
        ("1", true),
        ("0", false),
    ];
    find(&WORDS, text)
}

#[inline(always)]
fn find<T: Copy>(words: &[(&str, T)], text: &str) -> Option<T> {
    let exact = words.iter().find(|(word, _)| *word == text);
    exact.or_else(|| find_in_any_case(words, text)).map(|&(_, value)| value)
}

fn find_in_any_case<'w, T>(words: &'w [(&'w str, T)], text: &str) -> Option<&'w (&'w str, T)> {
    words.iter().find(|(word, _)| word.chars().eq(text.chars().flat_map(char::to_lowercase)))
}

/// Whether the text labels a totals row, as `Итого:`, `Всего по зоне` and `B1 Total` do.
pub fn is_totals_label(text: &str) -> bool {
    const LABELS: [&str; 11] = [
        "total",
        "totals",
        "subtotal",
        "sum",
        "итого",
        "итог",
        "итоги",
        "всего",
        "сумма",
        "барлығы",
        "жиыны",
    ];
    let text = normalized(text);
    let mut words = text.split([' ', ':']).filter(|word| !word.is_empty());
    words.next().into_iter().chain(words.next_back()).any(|word| LABELS.contains(&word))
}

/// Whether the text heads a column of units or currencies.
pub fn names_units(text: &str) -> bool {
    const STARTS: [&str; 6] = ["ед.", "ед изм", "единиц", "валют", "unit", "currency"];
    let text = normalized(text);
    STARTS.iter().any(|start| text.starts_with(start)) || text.ends_with(" unit")
}

/// Whether the text is what a spreadsheet shows for a formula that failed.
#[inline]
pub fn is_formula_error(text: &str) -> bool {
    const ERRORS: [&str; 15] = [
        "#N/A",
        "#REF!",
        "#VALUE!",
        "#DIV/0!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#Н/Д",
        "#ССЫЛКА!",
        "#ЗНАЧ!",
        "#ДЕЛ/0!",
        "#ИМЯ?",
        "#ЧИСЛО!",
        "#ПУСТО!",
        NO_STORED_VALUE,
    ];
    text.starts_with('#') && ERRORS.contains(&text)
}

/// Stands in a sheet for a formula whose result the workbook does not hold.
pub const NO_STORED_VALUE: &str = "#FORMULA!";
