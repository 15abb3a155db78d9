//! A tree whose edges can be cut, with O(1) to find the top of a node's part.
//!
//! Each part keeps its Euler tour as a ring. A cut splices one ring out of another, and the
//! shorter gets a new label, so all cuts together take O(n log n). Even and Shiloach, "An on-line
//! edge-deletion problem", Journal of the ACM, 1981.

use crate::error::Result;
use crate::runtime::{Interrupt, memory};

/// A visit of the tour. Node `v` is entered at `2v` and left at `2v + 1`.
#[derive(Clone, Copy, Debug, Default)]
struct Visit {
    previous: u32,
    next: u32,
    label: u32,
}

#[derive(Debug)]
pub(super) struct SplitFind {
    tour: Vec<Visit>,
    /// By label.
    tops: Vec<u32>,
}

impl SplitFind {
    /// A tree of `len` nodes, each numbered below its parent.
    pub fn new(len: usize, parent: impl Fn(u32) -> u32, interrupt: &Interrupt) -> Result<Self> {
        let root = len as u32 - 1;
        let mut forest = Self {
            tour: memory::filled(2 * len, Visit::default())?,
            tops: memory::with_capacity(len)?,
        };
        forest.tops.push(root);
        forest.link(2 * root, 2 * root + 1);
        forest.link(2 * root + 1, 2 * root);
        for node in (0..root).rev() {
            interrupt.check_at(node as usize)?;
            let entry = 2 * parent(node);
            forest.link(2 * node + 1, forest.tour[entry as usize].next);
            forest.link(2 * node, 2 * node + 1);
            forest.link(entry, 2 * node);
        }
        Ok(forest)
    }

    /// The highest node that `node` is still joined to.
    #[inline]
    pub fn top(&self, node: u32) -> u32 {
        self.tops[self.tour[2 * node as usize].label as usize]
    }

    #[inline]
    pub fn prefetch(&self, node: usize) {
        memory::prefetch(&self.tour, 2 * node);
    }

    /// Cuts the edge above `node`, if there still is one.
    #[inline]
    pub fn cut(&mut self, node: u32) {
        let (old_top, entry, exit) = (self.top(node), 2 * node, 2 * node + 1);
        if old_top == node {
            return;
        }
        let Visit { previous: outside, label: old_label, .. } = self.tour[entry as usize];
        self.link(outside, self.tour[exit as usize].next);
        self.link(exit, entry);
        let next = |tour: &[Visit], visit: u32| tour[visit as usize].next;
        let (mut below, mut above) = (next(&self.tour, entry), next(&self.tour, outside));
        while below != entry && above != outside {
            (below, above) = (next(&self.tour, below), next(&self.tour, above));
        }
        let (mut visit, new_top, kept_top) =
            if below == entry { (entry, node, old_top) } else { (outside, old_top, node) };
        while self.tour[visit as usize].label == old_label {
            self.tour[visit as usize].label = self.tops.len() as u32;
            visit = next(&self.tour, visit);
        }
        self.tops[old_label as usize] = kept_top;
        self.tops.push(new_top);
    }

    #[inline]
    fn link(&mut self, first: u32, second: u32) {
        self.tour[first as usize].next = second;
        self.tour[second as usize].previous = first;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, path_to_root, trees};

    proptest! {
        #![proptest_config(config(100))]

        #[test]
        fn matches_walking_up(parents in trees(), seed: u64) {
            let (root, mut rng) = (parents.len() as u32, fastrand::Rng::with_seed(seed));
            let mut forest = SplitFind::new(parents.len() + 1, |node| parents[node as usize], &Interrupt::default())?;
            let mut tops = vec![root];
            for _ in 0..100 {
                let (cut, asked) = (rng.u32(..=root), rng.u32(..=root));
                forest.cut(cut);
                tops.push(cut);
                let expected = path_to_root(&parents, asked).into_iter().find(|node| tops.contains(node));
                prop_assert_eq!(Some(forest.top(asked)), expected);
            }
        }
    }
}
