//! Builds a [`SuffixTable`], in linear time and on all threads.
//!
//! 1. A pass over the text counts the suffixes of each partition, which tells where each starts.
//! 2. A second pass writes each suffix's entry to its partition. Threads take segments of the text,
//!    and each segment has its own part of every partition, so the entries stay in text order.
//! 3. `split.rs` divides each partition on its own, within the cache.

use std::ops::Range;
use std::slice::IterMut;

use super::entry::{Entry, KEY_BITS};
use super::split::{PartitionRecords, Splitter};
use super::table::{GROUP, Partition, SuffixTable};
use crate::error::Result;
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, memory, parallel};
use crate::search::sagps::unbounded::packed::{PackedText, WINDOW_BITS, top_bits};
use crate::search::sagps::unbounded::tuning::TrieTuning;

/// Writing to more places than this at once overwhelms the caches.
const MAX_PARTITIONS: usize = 1 << 10;
/// An alphabet that leaves patterns of bits unused needs more bits, as some partitions stay empty.
/// This caps them.
const MAX_PARTITION_BITS: usize = 15;
/// A thread is worth starting for so many partitions' worth of suffixes.
const PARTITIONS_PER_THREAD: usize = 4;
/// Each thread gets several segments, since masked bases make some quicker than others.
const SEGMENTS_PER_THREAD: usize = 4;
/// Each thread divides about so many runs of neighbouring partitions. Threads that took single
/// partitions in turn would fight over the cache lines between them.
const RUNS_PER_THREAD: usize = 32;
/// Unless the buckets are meant to be smaller, they average at least so many entries. That bounds
/// the memory of their slots when low entropy asks for many bits.
const MIN_BUCKET_LEN: usize = 4;
/// A number of bits that falls short of a whole one by no more than this is rounded up.
const BITS_TOLERANCE: f64 = 0.1;
/// One window holds the first bits of so many neighbouring suffixes, if the symbols are narrow.
const SUFFIXES_PER_LOAD: usize = 4;
/// A partition is prefetched so many entries ahead of its writes: one cache line.
const WRITE_AHEAD: usize = 8;

/// What all the tables of a trie are built from.
pub(super) struct TableBuilder<'a> {
    pub text: &'a PackedText,
    /// How well one bit of the text tells suffixes apart, from a half to 1.
    pub entropy: f64,
    pub threads: usize,
    pub tuning: &'a TrieTuning,
    pub interrupt: &'a Interrupt,
}

/// A share of the positions, and how many of its suffixes go to each partition.
struct Segment {
    positions: Range<usize>,
    counts: Vec<u32>,
}

/// The parts of a table that one partition has to itself.
struct PartitionShare<'t> {
    entries: &'t mut [u64],
    buckets: &'t mut [u32],
    records: PartitionRecords,
}

