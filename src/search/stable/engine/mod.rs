//! Finds the best candidate of every site: a vector sieve, then an exact search of those that pass.
//!
//! # The plain method
//!
//! A *site* is a loop at a given place, and its *closing pair* is the two bases just outside it. A
//! *candidate* is a stem around the loop. It consists of *helices*, which are rows of two pairs or
//! more, with a mismatch or a bulge between one helix and the next. It has at most `max_arm` pairs,
//! `max_mismatches` mismatches (two facing bases that do not pair), and one bulge (up to `max_gap`
//! unpaired bases on one arm). Its *cost* is a sum with a term for the loop, one for each step from
//! a pair to the next, and one for the outer end. For a stable hairpin the cost is the free energy;
//! [`goal`] says what a terminator adds. A site has a hit if its cheapest candidate costs at most
//! `max_cost`. A tie goes to the shorter span, then to the earlier start, and then to the
//! dot-bracket string that sorts first.
//!
//! The plain method walks outward from each closing pair and tries every candidate. Take the site
//! of RNA whose loop is `GAAA` in this text:
//!
//! ```text
//!   position   0 1 2 3 4 5 6 7 8 9 10 11 12
//!   base       G G A G C G A A A G C  C  C
//!   best       ( ( . ( ( . . . . ) )  )  )
//!
//!   the step                      its cost   the sum
//!   the loop, closed by 4·9         +3.3      +3.3
//!   3·10 stacks on 4·9              −3.4      −0.1    a candidate
//!   1·11, past the bulged A         +0.5      +0.4    none, as this helix has only one pair
//!   0·12 stacks on 1·11             −3.3      −2.9    a candidate, and the best
//! ```
//!
//! Without the bulge, 2 and 11 would be a mismatch, and 1·12 a helix of only one pair. Ending on
//! G·C costs nothing. So the site has a hit of −2.9 kcal/mol, if `max_cost` allows that.
//!
//! By default there are 13 sites at each position of each strand, and few have a hit. The plain
//! method would spend nearly all its time on the others.
//!
//! # What makes it fast
//!
//! 1. [`window`] copies a stretch of the text as the bases of one strand. All that follows is the
//!    same for both strands, and knows nothing of letters or records.
//! 2. [`sieve`] computes, for hundreds of sites at once, a bound on what any stem could take off
//!    the cost of the loop. In the example the stem takes off 6.2. A site whose bound cannot bring
//!    its loop down to `max_cost` is ruled out.
//! 3. [`site`] finds the exact best candidate of each site that is left. It tries only the bulges
//!    that the sieve's bounds allow, and one search also answers the sites that surround it.
//! 4. If hits may not overlap, [`outdone`] drops some that are sure to lose. The choice among the
//!    rest is made in `stream`.
//!
//! The time is linear in the text. The sieve costs the same everywhere, and a site costs
//! O(`max_arm` × `max_gap`) at worst. That is reached in a repeat such as (GC)n, perfect or not,
//! where every site has a long stem and the bounds rule out nothing. With the default options, a
//! base of such a repeat costs about 200 times as much as one of a genome.

mod goal;
mod outdone;
mod rung;
mod sieve;
mod site;
mod window;

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

pub(super) use goal::{Goal, Weights};
use outdone::{OUTDONE_HITS, drop_outdone};
use sieve::{EnergySieve, SievedBlock};
use site::{BlockSearch, SiteMemory, SiteShortcuts};
use window::{Tails, Window};

use super::StableHairpin;
use super::energy::Energy;
use crate::engine::{Engine, Found, Sites, Switch, Tuning};
use crate::error::Result;
use crate::hit::Strand;
use crate::options::Common;
use crate::pairing::{Paired, Rule};
use crate::runtime::{Interrupt, Pace};
use crate::text::{Symbols, Text};

/// The fewest starts in a window. With the default options their loops just fill one block of the
/// sieve, which costs the same however few of its lanes are used.
const MIN_WINDOW: usize = 440;
/// The most starts in a window. Their loops just fill 16 blocks, so that the overlap with the next
/// window is a small share of the work, while the window still fits in the processor's cache.
const MAX_WINDOW: usize = 8000;
/// What sieving one centre counts for, in the steps between two looks at the interrupt.
const STEPS_PER_CENTRE: usize = 8;

/// The names of the switches, for the tests that turn them off or look for them.
#[cfg(test)]
pub(super) mod switches {
    pub(crate) use super::outdone::OUTDONE_HITS;
    #[cfg(target_arch = "x86_64")]
    pub(crate) use super::sieve::AVX_512;
    pub(crate) use super::sieve::{ENERGY_SIEVE, SHARED_BULGES};
    pub(crate) use super::site::{
        BULGE_LENGTHS, BULGE_PLACES, LONGER_WINNER, MERGED_STEMS, NESTED_SITES, TIED_STEMS,
        UNBOUNDED_SITE,
    };
}

/// A hit that can be made from a hairpin and its cost.
pub(crate) trait FromCost: Send + Sync {
    /// The hit for a site whose best candidate is `hairpin`.
    fn from_cost(hairpin: StableHairpin, cost: Energy) -> Self;
}

/// A hit of either search, before it takes that search's type.
#[derive(Clone, Copy)]
struct CostedHairpin {
    hairpin: StableHairpin,
    cost: Energy,
}

/// The engine for hits of type `H`. Its tasks are stretches of the hits' starts, and not of their
/// loops, since hits come out by start.
pub(super) struct HairpinFinder<'a, H> {
    search: WindowSearch<'a>,
    /// The most starts in one window.
    max_window: usize,
    hit: PhantomData<H>,
}

