//! A static tree with lowest common ancestors.

use super::RangeMin;
use crate::error::{Error, Result};
use crate::runtime::{Interrupt, memory};

/// A rooted tree numbered in postorder, with O(1) ancestor queries after O(n) preprocessing.
///
/// The nodes from `a` up to but not including a later `b` all lie below their lowest common
/// ancestor, and one of them is its child. So that ancestor is the greatest of their parents,
/// which is one range query.
///
/// ```
/// // 4 is the root, with children 2 and 3; 2 has children 0 and 1.
/// let tree = sagp::structures::Tree::new(vec![2, 2, 4, 4])?;
/// assert_eq!((tree.lca(0, 1), tree.lca(1, 3), tree.child_toward(4, 1)), (2, 4, 2));
/// # Ok::<(), sagp::Error>(())
/// ```
#[derive(Debug)]
pub struct Tree {
    /// Complemented, so that minima are the greatest parents.
    parents: RangeMin,
}

impl Tree {
    /// Takes the parent of each node but the root, which is numbered last. Fails unless each
    /// subtree has consecutive numbers, its own root last.
    pub fn new(parents: Vec<u32>) -> Result<Self> {
        // The ancestors still to come of the nodes so far, the nearest last.
        let mut awaited = vec![parents.len()];
        for (node, &parent) in parents.iter().enumerate() {
            awaited.pop_if(|&mut nearest| nearest == node);
            let (parent, nearest) = (parent as usize, awaited[awaited.len() - 1]);
            if parent <= node || parent > nearest {
                return Err(Error::NotPostorder { node: node as u32 });
            }
            if parent < nearest {
                memory::push(&mut awaited, parent)?;
            }
        }
        Self::build(parents, &Interrupt::default())
    }

    pub(crate) fn build(mut parents: Vec<u32>, interrupt: &Interrupt) -> Result<Self> {
        parents.iter_mut().for_each(|parent| *parent = !*parent);
        Ok(Self { parents: RangeMin::build(parents, interrupt)? })
    }

    /// The root, whose number is one less than the number of nodes.
    pub fn root(&self) -> u32 {
        self.parents.values().len() as u32
    }

    /// The parent of `node`, which is not the root.
    #[inline]
    pub fn parent(&self, node: u32) -> u32 {
        !self.parents.values()[node as usize]
    }

    #[inline]
    pub(crate) fn prefetch(&self, node: u32) {
        self.parents.prefetch(node as usize);
    }

    /// The lowest common ancestor.
    #[inline]
    pub fn lca(&self, a: u32, b: u32) -> u32 {
        if a == b { a } else { !self.parents.min(a.min(b) as usize..a.max(b) as usize) }
    }

    /// The child of `ancestor` on the way down to `descendant`, which lies strictly below it.
    #[inline]
    pub fn child_toward(&self, ancestor: u32, descendant: u32) -> u32 {
        self.parents.position(descendant as usize..ancestor as usize) as u32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, path_to_root, trees};

    #[test]
    fn refuses_what_is_not_postorder() {
        for (parents, node) in [(vec![0], 0), (vec![2], 0), (vec![2, 0], 1), (vec![2, 3, 4, 4], 1)]
        {
            assert_eq!(Tree::new(parents).err(), Some(Error::NotPostorder { node }));
        }
    }

    proptest! {
        #![proptest_config(config(200))]

        #[test]
        fn matches_walking_up(parents in trees(), seed: u64) {
            let (tree, mut rng) = (Tree::new(parents.clone())?, fastrand::Rng::with_seed(seed));
            for _ in 0..30 {
                let [a, b] = [(); 2].map(|()| path_to_root(&parents, rng.u32(..=tree.root())));
                let shared = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
                prop_assert_eq!(tree.lca(a[0], b[0]), a[a.len() - shared]);
                for step in a.windows(2) {
                    prop_assert_eq!(tree.child_toward(step[1], a[0]), step[0]);
                }
            }
        }
    }
}
