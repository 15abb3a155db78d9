//! The suffix tree of the allowed suffixes, which grows inside the static tree of all suffixes.
//!
//! Its nodes are static nodes, and each of its edges is a static path, named by that path's first
//! node. Every inner node branches, so listing the leaves below one costs O(1) a leaf.
//!
//! The paper finds where a new leaf branches off with the PLV and NLV arrays, and which edge to
//! split with level ancestors. Neither is needed here. Marking the new leaf's ancestors, which the
//! algorithm does anyway, stops exactly where it branches off. And the one level ancestor asked
//! for is always the child of a known node, which the LCA structure gives in O(1).

use crate::error::Result;
use crate::runtime::{Pace, memory};
use crate::structures::{MarkedAncestors, Tree};

const NONE: u32 = u32::MAX;

pub(super) struct GrowingTree {
    /// Marks the static nodes that are its nodes.
    nodes: MarkedAncestors,
    /// By static node.
    links: Vec<Links>,
    pending: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Links {
    /// As a node: its first edge.
    first_edge: u32,
    /// As the name of an edge: the node at its lower end, and the next edge of its upper one.
    lower_end: u32,
    next_edge: u32,
}

impl GrowingTree {
    /// Just the root. `nodes` has no other mark.
    pub fn new(tree: &Tree, nodes: MarkedAncestors) -> Result<Self> {
        let unused = Links { first_edge: NONE, lower_end: NONE, next_edge: NONE };
        Ok(Self {
            nodes,
            links: memory::filled(tree.root() as usize + 1, unused)?,
            pending: Vec::new(),
        })
    }

    /// Prefetches for two leaves that will be added, `near` sooner than `far`.
    pub fn prefetch(&self, far: u32, near: u32) {
        memory::prefetch(&self.links, far as usize);
        memory::prefetch(&self.links, far as usize + 4);
        self.nodes.prefetch(far, near);
    }

    /// Adds `leaf`, whose path leaves the tree for the static node `edge`.
    pub fn insert(&mut self, tree: &Tree, edge: u32, leaf: u32) {
        let branch = tree.parent(edge);
        if let Some(split) = self.edge_through(tree, branch) {
            let lower_end = std::mem::replace(&mut self.links[split as usize].lower_end, branch);
            self.nodes.mark(branch);
            self.attach(branch, tree.child_toward(branch, lower_end), lower_end);
        }
        self.attach(branch, edge, leaf);
    }

    /// Visits the leaves below `node`, an inner static node on one of the tree's paths.
    pub fn for_each_leaf(
        &mut self,
        tree: &Tree,
        node: u32,
        pace: &mut Pace,
        mut visit: impl FnMut(u32),
    ) -> Result<()> {
        let top =
            self.edge_through(tree, node).map_or(node, |edge| self.links[edge as usize].lower_end);
        self.pending.clear();
        self.pending.push(top);
        while let Some(node) = self.pending.pop() {
            pace.spend(1)?;
            let mut edge = self.links[node as usize].first_edge;
            if edge == NONE {
                visit(node);
            }
            while edge != NONE {
                let Links { lower_end, next_edge, .. } = self.links[edge as usize];
                memory::push(&mut self.pending, lower_end)?;
                edge = next_edge;
            }
        }
        Ok(())
    }

    /// The edge that passes through the inner static `node`, unless that is one of the tree's
    /// nodes.
    fn edge_through(&self, tree: &Tree, node: u32) -> Option<u32> {
        let upper_end = self.nodes.nearest(node);
        (upper_end != node).then(|| tree.child_toward(upper_end, node))
    }

    fn attach(&mut self, upper_end: u32, edge: u32, lower_end: u32) {
        let next_edge = std::mem::replace(&mut self.links[upper_end as usize].first_edge, edge);
        self.links[edge as usize] = Links { lower_end, next_edge, ..self.links[edge as usize] };
    }
}
