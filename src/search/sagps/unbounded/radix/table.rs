//! The suffixes of the end of a strand, in buckets by key.

use std::ops::Range;

use crate::memory;
use crate::structures::MaxTree;

/// Sorting more entries by their text in one go would delay an interrupt.
pub(super) const MAX_CROWD: usize = 1 << 19;

/// Entries are read this many at a time. As many blank ones, in no bucket, come first.
pub(super) const GROUP: usize = 16;

/// An entry is a key in the high bits, then a bit that marks it as doubtful, then an offset.
///
/// - Suffixes that start with what cannot pair are left out. Those with such a code in reach of
///   their key are doubtful: they may match less than the key says.
/// - A bucket of up to `Limits::small_bucket` entries is in text order, and a larger one in key
///   order.
/// - There, entries with one key are sorted by their first `Limits::crowd_depth` symbols, if they
///   number from `Limits::crowd` to [`MAX_CROWD`].
pub(super) struct Table {
    /// Offsets count from this position of the joined text.
    pub start: usize,
    pub entries: Vec<u64>,
    pub layout: Layout,
    pub partitions: Vec<Partition>,
    /// For each bucket, where its entries start; and last, their number.
    pub directory: Vec<u32>,
    /// Finds the nearest entry that starts late enough.
    pub offsets: MaxTree,
}

/// The fields of an entry.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub key_mask: u64,
    pub doubtful: u64,
    /// This many top bits of a key choose its partition.
    pub partition_bits: u32,
}

/// The next `bits` of a key choose its bucket: as many as suit how full this partition is.
#[derive(Clone, Copy)]
pub(super) struct Partition {
    pub first_bucket: u32,
    pub bits: u32,
}

impl Layout {
    #[inline(always)]
    pub fn offset(self, entry: u64) -> u32 {
        (entry & (self.doubtful - 1)) as u32
    }

    #[inline(always)]
    pub fn partition(self, key: u64) -> usize {
        (key >> 1 >> (63 - self.partition_bits)) as usize
    }

    /// The bucket of `key` within a partition.
    #[inline(always)]
    pub fn bucket(self, key: u64, bits: u32) -> usize {
        (key << self.partition_bits >> 1 >> (63 - bits)) as usize
    }
}

/// The entries whose keys share their top `depth` bits.
#[derive(Clone, Copy)]
pub(super) struct Bucket {
    /// Until [`Table::locate`] is called, this is the bucket's place in the directory.
    start: u32,
    end: u32,
    pub depth: u32,
}

impl Bucket {
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Table {
    /// Starts to find the bucket of `key`, by prefetching its place in the directory.
    #[inline(always)]
    pub fn bucket(&self, key: u64) -> Bucket {
        let Partition { first_bucket, bits } = self.partitions[self.layout.partition(key)];
        let number = first_bucket + self.layout.bucket(key, bits) as u32;
        memory::prefetch(&self.directory, number as usize);
        Bucket { start: number, end: 0, depth: self.layout.partition_bits + bits }
    }

    /// Finishes finding a bucket, and prefetches its last entry.
    #[inline(always)]
    pub fn locate(&self, bucket: &mut Bucket) {
        let number = bucket.start as usize;
        (bucket.end, bucket.start) = (self.directory[number + 1], self.directory[number]);
        memory::prefetch(&self.entries, (bucket.end as usize).wrapping_sub(1));
    }

    /// Where an entry's suffix starts in the joined text.
    #[inline(always)]
    pub fn position(&self, entry: u64) -> usize {
        self.start + self.layout.offset(entry) as usize
    }
}

/// The first `depth` symbols of `codes[start..]`.
#[inline]
pub(super) fn prefix<C>(codes: &[C], start: usize, depth: usize) -> &[C] {
    &codes[start..codes.len().min(start + depth)]
}
