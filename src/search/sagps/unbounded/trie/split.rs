//! Divides a partition into buckets, and its large buckets by nodes. Every step keeps text order.

use std::ops::Range;

use super::build::Builder;
use super::node::{Branching, HEADER, MAX_EXTRA_BITS};
use super::table::{Entry, KEY_BITS, Slot};
use crate::error::Result;
use crate::runtime::memory;
use crate::runtime::vectors::vectorized;

/// The most nodes above a leaf.
const MAX_LEVELS: usize = 32;
/// How many entries ahead their text, or their place, is prefetched.
const LOOKAHEAD: usize = 16;

/// One thread's working memory.
pub(super) struct Splitter<'a> {
    builder: &'a Builder<'a>,
    table_start: usize,
    partition_bits: usize,
    spare: Vec<u64>,
    waiting: Vec<Subtree>,
}

/// Entries that are too many for a leaf.
#[derive(Clone)]
struct Subtree {
    entries: Range<usize>,
    /// The bits that they share.
    depth: usize,
    level: usize,
    /// Where their slot is among the nodes' words, unless they are a whole bucket.
    slot: Option<usize>,
}

impl<'a> Splitter<'a> {
    pub fn new(builder: &'a Builder, table_start: usize, partition_bits: usize) -> Self {
        Self { builder, table_start, partition_bits, spare: Vec::new(), waiting: Vec::new() }
    }

    /// Orders a partition's `entries` by leaf, and fills in its `slots`, which come zeroed.
    pub fn divide(
        &mut self,
        entries: &mut [u64],
        slots: &mut [u32],
        nodes: &mut Vec<u32>,
    ) -> Result<()> {
        if self.spare.len() < entries.len() {
            self.spare = Vec::new();
            self.spare = memory::zeroed(entries.len() + entries.len().min(1 << 18) / 4)?;
        }
        let (limits, bits) = (self.builder.limits, slots.len().ilog2());
        vectorized!(limits.vectors, |_simd| {
            fill_buckets(entries, slots, &mut self.spare[..entries.len()]);
        });
        let (depth, mut start, mut allowance) = (self.partition_bits + bits as usize, 0, 0);
        let leaf_len = if depth == 0 { limits.tiny_table() } else { limits.leaf_len };
        for slot in slots {
            let bucket = std::mem::replace(&mut start, *slot as usize)..*slot as usize;
            *slot = Slot::new(bucket.start, bucket.len()).0;
            if bucket.len() <= leaf_len.min(Slot::LONG_LEAF - 1) {
                continue;
            }
            // Level by level, so that an allowance that runs out has served the commonest queries.
            allowance += bucket.len() * limits.node_share / 16;
            self.waiting.clear();
            memory::push(
                &mut self.waiting,
                Subtree { entries: bucket, depth, level: 0, slot: None },
            )?;
            for turn in 0.. {
                let Some(subtree) = self.waiting.get(turn).cloned() else { break };
                let Slot(filled) = self.place(&subtree, entries, nodes, &mut allowance)?;
                *subtree.slot.map_or(&mut *slot, |place| &mut nodes[place]) = filled;
            }
        }
        Ok(())
    }

    /// Makes `subtree` a node if `allowance`, which bounds both memory and time, can pay for that.
    fn place(
        &mut self,
        subtree: &Subtree,
        entries: &mut [u64],
        nodes: &mut Vec<u32>,
        allowance: &mut usize,
    ) -> Result<Slot> {
        let (place, len, limits) = (nodes.len(), subtree.entries.len(), self.builder.limits);
        let entries = &mut entries[subtree.entries.clone()];
        let extra_bits =
            ((len / (2 * limits.leaf_len)).max(1).ilog2() as usize).min(MAX_EXTRA_BITS);
        let branching = Branching::new(self.consensus(entries, subtree.depth), extra_bits);
        let words = HEADER + branching.children();
        // A slot has 24 bits for a place, and long leaves need some of those too.
        let is_possible = subtree.level < MAX_LEVELS && place + words < 1 << 23;
        let Some(left) = allowance.checked_sub(words.max(len / 8)).filter(|_| is_possible) else {
            if len < Slot::LONG_LEAF {
                return Ok(Slot::new(subtree.entries.start, len));
            }
            memory::reserve(nodes, 2)?;
            nodes.extend([subtree.entries.start as u32, len as u32]);
            return Ok(Slot::new(place, Slot::LONG_LEAF));
        };
        *allowance = left;
        self.builder.interrupt.check()?;
        memory::reserve(nodes, words)?;
        nodes.extend(branching.header(Entry(entries[len - 1]).offset()));
        nodes.resize(place + words, 0);
        let slots = &mut nodes[place + HEADER..];
        vectorized!(limits.vectors, |_simd| self.fill_children(
            entries,
            slots,
            branching,
            subtree.depth
        ));
        let mut start = subtree.entries.start;
        for (child, slot) in slots.iter_mut().enumerate() {
            let end = subtree.entries.start + *slot as usize;
            let entries = std::mem::replace(&mut start, end)..end;
            *slot = Slot::new(entries.start, entries.len()).0;
            if entries.len() > limits.leaf_len {
                let (depth, slot) =
                    (subtree.depth + branching.bits_to(child), place + HEADER + child);
                let level = subtree.level + 1;
                memory::push(
                    &mut self.waiting,
                    Subtree { entries, depth, level, slot: Some(slot) },
                )?;
            }
        }
        Ok(Slot::new(place, Slot::NODE))
    }

