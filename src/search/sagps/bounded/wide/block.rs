//! The places of one stretch of a strand, in buckets by their first bits.

use std::ops::Range;

use super::keys::{Key, Keys, Strand};
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::structures::{Symbol, sort_by_class};

pub(super) struct Block {
    /// The first place, from which offsets count.
    pub start: usize,
    /// By bucket: the first bits of a place's key, above its offset. What pairs with nothing is
    /// left out.
    entries: Vec<u64>,
    pub offset_mask: u64,
    /// Where each bucket starts in `entries`.
    starts: Vec<u32>,
    pub bucket_bits: usize,
    /// A larger bucket is sorted by key.
    pub small_bucket: usize,
}

impl Block {
    /// What one place costs to build, in about nanoseconds.
    pub const PLACE_COST: usize = 5;

    pub fn new<S: Symbol>(
        (text, keys): (Paired<S>, &Keys),
        side: Side,
        places: Range<usize>,
        small_bucket: usize,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (strand, start, len) = (keys.strand(side), places.start, places.len());
        let bucket_bits = (len / 6).max(2).ilog2() as usize;
        let offset_mask = len.next_power_of_two() as u64 - 1;
        let entry = move |offset: usize| {
            let place = start + offset;
            let position = if side == Side::Left { text.symbols.len() - 1 - place } else { place };
            let word = strand.key(place).word(0);
            let can_pair = !text.rule.is_inert(text.rule.class(text.symbols[position]));
            let bucket = (word >> (64 - bucket_bits)) as usize;
            can_pair.then_some((bucket, word & !offset_mask | offset as u64))
        };
        let (mut entries, starts) =
            sort_by_class(1 << bucket_bits, len, |offsets| offsets.filter_map(entry), interrupt)?;
        for &[first, end] in starts.array_windows() {
            if (end - first) as usize > small_bucket {
                let bucket = &mut entries[first as usize..end as usize];
                sort(bucket, (strand, start), offset_mask, 0, interrupt)?;
            }
        }
        Ok(Self { start, entries, offset_mask, starts, bucket_bits, small_bucket })
    }

    /// The entries whose first `bits` bits, at most a bucket's, are those of `word`.
    #[inline(always)]
    pub fn sharing(&self, word: u64, bits: usize) -> &[u64] {
        let (prefix, rest) = ((word >> (64 - bits)) as usize, self.bucket_bits - bits);
        let [first, end] = [prefix, prefix + 1].map(|prefix| self.starts[prefix << rest] as usize);
        &self.entries[first..end]
    }

    /// Brings the buckets of `words` into the cache, all at once.
    pub fn prefetch(&self, words: impl Iterator<Item = u64> + Clone) {
        let buckets = words.map(|word| (word >> (64 - self.bucket_bits)) as usize);
        buckets.clone().for_each(|bucket| memory::prefetch(&self.starts, bucket));
        for bucket in buckets {
            let [first, end] = [bucket, bucket + 1].map(|bucket| self.starts[bucket] as usize);
            for index in [first, (first + end) / 2, end.wrapping_sub(1)] {
                memory::prefetch(&self.entries, index);
            }
        }
    }
}

/// Sorts entries whose keys are equal before their `depth`th bit, and hold the bits from there.
fn sort(
    entries: &mut [u64],
    (strand, start): (&Strand, usize),
    mask: u64,
    depth: usize,
    interrupt: &Interrupt,
) -> Result<()> {
    if entries.len() > 1024 {
        interrupt.check()?;
    }
    entries.sort_unstable();
    let deeper = depth + mask.leading_zeros() as usize;
    if deeper >= Key::BITS {
        return Ok(());
    }
    for equal in entries.chunk_by_mut(|a, b| (a ^ b) <= mask).filter(|equal| equal.len() > 1) {
        let bits = equal[0] & !mask;
        for entry in equal.iter_mut() {
            let key = strand.key(start + (*entry & mask) as usize);
            *entry = key.without(deeper).word(0) & !mask | *entry & mask;
        }
        sort(equal, (strand, start), mask, deeper, interrupt)?;
        equal.iter_mut().for_each(|entry| *entry = bits | *entry & mask);
    }
    Ok(())
}
