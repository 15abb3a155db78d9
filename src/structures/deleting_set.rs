//! Predecessors under deletion, by interval union-find.

use crate::error::Result;
use crate::runtime::memory;

/// A shrinking set of integers that always holds 0. Any `m` operations on a universe of `n` take
/// O(n + m) time.
///
/// The members are bits in words. A word that falls empty is united with the run of words before
/// it, and each run knows its one word that is not empty. Union-find with sizes and path halving
/// then works on only n / w elements, where its inverse-Ackermann factor is a constant. This is
/// the path case of Gabow and Tarjan, "A linear-time algorithm for a special case of disjoint set
/// union", 1985.
///
/// ```
/// let mut set = sagp::structures::DeletingSet::full(1000)?;
/// (10..900).for_each(|key| set.remove(key));
/// assert_eq!((set.at_or_below(899), set.at_or_below(900)), (9, 900));
/// # Ok::<(), sagp::Error>(())
/// ```
#[derive(Debug)]
pub struct DeletingSet {
    words: Vec<u64>,
    /// By word.
    runs: Vec<WordRun>,
}

/// `size` and `first_word` hold at a root only.
#[derive(Clone, Copy, Debug)]
struct WordRun {
    parent: u32,
    size: u32,
    first_word: u32,
}

impl DeletingSet {
    /// All the keys below `universe`.
    pub fn full(universe: u32) -> Result<Self> {
        let len = universe.div_ceil(64);
        let mut runs = memory::with_capacity(len as usize)?;
        runs.extend((0..len).map(|word| WordRun { parent: word, size: 1, first_word: word }));
        Ok(Self { words: memory::filled(len as usize, u64::MAX)?, runs })
    }

    /// Removes `key`, unless it is 0.
    #[inline]
    pub fn remove(&mut self, key: u32) {
        let (word, bit) = (key as usize / 64, u64::from(key != 0) << (key % 64));
        let was_last = self.words[word] == bit;
        self.words[word] &= !bit;
        if was_last {
            let (before, own) = (self.find(word - 1), self.find(word));
            let (small, large) = if self.runs[before].size < self.runs[own].size {
                (before, own)
            } else {
                (own, before)
            };
            self.runs[large].first_word = self.runs[before].first_word;
            self.runs[large].size += self.runs[small].size;
            self.runs[small].parent = large as u32;
        }
    }

    /// The greatest member that is at most `key`.
    #[inline]
    pub fn at_or_below(&mut self, key: u32) -> u32 {
        let word = key as usize / 64;
        if let Some(bit) = (self.words[word] & u64::MAX >> (63 - key % 64)).checked_ilog2() {
            return key / 64 * 64 + bit;
        }
        let root = self.find(word - 1);
        let word = self.runs[root].first_word;
        word * 64 + self.words[word as usize].ilog2()
    }

    fn find(&mut self, mut word: usize) -> usize {
        while self.runs[word].parent as usize != word {
            self.runs[word].parent = self.runs[self.runs[word].parent as usize].parent;
            word = self.runs[word].parent as usize;
        }
        word
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    proptest! {
        #![proptest_config(config(100))]

        #[test]
        fn matches_scanning(universe in 1..2000u32, seed: u64) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut set, mut members) = (DeletingSet::full(universe)?, vec![true; universe as usize]);
            for _ in 0..100 {
                let start = rng.u32(..universe);
                for key in start..universe.min(start + rng.u32(..100)) {
                    set.remove(key);
                    members[key as usize] = key == 0;
                }
                let asked = rng.u32(..universe);
                prop_assert_eq!(Some(set.at_or_below(asked)), (0..=asked).rfind(|&key| members[key as usize]));
            }
        }
    }
}
