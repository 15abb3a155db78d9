//! A wide bound on the gap. Each structure here is built only once the work that it would have saved
//! has cost about as much, so no bound and no text meets a cliff.
//!
//! - A [`Block`](block::Block) sorts the places near a stem by what follows them.
//! - [`Occurrences`] serves outer parts of one symbol, of which a quarter of all gaps can tie.
//! - [`Ranks`] takes over in repeats so long that the keys of a block cannot tell places apart.

mod block;
mod blocks;
mod keys;
mod lookup;
mod occurrences;
mod ranks;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::engine::Tuning;
use crate::engine::scan::stems::Stem;
use crate::error::{Error, Result};
use crate::runtime::Interrupt;
use crate::search::sagps::Options;
use crate::search::sagps::ties::Want;
use crate::structures::{Occurrences, Symbol};
use crate::text::{MAX_INDEXED_LEN, Text};
use blocks::Blocks;
pub(super) use blocks::Recent as Scratch;
use lookup::Lookup;
use ranks::Ranks;

use super::MAX_LOCAL_GAP;
use super::trial::Trial;

pub(super) struct Wide<'a> {
    text: Text<'a>,
    tuning: Tuning,
    blocks: Blocks,
    occurrences: Lazy<Occurrences>,
    until_occurrences: Rent,
    ranks: Option<Ranks>,
    until_ranks: Rent,
    /// What an answer from the ranks costs.
    rank_cost: usize,
}

/// The work that may still be spent without a structure, in about nanoseconds.
struct Rent(AtomicUsize);

impl Rent {
    const NEVER_DUE: usize = usize::MAX;

    fn new(cost: Option<usize>) -> Self {
        Self(cost.unwrap_or(Self::NEVER_DUE).into())
    }

    fn pay(&self, cost: usize) {
        if cost > 0 {
            self.0.update(Relaxed, Relaxed, |left| left.saturating_sub(cost));
        }
    }

    #[inline]
    fn is_due(&self) -> bool {
        self.0.load(Relaxed) == 0
    }
}

impl<'a> Wide<'a> {
    pub fn new(text: Text<'a>, options: &Options, max_gap: usize, tuning: Tuning) -> Self {
        let len = text.len();
        let can_index = options.common.pairing.is_transitive() && len <= MAX_INDEXED_LEN;
        let can_rank = can_index
            && text.record_ends().len() == 1
            && max_gap > tuning.or_in_tests("local gap", MAX_LOCAL_GAP, &[0]);
        let occurrences_cost = tuning.or_in_tests("occurrences cost", 2, &[0, 1, 1 << 20]) * len;
        let ranks_cost = tuning.or_in_tests("ranks cost", 200, &[0, 2, 1 << 20, 1 << 20]) * len;
        Self {
            blocks: Blocks::new(len, max_gap, tuning),
            occurrences: OnceLock::new(),
            until_occurrences: Rent::new(can_index.then_some(occurrences_cost)),
            ranks: None,
            until_ranks: Rent::new(can_rank.then_some(ranks_cost)),
            rank_cost: tuning.or_in_tests("rank cost", 1000, &[0]),
            text,
            tuning,
        }
    }

    #[inline]
    pub fn needs_ranks(&self) -> bool {
        self.until_ranks.is_due()
    }

    pub fn build_ranks(&mut self, options: &Options, interrupt: &Interrupt) -> Result<()> {
        if self.needs_ranks() {
            self.ranks = if_memory_allows(Ranks::new(&self.text, options, self.tuning, interrupt))?;
            self.until_ranks = Rent::new(None);
        }
        Ok(())
    }

    pub fn preview(&self, stems: &[Stem], recent: &Scratch) {
        self.blocks.prefetch(stems, recent);
    }

    /// Completes `trial` in the cheapest way there is so far.
    #[inline(never)]
    pub fn settle<S: Symbol>(
        &self,
        trial: &mut Trial<S>,
        recent: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        // Many gaps tie just before a symbol that pairs with nothing. Further off it matters little.
        let rule = trial.extender.text.rule;
        let is_inert = |&pair: &usize| rule.is_inert(rule.class(trial.opposite(pair)));
        trial.max_outer = (0..trial.max_outer.min(4)).find(is_inert).unwrap_or(trial.max_outer);
        if trial.is_hopeless() {
            return Ok(());
        }
        if trial.max_outer == 1 {
            return self.settle_one_pair(trial, interrupt);
        }
        let limit = if self.ranks.is_some() { self.rank_cost } else { usize::MAX };
        let is_settled = match self.blocks.serving(trial, recent, interrupt)? {
            Some((block, keys)) => Lookup::new(block, keys, trial).settle(trial, limit)?,
            None if self.ranks.is_some() => false,
            None => trial.scan().map(|()| true)?,
        };
        if let Some(ranks) = self.ranks.as_ref().filter(|_| !is_settled) {
            return ranks.settle(trial);
        }
        let listed = if trial.want == Want::All { trial.ties.len() } else { 0 };
        let fair_cost = self.rank_cost + listed * 4 * Trial::<S>::GAP_COST;
        self.until_ranks.pay(trial.cost.saturating_sub(fair_cost));
        Ok(())
    }

    fn settle_one_pair<S: Symbol>(
        &self,
        trial: &mut Trial<S>,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let build = || occurrences::list(trial.extender.text, interrupt);
        if self.until_occurrences.is_due()
            && let Some(occurrences) = built_once(&self.occurrences, build)?
        {
            return occurrences::settle(occurrences, trial);
        }
        trial.scan()?;
        self.until_occurrences.pay(trial.cost);
        Ok(())
    }
}

/// These structures only save time, so the search goes on without one that does not fit.
fn if_memory_allows<T>(built: Result<T>) -> Result<Option<T>> {
    match built {
        Err(Error::OutOfMemory { .. }) => Ok(None),
        built => built.map(Some),
    }
}

/// What the first thread that needs it builds, [if memory allows](if_memory_allows).
type Lazy<T> = OnceLock<Result<Option<T>>>;

fn built_once<T>(lazy: &Lazy<T>, build: impl FnOnce() -> Result<T>) -> Result<Option<&T>> {
    lazy.get_or_init(|| if_memory_allows(build()))
        .as_ref()
        .map(Option::as_ref)
        .map_err(Error::clone)
}
