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
        match number {
            0..10 => self.push(b'0' + number as u8),
            10..10_000 => put_digits(self, number, false),
            _ => put_large(self, number),
        }
        self
    }

    #[inline(always)]
    fn cell(&mut self, cell: Cell) -> &mut Self {
        match cell {
            Cell::Number(number) => self.number(number),
            Cell::Word(word) => self.text(word),
            Cell::Hundredths(hundredths) => put_hundredths(self, hundredths),
        }
    }

    fn percent_encoded(&mut self, text: &str, is_plain: impl Fn(char) -> bool) -> &mut Self {
        if is_letters(text.as_bytes()) && is_plain('a') {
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
#[inline(never)]
pub(super) fn is_letters(bytes: &[u8]) -> bool {
    let are_letters =
        |bytes: &[u8]| bytes.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic());
    // It tests 16 bytes at a time, and the last 16 overlap the others.
    match bytes.last_chunk::<16>() {
        Some(last) => {
            are_letters(last) && bytes.as_chunks::<16>().0.iter().all(|chunk| are_letters(chunk))
        }
        None => are_letters(bytes),
    }
}

/// Appends a number of five digits or more. Like [`put_hundredths`], it is not inlined, since each
/// format would get a copy for each column of each search.
#[inline(never)]
fn put_large(out: &mut Vec<u8>, number: usize) {
    match number / 10_000 {
        high @ 0..10_000 => put_digits(out, high, false),
        high => put_large(out, high),
    }
    put_digits(out, number % 10_000, true);
}

#[inline(never)]
fn put_hundredths(out: &mut Vec<u8>, hundredths: i32) -> &mut Vec<u8> {
    let (sign, size) = (if hundredths < 0 { "-" } else { "" }, hundredths.unsigned_abs() as usize);
    out.text(sign).number(size / 100).text(".").number(size / 10 % 10).number(size % 10)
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
