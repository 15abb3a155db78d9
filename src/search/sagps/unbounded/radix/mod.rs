//! The index that an unbounded search uses as a rule: suffixes grouped by their first symbols.
//!
//! In ordinary text a longest match has about log n symbols, so a key of 32 to 56 bits decides it,
//! and the full suffix order is wasted. Longer matches are read from the text. That can be slow on
//! repeats, so such work is metered, and the index gives up when its budget is spent.

mod bucket;
mod build;
mod code;
mod glance;
mod table;
mod walk;

use std::ops::Range;
use std::sync::atomic::AtomicUsize;

use build::Builder;
use code::PrefixCode;
pub(super) use glance::Glances;
use table::Table;
pub(super) use walk::Walk;

use crate::search::sagps::unbounded::Limits;
use crate::structures::Symbol;
use crate::{Interrupt, Result};

/// Each table covers the last of this many parts of the one before.
const TABLE_RATIO: usize = 8;

/// What each query may spend without charge, in the budget's steps of about a nanosecond.
const FREE_STEPS: usize = 512;

/// The cost of finding a match of `len` symbols in the text.
fn text_steps(len: usize) -> usize {
    16 + len / 8
}

pub(super) struct Radix {
    /// Where the indexed strand ends in the joined text.
    end: usize,
    code: PrefixCode,
    /// A query that allows only the last few suffixes would find its bucket nearly empty. So ever
    /// shorter ends of the strand have tables of their own, and it uses the shortest that serves.
    tables: Vec<Table>,
    tuning: Limits,
    budget: usize,
    spent: AtomicUsize,
}

impl Radix {
    /// Indexes `codes[strand]`, given how often each code occurs there. `None` is giving up.
    pub fn new<C: Symbol>(
        codes: &[C],
        strand: Range<usize>,
        counts: &[u32],
        threads: usize,
        tuning: Limits,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let code = PrefixCode::new(counts, interrupt)?;
        let builder = Builder { codes, code: &code, threads, tuning: &tuning, interrupt };
        let shorter = |len: &usize| {
            (*len > tuning.small_bucket / 2 + TABLE_RATIO).then_some(len / TABLE_RATIO)
        };
        let lens = std::iter::successors(Some(strand.len()), shorter);
        let tables: Result<Option<Vec<_>>> =
            lens.map(|len| builder.table(strand.end - len..strand.end)).collect();
        let (budget, spent) = (strand.len().saturating_mul(tuning.patience), AtomicUsize::new(0));
        Ok(tables?.map(|tables| Self { end: strand.end, code, tables, tuning, budget, spent }))
    }
}
