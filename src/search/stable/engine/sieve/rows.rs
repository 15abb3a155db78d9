//! Rows with a byte for each centre of a block, and the vectors that they are read in.

use std::ops::{Deref, DerefMut, Range, RangeInclusive};

use fearless_simd::i8x64;
use fearless_simd::prelude::*;

/// The bytes in a vector. A processor with narrower registers takes several for one.
pub(super) const LANES: usize = 64;
/// The vectors in a row. With this many, the fronts and steps stay in the first-level cache.
pub(super) const VECTORS: usize = 8;
/// The centres in a block.
pub(in crate::search::stable::engine) const BLOCK: usize = VECTORS * LANES;

/// A byte for each centre of a block, starting at a cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct CentreRow(pub [i8; BLOCK]);

impl Default for CentreRow {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Deref for CentreRow {
    type Target = [i8; BLOCK];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for CentreRow {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// A row of levels for each width and for each of a few numbers of mismatches left.
///
/// The rows lie end to end in one array, so that one can be read shifted by a few lanes.
#[derive(Default)]
pub(super) struct LevelGrid {
    bytes: Vec<i8>,
    /// Where the rows lie in `bytes`. They start at a cache line, and spare bytes follow them.
    rows: Range<usize>,
    rows_per_width: usize,
    /// The fewest mismatches left that have a row. Still fewer share that row.
    fewest_kept: usize,
}

impl LevelGrid {
    /// Makes room for the widths up to `widest`. The levels are arbitrary until they are written.
    pub fn resize(&mut self, widest: usize, mismatches_left: RangeInclusive<usize>) {
        self.fewest_kept = *mismatches_left.start();
        self.rows_per_width = mismatches_left.count();
        let len = (widest + 1) * self.rows_per_width * BLOCK;
        self.bytes.resize(len + BLOCK, 0);
        let to_cache_line = self.bytes.as_ptr().addr().wrapping_neg() % align_of::<CentreRow>();
        self.rows = to_cache_line..to_cache_line + len;
    }

    /// The level in one lane. Beyond the widest row it is the highest, as nothing is known there.
    #[inline(always)]
    pub fn level(&self, width: usize, mismatches_left: usize, lane: usize) -> i8 {
        debug_assert!(lane < BLOCK, "a bulge leads no further than the block's border");
        let at = self.start_of(width, mismatches_left) + lane;
        if at < self.rows.end { self.bytes[at] } else { i8::MAX }
    }

    #[inline(always)]
    pub fn row(&self, width: usize, mismatches_left: usize) -> &[i8; BLOCK] {
        row_at(&self.bytes, self.start_of(width, mismatches_left))
    }

    #[inline(always)]
    pub fn row_mut(&mut self, width: usize, mismatches_left: usize) -> &mut [i8; BLOCK] {
        let start = self.start_of(width, mismatches_left);
        self.bytes[start..].first_chunk_mut().expect("the width has a row")
    }

    /// For each rung of `width`, in its own lane, the level of the rung beyond a bulge of `gap`
    /// bases: first with the bulge on the left, and then on the right.
    ///
    /// The lanes in a block's border read into the rows beside, and what they get means nothing.
    #[inline(always)]
    pub fn past_bulges(
        &self,
        width: usize,
        gap: usize,
        mismatches_left: usize,
    ) -> [&[i8; BLOCK]; 2] {
        let row = self.start_of(width + 2 + gap, mismatches_left);
        debug_assert!(row < self.rows.end, "no bulge leads beyond the widest row");
        // The centre moves by half the gap. That of an odd width was rounded down by a half.
        let right = row + (gap + width % 2) / 2;
        [row_at(&self.bytes, right - gap), row_at(&self.bytes, right)]
    }

    #[inline(always)]
    fn start_of(&self, width: usize, mismatches_left: usize) -> usize {
        let row = width * self.rows_per_width + mismatches_left.saturating_sub(self.fewest_kept);
        self.rows.start + row * BLOCK
    }
}

/// Runs the body for the first lane of each vector of a row. Unlike a closure, the body is sure to
/// be compiled with the vector instructions of the function around it.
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

/// The bytes from `start` on, as a row.
#[inline(always)]
pub(super) fn row_at(bytes: &[i8], start: usize) -> &[i8; BLOCK] {
    bytes[start..].first_chunk().expect("a margin leaves room for a row")
}
