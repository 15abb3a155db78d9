//! The rows of a TSV that hold only a short name, whole numbers, our own words and perhaps a short
//! sequence of letters with its structure.
//!
//! `find` can give a row for each base, and the general writer then takes longer than the search.
//! It asks anew for each row what to write, and for each cell whether there is room. Here a row is
//! written into a window that no row can outgrow, so its cells need no checks and its length stays
//! in a register. The cells and their digits come from the same code, so the bytes are the same.
//!
//! Neighbouring rows have nearly the same positions, so their first digits are worked out once.

use super::ROWS_AHEAD;
use super::digits::{GROUP, group, tab_and_head};
use super::put::is_letters;
use crate::error::Result;
use crate::hit::{Cell, Column, Hit};
use crate::runtime::memory;

pub(crate) const PLAIN_ROWS: &str = "plain rows";

const MAX_NAME: usize = 32;
/// Three groups of digits cover the positions in such a record, even as a circle.
const MAX_RECORD: usize = GROUP.pow(3) / 2;
const MAX_COLUMNS: usize = 12;
const MAX_SEQUENCE: usize = 256;
/// The marks of a structure are stored so many at a time.
const MARKS: usize = 32;
/// A cell moves on by at most 16 bytes, and a store may reach beyond what it adds.
const WINDOW: usize = MAX_NAME + 16 * MAX_COLUMNS + 2 * (1 + MAX_SEQUENCE) + MARKS;
/// Room is made for about so many rows at a time, which then stay in the nearest cache.
const ROWS_PER_STEP: usize = 128;
const USUAL_ROW: usize = 64;
/// So many columns come first that are positions: the start, the end and the pivot.
const POSITIONS: usize = 3;

/// Whether [`write`] can write hits of this type in such a record.
#[inline(always)]
pub(super) fn suits<T: Hit>(name: &[u8], record_len: usize) -> bool {
    const fn are_plain(columns: &[Column]) -> bool {
        match columns {
            [] => true,
            [first, rest @ ..] => first.dtype.as_bytes()[0] != b'f' && are_plain(rest),
        }
    }
    (const { !T::HAS_CIGAR && T::COLUMNS.len() <= MAX_COLUMNS && are_plain(T::COLUMNS) })
        && name.len() <= MAX_NAME
        && record_len <= MAX_RECORD
}

/// The sequence of `hit`, if [`write`] can write it. The `record` starts at `origin`.
#[inline(always)]
pub(super) fn letters<'r>(hit: &impl Hit, record: &'r [u8], origin: usize) -> Option<&'r [u8]> {
    let span = hit.span();
    let letters = record.get(span.start - origin..span.end - origin)?;
    (hit.strand().is_none() && letters.len() <= MAX_SEQUENCE && is_letters(letters))
        .then_some(letters)
}

/// Appends the first `columns` of `hits`, whose record is called `name` and starts at `origin`.
/// Given the `record`, it adds sequences, and stops at a hit without [`letters`]. Returns how many
/// rows it wrote.
pub(super) fn write<T: Hit>(
    hits: &[T],
    place: (&[u8], usize),
    columns: usize,
    record: Option<&[u8]>,
    out: &mut Vec<u8>,
) -> Result<usize> {
    // In one loop for both, rows without sequences would have too few registers.
    match record {
        Some(record) => write_rows::<T, true>(hits, place, columns, record, out),
        None => write_rows::<T, false>(hits, place, columns, &[], out),
    }
}

#[inline(never)]
fn write_rows<T: Hit, const WITH_SEQUENCE: bool>(
    hits: &[T],
    (name, origin): (&[u8], usize),
    columns: usize,
    record: &[u8],
    out: &mut Vec<u8>,
) -> Result<usize> {
    debug_assert!(columns + 1 >= T::COLUMNS.len());
    let mut padded_name = [0; MAX_NAME];
    padded_name[..name.len()].copy_from_slice(name);
    let (all, mut hits, mut used) = (hits.len(), hits.iter(), out.len());
    while let Some(first) = hits.as_slice().first() {
        let near = Neighbourhood::of(first.position() - origin);
        memory::resize(out, used + WINDOW + USUAL_ROW * hits.len().min(ROWS_PER_STEP), 0)?;
        let mut room = &mut out[used..];
        while let Some(bytes) = room.first_chunk_mut()
            && let Some(hit) = hits.next()
        {
            let mut line = Window { bytes, len: 0 };
            line.put(padded_name, name.len());
            hit.clone().shifted(-(origin as isize)).cells(
                #[inline(always)]
                |index, cell| {
                    // A search hides at most its last column, so only that one costs a test.
                    if index + 1 < T::COLUMNS.len() || index < columns {
                        line.put_cell(cell, Some(near).filter(|_| index < POSITIONS));
                    }
                },
            );
            if WITH_SEQUENCE {
                if let Some(later) = hits.as_slice().get(ROWS_AHEAD) {
                    memory::prefetch(record, later.span().start - origin);
                    memory::prefetch(record, later.span().end - origin);
                }
                let Some(letters) = letters(hit, record, origin) else {
                    let left = room.len();
                    out.truncate(out.len() - left);
                    return Ok(all - hits.len() - 1);
                };
                line.put_sequence(hit, letters);
            }
            line.put([b'\n'], 1);
            let len = line.len;
            room = &mut room[len..];
        }
        let left = room.len();
        used = out.len() - left;
    }
    out.truncate(used);
    Ok(all)
}

