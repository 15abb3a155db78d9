//! A task's place in the text.

use std::ops::Range;

/// The sites that a task has still to do.
#[derive(Clone, Copy)]
pub(crate) struct Sites {
    /// The pivot and the loop length to do next.
    pub next: (usize, usize),
    /// How many steps of that site are done, for an engine that can pause within a site.
    pub steps_done: usize,
    /// The pivot after the last.
    pub end: usize,
}

impl Sites {
    pub fn new(pivots: Range<usize>) -> Self {
        Self { next: (pivots.start, 0), steps_done: 0, end: pivots.end }
    }

    pub fn pivots(&self) -> Range<usize> {
        self.next.0..self.end
    }

    pub fn is_empty(&self) -> bool {
        self.pivots().is_empty()
    }
}
