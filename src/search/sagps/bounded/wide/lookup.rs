//! Completes a trial from a [block](super::block).
//!
//! The *depth* of a gap is the number of symbols that its key shares with the pattern. A gap is
//! never followed by more pairs than its depth, unless all of the key is shared. But it can be
//! followed by fewer, so gaps are tried in *rounds*, the deepest first.
//!
//! 1. The pattern's bucket tells the greatest depth of any allowed gap. The first round tries all
//!    gaps of that depth.
//! 2. After a round, every gap of some depth `d` or more has been tried. If the best outer part so
//!    far, or the least that the filters pass, has `d` pairs or more, no other gap can tie, and the
//!    trial is complete. This is usual after the first round.
//! 3. Otherwise the next round goes less deep, though never below that number of pairs.
//!
//! A round that goes less deep than a bucket's bits reads the neighbouring buckets too.
//!
//! # Large rounds
//!
//! In a tandem repeat a round can have an entry for each copy. Two kinds of scan can stand in for
//! it, and both try every gap that could change the answer.
//!
//! - If only the shortest tie is wanted, and no gap can have more pairs than the round's depth, the
//!   first gap that has so many is the answer. It is sought among the first gaps, for no longer
//!   than the round would take. A tandem repeat has it within one period.
//! - If the round spans buckets that hold a large part of the block, all gaps are scanned.
//!
//! # Leaving a trial to the ranks
//!
//! Once the [ranks](super::ranks) exist, a lookup has a *budget*, which is what they would cost. It
//! gives up rather than read more entries than that pays for, or try a gap that may be followed by
//! a long match. So no trial costs more than O(log n) beside its ties, and ordinary ones are still
//! spared the ranks' cache misses.

use std::ops::Range;

use super::super::trial::Trial;
use super::block::{KeyBlock, MAX_UNSORTED_BUCKET, SORTED_BUCKETS};
use super::keys::{Key, KeyStrand, Keys, WORD_BITS, place_beyond};
use crate::engine::scan::periodic::Extender;
use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::search::sagps::ties::Want;
use crate::structures::Symbol;

/// The switch of scanning the gaps in place of a round with very many entries.
pub(in super::super) const SCAN_INSTEAD: &str = "scan instead";
/// The switch of looking for the shortest tie among the first gaps, before a large round.
pub(in super::super) const EARLY_TIE: &str = "early tie";
/// The path on which a lookup gives up.
pub(in super::super) const LEFT_TO_RANKS: &str = "left to ranks";

/// A round of so few entries is too cheap for a look at the first gaps to save anything.
const MAX_SMALL_ROUND: usize = MAX_UNSORTED_BUCKET;
/// A round of so few entries is never replaced with a whole scan, which starts the trial anew.
const MAX_UNSCANNED_ROUND: usize = 8 * MAX_UNSORTED_BUCKET;
/// A scan sieves about so many gaps in the time that a round takes for an entry.
const GAPS_PER_ENTRY: usize = 8;
/// Reading an entry costs about a nanosecond. With its share of the gaps that are then tried, an
/// entry of a round costs about this many.
const ROUND_ENTRY_COST: usize = 4;

/// What all lookups of a search have in common.
pub(super) struct LookupSetup {
    max_small_round: usize,
    max_unscanned_round: usize,
    early_tie: Switch,
    sorted_buckets: Switch,
    scan_instead: Switch,
    left_to_ranks: Switch,
}

impl LookupSetup {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            max_small_round: tuning.or_in_tests("small round", MAX_SMALL_ROUND, &[0, 0, 5]),
            max_unscanned_round: tuning.or_in_tests(
                "unscanned round",
                MAX_UNSCANNED_ROUND,
                &[0, 24, 384],
            ),
            early_tie: tuning.switch(EARLY_TIE),
            sorted_buckets: tuning.switch(SORTED_BUCKETS),
            scan_instead: tuning.switch(SCAN_INSTEAD),
            left_to_ranks: tuning.switch(LEFT_TO_RANKS),
        }
    }
}

