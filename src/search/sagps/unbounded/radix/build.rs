//! Builds a [`Table`]. One pass scatters the suffixes into partitions that fit the cache, and a
//! second, inside each, into buckets.

use std::ops::Range;

use super::code::PrefixCode;
use super::table::{GROUP, Layout, MAX_CROWD, Partition, Table, prefix};
use crate::engine::vectors::vectorized;
use crate::search::sagps::unbounded::Limits;
use crate::structures::{MaxTree, Symbol};
use crate::text::Joined;
use crate::{Interrupt, Result, memory, parallel};

/// More write streams than this overwhelm the caches.
const MAX_PARTITION_BITS: u32 = 10;
/// Entries go to their partition this many at a time.
const BUFFERED: usize = 32;
/// Suffixes are keyed this many at a time, by a leaner loop if all of them can pair.
const PIECE: usize = 1 << 12;
/// Sorting more entries than these in one go would delay an interrupt. Only repeats have so many.
const MAX_PARTITION: usize = 1 << 25;

pub(super) struct Builder<'a, C> {
    pub codes: &'a [C],
    pub code: &'a PrefixCode,
    pub threads: usize,
    pub tuning: &'a Limits,
    pub interrupt: &'a Interrupt,
}

/// One thread's share of the positions, and how many of them go to each partition.
struct Segment {
    positions: Range<usize>,
    counts: Vec<usize>,
}

