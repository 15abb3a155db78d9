//! A red-black tree, from the `intrusive-collections` crate.

use std::fmt;

use intrusive_collections::{Bound, KeyAdapter, RBTree, RBTreeAtomicLink, intrusive_adapter};

use super::OrderedSet;
use crate::error::Result;
use crate::runtime::memory;

struct RbNode {
    link: RBTreeAtomicLink,
    key: u32,
}

intrusive_adapter!(ByKey = Box<RbNode>: RbNode { link => RBTreeAtomicLink });

impl KeyAdapter<'_> for ByKey {
    type Key = u32;

    fn get_key(&self, node: &RbNode) -> u32 {
        node.key
    }
}

/// An [`OrderedSet`] with O(log m) per operation and O(m) space, for `m` members.
pub struct RbTree {
    tree: RBTree<ByKey>,
    inserts: usize,
    headroom: memory::Headroom,
}

impl OrderedSet for RbTree {
    fn with_universe(_: u32) -> Result<Self> {
        Ok(Self {
            tree: RBTree::new(ByKey::new()),
            inserts: 0,
            headroom: memory::Headroom::default(),
        })
    }

    fn insert(&mut self, key: u32) -> Result<()> {
        self.inserts += 1;
        self.headroom.claim(2 * size_of::<RbNode>())?;
        self.tree
            .entry(&key)
            .or_insert_with(|| Box::new(RbNode { link: RBTreeAtomicLink::new(), key }));
        Ok(())
    }

    fn predecessor(&self, key: u32) -> Option<u32> {
        self.tree.upper_bound(Bound::Excluded(&key)).get().map(|node| node.key)
    }

    fn successor(&self, key: u32) -> Option<u32> {
        self.tree.lower_bound(Bound::Excluded(&key)).get().map(|node| node.key)
    }
}

impl Drop for RbTree {
    /// Freeing millions of nodes takes seconds, which would delay the answer to an interrupt.
    fn drop(&mut self) {
        if self.inserts > 1 << 20 {
            let nodes = self.tree.take();
            // If no thread can be had, the closure and its nodes are dropped here.
            let _ = std::thread::Builder::new().spawn(move || drop(nodes));
        }
    }
}

impl fmt::Debug for RbTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.tree.iter().map(|node| node.key)).finish()
    }
}
