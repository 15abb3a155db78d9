//! A wavelet matrix: order statistics of any range of an array, in O(log max) each.
//!
//! Claude, Navarro and Ordóñez, "The wavelet matrix", Information Systems, 2015.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Interrupt, memory};

/// Bits that can say how many ones precede a position, in O(1).
pub(crate) struct RankBits {
    /// Each block of bits follows the number of ones before it.
    blocks: Vec<(u64, [u64; 3])>,
}

impl RankBits {
    const BLOCK: usize = 3 * 64;

    /// One bit for each of `items`.
    pub fn build(items: &[u32], bit: impl Fn(&u32) -> bool, interrupt: &Interrupt) -> Result<Self> {
        let mut blocks = memory::with_capacity(items.len() / Self::BLOCK + 2)?;
        let mut ones = 0;
        for items in items.chunks(Self::BLOCK) {
            interrupt.check_at(64 * blocks.len())?;
            let mut words = [0u64; 3];
            for (word, items) in words.iter_mut().zip(items.chunks(64)) {
                *word = items.iter().rfold(0, |word, item| word << 1 | u64::from(bit(item)));
            }
            blocks.push((ones, words));
            ones += words.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
        }
        blocks.push((ones, [0; 3]));
        Ok(Self { blocks })
    }

    #[inline]
    pub fn ones_before(&self, position: usize) -> usize {
        let (ones, words) = &self.blocks[position / Self::BLOCK];
        let word = position % Self::BLOCK / 64;
        let whole: u32 = words[..word].iter().map(|word| word.count_ones()).sum();
        *ones as usize
            + (whole + (words[word] & !(u64::MAX << (position % 64))).count_ones()) as usize
    }
}

pub(crate) struct WaveletMatrix {
    /// From the highest bit down. Each level orders the next: its zeros first, stably.
    levels: Vec<Level>,
}

struct Level {
    bits: RankBits,
    zeros: usize,
}

impl Level {
    /// Where the values of `range` are on the next level: those with a zero here, and with a one.
    #[inline]
    fn split(&self, range: Range<usize>) -> (Range<usize>, Range<usize>) {
        let (before, through) =
            (self.bits.ones_before(range.start), self.bits.ones_before(range.end));
        (range.start - before..range.end - through, self.zeros + before..self.zeros + through)
    }
}

impl WaveletMatrix {
    pub fn build(mut values: Vec<u32>, interrupt: &Interrupt) -> Result<Self> {
        let width = values.iter().max().map_or(0, |max| u32::BITS - max.leading_zeros());
        let (mut levels, mut ones) = (Vec::new(), memory::zeroed(values.len() + 1)?);
        for shift in (0..width).rev() {
            let bits = RankBits::build(&values, |value| value >> shift & 1 == 1, interrupt)?;
            let mut zeros = 0;
            for index in 0..values.len() {
                interrupt.check_at(index)?;
                let value = values[index];
                (values[zeros], ones[index - zeros]) = (value, value);
                zeros += usize::from(value >> shift & 1 == 0);
            }
            let tail = &mut values[zeros..];
            tail.copy_from_slice(&ones[..tail.len()]);
            levels.push(Level { bits, zeros });
        }
        Ok(Self { levels })
    }

    /// How many values in `range` are below `bound`.
    pub fn count_below(&self, mut range: Range<usize>, bound: u32) -> usize {
        if u64::from(bound) >> self.levels.len() != 0 {
            return range.len();
        }
        let mut below = 0;
        for (level, shift) in self.levels.iter().zip((0..self.levels.len()).rev()) {
            let (zeros, ones) = level.split(range);
            let is_one = bound >> shift & 1 == 1;
            below += if is_one { zeros.len() } else { 0 };
            range = if is_one { ones } else { zeros };
            if range.is_empty() {
                break;
            }
        }
        below
    }

    /// The value in `range` that has `skipped` others before it in sorted order.
    pub fn nth_smallest(&self, mut range: Range<usize>, mut skipped: usize) -> u32 {
        self.levels.iter().fold(0, |value, level| {
            let (zeros, ones) = level.split(range.clone());
            let is_one = skipped >= zeros.len();
            skipped -= if is_one { zeros.len() } else { 0 };
            range = if is_one { ones } else { zeros };
            value << 1 | u32::from(is_one)
        })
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
        fn matches_sorting(len in prop_oneof![1..500usize, Just(192)], max in prop_oneof![0..300u32, Just(u32::MAX)], seed: u64) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let values = Vec::from_iter((0..len).map(|_| rng.u32(..=max)));
            let matrix = WaveletMatrix::build(values.clone(), &Interrupt::default())?;
            for _ in 0..30 {
                let start = rng.usize(..len);
                let range = start..rng.usize(start + 1..=len);
                let mut sorted = values[range.clone()].to_vec();
                sorted.sort_unstable();
                let (bound, nth) = (rng.u32(..=max.saturating_mul(2)), rng.usize(..sorted.len()));
                prop_assert_eq!(matrix.count_below(range.clone(), bound), sorted.partition_point(|&v| v < bound));
                prop_assert_eq!(matrix.nth_smallest(range, nth), sorted[nth]);
            }
        }
    }
}
