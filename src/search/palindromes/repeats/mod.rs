//! Finds stems with mismatches, or with many loop lengths.
//!
//! # The plain method
//!
//! A *site* is a *pivot*, which is the index where a loop starts, and a loop length. Its
//! *positions* are the two symbols next to the loop, the two next to those, and so on outward, and
//! the *depth* of a position counts those before it. A position is a *pair* or a *mismatch*, and a
//! *helix* is a maximal row of pairs. A *stem* is a site's positions out to some pair, and its
//! *arm* is their number. With Watson–Crick pairs, this site has the pivot 6 and a loop of 4:
//!
//! ```text
//! index    0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15
//! text     G G C A G T A A A A A  C  A  G  C  C
//! stem     ( ( ( x ( ( . . . . )  )  x  )  )  )
//! depth    5 4 3 2 1 0         0  1  2  3  4  5
//! ```
//!
//! The plain method takes every site, walks outward until it meets one mismatch too many, and steps
//! back to the last pair. With one mismatch allowed, it finds an arm of 6 here, in two helices. The
//! [`judge`] does that, and drops a stem that is too short, or that lies within another around the
//! same centre. So a reported stem begins at the inner end of a helix. The judge alone decides what
//! is reported.
//!
//! # Offering fewer sites
//!
//! A text has length × loops sites, and hardly any has a stem. So one of two methods *offers* the
//! judge only some. Each may offer a site in vain, but offers every site that has a stem to report,
//! and none twice. That is all that their correctness needs.
//!
//! - The [`scan`] counts the mismatches of every site, with vectors. It serves any search, in time
//!   proportional to length × loops.
//! - The [`seeds`] look up the long helices in a hash table, at any distance. Their time follows
//!   the number of those helices. With loops up to 10,000 in a genome, that is tens of times less.
//!
//! The [`plan`] chooses between them, from a [`survey`] of the text.
//!
//! # Keeping the order
//!
//! Neither method offers sites in order. So the sites are taken a *stretch* at a time, and the
//! stems of a stretch wait in [`pending`] until it is finished and they can be sorted.
//!
//! A stretch in which the seeds overrun their [`budget`] is begun again with the scan.
//!
//! This file cuts the stretches and owns the tables. Below all this, [`bounds`] holds the options,
//! [`symbols`] and [`classes`] read the text, and [`switches`] names the shortcuts for the tests.

mod bounds;
mod budget;
mod classes;
mod judge;
mod pending;
mod plan;
mod scan;
mod seeds;
mod survey;
pub(super) mod switches;
mod symbols;

use std::ops::Range;
use std::sync::Arc;

use self::bounds::Bounds;
use self::budget::SeedBudget;
use self::judge::{Judge, JudgeSetup};
use self::pending::{Pending, SiteKey};
pub(super) use self::plan::Plan;
use self::seeds::{SeedShape, SeedSource, SeedTable, Shortlists};
use self::switches::Switches;
use self::symbols::RuledText;
use crate::engine::scan::periodic::Runs;
use crate::engine::{Engine, Found, Sites, Tuning};
use crate::error::{Error, Result};
use crate::pairing::Rule;
use crate::runtime::Interrupt;
use crate::runtime::vectors::vectorized;
use crate::search::palindromes::{Palindrome, PalindromeOptions};
use crate::text::Text;

/// With more loop lengths than this, a table for each thread would no longer fit in its cache.
const MAX_OWN_TABLE_LOOPS: usize = 1 << 17;
/// A thread's own table serves at least so many pivots, which spreads the cost of starting it.
const MIN_OWN_TABLE_PIVOTS: usize = 1 << 14;
/// A stretch aims at so many stems, which can be sorted within the cache.
const STRETCH_STEMS: usize = 1 << 13;
/// In a shorter stretch the scan's vectors would be mostly empty.
const MIN_STRETCH_LEN: usize = 64;
/// In a longer stretch the scan's copy of the text would leave the first-level cache.
const MAX_STRETCH_LEN: usize = 1 << 13;
/// The first stretch is short, so that the first hit comes soon.
const FIRST_STRETCH_LEN: usize = 256;

