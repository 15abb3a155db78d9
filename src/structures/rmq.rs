//! Range minima.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Interrupt, memory};

const BLOCK: usize = u32::BITS as usize;

/// Range-minimum queries in O(1), after O(n) preprocessing.
///
/// The values are cut into blocks of one word's bits. Inside a block, a word for each position
/// marks the minima of the ranges that end there. Across blocks there is a sparse table, whose
/// (n / w) log n entries are O(n) because a word has at least log n bits. See Bender and
/// Farach-Colton, "The LCA problem revisited", LATIN 2000, for the two levels.
///
/// ```
/// let minima = sagp::structures::RangeMin::new(vec![5, 2, 7, 2, 1])?;
/// assert_eq!((minima.position(0..4), minima.min(0..4)), (1, 2));
/// # Ok::<(), sagp::Error>(())
/// ```
#[derive(Debug)]
pub struct RangeMin {
    values: Vec<u32>,
    /// For each position, those of its block up to it that no later one up to it undercuts.
    candidates: Vec<u32>,
    /// `spans[k][b]` is the position of the minimum of the `2^k` blocks from block `b` on.
    spans: Vec<Vec<u32>>,
}

impl RangeMin {
    /// Takes up to 2³² values.
    pub fn new(values: Vec<u32>) -> Result<Self> {
        Self::build(values, &Interrupt::default())
    }

    pub(crate) fn build(values: Vec<u32>, interrupt: &Interrupt) -> Result<Self> {
        let mut candidates = memory::zeroed(values.len())?;
        let mut minima = memory::with_capacity(values.len().div_ceil(BLOCK))?;
        for (values, candidates) in values.chunks(BLOCK).zip(candidates.chunks_mut(BLOCK)) {
            let start = minima.len() * BLOCK;
            interrupt.check_at(start)?;
            let mut stack = 0u32;
            for (offset, (&value, slot)) in values.iter().zip(candidates).enumerate() {
                while let Some(top) = stack.checked_ilog2()
                    && values[top as usize] > value
                {
                    stack ^= 1 << top;
                }
                stack |= 1 << offset;
                *slot = stack;
            }
            minima.push(start as u32 + stack.trailing_zeros());
        }
        let mut table = Self { values, candidates, spans: vec![minima] };
        for level in 0..table.spans[0].len().max(1).ilog2() as usize {
            interrupt.check()?;
            let halves = &table.spans[level];
            let mut wholes = memory::with_capacity(halves.len())?;
            let pairs = halves.iter().zip(&halves[1 << level..]);
            wholes.extend(pairs.map(|(&a, &b)| table.lesser(a as usize, b as usize) as u32));
            table.spans.push(wholes);
        }
        Ok(table)
    }

    /// The values.
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    /// The least value in `range`, which must not be empty.
    #[inline]
    pub fn min(&self, range: Range<usize>) -> u32 {
        self.values[self.position(range)]
    }

    /// The first position of the least value in `range`, which must not be empty.
    #[inline]
    pub fn position(&self, range: Range<usize>) -> usize {
        assert!(!range.is_empty(), "an empty range has no minimum");
        let (first, last) = (range.start, range.end - 1);
        let whole_blocks = first / BLOCK + 1..last / BLOCK;
        if first / BLOCK == last / BLOCK {
            return self.within_block(first, last);
        }
        let mut best = self.within_block(first, whole_blocks.start * BLOCK - 1);
        if let Some(level) = whole_blocks.len().checked_ilog2() {
            let spans = &self.spans[level as usize];
            best = self.lesser(best, spans[whole_blocks.start] as usize);
            best = self.lesser(best, spans[whole_blocks.end - (1 << level)] as usize);
        }
        self.lesser(best, self.within_block(whole_blocks.end * BLOCK, last))
    }

    /// Prefetches what a query near `position` reads.
    #[inline]
    pub(crate) fn prefetch(&self, position: usize) {
        memory::prefetch(&self.values, position);
        memory::prefetch(&self.candidates, position);
    }

    #[inline]
    fn within_block(&self, first: usize, last: usize) -> usize {
        first + (self.candidates[last] >> (first % BLOCK)).trailing_zeros() as usize
    }

    #[inline]
    fn lesser(&self, earlier: usize, later: usize) -> usize {
        std::hint::select_unpredictable(self.values[later] < self.values[earlier], later, earlier)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    proptest! {
        #![proptest_config(config(200))]

        #[test]
        fn finds_the_first_minimum(len in 0..700usize, max in prop_oneof![0..200u32, Just(u32::MAX)], seed: u64) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let values = Vec::from_iter((0..len).map(|_| rng.u32(..=max)));
            let minima = RangeMin::new(values.clone())?;
            for start in 0..len {
                let range = start..rng.usize(start + 1..=len);
                prop_assert_eq!(Some(minima.position(range.clone())), range.min_by_key(|&i| values[i]));
            }
        }
    }
}
