//! The index that an unbounded search uses as a rule: suffixes sorted by their first symbols only.
//!
//! In ordinary text a longest match has about log n symbols, so a key of 33 to 56 bits decides it,
//! and the full suffix order is wasted. Longer matches are read from the text. That can be slow on
//! repeats, so such work is metered, and the index gives up when its budget is spent.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Tuning;
use super::prefix_code::{Pattern, PrefixCode};
use super::radix_sort::{MAX_CROWD, Strand, Table, prefix};
use crate::structures::{MaxTree, Symbol, common_prefix};
use crate::text::Query;
use crate::{Interrupt, Result, memory};

/// What a look at the text costs beyond its length, in the budget's steps of about a nanosecond.
const TEXT_VISIT: usize = 16;
/// What each query may spend without charge.
const FREE_STEPS: usize = 128;

pub(super) struct Radix {
    /// Where the indexed strand starts in the joined text.
    start: usize,
    code: PrefixCode,
    table: Table,
    offsets: MaxTree,
    tuning: Tuning,
    budget: usize,
    spent: AtomicUsize,
}

/// A query's key, and where that belongs in the table.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pattern: Pattern,
    place: usize,
    uncertainty: usize,
}

/// One thread's working memory for [`Radix::locate`].
#[derive(Default)]
pub(super) struct Probes {
    pub located: Vec<Probe>,
    patterns: Vec<Pattern>,
    unsettled: Vec<usize>,
}

impl Radix {
    /// Indexes `codes[strand]`, given how often each code occurs there. `None` is giving up.
    pub fn new<C: Symbol>(
        codes: &[C],
        strand: Range<usize>,
        counts: &[u32],
        threads: usize,
        tuning: Tuning,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let (start, len, code) = (strand.start, strand.len(), PrefixCode::new(counts, interrupt)?);
        let strand = Strand { codes: &codes[start..], len, code: &code };
        let Some(table) = Table::new(&strand, threads, &tuning, interrupt)? else {
            return Ok(None);
        };
        let offsets =
            MaxTree::build(table.entries.len(), |index| table.offset(index), threads, interrupt)?;
        let budget = len.saturating_mul(tuning.patience);
        Ok(Some(Self { start, code, table, offsets, tuning, budget, spent: AtomicUsize::new(0) }))
    }

    pub fn has_given_up(&self) -> bool {
        self.spent.load(Relaxed) > self.budget
    }

    /// Finds the place of each query's key. The binary searches advance in turn, without branches,
    /// so that their cache misses overlap.
    pub fn locate<C: Symbol>(&self, codes: &[C], queries: &[Query], probes: &mut Probes) {
        let Probes { located, patterns, unsettled } = probes;
        let near = self.roll_patterns(codes, queries, patterns);
        located.clear();
        located.extend(queries.iter().map(|query| {
            let rolled = patterns[..near.len()].get(query.pattern.wrapping_sub(near.start));
            let pattern =
                rolled.copied().unwrap_or_else(|| self.code.pattern(&codes[query.pattern..]));
            let pattern = Pattern { key: pattern.key & self.table.key_mask, ..pattern };
            Probe { pattern, place: 0, uncertainty: 0 }
        }));
        unsettled.clear();
        unsettled.resize(queries.len(), 0);
        let mut open = 0;
        for probe in located.iter_mut() {
            let bucket = self.table.bucket(probe.pattern.key);
            (probe.place, probe.uncertainty) = (bucket.start, bucket.end - bucket.start);
        }
        for (index, probe) in located.iter().enumerate() {
            unsettled[open] = index;
            open += usize::from(probe.uncertainty > 0);
        }
        while open > 0 {
            for &index in &unsettled[..open] {
                let probe = &mut located[index];
                let half = probe.uncertainty / 2;
                let below = self.table.entries[probe.place + half] < probe.pattern.key;
                probe.place += select_unpredictable(below, probe.uncertainty - half, 0);
                probe.uncertainty = half;
            }
            for turn in 0..std::mem::take(&mut open) {
                let index = unsettled[turn];
                unsettled[open] = index;
                open += usize::from(located[index].uncertainty > 0);
            }
        }
    }

    /// Most of a block's patterns start close together, and there one pass gives them all.
    /// Returns the positions that `patterns` now covers.
    fn roll_patterns<C: Symbol>(
        &self,
        codes: &[C],
        queries: &[Query],
        patterns: &mut Vec<Pattern>,
    ) -> Range<usize> {
        let starts = queries.iter().map(|query| query.pattern);
        let near = starts.clone().min().unwrap_or(0)..starts.max().map_or(0, |last| last + 1);
        if near.len() > 64 * queries.len() {
            return 0..0;
        }
        patterns.resize(patterns.len().max(near.len()), Pattern::default());
        let mut pattern = self.code.pattern(&codes[near.end..]);
        for (slot, &code) in patterns[..near.len()].iter_mut().zip(&codes[near.clone()]).rev() {
            pattern = self.code.prepend_to_pattern(code, pattern);
            *slot = pattern;
        }
        near
    }