/// The engine: one text, and how it is to be searched.
pub(super) struct Repeats<'a> {
    text: Text<'a>,
    record_ends: Arc<[usize]>,
    rule: &'static Rule,
    bounds: Bounds,
    /// The shape of the seeds, or `None` if only the scan is used.
    seeds: Option<SeedShape>,
    /// The seeds of the whole text, if all threads share them. It is empty until it is prepared.
    ///
    /// A thread's own table must cover the longest loop beyond its pivots. With very long loops,
    /// each task would therefore index much of the text again. Sharing keeps that work linear, and
    /// the memory that of one table. Either table holds every seed that a stretch needs.
    shared_table: Option<SeedTable>,
    threads: usize,
    tuning: Tuning,
    switches: Switches,
}

/// One thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    pending: Pending,
    sizes: StretchSizes,
    runs: Runs,
    scan: scan::Scratch,
    own_table: SeedTable,
    shortlists: Shortlists,
    budget: SeedBudget,
}

/// How large the next stretch should be, judging by those before.
struct StretchSizes {
    pivots: usize,
    /// The loop lengths in a stretch that holds only part of one pivot.
    lone_loops: usize,
}

impl Default for StretchSizes {
    fn default() -> Self {
        Self { pivots: FIRST_STRETCH_LEN, lone_loops: 0 }
    }
}

impl StretchSizes {
    /// Learns from a finished stretch. Sizes at most double, and shrink at once.
    fn learn(&mut self, pending: &Pending) {
        let Range { start, end } = pending.sites();
        if start.pivot == end.pivot {
            self.lone_loops = 2 * (end.loop_len - start.loop_len);
        }
        let fitting = (end.pivot - start.pivot) * STRETCH_STEMS / (pending.len() + 1);
        self.pivots = fitting.min(2 * self.pivots).clamp(MIN_STRETCH_LEN, MAX_STRETCH_LEN);
    }
}

impl<'a> Repeats<'a> {
    pub fn new(text: Text<'a>, options: &PalindromeOptions, plan: Plan, tuning: Tuning) -> Self {
        let bounds = Bounds::new(&text, options);
        let switches = Switches::new(&tuning);
        let seeds = if let Plan::Seeds(shape) = plan { Some(shape) } else { None };
        // An own table spans three times the loops, so once their number exceeds a quarter of the
        // text, it would cover most of it.
        let is_wide = bounds.loops() > MAX_OWN_TABLE_LOOPS.min(text.len() / 4);
        let is_shared = seeds.is_some()
            && switches.shared_table.is_on()
            && tuning.or_in_tests("shared table", is_wide, &[false, true]);
        Self {
            record_ends: text.record_ends(),
            rule: text.rule(&options.common),
            text,
            bounds,
            seeds,
            shared_table: is_shared.then(SeedTable::default),
            threads: options.common.threads,
            tuning,
            switches,
        }
    }

