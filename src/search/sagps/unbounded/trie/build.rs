//! Builds a [`Table`]. One pass scatters the suffixes into partitions that fit the cache, and each
//! is then divided on its own.

use std::ops::Range;

use super::split::Splitter;
use super::table::{Entry, GROUP, KEY_BITS, Partition, Table, top_bits};
use crate::error::Result;
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, memory, parallel};
use crate::search::sagps::unbounded::Limits;
use crate::search::sagps::unbounded::packed::{Packed, WINDOW};

/// More write streams than this overwhelm the caches.
const MAX_PARTITIONS: usize = 1 << 10;
/// An alphabet that leaves patterns of bits unused has many empty partitions besides.
const MAX_PARTITION_BITS: usize = 15;
/// Fewer suffixes than this are not worth another thread.
const MIN_SHARE: usize = 1 << 15;

pub(super) struct Builder<'a> {
    pub text: &'a Packed,
    /// Of one bit of the text.
    pub entropy: f64,
    pub threads: usize,
    pub limits: &'a Limits,
    pub interrupt: &'a Interrupt,
}

/// A share of the positions, and how many of them go to each partition.
struct Segment {
    positions: Range<usize>,
    counts: Vec<u32>,
}

impl Builder<'_> {
    /// `positions` run to the end of a strand. `None` if they are too repetitive.
    pub fn table(&self, positions: Range<usize>) -> Result<Option<Table>> {
        let (start, len, limits) = (positions.start, positions.len(), self.limits);
        let threads = self.threads.min(len / MIN_SHARE.min(4 * limits.partition_len) + 1);
        let wanted = (len / limits.partition_len).min(MAX_PARTITIONS);
        let partition_bits = self.bits_for(wanted).min(MAX_PARTITION_BITS);

        let segments = self.count(positions, partition_bits, threads)?;
        let size = |partition: usize| segments.iter().map(|s| s.counts[partition] as usize).sum();
        let sizes: Vec<usize> = memory::collect((0..1 << partition_bits).map(size))?;
        if sizes.iter().any(|&size| size > limits.max_partition) {
            return Ok(None);
        }
        let mut next = Partition { first_entry: GROUP as u32, ..Partition::default() };
        let mut partitions = memory::collect(sizes.iter().map(|&size| {
            let partition =
                Partition { bucket_bits: self.bucket_bits(size, partition_bits), ..next };
            next.first_entry += size as u32;
            next.first_slot += 1 << partition.bucket_bits;
            partition
        }))?;
        let mut entries =
            memory::zeroed_to_scatter(next.first_entry as usize, threads, self.interrupt)?;
        self.scatter(&segments, (start, partition_bits), threads, &mut entries[GROUP..])?;

        let mut directory = memory::zeroed(next.first_slot as usize)?;
        let mut nodes = memory::filled(partitions.len(), Vec::new())?;
        let (mut rest, mut slots) = (&mut entries[GROUP..], &mut directory[..]);
        let jobs = sizes.iter().zip(&partitions).map(|(&size, partition)| {
            let slots = slots.split_off_mut(..1 << partition.bucket_bits).unwrap_or_default();
            (rest.split_off_mut(..size).unwrap_or_default(), slots)
        });
        let mut jobs = memory::collect(jobs.zip(&mut nodes))?;
        // Threads at work on neighbours would fight over the cache lines between them.
        let run = jobs.len().div_ceil(32 * threads);
        parallel::for_each_with(
            &mut memory::collect((0..threads).map(|_| Splitter::new(self, start, partition_bits)))?,
            jobs.chunks_mut(run),
            self.interrupt,
            |splitter, run| {
                run.iter_mut().try_for_each(|((entries, slots), nodes)| {
                    self.interrupt.check()?;
                    splitter.divide(entries, slots, nodes)
                })
            },
        )?;
        let mut words = memory::with_capacity(nodes.iter().map(Vec::len).sum())?;
        for (partition, nodes) in partitions.iter_mut().zip(nodes) {
            partition.first_node = words.len() as u32;
            words.extend(nodes);
        }
        Ok(Some(Table { start, partition_bits, partitions, directory, nodes: words, entries }))
    }

    /// How many bits divide suffixes into about `groups` groups, or up to half as many.
    fn bits_for(&self, groups: usize) -> usize {
        ((groups.max(1) as f64).log2() / self.entropy + 0.1) as usize
    }

    fn bucket_bits(&self, size: usize, partition_bits: usize) -> u32 {
        if size <= self.limits.tiny_table() && partition_bits == 0 {
            return 0;
        }
        let most = (size / self.limits.bucket_len.min(4)).max(1).ilog2() as usize;
        let bits = self.bits_for(size / self.limits.bucket_len).min(most);
        // A bucket settles a match only if that covers the whole symbol in which its bits end.
        let overhangs = bits > 0 && (partition_bits + bits) % self.text.bits().width == 1;
        (bits - usize::from(overhangs)) as u32
    }

    /// Visits each suffix's position, its first `bits`, and whether its stretch ends within them.
    #[inline(always)]
    fn for_each_suffix(
        &self,
        positions: Range<usize>,
        bits: usize,
        mut visit: impl FnMut(usize, u64, bool),
    ) -> Result<()> {
        let text = self.text.bits();
        let reach = bits.div_ceil(text.width);
        for start in positions.clone().step_by(Interrupt::STRIDE) {
            self.interrupt.check()?;
            let piece = start..positions.end.min(start + Interrupt::STRIDE);
            for (part, stretch_end) in self.text.stretches.within(piece) {
                let first_cut = (stretch_end + 1).saturating_sub(reach).clamp(part.start, part.end);
                let mut position = part.start;
                // One load serves four suffixes.
                while bits + 3 * text.width <= WINDOW && position + 4 <= first_cut {
                    let mut window = text.window(position, 0);
                    for _ in 0..4 {
                        visit(position, window, false);
                        (position, window) = (position + 1, window << text.width);
                    }
                }
                for position in position..part.end {
                    visit(position, text.window(position, 0), position >= first_cut);
                }
            }
        }
        Ok(())
    }

    fn count(&self, positions: Range<usize>, bits: usize, threads: usize) -> Result<Vec<Segment>> {
        // Several for each thread, since masked bases make some quicker than others.
        let len = positions.len().div_ceil(if threads == 1 { 1 } else { 4 * threads }).max(1);
        let segment = |start: usize| Segment {
            positions: start..positions.end.min(start + len),
            counts: Vec::new(),
        };
        let mut segments = memory::collect(positions.clone().step_by(len).map(segment))?;
        parallel::for_each(threads, segments.iter_mut(), self.interrupt, |segment| {
            segment.counts = memory::zeroed(1 << bits)?;
            vectorized!(self.limits.vectors, |_simd| {
                let (counts, bits) = (&mut segment.counts[..], bits);
                self.for_each_suffix(
                    segment.positions.clone(),
                    bits,
                    #[inline(always)]
                    |_, window, _| counts[top_bits(window, bits)] += 1,
                )
            })
        })?;
        Ok(segments)
    }

    /// Each segment fills its own part of every partition, in text order.
    fn scatter(
        &self,
        segments: &[Segment],
        (start, bits): (usize, usize),
        threads: usize,
        mut entries: &mut [u64],
    ) -> Result<()> {
        let mut parts = memory::with_capacity(segments.len())?;
        for _ in segments {
            parts.push(memory::with_capacity(1 << bits)?);
        }
        for partition in 0..1 << bits {
            for (parts, segment) in parts.iter_mut().zip(segments) {
                let part = entries.split_off_mut(..segment.counts[partition] as usize);
                parts.push(part.unwrap_or_default().iter_mut());
            }
        }
        let jobs = segments.iter().zip(parts);
        parallel::for_each(threads, jobs, self.interrupt, |(segment, mut parts)| {
            vectorized!(self.limits.vectors, |_simd| {
                let (parts, start, bits) = (&mut parts[..], start, bits);
                self.for_each_suffix(
                    segment.positions.clone(),
                    bits + KEY_BITS,
                    #[inline(always)]
                    |position, window, is_cut| {
                        let part = &mut parts[top_bits(window, bits)];
                        memory::prefetch_near(part.as_slice(), 8);
                        if let Some(place) = part.next() {
                            *place =
                                Entry::new((position - start) as u32, window << bits, is_cut).0;
                        }
                    },
                )
            })
        })
    }
}
