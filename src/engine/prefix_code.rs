//! Turns the first symbols of a suffix into a key whose bits are close to evenly spread.
//!
//! A fixed width would waste bits on an alphabet of 5 or 10, or on one rare N, and crowd the keys
//! into few buckets. So frequent symbols get short codewords, by Shannon–Fano bisection.

use crate::text::{Joined, Symbol};
use crate::{Interrupt, Result, memory};

/// For each code of the joined text, its codeword in the top bits and that word's length in the
/// low six. All that cannot pair shares one codeword.
pub(super) struct PrefixCode(Vec<u64>);

const LEN_MASK: u64 = 63;

/// The start of a suffix that is searched for.
#[derive(Clone, Copy, Default)]
pub(super) struct Pattern {
    pub key: u64,
    /// The last bit of each codeword that can match.
    pub symbol_ends: u64,
}

impl PrefixCode {
    /// `counts` has an entry for each code.
    pub fn new(counts: &[u32], interrupt: &Interrupt) -> Result<Self> {
        let (inert, symbols) = counts.split_at(Joined::FIRST_SYMBOL as usize);
        let shared = inert.len() - 1;
        // Adding one keeps absent symbols apart, and every codeword under 58 bits.
        let mut sums = memory::with_capacity(symbols.len() + 2)?;
        sums.extend([0, inert.iter().sum::<u32>() + 1]);
        symbols.iter().for_each(|count| sums.push(sums[sums.len() - 1] + count + 1));
        let mut words = memory::zeroed(counts.len())?;
        let mut groups = vec![(0, symbols.len() + 1, 0u64)];
        while let Some((start, end, word)) = groups.pop() {
            if end - start == 1 {
                interrupt.check_at(start)?;
                words[shared + start] = word;
                continue;
            }
            let half = sums[start].midpoint(sums[end]);
            let above = start + 1 + sums[start + 1..end - 1].partition_point(|&sum| sum < half);
            let below_is_nearer =
                above > start + 1 && sums[above - 1].abs_diff(half) < sums[above].abs_diff(half);
            let split = above - usize::from(below_is_nearer);
            groups.push((start, split, word + 1));
            groups.push((split, end, (word | 1 << (63 - (word & LEN_MASK))) + 1));
        }
        let inert_word = words[shared];
        words[..shared].fill(inert_word);
        Ok(Self(words))
    }

    /// The key of the suffix that is `code` followed by the suffix with key `rest`. Its low six
    /// bits mean nothing.
    #[inline]
    pub fn prepend<C: Symbol>(&self, code: C, rest: u64) -> u64 {
        let word = self.0[code.index()];
        word | rest >> (word & LEN_MASK)
    }

    /// The key of `suffix`, as `prepend` would give it.
    pub fn key<C: Symbol>(&self, suffix: &[C]) -> u64 {
        suffix.iter().take(64).rev().fold(0, |rest, &code| self.prepend(code, rest))
    }

    /// The pattern of `code` followed by `rest`.
    #[inline]
    pub fn prepend_to_pattern<C: Symbol>(&self, code: C, rest: Pattern) -> Pattern {
        let len = self.0[code.index()] & LEN_MASK;
        let symbol_ends = (rest.symbol_ends >> 1 | 1 << 63) >> (len.wrapping_sub(1) & LEN_MASK);
        let can_match = code.into() >= Joined::FIRST_SYMBOL;
        Pattern {
            key: self.prepend(code, rest.key),
            symbol_ends: if can_match { symbol_ends } else { 0 },
        }
    }

    /// The pattern of `suffix`.
    pub fn pattern<C: Symbol>(&self, suffix: &[C]) -> Pattern {
        suffix
            .iter()
            .take(64)
            .rev()
            .fold(Pattern::default(), |rest, &code| self.prepend_to_pattern(code, rest))
    }
}
