//! Where the long hits start that the search has yet to reach.

use crate::error::Result;
use crate::runtime::memory;

/// Answers one question: how early can a hit start whose position is this or later?
///
/// A hit is forgotten as soon as a later one starts no later, since that one is then the answer for
/// as long as both are to come. So both the positions and the starts ascend.
#[derive(Default)]
pub(super) struct LongStarts(Vec<LongHit>);

struct LongHit {
    position: usize,
    start: usize,
}

impl LongStarts {
    /// Notes a hit. They must come in the order of their positions.
    pub fn add(&mut self, position: usize, start: usize) -> Result<()> {
        debug_assert!(self.0.last().is_none_or(|earlier| earlier.position <= position));
        while self.0.pop_if(|earlier| earlier.start >= start).is_some() {}
        memory::push(&mut self.0, LongHit { position, start })
    }

    /// The earliest start of the hits from `position` on, or `usize::MAX` if there are none.
    pub fn earliest_from(&self, position: usize) -> usize {
        let next = self.0.partition_point(|hit| hit.position < position);
        self.0.get(next).map_or(usize::MAX, |hit| hit.start)
    }
}
