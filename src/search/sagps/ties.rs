//! The *ties* of a site and side: its longest hits, which differ only in their gap.

use super::{Gaps, Sagp};
use crate::engine::Found;

/// What must be found out about the ties of a site and side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    All,
    Shortest,
    Count,
}

impl Want {
    pub fn new(gaps: Gaps, counting: bool) -> Self {
        match gaps {
            Gaps::Shortest => Self::Shortest,
            Gaps::All if counting => Self::Count,
            Gaps::All => Self::All,
        }
    }
}

impl Found<Sagp> {
    /// Adds `hit` once for each of `gaps`, which ascend, or for the first alone.
    #[inline(always)]
    pub(super) fn push_ties(
        &mut self,
        hit: Sagp,
        gaps: impl ExactSizeIterator<Item = usize>,
        want: Want,
    ) {
        let gaps = gaps.take(if want == Want::Shortest { 1 } else { usize::MAX });
        self.extend(gaps.map(|gap| Sagp { gap, ..hit }));
    }

    /// Whether so many ties must go to [`Self::defer`] instead.
    #[inline]
    pub(super) fn are_too_many(&self, ties: usize, want: Want) -> bool {
        want == Want::All && ties > self.limit()
    }

    /// Like [`Self::push_ties`], but the hits are made only as they are handed out.
    pub(super) fn defer(
        &mut self,
        hit: Sagp,
        gaps: impl ExactSizeIterator<Item = usize> + Send + Sync + 'static,
    ) {
        self.extend_lazily(gaps.map(move |gap| Sagp { gap, ..hit }));
    }
}
