//! Bounds the work that the trie wastes, in steps of about a nanosecond.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::runtime::Interrupt;

/// What all queries of a trie may waste together.
pub(super) struct Budget {
    total: usize,
    /// What each may waste without charge.
    free: usize,
    spent: AtomicUsize,
}

/// Why a query has no answer.
pub(super) enum Stop {
    BudgetSpent,
    Failed(Error),
}

pub(super) type Metered<T> = std::result::Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The steps of one query.
pub(super) struct Meter<'a> {
    budget: &'a Budget,
    interrupt: &'a Interrupt,
    pub steps: usize,
    checked: usize,
}

impl Budget {
    pub fn new(total: usize, free: usize) -> Self {
        Self { total, free, spent: AtomicUsize::new(0) }
    }

    pub fn is_spent(&self) -> bool {
        self.spent.load(Relaxed) > self.total
    }

    /// Meters `query`. `None` if it, or the ones before, spent the budget.
    #[inline(always)]
    pub fn run<T>(
        &self,
        interrupt: &Interrupt,
        query: impl FnOnce(&mut Meter) -> Metered<T>,
    ) -> Result<Option<T>> {
        if self.is_spent() {
            return Ok(None);
        }
        let mut meter = Meter { budget: self, interrupt, steps: 0, checked: 0 };
        let outcome = query(&mut meter);
        if meter.steps > self.free {
            self.spent.fetch_add(meter.steps, Relaxed);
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
    /// Stops a query that has gone over the budget, if `useful` of its steps are no waste.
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