    /// How `entries` mostly go on after `depth` bits: a vote among 27 of them, bit by bit.
    fn consensus(&self, entries: &[u64], depth: usize) -> u64 {
        let majority = |[a, b, c]: [u64; 3]| a & b | c & (a | b);
        let sample = |index: usize| {
            let offset = Entry(entries[index * entries.len() / 27]).offset();
            self.builder.text.bits().window(self.table_start + offset as usize, depth)
        };
        let three = |first| majority([first, first + 9, first + 18].map(sample));
        majority([0, 1, 2].map(|first| majority([first, first + 3, first + 6].map(three))))
    }

    /// Orders `entries` by child, with new keys. `ends` comes zeroed and gets each child's end.
    #[inline(always)]
    fn fill_children(
        &mut self,
        entries: &mut [u64],
        ends: &mut [u32],
        branching: Branching,
        depth: usize,
    ) {
        let (text, stretches) = (self.builder.text.bits(), &self.builder.text.stretches);
        let (spare, start) = (&mut self.spare[..entries.len()], self.table_start);
        let position = |entry: u64| start + Entry(entry).offset() as usize;
        for (index, (copy, &entry)) in spare.iter_mut().zip(entries.iter()).enumerate() {
            text.prefetch(position(entries[(index + LOOKAHEAD).min(entries.len() - 1)]), depth);
            let child = branching.child(text.window(position(entry), depth));
            *copy = entry & u64::MAX << 32 | child as u64;
            ends[child] += 1;
        }
        counts_to_starts(ends);
        for &copy in spare.iter() {
            let (position, child) = (position(copy), copy as u32 as usize);
            let depth = depth + branching.bits_to(child);
            let is_cut = stretches.len_from(position) * text.width < depth + KEY_BITS;
            let index = ends[child];
            ends[child] = index + 1;
            entries[index as usize] =
                Entry::new(Entry(copy).offset(), text.window(position, depth), is_cut).0;
        }
    }
}

/// Orders `entries` by bucket. `ends` comes zeroed and gets each bucket's end.
#[inline(always)]
fn fill_buckets(entries: &mut [u64], ends: &mut [u32], spare: &mut [u64]) {
    let bits = ends.len().ilog2();
    for (copies, line) in spare.chunks_mut(8).zip(entries.chunks(8)) {
        memory::prefetch(line, 16 * LOOKAHEAD);
        for (copy, &entry) in copies.iter_mut().zip(line) {
            *copy = entry;
            ends[Entry(entry).key_start(bits)] += 1;
        }
    }
    counts_to_starts(ends);
    let outgrows_cache = ends.len() > 512;
    for (turn, &entry) in spare.iter().enumerate() {
        if outgrows_cache && let Some(&ahead) = spare.get(turn + LOOKAHEAD) {
            memory::prefetch_near(entries, ends[Entry(ahead).key_start(bits)] as usize);
        }
        let end = &mut ends[Entry(entry).key_start(bits)];
        let index = *end;
        *end = index + 1;
        entries[index as usize] = entry;
    }
}

#[inline(always)]
fn counts_to_starts(counts: &mut [u32]) {
    let mut sum = 0;
    counts.iter_mut().for_each(|count| sum += std::mem::replace(count, sum));
}
