//! Appends values to a row. With millions of rows, the standard formatting would take longer than
//! the search.

use crate::hit::Cell;

pub(super) trait Put {
    fn text(&mut self, text: &str) -> &mut Self;
    fn number(&mut self, number: usize) -> &mut Self;
    fn cell(&mut self, cell: Cell) -> &mut Self;
    /// Appends `text`, with the bytes of the characters that `is_plain` rejects as `%XX`.
    fn percent_encoded(&mut self, text: &str, is_plain: impl Fn(char) -> bool) -> &mut Self;
}

impl Put for Vec<u8> {
    #[inline(always)]
    fn text(&mut self, text: &str) -> &mut Self {
        self.extend_from_slice(text.as_bytes());
        self
    }

    /// Copying a fixed size and then cutting it back is several times faster than a call to
    /// `memcpy`, and most numbers are small enough for a table.
    #[inline(always)]
    fn number(&mut self, number: usize) -> &mut Self {
        let (high, low) = (number / 10_000, number % 10_000);
        match high {
            0 if low < 10 => self.push(b'0' + low as u8),
            0 => put_digits(self, low, false),
            1..10_000 => {
                put_digits(self, high, false);
                put_digits(self, low, true);
            }
            _ => {
                put_large(self, high);
                put_digits(self, low, true);
            }
        }
        self
    }

    #[inline(always)]
    fn cell(&mut self, cell: Cell) -> &mut Self {
        match cell {
            Cell::Number(number) => self.number(number),
            Cell::Word(word) => self.text(word),
            Cell::Hundredths(hundredths) => {
                let (sign, size) =
                    (if hundredths < 0 { "-" } else { "" }, hundredths.unsigned_abs() as usize);
                self.text(sign)
                    .number(size / 100)
                    .text(".")
                    .number(size / 10 % 10)
                    .number(size % 10)
            }
        }
    }

    fn percent_encoded(&mut self, text: &str, is_plain: impl Fn(char) -> bool) -> &mut Self {
        if is_letters(text) && is_plain('a') {
            return self.text(text);
        }
        for symbol in text.chars() {
            for byte in symbol.encode_utf8(&mut [0; 4]).bytes() {
                if is_plain(symbol) {
                    self.push(byte)
                } else {
                    self.extend(format!("%{byte:02X}").bytes())
                }
            }
        }
        self
    }
}

/// Whether `text` is all ASCII letters, as most sequences are. Then no format needs to escape it.
#[inline]
pub(super) fn is_letters(text: impl AsRef<[u8]>) -> bool {
    let are_letters =
        |bytes: &[u8]| bytes.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic());
    let bytes = text.as_ref();
    // It tests 16 bytes at a time, and the last 16 overlap the others.
    match bytes.last_chunk::<16>() {
        Some(last) => bytes
            .as_chunks::<16>()
            .0
            .iter()
            .fold(are_letters(last), |all, chunk| all & are_letters(chunk)),
        None => are_letters(bytes),
    }
}

#[inline(never)]
fn put_large(out: &mut Vec<u8>, number: usize) {
    out.number(number);
}

/// Appends a number below 10,000, with its leading zeros if `with_zeros`. The table has the four
/// digits of each number as bytes, with the first digit lowest.
#[inline(always)]
fn put_digits(out: &mut Vec<u8>, number: usize, with_zeros: bool) {
    static DIGITS: [u32; 10_000] = {
        let (mut table, mut n) = ([0; 10_000], 0u32);
        while n < 10_000 {
            table[n as usize] =
                (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
            n += 1;
        }
        table
    };
    let digits = DIGITS[number];
    let skipped = if with_zeros { 0 } else { (digits | 1 << 24).trailing_zeros() / 8 };
    let len = out.len() + 4 - skipped as usize;
    out.extend_from_slice(&(digits >> (8 * skipped) | 0x3030_3030).to_le_bytes());
    out.truncate(len);
}
