//! Answers many queries at once, each from the end of one small bucket.
//!
//! A query on its own waits for two cache misses and mispredicts a dozen branches. Here buckets are
//! prefetched several queries ahead and read with vectors. A bucket settles its query if the keys
//! alone decide the match, and it is so long that no other bucket can tie.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i64x4, u64x4};

use super::Radix;
use super::code::Pattern;
use super::table::{Bucket, Table};
use crate::engine::vectors::vectorized;
use crate::memory::prefetch;
use crate::structures::Symbol;
use crate::text::Query;

/// Entries in a cache line.
const LINE: usize = 8;
/// Entries that are read between two branches.
const GROUP: usize = 2 * LINE;
/// How many queries ahead a bucket is prefetched.
const LOOKAHEAD: usize = 8;

/// What is known of a query.
pub(super) struct Probe {
    pub pattern: Pattern,
    pub bucket: Bucket,
    pub least_offset: u32,
    /// The longest match, or 0 if it is not settled.
    longest: u32,
    ties: Range<u32>,
}

/// A batch of queries, and one thread's working memory for them.
#[derive(Default)]
pub(in crate::engine) struct Glances {
    /// The table that they were put to.
    pub(super) table: usize,
    pub(super) probes: Vec<Probe>,
    ties: Vec<u32>,
    patterns: Vec<Pattern>,
}

impl Glances {
    /// The length of the `index`th query's match and its number of ties, if it was settled. The
    /// slice starts with their positions, ascending.
    #[inline]
    pub fn answer(&self, index: usize) -> Option<(usize, usize, &[u32])> {
        let Probe { longest, ref ties, .. } = self.probes[index];
        (longest > 0).then(|| (longest as usize, ties.len(), &self.ties[ties.start as usize..]))
    }
}

impl Radix {
    /// Settles most of `queries`.
    pub fn glance<C: Symbol>(&self, codes: &[C], queries: &[Query], glances: &mut Glances) {
        let Some(earliest) = queries.iter().map(|query| query.after + 1).min() else { return };
        glances.table = self.tables.iter().rposition(|table| table.start <= earliest).unwrap_or(0);
        let table = &self.tables[glances.table];
        // The queries are neighbours, so about the same share of every bucket starts late enough.
        let share = 256 * self.end.saturating_sub(earliest) / (self.end - table.start).max(1);
        vectorized!(self.tuning.vectors, |simd| {
            self.make_probes(table, codes, queries, glances);
            let Glances { probes, ties, .. } = glances;
            let (small_bucket, mut tied) = (self.tuning.small_bucket, 0);
            let mut previous = None;
            // A pipeline: each turn prefetches for one query, reads for an earlier one, and lists
            // for the one before that.
            for turn in 0..probes.len() + LOOKAHEAD + 1 {
                if let Some(probe) = probes.get(turn) {
                    prefetch_end(table, probe, share, small_bucket);
                }
                let reading = turn.wrapping_sub(LOOKAHEAD);
                let nearest = match probes.get(reading) {
                    Some(probe) => nearest_in_bucket(simd, table, probe, small_bucket),
                    None => None,
                };
                if let Some(nearest) = std::mem::replace(&mut previous, nearest) {
                    if ties.len() < tied + small_bucket + GROUP {
                        ties.resize(2 * (tied + small_bucket + GROUP), 0);
                    }
                    let probe = &mut probes[reading - 1];
                    if let Some((longest, count)) =
                        list_ties(simd, table, probe, nearest, &mut ties[tied..])
                    {
                        (probe.longest, probe.ties) = (longest, tied as u32..(tied + count) as u32);
                        tied += count;
                    }
                }
            }
        });
    }

    #[inline(always)]
    fn make_probes<C: Symbol>(
        &self,
        table: &Table,
        codes: &[C],
        queries: &[Query],
        glances: &mut Glances,
    ) {
        let Glances { probes, patterns, .. } = glances;
        let near = self.roll_patterns(codes, queries, patterns);
        probes.clear();
        for query in queries {
            let rolled = patterns[..near.len()].get(query.pattern.wrapping_sub(near.start));
            let mut pattern = match rolled {
                Some(&pattern) => pattern,
                None => self.code.coder().pattern(&codes[query.pattern..]),
            };
            pattern.key &= table.layout.key_mask;
            let (bucket, least_offset) =
                (table.bucket(pattern.key), (query.after + 1 - table.start) as u32);
            probes.push(Probe { pattern, bucket, least_offset, longest: 0, ties: 0..0 });
        }
        // A prefetch waits for its address to be translated. In so short a loop the waits overlap.
        for probe in probes.iter_mut() {
            table.locate(&mut probe.bucket);
        }
    }

    /// Most of a batch's patterns start close together, and there one pass gives them all.
    /// Returns the positions that `patterns` now covers.
    #[inline(always)]
    fn roll_patterns<C: Symbol>(
        &self,
        codes: &[C],
        queries: &[Query],
        patterns: &mut Vec<Pattern>,
    ) -> Range<usize> {
        let coder = self.code.coder();
        let starts = queries.iter().map(|query| query.pattern);
        let near = starts.clone().min().unwrap_or(0)..starts.max().map_or(0, |last| last + 1);
        if near.len() > coder.reach * queries.len() {
            return 0..0;
        }
        patterns.resize(patterns.len().max(near.len()), Pattern::default());
        let mut pattern = self.code.coder().pattern(&codes[near.end..]);
        for (slot, &code) in patterns[..near.len()].iter_mut().zip(&codes[near.clone()]).rev() {
            pattern = coder.prepend_to_pattern(code, pattern);
            *slot = pattern;
        }
        near
    }
}

/// Prefetches what will probably be read of a bucket, of which `share` in 256 starts late enough.
#[inline(always)]
fn prefetch_end(table: &Table, probe: &Probe, share: usize, small_bucket: usize) {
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
type Nearest<'a> = (&'a [u64], u64);

/// Reads the probe's bucket from its end, as far as it starts late enough.
#[inline(always)]
fn nearest_in_bucket<'a, V: Simd>(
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

/// If the bucket settles the probe: the longest match, and how many positions `ties` was given.
#[inline(always)]
fn list_ties<V: Simd>(
    simd: V,
    table: &Table,
    probe: &Probe,
    (read, differing): Nearest,
    ties: &mut [u32],
) -> Option<(u32, usize)> {
    let matched = probe.pattern.symbol_ends & u64::MAX << differing.checked_ilog2()? << 1;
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
            for position in &mut ties[count..count + 4] {
                let entry = span[(is_tie.trailing_zeros() as usize).min(span.len() - 1)];
                (*position, marks) = (table.position(entry) as u32, marks | entry);
                is_tie &= is_tie.wrapping_sub(1);
            }
            count += 4;
        }
        count = total;
    }
    (marks & table.layout.doubtful == 0).then_some((matched.count_ones(), count))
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
