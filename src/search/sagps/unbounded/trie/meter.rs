//! Bounds the work that the trie wastes, so that the search keeps its worst case.
//!
//! Work is counted in *steps* of about a nanosecond. A query may take a fixed number for free, and
//! a fixed number more for each tie that it lists, since the fallback would take as long. The rest
//! is *waste*, and is charged to one budget, which all threads share. The budget is linear in the
//! number of sites. Once it is spent, metered queries fail, and the first whose pattern has several
//! symbols brings in the fallback.
//!
//! Threads race for the budget, so the site at which that happens may differ from run to run. The
//! hits do not, as a query is either answered in full or not at all.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::runtime::Interrupt;

/// What all the queries of a trie may waste together.
pub(super) struct Budget {
    total: usize,
    /// The steps that each query may take without charge.
    free: usize,
    spent: AtomicUsize,
}

/// Why a query has no answer.
pub(super) enum Stop {
    BudgetSpent,
    Failed(Error),
}

/// The result of work that stops when the budget is spent.
pub(super) type Metered<T> = std::result::Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Counts the steps of one query.
pub(super) struct Meter<'a> {
    budget: &'a Budget,
    interrupt: &'a Interrupt,
    pub steps: usize,
    /// What `steps` was when the budget and the interrupt were last looked at.
    checked: usize,
}

impl Budget {
    pub fn new(total: usize, free: usize) -> Self {
        Self { total, free, spent: AtomicUsize::new(0) }
    }

    /// Runs `query`, and charges for the steps that it leaves on its meter. Returns `None` if the
    /// budget was spent before it, or by it before it had an answer.
    #[inline(always)]
    pub fn run<T>(
        &self,
        interrupt: &Interrupt,
        query: impl FnOnce(&mut Meter) -> Metered<T>,
    ) -> Result<Option<T>> {
        if self.spent.load(Relaxed) > self.total {
            return Ok(None);
        }
        let mut meter = Meter { budget: self, interrupt, steps: 0, checked: 0 };
        let outcome = query(&mut meter);
        if meter.steps > self.free {
            self.spent.fetch_add(meter.steps - self.free, Relaxed);
            interrupt.check()?;
        }
        match outcome {
            Ok(answer) => Ok(Some(answer)),
            Err(Stop::BudgetSpent) => Ok(None),
            Err(Stop::Failed(error)) => Err(error),
        }
    }
}

impl Meter<'_> {
    /// Stops a long query if it is interrupted, or if its waste has overdrawn the budget. `useful`
    /// of its steps are no waste.
    #[inline(always)]
    pub fn check(&mut self, useful: usize) -> Metered<()> {
        if self.steps < self.checked + Interrupt::STRIDE {
            return Ok(());
        }
        self.checked = self.steps;
        self.interrupt.check()?;
        let spent = self.budget.spent.load(Relaxed) + self.steps.saturating_sub(useful);
        if spent > self.budget.total { Err(Stop::BudgetSpent) } else { Ok(()) }
    }
}
