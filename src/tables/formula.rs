//! Keeps users' text from acting as a formula when a spreadsheet opens a CSV file.
//!
//! Such text gets one apostrophe in front. So does text that only looks guarded, so that
//! [`unguard`] always gives back what was written.

/// Whether the text must be written with an apostrophe in front.
#[inline(always)]
pub fn needs_guard(text: &str) -> bool {
    // No sign of a formula is a digit, or comes after `@`.
    let is_plain = |first: u8| first > b'@' || first.is_ascii_digit();
    !text.bytes().next().is_some_and(is_plain) && starts_like_formula(text)
}

fn starts_like_formula(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    match bare.as_bytes() {
        [b'-', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => false,
        [b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r' | b'\n', ..] => true,
        _ => false,
    }
}

/// The text that a cell stands for.
pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guarding_can_be_undone() {
        for text in ["=1+1", "@SUM(A1)", "'=1", "''+x", "'plain", "-5", "-5+1", "plain"] {
            let cell = if needs_guard(text) { format!("'{text}") } else { text.to_owned() };
            assert!(!cell.starts_with(['=', '+', '@']));
            assert_eq!(unguard(&cell), text);
        }
        assert!(needs_guard("-5+1") && !needs_guard("-5"));
    }
}
