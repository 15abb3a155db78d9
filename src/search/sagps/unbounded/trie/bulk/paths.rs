//! Leads many queries to their leaves at once.
//!
//! Each loop here takes one step for every query, and prefetches what the next loop will read. The
//! loops that pick some queries write every index, and count only those that are kept, because
//! a branch could not foresee which they are.

use super::leaf::LeafEnd;
use crate::error::Result;
use crate::runtime::memory::{self, prefetch};
use crate::search::sagps::joined::Query;
use crate::search::sagps::unbounded::packed::PackedText;
use crate::search::sagps::unbounded::trie::entry::Entry;
use crate::search::sagps::unbounded::trie::node::{HEADER_LEN, RepeatNode};
use crate::search::sagps::unbounded::trie::table::{Slot, SuffixTable};

/// How many queries ahead of a scan their leaves are prefetched.
pub(super) const LOOKAHEAD: usize = 16;

/// The lists may be longer than the queries at hand: they only grow, so as not to be filled anew.
#[derive(Default)]
pub(super) struct Paths {
    /// One for each query.
    pub paths: Vec<Path>,
    /// The short leaf in which each path ends, or an empty one if it ends anywhere else. There are
    /// [`LOOKAHEAD`] more, which are only prefetched.
    pub leaves: Vec<LeafEnd>,
    /// It starts with the indexes of the queries that are at a node.
    at_nodes: Vec<u32>,
}

/// How far down the trie a query has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    /// Where its partition's entries and records start.
    first_entry: u32,
    first_record: u32,
    /// Where its next slot is, among the buckets at first and later among the records. Once that
    /// slot has been read, this is where the record of its node is, if it leads to one.
    place: u32,
    /// The depth of what that slot leads to, and the depth of the keys there.
    pub depth: u16,
    pub key_depth: u16,
    /// What the entries there are compared with. It has the pattern's key, and the greatest offset
    /// that is not allowed.
    pub probe: Entry,
    /// How many of the pattern's symbols can pair.
    pub pattern_len: u32,
}

impl Path {
    /// Goes through `slot`, and notes its leaf. Returns whether it leads to a node instead.
    #[inline(always)]
    fn enter(&mut self, slot: Slot, leaf: &mut LeafEnd, entries: &[u64]) -> bool {
        let len = slot.tag() as u32;
        let short = LeafEnd { end: self.first_entry + slot.place() + len, len };
        *leaf =
            std::hint::select_unpredictable(slot.tag() < Slot::LONG_LEAF, short, LeafEnd::EMPTY);
        self.place = self.first_record + slot.place();
        // This is long before the leaf is read, but it also has the processor look up its page.
        prefetch(entries, leaf.end as usize - 1);
        slot.tag() == Slot::NODE
    }
}

impl Paths {
    /// Finds the leaf of each of `queries`.
    #[inline(always)]
    pub fn follow(
        &mut self,
        table: &SuffixTable,
        text: &PackedText,
        queries: &[Query],
    ) -> Result<()> {
        if self.paths.len() < queries.len() {
            memory::resize(&mut self.leaves, queries.len() + LOOKAHEAD, LeafEnd::EMPTY)?;
            memory::resize(&mut self.at_nodes, queries.len(), 0)?;
            memory::resize(&mut self.paths, queries.len(), Path::default())?;
        }
        let paths = &mut self.paths[..queries.len()];
        choose_buckets(table, text, queries, paths);
        let mut count = enter_buckets(table, paths, &mut self.leaves, &mut self.at_nodes);
        while count > 0 {
            count = choose_children(table, text, queries, paths, &mut self.at_nodes[..count]);
            count = enter_children(table, paths, &mut self.leaves, &mut self.at_nodes[..count]);
        }
        Ok(())
    }
}

#[inline(always)]
fn choose_buckets(table: &SuffixTable, text: &PackedText, queries: &[Query], paths: &mut [Path]) {
    let bits = text.bits();
    for (path, query) in paths.iter_mut().zip(queries) {
        let window = bits.window(query.pattern, 0);
        let partition = table.partition(window);
        let bucket = table.bucket(partition, window);
        prefetch(&table.buckets, bucket);
        let key_depth = table.partition_bits;
        *path = Path {
            first_entry: partition.first_entry,
            first_record: partition.first_record,
            place: bucket as u32,
            depth: table.bucket_depth(partition) as u16,
            key_depth: key_depth as u16,
            probe: Entry::new((query.after - table.start) as u32, window << key_depth, false),
            pattern_len: text.stretches.len_from(query.pattern) as u32,
        };
    }
}

/// Lists in `at_nodes` the queries whose bucket has a node, and returns their number.
#[inline(always)]
fn enter_buckets(
    table: &SuffixTable,
    paths: &mut [Path],
    leaves: &mut [LeafEnd],
    at_nodes: &mut [u32],
) -> usize {
    let mut count = 0;
    for (index, (path, leaf)) in paths.iter_mut().zip(leaves).enumerate() {
        let slot = Slot(table.buckets[path.place as usize]);
        at_nodes[count] = index as u32;
        count += usize::from(path.enter(slot, leaf, &table.entries));
    }
    count
}

/// Chooses a child for each query of `at_nodes`. Keeps there those that have one, and returns their
/// number. A query stops if nothing below its node is allowed, or if its pattern has ended.
#[inline(always)]
fn choose_children(
    table: &SuffixTable,
    text: &PackedText,
    queries: &[Query],
    paths: &mut [Path],
    at_nodes: &mut [u32],
) -> usize {
    for &index in &*at_nodes {
        // Only the end of the header is read, and it may lie in the next cache line.
        prefetch(&table.records, paths[index as usize].place as usize + HEADER_LEN - 1);
    }
    let bits = text.bits();
    let mut count = 0;
    for turn in 0..at_nodes.len() {
        let index = at_nodes[turn] as usize;
        let (path, pattern) = (&mut paths[index], queries[index].pattern);
        let node = RepeatNode::new(&table.records[path.place as usize..]);
        let last_too_early = path.probe.offset();
        let depth = path.depth as usize;
        if node.latest <= last_too_early || depth >= path.pattern_len as usize * bits.width {
            continue;
        }
        let child = node.branching.child(bits.window(pattern, depth));
        prefetch(node.slots, child);
        let depth = depth + node.branching.bits_to(child);
        path.place += (HEADER_LEN + child) as u32;
        (path.depth, path.key_depth) = (depth as u16, depth as u16);
        path.probe = Entry::new(last_too_early, bits.window(pattern, depth), false);
        at_nodes[count] = index as u32;
        count += 1;
    }
    count
}

/// Keeps in `at_nodes` the queries whose child is a node again, and returns their number.
#[inline(always)]
fn enter_children(
    table: &SuffixTable,
    paths: &mut [Path],
    leaves: &mut [LeafEnd],
    at_nodes: &mut [u32],
) -> usize {
    let mut count = 0;
    for turn in 0..at_nodes.len() {
        let index = at_nodes[turn] as usize;
        let slot = Slot(table.records[paths[index].place as usize]);
        at_nodes[count] = index as u32;
        count += usize::from(paths[index].enter(slot, &mut leaves[index], &table.entries));
    }
    count
}
