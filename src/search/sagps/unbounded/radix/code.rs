//! Turns the first symbols of a suffix into a key whose bits are close to evenly spread.
//!
//! A fixed width would waste bits on an alphabet of 5 or 10, or on one rare N, and crowd the keys
//! into few buckets. So frequent symbols get short codewords, by Shannon–Fano bisection.
//!
//! What cannot pair has no codeword of its own, which would make DNA a five-letter alphabet. It
//! borrows the first symbol's, and keys that this may have falsified are marked in the table.

use crate::structures::Symbol;
use crate::text::Joined;
use crate::{Interrupt, Result, memory};

const FIRST: usize = Joined::FIRST_SYMBOL as usize;
const LEN_MASK: u64 = 63;

pub(super) struct PrefixCode {
    /// For each code of the joined text, its codeword in the top bits and its length in the low six.
    words: Vec<u64>,
    reach: usize,
}

/// The start of a suffix that is searched for.
#[derive(Clone, Copy, Default)]
pub(super) struct Pattern {
    pub key: u64,
    /// The last bit of each codeword that can match.
    pub symbol_ends: u64,
}

impl Pattern {
    /// How many symbols lie wholly above the highest of the `differing` bits, which are not none.
    #[inline]
    pub fn symbols_above(self, differing: u64) -> usize {
        (self.symbol_ends >> 1 >> differing.ilog2()).count_ones() as usize
    }
}

impl PrefixCode {
    /// `counts` says how often each code occurs.
    pub fn new(counts: &[u32], interrupt: &Interrupt) -> Result<Self> {
        // A lone symbol would get an empty codeword.
        let symbols = (counts.len() - FIRST).max(2);
        let mut sums = memory::zeroed::<u32>(symbols + 1)?;
        for symbol in 0..symbols {
            // Adding one keeps absent symbols apart, and every codeword under 58 bits.
            sums[symbol + 1] = sums[symbol] + counts.get(FIRST + symbol).unwrap_or(&0) + 1;
        }
        let (mut words, mut shortest) = (memory::zeroed(256.max(FIRST + symbols))?, LEN_MASK);
        let mut groups = vec![(0, symbols, 0u64)];
        while let Some((start, end, word)) = groups.pop() {
            if end - start == 1 {
                interrupt.check_at(start)?;
                (words[FIRST + start], shortest) = (word, shortest.min(word & LEN_MASK));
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
        let borrowed = words[FIRST];
        words[..FIRST].fill(borrowed);
        Ok(Self { words, reach: 58u64.div_ceil(shortest) as usize })
    }

    /// The code as a slice, which is known to have an entry for every byte. That spares the loops
    /// over narrow codes their bounds checks.
    #[inline(always)]
    pub fn coder(&self) -> Coder<'_> {
        assert!(self.words.len() >= 256);
        Coder { words: &self.words, reach: self.reach }
    }
}

/// A [`PrefixCode`] in use.
#[derive(Clone, Copy)]
pub(super) struct Coder<'a> {
    words: &'a [u64],
    /// The most symbols that a key can hold.
    pub reach: usize,
}

impl Coder<'_> {
    /// The key of the suffix that is `code` followed by the suffix with key `rest`. Its low six
    /// bits mean nothing.
    #[inline(always)]
    pub fn prepend<C: Symbol>(self, code: C, rest: u64) -> u64 {
        let word = self.words[code.index()];
        word | rest >> (word & LEN_MASK)
    }

    /// The pattern of `code` followed by `rest`.
    #[inline(always)]
    pub fn prepend_to_pattern<C: Symbol>(self, code: C, rest: Pattern) -> Pattern {
        let len = self.words[code.index()] & LEN_MASK;
        let symbol_ends = rest.symbol_ends >> len | 1u64.rotate_right(len as u32);
        let symbol_ends = if code.index() >= FIRST { symbol_ends } else { 0 };
        Pattern { key: self.prepend(code, rest.key), symbol_ends }
    }

    /// The pattern of `suffix`.
    pub fn pattern<C: Symbol>(self, suffix: &[C]) -> Pattern {
        let start = suffix.iter().take(self.reach);
        start.rfold(Pattern::default(), |rest, &code| self.prepend_to_pattern(code, rest))
    }
}
