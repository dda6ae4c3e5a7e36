//! Decoding in no more memory than the text needs.

use encoding_rs::{CoderResult, Encoding};

/// Enough for any single-byte code page, so that a large text is never copied as it grows.
pub fn room_for(bytes: &[u8]) -> String {
    String::with_capacity(bytes.len() + 2 * bytes.iter().filter(|byte| !byte.is_ascii()).count())
}

/// Decoding all at once would fill a buffer of up to three times the file's size.
pub fn decode_in_pieces(encoding: &'static Encoding, mut bytes: &[u8]) -> (String, bool) {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut piece) = (room_for(bytes), String::with_capacity(1 << 14));
    let mut is_broken = false;
    loop {
        piece.clear();
        let (outcome, read, has_errors) = decoder.decode_to_string(bytes, &mut piece, true);
        text.push_str(&piece);
        (bytes, is_broken) = (&bytes[read..], is_broken || has_errors);
        if outcome == CoderResult::InputEmpty {
            return (text, is_broken);
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{UTF_8, WINDOWS_1251};

    use super::*;

    #[test]
    fn letters_cross_the_ends_of_pieces() {
        let text = "Луч №7, ".repeat(9000);
        for encoding in [WINDOWS_1251, UTF_8] {
            let bytes = encoding.encode(&text).0;
            assert!(decode_in_pieces(encoding, &bytes) == (text.clone(), false));
        }
        let cut = &text.as_bytes()[..text.len() - 4];
        assert!(decode_in_pieces(UTF_8, cut).1);
    }
}
