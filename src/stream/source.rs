//! What every algorithm offers the iterators.

use crate::{Interrupt, Result};

/// Where a search's results come from, a bounded batch at a time.
pub(crate) trait Source<T>: Send + Sync {
    /// Appends the next results, if this step finds any. Returns whether more may follow.
    fn fill(&mut self, batch: &mut Vec<T>, interrupt: &Interrupt) -> Result<bool>;

    /// Like `fill`, but only adds the number of results to `total`. No `fill` may follow.
    fn count_some(&mut self, total: &mut u128, interrupt: &Interrupt) -> Result<bool> {
        let mut batch = Vec::new();
        let more = self.fill(&mut batch, interrupt)?;
        *total += batch.len() as u128;
        Ok(more)
    }

    /// A position before which every pivot has given all its results, or 0 if pivots are not taken in order.
    fn progress(&self) -> usize {
        0
    }
}

pub(crate) type BoxedSource<'a, T> = Box<dyn Source<T> + 'a>;
