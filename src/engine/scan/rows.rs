//! Which symbols of a block of text may pair, as rows of bits.
//!
//! A block is cut into eight *segments*. Bit `s` of byte `x` of a row stands for position `x` of
//! segment `s`. Neighbours in the text are thus neighbouring bytes, so moving along the text is an
//! offset in memory and needs no shift.
//!
//! Only a few bits of each symbol are seen, and not the ends of the text: a row has every pair, and
//! may have others. The rule's [`BlockTest`] says which bits, and what to ask of them.

use fearless_simd::prelude::*;
use fearless_simd::{u8x32, u64x4};

use super::plane_tests::{CodeTable, CodesDifferBy, PlaneTest, SameNibble};
use crate::pairing::{BASE_BITS, BlockTest};
use crate::text::Symbols;

pub(super) const SEGMENT: usize = 256;
/// The positions in a block.
pub(crate) const BLOCK: usize = 8 * SEGMENT;
/// The bytes in a vector.
pub(super) const LANES: usize = 32;
/// The bytes that one turn of a loop takes.
pub(super) const STEP: usize = 3 * LANES;

/// Bytes that start on a cache line.
#[derive(Default)]
pub(super) struct Buffer(Vec<u8>);

impl Buffer {
    /// `len` bytes, with any content.
    #[inline]
    pub fn take(&mut self, len: usize) -> &mut [u8] {
        if self.0.len() < len + 64 {
            self.0.resize(len + 64, 0);
        }
        let skipped = self.0.as_ptr().addr().wrapping_neg() % 64;
        &mut self.0[skipped..skipped + len]
    }
}

#[inline(always)]
pub(super) fn load<V: Simd>(simd: V, bytes: &[u8]) -> u64x4<V> {
    u8x32::from_slice(simd, &bytes[..LANES]).bitcast()
}

#[inline(always)]
pub(super) fn store<V: Simd>(vector: u64x4<V>, bytes: &mut [u8]) {
    vector.bitcast::<u8x32<V>>().store_slice(&mut bytes[..LANES]);
}

/// Rows of `width` bytes. Byte `x` of row `r` says whether the symbols at `start + x` and
/// `start + x + distance + r` may pair, and the same for the other segments.
pub(super) struct Layout {
    pub start: isize,
    pub distance: usize,
    /// A multiple of [`STEP`].
    pub width: usize,
    pub rows: usize,
}

#[derive(Default)]
pub(super) struct Scratch {
    planes: Buffer,
    copy: Vec<u8>,
}

impl Layout {
    #[inline(always)]
    pub fn fill<V: Simd>(
        &self,
        simd: V,
        (text, test): (Symbols, BlockTest),
        pairs: &mut [u8],
        scratch: &mut Scratch,
    ) {
        const CODE: u32 = BASE_BITS.trailing_zeros();
        match test {
            BlockTest::SameNibble => self.fill_by(simd, text, pairs, scratch, 0, SameNibble),
            BlockTest::CodesDifferBy(bits) => {
                self.fill_by(simd, text, pairs, scratch, CODE, CodesDifferBy(bits));
            }
            BlockTest::CodeTable(table) => {
                self.fill_by(simd, text, pairs, scratch, CODE, CodeTable::new(table));
            }
        }
    }

    /// `test` sees `P` bits of each symbol, from `lowest_bit` up.
    #[inline(always)]
    fn fill_by<V: Simd, const P: usize, const L: usize>(
        &self,
        simd: V,
        text: Symbols,
        pairs: &mut [u8],
        Scratch { planes, copy }: &mut Scratch,
        lowest_bit: u32,
        test: impl PlaneTest<P, L>,
    ) {
        // With a short loop the two arms share their planes.
        let (width, right) = (self.width, self.distance.min(self.width));
        let len = (right + width + self.rows).next_multiple_of(LANES);
        let planes = planes.take(P * len);
        let stretches = match self.distance > width {
            true => [(self.start, 0..width), (self.start + self.distance as isize, width..len)],
            false => [(self.start, 0..len), (0, 0..0)],
        };
        for (start, part) in stretches.into_iter().filter(|(_, part)| !part.is_empty()) {
            let bytes = low_bytes(text, start, BLOCK - SEGMENT + part.len(), copy);
            for (from, to) in (0..).step_by(LANES).zip(part.step_by(LANES)) {
                let bytes = &bytes[from..][..BLOCK - SEGMENT + LANES];
                let mut bits = [u64x4::splat(simd, 0); P];
                for segment in 0..8 {
                    let symbols = load(simd, &bytes[segment as usize * SEGMENT..]);
                    for (bits, bit) in bits.iter_mut().zip(lowest_bit..) {
                        let moved = match segment >= bit {
                            true => symbols << (segment - bit),
                            false => symbols >> (bit - segment),
                        };
                        *bits |= moved & u64::from_ne_bytes([1 << segment; 8]);
                    }
                }
                for (plane, bits) in bits.into_iter().enumerate() {
                    store(bits, &mut planes[plane * len + to..]);
                }
            }
        }
        let planes: [&[u8]; P] = std::array::from_fn(|plane| &planes[plane * len..][..len]);
        for x in (0..width).step_by(STEP) {
            let mut left = [[u64x4::splat(simd, 0); L]; STEP / LANES];
            for (index, left) in left.iter_mut().enumerate() {
                *left = test.prepare(load_planes(simd, planes, x + index * LANES));
            }
            let facing = planes.map(|plane| &plane[right + x..][..self.rows + STEP - 1]);
            for (row, pairs) in (0..self.rows).zip(pairs[x..].chunks_exact_mut(width)) {
                let (facing, pairs) =
                    (facing.map(|plane| &plane[row..][..STEP]), &mut pairs[..STEP]);
                for (index, left) in left.into_iter().enumerate() {
                    let right = load_planes(simd, facing, index * LANES);
                    store(test.pairs(left, right), &mut pairs[index * LANES..]);
                }
            }
        }
    }

    /// The bytes that the rows need, with room to read a little past the last.
    pub fn len(&self) -> usize {
        (self.rows + 1) * self.width
    }
}

#[inline(always)]
fn load_planes<V: Simd, const P: usize>(simd: V, planes: [&[u8]; P], at: usize) -> [u64x4<V>; P] {
    let mut vectors = [u64x4::splat(simd, 0); P];
    for (vector, plane) in vectors.iter_mut().zip(planes) {
        *vector = load(simd, &plane[at..]);
    }
    vectors
}

/// The low bytes of `len` symbols from `start`. Outside the text they are zero.
#[inline(never)]
fn low_bytes<'t>(text: Symbols<'t>, start: isize, len: usize, copy: &'t mut Vec<u8>) -> &'t [u8] {
    let (first, skipped) = (start.max(0).unsigned_abs(), start.min(0).unsigned_abs());
    if let (Symbols::Bytes(bytes), 0) = (text, skipped)
        && let Some(inside) = bytes.get(first..first + len)
    {
        return inside;
    }
    copy.clear();
    copy.resize(skipped, 0);
    match text {
        Symbols::Bytes(bytes) => copy.extend(bytes.iter().skip(first).take(len)),
        Symbols::Wide(wide) => {
            copy.extend(wide.iter().skip(first).take(len).map(|&code| code as u8))
        }
    }
    copy.resize(len, 0);
    copy
}
