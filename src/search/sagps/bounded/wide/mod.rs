//! Completes the trials of a wide `max_gap` without going through all their gaps.
//!
//! # From trying to looking up
//!
//! A [scan](Trial::scan) costs time in proportion to `max_gap`. But a trial is a question about
//! words. The opposite arm spells a *pattern*, which is what the gapped arm would have to read in
//! order to pair with it. Each gap leads to a *place* on the gapped arm. Which of these places
//! begins with the longest piece of the pattern? If the places are sorted by what they read, the
//! answer stands next to where the pattern would stand.
//!
//! In the [example](super) of the plain method, the pattern is `GTAC` and the gaps are 1 to 8.
//!
//! ```text
//! beyond the stem:  AGTCGTATGGTACA
//!
//! the place reads   its gap   shares with the pattern
//!      ATGG            6         0
//!      CGTA            3         0
//!      GGTA            8         1    the nearest allowed place before the pattern
//!      GTAC            9         4    not allowed, as its gap is too long
//!                                     <- the pattern
//!      GTAT            4         3    the nearest allowed place after the pattern
//!      GTCG            1         2
//!      TATG            5         0
//!      ...
//! ```
//!
//! What places share with the pattern can only fall with their distance from it. So no allowed
//! place shares more than 3 symbols. Gap 4 is tried, and is followed by 3 pairs. All other gaps
//! share fewer and cannot tie, so the trial is complete.
//!
//! # Making that cheap
//!
//! 1. **Keys** ([`keys`]). Comparing symbol by symbol is slow, and under wobble pairing gives no
//!    order at all. So places are compared by *keys* of a few bits a symbol, in which symbols that
//!    pair are equal. Keys may promise too much but never too little, so they only choose which
//!    gaps are tried.
//! 2. **Blocks** ([`blocks`]). In a list of the whole text, most places would be out of a trial's
//!    reach. So each stretch of `2 * max_gap` places has a list of its own, a *block*, which serves
//!    all the stems nearby.
//! 3. **Buckets** ([`block`]). A full sort is wasted on ordinary text. A block only groups its
//!    places by their first bits, and sorts just the groups that are crowded. [`view`] compares a
//!    block with a pattern, and [`lookup`] completes a trial from it.
//! 4. **One pair** ([`occurrences`]). If the outer part can have only one pair, a quarter of all
//!    gaps may tie. Lists of where each symbol occurs count them, or give the shortest, at once.
//! 5. **Ranks** ([`ranks`]). In a long repeat, thousands of places have the same key, and each
//!    would be tried. The suffix array tells them apart, and finds the outer part's length and the
//!    number of ties in O(log n).
//!
//! Each structure costs more to build than many searches take in all. So it is built only once the
//! work that it would have saved has cost about as much ([`deferred`]). In a long tandem repeat the
//! time for each symbol thus rises with `max_gap` until the ranks take over, and then levels off.
//!
//! The keys of the whole text are made along with the first block.
//!
//! The occurrences and the ranks need a *transitive* pairing, in which symbols that share one
//! partner share all. Wobble is none. The ranks also need a text of one record, and so serve only
//! above [`MAX_LOCAL_GAP`], where each record is searched alone.
//!
//! # Symbols that pair with nothing
//!
//! An N on the opposite arm ends every outer part, but keys do not show it. If it comes within a
//! few pairs, a large share of all gaps tie, and a lookup would first try, in vain, all gaps whose
//! keys match beyond the N. So `max_outer` is first cut to the pairs before it, which no gap can
//! exceed. That leaves many of these trials unable to pass the filters, or limited to one pair, and
//! halves the time on a genome whose repeats are masked.

mod block;
mod blocks;
mod deferred;
mod keys;
mod lookup;
mod occurrences;
mod ranks;
mod view;

use super::MAX_LOCAL_GAP;
use super::trial::{GAP_COST, Trial};
use crate::engine::scan::periodic::Extender;
use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::Interrupt;
use crate::search::sagps::Options;
use crate::search::sagps::ties::Want;
use crate::structures::{Occurrences, Symbol};
use crate::text::{MAX_INDEXED_LEN, Text};
use blocks::Blocks;
pub(super) use blocks::RecentBlocks;
use deferred::{OnDemand, Rent, if_memory_allows};
use lookup::{Lookup, LookupSetup};
use ranks::Ranks;
use view::BlockView;
#[cfg(test)]
pub(super) use {
    block::SORTED_BUCKETS,
    blocks::{BLOCKS, NEIGHBOUR_BLOCK},
    lookup::{EARLY_TIE, LEFT_TO_RANKS},
    occurrences::OCCURRENCES,
    ranks::{GALLOP, NEARBY_SUFFIXES, RANKS, READ_RANKS},
};

/// The switch of cutting `max_outer` at a symbol that pairs with nothing.
pub(super) const INERT_CUT: &str = "inert cut";
/// Such a symbol is looked for in this many pairs. If it comes later, at most about one gap in 256
/// matches all the way to it.
const INERT_CUT_PAIRS: usize = 4;

// Costs are rough nanoseconds, like those of a trial.
/// The cost of listing the occurrences, for each symbol of the text.
const OCCURRENCES_BUILD_COST: usize = 2;
/// The cost of building the ranks, for each symbol of the text.
const RANKS_BUILD_COST: usize = 200;
/// The cost of completing a trial from the ranks, beside listing its ties.
const RANKS_TRIAL_COST: usize = 1000;
/// The cost of listing a tie from the ranks.
const RANKS_TIE_COST: usize = 4 * GAP_COST;

