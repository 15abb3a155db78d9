//! `suffix-tree`: O(n + occ) time and O(n) space, for any integer alphabet.
//!
//! In the suffix tree of the joined text, the ancestors of every allowed suffix are marked. The
//! nearest marked ancestor of the pattern's leaf then spells the longest match, and the allowed
//! leaves below it, which the growing tree lists, are the ties.

use std::ops::Range;

use super::Type1;
use super::growing_tree::GrowingTree;
use crate::error::Result;
use crate::runtime::{Interrupt, Pace};
use crate::search::sagps::joined::Query;
use crate::structures::{MarkedAncestors, SuffixArrays, SuffixTree};

pub(super) struct MarkedTree {
    suffixes: SuffixTree,
    /// The ancestors of the suffixes from `first_active` to the end of the strand.
    paths: MarkedAncestors,
    /// Those suffixes' own tree, during a pass.
    growing: Option<GrowingTree>,
    first_active: usize,
}

impl Type1 for MarkedTree {
    fn new(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self> {
        let suffixes = SuffixTree::build(arrays, interrupt)?;
        let paths = MarkedAncestors::build(suffixes.tree(), interrupt)?;
        Ok(Self { suffixes, paths, growing: None, first_active: 0 })
    }

    fn common_prefix(&mut self, a: usize, b: usize, _: &Interrupt) -> Result<usize> {
        let suffixes = &self.suffixes;
        Ok(suffixes.depth(suffixes.tree().lca(suffixes.leaf(a), suffixes.leaf(b))))
    }

    fn start(&mut self, strand: Range<usize>, interrupt: &Interrupt) -> Result<()> {
        if self.growing.take().is_some() {
            self.paths = self.paths.fresh(interrupt)?;
        }
        self.growing = Some(GrowingTree::new(self.suffixes.tree(), self.paths.fresh(interrupt)?)?);
        self.first_active = strand.end;
        Ok(())
    }

    fn longest(
        &mut self,
        query: Query,
        min_len: usize,
        ties: &mut Vec<u32>,
        pace: &mut Pace,
    ) -> Result<usize> {
        let Self { suffixes, paths, growing, first_active } = self;
        let (tree, growing) = (suffixes.tree(), growing.as_mut().expect("a pass has started"));
        while *first_active > query.after + 1 {
            *first_active -= 1;
            let leaf = suffixes.leaf(*first_active);
            // In postorder, most nodes that a leaf will touch lie next to it.
            let [far, near] = [8, 4].map(|ahead| suffixes.leaf(first_active.saturating_sub(ahead)));
            tree.prefetch(far);
            paths.prefetch(far, near);
            growing.prefetch(far, near);
            // A node is marked once in a pass, so these climbs take O(n) together.
            let mut highest_new = leaf;
            while paths.mark(tree.parent(highest_new)) {
                highest_new = tree.parent(highest_new);
                pace.spend(1)?;
            }
            growing.insert(tree, highest_new, leaf);
            pace.spend(8)?;
        }
        let matched = paths.nearest(suffixes.leaf(query.pattern));
        if suffixes.depth(matched) >= min_len {
            growing.for_each_leaf(tree, matched, pace, |leaf| {
                ties.push(suffixes.position(leaf) as u32)
            })?;
        }
        Ok(suffixes.depth(matched))
    }
}