/// One trial's view of a block.
pub(super) struct Lookup<'a> {
    setup: &'a LookupSetup,
    block: &'a KeyBlock,
    /// The strand of the gapped arm.
    strand: &'a KeyStrand,
    pattern: Key<'a>,
    /// The first word of the pattern.
    word: u64,
    /// The offset in the block to which a gap of zero would lead.
    origin: usize,
    /// The gaps that are allowed.
    gaps: Range<usize>,
}

/// What the pattern's bucket tells about the allowed gaps in it.
struct Survey<'a> {
    /// How many symbols were compared: those of a head, or in a crowded bucket those of a key.
    compared: usize,
    /// The greatest depth, as far as was compared.
    deepest: usize,
    /// If the bucket is crowded, its entries on either side of the pattern.
    halves: Option<Halves<'a>>,
}

/// Entries of a sorted bucket, on either side of the *cut* where the pattern would stand. Depths
/// fall with the distance from the cut.
#[derive(Clone, Copy)]
struct Halves<'a> {
    before: &'a [u64],
    after: &'a [u64],
}

/// How a round ended.
enum RoundEnd {
    /// It tried all its gaps.
    AllTried,
    /// A scan took its place, and no more rounds are needed.
    TrialComplete,
    /// It would have exceeded the budget.
    GaveUp,
}

impl<'a> Lookup<'a> {
    /// `block` must hold the places of all the trial's gaps.
    #[inline(always)]
    pub fn new(setup: &'a LookupSetup, block: &'a KeyBlock, keys: &'a Keys, trial: &Trial) -> Self {
        let pattern = keys.pattern(&trial.span, trial.side);
        Self {
            setup,
            block,
            strand: keys.strand(trial.side),
            pattern,
            word: pattern.word_at(0),
            origin: place_beyond(&trial.span, trial.side, keys.text_len) - block.first_place,
            gaps: trial.gaps.clone(),
        }
    }

    /// Completes a new `trial` and returns true, or gives up for the sake of a `budget`.
    #[inline(always)]
    pub fn run<S: Symbol>(
        &self,
        trial: &mut Trial,
        extender: &mut Extender<S>,
        budget: Option<usize>,
    ) -> Result<bool> {
        let max_cost = budget.unwrap_or(usize::MAX);
        let bucket = self.block.entries_like(self.word, self.block.bucket_bits);
        if bucket.len() > max_cost {
            return self.give_up();
        }
        let Survey { compared, deepest, halves } = match self.block.is_crowded(bucket) {
            true => self.survey_sorted(bucket, &mut trial.cost),
            false => self.survey_unsorted(bucket),
        };
        if budget.is_some() && deepest >= compared.min(extender.long_match) {
            return self.give_up();
        }
        // The entries of all other buckets differ from the pattern within the bucket's bits.
        let deepest_elsewhere = self.strand.symbols_in(self.block.bucket_bits - 1);
        let first_depth = deepest.max(deepest_elsewhere).min(trial.max_outer);
        if first_depth < trial.outer.min(compared) {
            return Ok(true);
        }
        if deepest < compared {
            trial.max_outer = first_depth;
        }
        // The depths of the gaps that this round tries.
        let mut round = first_depth..usize::MAX;
        loop {
            let halves = halves.filter(|_| round.start > deepest_elsewhere);
            match self.run_round(&round, halves, trial, extender, max_cost)? {
                RoundEnd::GaveUp => return self.give_up(),
                RoundEnd::TrialComplete => return Ok(true),
                RoundEnd::AllTried if round.start <= trial.outer => {
                    trial.order_ties();
                    return Ok(true);
                }
                RoundEnd::AllTried => trial.max_outer = round.start - 1,
            }
            // Within the bucket, halving the depth that is left keeps the rounds few. Beyond it,
            // each symbol less multiplies the entries to read, so the depth falls by one.
            let next_depth = (round.start - 1).min((round.start + deepest_elsewhere) / 2);
            round = next_depth.max(trial.outer)..round.start;
        }
    }

