//! Builds the radix index's table: the suffixes of a strand, sorted by key.
//!
//! One pass scatters them into partitions that fit the cache, and each is then sorted there.

use std::ops::Range;

use super::Tuning;
use super::prefix_code::PrefixCode;
use crate::text::{Joined, Symbol};
use crate::{Interrupt, Result, memory, parallel};

/// More write streams than this overwhelm the caches.
const MAX_DIGIT_BITS: u32 = 11;
/// Sorting more entries than these in one go would delay an interrupt. Only repeats have so many.
const MAX_PARTITION: usize = 1 << 24;
pub(super) const MAX_CROWD: usize = 1 << 19;

/// Sorted entries: a key in the high bits, and below it an offset into the strand.
///
/// Suffixes that start with what cannot pair are left out. Entries with one key are in no useful
/// order, unless they number from `Tuning::crowd` to [`MAX_CROWD`]: those are sorted by their
/// first `Tuning::crowd_depth` symbols.
pub(super) struct Table {
    pub entries: Vec<u64>,
    pub key_mask: u64,
    /// For each value of a key's top bits, where its entries start; and last, their number.
    directory: Vec<u32>,
    directory_bits: u32,
}

/// The strand to index.
pub(super) struct Strand<'a, C> {
    /// The joined text from the strand's start on.
    pub codes: &'a [C],
    pub len: usize,
    pub code: &'a PrefixCode,
}

/// The first `depth` symbols of `codes[start..]`.
#[inline]
pub(super) fn prefix<C>(codes: &[C], start: usize, depth: usize) -> &[C] {
    &codes[start..codes.len().min(start + depth)]
}

#[inline]
fn top_bits(key: u64, bits: u32) -> usize {
    (key >> 1 >> (63 - bits)) as usize
}

impl Table {
    /// `None` if the strand is too repetitive.
    pub fn new<C: Symbol>(
        strand: &Strand<C>,
        threads: usize,
        tuning: &Tuning,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let offset_bits = usize::BITS - strand.len.leading_zeros();
        let key_bits = (64 - offset_bits).min(tuning.max_key_bits);
        let directory_bits = offset_bits.saturating_sub(3).min(key_bits);
        let partitions = (strand.len / tuning.partition_len).max(1);
        let partition_bits = partitions.ilog2().min(MAX_DIGIT_BITS).min(directory_bits);
        let threads = threads.min(partitions);
        let sorter = Sorter {
            strand,
            key_mask: !(u64::MAX >> key_bits),
            partition_bits,
            directory_bits,
            tuning,
            interrupt,
        };

        let segment_len = strand.len.div_ceil(threads).max(1);
        let starts = (0..strand.len).step_by(segment_len);
        let mut segments: Vec<_> =
            starts.map(|start| (start..strand.len.min(start + segment_len), Vec::new())).collect();
        parallel::for_each(threads, segments.iter_mut(), interrupt, |(offsets, counts)| {
            *counts = sorter.count(offsets.clone())?;
            Ok(())
        })?;
        let size = |partition: usize| segments.iter().map(|(_, counts)| counts[partition]).sum();
        let sizes: Vec<usize> = (0..1 << partition_bits).map(size).collect();
        if sizes.iter().any(|&size| size > MAX_PARTITION) {
            return Ok(None);
        }
        let mut entries = memory::zeroed(sizes.iter().sum())?;
        sorter.scatter(&segments, &mut entries)?;
        let directory = sorter.sort_partitions(&mut entries, &sizes, threads)?;
        Ok(Some(Self { entries, key_mask: sorter.key_mask, directory, directory_bits }))
    }

    /// Where the entries that share the top bits of `key` are.
    #[inline]
    pub fn bucket(&self, key: u64) -> Range<usize> {
        let bucket = top_bits(key, self.directory_bits);
        self.directory[bucket] as usize..self.directory[bucket + 1] as usize
    }

    #[inline]
    pub fn offset(&self, index: usize) -> u32 {
        (self.entries[index] & !self.key_mask) as u32
    }
}

struct Sorter<'a, C> {
    strand: &'a Strand<'a, C>,
    key_mask: u64,
    partition_bits: u32,
    directory_bits: u32,
    tuning: &'a Tuning,
    interrupt: &'a Interrupt,
}

