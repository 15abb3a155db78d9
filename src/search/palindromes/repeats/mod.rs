//! Stems with mismatches, or with many loop lengths.
//!
//! The pivots are taken a stretch at a time. The [`seeds`] or the [`scan`] offer sites, the
//! [`judge`] measures them, and what is [`pending`] is put in order. Seeds serve where the [`plan`]
//! finds them cheaper, and leave to the scan any stretch in which they match too often.

/// Evaluates an expression with the symbols of a text, paired by a rule, in their own type.
macro_rules! with_paired {
    ($text:expr, $rule:expr, |$paired:ident| $body:expr) => {
        match $text.symbols() {
            crate::text::Symbols::Bytes(symbols) => {
                let $paired = Paired { symbols, rule: $rule };
                $body
            }
            crate::text::Symbols::Wide(symbols) => {
                let $paired = Paired { symbols, rule: $rule };
                $body
            }
        }
    };
}

mod bounds;
mod classes;
mod judge;
mod pending;
mod plan;
mod scan;
mod seeds;

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Simd;

use self::bounds::Bounds;
use self::classes::Classifier;
use self::judge::Judge;
use self::pending::Pending;
pub(super) use self::plan::Plan;
use self::seeds::{Builder, Shape, Table};
use crate::engine::scan::periodic::{Extender, Runs};
use crate::engine::{Engine, Found, Sites, Tuning};
use crate::error::{Error, Result};
use crate::pairing::{Paired, Rule};
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, Pace};
use crate::search::palindromes::{Palindrome, PalindromeOptions};
use crate::structures::Symbol;
use crate::text::Text;

/// With more loop lengths than this, all tasks share one table of the whole text. Otherwise each
/// makes small ones as it goes.
const MAX_LOCAL_LOOPS: usize = 1 << 17;
/// The pivots in a stretch. Within these limits, it aims at the stems that sort in the cache.
const STRETCH_LEN: Range<usize> = 64..1 << 13;
const STRETCH_STEMS: usize = 1 << 13;

pub(super) struct Repeats<'a> {
    text: Text<'a>,
    record_ends: Arc<[usize]>,
    rule: &'static Rule,
    bounds: Bounds,
    seeds: Option<Shape>,
    /// Empty until it is prepared.
    shared_table: Option<Table>,
    threads: usize,
    tuning: Tuning,
}

/// One thread's working memory.
pub(super) struct Scratch {
    pending: Pending,
    stretch_len: usize,
    runs: Runs,
    scan: scan::Scratch,
    table: Table,
}

impl Default for Scratch {
    fn default() -> Self {
        let (pending, runs, scan, table) = Default::default();
        Self { pending, stretch_len: 4 * STRETCH_LEN.start, runs, scan, table }
    }
}

impl<'a> Repeats<'a> {
    pub fn new(text: Text<'a>, options: &PalindromeOptions, plan: Plan, tuning: Tuning) -> Self {
        let (common, bounds) = (&options.common, Bounds::new(&text, options));
        let (record_ends, rule) = (text.record_ends(), text.rule(common));
        let seeds = if let Plan::Seeds(shape) = plan { Some(shape) } else { None };
        let is_wide = bounds.loops() > MAX_LOCAL_LOOPS.min(text.len() / 4);
        let is_shared =
            seeds.is_some() && tuning.or_in_tests("shared table", is_wide, &[false, true]);
        let (shared_table, threads) = (is_shared.then(Table::default), common.threads);
        Self { text, record_ends, rule, bounds, seeds, shared_table, threads, tuning }
    }

    /// The pivots that a task's own table serves.
    fn table_pivots(&self) -> usize {
        self.tuning.or_in_tests("table pivots", (2 * self.bounds.loops()).max(1 << 14), &[5, 100])
    }

