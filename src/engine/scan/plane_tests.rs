//! Each [`BlockTest`](crate::pairing::BlockTest) as logic on planes of bits. A *plane* holds the
//! same bit of 256 symbols, so a few operations test 256 pairs.

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

/// A test on `P` planes. A symbol on the left faces many on the right, so it is first turned into
/// whatever `L` planes make each test cheapest.
pub(super) trait PlaneTest<const P: usize, const L: usize>: Copy {
    fn prepare<V: Simd>(self, left: [u64x4<V>; P]) -> [u64x4<V>; L];

    /// A bit for each two symbols that may pair.
    fn pairs<V: Simd>(self, left: [u64x4<V>; L], right: [u64x4<V>; P]) -> u64x4<V>;
}

/// All ones if `bit` of `bits` is set.
#[inline(always)]
fn spread(bits: u8, bit: u32) -> u64 {
    u64::from(bits >> bit & 1).wrapping_neg()
}

#[derive(Clone, Copy)]
pub(super) struct SameNibble;

impl PlaneTest<4, 4> for SameNibble {
    #[inline(always)]
    fn prepare<V: Simd>(self, [a, b, c, d]: [u64x4<V>; 4]) -> [u64x4<V>; 4] {
        [!a, !b, !c, !d]
    }

    #[inline(always)]
    fn pairs<V: Simd>(self, inverted: [u64x4<V>; 4], right: [u64x4<V>; 4]) -> u64x4<V> {
        (inverted[0] ^ right[0])
            & (inverted[1] ^ right[1])
            & (inverted[2] ^ right[2])
            & (inverted[3] ^ right[3])
    }
}

#[derive(Clone, Copy)]
pub(super) struct CodesDifferBy(pub u8);

impl PlaneTest<2, 2> for CodesDifferBy {
    /// Gives the code of the partner, inverted.
    #[inline(always)]
    fn prepare<V: Simd>(self, [low, high]: [u64x4<V>; 2]) -> [u64x4<V>; 2] {
        [low ^ !spread(self.0, 0), high ^ !spread(self.0, 1)]
    }

    #[inline(always)]
    fn pairs<V: Simd>(self, inverted: [u64x4<V>; 2], right: [u64x4<V>; 2]) -> u64x4<V> {
        (inverted[0] ^ right[0]) & (inverted[1] ^ right[1])
    }
}

/// Any function of two bits is `t0 ^ t1 & low ^ t2 & high ^ t3 & low & high`, for some four
/// *terms*. Here the function says which right codes pair, and each of its terms is in turn such a
/// function of the left code. Bit `r` of entry `l` is left term `l` of right term `r`.
#[derive(Clone, Copy)]
pub(super) struct CodeTable([u8; 4]);

impl CodeTable {
    #[inline(always)]
    pub fn new(table: [u8; 4]) -> Self {
        let right_terms = |values: u8| {
            let values = values ^ (values & 0b0101) << 1;
            values ^ (values & 0b0011) << 2
        };
        let [a, b, c, d] = table.map(right_terms);
        Self([a, a ^ b, a ^ c, a ^ b ^ c ^ d])
    }

    #[inline(always)]
    fn right_term<V: Simd>(self, term: u32, [low, high]: [u64x4<V>; 2]) -> u64x4<V> {
        let left_term = |index: usize| spread(self.0[index], term);
        low & left_term(1) ^ left_term(0) ^ high & (low & left_term(3) ^ left_term(2))
    }
}

impl PlaneTest<2, 4> for CodeTable {
    #[inline(always)]
    fn prepare<V: Simd>(self, left: [u64x4<V>; 2]) -> [u64x4<V>; 4] {
        let (constant, low) = (self.right_term(0, left), self.right_term(1, left));
        [constant, low, self.right_term(2, left), self.right_term(3, left)]
    }

    #[inline(always)]
    fn pairs<V: Simd>(self, terms: [u64x4<V>; 4], [low, high]: [u64x4<V>; 2]) -> u64x4<V> {
        terms[0] ^ low & terms[1] ^ high & (terms[2] ^ low & terms[3])
    }
}