/// All of the engine that does not depend on the type of hit, and so is compiled only once.
struct WindowSearch<'a> {
    text: Text<'a>,
    record_ends: Arc<[usize]>,
    rule: &'static Rule,
    goal: Goal,
    sieve: EnergySieve,
    tails: Tails,
    site_shortcuts: SiteShortcuts,
    outdone_hits: Switch,
}

/// What one thread keeps between windows.
#[derive(Default)]
pub(super) struct Scratch {
    window: Window,
    block: SievedBlock,
    site_memory: SiteMemory,
    /// The hits of the latest window.
    hits: Vec<CostedHairpin>,
    /// How many hits that window had for each start, rounded up.
    hits_per_start: usize,
}

impl<'a, H> HairpinFinder<'a, H> {
    pub fn new(text: Text<'a>, common: &Common, goal: Goal, tuning: Tuning) -> Self {
        Self {
            search: WindowSearch::new(text, common, goal, tuning),
            max_window: tuning.or_in_tests("window length", MAX_WINDOW, &[13, 300, MAX_WINDOW]),
            hit: PhantomData,
        }
    }
}

impl<H: FromCost> Engine for HairpinFinder<'_, H> {
    type Hit = H;
    type Scratch = Scratch;

    fn min_task_len(&self) -> usize {
        2 * MIN_WINDOW
    }

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<H>,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let mut pace = Pace::new(interrupt);
        while !sites.is_empty() && !found.is_full() {
            // In a repeat the windows shrink, so that one's hits are about what a task may hold.
            let fitting_len = found.limit() / scratch.hits_per_start.max(1);
            let len = fitting_len.max(MIN_WINDOW).min(self.max_window);
            let starts = sites.next.0..sites.end.min(sites.next.0 + len);
            self.search.find_hits(starts.clone(), scratch, &mut pace)?;
            scratch.hits_per_start = scratch.hits.len().div_ceil(starts.len());
            for hit in &scratch.hits {
                found.push(H::from_cost(hit.hairpin, hit.cost));
            }
            sites.next.0 = starts.end;
        }
        Ok(())
    }
}

impl<'a> WindowSearch<'a> {
    fn new(text: Text<'a>, common: &Common, goal: Goal, tuning: Tuning) -> Self {
        let sieve = EnergySieve::new(&goal, tuning);
        Self {
            record_ends: text.record_ends(),
            rule: text.rule(common),
            text,
            tails: Tails::new(goal.weights.tail, |gain| sieve.levels.of(gain)),
            sieve,
            goal,
            site_shortcuts: SiteShortcuts::new(tuning),
            outdone_hits: tuning.switch(OUTDONE_HITS),
        }
    }

    /// Fills `scratch.hits` with the hits that start in `starts`, in order.
    fn find_hits(
        &self,
        starts: Range<usize>,
        scratch: &mut Scratch,
        pace: &mut Pace,
    ) -> Result<()> {
        let Goal { limits, strands, overlaps, .. } = self.goal;
        let text_len = self.text.len();
        // The loop of such a hit lies within an arm of its start, with its closing pair.
        let loops = starts.start..text_len.min(starts.end + limits.max_arm_len() + limits.max_loop);
        // The window holds every candidate of each site whose hit could start in `starts`, since
        // that hit must beat them all.
        let reach = self.goal.reach();
        let stretch = loops.start.saturating_sub(reach)..text_len.min(loops.end + reach);
        self.load(stretch, &mut scratch.window);

        scratch.hits.clear();
        for &strand in strands.each() {
            if strand == Strand::Minus {
                scratch.window.reverse_complement();
            }
            scratch.window.prepare(&self.tails);
            self.search_strand(scratch.window.place_of(loops.clone()), scratch, pace)?;
        }
        // The other hits belong to other windows. Only they can have met the edge of this one.
        scratch.hits.retain(|hit| starts.contains(&hit.hairpin.start()));
        scratch.hits.sort_unstable_by_key(|hit| hit.hairpin.sort_key(starts.start));
        if !overlaps && self.outdone_hits.is_on() {
            drop_outdone(&mut scratch.hits, self.outdone_hits);
        }
        Ok(())
    }

    fn load(&self, stretch: Range<usize>, window: &mut Window) {
        let (rule, ends, margin) = (self.rule, &self.record_ends, self.sieve.margin());
        match self.text.symbols() {
            Symbols::Bytes(symbols) => window.load(Paired { symbols, rule }, ends, stretch, margin),
            Symbols::Wide(symbols) => window.load(Paired { symbols, rule }, ends, stretch, margin),
        }
    }

    /// Adds the hits of the window's sites whose loops have these centres, a block at a time.
    fn search_strand(
        &self,
        mut centres: Range<usize>,
        scratch: &mut Scratch,
        pace: &mut Pace,
    ) -> Result<()> {
        let Scratch { window, block, site_memory, hits, .. } = scratch;
        while let Some(first) = window.next_base(centres.start).filter(|&at| at < centres.end) {
            centres.start = self.sieve.sift(window, first..centres.end, block);
            pace.spend(STEPS_PER_CENTRE * (centres.start - first))?;
            let search = BlockSearch {
                goal: &self.goal,
                levels: &self.sieve.levels,
                shortcuts: &self.site_shortcuts,
                window,
                block,
            };
            search.add_hits(site_memory, hits, pace)?;
        }
        Ok(())
    }
}
