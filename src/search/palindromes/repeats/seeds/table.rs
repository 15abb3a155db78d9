//! The right seeds of a part of the text, by hash and then position.

use std::ops::Range;

use super::hasher::{BATCH, Hasher};
use super::shape::Shape;
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::{Interrupt, memory, parallel};
use crate::structures::Symbol;

const SEEDS_PER_BUCKET: usize = 3;
/// A thread is started for at least so many seeds.
const SEEDS_PER_THREAD: usize = 1 << 16;
const TAG_BITS: u32 = 10;

/// At most 11 bytes for each seed.
#[derive(Default)]
pub(in super::super) struct Table {
    /// It has the seeds that start here.
    pub starts: Range<usize>,
    /// Where each bucket ends in `seeds`, and two bits for each hash in it, which turn most
    /// queries away. The first is always empty.
    buckets: Vec<[u32; 2]>,
    seeds: Vec<Seed>,
}

/// Its position in the table's part of the text, a few bits of its hash, and how many of the seeds
/// after it in the bucket have the same bits and follow the same symbols.
pub(super) type Seed = u64;

#[inline(always)]
pub(super) fn offset(seed: Seed) -> usize {
    seed as u32 as usize
}

#[inline(always)]
pub(super) fn may_have_hash(seed: Seed, hash: u64) -> bool {
    (seed >> 32 ^ hash).trailing_zeros() >= TAG_BITS
}

#[inline(always)]
pub(super) fn followers(seed: Seed) -> usize {
    (seed >> (32 + TAG_BITS)) as usize
}

#[inline(always)]
fn filter_bits(hash: u64) -> u32 {
    1 << (hash >> TAG_BITS & 31) | 1 << (hash >> (TAG_BITS + 5) & 31)
}

#[inline(always)]
fn bucket_of(hash: u64, buckets: usize) -> usize {
    1 + (((hash >> 32) * (buckets as u64 - 1)) >> 32) as usize
}

impl Table {
    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        memory::prefetch(&self.buckets, bucket_of(hash, self.buckets.len()));
    }

    #[inline(always)]
    pub(super) fn may_hold(&self, hash: u64) -> bool {
        filter_bits(hash) & !self.buckets[bucket_of(hash, self.buckets.len())][1] == 0
    }

    /// The seeds with `hash`, among a few others, in text order.
    #[inline(always)]
    pub(super) fn bucket(&self, hash: u64) -> &[Seed] {
        let bucket = bucket_of(hash, self.buckets.len());
        &self.seeds[self.buckets[bucket - 1][0] as usize..self.buckets[bucket][0] as usize]
    }

    /// Fills it anew, by a counting sort. There must be fewer than 2³² `starts`.
    pub fn build<S: Symbol>(
        &mut self,
        builder: &Builder<S>,
        threads: usize,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let most = builder.starts.len().div_ceil(builder.shape.right_stride);
        let threads = threads.min(most.div_ceil(SEEDS_PER_THREAD)).max(1);
        let (buckets, starts) = (2 + most / SEEDS_PER_BUCKET, builder.starts.clone());
        self.starts = 0..0;
        if self.buckets.capacity() < buckets || self.seeds.len() < most {
            self.buckets = memory::zeroed_to_scatter(buckets, threads, interrupt)?;
            self.seeds = memory::zeroed_to_scatter(most, threads, interrupt)?;
        } else {
            self.buckets.clear();
            self.buckets.resize(buckets, [0; 2]);
        }
        // Each thread hashes all seeds, which is cheap, and places those of its own buckets.
        let share = buckets.div_ceil(threads);
        let shares = self.buckets.chunks_mut(share).enumerate();
        parallel::for_each(threads, shares, interrupt, |(index, own)| {
            builder.for_each_batch(own, (index * share, buckets), interrupt, |own, batch| {
                for &(bucket, hash, _) in &*batch {
                    own[bucket] = [own[bucket][0] + 1, own[bucket][1] | filter_bits(hash)];
                }
            })
        })?;
        let (mut shares, mut rest) = (Vec::new(), &mut self.seeds[..]);
        let mut total = 0;
        for own in self.buckets.chunks_mut(share) {
            let before = total;
            own.iter_mut().for_each(|[count, _]| total += std::mem::replace(count, total));
            let seeds;
            (seeds, rest) = rest.split_at_mut((total - before) as usize);
            shares.push((own, seeds, before));
        }
        let shares = shares.into_iter().enumerate();
        parallel::for_each(threads, shares, interrupt, |(index, (own, seeds, before))| {
            builder.for_each_batch(own, (index * share, buckets), interrupt, |own, batch| {
                for (bucket, ..) in batch.iter_mut() {
                    let end = &mut own[*bucket][0];
                    *bucket = (*end - before) as usize;
                    *end += 1;
                    memory::prefetch(seeds, *bucket);
                }
                for &(place, hash, offset) in &*batch {
                    seeds[place] = (hash % (1 << TAG_BITS)) << 32 | offset as u64;
                }
            })?;
            builder.count_followers(seeds, interrupt)
        })?;
        self.starts = starts;
        Ok(())
    }
}