    /// The length of the longest match, which is known to be at least 1. If it reaches `min_len`,
    /// `ties` gets the positions that have it, in no order. `None` is giving up.
    ///
    /// `listing` says that every tie will be reported, so that finding them is no waste.
    #[inline]
    pub fn longest<C: Symbol>(
        &self,
        search: Search<C>,
        ties: &mut Vec<u32>,
    ) -> Result<Option<usize>> {
        let Search { codes, query, probe, min_len, .. } = search;
        let (place, sorted_depth) = self.refine(codes, query, probe);
        let least_offset = (query.after + 1 - self.start) as u32;
        let offset = |index| self.table.offset(index);
        let mut meter = Meter { radix: self, steps: 0, interrupt: search.interrupt };
        // A neighbour is the length of its match, and its index.
        let neighbour = |index: Option<usize>, meter: &mut Meter| {
            index.map(|index| (self.matched(codes, query, probe, index, meter), index))
        };
        let mut left = neighbour(self.offsets.previous(place, least_offset, offset), &mut meter);
        let mut right = neighbour(self.offsets.next(place, least_offset, offset), &mut meter);
        let mut longest = left.max(right).map_or(0, |(len, _)| len);
        ties.clear();
        // Matches only shorten away from `place`, as far as the entries are sorted.
        while let Some((len, index)) = left.max(right)
            && len >= longest.max(min_len).min(sorted_depth)
        {
            if len > longest {
                longest = len;
                ties.clear();
            }
            if len == longest {
                memory::push(ties, self.start as u32 + offset(index))?;
                search.interrupt.check_at(ties.len())?;
            }
            meter.steps += if search.listing { 0 } else { 4 };
            if meter.steps > Interrupt::STRIDE && !meter.settle()? {
                return Ok(None);
            }
            if index < place {
                left = neighbour(self.offsets.previous(index, least_offset, offset), &mut meter);
            } else {
                right = neighbour(self.offsets.next(index + 1, least_offset, offset), &mut meter);
            }
        }
        Ok(meter.settle()?.then_some(longest))
    }

    /// The pattern's place among the entries with its key, and to how many symbols those are sorted.
    #[inline]
    fn refine<C: Symbol>(&self, codes: &[C], query: Query, probe: &Probe) -> (usize, usize) {
        let Table { entries, key_mask, .. } = &self.table;
        let has_key = |entry: &u64| entry & key_mask == probe.pattern.key;
        if !entries.get(probe.place).is_some_and(has_key) {
            return (probe.place, usize::MAX);
        }
        let rest_of_bucket = &entries[probe.place..self.table.bucket(probe.pattern.key).end];
        let crowd = &rest_of_bucket[..rest_of_bucket.partition_point(has_key)];
        if !(self.tuning.crowd..=MAX_CROWD).contains(&crowd.len()) {
            return (probe.place, (probe.pattern.symbol_ends & key_mask).count_ones() as usize);
        }
        let depth = self.tuning.crowd_depth;
        let pattern = prefix(codes, query.pattern, depth);
        let below =
            |entry: &u64| prefix(codes, self.start + (entry & !key_mask) as usize, depth) < pattern;
        (probe.place + crowd.partition_point(below), depth)
    }

    /// How many symbols the pattern shares with an entry.
    #[inline]
    fn matched<C: Symbol>(
        &self,
        codes: &[C],
        query: Query,
        probe: &Probe,
        index: usize,
        meter: &mut Meter,
    ) -> usize {
        let differing = (self.table.entries[index] ^ probe.pattern.key) & self.table.key_mask;
        if differing != 0 {
            return (probe.pattern.symbol_ends >> 1 >> differing.ilog2()).count_ones() as usize;
        }
        let len = common_prefix(
            &codes[query.pattern..],
            &codes[self.start + self.table.offset(index) as usize..],
        );
        meter.steps += TEXT_VISIT + len / 8;
        len
    }
}

/// The arguments of [`Radix::longest`].
#[derive(Clone, Copy)]
pub(super) struct Search<'a, C> {
    pub codes: &'a [C],
    pub query: Query,
    pub probe: &'a Probe,
    pub min_len: usize,
    pub listing: bool,
    pub interrupt: &'a Interrupt,
}

/// The steps of one query that are not yet charged to the budget.
struct Meter<'a> {
    radix: &'a Radix,
    steps: usize,
    interrupt: &'a Interrupt,
}

impl Meter<'_> {
    /// Charges the steps. Returns whether the search may go on.
    #[inline]
    fn settle(&mut self) -> Result<bool> {
        let steps = std::mem::take(&mut self.steps);
        if steps > FREE_STEPS.min(self.radix.budget) {
            self.radix.spent.fetch_add(steps, Relaxed);
            self.interrupt.check()?;
            return Ok(!self.radix.has_given_up());
        }
        Ok(true)
    }
}
