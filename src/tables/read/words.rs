//! The words of the tables, in English and Russian.

use crate::base::fault::cell::Label;

/// In lower case, with е for ё, and single spaces for underscores, hyphens and line breaks.
pub fn normalized(text: &str) -> String {
    let lower = text.to_lowercase().replace('ё', "е");
    let words = lower.split(|c: char| c.is_whitespace() || c == '_' || c == '-');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The words that a column takes, in lower case, and what they stand for.
pub struct Words<T: 'static> {
    /// Those that messages and templates show.
    pub names: &'static [Label],
    /// One for each name.
    pub values: &'static [T],
    pub synonyms: &'static [(&'static str, T)],
}

pub const YES_OR_NO: Words<bool> = Words {
    names: &[Label::new("yes", "да"), Label::new("no", "нет")],
    values: &[true, false],
    synonyms: &[
        ("true", true),
        ("false", false),
        ("истина", true),
        ("ложь", false),
        ("1", true),
        ("0", false),
    ],
};

impl<T: Copy> Words<T> {
    /// In any letter case.
    #[inline(always)]
    pub fn find(&self, text: &str) -> Option<T> {
        self.search(|word| word == text).or_else(|| self.find_in_any_case(text))
    }

    #[inline(never)]
    fn find_in_any_case(&self, text: &str) -> Option<T> {
        self.search(|word| word.chars().eq(text.chars().flat_map(char::to_lowercase)))
    }

    #[inline(always)]
    fn search(&self, is_it: impl Fn(&str) -> bool) -> Option<T> {
        for (name, &value) in self.names.iter().zip(self.values) {
            if is_it(name.en) || is_it(name.ru) {
                return Some(value);
            }
        }
        self.synonyms.iter().find(|(word, _)| is_it(word)).map(|&(_, value)| value)
    }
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