impl<C: Symbol> Builder<'_, C> {
    /// `positions` run to the end of a strand. `None` if they are too repetitive.
    pub fn table(&self, positions: Range<usize>) -> Result<Option<Table>> {
        let (start, len) = (positions.start, positions.len());
        let offset_bits = usize::BITS - len.leading_zeros();
        let key_bits = (63 - offset_bits).min(self.tuning.max_key_bits);
        let partition_bits =
            (len / self.tuning.partition_len).max(1).ilog2().min(MAX_PARTITION_BITS).min(key_bits);
        let layout = Layout {
            key_mask: !(u64::MAX >> key_bits),
            doubtful: 1 << offset_bits,
            partition_bits,
        };
        let threads = self.threads.min(1 << partition_bits);

        let segments = self.count(positions, layout, threads)?;
        let size =
            |partition: usize| segments.iter().map(|segment| segment.counts[partition]).sum();
        let sizes: Vec<usize> = (0..1 << partition_bits).map(size).collect();
        if sizes.iter().any(|&size| size > MAX_PARTITION) {
            return Ok(None);
        }
        let mut entries = memory::zeroed_to_scatter(
            GROUP + sizes.iter().sum::<usize>(),
            threads,
            self.interrupt,
        )?;
        self.scatter(&segments, start, layout, &mut entries[GROUP..])?;

        // In a short text, matches are too short for any division into buckets to settle them.
        let (mut buckets, is_tiny) = (0, len <= self.tuning.small_bucket / 2);
        let partition = |size: &usize| {
            let wanted = if is_tiny { 1 } else { (size / self.tuning.bucket_len).max(1) };
            let bits = wanted.ilog2().min(key_bits - partition_bits);
            buckets += 1 << bits;
            Partition { first_bucket: buckets - (1 << bits), bits }
        };
        let partitions: Vec<_> = sizes.iter().map(partition).collect();
        let mut directory = memory::zeroed(buckets as usize + 1)?;
        directory[0] = GROUP as u32;
        let (total, mut rest, mut ends) =
            (entries.len(), &mut entries[GROUP..], &mut directory[1..]);
        let jobs = sizes.iter().zip(&partitions).map(|(&size, partition)| {
            let ends = ends.split_off_mut(..1 << partition.bits).unwrap_or_default();
            ((total - rest.len()) as u32, rest.split_off_mut(..size).unwrap_or_default(), ends)
        });
        parallel::for_each_with(
            &mut vec![Vec::new(); threads],
            jobs,
            self.interrupt,
            |spare, (first, entries, ends)| {
                vectorized!(self.tuning.vectors, |_simd| fill_buckets(
                    entries, ends, layout, spare
                ))?;
                self.sort_large_buckets(entries, ends, start, layout)?;
                ends.iter_mut().for_each(|end| *end += first);
                Ok(())
            },
        )?;
        let offsets =
            MaxTree::build(&entries, |entry| layout.offset(entry), threads, self.interrupt)?;
        Ok(Some(Table { start, entries, layout, partitions, directory, offsets }))
    }

    /// Visits each suffix's position, key, and whether that is doubtful. It goes from last to
    /// first, as each key then follows from the one before.
    #[inline(always)]
    fn for_each_key(
        &self,
        positions: Range<usize>,
        mut visit: impl FnMut(usize, u64, bool),
    ) -> Result<()> {
        let (coder, is_inert) =
            (self.code.coder(), |code: &C| (*code).into() < Joined::FIRST_SYMBOL);
        let mut key = coder.pattern(&self.codes[positions.end..]).key;
        for start in positions.clone().step_by(PIECE).rev() {
            self.interrupt.check_at(start - positions.start)?;
            let piece = &self.codes[start..positions.end.min(start + PIECE)];
            let in_reach = prefix(self.codes, start, piece.len() + coder.reach);
            if !in_reach.iter().copied().reduce(C::min).as_ref().is_some_and(is_inert) {
                for (offset, &code) in piece.iter().enumerate().rev() {
                    key = coder.prepend(code, key);
                    visit(start + offset, key, false);
                }
                continue;
            }
            let mut next_inert = in_reach[piece.len()..]
                .iter()
                .position(is_inert)
                .map_or(usize::MAX, |distance| piece.len() + distance);
            for (offset, code) in piece.iter().enumerate().rev() {
                key = coder.prepend(*code, key);
                if is_inert(code) {
                    next_inert = offset;
                } else {
                    visit(start + offset, key, next_inert - offset <= coder.reach);
                }
            }
        }
        Ok(())
    }

    fn count(
        &self,
        positions: Range<usize>,
        layout: Layout,
        threads: usize,
    ) -> Result<Vec<Segment>> {
        let len = positions.len().div_ceil(threads).max(1);
        let segment = |start: usize| Segment {
            positions: start..positions.end.min(start + len),
            counts: vec![0; 1 << layout.partition_bits],
        };
        let mut segments: Vec<_> = positions.clone().step_by(len).map(segment).collect();
        parallel::for_each(threads, segments.iter_mut(), self.interrupt, |segment| {
            vectorized!(self.tuning.vectors, |_simd| {
                let (counts, layout) = (&mut segment.counts[..], layout);
                self.for_each_key(segment.positions.clone(), |_, key, _| {
                    counts[layout.partition(key)] += 1
                })
            })
        })?;
        Ok(segments)
    }

    /// Each segment fills its own part of every partition, on its own thread.
    fn scatter(
        &self,
        segments: &[Segment],
        start: usize,
        layout: Layout,
        mut entries: &mut [u64],
    ) -> Result<()> {
        let mut parts: Vec<Vec<_>> = segments.iter().map(|_| Vec::new()).collect();
        for partition in 0..1 << layout.partition_bits {
            for (parts, segment) in parts.iter_mut().zip(segments) {
                parts.extend(entries.split_off_mut(..segment.counts[partition]));
            }
        }
        parallel::for_each(
            segments.len(),
            segments.iter().zip(parts),
            self.interrupt,
            |(segment, mut parts)| {
                // Entries gather in small buffers. Written one by one, each would miss the TLB.
                let mut buffers = vec![[0; BUFFERED]; parts.len()];
                let mut free = vec![BUFFERED as u8; parts.len()];
                vectorized!(self.tuning.vectors, |_simd| {
                    let (layout, start, len) = (layout, start, parts.len());
                    let (parts, buffers, free) =
                        (&mut parts[..len], &mut buffers[..len], &mut free[..len]);
                    self.for_each_key(
                        segment.positions.clone(),
                        #[inline(always)]
                        |position, key, is_doubtful| {
                            let (partition, doubtful) = (
                                layout.partition(key),
                                if is_doubtful { layout.doubtful } else { 0 },
                            );
                            let slot = usize::from(free[partition].wrapping_sub(1)) % BUFFERED;
                            free[partition] = slot as u8;
                            buffers[partition][slot] =
                                key & layout.key_mask | doubtful | (position - start) as u64;
                            if slot == 0
                                && let Some((rest, last)) =
                                    std::mem::take(&mut parts[partition]).split_last_chunk_mut()
                            {
                                *last = buffers[partition];
                                for line in 0..BUFFERED / 8 {
                                    memory::prefetch(rest, rest.len().wrapping_sub(8 * line + 8));
                                }
                                parts[partition] = rest;
                            }
                        },
                    )
                })?;
                for (rest, buffer) in parts.into_iter().zip(buffers) {
                    rest.copy_from_slice(&buffer[BUFFERED - rest.len()..]);
                }
                Ok(())
            },
        )
    }

    fn sort_large_buckets(
        &self,
        entries: &mut [u64],
        ends: &[u32],
        start: usize,
        layout: Layout,
    ) -> Result<()> {
        let Limits { small_bucket, crowd, crowd_depth, .. } = *self.tuning;
        let text =
            |entry: &u64| prefix(self.codes, start + layout.offset(*entry) as usize, crowd_depth);
        for (&first, &end) in std::iter::once(&0).chain(ends).zip(ends) {
            let bucket = &mut entries[first as usize..end as usize];
            if bucket.len() <= small_bucket {
                continue;
            }
            bucket.sort_unstable();
            for same_key in bucket.chunk_by_mut(|a, b| (a ^ b) & layout.key_mask == 0) {
                if (crowd..=MAX_CROWD).contains(&same_key.len()) {
                    self.interrupt.check()?;
                    same_key.sort_unstable_by(|a, b| text(a).cmp(text(b)));
                }
            }
        }
        Ok(())
    }
}

/// Orders a partition by bucket, stably. `ends` comes zeroed, and is left with each bucket's end.
#[inline(always)]
fn fill_buckets(
    entries: &mut [u64],
    ends: &mut [u32],
    layout: Layout,
    spare: &mut Vec<u64>,
) -> Result<()> {
    if spare.len() < entries.len() {
        *spare = memory::zeroed(entries.len() + entries.len() / 4)?;
    }
    let (spare, bits) = (&mut spare[..entries.len()], ends.len().ilog2());
    for (copy, &entry) in spare.iter_mut().zip(entries.iter()) {
        *copy = entry;
        ends[layout.bucket(entry, bits)] += 1;
    }
    let mut sum = 0;
    ends.iter_mut().for_each(|count| sum += std::mem::replace(count, sum));
    for &entry in spare.iter() {
        let end = &mut ends[layout.bucket(entry, bits)];
        let index = *end;
        *end = index + 1;
        entries[index as usize] = entry;
    }
    Ok(())
}
