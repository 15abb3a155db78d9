//! Nearest marked ancestors.

use std::sync::Arc;

use super::Tree;
use super::split_find::SplitFind;
use crate::error::Result;
use crate::runtime::{Interrupt, memory};

/// A microset is closed at this size, and so never outgrows a word's bits.
const HALF_WORD: usize = u32::BITS as usize / 2;
const NONE: u32 = u32::MAX;

/// Marks on a static tree: O(1) to find a node's nearest marked ancestor and amortised O(1) to mark
/// one, in O(n) space. The root is marked from the start.
///
/// The tree is divided into O(n / w) *microsets* of at most `w` nodes, each hanging from one node
/// outside it. Inside one, a query is an AND of two words. Above it, a microset is cut from its
/// parent once a mark there covers the node that it hangs from, and a query jumps to the nearest
/// cut. Those cuts cost O(log n) for each microset, so O(n) in all. The microsets are from Gabow
/// and Tarjan, "A linear-time algorithm for a special case of disjoint set union", 1985.
///
/// ```
/// use sagp::structures::{MarkedAncestors, Tree};
///
/// let mut marks = MarkedAncestors::new(&Tree::new(vec![2, 2, 4, 4])?)?;
/// marks.mark(2);
/// assert_eq!([0, 2, 3].map(|node| marks.nearest(node)), [2, 2, 4]);
/// # Ok::<(), sagp::Error>(())
/// ```
#[derive(Debug)]
pub struct MarkedAncestors {
    shape: Arc<Microsets>,
    /// By microset, a bit for each member.
    marks: Vec<u32>,
    cuts: SplitFind,
}

#[derive(Debug)]
struct Microsets {
    places: Vec<Place>,
    /// The nodes, by microset and in postorder.
    members: Vec<u32>,
    /// Each comes before the one that it hangs from.
    sets: Vec<Microset>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    set: u32,
    /// The bits of the node, which is the lowest, and of its ancestors in the set.
    ancestors: u32,
}

#[derive(Clone, Copy, Debug)]
struct Microset {
    first_member: u32,
    hangs_from: Place,
    first_child: u32,
    next_sibling: u32,
}

impl MarkedAncestors {
    /// Marks only the root of `tree`.
    pub fn new(tree: &Tree) -> Result<Self> {
        Self::build(tree, &Interrupt::default())
    }

    pub(crate) fn build(tree: &Tree, interrupt: &Interrupt) -> Result<Self> {
        Self::on(Arc::new(Microsets::new(tree, interrupt)?), interrupt)
    }

    /// New marks on the same tree.
    pub(crate) fn fresh(&self, interrupt: &Interrupt) -> Result<Self> {
        Self::on(Arc::clone(&self.shape), interrupt)
    }

    fn on(shape: Arc<Microsets>, interrupt: &Interrupt) -> Result<Self> {
        let (sets, root) = (shape.sets.len(), shape.places.len() as u32 - 1);
        let cuts = SplitFind::new(sets, |set| shape.sets[set as usize].hangs_from.set, interrupt)?;
        let mut marked = Self { shape, marks: memory::zeroed(sets)?, cuts };
        marked.mark(root);
        Ok(marked)
    }

    /// Prefetches the place of the node `far`, and through that of `near` its microset.
    #[inline]
    pub(crate) fn prefetch(&self, far: u32, near: u32) {
        let set = self.shape.places[near as usize].set as usize;
        memory::prefetch(&self.shape.places, far as usize);
        memory::prefetch(&self.shape.sets, set);
        memory::prefetch(&self.marks, set);
        self.cuts.prefetch(set);
    }

    /// Marks `node`, and returns whether it was unmarked.
    #[inline]
    pub fn mark(&mut self, node: u32) -> bool {
        let Place { set, ancestors } = self.shape.places[node as usize];
        let (bit, marks) = (1 << ancestors.trailing_zeros(), self.marks[set as usize]);
        self.marks[set as usize] |= bit;
        // Under an earlier mark, whatever hangs below is cut already. A microset has at most a
        // word of marks, so this loop costs O(w) for each child microset in all.
        let mut child =
            if marks & ancestors == 0 { self.shape.sets[set as usize].first_child } else { NONE };
        while child != NONE {
            let Microset { hangs_from, next_sibling, .. } = self.shape.sets[child as usize];
            if hangs_from.ancestors & bit != 0 {
                self.cuts.cut(child);
            }
            child = next_sibling;
        }
        marks & bit == 0
    }