/// What a [`Table`] is built from.
pub(in super::super) struct Builder<'t, S> {
    pub text: Paired<'t, S>,
    pub vectors: bool,
    pub shape: Shape,
    pub starts: Range<usize>,
}

impl<S: Symbol> Builder<'_, S> {
    /// Gives `visit` the bucket, hash and offset of the seeds that belong to the buckets `own`,
    /// which start at `first` of `all`. Those buckets are on their way to the cache by then.
    #[inline(always)]
    fn for_each_batch(
        &self,
        own: &mut [[u32; 2]],
        (first, all): (usize, usize),
        interrupt: &Interrupt,
        mut visit: impl FnMut(&mut [[u32; 2]], &mut [(usize, u64, usize)]),
    ) -> Result<()> {
        let (mut hasher, stride) =
            (Hasher::new(self.text, self.shape, self.vectors), self.shape.right_stride);
        let end = self
            .starts
            .end
            .min((self.text.symbols.len() + 1).saturating_sub(self.shape.seed_len()));
        let mut batch = [(0, 0, 0); BATCH];
        for (round, start) in
            (self.starts.start.next_multiple_of(stride)..end).step_by(BATCH * stride).enumerate()
        {
            interrupt.check_at(round * BATCH)?;
            let (mut len, mut offset) = (0, start - self.starts.start);
            for (hash, can_pair) in
                hasher.hashes::<true>(start, (end - start).div_ceil(stride).min(BATCH))
            {
                let bucket = bucket_of(hash, all).wrapping_sub(first);
                memory::prefetch(own, bucket.min(own.len()));
                batch[len % BATCH] = (bucket, hash, offset);
                len += usize::from((bucket < own.len()) & can_pair);
                offset += stride;
            }
            visit(own, &mut batch[..len]);
        }
        Ok(())
    }

    /// A count that runs on into the next bucket does no harm.
    fn count_followers(&self, seeds: &mut [Seed], interrupt: &Interrupt) -> Result<()> {
        let (text, spacing) = (self.text, self.shape.spacing());
        let before = |seed| {
            let start = self.starts.start + offset(seed);
            text.symbols[start.saturating_sub(spacing)..start]
                .iter()
                .map(|&symbol| text.rule.class(symbol))
        };
        for place in (1..seeds.len()).rev() {
            interrupt.check_at(place)?;
            let ahead = seeds[place.saturating_sub(16)];
            if may_have_hash(ahead, seeds[place.saturating_sub(17)] >> 32) {
                memory::prefetch(text.symbols, self.starts.start + offset(ahead));
            }
            let (seed, next) = (seeds[place - 1], seeds[place]);
            if may_have_hash(seed, next >> 32) && before(seed).eq(before(next)) {
                let count = (followers(next) + 1).min(followers(Seed::MAX));
                seeds[place - 1] |= (count as u64) << (32 + TAG_BITS);
            }
        }
        Ok(())
    }
}
