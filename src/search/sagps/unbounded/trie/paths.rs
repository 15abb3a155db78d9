//! Leads many queries to their leaves at once.
//!
//! A query on its own waits for a chain of cache misses. Here all take each step together, and
//! prefetch for the next.

use super::leaf::LeafEnd;
use super::node::{HEADER, Node};
use super::table::{Entry, Slot, Table};
use crate::error::Result;
use crate::runtime::memory::{self, prefetch};
use crate::search::sagps::joined::Query;
use crate::search::sagps::unbounded::packed::Packed;

/// How many queries ahead a leaf is prefetched.
pub(super) const LOOKAHEAD: usize = 16;

#[derive(Default)]
pub(super) struct Paths {
    pub paths: Vec<Path>,
    /// Where each path ends, and then [`LOOKAHEAD`] more. Only short leaves are not empty.
    pub leaves: Vec<LeafEnd>,
    /// The queries that are at a node.
    at_nodes: Vec<u32>,
}

/// How far down the trie a query has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    /// Where its partition's entries and nodes start.
    first_entry: u32,
    first_node: u32,
    /// Where its next slot is, and then that slot.
    slot: u32,
    /// The bits that it shares with all below that slot, and those that come before their keys.
    pub depth: u16,
    pub key_depth: u16,
    /// The pattern's key there, with the last offset that is not allowed.
    pub entry: Entry,
    /// How many of the pattern's symbols can pair.
    pub pattern_len: u32,
}

impl Path {
    /// Takes `slot`, and notes its leaf. Returns whether it leads to a node instead.
    #[inline(always)]
    fn take(&mut self, slot: u32, leaf: &mut LeafEnd, entries: &[u64]) -> bool {
        let (place, tag) = (Slot(slot).place(), Slot(slot).len_or_tag());
        let short = LeafEnd { end: self.first_entry + place + tag as u32, len: tag as u32 };
        self.slot = slot;
        *leaf = std::hint::select_unpredictable(tag < Slot::LONG_LEAF, short, LeafEnd::EMPTY);
        // So early, because this also looks up its page.
        prefetch(entries, leaf.end as usize - 1);
        tag == Slot::NODE
    }

    #[inline(always)]
    fn node_place(&self) -> usize {
        (self.first_node + Slot(self.slot).place()) as usize
    }
}

impl Paths {
    /// Finds the leaf of each of `queries`.
    #[inline(always)]
    pub fn follow(&mut self, table: &Table, text: &Packed, queries: &[Query]) -> Result<()> {
        // These only grow, so that they are not filled anew each time.
        if self.paths.len() < queries.len() {
            memory::resize(&mut self.leaves, queries.len() + LOOKAHEAD, LeafEnd::EMPTY)?;
            memory::resize(&mut self.at_nodes, queries.len(), 0)?;
            memory::resize(&mut self.paths, queries.len(), Path::default())?;
        }
        let (paths, leaves) = (&mut self.paths[..queries.len()], &mut self.leaves[..]);
        let (at_nodes, bits) = (&mut self.at_nodes[..], text.bits());
        for (path, query) in paths.iter_mut().zip(queries) {
            let window = bits.window(query.pattern, 0);
            let partition = table.partition(window);
            let (bucket, key_depth) = (table.bucket(partition, window), table.partition_bits);
            prefetch(&table.directory, bucket);
            *path = Path {
                first_entry: partition.first_entry,
                first_node: partition.first_node,
                slot: bucket as u32,
                depth: key_depth as u16 + partition.bucket_bits as u16,
                key_depth: key_depth as u16,
                entry: Entry::new((query.after - table.start) as u32, window << key_depth, false),
                pattern_len: text.stretches.len_from(query.pattern) as u32,
            };
        }
        let mut count = 0;
        for (index, (path, leaf)) in paths.iter_mut().zip(&mut *leaves).enumerate() {
            at_nodes[count] = index as u32;
            count +=
                usize::from(path.take(table.directory[path.slot as usize], leaf, &table.entries));
        }
        while count > 0 {
            for &index in &at_nodes[..count] {
                prefetch(&table.nodes, paths[index as usize].node_place());
            }
            let mut going = 0;
            for turn in 0..count {
                let index = at_nodes[turn] as usize;
                let (path, pattern) = (&mut paths[index], queries[index].pattern);
                let (place, depth) = (path.node_place(), path.depth as usize);
                let (node, after) = (Node::new(&table.nodes[place..]), path.entry.offset());
                if node.latest <= after || depth >= path.pattern_len as usize * bits.width {
                    continue;
                }
                let child = node.branching.child(bits.window(pattern, depth));
                prefetch(node.slots, child);
                let depth = depth + node.branching.bits_to(child);
                path.slot = (place + HEADER + child) as u32;
                (path.depth, path.key_depth) = (depth as u16, depth as u16);
                path.entry = Entry::new(after, bits.window(pattern, depth), false);
                at_nodes[going] = index as u32;
                going += 1;
            }
            count = 0;
            for turn in 0..going {
                let index = at_nodes[turn] as usize;
                let (path, leaf) = (&mut paths[index], &mut leaves[index]);
                at_nodes[count] = index as u32;
                count +=
                    usize::from(path.take(table.nodes[path.slot as usize], leaf, &table.entries));
            }
        }
        Ok(())
    }
}