impl TableBuilder<'_> {
    /// Builds the table of `positions`, which run to the end of a strand. Returns `None` if a
    /// partition would be too large.
    pub fn build(&self, positions: Range<usize>) -> Result<Option<SuffixTable>> {
        let wanted_partitions = positions.len() / self.tuning.partition_len;
        let threads = self.threads.min(wanted_partitions / PARTITIONS_PER_THREAD + 1);
        let partition_bits =
            self.bits_for(wanted_partitions.min(MAX_PARTITIONS)).min(MAX_PARTITION_BITS);

        let segments = self.count(positions.clone(), partition_bits, threads)?;
        let len_of = |partition: usize| segments.iter().map(|s| s.counts[partition] as usize).sum();
        let lens: Vec<usize> = memory::collect((0..1 << partition_bits).map(len_of))?;
        if lens.iter().any(|&len| len > self.tuning.max_partition_len) {
            return Ok(None);
        }
        let mut table = self.lay_out(positions.start, &lens, threads)?;
        self.scatter(&segments, &mut table, threads)?;
        self.divide(&lens, &mut table, threads)?;
        Ok(Some(table))
    }

    /// How many bits divide suffixes into about so many `groups`, or down to half as many.
    fn bits_for(&self, groups: usize) -> usize {
        ((groups.max(1) as f64).log2() / self.entropy + BITS_TOLERANCE) as usize
    }

    /// How many bits choose a bucket in a partition of `len` entries.
    fn bucket_bits(&self, len: usize, partition_bits: usize) -> u32 {
        if len <= self.tuning.max_undivided_len() && partition_bits == 0 {
            return 0;
        }
        let most_buckets = len / self.tuning.bucket_len.min(MIN_BUCKET_LEN);
        let most_bits = most_buckets.max(1).ilog2() as usize;
        let bits = self.bits_for(len / self.tuning.bucket_len).min(most_bits);
        // A bucket settles a match only if that covers the whole symbol in which its bits end. A
        // single bit of a symbol is not worth the queries that it would leave unsettled.
        let overhangs = bits > 0 && (partition_bits + bits) % self.text.bits().width == 1;
        (bits - usize::from(overhangs)) as u32
    }

    /// Makes a blank table with room for partitions of these `lens`.
    fn lay_out(&self, start: usize, lens: &[usize], threads: usize) -> Result<SuffixTable> {
        let partition_bits = lens.len().ilog2() as usize;
        let mut next = Partition { first_entry: GROUP as u32, ..Partition::default() };
        let partitions = memory::collect(lens.iter().map(|&len| {
            let partition =
                Partition { bucket_bits: self.bucket_bits(len, partition_bits), ..next };
            next.first_entry += len as u32;
            next.first_bucket += 1 << partition.bucket_bits;
            partition
        }))?;
        Ok(SuffixTable {
            start,
            partition_bits,
            partitions,
            entries: memory::zeroed_to_scatter(next.first_entry as usize, threads, self.interrupt)?,
            buckets: memory::zeroed(next.first_bucket as usize)?,
            records: Vec::new(),
            long_leaves: Vec::new(),
        })
    }

    /// Step 1: cuts `positions` into segments, and counts their suffixes by their first `bits`.
    fn count(&self, positions: Range<usize>, bits: usize, threads: usize) -> Result<Vec<Segment>> {
        let wanted = if threads == 1 { 1 } else { SEGMENTS_PER_THREAD * threads };
        let len = positions.len().div_ceil(wanted).max(1);
        let segment = |start: usize| Segment {
            positions: start..positions.end.min(start + len),
            counts: Vec::new(),
        };
        let mut segments = memory::collect(positions.clone().step_by(len).map(segment))?;
        parallel::for_each(threads, segments.iter_mut(), self.interrupt, |segment| {
            segment.counts = memory::zeroed(1 << bits)?;
            vectorized!(self.tuning.vectors, |_simd| {
                self.count_segment(segment.positions.clone(), bits, &mut segment.counts)
            })
        })?;
        Ok(segments)
    }

    #[inline(always)]
    fn count_segment(
        &self,
        positions: Range<usize>,
        bits: usize,
        counts: &mut [u32],
    ) -> Result<()> {
        self.for_each_suffix(
            positions,
            bits,
            #[inline(always)]
            |_, window, _| counts[top_bits(window, bits)] += 1,
        )
    }

    /// Step 2: writes the entries to their partitions.
    fn scatter(&self, segments: &[Segment], table: &mut SuffixTable, threads: usize) -> Result<()> {
        let (start, bits) = (table.start, table.partition_bits);
        // For each segment and partition, the places that are still to be filled.
        let mut places = memory::with_capacity(segments.len())?;
        for _ in segments {
            places.push(memory::with_capacity(1 << bits)?);
        }
        let mut rest = &mut table.entries[GROUP..];
        for partition in 0..1 << bits {
            for (places, segment) in places.iter_mut().zip(segments) {
                places.push(take_front(&mut rest, segment.counts[partition] as usize).iter_mut());
            }
        }
        let jobs = segments.iter().zip(places);
        parallel::for_each(threads, jobs, self.interrupt, |(segment, mut places)| {
            vectorized!(self.tuning.vectors, |_simd| {
                self.scatter_segment(segment.positions.clone(), start, bits, &mut places)
            })?;
            debug_assert!(places.iter().all(|left| left.len() == 0), "both passes agree");
            Ok(())
        })
    }

    #[inline(always)]
    fn scatter_segment(
        &self,
        positions: Range<usize>,
        table_start: usize,
        bits: usize,
        places: &mut [IterMut<u64>],
    ) -> Result<()> {
        self.for_each_suffix(
            positions,
            bits + KEY_BITS,
            #[inline(always)]
            |position, window, is_cut| {
                let places = &mut places[top_bits(window, bits)];
                memory::prefetch_near(places.as_slice(), WRITE_AHEAD);
                if let Some(place) = places.next() {
                    *place = Entry::new((position - table_start) as u32, window << bits, is_cut).0;
                }
            },
        )
    }

    /// Visits the suffixes at `positions` that start with a symbol that can pair, in order. Gives
    /// each one's position, a window with its first `bits`, and whether its stretch ends in them.
    #[inline(always)]
    fn for_each_suffix(
        &self,
        positions: Range<usize>,
        bits: usize,
        mut visit: impl FnMut(usize, u64, bool),
    ) -> Result<()> {
        let text = self.text.bits();
        let symbols = bits.div_ceil(text.width);
        let can_share_loads = bits + (SUFFIXES_PER_LOAD - 1) * text.width <= WINDOW_BITS;
        for start in positions.clone().step_by(Interrupt::STRIDE) {
            self.interrupt.check()?;
            let piece = start..positions.end.min(start + Interrupt::STRIDE);
            for (part, stretch_end) in self.text.stretches.within(piece) {
                let first_cut =
                    (stretch_end + 1).saturating_sub(symbols).clamp(part.start, part.end);
                let mut position = part.start;
                while can_share_loads && position + SUFFIXES_PER_LOAD <= first_cut {
                    let mut window = text.window(position, 0);
                    for _ in 0..SUFFIXES_PER_LOAD {
                        visit(position, window, false);
                        position += 1;
                        window <<= text.width;
                    }
                }
                for position in position..part.end {
                    visit(position, text.window(position, 0), position >= first_cut);
                }
            }
        }
        Ok(())
    }

    /// Step 3: divides the partitions, which have these `lens`, and gathers their records.
    fn divide(&self, lens: &[usize], table: &mut SuffixTable, threads: usize) -> Result<()> {
        let mut entries = &mut table.entries[GROUP..];
        let mut buckets = &mut table.buckets[..];
        let share = |(&len, partition): (&usize, &Partition)| PartitionShare {
            entries: take_front(&mut entries, len),
            buckets: take_front(&mut buckets, 1 << partition.bucket_bits),
            records: PartitionRecords::default(),
        };
        let mut shares = memory::collect(lens.iter().zip(&table.partitions).map(share))?;
        let splitter = |_| Splitter::new(self, table.start, table.partition_bits);
        let mut splitters = memory::collect((0..threads).map(splitter))?;
        let runs = shares.chunks_mut(lens.len().div_ceil(RUNS_PER_THREAD * threads));
        parallel::for_each_with(&mut splitters, runs, self.interrupt, |splitter, run| {
            run.iter_mut().try_for_each(|share| {
                self.interrupt.check()?;
                splitter.divide(share.entries, share.buckets, &mut share.records)
            })
        })?;
        drop(splitters);

        let words = shares.iter().map(|share| share.records.words.len()).sum();
        table.records = memory::with_capacity(words)?;
        for (partition, share) in table.partitions.iter_mut().zip(shares) {
            partition.first_record = table.records.len() as u32;
            table.records.extend(share.records.words);
            for mut leaf in share.records.long_leaves {
                leaf.first_entry += partition.first_entry;
                memory::push(&mut table.long_leaves, leaf)?;
            }
        }
        table.long_leaves.sort_unstable_by_key(|leaf| leaf.first_entry);
        Ok(())
    }
}

/// Takes the first `len` items off `items`.
fn take_front<'i, T>(items: &mut &'i mut [T], len: usize) -> &'i mut [T] {
    items.split_off_mut(..len).expect("the table has room for every partition")
}
