//! The words of the tables, in English and Russian.

use std::borrow::Cow;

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
        ("t", true),
        ("f", false),
        ("y", true),
        ("n", false),
        ("д", true),
        ("н", false),
        ("иә", true),
        ("жоқ", false),
        ("1.0", true),
        ("0.0", false),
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

/// Whether the text is what a database or a data frame writes for an empty cell.
pub fn is_null(text: &str) -> bool {
    const WORDS: [&str; 8] = ["null", "\\N", "nan", "na", "n/a", "nat", "none", "nil"];
    let word = text.trim_start_matches(['<', '(', '[']).trim_end_matches(['>', ')', ']']);
    WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether the text is a dash alone, as an accountant's format shows 0.
pub fn is_dash(text: &str) -> bool {
    matches!(text, "-" | "–" | "—" | "−" | "‑" | "‒" | "--")
}

/// Without any "без НДС". Amounts are always read as net of VAT, so that says nothing new.
pub fn without_net_of_tax(text: &str) -> Cow<'_, str> {
    const BEFORE: [&str; 12] = [
        "без",
        "без учета",
        "ex",
        "ex.",
        "excl",
        "excl.",
        "excluding",
        "exclusive of",
        "without",
        "net of",
        "w/o",
        "no",
    ];
    const AFTER: [&str; 4] = ["VAT excluded", "VAT excl.", "ҚҚС-сыз", "ҚҚС сыз"];
    if let Some(phrase) = AFTER.iter().find(|phrase| text.contains(*phrase)) {
        return without_net_of_tax(&text.replacen(phrase, "без НДС", 1)).into_owned().into();
    }
    let found =
        ["НДС", "ндс", "Ндс", "VAT", "vat", "Vat"].iter().find_map(|tax| text.split_once(tax));
    let Some((before, after)) = found else { return text.into() };
    let starts = before.rmatch_indices([' ', '_', ',', '(', '[', '\n', '\u{a0}']).take(4);
    let mut starts = starts.map(|(at, sign)| at + sign.len()).chain([0]);
    let Some(start) = starts.find(|&at| BEFORE.contains(&normalized(&before[at..]).as_str()))
    else {
        return text.into();
    };
    let is_filler = |c: char| c.is_whitespace() || c == ',' || c == '_';
    let (before, after) = (before[..start].trim_end_matches(is_filler), after.trim_start());
    match (before.strip_suffix(['(', '[']), after.strip_prefix([')', ']'])) {
        (Some(before), Some(after)) => format!("{}{after}", before.trim_end()),
        (Some(_), None) => format!("{before}{}", after.trim_start_matches(is_filler)),
        _ if after.starts_with(char::is_alphabetic) => format!("{before} {after}"),
        _ => format!("{before}{after}"),
    }
    .into()
}

/// Whether the text speaks of VAT.
pub fn names_tax(text: &str) -> bool {
    text.to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .any(|word| matches!(word, "ндс" | "vat"))
}

/// Whether the text is what a spreadsheet, in any language, shows for a formula that failed.
#[inline]
pub fn is_formula_error(text: &str) -> bool {
    match text.as_bytes() {
        [b'#', ..] => is_error_name(&text[1..]),
        // LibreOffice's `Err:502` and `Ошибка:502`.
        [.., b':', b'5', _, _] => text.starts_with("Err:") || text.starts_with("Ошибка:"),
        _ => false,
    }
}

/// What follows the `#`. A bid may well be called `#12` or `#A`.
#[cold]
fn is_error_name(name: &str) -> bool {
    const WITH_NO_MARK: [&str; 13] = [
        "NV",
        "NB",
        "YOK",
        "SAKNAS",
        "HIÁNYZIK",
        "NENÍ_K_DISPOZICI",
        "GETTING_DATA",
        "Error",
        "Deleted",
        "Ошибка",
        "Удалено",
        "ОЖИДАНИЕ_ДАННЫХ",
        "N.A.",
    ];
    let is_marked = name.ends_with(['!', '?']) && name.contains(char::is_alphabetic);
    // `N/A`, `Н/Д` and their like.
    let is_initials = name.split_once('/').is_some_and(|(first, second)| {
        [first, second]
            .iter()
            .all(|part| part.chars().count() == 1 && part.starts_with(char::is_uppercase))
    });
    // A column too narrow for its value.
    let is_hashes = name.len() > 1 && name.bytes().all(|byte| byte == b'#');
    is_marked || is_initials || is_hashes || WITH_NO_MARK.contains(&name)
}

/// Stands in a sheet for a formula whose result the workbook does not hold.
pub const NO_STORED_VALUE: &str = "#FORMULA!";
