//! The suffix tree, built from the suffix and LCP arrays.

use super::{SuffixArrays, Tree};
use crate::error::{Error, Result};
use crate::runtime::{Interrupt, memory};

/// The shape of a suffix tree and the depth of each node, in O(n) time for any integer alphabet.
///
/// Its internal nodes are the intervals of the LCP array, which one pass with a stack closes in
/// postorder (Kasai et al., "Linear-time longest-common-prefix computation in suffix arrays and
/// its applications", CPM 2001). Every suffix gets a leaf, as if a unique symbol ended the text.
///
/// ```
/// use sagp::structures::{SuffixArrays, SuffixTree};
///
/// let banana = SuffixTree::new(SuffixArrays::new(b"banana")?)?;
/// let ana = banana.tree().lca(banana.leaf(1), banana.leaf(3));
/// assert_eq!(banana.depth(ana), 3);
/// # Ok::<(), sagp::Error>(())
/// ```
#[derive(Debug)]
pub struct SuffixTree {
    tree: Tree,
    depths: Vec<u32>,
    /// By position.
    leaves: Vec<u32>,
}

impl SuffixTree {
    /// The longest text whose nodes can all be numbered.
    pub(crate) const MAX_LEN: usize = u32::MAX as usize / 2;

    /// Takes the arrays of a text of fewer than 2³¹ symbols.
    pub fn new(arrays: SuffixArrays) -> Result<Self> {
        Self::build(arrays, &Interrupt::default())
    }

    pub(crate) fn build(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self> {
        let SuffixArrays { suffixes, ranks: mut leaves, lcp } = arrays;
        let len = suffixes.len();
        Error::check_len(len, Self::MAX_LEN)?;
        let mut parents = memory::zeroed(2 * len + 1)?;
        let mut depths: Vec<u32> = memory::with_capacity(2 * len + 1)?;
        // The nodes whose parent has no number yet; and those parents, as their depth and the
        // place of their first child among the orphans.
        let (mut orphans, mut open) = (Vec::new(), vec![(0, 0)]);
        for (rank, &position) in suffixes.iter().enumerate() {
            interrupt.check_at(rank)?;
            leaves[position as usize] = depths.len() as u32;
            memory::push(&mut orphans, depths.len() as u32)?;
            depths.push(len as u32 - position);
            let shared = lcp.get(rank + 1).copied().unwrap_or(0);
            while let Some((depth, first_child)) = open.pop_if(|(depth, _)| *depth > shared) {
                let node = depths.len() as u32;
                orphans
                    .drain(first_child as usize..)
                    .for_each(|child| parents[child as usize] = node);
                orphans.push(node);
                depths.push(depth);
            }
            if open.last().is_some_and(|&(depth, _)| depth < shared) {
                memory::push(&mut open, (shared, orphans.len() as u32 - 1))?;
            }
        }
        let root = depths.len();
        orphans.into_iter().for_each(|child| parents[child as usize] = root as u32);
        parents.truncate(root);
        parents.shrink_to_fit();
        depths.push(0);
        depths.shrink_to_fit();
        Ok(Self { tree: Tree::build(parents, interrupt)?, depths, leaves })
    }

    /// The shape.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The leaf of the suffix that starts at `position`.
    #[inline]
    pub fn leaf(&self, position: usize) -> u32 {
        self.leaves[position]
    }

    /// Where the suffix of `leaf` starts.
    #[inline]
    pub fn position(&self, leaf: u32) -> usize {
        self.leaves.len() - self.depth(leaf)
    }

    /// The length of the string that `node` spells.
    #[inline]
    pub fn depth(&self, node: u32) -> usize {
        self.depths[node as usize] as usize
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, texts};

    proptest! {
        #![proptest_config(config(200))]

        #[test]
        fn leaves_meet_at_their_common_prefix(text in texts(60)) {
            let suffixes = SuffixTree::new(SuffixArrays::new(&text)?)?;
            let tree = suffixes.tree();
            for a in 0..text.len() {
                prop_assert_eq!(suffixes.position(suffixes.leaf(a)), a);
                for b in 0..a {
                    let shared = text[a..].iter().zip(&text[b..]).take_while(|(a, b)| a == b).count();
                    prop_assert_eq!(suffixes.depth(tree.lca(suffixes.leaf(a), suffixes.leaf(b))), shared);
                }
            }
            for node in 0..tree.root() {
                let children = (0..node).filter(|&child| tree.parent(child) == node).count();
                prop_assert_ne!(children, 1);
            }
        }
    }
}
