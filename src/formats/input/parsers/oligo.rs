//! A sequence in a cell or on a line, as people write oligos for ordering.

use std::borrow::Cow;

use crate::formats::input::letters::{LONGER_THAN_WORDS, Letters, is_surely_sequence, is_wordy};
use crate::formats::input::pasted::without_ends;

/// A longer cell is not an oligo, so it is not searched for labels.
const MAX_OLIGO: usize = 1 << 12;

/// What a cell holds, if that is nucleotides.
pub(super) struct Oligo<'a> {
    pub bases: Cow<'a, [u8]>,
    /// Whether labels or modifications were dropped.
    pub is_modified: bool,
}

impl<'a> Oligo<'a> {
    pub fn of(cell: &'a [u8]) -> Option<Self> {
        let written = without_ends(cell)?;
        let is_plain = written.len() > MAX_OLIGO || written.iter().all(u8::is_ascii_uppercase);
        let bases = if is_plain { written.into() } else { Cow::from(unmodified(written)?) };
        let letters = Letters::of(&bases);
        let is_readable = match letters.len() {
            _ if letters.digits + letters.others > 0 => false,
            // A long sequence may hold a few wrong letters, which get a note when it is read.
            len @ LONGER_THAN_WORDS.. if letters.foreign > 0 => {
                10 * letters.foreign <= len && letters.are_half_bases()
            }
            len => letters.are_codes() && (len >= 5 || letters.are_bases()) && !is_wordy(&bases),
        };
        let is_modified = *bases != *written;
        (is_readable && !is_placeholder(cell)).then_some(Self { bases, is_modified })
    }
}

/// Whether `cell` is nucleotides and cannot be a name or a word.
pub(super) fn is_sure(cell: &[u8]) -> bool {
    Oligo::of(cell).is_some_and(|oligo| is_surely_sequence(&oligo.bases))
        || cell.starts_with(b"3") && without_ends(cell).is_none() && is_nearly_sequence(cell)
}

/// Whether `cell` was meant as a sequence, though it may not be readable as one.
pub(super) fn is_nearly_sequence(cell: &[u8]) -> bool {
    let letters = Letters::of(cell);
    letters.len() >= LONGER_THAN_WORDS && letters.are_mostly_bases()
}

/// Whether `cell` says that there is no sequence.
pub(super) fn is_placeholder(cell: &[u8]) -> bool {
    let words =
        ["", "-", "?", "na", "n/a", "#n/a", "nan", "none", "null", "tbd", "missing", "unknown"];
    words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
        || cell.ends_with(b"available")
}

/// Takes off `/5Phos/`, `[FAM]`, `FAM-…-TAMRA`, the `*` and `+` of bonds and LNA, and the `r` and
/// `m` of `rArC`. A label between bases may stand for one, so it leaves an N.
fn unmodified(written: &[u8]) -> Option<Vec<u8>> {
    let (mut bases, mut labels, mut rest) = (Vec::new(), 0, written);
    while let [byte, later @ ..] = rest {
        rest = later;
        let closer = match byte {
            b'/' => b'/',
            b'[' => b']',
            b'(' => b')',
            b'*' | b'+' => continue,
            b'-' | b' ' if labels > 0 => continue,
            _ => {
                let inner_labels = if bases.is_empty() { 0 } else { labels };
                bases.extend(std::iter::repeat_n(b'N', inner_labels).chain([*byte]));
                labels = 0;
                continue;
            }
        };
        rest = &rest[memchr::memchr(closer, rest)? + 1..];
        labels += 1;
        while bases.pop_if(|last| b"- ".contains(last)).is_some() {}
    }
    let is_sugar = |pair: &[u8]| b"rmd".contains(&pair[0]) && b"ACGTU".contains(&pair[1]);
    let sugars = bases.windows(2).filter(|pair| is_sugar(pair)).count();
    if sugars > 1 && sugars == Letters::of(&bases).lower_case {
        bases.retain(|byte| !byte.is_ascii_lowercase());
    }
    Some(without_dashed_labels(&bases).to_vec())
}

fn without_dashed_labels(text: &[u8]) -> &[u8] {
    let parts = Vec::from_iter(text.split(|&byte| byte == b'-'));
    let is_label = |part: &&&[u8]| {
        let letters = Letters::of(part);
        (1..LONGER_THAN_WORDS).contains(&part.len()) && (!letters.are_bases() || letters.digits > 0)
    };
    let before: usize = parts.iter().take_while(is_label).map(|part| part.len() + 1).sum();
    let after: usize = parts.iter().rev().take_while(is_label).map(|part| part.len() + 1).sum();
    let inner = text.get(before..text.len().saturating_sub(after));
    inner.filter(|inner| inner.len() >= LONGER_THAN_WORDS).unwrap_or(text)
}
