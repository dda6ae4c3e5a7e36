//! Numbers as people read them in each language.

use crate::base::text::Lang;
use crate::base::units::Exact;

/// Every digit, in groups of three: `1,234.5` in English and `1 234,5` in Russian.
pub fn number(value: Exact, lang: Lang) -> String {
    let (separator, decimal_mark) = if lang == Lang::Ru { (' ', ",") } else { (',', ".") };
    let plain = value.to_string();
    let mut written = plain.replace('.', decimal_mark);
    let first_digit = usize::from(plain.starts_with('-'));
    let mut group = plain.find('.').unwrap_or(plain.len());
    while group > first_digit + 3 {
        group -= 3;
        written.insert(group, separator);
    }
    written
}

pub fn count(count: usize, lang: Lang) -> String {
    number(Exact::new(count as i128, 0), lang)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_writes_numbers_its_own_way() {
        assert_eq!(number(Exact::new(-123_456_789_012, 3), Lang::En), "-123,456,789.012");
        assert_eq!(number(Exact::new(12_345_678, 4), Lang::Ru), "1 234,5678");
        assert_eq!(number(Exact::new(-999, 0), Lang::En), "-999");
    }
}
