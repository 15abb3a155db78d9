//! A task's place in the text.

use std::ops::Range;

use crate::Side;

/// The sites that a task has still to do.
#[derive(Clone, Copy)]
pub(crate) struct Sites {
    /// The pivot, loop and side to do next.
    pub next: (usize, usize, Side),
    pub end: usize,
}

impl Sites {
    pub fn new(pivots: Range<usize>) -> Self {
        Self { next: (pivots.start, 0, Side::Left), end: pivots.end }
    }

    pub fn pivots(&self) -> Range<usize> {
        self.next.0..self.end
    }

    pub fn is_empty(&self) -> bool {
        self.pivots().is_empty()
    }
}
