//! A *trial*: the search for the gaps that are followed by the most pairs, beyond one inner part
//! and on one side.
//!
//! [`Trial::try_gap`] counts the pairs beyond one gap and keeps the best so far. A trial is
//! *complete* once every gap that could tie has been tried, in any order. [`Trial::scan`] completes
//! it by going through all gaps, and [`wide`](super::wide) has ways to leave most of them out.
//!
//! If only the shortest tie is wanted, a scan that has one asks every further gap for one pair
//! more, and stops if there is no room for that. Gaps come from the shortest up, so a later tie
//! would be dropped anyway. In a repeat this spares nearly all gaps.

use std::ops::Range;

use fearless_simd::Simd;

use super::gap_sieve::{self, GAPS_PER_ROUND, GapSieve};
use super::long_matches::{LongMatchSetup, LongMatches};
use crate::engine::scan::periodic::Extender;
use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::memory;
use crate::runtime::vectors::vectorized;
use crate::search::sagps::Side;
use crate::search::sagps::ties::Want;
use crate::structures::Symbol;

/// The switch of passing over later ties, when only the shortest is wanted.
pub(super) const FIRST_TIE_ONLY: &str = "first tie only";

// Costs are rough nanoseconds. They only decide when a structure for wide gaps is worth building.
/// The cost of trying a gap, beside that of its pairs.
pub(super) const GAP_COST: usize = 8;
/// The cost of one round of the sieve of gaps.
const ROUND_COST: usize = 8;

/// What all trials of a search have in common.
pub(super) struct TrialSetup {
    vectors: bool,
    long_matches: LongMatchSetup,
    gap_sieve: Switch,
    first_tie_only: Switch,
}

impl TrialSetup {
    pub fn new(max_gap: usize, tuning: Tuning) -> Self {
        Self {
            vectors: tuning.vectors,
            long_matches: LongMatchSetup::new(max_gap, tuning),
            gap_sieve: tuning.switch(gap_sieve::GAP_SIEVE),
            first_tie_only: tuning.switch(FIRST_TIE_ONLY),
        }
    }
}

/// One trial: its question, and its answer so far.
pub(super) struct Trial<'a> {
    pub setup: &'a TrialSetup,
    pub long_matches: &'a mut LongMatches,
    /// The record that holds the stem. No pair lies outside it.
    pub record: &'a Range<usize>,
    /// The positions that the loop and the inner part cover.
    pub span: Range<usize>,
    /// The arm that holds the gap.
    pub side: Side,
    /// The lengths that the gap may have.
    pub gaps: Range<usize>,
    pub want: Want,
    /// The number of pairs that follow each tie. While there is none, it is the fewest that pass
    /// the filters, which is at least one.
    pub outer: usize,
    /// No gap is followed by more pairs than this.
    pub max_outer: usize,
    /// The gaps that are followed by `outer` pairs. In a complete trial they ascend. If only the
    /// shortest is wanted, the others may be missing.
    pub ties: &'a mut Vec<usize>,
    /// The number of further ties, which were counted without being listed.
    pub unlisted_ties: usize,
    /// The work so far, in rough nanoseconds.
    pub cost: usize,
}