    /// The deepest marked node on the path from the root to `node`, which may be `node`.
    #[inline]
    pub fn nearest(&self, node: u32) -> u32 {
        let marked = |place: Place| self.marks[place.set as usize] & place.ancestors;
        let mut place = self.shape.places[node as usize];
        if marked(place) == 0 {
            place = self.shape.sets[self.cuts.top(place.set) as usize].hangs_from;
        }
        let member =
            self.shape.sets[place.set as usize].first_member + marked(place).trailing_zeros();
        self.shape.members[member as usize]
    }
}

impl Microsets {
    fn new(tree: &Tree, interrupt: &Interrupt) -> Result<Self> {
        let (root, len) = (tree.root(), tree.root() as usize + 1);
        let (places, members) =
            (memory::filled(len, Place::default())?, memory::with_capacity(len)?);
        let mut shape = Self { places, members, sets: memory::with_capacity(len / HALF_WORD + 1)? };
        let mut anchors = memory::with_capacity(shape.sets.capacity())?;
        // The nodes in no microset yet, and for each node how many of them lie below it.
        let (mut open, mut open_below) = (Vec::new(), memory::zeroed::<u8>(len)?);
        for node in 0..root {
            interrupt.check_at(node as usize)?;
            memory::push(&mut open, node)?;
            let parent = tree.parent(node);
            let size = usize::from(open_below[parent as usize] + open_below[node as usize] + 1);
            open_below[parent as usize] = if size < HALF_WORD { size as u8 } else { 0 };
            if size >= HALF_WORD {
                shape.close(open.drain(open.len() - size..).as_slice(), tree);
                anchors.push(parent);
            }
        }
        memory::push(&mut open, root)?;
        shape.close(&open, tree);
        for (set, anchor) in anchors.into_iter().enumerate() {
            interrupt.check_at(set)?;
            let hangs_from = shape.places[anchor as usize];
            let next_sibling =
                std::mem::replace(&mut shape.sets[hangs_from.set as usize].first_child, set as u32);
            shape.sets[set] = Microset { hangs_from, next_sibling, ..shape.sets[set] };
        }
        Ok(shape)
    }

    fn close(&mut self, nodes: &[u32], tree: &Tree) {
        let set = self.sets.len() as u32;
        for (slot, &node) in nodes.iter().enumerate().rev() {
            // A parent outside the set is in none yet, so it has no bits.
            let above = if node == tree.root() {
                0
            } else {
                self.places[tree.parent(node) as usize].ancestors
            };
            self.places[node as usize] = Place { set, ancestors: above | 1 << slot };
        }
        let first_member = self.members.len() as u32;
        self.sets.push(Microset {
            first_member,
            hangs_from: Place::default(),
            first_child: NONE,
            next_sibling: NONE,
        });
        self.members.extend_from_slice(nodes);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, path_to_root, trees};

    proptest! {
        #![proptest_config(config(300))]

        #[test]
        fn matches_walking_up(parents in trees(), seed: u64) {
            let (tree, mut rng) = (Tree::new(parents.clone())?, fastrand::Rng::with_seed(seed));
            let (mut marks, mut marked) = (MarkedAncestors::new(&tree)?, std::collections::HashSet::from([tree.root()]));
            for _ in 0..40 {
                let node = rng.u32(..=tree.root());
                prop_assert_eq!(marks.mark(node), marked.insert(node));
                for asked in [(); 4].map(|()| rng.u32(..=tree.root())) {
                    let expected = path_to_root(&parents, asked).into_iter().find(|node| marked.contains(node));
                    prop_assert_eq!(Some(marks.nearest(asked)), expected);
                }
            }
        }
    }
}
