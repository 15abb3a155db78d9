//! A wide tree of maxima over values that are stored elsewhere: O(log n) per query, in a
//! fifteenth of a word per value.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Interrupt, memory, parallel};

const FAN_OUT: usize = 16;
/// How many values are tried before the tree is.
const NEAR: usize = 4 * FAN_OUT;

/// Every method takes `value`, which must give for an index what [`MaxTree::build`] got there.
pub(crate) struct MaxTree {
    len: usize,
    /// The first level has the maximum of each `FAN_OUT` values, and the last has one entry.
    levels: Vec<Vec<u32>>,
}

impl MaxTree {
    pub fn build<T: Copy + Sync>(
        items: &[T],
        value: impl Fn(T) -> u32 + Sync,
        threads: usize,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        const PIECE: usize = 1 << 14;
        let len = items.len();
        let mut lowest = memory::zeroed(len.div_ceil(FAN_OUT))?;
        let pieces = lowest.chunks_mut(PIECE).zip(items.chunks(PIECE * FAN_OUT));
        parallel::for_each(threads, pieces, interrupt, |(maxima, items)| {
            for (max, items) in maxima.iter_mut().zip(items.chunks(FAN_OUT)) {
                *max = items.iter().fold(0, |max, &item| value(item).max(max));
            }
            Ok(())
        })?;
        let mut levels = vec![lowest];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            let mut level = memory::with_capacity(below.len().div_ceil(FAN_OUT))?;
            level
                .extend(below.chunks(FAN_OUT).map(|group| group.iter().copied().fold(0, u32::max)));
            levels.push(level);
        }
        Ok(Self { len, levels })
    }

    /// The first index from `from` on whose value is at least `least`.
    #[inline]
    pub fn next(&self, from: usize, least: u32, value: impl Fn(usize) -> u32) -> Option<usize> {
        // The answer is usually near, and then the tree's cache lines are not needed.
        let near_end = self.len.min(from + NEAR);
        (from..near_end).find(|&index| value(index) >= least).or_else(|| {
            let node = self.next_node(0, from / FAN_OUT + 1, least)?;
            children(node, self.len).find(|&index| value(index) >= least)
        })
    }

    /// The last index before `before` whose value is at least `least`.
    #[inline]
    pub fn previous(
        &self,
        before: usize,
        least: u32,
        value: impl Fn(usize) -> u32,
    ) -> Option<usize> {
        let near_start = before.saturating_sub(NEAR);
        (near_start..before).rfind(|&index| value(index) >= least).or_else(|| {
            let node = self.previous_node(0, before / FAN_OUT, least)?;
            children(node, self.len).rfind(|&index| value(index) >= least)
        })
    }

    /// The greatest value in `range`, or 0.
    pub fn max(&self, mut range: Range<usize>, value: impl Fn(usize) -> u32) -> u32 {
        let mut max = trim(&mut range).map(value).fold(0, u32::max);
        for level in &self.levels {
            if range.is_empty() {
                break;
            }
            max = trim(&mut range).map(|node| level[node]).fold(max, u32::max);
        }
        max
    }

    #[inline(never)]
    fn next_node(&self, height: usize, from: usize, least: u32) -> Option<usize> {
        let level = self.levels.get(height)?;
        let first = |mut nodes: Range<usize>| nodes.find(|&node| level[node] >= least);
        first(from..children(from / FAN_OUT, level.len()).end).or_else(|| {
            first(children(self.next_node(height + 1, from / FAN_OUT + 1, least)?, level.len()))
        })
    }

    #[inline(never)]
    fn previous_node(&self, height: usize, before: usize, least: u32) -> Option<usize> {
        let level = self.levels.get(height)?;
        let last = |mut nodes: Range<usize>| nodes.rfind(|&node| level[node] >= least);
        last(before / FAN_OUT * FAN_OUT..before).or_else(|| {
            last(children(self.previous_node(height + 1, before / FAN_OUT, least)?, level.len()))
        })
    }
}

#[inline]
fn children(node: usize, len_below: usize) -> Range<usize> {
    node * FAN_OUT..len_below.min((node + 1) * FAN_OUT)
}

/// Returns the ends of `range` that fill no whole node, and leaves in it the nodes of the rest.
fn trim(range: &mut Range<usize>) -> impl Iterator<Item = usize> + use<> {
    let Range { start, end } = *range;
    *range = start.div_ceil(FAN_OUT)..end / FAN_OUT;
    let left_end = end.min(range.start * FAN_OUT);
    (start..left_end).chain(left_end.max(range.end * FAN_OUT)..end)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    proptest! {
        #![proptest_config(config(200))]

        #[test]
        fn matches_scanning(len in prop_oneof![0..40usize, 250..260usize, 4090..4100usize], seed: u64) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let values = Vec::from_iter((0..len).map(|_| rng.u32(..).leading_zeros()));
            let value = |index: usize| values[index];
            let tree = MaxTree::build(&values, |value| value, 1, &Interrupt::default())?;
            for _ in 0..100 {
                let (at, least) = (rng.usize(..=len), rng.u32(..14));
                prop_assert_eq!(tree.next(at, least, value), (at..len).find(|&i| values[i] >= least));
                prop_assert_eq!(tree.previous(at, least, value), (0..at).rfind(|&i| values[i] >= least));
                let range = at..rng.usize(at..=len);
                prop_assert_eq!(tree.max(range.clone(), value), range.map(value).max().unwrap_or(0));
            }
        }
    }
}