    fn ruled_text(&self) -> RuledText<'_> {
        RuledText::new(&self.text, self.rule)
    }

    fn seed_source(&self, shape: SeedShape, starts: Range<usize>) -> SeedSource<'_> {
        let Self { tuning, switches, .. } = *self;
        SeedSource { text: self.ruled_text(), shape, starts, vectors: tuning.vectors, switches }
    }

    /// How many pivots a thread's own table should serve. With twice as many as there are loop
    /// lengths, only a third of a table is built again for the next.
    fn own_table_pivots(&self) -> usize {
        let usual = (2 * self.bounds.loops()).max(MIN_OWN_TABLE_PIVOTS);
        self.tuning.or_in_tests("table pivots", usual, &[5, 100])
    }

    /// Makes the thread's own table serve the first of `pivots`, building it anew if it does not.
    /// Returns the first pivot after that one which it does not serve.
    fn slide_own_table(
        &self,
        shape: SeedShape,
        pivots: Range<usize>,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<usize> {
        let table = &mut scratch.own_table;
        let needed = shape.right_starts(pivots.start..pivots.start + 1, &self.bounds);
        if needed.start < table.starts().start || needed.end > table.starts().end {
            // The pivots are shared out evenly, so that no table is built for a small remainder.
            let tables = (pivots.len() / self.own_table_pivots()).max(1);
            let served = pivots.start..pivots.start + pivots.len() / tables;
            let starts = shape.right_starts(served, &self.bounds);
            scratch.shortlists.clear();
            table.build(&self.seed_source(shape, starts), 1, interrupt)?;
        }
        Ok(pivots.start + 1 + table.starts().end - needed.end)
    }

    /// The next stretch of `sites`, for a [`Pending`] that holds up to `capacity` stems.
    fn next_stretch(
        &self,
        sites: &Sites,
        capacity: usize,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<Range<SiteKey>> {
        let (pivot, loop_len) = sites.next;
        let start = SiteKey { pivot, loop_len };
        let mut end = sites.end.min(pivot + scratch.sizes.pivots.min(scratch.budget.max_pivots()));
        if let (Some(shape), None) = (self.seeds, &self.shared_table) {
            end = end.min(self.slide_own_table(shape, sites.pivots(), scratch, interrupt)?);
        }
        if loop_len == 0 {
            return Ok(start..SiteKey::first_of(end));
        }
        // The last stretch overflowed within this pivot, which is finished alone. It is taken a
        // piece at a time, or each further overflow would waste a search of all its longer loops.
        self.switches.lone_pivot.note();
        let too_long = loop_len + scratch.sizes.lone_loops.max(capacity);
        if too_long > self.bounds.max_loop {
            return Ok(start..SiteKey::first_of(pivot + 1));
        }
        Ok(start..SiteKey { pivot, loop_len: too_long })
    }

    /// Fills `scratch.pending` with the stems of its stretch.
    fn search_stretch(&self, scratch: &mut Scratch, interrupt: &Interrupt) -> Result<()> {
        let Scratch { pending, runs, scan, own_table, shortlists, budget, .. } = scratch;
        let table = self.shared_table.as_ref().unwrap_or(own_table);
        let loop_group = self.tuning.or_in_tests("loop group", scan::LOOP_GROUP, &[2, 18, 80]);
        let setup = JudgeSetup {
            text: self.ruled_text(),
            record_ends: &self.record_ends,
            bounds: self.bounds,
            tuning: &self.tuning,
            switches: self.switches,
            interrupt,
        };
        vectorized!(self.tuning.vectors, |simd| {
            let mut judge = Judge::new(simd, &setup, pending, runs);
            if let Some(shape) = self.seeds
                && let Some(allowance) = budget.allowance(judge.pending, &setup)
            {
                if seeds::search(&mut judge, shape, table, shortlists, allowance)? {
                    budget.seeds_finished();
                    return Ok(());
                }
                self.switches.scan_instead.note();
                judge.start_again();
            }
            scan::search(&mut judge, loop_group, scan)?;
            if self.seeds.is_some() {
                budget.scan_finished(judge.vain_offers, judge.pending, &setup);
            }
            Ok(())
        })
    }
}

impl Engine for Repeats<'_> {
    type Hit = Palindrome;
    type Scratch = Scratch;

    fn min_task_len(&self) -> usize {
        match (self.seeds, &self.shared_table) {
            (Some(_), None) => self.own_table_pivots(),
            _ => scan::MIN_TASK_LEN,
        }
    }

    fn is_prepared(&self, _counting: bool) -> bool {
        self.shared_table.as_ref().is_none_or(|table| table.starts().end == self.text.len())
    }

    fn prepare(&mut self, counting: bool, interrupt: &Interrupt) -> Result<()> {
        let Some(shape) = self.seeds.filter(|_| !self.is_prepared(counting)) else { return Ok(()) };
        let len = self.text.len();
        if u32::try_from(len).is_err() {
            let message = format!(
                "the text has {len} symbols, but with so many loop lengths it can have at most {}; \
                 set max_loop to at most min_loop + 100000",
                u32::MAX
            );
            return Err(Error::InvalidOption { option: "max_loop", message });
        }
        let mut table = SeedTable::default();
        table.build(&self.seed_source(shape, 0..len), self.threads, interrupt)?;
        self.shared_table = Some(table);
        self.switches.shared_table.note();
        Ok(())
    }

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<Palindrome>,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let usual = found.limit().max(STRETCH_STEMS);
        let capacity = self.tuning.or_in_tests("pending stems", usual, &[4, 16, 200, 5000]);
        while !sites.is_empty() && !found.is_full() {
            let stretch = self.next_stretch(sites, capacity, scratch, interrupt)?;
            scratch.pending.start(stretch, capacity, found.is_counting());
            self.search_stretch(scratch, interrupt)?;
            scratch.pending.deliver(found, self.switches.counting_sort)?;
            scratch.sizes.learn(&scratch.pending);
            let next = scratch.pending.sites().end;
            sites.next = (next.pivot, next.loop_len);
        }
        Ok(())
    }
}
