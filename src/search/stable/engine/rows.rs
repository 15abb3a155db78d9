//! Rows with a byte for each centre of a block, and their vectors.

use std::ops::Range;

use fearless_simd::i8x64;
use fearless_simd::prelude::*;

pub(super) const LANES: usize = 64;
/// The centres in a block. The rows of the last few widths stay in the first-level cache.
pub(super) const BLOCK: usize = 8 * LANES;

/// A byte for each centre of a block.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row(pub [i8; BLOCK]);

impl Default for Row {
    fn default() -> Self {
        Self([0; _])
    }
}

/// Rows laid end to end, each at the start of a cache line.
#[derive(Default)]
pub(super) struct Rows {
    bytes: Vec<i8>,
    range: Range<usize>,
}

impl Rows {
    /// Their contents are then arbitrary.
    pub fn resize(&mut self, rows: usize) {
        self.bytes.resize((rows + 1) * BLOCK, 0);
        let start = self.bytes.as_ptr().addr().wrapping_neg() % align_of::<Row>();
        self.range = start..start + rows * BLOCK;
    }

    #[inline(always)]
    pub fn all(&self) -> &[[i8; BLOCK]] {
        self.bytes[self.range.clone()].as_chunks().0
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [[i8; BLOCK]] {
        self.bytes[self.range.clone()].as_chunks_mut().0
    }

    /// For shifted reads, which run into the next row or a little past the last.
    #[inline(always)]
    pub fn flat(&self) -> &[i8] {
        &self.bytes[self.range.start..]
    }
}

/// Runs the body for the first lane of each vector of a row.
macro_rules! for_lanes {
    (|$lane:ident| $body:block) => {
        for vector in 0..BLOCK / LANES {
            let $lane = vector * LANES;
            $body
        }
    };
}
pub(super) use for_lanes;

#[inline(always)]
pub(super) fn load<V: Simd>(simd: V, row: &[i8; BLOCK], lane: usize) -> i8x64<V> {
    i8x64::from_slice(simd, &row[lane..lane + LANES])
}

#[inline(always)]
pub(super) fn store<V: Simd>(row: &mut [i8; BLOCK], lane: usize, levels: i8x64<V>) {
    levels.store_slice(&mut row[lane..lane + LANES]);
}

#[inline(always)]
pub(super) fn row_at(bytes: &[i8], start: usize) -> &[i8; BLOCK] {
    bytes[start..].first_chunk().expect("the margins hold a block")
}
