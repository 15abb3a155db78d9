//! The layout of a table: the trie of one end of a strand.
//!
//! A suffix's first bits choose its partition, and the next few its bucket there. Each bucket has a
//! [`Slot`]. That leads to a leaf or, if the leaf would be too large, to a node with more slots.
//!
//! ```text
//! partitions  │ 0                                 │ 1           │   by `partition_bits`
//! buckets     │ 00   │ 01   │ 10           │ 11   │ 0    │ 1    │   by its own `bucket_bits`
//! records        ↓      ↓   │ a node       │  ↓      ↓      ↓
//!                             ↓    ↓    ↓
//! entries     │ leaf │ leaf │leaf│leaf│leaf│ leaf │ leaf │ leaf │
//! ```
//!
//! The leaves lie among the entries in the order of their slots, with no room between them. So the
//! entries below any neighbouring slots are one range.

use std::ops::Range;

use super::entry::Entry;
use super::node::RepeatNode;
use crate::search::sagps::unbounded::packed::top_bits;

/// A scan reads this many entries at a time, backward from a leaf's end. As many blank entries,
/// which are in no leaf, come first in a table, so that it never reads before the start.
pub(super) const GROUP: usize = 16;
/// A slot has this many bits for a place within a partition.
pub(super) const PLACE_BITS: usize = 24;
pub(crate) const MAX_PARTITION_LEN: usize = (1 << PLACE_BITS) - 1;

pub(super) struct SuffixTable {
    /// Offsets count from this position of the joined text.
    pub start: usize,
    pub partition_bits: usize,
    pub partitions: Vec<Partition>,
    /// The [`Slot`] of each bucket.
    pub buckets: Vec<u32>,
    /// The *records* of nodes and long leaves, which have more to say than fits in a slot. Each
    /// starts with two numbers: where its entries start in their partition, and their number.
    pub records: Vec<u32>,
    /// One [`Entry`] for each suffix that starts with a symbol that can pair.
    pub entries: Vec<u64>,
    /// They are in the order of their entries.
    pub long_leaves: Vec<LongLeaf>,
}

/// Where a partition's share of each array of its table starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Partition {
    pub first_entry: u32,
    pub first_bucket: u32,
    pub first_record: u32,
    /// The bits that choose a bucket: as many as suit how full this partition is.
    pub bucket_bits: u32,
}

/// A place within a partition in the top 24 bits, and a *tag* in the lowest 8.
///
/// A tag below [`Self::LONG_LEAF`] is the length of a *short leaf*, and the place is that of its
/// first entry. With the other two tags, the place is that of a record.
#[derive(Clone, Copy)]
pub(super) struct Slot(pub u32);

/// What a [`Slot`] leads to.
pub(super) enum Child<'a> {
    /// A leaf, short or long, with its place among the table's entries.
    Leaf(Range<usize>),
    Node(RepeatNode<'a>),
}

/// A leaf whose length does not fit in a slot. Only a repeat that nodes cannot divide has one.
#[derive(Clone, Copy)]
pub(super) struct LongLeaf {
    pub first_entry: u32,
    pub len: u32,
    /// The fewest symbols that any of its cut entries has before its stretch ends.
    pub shortest_cut: u32,
}

impl Slot {
    pub const LONG_LEAF: usize = 254;
    pub const NODE: usize = 255;

    #[inline(always)]
    pub fn new(place: usize, tag: usize) -> Self {
        debug_assert!(place < 1 << PLACE_BITS && tag <= Self::NODE);
        Self((place << 8 | tag) as u32)
    }

    #[inline(always)]
    pub fn place(self) -> u32 {
        self.0 >> 8
    }

    #[inline(always)]
    pub fn tag(self) -> usize {
        self.0 as usize & 255
    }
}

impl LongLeaf {
    #[inline]
    pub fn entries(&self) -> Range<usize> {
        self.first_entry as usize..(self.first_entry + self.len) as usize
    }

    /// Whether the first `len` symbols of all its suffixes can pair. They must lie within its
    /// depth.
    #[inline]
    pub fn all_hold(&self, len: usize) -> bool {
        len <= self.shortest_cut as usize
    }
}

impl SuffixTable {
    /// The partition of a suffix that starts with `window`.
    #[inline(always)]
    pub fn partition(&self, window: u64) -> Partition {
        self.partitions[top_bits(window, self.partition_bits)]
    }

    /// Where that suffix's bucket is in `buckets`.
    #[inline(always)]
    pub fn bucket(&self, partition: Partition, window: u64) -> usize {
        partition.first_bucket as usize
            + top_bits(window << self.partition_bits, partition.bucket_bits as usize)
    }

    /// How many bits the suffixes of a bucket in `partition` share.
    #[inline(always)]
    pub fn bucket_depth(&self, partition: Partition) -> usize {
        self.partition_bits + partition.bucket_bits as usize
    }

    /// Where the suffix of `entry` starts in the joined text.
    #[inline(always)]
    pub fn position(&self, entry: Entry) -> usize {
        self.start + entry.offset() as usize
    }

    #[inline(always)]
    pub fn child(&self, partition: Partition, slot: Slot) -> Child<'_> {
        match slot.tag() {
            Slot::NODE => Child::Node(RepeatNode::new(self.record(partition, slot))),
            _ => Child::Leaf(self.entries_of(partition, slot)),
        }
    }

    /// The entries of the suffixes that share the first `bits` of `window`, which must lie within
    /// the depth of the window's own bucket.
    #[inline]
    pub fn entries_sharing(&self, window: u64, bits: usize) -> Range<usize> {
        debug_assert!(bits <= self.bucket_depth(self.partition(window)));
        let entries_of_bucket = |window: u64| {
            let partition = self.partition(window);
            self.entries_of(partition, Slot(self.buckets[self.bucket(partition, window)]))
        };
        let other_bits = u64::MAX >> bits;
        entries_of_bucket(window & !other_bits).start..entries_of_bucket(window | other_bits).end
    }

    /// The entries below `slots`, which are neighbours.
    #[inline]
    pub fn entries_below(&self, partition: Partition, slots: &[u32]) -> Range<usize> {
        let (first, last) = (Slot(slots[0]), Slot(slots[slots.len() - 1]));
        self.entries_of(partition, first).start..self.entries_of(partition, last).end
    }

    /// The long leaves among `entries`, which are whole leaves, in order.
    #[inline]
    pub fn long_leaves_in(&self, entries: Range<usize>) -> impl Iterator<Item = &LongLeaf> + Clone {
        let all = if entries.len() < Slot::LONG_LEAF { &[][..] } else { &self.long_leaves };
        let first = all.partition_point(|leaf| leaf.entries().start < entries.start);
        all[first..].iter().take_while(move |leaf| leaf.entries().start < entries.end)
    }

    #[inline(always)]
    fn entries_of(&self, partition: Partition, slot: Slot) -> Range<usize> {
        let (first, len) = match slot.tag() {
            Slot::LONG_LEAF | Slot::NODE => {
                let record = self.record(partition, slot);
                (record[0], record[1] as usize)
            }
            len => (slot.place(), len),
        };
        let start = (partition.first_entry + first) as usize;
        start..start + len
    }

    /// The numbers from the start of the record that `slot` leads to.
    #[inline(always)]
    fn record(&self, partition: Partition, slot: Slot) -> &[u32] {
        &self.records[(partition.first_record + slot.place()) as usize..]
    }
}
