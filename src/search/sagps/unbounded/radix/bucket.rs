//! Reads the end of one small bucket for one query, with vectors and few branches.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i64x4, u64x4};

use super::code::Pattern;
use super::table::{Bucket, GROUP, Table};
use crate::memory::prefetch;

/// Entries in a cache line.
const LINE: usize = 8;

/// A query, as a table sees it.
pub(super) struct Probe {
    pub pattern: Pattern,
    pub bucket: Bucket,
    pub least_offset: u32,
}

/// The entries whose keys match the most symbols.
pub(super) struct Candidates {
    /// How many symbols that is.
    pub len: u32,
    pub count: usize,
    /// Whether the text could say otherwise: a key is doubtful, or it matches to its end.
    pub need_text: bool,
}

/// Prefetches what will probably be read of a bucket, of which `share` in 256 starts late enough.
#[inline(always)]
pub(super) fn prefetch_end(table: &Table, probe: &Probe, share: usize, small_bucket: usize) {
    let Range { start, end } = probe.bucket.range();
    let expected = ((end - start).min(small_bucket) * share / 256 + LINE / 2) | (GROUP - 1);
    // Asking for a line twice is cheaper than a loop whose length varies.
    for line in 1..5 {
        prefetch(&table.entries, end.wrapping_sub(1 + expected.min(line * LINE)));
    }
    for line in 5..expected / LINE + 2 {
        prefetch(&table.entries, end.wrapping_sub(1 + line * LINE));
    }
}

/// The entries of a bucket that were read, and how the nearest differs from the key.
pub(super) type Nearest<'a> = (&'a [u64], u64);

/// Reads the probe's bucket from its end, as far as it starts late enough.
#[inline(always)]
pub(super) fn nearest_in_bucket<'a, V: Simd>(
    simd: V,
    table: &'a Table,
    probe: &Probe,
    small_bucket: usize,
) -> Option<Nearest<'a>> {
    let (Range { start, end }, layout) = (probe.bucket.range(), table.layout);
    if end - start > small_bucket {
        return None;
    }
    let ruler = Ruler::new(simd, probe, layout.doubtful - 1);
    let (mut from, mut nearest) = (end, i64x4::splat(simd, i64::MAX));
    // Reading on into the bucket before does no harm: its keys are too far to settle anything.
    loop {
        let group = table.entries[..from].last_chunk::<GROUP>()?;
        let [a, b, c, d] = bytemuck::cast_ref::<_, [[u64; 4]; 4]>(group);
        let (ab, cd) = (
            ruler.distances(a).min(ruler.distances(b)),
            ruler.distances(c).min(ruler.distances(d)),
        );
        nearest = nearest.min(ab.min(cd));
        from -= GROUP;
        if (from <= start) | (layout.offset(group[0]) <= probe.least_offset) {
            return Some((
                &table.entries[from..end],
                (nearest.reduce_min() as u64) << 1 & layout.key_mask,
            ));
        }
    }
}

/// Writes the gaps of the candidates to `gaps`, ascending, unless other buckets may have some too.
#[inline(always)]
pub(super) fn list_candidates<V: Simd>(
    simd: V,
    table: &Table,
    probe: &Probe,
    (read, differing): Nearest,
    gaps: &mut [u32],
) -> Option<Candidates> {
    let matched =
        probe.pattern.symbol_ends & u64::MAX << (differing | !table.layout.key_mask).ilog2() << 1;
    // A tie's key differs only in the bits below its last matched symbol.
    let free_bits = matched.wrapping_sub(1) & !matched;
    if free_bits.leading_zeros() < probe.bucket.depth.max(1) {
        return None;
    }
    let ruler = Ruler::new(simd, probe, table.layout.doubtful - 1);
    let too_far = i64x4::splat(simd, (free_bits >> 1) as i64 + 1);
    let (mut count, mut marks) = (0, 0);
    for span in read.chunks(64) {
        let mut is_tie = 0;
        for group in span.as_chunks::<GROUP>().0.iter().rev() {
            for entries in group.as_chunks().0.iter().rev() {
                is_tie = is_tie << 4 | ruler.distances(entries).simd_lt(too_far).to_bitmask();
            }
        }
        // Taking four at a time, wanted or not, makes this loop predictable.
        let total = count + is_tie.count_ones() as usize;
        while count < total {
            for gap in &mut gaps[count..count + 4] {
                let entry = span[(is_tie.trailing_zeros() as usize).min(span.len() - 1)];
                (*gap, marks) = (
                    (table.layout.offset(entry) + 1).wrapping_sub(probe.least_offset),
                    marks | entry,
                );
                is_tie &= is_tie.wrapping_sub(1);
            }
            count += 4;
        }
        count = total;
    }
    let need_text = (differing == 0) | (marks & table.layout.doubtful != 0);
    Some(Candidates { len: matched.count_ones(), count, need_text })
}

/// Measures entries against one query.
struct Ruler<V: Simd> {
    simd: V,
    key: u64x4<V>,
    offset_mask: u64x4<V>,
    least_offset: u64x4<V>,
}

impl<V: Simd> Ruler<V> {
    #[inline(always)]
    fn new(simd: V, probe: &Probe, offset_mask: u64) -> Self {
        let (key, offset_mask) =
            (u64x4::splat(simd, probe.pattern.key), u64x4::splat(simd, offset_mask));
        Self { simd, key, offset_mask, least_offset: u64x4::splat(simd, probe.least_offset.into()) }
    }

    /// The bits in which each entry differs from the key, halved to suit signed comparisons. An
    /// entry that starts too early differs in all of the key.
    #[inline(always)]
    fn distances(&self, entries: &[u64; 4]) -> i64x4<V> {
        let entries = u64x4::load_array_ref(self.simd, entries);
        let too_early = (entries & self.offset_mask) - self.least_offset;
        (((entries ^ self.key) | too_early) >> 1).bitcast()
    }
}
