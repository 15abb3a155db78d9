//! A search of one record on one thread, which keeps its own place.

use super::{Engine, Found, Sites, Tuning};
use crate::{Interrupt, Result};

/// Gives a search's hits, a bounded batch at a time.
pub(crate) trait Source<T>: Send + Sync {
    /// Appends the next hits, if this step finds any. Returns whether more may follow.
    fn fill(&mut self, batch: &mut Vec<T>, interrupt: &Interrupt) -> Result<bool>;

    /// Like `fill`, but only adds the number of hits to `total`. No `fill` may follow.
    fn count_some(&mut self, total: &mut u128, interrupt: &Interrupt) -> Result<bool> {
        let mut batch = Vec::new();
        let more = self.fill(&mut batch, interrupt)?;
        *total += batch.len() as u128;
        Ok(more)
    }
}

pub(crate) type BoxedSource<'a, T> = Box<dyn Source<T> + 'a>;

/// An engine as a [`Source`].
pub(crate) struct Solo<E: Engine> {
    engine: E,
    sites: Sites,
    found: Found<E::Hit>,
    scratch: E::Scratch,
}

impl<E: Engine> Solo<E> {
    pub fn new(engine: E, text_len: usize, tuning: Tuning) -> Self {
        let (sites, found) = (Sites::new(0..text_len), Found::new(tuning.task_hits.div_ceil(16)));
        Self { engine, sites, found, scratch: E::Scratch::default() }
    }

    fn run(&mut self, interrupt: &Interrupt) -> Result<()> {
        if !self.engine.is_prepared(self.found.is_counting()) {
            self.engine.prepare(self.found.is_counting(), interrupt)?;
        }
        self.engine.run(&mut self.sites, &mut self.found, &mut self.scratch, interrupt)?;
        self.found.check()
    }
}

impl<E: Engine> Source<E::Hit> for Solo<E> {
    fn fill(&mut self, batch: &mut Vec<E::Hit>, interrupt: &Interrupt) -> Result<bool> {
        if self.found.is_empty() {
            self.run(interrupt)?;
        }
        self.found.hand_out(batch)?;
        Ok(!(self.sites.is_empty() && self.found.is_empty()))
    }

    fn count_some(&mut self, total: &mut u128, interrupt: &Interrupt) -> Result<bool> {
        *total += self.found.take_count();
        self.run(interrupt)?;
        *total += self.found.take_count();
        Ok(!self.sites.is_empty())
    }
}