impl<C: Symbol> Sorter<'_, C> {
    /// Visits the suffixes at `offsets` from last to first, as keys are cheapest that way.
    #[inline]
    fn for_each_key(&self, offsets: Range<usize>, mut visit: impl FnMut(u64, usize)) -> Result<()> {
        let Strand { codes, code, .. } = self.strand;
        let mut key = code.key(&codes[offsets.end..]);
        for start in offsets.clone().step_by(Interrupt::STRIDE).rev() {
            self.interrupt.check()?;
            let piece = start..offsets.end.min(start + Interrupt::STRIDE);
            for (&symbol, offset) in codes[piece.clone()].iter().zip(piece).rev() {
                key = code.prepend(symbol, key);
                if symbol.into() >= Joined::FIRST_SYMBOL {
                    visit(key, offset);
                }
            }
        }
        Ok(())
    }

    fn count(&self, offsets: Range<usize>) -> Result<Vec<usize>> {
        let (bits, mut counts) = (self.partition_bits, vec![0; 1 << self.partition_bits]);
        self.for_each_key(offsets, |key, _| counts[top_bits(key, bits)] += 1)?;
        Ok(counts)
    }

    /// Each segment fills its own part of every partition, on its own thread.
    fn scatter(
        &self,
        segments: &[(Range<usize>, Vec<usize>)],
        mut entries: &mut [u64],
    ) -> Result<()> {
        let mut slots: Vec<Vec<_>> = segments.iter().map(|_| Vec::new()).collect();
        for partition in 0..1 << self.partition_bits {
            for (slots, (_, counts)) in slots.iter_mut().zip(segments) {
                slots
                    .extend(entries.split_off_mut(..counts[partition]).map(|part| part.iter_mut()));
            }
        }
        let (bits, key_mask) = (self.partition_bits, self.key_mask);
        parallel::for_each(
            segments.len(),
            segments.iter().zip(slots),
            self.interrupt,
            |((offsets, _), mut slots)| {
                self.for_each_key(offsets.clone(), |key, offset| {
                    if let Some(slot) = slots[top_bits(key, bits)].next_back() {
                        *slot = key & key_mask | offset as u64;
                    }
                })
            },
        )
    }

    /// Sorts every partition, and returns the directory.
    fn sort_partitions(
        &self,
        mut entries: &mut [u64],
        sizes: &[usize],
        threads: usize,
    ) -> Result<Vec<u32>> {
        let mut directory = memory::zeroed((1 << self.directory_bits) + 1)?;
        let bucket_ends =
            directory[1..].chunks_mut(1 << (self.directory_bits - self.partition_bits));
        let total = entries.len();
        let partitions = sizes.iter().zip(bucket_ends).map(|(&size, bucket_ends)| {
            (total - entries.len(), entries.split_off_mut(..size).unwrap_or_default(), bucket_ends)
        });
        let mut spares = vec![Vec::new(); threads];
        parallel::for_each_with(
            &mut spares,
            partitions,
            self.interrupt,
            |spare, (start, entries, bucket_ends)| {
                self.sort_by_key(entries, spare)?;
                self.sort_crowds(entries)?;
                let bucket_mask = bucket_ends.len() - 1;
                for (&entry, end) in entries.iter().zip(start as u32 + 1..) {
                    bucket_ends[top_bits(entry, self.directory_bits) & bucket_mask] = end;
                }
                let mut latest = start as u32;
                for end in bucket_ends {
                    latest = latest.max(*end);
                    *end = latest;
                }
                Ok(())
            },
        )?;
        Ok(directory)
    }

    /// Two counting passes leave few entries out of order, and comparisons mend those.
    fn sort_by_key(&self, entries: &mut [u64], spare: &mut Vec<u64>) -> Result<()> {
        if entries.len() < self.tuning.partition_len / 128 {
            entries.sort_unstable();
            return Ok(());
        }
        if spare.len() < entries.len() {
            *spare = memory::zeroed(entries.len() + entries.len() / 4)?;
        }
        let spare = &mut spare[..entries.len()];
        let digit_bits = (entries.len().max(1).ilog2() / 2 + 4).min(MAX_DIGIT_BITS);
        let low_shift = 64 - self.partition_bits - 2 * digit_bits;
        let digit = |entry: u64, shift: u32| {
            (entry >> shift) as usize & ((1 << digit_bits) - 1) & ((1 << MAX_DIGIT_BITS) - 1)
        };
        let [mut low, mut high] = [[0u32; 1 << MAX_DIGIT_BITS]; 2];
        for &entry in entries.iter() {
            low[digit(entry, low_shift)] += 1;
            high[digit(entry, low_shift + digit_bits)] += 1;
        }
        let pass =
            |from: &[u64], to: &mut [u64], starts: &mut [u32; 1 << MAX_DIGIT_BITS], shift| {
                let mut sum = 0;
                starts[..1 << digit_bits]
                    .iter_mut()
                    .for_each(|count| sum += std::mem::replace(count, sum));
                for &entry in from {
                    let start = &mut starts[digit(entry, shift)];
                    to[*start as usize] = entry;
                    *start += 1;
                }
            };
        pass(entries, spare, &mut low, low_shift);
        pass(spare, entries, &mut high, low_shift + digit_bits);

        let mut rest = entries;
        while let Some(disorder) = rest.array_windows().position(|[a, b]| a > b) {
            let sorted_bits = rest[disorder] >> low_shift;
            let alike = |entry: &&u64| **entry >> low_shift == sorted_bits;
            let start = disorder - rest[..disorder].iter().rev().take_while(alike).count();
            let end = disorder + rest[disorder..].iter().take_while(alike).count();
            rest[start..end].sort_unstable();
            rest = &mut rest[end..];
        }
        Ok(())
    }

    fn sort_crowds(&self, mut rest: &mut [u64]) -> Result<()> {
        let Tuning { crowd, crowd_depth, .. } = *self.tuning;
        let same_key = |a: u64, b: u64| (a ^ b) & self.key_mask == 0;
        let text =
            |entry: &u64| prefix(self.strand.codes, (entry & !self.key_mask) as usize, crowd_depth);
        while let Some(start) = rest.windows(crowd).position(|run| same_key(run[0], run[crowd - 1]))
        {
            let len =
                rest[start..].iter().take_while(|&&entry| same_key(entry, rest[start])).count();
            if len <= MAX_CROWD {
                self.interrupt.check()?;
                rest[start..start + len].sort_unstable_by(|a, b| text(a).cmp(text(b)));
            }
            rest = &mut rest[start + len..];
        }
        Ok(())
    }
}