impl Trial<'_> {
    /// Whether it is plain, without trying any gap, that there is no tie.
    #[inline]
    pub fn is_hopeless(&self) -> bool {
        self.gaps.is_empty() || self.outer > self.max_outer
    }

    /// The opposite arm's symbol in the outer part's pair number `pair`, counted from zero.
    #[inline(always)]
    pub fn opposite<S: Symbol>(&self, text: Paired<S>, pair: usize) -> S {
        text.symbols[match self.side {
            Side::Left => self.span.end + pair,
            Side::Right => self.span.start - 1 - pair,
        }]
    }

    /// Counts the pairs that follow `gap`, and keeps it if none so far had more.
    #[inline(always)]
    pub fn try_gap<S: Symbol>(&mut self, extender: &mut Extender<S>, gap: usize) -> Result<()> {
        debug_assert!(self.gaps.contains(&gap));
        let enclosed = match self.side {
            Side::Left => self.span.start - gap..self.span.end,
            Side::Right => self.span.start..self.span.end + gap,
        };
        let setup = &self.setup.long_matches;
        let measured =
            self.long_matches.measure(setup, extender, enclosed, self.record, self.outer)?;
        debug_assert!(measured.pairs <= self.max_outer);
        self.cost += GAP_COST + measured.cost;
        if measured.pairs > self.outer {
            self.outer = measured.pairs;
            self.ties.clear();
        }
        if measured.pairs == self.outer { memory::push(self.ties, gap) } else { Ok(()) }
    }

    /// Puts ties that were found in any order as a complete trial needs them.
    #[inline]
    pub fn order_ties(&mut self) {
        match self.want {
            _ if self.ties.len() < 2 => {}
            Want::All => self.ties.sort_unstable(),
            Want::Shortest => {
                let shortest = self.ties.drain(..).min();
                self.ties.extend(shortest);
            }
            Want::Count => self.unlisted_ties += self.ties.drain(..).len(),
        }
    }

    /// What [`Self::scan`] costs if no gap passes the sieve.
    #[inline]
    pub fn least_scan_cost(&self) -> usize {
        self.gaps.len() * ROUND_COST / GAPS_PER_ROUND
    }

    /// Completes a trial that has no ties yet, by going through all its gaps.
    #[inline(always)]
    pub fn scan<S: Symbol>(&mut self, extender: &mut Extender<S>) -> Result<()> {
        debug_assert!(self.ties.is_empty() && self.outer > 0);
        if self.is_hopeless() {
            return Ok(());
        }
        self.scan_hopeful(extender)
    }

    /// Looks among the first `gaps` gaps for one that is followed by `max_outer` pairs. If there is
    /// one, the first becomes the only tie, which completes a trial that wants the shortest.
    pub fn scan_for_unbeatable<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        gaps: usize,
    ) -> Result<bool> {
        debug_assert!(self.want == Want::Shortest);
        let mut early = Trial {
            long_matches: self.long_matches,
            span: self.span.clone(),
            gaps: self.gaps.start..self.gaps.end.min(self.gaps.start + gaps),
            outer: self.max_outer,
            ties: &mut Vec::new(),
            ..*self
        };
        early.scan(extender)?;
        self.cost = early.cost;
        let Some(&gap) = early.ties.first() else { return Ok(false) };
        self.outer = self.max_outer;
        self.ties.clear();
        memory::push(self.ties, gap).map(|()| true)
    }

    /// This is a function of its own so that its vector code is compiled only once.
    #[inline(never)]
    fn scan_hopeful<S: Symbol>(&mut self, extender: &mut Extender<S>) -> Result<()> {
        // The sieve sees only bytes, so wide symbols need no copy for better vectors.
        let vectors = size_of::<S>() == 1 && self.setup.vectors;
        vectorized!(vectors, |simd| self.scan_with(simd, extender))
    }

    #[inline(always)]
    fn scan_with<V: Simd, S: Symbol>(&mut self, simd: V, extender: &mut Extender<S>) -> Result<()> {
        let text = extender.text;
        let mut sieve = GapSieve::new(text, &self.span, self.side, self.setup.gap_sieve);
        let mut first = self.gaps.start;
        while first < self.gaps.end {
            let needed = self.pairs_needed();
            if needed > self.max_outer {
                break;
            }
            sieve.demand(needed, |pair| self.opposite(text, pair));
            // Bit `i` of these masks stands for the gap `first + i`.
            let allowed = u32::MAX >> GAPS_PER_ROUND.saturating_sub(self.gaps.end - first);
            let mut untried = allowed & sieve.passing(simd, first);
            while untried != 0 {
                self.try_gap(extender, first + untried.trailing_zeros() as usize)?;
                untried &= untried - 1;
            }
            self.cost += ROUND_COST;
            extender.pace.spend(GAPS_PER_ROUND)?;
            first += GAPS_PER_ROUND;
        }
        Ok(())
    }

    /// The fewest pairs that must follow a gap, longer than all so far, for it to matter.
    #[inline(always)]
    fn pairs_needed(&self) -> usize {
        let switch = self.setup.first_tie_only;
        if self.want == Want::Shortest && !self.ties.is_empty() && switch.is_on() {
            switch.note();
            return self.outer + 1;
        }
        self.outer
    }
}

/// How many symbols of the record lie beyond an inner part, on each arm.
#[derive(Clone, Copy)]
pub(super) struct Rooms {
    pub gapped: usize,
    pub opposite: usize,
}

/// The room beyond `span` in `record`, if the gap is on `side`.
#[inline]
pub(super) fn rooms(span: &Range<usize>, record: &Range<usize>, side: Side) -> Rooms {
    let (before, after) = (span.start - record.start, record.end - span.end);
    match side {
        Side::Left => Rooms { gapped: before, opposite: after },
        Side::Right => Rooms { gapped: after, opposite: before },
    }
}

/// The gaps of up to `max_gap` that leave room for a pair on both arms.
#[inline]
pub(super) fn allowed_gaps(rooms: Rooms, max_gap: usize) -> Range<usize> {
    let end = if rooms.opposite == 0 { 0 } else { rooms.gapped.min(max_gap + 1) };
    1..end
}