    #[inline(always)]
    fn run_on<V: Simd, S: Symbol>(
        &self,
        (simd, text): (V, Paired<S>),
        sites: &mut Sites,
        found: &mut Found<Palindrome>,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let Self { bounds, tuning, .. } = *self;
        let Scratch { pending, stretch_len, runs, scan, table } = scratch;
        let mut judge = Judge {
            bounds,
            classifier: Classifier::new(simd, text.rule),
            extender: Extender {
                text,
                runs,
                pace: Pace::new(interrupt),
                long_match: tuning.long_match,
                max_extension: tuning.max_extension,
            },
            pending,
            record_ends: &self.record_ends,
            record: 0..0,
            long_helix: tuning.or_in_tests("long helix", 1 << 10, &[1, 64]),
        };
        let capacity = tuning.or_in_tests(
            "pending stems",
            found.limit().max(STRETCH_STEMS),
            &[4, 16, 200, 5000],
        );
        while !sites.is_empty() && !found.is_full() {
            let (start, loop_len) = sites.next;
            // A pivot that has overflowed is finished alone, from the loop at which it stopped.
            let mut end = sites.end.min(start + if loop_len > 0 { 1 } else { *stretch_len });
            if let (Some(shape), None) = (self.seeds, &self.shared_table) {
                let served = self.served_by_own(table, (shape, text), sites.pivots(), interrupt)?;
                end = end.min(served);
            }
            judge.pending.start((start, loop_len)..(end, 0), capacity, found.is_counting());
            let budget = tuning.or_in_tests(
                "seed budget",
                plan::budget(&bounds, end - start),
                &[20, usize::MAX, usize::MAX],
            );
            let table = self.shared_table.as_ref().unwrap_or(table);
            let is_done = match self.seeds {
                Some(shape) => shape.search(&mut judge, table, budget, tuning.vectors)?,
                None => false,
            };
            if !is_done {
                judge.pending.clear();
                scan::scan(
                    &mut judge,
                    tuning.or_in_tests("loop group", scan::LOOP_GROUP, &[2, 18, 80]),
                    scan,
                )?;
            }
            judge.pending.deliver(found)?;
            let (end, loop_len) = judge.pending.end();
            sites.next = (end, loop_len);
            let fitting = (end - start) * STRETCH_STEMS / (judge.pending.len() + 1);
            *stretch_len = fitting.min(2 * *stretch_len).clamp(STRETCH_LEN.start, STRETCH_LEN.end);
        }
        Ok(())
    }

    /// Makes `table` serve the first of `pivots`, and returns the first that it does not serve.
    fn served_by_own<S: Symbol>(
        &self,
        table: &mut Table,
        (shape, text): (Shape, Paired<S>),
        pivots: Range<usize>,
        interrupt: &Interrupt,
    ) -> Result<usize> {
        let needed = shape.starts(&(pivots.start..pivots.start + 1), &self.bounds);
        if needed.start < table.starts.start || needed.end > table.starts.end {
            let len = pivots.len() / (pivots.len() / self.table_pivots()).max(1);
            let starts = shape.starts(&(pivots.start..pivots.start + len), &self.bounds);
            table.build(
                &Builder { text, shape, starts, vectors: self.tuning.vectors },
                1,
                interrupt,
            )?;
        }
        Ok(pivots.start + 1 + table.starts.end - needed.end)
    }
}

impl Engine for Repeats<'_> {
    type Hit = Palindrome;
    type Scratch = Scratch;

    fn min_task_len(&self) -> usize {
        match (self.seeds, &self.shared_table) {
            (Some(_), None) => self.table_pivots(),
            _ => scan::LOOP_GROUP,
        }
    }

    fn is_prepared(&self, _counting: bool) -> bool {
        self.shared_table.as_ref().is_none_or(|table| table.starts.end == self.text.len())
    }

    fn prepare(&mut self, counting: bool, interrupt: &Interrupt) -> Result<()> {
        let (false, Some(shape), Some(table)) =
            (self.is_prepared(counting), self.seeds, &mut self.shared_table)
        else {
            return Ok(());
        };
        let len = self.text.len();
        if u32::try_from(len).is_err() {
            let message = format!(
                "the text has {len} symbols, but with so many loop lengths it can have at most {}; \
                 set max_loop to 100000 or less",
                u32::MAX
            );
            return Err(Error::InvalidOption { option: "max_loop", message });
        }
        with_paired!(self.text, self.rule, |text| {
            let builder = Builder { text, shape, starts: 0..len, vectors: self.tuning.vectors };
            table.build(&builder, self.threads, interrupt)
        })
    }

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<Palindrome>,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        with_paired!(self.text, self.rule, |text| {
            vectorized!(self.tuning.vectors, |simd| self.run_on(
                (simd, text),
                sites,
                found,
                scratch,
                interrupt
            ))
        })
    }
}
