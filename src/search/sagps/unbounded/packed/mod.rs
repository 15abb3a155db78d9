//! The joined text in as few bits as its alphabet needs: two for DNA.
//!
//! One load then reads 28 bases, and a whole chromosome fits the cache. The symbols follow each
//! other from the top bit down, so a suffix is a string of bits. What two suffixes share is the
//! number of leading zeros in their exclusive or, less any bits of a symbol that is not whole.
//!
//! What pairs with nothing (N, a masked base, the joined text's two marks) has no value of its own,
//! as that would make DNA a five-letter alphabet of three bits. The first symbol stands in its
//! place, as *filler*. A *stretch* is a maximal run of positions that can pair, and equal bits are
//! a match only as far as both suffixes stay within their [`Stretches`]:
//!
//! ```text
//! text        A  C  G  N  N  T  A
//! bits       00 01 10 00 00 11 00      the bits of the two N are filler
//! stretches  ────────       ─────
//! ```
//!
//! The suffix at 1 has the bits of `CGAA`, but it matches that word for only two symbols.

mod find;
mod pack;
mod stretches;

use std::ops::Range;

pub(super) use find::MAX_WORD_BITS;
use stretches::Stretches;

use crate::runtime::memory;

/// A *window* is a `u64` that is loaded from any bit of the text. That bit may be the last of its
/// byte, so only this many of the top bits are relied on.
pub(super) const WINDOW_BITS: usize = 56;

pub(super) struct PackedText {
    /// The first symbol is in the top bits of the first byte. Eight zeros follow the last.
    bytes: Vec<u8>,
    width: usize,
    reciprocal: u64,
    pub stretches: Stretches,
    /// The length of the text, `n`. The joined text has `2n + 2` positions.
    pub text_len: usize,
    /// Every symbol is below this.
    pub alphabet: usize,
}

/// The bits of a [`PackedText`], as a value that hot loops can keep in registers.
///
/// A *depth* is a number of bits from the start of a suffix. Lengths are in symbols.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    /// The bits in a symbol.
    pub width: usize,
    /// It is 2³² / `width`, rounded up, and lets a multiplication stand in for a slow division.
    reciprocal: u64,
}

impl PackedText {
    #[inline(always)]
    pub fn bits(&self) -> Bits<'_> {
        Bits { bytes: &self.bytes, width: self.width, reciprocal: self.reciprocal }
    }

    /// The symbol at `position`, unless it pairs with nothing.
    #[inline]
    pub fn symbol(&self, position: usize) -> Option<usize> {
        (self.stretches.len_from(position) > 0).then(|| self.bits().symbol(position))
    }
}

impl Bits<'_> {
    /// The window at `depth` in the suffix at `position`. Beyond the text's end it is zero.
    #[inline(always)]
    pub fn window(self, position: usize, depth: usize) -> u64 {
        let bit = position * self.width + depth;
        let bytes = self.bytes.get(bit / 8..bit / 8 + 8).and_then(|bytes| bytes.first_chunk());
        bytes.map_or(0, |&bytes| u64::from_be_bytes(bytes) << (bit % 8))
    }

    /// Asks for that window to be brought into the cache.
    #[inline(always)]
    pub fn prefetch(self, position: usize, depth: usize) {
        memory::prefetch(self.bytes, (position * self.width + depth) / 8);
    }

    /// The symbol at `position`, which may be filler.
    #[inline(always)]
    pub fn symbol(self, position: usize) -> usize {
        top_bits(self.window(position, 0), self.width)
    }

    /// How many whole symbols fit in `bits`.
    #[inline(always)]
    pub fn symbols(self, bits: usize) -> usize {
        let symbols = ((bits as u64 * self.reciprocal) >> 32) as usize;
        debug_assert_eq!(symbols, bits / self.width, "the reciprocal is exact below 2²⁶ bits");
        symbols
    }

    /// How many bits the suffixes at `a` and `b` share, given that they share `depths.start`. More
    /// than `depths.end` count as that many.
    #[inline(always)]
    pub fn shared(self, a: usize, b: usize, depths: Range<usize>) -> usize {
        let mut depth = depths.start;
        loop {
            let differing = self.window(a, depth) ^ self.window(b, depth);
            let equal = (differing | u64::MAX >> WINDOW_BITS).leading_zeros() as usize;
            depth += equal;
            if equal < WINDOW_BITS || depth >= depths.end {
                return depth.min(depths.end);
            }
        }
    }
}

/// The first `bits` of `window`, as a number. They may be none, for which a single shift by
/// `64 - bits` would overflow.
#[inline(always)]
pub(super) fn top_bits(window: u64, bits: usize) -> usize {
    (window >> 1 >> (63 - bits)) as usize
}
