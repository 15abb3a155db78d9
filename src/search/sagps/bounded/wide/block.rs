//! A *block*: the places of one stretch of a strand, grouped by how their keys begin.
//!
//! Each place is one word, its *entry*. The low bits hold its offset in the block. The others hold
//! the *head* of its key, so most comparisons need not read the strand.
//!
//! ```text
//! | bucket bits |               |        |
//! |    the head of the key      | offset |
//! ```
//!
//! A counting sort puts the entries into *buckets* by their first bits. The buckets lie in order,
//! so the entries that begin with any shorter piece of a pattern lie together as well. An ordinary
//! bucket has a dozen entries or fewer, and is read whole.
//!
//! In a repeat a bucket can be *crowded* with thousands. Such a bucket is sorted by whole keys, so
//! that a binary search finds the entries nearest to a pattern. Either way a lookup tries every gap
//! that can tie, so sorting changes no answer. On a genome rich in A and T it halves the time.

use std::ops::Range;

use super::keys::{Key, KeyStrand, Keys, WORD_BITS, position_of};
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::Interrupt;
use crate::search::sagps::Side;
use crate::structures::{Symbol, sort_by_class};

/// The switch of sorting crowded buckets.
pub(in super::super) const SORTED_BUCKETS: &str = "sorted buckets";

/// A bucket has between this many entries and twice as many on average: about one cache line.
const MIN_MEAN_BUCKET: usize = 6;
/// A bucket with more entries is crowded. Chance alone hardly ever gives four times the mean.
pub(super) const MAX_UNSORTED_BUCKET: usize = 8 * MIN_MEAN_BUCKET;
/// Sorting fewer entries than this is too brief to be worth a look at the interrupt.
const MIN_INTERRUPTIBLE_SORT: usize = 1 << 10;

pub(super) struct KeyBlock {
    /// The place that has offset zero.
    pub first_place: usize,
    /// The entries, bucket by bucket. A place whose symbol pairs with nothing has none, as no
    /// outer part starts there.
    entries: Vec<u64>,
    /// The bits of an entry that hold its offset.
    pub offset_mask: u64,
    /// Where each bucket starts in `entries`, and where the last one ends.
    bucket_starts: Vec<u32>,
    /// How many of a key's first bits choose its bucket. There is at least one.
    pub bucket_bits: usize,
    /// [`MAX_UNSORTED_BUCKET`], except in tests.
    max_unsorted: usize,
}

impl KeyBlock {
    /// The block of `places` on the strand of `side`.
    pub fn new<S: Symbol>(
        text: Paired<S>,
        keys: &Keys,
        side: Side,
        places: Range<usize>,
        max_unsorted: usize,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let strand = keys.strand(side);
        let (first_place, len) = (places.start, places.len());
        let bucket_bits = (len / MIN_MEAN_BUCKET).max(2).ilog2() as usize;
        let offset_mask = len.next_power_of_two() as u64 - 1;
        debug_assert!(bucket_bits <= offset_mask.leading_zeros() as usize, "a head has its bucket");
        let bucket_and_entry = move |offset: usize| {
            let place = first_place + offset;
            let symbol = text.symbols[position_of(place, side, text.symbols.len())];
            let word = strand.key(place).word_at(0);
            let entry = word & !offset_mask | offset as u64;
            let can_pair = !text.rule.is_inert(text.rule.class(symbol));
            can_pair.then_some((first_bits(word, bucket_bits), entry))
        };
        let in_part = |offsets: Range<usize>| offsets.filter_map(bucket_and_entry);
        let (entries, bucket_starts) = sort_by_class(1 << bucket_bits, len, in_part, interrupt)?;
        let mut block =
            Self { first_place, entries, offset_mask, bucket_starts, bucket_bits, max_unsorted };
        block.sort_crowded_buckets(strand, interrupt)?;
        Ok(block)
    }

    fn sort_crowded_buckets(&mut self, strand: &KeyStrand, interrupt: &Interrupt) -> Result<()> {
        let Self { first_place, offset_mask, .. } = *self;
        let sorter = BucketSorter { strand, first_place, offset_mask, interrupt };
        for &[start, end] in self.bucket_starts.array_windows() {
            if (end - start) as usize > self.max_unsorted {
                sorter.sort(&mut self.entries[start as usize..end as usize], 0)?;
            }
        }
        Ok(())
    }

    /// Whether `bucket` is sorted by whole keys.
    #[inline(always)]
    pub fn is_crowded(&self, bucket: &[u64]) -> bool {
        bucket.len() > self.max_unsorted
    }

    /// The entries whose first `bits` bits are those of `word`: one bucket, or several in a row.
    #[inline(always)]
    pub fn entries_like(&self, word: u64, bits: usize) -> &[u64] {
        debug_assert!((1..=self.bucket_bits).contains(&bits));
        let (prefix, free_bits) = (first_bits(word, bits), self.bucket_bits - bits);
        let start = self.bucket_starts[prefix << free_bits] as usize;
        let end = self.bucket_starts[(prefix + 1) << free_bits] as usize;
        &self.entries[start..end]
    }
}

/// The number that the highest `bits` bits of `word` spell.
#[inline(always)]
fn first_bits(word: u64, bits: usize) -> usize {
    (word >> (WORD_BITS - bits)) as usize
}

/// Sorts entries by their whole keys, with nothing but sorts of plain words.
struct BucketSorter<'a> {
    strand: &'a KeyStrand,
    first_place: usize,
    offset_mask: u64,
    interrupt: &'a Interrupt,
}

impl BucketSorter<'_> {
    /// Sorts `entries`, whose keys are equal before `bit`, and whose heads go on from there.
    ///
    /// Entries with equal heads borrow the next bits of their keys as heads, are sorted by those in
    /// the same way, and then get their own heads back.
    fn sort(&self, entries: &mut [u64], bit: usize) -> Result<()> {
        if entries.len() > MIN_INTERRUPTIBLE_SORT {
            self.interrupt.check()?;
        }
        entries.sort_unstable();
        let offset_mask = self.offset_mask;
        let next_bit = bit + offset_mask.leading_zeros() as usize;
        if next_bit >= Key::BITS {
            return Ok(());
        }
        let with_head = |entry: u64, word: u64| word & !offset_mask | entry & offset_mask;
        let have_equal_heads = |a: &u64, b: &u64| (a ^ b) <= offset_mask;
        for group in entries.chunk_by_mut(have_equal_heads).filter(|group| group.len() > 1) {
            let own_head = group[0];
            for entry in group.iter_mut() {
                let key = self.strand.key(self.first_place + (*entry & offset_mask) as usize);
                *entry = with_head(*entry, key.word_at(next_bit));
            }
            self.sort(group, next_bit)?;
            group.iter_mut().for_each(|entry| *entry = with_head(*entry, own_head));
        }
        Ok(())
    }
}
