//! The hash table of right seeds. [`super::build`] fills it.
//!
//! All seeds lie in one array, by bucket and then in text order. So a query finds those at the
//! right distance by a binary search. The bits of a hash have three uses:
//!
//! ```text
//! 63             32        19      10 9       0
//! [    bucket     ] unused [ filter ] [  tag  ]
//! ```
//!
//! Each bucket has a *filter* of 32 bits, in which each of its seeds sets two. A query whose two
//! bits are not both set has no match there, and need not wait for the seeds to be fetched. Each
//! seed keeps its *tag*, and a query passes over one whose tag is not its own. Seeds that pair have
//! the same hash, so neither test loses any. The filter halves the time of a search, and the tags
//! save up to a sixth more if the table is large.
//!
//! The *followers* of a seed are those straight after it in the array that have the same tag, and
//! the same `spacing` symbols before them in the text. A query drops a meeting if the tag is wrong,
//! or if those symbols pair with the ones after its left seed. Either reason then holds for all the
//! followers, and it skips them in one step. So a query meets only a few seeds of a run,
//! however long it is:
//!
//! ```text
//! text         C A A A A A A A G      with seeds of AAA, and a spacing of 1
//! right seeds    1 2 3 4 5
//! followers      0 3 2 1 0            only the first seed comes after a C
//! ```

use std::ops::Range;

use crate::runtime::memory;

const TAG_BITS: u32 = 10;
/// So many bits of a hash choose one of the 32 bits of a filter.
const FILTER_CHOICE_BITS: u32 = u32::BITS.ilog2();

/// The right seeds of a part of the text. It takes at most 11 bytes for each.
#[derive(Default)]
pub(in crate::search::palindromes::repeats) struct SeedTable {
    /// It holds the seeds that start in this part of the text.
    pub(super) starts: Range<usize>,
    /// The first bucket is always empty, so that every other has one before it.
    pub(super) buckets: Vec<SeedBucket>,
    pub(super) seeds: Vec<RightSeed>,
}

/// Where a bucket ends in the array of seeds, and its filter.
pub(super) type SeedBucket = [u32; 2];

/// A right seed. From the lowest bits up, it holds its offset in the table's part of the text
/// (32 bits), its tag, and its number of followers. It is a plain number so that a table can be
/// made from zeroed pages.
pub(super) type RightSeed = u64;

const TAG_SHIFT: u32 = u32::BITS;
const FOLLOWERS_SHIFT: u32 = TAG_SHIFT + TAG_BITS;

/// A right seed with no followers.
#[inline(always)]
pub(super) fn right_seed(offset: usize, hash: u64) -> RightSeed {
    debug_assert!(u32::try_from(offset).is_ok());
    (hash % (1 << TAG_BITS)) << TAG_SHIFT | offset as u64
}

#[inline(always)]
pub(super) fn offset(seed: RightSeed) -> usize {
    seed as u32 as usize
}

/// Whether the tag of `seed` is that of `hash`.
#[inline(always)]
pub(super) fn has_tag_of(seed: RightSeed, hash: u64) -> bool {
    (seed >> TAG_SHIFT ^ hash).trailing_zeros() >= TAG_BITS
}

#[inline(always)]
pub(super) fn have_same_tag(a: RightSeed, b: RightSeed) -> bool {
    has_tag_of(a, b >> TAG_SHIFT)
}

#[inline(always)]
pub(super) fn followers(seed: RightSeed) -> usize {
    (seed >> FOLLOWERS_SHIFT) as usize
}

/// `seed` with `count` followers, or with as many as fit. Too few only cost a query one more step.
#[inline(always)]
pub(super) fn with_followers(seed: RightSeed, count: usize) -> RightSeed {
    let count = count.min(followers(RightSeed::MAX)) as u64;
    (seed % (1 << FOLLOWERS_SHIFT)) | (count << FOLLOWERS_SHIFT)
}

/// The two bits that `hash` sets in a filter.
#[inline(always)]
pub(super) fn filter_bits(hash: u64) -> u32 {
    let bit = |shift: u32| 1 << ((hash >> shift) % u64::from(u32::BITS));
    bit(TAG_BITS) | bit(TAG_BITS + FILTER_CHOICE_BITS)
}

/// Scales the upper half of `hash` to one of so many `buckets`, never the first.
#[inline(always)]
pub(super) fn bucket_of(hash: u64, buckets: usize) -> usize {
    1 + (((hash >> 32) * (buckets as u64 - 1)) >> 32) as usize
}

impl SeedTable {
    /// The part of the text whose seeds it holds.
    pub fn starts(&self) -> Range<usize> {
        self.starts.clone()
    }

    /// Where `seed` starts in the text.
    #[inline(always)]
    pub(super) fn start_of(&self, seed: RightSeed) -> usize {
        self.starts.start + offset(seed)
    }

    #[inline(always)]
    pub(super) fn prefetch_filter(&self, hash: u64) {
        memory::prefetch(&self.buckets, bucket_of(hash, self.buckets.len()));
    }

    /// False only if no seed has `hash`.
    #[inline(always)]
    pub(super) fn may_hold(&self, hash: u64) -> bool {
        let [_, filter] = self.buckets[bucket_of(hash, self.buckets.len())];
        filter_bits(hash) & !filter == 0
    }

    /// The seeds with `hash`, among a few others, in text order.
    #[inline(always)]
    pub(super) fn bucket(&self, hash: u64) -> &[RightSeed] {
        let bucket = bucket_of(hash, self.buckets.len());
        let ([start, _], [end, _]) = (self.buckets[bucket - 1], self.buckets[bucket]);
        &self.seeds[start as usize..end as usize]
    }

    /// How many of `seeds`, which are in text order, start before `index`.
    #[inline(always)]
    pub(super) fn count_before(&self, seeds: &[RightSeed], index: usize) -> usize {
        seeds.partition_point(|&seed| self.start_of(seed) < index)
    }
}
