//! Prints a whole number with a decimal mark set into it.

use super::Exact;

/// The digits that are worked out at once, one in each byte of a word.
const GROUP: u32 = 8;
const GROUP_LIMIT: u64 = 10_u64.pow(GROUP);

/// Room for a sign, 16 digits, a mark, and the whole words in which they are written.
const ROOM: usize = 32;

impl Exact {
    /// Appends the plain decimal form, with no exponent and no trailing zeros.
    pub fn write(self, mark: u8, out: &mut Vec<u8>) {
        out.extend((self.mantissa < 0).then_some(b'-'));
        let mut buffer = itoa::Buffer::new();
        let (digits, scale) =
            (buffer.format(self.mantissa.unsigned_abs()).as_bytes(), self.scale as usize);
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
        out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        if let Some(last) = fraction.iter().rposition(|&digit| digit != b'0') {
            out.push(mark);
            out.resize(out.len() + scale - fraction.len(), b'0');
            out.extend_from_slice(&fraction[..=last]);
        }
    }

    /// Writes the same more quickly and gives its length, unless it is a long number.
    ///
    /// The lengths of a table's numbers follow no pattern, so this takes hardly a branch on them.
    #[inline(always)]
    pub fn write_short(self, mark: u8, out: &mut [u8; ROOM]) -> Option<usize> {
        let (mantissa, scale) = (i64::try_from(self.mantissa).ok()?, self.scale);
        let size = mantissa.unsigned_abs();
        if size >= GROUP_LIMIT * GROUP_LIMIT || scale >= GROUP {
            return None;
        }
        out[0] = b'-';
        let mut end = usize::from(mantissa < 0);
        let mut append = |digits: u64, length: u32| {
            out[end..end + 8].copy_from_slice(&digits.to_le_bytes());
            end += length as usize;
        };
        let as_text = |digits: u64| digits | u64::from_le_bytes([b'0'; 8]);
        let (digits, zeros) = if size < GROUP_LIMIT {
            let digits = spread(size);
            (digits, (digits.trailing_zeros() / 8).min(GROUP - 1 - scale))
        } else {
            let high = spread(size / GROUP_LIMIT);
            let zeros = high.trailing_zeros() / 8;
            append(as_text(high) >> (8 * zeros), GROUP - zeros);
            (spread(size % GROUP_LIMIT), 0)
        };
        append(as_text(digits) >> (8 * zeros), GROUP - scale - zeros);
        // The mark takes the place of the last whole digit.
        let fraction = digits >> (8 * (GROUP - 1 - scale)) & !0xff;
        append(as_text(fraction) & !0xff | u64::from(mark), GROUP - fraction.leading_zeros() / 8);
        Some(end)
    }

    /// Appends the number with every decimal of its scale.
    pub fn write_fixed(self, mark: u8, out: &mut Vec<u8>) {
        let start = out.len();
        self.write(mark, out);
        let written = out[start..].iter().rev().position(|&byte| byte == mark);
        out.extend((written.is_none() && self.scale > 0).then_some(mark));
        out.resize(out.len() + self.scale as usize - written.unwrap_or(0), b'0');
    }

    /// Writes the same more quickly and gives its length, unless it is long.
    pub fn write_short_fixed(self, mark: u8, out: &mut [u8; ROOM]) -> Option<usize> {
        // A short number is written with its mark and all its decimals, and only then cut.
        let (length, scale) = (self.write_short(mark, out)?, self.scale as usize);
        let whole = out[..length].iter().position(|&byte| byte == mark).unwrap_or(length);
        Some(if scale == 0 { whole } else { whole + 1 + scale })
    }
}

/// The digits of a number below [`GROUP_LIMIT`], the first in the lowest byte. Each step halves
/// all the groups at once, and divides by multiplying and shifting.
#[inline(always)]
fn spread(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let high = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = high | ((fours - 100 * high) << 16);
    let high = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    high | ((twos - 10 * high) << 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_print_as_any_do() {
        let factors =
            [1, -7, 1_000, 10_001, 99_999_989, -100_000_000, 100_010_001, 999_899_999_999];
        for mantissa in factors.iter().flat_map(|factor| (0..=10_001).map(move |n| n * factor)) {
            for scale in 0..GROUP {
                let (mut short, mut any) = ([0; ROOM], Vec::new());
                let length = Exact::new(mantissa, scale).write_short(b',', &mut short).unwrap();
                Exact::new(mantissa, scale).write(b',', &mut any);
                assert_eq!(short[..length], any, "{mantissa} at the scale {scale}");
            }
        }
        assert_eq!(Exact::new(10_i128.pow(16), 0).write_short(b',', &mut [0; ROOM]), None);
        assert_eq!(Exact::new(1, GROUP).write_short(b',', &mut [0; ROOM]), None);
    }
}
