//! What an engine is, and the parts that several are built from. Each lives with its search.

mod found;
pub(crate) mod scan;
mod sites;
mod switch;
mod tuning;

pub(crate) use found::Found;
pub(crate) use sites::Sites;
#[cfg(test)]
pub(crate) use switch::Trace;
pub(crate) use switch::{Switch, switches};
pub(crate) use tuning::Tuning;

use crate::error::Result;
use crate::runtime::Interrupt;

/// A way to search one text, which threads share. Each runs it on its own stretch of sites.
pub(crate) trait Engine: Send + Sync {
    type Hit: Send + Sync;
    /// What one thread keeps between tasks.
    type Scratch: Default + Send + Sync;

    /// The fewest pivots that are worth a task.
    fn min_task_len(&self) -> usize {
        scan::sieve::BLOCK
    }

    /// Where a task that would end at `wanted` may end: there, or later.
    fn task_end(&self, wanted: usize) -> usize {
        wanted
    }

    /// Whether [`Self::prepare`] has nothing to do. It is asked before each task is started.
    fn is_prepared(&self, _counting: bool) -> bool {
        true
    }

    /// Does what needs the engine to itself, such as building an index. No task runs meanwhile.
    fn prepare(&mut self, _counting: bool, _interrupt: &Interrupt) -> Result<()> {
        Ok(())
    }

    /// Works through `sites`, in order, until they end, `found` is full, or it is not prepared.
    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<Self::Hit>,
        scratch: &mut Self::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()>;
}