/// The [`GROUP`] numbers from `first` on, which differ only in their last group of digits.
#[derive(Clone, Copy)]
struct Neighbourhood {
    first: usize,
    /// A tab and the digits before that group, and how many bytes those are.
    head: ([u8; 16], u8),
}

impl Neighbourhood {
    /// That of `number`, or the first if it is too small to have two groups.
    fn of(number: usize) -> Self {
        let upper = (number / GROUP).max(1);
        let mut line = Window { bytes: &mut [0; WINDOW], len: 0 };
        line.put_cell(Cell::Number(upper), None);
        let digits = *line.bytes.first_chunk().expect("a window is longer");
        Self { first: upper * GROUP, head: (digits, line.len as u8) }
    }
}

/// The room for one row, of which `len` bytes are written.
struct Window<'a> {
    bytes: &'a mut [u8; WINDOW],
    len: usize,
}

impl Window<'_> {
    /// Appends the first `len` of `bytes`.
    #[inline(always)]
    fn put<const N: usize>(&mut self, bytes: [u8; N], len: usize) {
        self.bytes[self.len..][..N].copy_from_slice(&bytes);
        self.len += len;
    }

    #[inline(always)]
    fn put_head(&mut self, number: usize) {
        let (bytes, len) = tab_and_head(number);
        self.put(bytes.to_le_bytes(), len);
    }

    #[inline(always)]
    fn put_marks(&mut self, mark: u8, len: usize) {
        let end = self.len + len;
        loop {
            self.put([mark; MARKS], MARKS);
            if self.len >= end {
                break;
            }
        }
        self.len = end;
    }

    /// Appends the `letters` of `hit` and its structure, each after a tab.
    #[inline(always)]
    fn put_sequence(&mut self, hit: &impl Hit, letters: &[u8]) {
        self.put([b'\t'], 1);
        self.bytes[self.len..][..letters.len()].copy_from_slice(letters);
        self.len += letters.len();
        self.put([b'\t'], 1);
        let (paired, mut position) = (hit.paired(), hit.span().start);
        for (index, part) in paired.as_ref().iter().enumerate() {
            self.put_marks(b'.', part.start - position);
            self.put_marks(if 2 * index < paired.as_ref().len() { b'(' } else { b')' }, part.len());
            position = part.end;
        }
        debug_assert_eq!(position, hit.span().end, "a hit ends with a pair");
    }

    /// Appends a tab and `cell`, which may well be `near`.
    #[inline(always)]
    fn put_cell(&mut self, cell: Cell, near: Option<Neighbourhood>) {
        match cell {
            Cell::Number(number)
                if let Some(Neighbourhood { first, head: (digits, len) }) = near
                    && number.wrapping_sub(first) < GROUP =>
            {
                self.put(digits, usize::from(len % 16));
                self.put(group(number - first), 4);
            }
            Cell::Number(number) if number < GROUP => self.put_head(number),
            Cell::Number(number) if number < GROUP * GROUP => {
                self.put_head(number / GROUP);
                self.put(group(number % GROUP), 4);
            }
            Cell::Number(number) => {
                std::hint::cold_path();
                self.put_head(number / GROUP / GROUP);
                self.put(group(number / GROUP % GROUP), 4);
                self.put(group(number % GROUP), 4);
            }
            Cell::Word(word) => {
                self.put([b'\t'], 1);
                self.put(word.bytes, word.text.len());
            }
            Cell::Hundredths(_) | Cell::Real(_) => unreachable!("`suits` rules these out"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Palindrome;

    #[test]
    fn numbers_of_every_length_fit_beside_the_longest_name() {
        let name = "n".repeat(MAX_NAME);
        let numbers = (1..12).flat_map(|exponent| [0, 1].map(|less| 10usize.pow(exponent) - less));
        let stems = Vec::from_iter(numbers.map(|n| Palindrome::new(2 * n + 7, n, n, &[])));
        let row = |stem: &Palindrome| {
            let n = stem.arm;
            format!("{name}\t{n}\t{}\t{}\t{n}\t{n}\n", 4 * n, 2 * n)
        };
        // The first hit chooses the neighbourhood.
        for first in 0..stems.len() {
            let (stems, mut out) = (stems[first..].repeat(20), Vec::new());
            write(&stems, (name.as_bytes(), 7), 5, None, &mut out).unwrap();
            assert_eq!(String::from_utf8(out).unwrap(), String::from_iter(stems.iter().map(row)));
        }
    }

    #[test]
    fn it_stops_at_the_first_sequence_that_is_too_long() {
        let (record, arms) = ([b'A'; 2 * MAX_SEQUENCE], 1..=MAX_SEQUENCE / 2);
        let stems = Vec::from_iter((1..MAX_SEQUENCE).map(|arm| Palindrome::new(arm, 0, arm, &[])));
        let row = |arm: usize| {
            let [bases, opening, closing] = ["AA", "(", ")"].map(|text| text.repeat(arm));
            format!("n\t0\t{}\t{arm}\t0\t{arm}\t{bases}\t{opening}{closing}\n", 2 * arm)
        };
        let mut out = Vec::new();
        assert_eq!(write(&stems, (b"n", 0), 5, Some(&record), &mut out), Ok(*arms.end()));
        assert_eq!(String::from_utf8(out).unwrap(), String::from_iter(arms.map(row)));
    }
}
