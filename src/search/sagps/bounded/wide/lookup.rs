//! Completes a trial from a [block](super::block).
//!
//! A gap is never followed by more pairs than its [depth](super::view), unless its whole key is
//! shared. But it can be followed by fewer, so gaps are tried in *passes*, the deepest first.
//!
//! 1. The pattern's bucket bounds the depth of all allowed gaps, as far as it is compared. The
//!    first pass tries all gaps of that depth or more, or of `max_outer` if that is less.
//! 2. After a pass, every gap of some depth `d` or more has been tried. If the best outer part so
//!    far, or the least that the filters allow, has `d` pairs or more, no other gap can tie, and
//!    the trial is complete. This is usual after the first pass.
//! 3. Otherwise the next pass goes less deep, though never below that number of pairs.
//!
//! A pass that goes less deep than a bucket's bits reads the neighbouring buckets too.
//!
//! # An early tie
//!
//! In a tandem repeat a pass has an entry for each copy, which is quadratic in all. But say that
//! only the shortest tie is wanted, and that no gap can have more pairs than the pass's depth. Then
//! the first gap that has so many is the answer, and a tandem repeat has it within one period. So
//! the first gaps are scanned for it, for no longer than the pass would take.
//!
//! # Leaving a trial to the ranks
//!
//! Once the [ranks](super::ranks) exist, a lookup has a *budget*, which is what they would cost. It
//! gives up rather than read more entries in a pass than that pays for, or try a gap that may be
//! followed by a long match. So a lookup's work is then bounded whatever the text, and ordinary
//! trials are still spared the ranks' cache misses.

use std::ops::Range;

use super::super::trial::Trial;
use super::block::{MAX_UNSORTED_BUCKET, SORTED_BUCKETS};
use super::keys::WORD_BITS;
use super::view::{ANY_DEPTH, BlockView, Halves, Survey};
use crate::engine::scan::periodic::Extender;
use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::search::sagps::ties::Want;
use crate::structures::Symbol;

/// The switch of looking for the shortest tie among the first gaps, before a large pass.
pub(in super::super) const EARLY_TIE: &str = "early tie";
/// The path on which a lookup gives up.
pub(in super::super) const LEFT_TO_RANKS: &str = "left to ranks";

/// A pass over an ordinary bucket is too cheap for an early tie to save anything.
const MAX_SMALL_PASS: usize = MAX_UNSORTED_BUCKET;
/// Reading an entry costs about a nanosecond. With its share of the gaps that are then tried, an
/// entry of a pass costs about this many.
const PASS_ENTRY_COST: usize = 4;
/// A scan sieves at least so many gaps in the time that a pass takes for an entry.
const GAPS_PER_ENTRY: usize = 8;

/// What all lookups of a search have in common.
pub(super) struct LookupSetup {
    /// [`MAX_SMALL_PASS`], except in tests.
    max_small_pass: usize,
    early_tie: Switch,
    sorted_buckets: Switch,
    left_to_ranks: Switch,
}

impl LookupSetup {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            max_small_pass: tuning.or_in_tests("small pass", MAX_SMALL_PASS, &[0, 0, 5]),
            early_tie: tuning.switch(EARLY_TIE),
            sorted_buckets: tuning.switch(SORTED_BUCKETS),
            left_to_ranks: tuning.switch(LEFT_TO_RANKS),
        }
    }
}

/// The lookup for one trial.
pub(super) struct Lookup<'a> {
    pub setup: &'a LookupSetup,
    pub view: BlockView<'a>,
    /// What the ranks would cost, in rough nanoseconds, or `None` while there are none.
    pub budget: Option<usize>,
}

/// How a pass ended.
enum PassEnd {
    /// It tried all its gaps.
    AllTried,
    /// An early tie made it needless, and the trial is complete.
    EarlyTie,
    /// It would have exceeded the budget.
    TooDear,
}