    /// Runs a `round`. `halves` are given if all its gaps lie in the pattern's crowded bucket.
    #[inline(always)]
    fn run_round<S: Symbol>(
        &self,
        round: &Range<usize>,
        halves: Option<Halves<'a>>,
        trial: &mut Trial,
        extender: &mut Extender<S>,
        max_cost: usize,
    ) -> Result<RoundEnd> {
        let bits = self.strand.bits_of(round.start).min(self.block.bucket_bits);
        let exact = halves.map(|halves| self.in_round(halves, round));
        let entries = if exact.is_some() { &[] } else { self.block.entries_like(self.word, bits) };
        let len = exact.map_or(entries.len(), |exact| exact.before.len() + exact.after.len());
        if len > max_cost / ROUND_ENTRY_COST {
            return Ok(RoundEnd::GaveUp);
        }
        if len > self.setup.max_small_round && self.scan_instead(len, round, trial, extender)? {
            return Ok(RoundEnd::TrialComplete);
        }
        match exact {
            Some(exact) => self.try_halves(exact, trial, extender)?,
            None => self.try_entries(entries, round, trial, extender)?,
        }
        trial.cost += len;
        extender.pace.spend(ROUND_ENTRY_COST * len)?;
        Ok(RoundEnd::AllTried)
    }

    /// Tries to complete the trial by a scan, in place of a `round` of `entries` entries.
    #[inline(never)]
    fn scan_instead<S: Symbol>(
        &self,
        entries: usize,
        round: &Range<usize>,
        trial: &mut Trial,
        extender: &mut Extender<S>,
    ) -> Result<bool> {
        let LookupSetup { early_tie, scan_instead, .. } = self.setup;
        if trial.want == Want::Shortest
            && round.start == trial.max_outer
            && early_tie.is_on()
            && trial.scan_for_unbeatable(extender, GAPS_PER_ENTRY * entries)?
        {
            early_tie.note();
            return Ok(true);
        }
        if entries > self.setup.max_unscanned_round.max(trial.gaps.len() / GAPS_PER_ENTRY)
            && round.start <= self.strand.symbols_in(self.block.bucket_bits)
            && scan_instead.is_on()
        {
            scan_instead.note();
            trial.ties.clear();
            return trial.scan(extender).map(|()| true);
        }
        Ok(false)
    }

    #[inline]
    fn give_up(&self) -> Result<bool> {
        self.setup.left_to_ranks.note();
        Ok(false)
    }

