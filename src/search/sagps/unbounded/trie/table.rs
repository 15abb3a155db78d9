//! The layout of the trie of one end of a strand.
//!
//! A suffix's first bits choose its *partition*, and the next its *bucket* there. Each bucket has
//! a [`Slot`], which leads to a leaf or, if that would be too large, to a [`Node`] with more slots.

use std::ops::Range;

use super::node::Node;
use crate::runtime::memory::prefetch;

/// Entries are read this many at a time. As many blank ones, in no leaf, come first.
pub(super) const GROUP: usize = 16;
pub(super) const KEY_BITS: usize = 30;

pub(super) struct Table {
    /// Offsets count from this position of the joined text.
    pub start: usize,
    pub partition_bits: usize,
    pub partitions: Vec<Partition>,
    /// The slots of the buckets.
    pub directory: Vec<u32>,
    /// The words of the nodes.
    pub nodes: Vec<u32>,
    /// One [`Entry`] for each suffix that starts with a symbol that can pair.
    pub entries: Vec<u64>,
}

/// Where a partition's share of each array starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Partition {
    pub first_entry: u32,
    pub first_slot: u32,
    pub first_node: u32,
    /// The bits that choose a bucket: as many as suit how full this partition is.
    pub bucket_bits: u32,
}

/// From the top: an offset in 32 bits, a zero, a key, and a flag.
///
/// The key is the suffix's next [`KEY_BITS`]: after its partition's bits in a bucket, and after all
/// that its leaf shares under a node. The flag says that its stretch ends before its key does.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry(pub u64);

impl Entry {
    /// The key is the start of `window`.
    #[inline(always)]
    pub fn new(offset: u32, window: u64, is_cut: bool) -> Self {
        Self(u64::from(offset) << 32 | window >> (64 - KEY_BITS) << 1 | u64::from(is_cut))
    }

    #[inline(always)]
    pub fn offset(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub fn is_cut(self) -> bool {
        self.0 & 1 != 0
    }

    /// The first `bits` of the key.
    #[inline(always)]
    pub fn key_start(self, bits: u32) -> usize {
        (self.0 as u32 >> (31 - bits)) as usize
    }
}

/// A place within a partition in the top 24 bits, and then a leaf's length or one of two tags.
#[derive(Clone, Copy)]
pub(super) struct Slot(pub u32);

/// What a [`Slot`] leads to.
pub(super) enum Child<'a> {
    /// Its place among the entries.
    Leaf(Range<usize>),
    Node(Node<'a>),
}

impl Slot {
    /// The tag of a leaf too long for a slot. Its place is that of two words among the nodes: its
    /// start and its length.
    pub const LONG_LEAF: usize = 254;
    pub const NODE: usize = 255;

    #[inline(always)]
    pub fn new(place: usize, len_or_tag: usize) -> Self {
        Self((place << 8 | len_or_tag) as u32)
    }

    #[inline(always)]
    pub fn place(self) -> u32 {
        self.0 >> 8
    }

    #[inline(always)]
    pub fn len_or_tag(self) -> usize {
        self.0 as usize & 255
    }
}

/// The first `bits` of `window`, which may be none.
#[inline(always)]
pub(super) fn top_bits(window: u64, bits: usize) -> usize {
    (window >> 1 >> (63 - bits)) as usize
}

impl Table {
    /// The partition of a suffix that starts with `window`.
    #[inline(always)]
    pub fn partition(&self, window: u64) -> Partition {
        self.partitions[top_bits(window, self.partition_bits)]
    }

    /// Where its bucket is in the directory.
    #[inline(always)]
    pub fn bucket(&self, partition: Partition, window: u64) -> usize {
        partition.first_slot as usize
            + top_bits(window << self.partition_bits, partition.bucket_bits as usize)
    }

    #[inline(always)]
    pub fn child(&self, partition: Partition, slot: Slot) -> Child<'_> {
        let words = || &self.nodes[(partition.first_node + slot.place()) as usize..];
        let (start, len) = match slot.len_or_tag() {
            Slot::NODE => return Child::Node(Node::new(words())),
            Slot::LONG_LEAF => (words()[0], words()[1] as usize),
            len => (slot.place(), len),
        };
        let start = (partition.first_entry + start) as usize;
        Child::Leaf(start..start + len)
    }

    /// The entries below `slots`, which are some neighbours.
    pub fn entries_below(&self, partition: Partition, slots: &[u32]) -> &[u64] {
        let outermost = |pick: fn(&[u32]) -> u32| {
            let mut slot = pick(slots);
            loop {
                match self.child(partition, Slot(slot)) {
                    Child::Leaf(leaf) => return leaf,
                    Child::Node(node) => slot = pick(node.children()),
                }
            }
        };
        &self.entries
            [outermost(|slots| slots[0]).start..outermost(|slots| slots[slots.len() - 1]).end]
    }

    /// Prefetches a leaf's last entry, or a node's start.
    #[inline(always)]
    pub fn prefetch_child(&self, partition: Partition, slot: Slot) {
        match slot.len_or_tag() {
            Slot::LONG_LEAF.. => {
                prefetch(&self.nodes, (partition.first_node + slot.place()) as usize)
            }
            len => {
                prefetch(&self.entries, (partition.first_entry + slot.place()) as usize + len - 1)
            }
        }
    }

    /// The partitions of the suffixes that share the first `bits` of `window`, and those suffixes'
    /// buckets in each.
    #[inline(always)]
    pub fn buckets_sharing(
        &self,
        window: u64,
        bits: usize,
    ) -> impl Iterator<Item = (Partition, &[u32])> {
        let (low, high) = (window & !(u64::MAX >> bits), window | u64::MAX >> bits);
        self.partitions[self.partitions_sharing(window, bits)].iter().map(move |&partition| {
            (partition, &self.directory[self.bucket(partition, low)..=self.bucket(partition, high)])
        })
    }

    /// About how many suffixes share the first `bits` of `window`.
    pub fn frequency(&self, window: u64, bits: usize) -> usize {
        let Range { start, end } = self.partitions_sharing(window, bits);
        let end = self.partitions.get(end).map_or(self.entries.len(), |p| p.first_entry as usize);
        (end - self.partitions[start].first_entry as usize)
            >> bits.saturating_sub(self.partition_bits)
    }

    #[inline(always)]
    fn partitions_sharing(&self, window: u64, bits: usize) -> Range<usize> {
        let free = (1 << self.partition_bits.saturating_sub(bits)) - 1;
        let partition = top_bits(window, self.partition_bits);
        partition & !free..(partition | free) + 1
    }
}
