//! Suffix arrays with a tree of minima over their LCP values: O(log n) per query.

use std::ops::Range;

use super::{MaxTree, SuffixArrays};
use crate::error::Result;
use crate::runtime::Interrupt;

/// Says how much any two suffixes share. Suffixes are named by their ranks.
pub(crate) struct LcpTree {
    pub arrays: SuffixArrays,
    /// It holds the complements of the LCP values, so its maxima are their minima.
    complements: MaxTree,
}

impl LcpTree {
    pub fn new(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self> {
        let complements = MaxTree::build(&arrays.lcp, |lcp| !lcp, 1, interrupt)?;
        Ok(Self { arrays, complements })
    }

    /// The length of the common prefix of two different suffixes.
    #[inline]
    pub fn shared(&self, a: usize, b: usize) -> usize {
        debug_assert_ne!(a, b);
        !self.complements.max(a.min(b) + 1..a.max(b) + 1, |rank| !self.arrays.lcp[rank]) as usize
    }

    /// The suffixes that share `len` symbols or more with the one at `rank`, itself included.
    #[inline]
    pub fn sharing(&self, rank: usize, len: usize) -> Range<usize> {
        debug_assert!(len > 0);
        let (lcp, too_short) = (&self.arrays.lcp, !(len as u32 - 1));
        let start = self.complements.previous(rank + 1, too_short, |rank| !lcp[rank]);
        let end = self.complements.next(rank + 1, too_short, |rank| !lcp[rank]);
        start.unwrap_or(0)..end.unwrap_or(lcp.len())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::structures::common_prefix;
    use crate::testing::{config, texts};

    proptest! {
        #![proptest_config(config(100))]

        #[test]
        fn matches_direct_comparison(text in texts(300), len in 1..9usize) {
            let tree = LcpTree::new(SuffixArrays::new(&text)?, &Interrupt::default())?;
            let suffix = |rank: usize| &text[tree.arrays.suffixes[rank] as usize..];
            for a in (0..text.len()).step_by(7) {
                let sharing = tree.sharing(a, len);
                for b in (0..text.len()).filter(|&b| b != a) {
                    let shared = common_prefix(suffix(a), suffix(b));
                    prop_assert_eq!((tree.shared(a, b), sharing.contains(&b)), (shared, shared >= len));
                }
            }
        }
    }
}