/// The structures for a wide gap, which all threads share.
pub(super) struct Wide<'a> {
    text: Text<'a>,
    tuning: Tuning,
    blocks: Blocks,
    lookup_setup: LookupSetup,
    occurrences: OnDemand<Occurrences>,
    occurrences_rent: Rent,
    ranks: Option<Ranks>,
    ranks_rent: Rent,
    /// [`RANKS_TRIAL_COST`], except in tests.
    ranks_trial_cost: usize,
    occurrences_switch: Switch,
    inert_cut: Switch,
}

impl<'a> Wide<'a> {
    pub fn new(text: Text<'a>, options: &Options, max_gap: usize, tuning: Tuning) -> Self {
        const NEVER: usize = 1 << 20;
        let len = text.len();
        let can_index = options.common.pairing.is_transitive() && len <= MAX_INDEXED_LEN;

        let occurrences_switch = tuning.switch(occurrences::OCCURRENCES);
        let may_list = can_index && occurrences_switch.is_on();
        let cost = tuning.or_in_tests("occurrences cost", OCCURRENCES_BUILD_COST, &[0, 1, NEVER]);
        let occurrences_rent = Rent::new(may_list.then(|| cost.saturating_mul(len)));

        // A suffix array knows no ends of records.
        let may_rank = can_index
            && text.record_ends().len() == 1
            && max_gap > tuning.or_in_tests("local gap", MAX_LOCAL_GAP, &[0])
            && tuning.switch(ranks::RANKS).is_on();
        let cost = tuning.or_in_tests("ranks cost", RANKS_BUILD_COST, &[0, 2, NEVER, NEVER]);
        let ranks_rent = Rent::new(may_rank.then(|| cost.saturating_mul(len)));

        Self {
            blocks: Blocks::new(len, max_gap, tuning),
            lookup_setup: LookupSetup::new(tuning),
            occurrences: OnDemand::default(),
            occurrences_rent,
            ranks: None,
            ranks_rent,
            ranks_trial_cost: tuning.or_in_tests("rank cost", RANKS_TRIAL_COST, &[0, 0, 60]),
            occurrences_switch,
            inert_cut: tuning.switch(INERT_CUT),
            text,
            tuning,
        }
    }

    /// Whether the ranks are worth building, and have not been built.
    #[inline]
    pub fn awaits_ranks(&self) -> bool {
        self.ranks_rent.is_paid_off()
    }

    /// Builds the ranks if they are awaited. If they do not fit, they are not attempted again.
    pub fn build_ranks(&mut self, options: &Options, interrupt: &Interrupt) -> Result<()> {
        if self.awaits_ranks() {
            self.ranks = if_memory_allows(Ranks::new(&self.text, options, self.tuning, interrupt))?;
            self.ranks_rent = Rent::new(None);
        }
        Ok(())
    }

    /// Completes a new `trial` in the cheapest way that there is so far.
    #[inline(never)]
    pub fn complete<S: Symbol>(
        &self,
        trial: &mut Trial,
        extender: &mut Extender<S>,
        recent: &mut RecentBlocks,
        interrupt: &Interrupt,
    ) -> Result<()> {
        self.cut_at_inert(trial, extender.text);
        if trial.is_hopeless() {
            return Ok(());
        }
        if trial.max_outer == 1 {
            return self.complete_one_pair(trial, extender, interrupt);
        }
        let budget = self.ranks.is_some().then_some(self.ranks_trial_cost);
        let is_complete = match self.blocks.serving(trial, extender.text, recent, interrupt)? {
            Some((block, keys)) => {
                let view = BlockView::new(block, keys, trial);
                Lookup { setup: &self.lookup_setup, view, budget }.run(trial, extender)?
            }
            None if self.ranks.is_some() => false,
            None => trial.scan(extender).map(|()| true)?,
        };
        match &self.ranks {
            Some(ranks) if !is_complete => ranks.complete(trial, &mut extender.pace)?,
            Some(_) => {}
            None => {
                debug_assert!(is_complete, "a lookup with no budget never gives up");
                self.ranks_rent.pay(trial.cost.saturating_sub(self.cost_with_ranks(trial)));
            }
        }
        Ok(())
    }

    /// Lowers `max_outer` if the opposite arm soon has a symbol that pairs with nothing.
    #[inline(always)]
    fn cut_at_inert<S: Symbol>(&self, trial: &mut Trial, text: Paired<S>) {
        let is_inert =
            |&pair: &usize| text.rule.is_inert(text.rule.class(trial.opposite(text, pair)));
        if self.inert_cut.is_on()
            && let Some(pairs) = (0..trial.max_outer.min(INERT_CUT_PAIRS)).find(is_inert)
        {
            self.inert_cut.note();
            trial.max_outer = pairs;
        }
    }

    /// What a complete `trial` would have cost with the ranks.
    #[inline]
    fn cost_with_ranks(&self, trial: &Trial) -> usize {
        let listed = if trial.want == Want::All { trial.ties.len() } else { 0 };
        self.ranks_trial_cost + listed * RANKS_TIE_COST
    }

    /// Completes a trial whose outer part can have only one pair.
    fn complete_one_pair<S: Symbol>(
        &self,
        trial: &mut Trial,
        extender: &mut Extender<S>,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let text = extender.text;
        if self.occurrences_rent.is_paid_off()
            && let Some(lists) =
                self.occurrences.get_or_build(|| occurrences::list(text, interrupt))?
        {
            self.occurrences_switch.note();
            let partner = text.rule.partner(trial.opposite(text, 0));
            return occurrences::complete(trial, lists, partner);
        }
        trial.scan(extender)?;
        self.occurrences_rent.pay(trial.cost);
        Ok(())
    }
}
