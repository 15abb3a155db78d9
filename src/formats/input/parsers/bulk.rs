//! Takes the ordinary lines of FASTA and FASTQ with vectors, and with no call for each line.
//!
//! Whatever is not ordinary, or is too near the end of the block, is left for the parser's general
//! path, which gives the same records for any line.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::parser::PIECE;

/// The bytes that are looked at in one go.
const STRIDE: usize = 64;

/// A cursor at the start of a line. `rest` is the block from there on.
#[derive(Clone, Copy)]
pub(super) struct Bulk<'a> {
    pub rest: &'a [u8],
    /// The number of lines in the file before this one.
    pub lines: u64,
    /// Whether to use AVX2 where the processor has it.
    pub vectors: bool,
}

/// A bit for each byte of `stride` that passes `test`.
#[inline(always)]
fn mask<V: Simd>(simd: V, stride: &[u8; STRIDE], test: impl Fn(u8x32<V>) -> u64) -> u64 {
    test(u8x32::from_slice(simd, &stride[..32]))
        | test(u8x32::from_slice(simd, &stride[32..])) << 32
}

/// A bit for each A, C, G, T, U and N.
#[inline(always)]
fn base_mask<V: Simd>(simd: V, stride: &[u8; STRIDE]) -> u64 {
    mask(
        simd,
        stride,
        #[inline(always)]
        |bytes| {
            // Clearing bit 5 gives upper case. C and G differ only in bit 2, and T and U only in
            // bit 0, so one comparison finds each pair.
            let upper = bytes & !0x20;
            let (a, n) = (upper.simd_eq(b'A'), upper.simd_eq(b'N'));
            (a | n | (upper & !4).simd_eq(b'C') | (upper & !1).simd_eq(b'T')).to_bitmask()
        },
    )
}

impl<'a> Bulk<'a> {
    /// The cursor at the next line, if this line ends after `len` bytes.
    #[inline(always)]
    fn after(self, len: usize) -> Option<Self> {
        match self.rest.get(len..)? {
            [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => {
                Some(Self { rest, lines: self.lines + 1, ..self })
            }
            _ => None,
        }
    }

    /// This line, and the cursor at the next. None if the line's end is not at hand.
    #[inline(always)]
    pub fn line<V: Simd>(self, simd: V) -> Option<(&'a [u8], Self)> {
        let strides = self.rest[..self.rest.len().min(PIECE)].as_chunks().0;
        for (index, stride) in strides.iter().enumerate() {
            let breaks = mask(
                simd,
                stride,
                #[inline(always)]
                |bytes| (bytes.simd_eq(b'\n') | bytes.simd_eq(b'\r')).to_bitmask(),
            );
            if breaks != 0 {
                let len = index * STRIDE + breaks.trailing_zeros() as usize;
                return Some((&self.rest[..len], self.after(len)?));
            }
        }
        None
    }

    /// If this line is all A, C, G, T, U and N, appends it to `sequence` and gives the next.
    ///
    /// `sequence` must have room for all the rest of the block.
    #[inline(always)]
    pub fn bases<V: Simd>(self, simd: V, sequence: &mut Vec<u8>) -> Option<Self> {
        let start = sequence.len();
        for (index, stride) in self.rest.as_chunks().0.iter().enumerate() {
            let bases = base_mask(simd, stride);
            sequence.extend_from_slice(stride);
            if bases != u64::MAX {
                let len = index * STRIDE + bases.trailing_ones() as usize;
                let Some(next) = self.after(len) else { break };
                sequence.truncate(start + len);
                return Some(next);
            }
        }
        sequence.truncate(start);
        None
    }

    /// Takes all the lines that [`Self::bases`] would. Returns how many were not empty.
    #[inline(always)]
    pub fn take_bases<V: Simd>(&mut self, simd: V, sequence: &mut Vec<u8>) -> u64 {
        let mut filled = 0;
        while let (start, Some(next)) = (sequence.len(), self.bases(simd, sequence)) {
            let width = sequence.len() - start;
            *self = next;
            match width {
                0 => continue,
                1..=STRIDE => self.take_wrapped::<V, 1>(simd, width, sequence),
                _ if width <= 2 * STRIDE => self.take_wrapped::<V, 2>(simd, width, sequence),
                _ => {}
            }
            filled += 1 + self.lines - next.lines;
        }
        filled
    }

    /// Takes lines of exactly `width` bases, each of which spans `STRIDES` strides. Since the width
    /// is known, the processor can start on a line before it has found the end of the one before.
    #[inline(always)]
    fn take_wrapped<V: Simd, const STRIDES: usize>(
        &mut self,
        simd: V,
        width: usize,
        sequence: &mut Vec<u8>,
    ) {
        let (mut at, mut end) = (*self, sequence.len());
        let past_line = !(u64::MAX >> (STRIDES * STRIDE - width));
        while let Some(next) = at.after(width)
            && let Some(strides) = at.rest.as_chunks().0.first_chunk::<STRIDES>()
            && (STRIDES == 1 || base_mask(simd, &strides[0]) == u64::MAX)
            && base_mask(simd, &strides[STRIDES - 1]) | past_line == u64::MAX
        {
            sequence.extend_from_slice(strides.as_flattened());
            (at, end) = (next, end + width);
            sequence.truncate(end);
        }
        *self = at;
    }
}