    /// Surveys a bucket by the heads of all its entries.
    #[inline(always)]
    fn survey_unsorted(&self, bucket: &[u64]) -> Survey<'a> {
        // The later the first differing bit comes, the smaller is the number.
        let least = bucket.iter().fold(u64::MAX, |least, &entry| least.min(self.differing(entry)));
        Survey {
            compared: self.symbols_before(self.block.offset_mask),
            deepest: self.symbols_before(least),
            halves: None,
        }
    }

    /// Surveys a crowded bucket by the allowed entries nearest to the pattern. Adds to `cost`.
    fn survey_sorted(&self, bucket: &'a [u64], cost: &mut usize) -> Survey<'a> {
        self.setup.sorted_buckets.note();
        let cut = bucket.partition_point(|&entry| match self.has_pattern_head(entry) {
            true => self.key(entry).is_before(self.pattern),
            false => entry < self.word,
        });
        let (before, after) = bucket.split_at(cut);
        let is_allowed = |entry: &u64| self.is_allowed(*entry);
        let before = &before[..before.iter().rposition(is_allowed).map_or(0, |last| last + 1)];
        let after = &after[after.iter().position(is_allowed).unwrap_or(after.len())..];
        *cost += bucket.len() - before.len() - after.len();
        let nearest = before.last().into_iter().chain(after.first());
        Survey {
            compared: self.strand.symbols_in(Key::BITS),
            deepest: nearest.map(|&entry| self.depth(entry)).max().unwrap_or(0),
            halves: Some(Halves { before, after }),
        }
    }

    /// The entries of `halves` whose depths are those of `round`. They lie together in each half.
    #[inline]
    fn in_round(&self, Halves { before, after }: Halves<'a>, round: &Range<usize>) -> Halves<'a> {
        let nth_before = |nth: usize| before[before.len() - 1 - nth];
        let start_in_before =
            |depth| before.len() - self.count_deep(depth, before.len(), nth_before);
        let end_in_after = |depth| self.count_deep(depth, after.len(), |nth| after[nth]);
        Halves {
            before: &before[start_in_before(round.start)..start_in_before(round.end)],
            after: &after[end_in_after(round.end)..end_in_after(round.start)],
        }
    }

    /// Tries all allowed gaps of `halves`.
    #[inline(never)]
    fn try_halves<S: Symbol>(
        &self,
        halves: Halves,
        trial: &mut Trial,
        extender: &mut Extender<S>,
    ) -> Result<()> {
        for half in [halves.before, halves.after] {
            for &entry in half {
                if self.is_allowed(entry) {
                    trial.try_gap(extender, self.gap(entry))?;
                }
            }
        }
        Ok(())
    }

    /// How many of a half's `len` entries have `depth` or more. `nth` gives them from the cut on.
    ///
    /// They are usually few, so a bound is doubled until it is too far, and then bisected.
    #[inline(always)]
    fn count_deep(&self, depth: usize, len: usize, nth: impl Fn(usize) -> u64) -> usize {
        if depth == usize::MAX {
            return 0;
        }
        // The count lies in `least..=most`.
        let (mut least, mut most) = (0, len);
        while least < most {
            let probe = (2 * least).min(least + (most - least) / 2);
            if self.depth(nth(probe)) >= depth { least = probe + 1 } else { most = probe }
        }
        least
    }

    /// Runs a `round` on `entries` in any order. Its least depth must lie within a head.
    #[inline(always)]
    fn try_entries<S: Symbol>(
        &self,
        entries: &[u64],
        round: &Range<usize>,
        trial: &mut Trial,
        extender: &mut Extender<S>,
    ) -> Result<()> {
        debug_assert!((1..=self.symbols_before(self.block.offset_mask)).contains(&round.start));
        let is_first_round = round.end == usize::MAX;
        let max_differing = u64::MAX >> self.strand.bits_of(round.start);
        for entries in entries.chunks(WORD_BITS) {
            // Which entries are deep enough is a coin toss, so they are marked without a branch.
            let mut deep_enough = entries.iter().rfold(0u64, |marks, &entry| {
                marks << 1 | u64::from(self.differing(entry) <= max_differing)
            });
            while deep_enough != 0 {
                let entry = entries[deep_enough.trailing_zeros() as usize];
                deep_enough &= deep_enough - 1;
                if is_first_round || self.depth(entry) < round.end {
                    trial.try_gap(extender, self.gap(entry))?;
                }
            }
        }
        Ok(())
    }

    /// The gap that leads to an entry. For a place before the origin, it wraps to a huge number.
    #[inline(always)]
    fn gap(&self, entry: u64) -> usize {
        ((entry & self.block.offset_mask) as usize).wrapping_sub(self.origin)
    }

    #[inline(always)]
    fn is_allowed(&self, entry: u64) -> bool {
        self.gap(entry).wrapping_sub(self.gaps.start) < self.gaps.len()
    }

    /// The bits in which an entry differs from the pattern. Those of the offset always count as
    /// differing, and so do all bits of an entry that is not allowed.
    #[inline(always)]
    fn differing(&self, entry: u64) -> u64 {
        let all_unless_allowed = u64::from(self.is_allowed(entry)).wrapping_sub(1);
        (entry ^ self.word) | self.block.offset_mask | all_unless_allowed
    }

    /// How many whole symbols come before the highest set bit of `bits`.
    #[inline(always)]
    fn symbols_before(&self, bits: u64) -> usize {
        self.strand.symbols_in(bits.leading_zeros() as usize)
    }

    #[inline(always)]
    fn has_pattern_head(&self, entry: u64) -> bool {
        entry ^ self.word <= self.block.offset_mask
    }

    #[inline(always)]
    fn key(&self, entry: u64) -> Key<'a> {
        self.strand.key(self.block.first_place + (entry & self.block.offset_mask) as usize)
    }

    /// The depth of an entry's gap. The strand is read only if the head does not tell.
    #[inline(always)]
    fn depth(&self, entry: u64) -> usize {
        match self.has_pattern_head(entry) {
            true => self.key(entry).shared(self.pattern),
            false => self.symbols_before(entry ^ self.word),
        }
    }
}