impl<'a> Lookup<'a> {
    /// Completes a new `trial` and returns true, or gives up for the sake of the budget.
    #[inline(always)]
    pub fn run<S: Symbol>(&self, trial: &mut Trial, extender: &mut Extender<S>) -> Result<bool> {
        let bucket = self.view.bucket();
        if self.exceeds_budget(bucket.len()) {
            return self.give_up();
        }
        let Survey { compared, deepest, halves } = if self.view.block.is_crowded(bucket) {
            self.setup.sorted_buckets.note();
            self.view.survey_sorted(bucket, &mut trial.cost)
        } else {
            self.view.survey_unsorted(bucket)
        };
        if self.budget.is_some() && deepest >= compared.min(extender.long_match) {
            return self.give_up();
        }
        let deepest_elsewhere = self.view.deepest_elsewhere();
        let first_depth = deepest.max(deepest_elsewhere).min(trial.max_outer);
        // If the survey compared beyond `first_depth`, no gap has more pairs than that.
        if first_depth < compared {
            trial.max_outer = first_depth;
        }
        if trial.is_hopeless() {
            return Ok(true);
        }
        let mut depths = first_depth..ANY_DEPTH;
        loop {
            let halves = halves.filter(|_| depths.start > deepest_elsewhere);
            match self.run_pass(&depths, halves, trial, extender)? {
                PassEnd::TooDear => return self.give_up(),
                PassEnd::EarlyTie => return Ok(true),
                PassEnd::AllTried if depths.start <= trial.outer => {
                    trial.order_ties();
                    return Ok(true);
                }
                PassEnd::AllTried => trial.max_outer = depths.start - 1,
            }
            // Within the bucket, halving the depth that is left keeps the passes few. Beyond it,
            // each symbol less multiplies the entries to read, so the depth falls by one.
            let next_depth = (depths.start - 1).min((depths.start + deepest_elsewhere) / 2);
            depths = next_depth.max(trial.outer)..depths.start;
        }
    }

    #[inline(always)]
    fn exceeds_budget(&self, cost: usize) -> bool {
        self.budget.is_some_and(|budget| cost > budget)
    }

    #[inline]
    fn give_up(&self) -> Result<bool> {
        self.setup.left_to_ranks.note();
        Ok(false)
    }

    /// Tries the gaps that have one of `depths`. `halves` are given if all those lie in the
    /// pattern's bucket, and it is sorted.
    #[inline(always)]
    fn run_pass<S: Symbol>(
        &self,
        depths: &Range<usize>,
        halves: Option<Halves<'a>>,
        trial: &mut Trial,
        extender: &mut Extender<S>,
    ) -> Result<PassEnd> {
        let entries = match halves {
            Some(halves) => PassEntries::Exact(self.view.with_depths(halves, depths)),
            None => PassEntries::Mixed(self.view.buckets_down_to(depths.start)),
        };
        let len = entries.len();
        if self.exceeds_budget(PASS_ENTRY_COST * len) {
            return Ok(PassEnd::TooDear);
        }
        if len > self.setup.max_small_pass
            && trial.want == Want::Shortest
            && depths.start == trial.max_outer
            && self.setup.early_tie.is_on()
            && trial.scan_for_unbeatable(extender, GAPS_PER_ENTRY * len)?
        {
            self.setup.early_tie.note();
            return Ok(PassEnd::EarlyTie);
        }
        match entries {
            PassEntries::Exact(halves) => self.try_allowed(halves, trial, extender)?,
            PassEntries::Mixed(entries) => self.try_deep(entries, depths, trial, extender)?,
        }
        trial.cost += len;
        extender.pace.spend(PASS_ENTRY_COST * len)?;
        Ok(PassEnd::AllTried)
    }

    /// Tries all allowed gaps of `halves`.
    #[inline(never)]
    fn try_allowed<S: Symbol>(
        &self,
        halves: Halves,
        trial: &mut Trial,
        extender: &mut Extender<S>,
    ) -> Result<()> {
        for half in [halves.before, halves.after] {
            for &entry in half {
                if self.view.is_allowed(entry) {
                    trial.try_gap(extender, self.view.gap(entry))?;
                }
            }
        }
        Ok(())
    }

    /// Tries the allowed gaps of `entries` that have one of `depths`.
    #[inline(always)]
    fn try_deep<S: Symbol>(
        &self,
        entries: &[u64],
        depths: &Range<usize>,
        trial: &mut Trial,
        extender: &mut Extender<S>,
    ) -> Result<()> {
        for entries in entries.chunks(WORD_BITS) {
            let mut marks = self.view.mark_deep(entries, depths.start);
            while marks != 0 {
                let entry = entries[marks.trailing_zeros() as usize];
                marks &= marks - 1;
                // A gap that is deeper still was tried in an earlier pass.
                if depths.end == ANY_DEPTH || self.view.depth(entry) < depths.end {
                    trial.try_gap(extender, self.view.gap(entry))?;
                }
            }
        }
        Ok(())
    }
}

/// The entries that a pass reads. Some may stand for gaps that are not allowed.
enum PassEntries<'a> {
    /// Just those with the pass's depths, from a sorted bucket.
    Exact(Halves<'a>),
    /// Whole buckets, in which they are mixed with others.
    Mixed(&'a [u64]),
}

impl PassEntries<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        match self {
            Self::Exact(halves) => halves.before.len() + halves.after.len(),
            Self::Mixed(entries) => entries.len(),
        }
    }
}
