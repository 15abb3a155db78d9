//! The joined text in as few bits as its alphabet needs: two for DNA.
//!
//! One load then reads 28 bases, and a whole chromosome fits the cache. What pairs with nothing has
//! no value of its own, which would make DNA a five-letter alphabet. Noise stands in its place, so
//! equal bits are a match only as far as both sides stay within their [`Stretches`].

mod pack;
mod stretches;

use std::ops::Range;

pub(super) use stretches::Stretches;

use crate::error::Result;
use crate::runtime::memory;

/// How many of the top bits of a window are sure to be the text's.
pub(super) const WINDOW: usize = 56;

pub(super) struct Packed {
    /// The first symbol is in the top bits of the first byte. Eight zeros follow the last.
    bytes: Vec<u8>,
    width: usize,
    /// 2³² / `width`, rounded up.
    reciprocal: u64,
    pub stretches: Stretches,
    /// The length of the text, `n`. There are `2n + 2` positions.
    pub text_len: usize,
    /// Every symbol is below this.
    pub alphabet: usize,
}

/// The bits of a [`Packed`], as a value that hot loops can keep in registers.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    /// The bits in a symbol.
    pub width: usize,
    reciprocal: u64,
}

impl Packed {
    #[inline(always)]
    pub fn bits(&self) -> Bits<'_> {
        Bits { bytes: &self.bytes, width: self.width, reciprocal: self.reciprocal }
    }

    /// The symbol at `position`, unless it pairs with nothing.
    #[inline]
    pub fn symbol(&self, position: usize) -> Option<usize> {
        (self.stretches.len_from(position) > 0).then(|| self.bits().symbol(position))
    }

    /// Appends to `found` the positions in `span` where the symbols of `word` occur. `word` has at
    /// most 16 bits.
    #[inline(always)]
    pub fn find(&self, word: Range<usize>, span: Range<usize>, found: &mut Vec<u32>) -> Result<()> {
        /// The windows that are tried before their finds are put in order.
        const WINDOWS: usize = 16;
        let bits = self.bits();
        // A window is a row of fields, one for each position that is tried.
        let fields = bits.symbols(WINDOW) + 1 - word.len();
        let ones = (u64::MAX / ((1 << bits.width) - 1)) & !(u64::MAX >> (fields * bits.width));
        let (tops, mut wanted) = (ones << (bits.width - 1), [0; 16]);
        for (row, position) in wanted.iter_mut().zip(word.clone()) {
            *row = ones * bits.symbol(position) as u64;
        }
        let (lower, wanted) = (tops - ones, &wanted[..word.len()]);
        let mut room = [0; WINDOWS * WINDOW + 8];
        for (part, stretch_end) in self.stretches.within(span) {
            let end = part.end.min((stretch_end + 1).saturating_sub(word.len()));
            for start in (part.start..end).step_by(WINDOWS * fields) {
                let (tried, mut count) = ((end - start).min(WINDOWS * fields), 0);
                // Backward, as it is the lowest bit of a word that is quick to find.
                for field in (0..tried.div_ceil(fields)).rev().map(|window| window * fields) {
                    let (mut window, mut differing) = (bits.window(start + field, 0), 0);
                    for row in wanted {
                        (window, differing) = (window << bits.width, differing | row ^ window);
                    }
                    let mut equal = tops & !(differing | ((differing & lower) + lower));
                    equal &= !(u64::MAX >> (fields.min(tried - field) * bits.width));
                    let (last_bit, ties) = ((field * bits.width + 63) as u32, equal.count_ones());
                    // Eight at a time, wanted or not, so that this loop is predictable.
                    for eight in room[count..].as_chunks_mut::<8>().0 {
                        for bit in eight {
                            *bit = last_bit.wrapping_sub(equal.trailing_zeros());
                            equal &= equal.wrapping_sub(1);
                        }
                        if equal == 0 {
                            break;
                        }
                    }
                    count += ties as usize;
                }
                let (len, scale) = (found.len(), (1u32 << 16).div_ceil(bits.width as u32));
                memory::resize(found, len + count, 0)?;
                for (position, &bit) in found[len..].iter_mut().zip(room[..count].iter().rev()) {
                    *position = start as u32 + ((bit * scale) >> 16);
                }
            }
        }
        Ok(())
    }
}

impl Bits<'_> {
    /// The suffix at `position` without its first `depth` bits, from the top bit down.
    #[inline(always)]
    pub fn window(self, position: usize, depth: usize) -> u64 {
        let bit = position * self.width + depth;
        let bytes = self.bytes.get(bit / 8..bit / 8 + 8).and_then(|bytes| bytes.first_chunk());
        bytes.map_or(0, |&bytes| u64::from_be_bytes(bytes) << (bit % 8))
    }

    #[inline(always)]
    pub fn prefetch(self, position: usize, depth: usize) {
        memory::prefetch(self.bytes, (position * self.width + depth) / 8);
    }

    #[inline(always)]
    pub fn symbol(self, position: usize) -> usize {
        (self.window(position, 0) >> (64 - self.width)) as usize
    }

    /// How many whole symbols are in `bits`, which are fewer than 2²⁶.
    #[inline(always)]
    pub fn symbols(self, bits: usize) -> usize {
        ((bits as u64 * self.reciprocal) >> 32) as usize
    }

    /// How many bits agree in the windows at `a` and `b`.
    #[inline(always)]
    pub fn shared_in_window(self, a: usize, b: usize, depth: usize) -> usize {
        let differing = self.window(a, depth) ^ self.window(b, depth);
        (differing | u64::MAX >> WINDOW).leading_zeros() as usize
    }

    /// How many bits the suffixes at `a` and `b` share, if it is known to be at least
    /// `depths.start`. More than `depths.end` count as that.
    #[inline(always)]
    pub fn shared(self, a: usize, b: usize, depths: Range<usize>) -> usize {
        let mut depth = depths.start;
        loop {
            let equal = self.shared_in_window(a, b, depth);
            depth += equal;
            if equal < WINDOW || depth >= depths.end {
                return depth.min(depths.end);
            }
        }
    }
}
