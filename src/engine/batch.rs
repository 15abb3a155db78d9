//! One task's results, held until their turn.

use crate::{Gaps, Result, Sagp, memory};

/// Results that may be waiting in compact form.
pub(super) trait Item: Copy + Send + Sync {
    /// This result with another gap.
    fn with_gap(self, gap: usize) -> Self;
}

impl Item for Sagp {
    #[inline]
    fn with_gap(self, gap: usize) -> Self {
        Self { gap, ..self }
    }
}

impl Item for crate::Palindrome {
    fn with_gap(self, _: usize) -> Self {
        self
    }
}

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

/// Up to about `limit` results, or just their number.
pub(super) struct Batch<T> {
    limit: usize,
    counting: bool,
    counted: u128,
    items: Vec<T>,
    /// One site can tie with as many gaps as the text has symbols. Such a crowd comes after
    /// `items`, as one hit and the gaps still to go, last first.
    crowd: Option<(T, Vec<usize>)>,
}

impl<T: Item> Batch<T> {
    pub fn new(limit: usize) -> Self {
        Self { limit, counting: false, counted: 0, items: Vec::new(), crowd: None }
    }

    /// The number of results held, a crowd aside.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.items.len() >= self.limit || self.has_crowd()
    }

    #[inline]
    pub fn has_crowd(&self) -> bool {
        self.crowd.is_some()
    }

    pub fn is_counting(&self) -> bool {
        self.counting
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        if self.counting { self.counted += 1 } else { self.items.push(item) }
    }

    /// Lists the first `count` of `items`. Writing all is faster than a loop whose length varies.
    #[inline(always)]
    pub fn push_first<const N: usize>(&mut self, items: [T; N], count: usize) {
        let len = self.items.len() + count;
        self.items.extend(items);
        self.items.truncate(len);
    }

    /// Adds `hit` once for each of `gaps`, which ascend, or for the first alone.
    #[inline(always)]
    pub fn push_ties(
        &mut self,
        hit: T,
        gaps: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator,
        want: Want,
    ) -> Result<()> {
        let gaps = gaps.take(if want == Want::Shortest { 1 } else { usize::MAX });
        if self.counting {
            self.count(gaps.len());
        } else if gaps.len() <= self.limit {
            self.items.extend(gaps.map(|gap| hit.with_gap(gap)));
        } else {
            let mut last_first = memory::with_capacity(gaps.len())?;
            last_first.extend(gaps.rev());
            self.crowd = Some((hit, last_first));
        }
        Ok(())
    }

    /// Counts ties that were not listed, under [`Want::Count`].
    #[inline]
    pub fn count(&mut self, ties: usize) {
        self.counted += ties as u128;
    }

    /// Moves the next results to `out`. Returns whether there were any.
    pub fn hand_out(&mut self, out: &mut Vec<T>) -> bool {
        if self.items.is_empty() {
            let Some((hit, gaps)) = &mut self.crowd else { return false };
            let next = gaps.drain(gaps.len().saturating_sub(self.limit)..).rev();
            out.extend(next.map(|gap| hit.with_gap(gap)));
            self.crowd.take_if(|(_, gaps)| gaps.is_empty());
        } else if out.is_empty() {
            std::mem::swap(out, &mut self.items);
        } else {
            out.append(&mut self.items);
        }
        true
    }

    /// Empties the batch and returns how many results it had. From now on it only counts.
    pub fn take_count(&mut self) -> u128 {
        self.counting = true;
        let listed =
            self.items.drain(..).len() + self.crowd.take().map_or(0, |(_, gaps)| gaps.len());
        std::mem::take(&mut self.counted) + listed as u128
    }
}
