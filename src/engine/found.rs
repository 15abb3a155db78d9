//! One task's results, held until their turn.

use crate::{Gaps, Sagp};

/// What must be found out about the ties of a site and side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Want {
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
pub(crate) struct Found<T> {
    limit: usize,
    counting: bool,
    counted: u128,
    items: Vec<T>,
    /// One site can tie with as many gaps as the text has symbols. Such a flood comes after
    /// `items`, and its hits are made only as they are handed out.
    flood: Option<Box<dyn Flood<T>>>,
}

/// An iterator that gives many items for one dynamic call.
trait Flood<T>: Send + Sync {
    fn pour(&mut self, count: usize, out: &mut Vec<T>);
    fn remaining(&self) -> usize;
}

impl<I: ExactSizeIterator + Send + Sync> Flood<I::Item> for I {
    fn pour(&mut self, count: usize, out: &mut Vec<I::Item>) {
        out.extend(self.take(count));
    }

    fn remaining(&self) -> usize {
        self.len()
    }
}

impl<T> Found<T> {
    pub fn new(limit: usize) -> Self {
        Self { limit, counting: false, counted: 0, items: Vec::new(), flood: None }
    }

    /// The number of results held, a flood aside.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.items.len() >= self.limit || self.has_deferred()
    }

    #[inline]
    pub fn has_deferred(&self) -> bool {
        self.flood.is_some()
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

    /// Counts ties that were not listed, under [`Want::Count`].
    #[inline]
    pub fn count(&mut self, ties: usize) {
        self.counted += ties as u128;
    }

    /// Moves the next results to `out`. Returns whether there were any.
    pub fn hand_out(&mut self, out: &mut Vec<T>) -> bool {
        if self.items.is_empty() {
            let Some(flood) = &mut self.flood else { return false };
            flood.pour(self.limit.div_ceil(8), out);
            self.flood.take_if(|flood| flood.remaining() == 0);
        } else if out.is_empty() {
            std::mem::swap(out, &mut self.items);
        } else {
            out.append(&mut self.items);
        }
        true
    }

    /// Empties the found and returns how many results it had. From now on it only counts.
    pub fn take_count(&mut self) -> u128 {
        self.counting = true;
        let listed =
            self.items.drain(..).len() + self.flood.take().map_or(0, |flood| flood.remaining());
        std::mem::take(&mut self.counted) + listed as u128
    }
}

impl Found<Sagp> {
    /// Adds `hit` once for each of `gaps`, which ascend, or for the first alone.
    #[inline(always)]
    pub fn push_ties(&mut self, hit: Sagp, gaps: impl ExactSizeIterator<Item = usize>, want: Want) {
        let gaps = gaps.take(if want == Want::Shortest { 1 } else { usize::MAX });
        if self.counting {
            self.count(gaps.len());
        } else {
            self.items.extend(gaps.map(|gap| Sagp { gap, ..hit }));
        }
    }

    /// Whether so many ties must go to [`Self::flood`] instead.
    #[inline]
    pub fn are_too_many(&self, ties: usize, want: Want) -> bool {
        want == Want::All && ties > self.limit
    }

    pub fn defer(
        &mut self,
        hit: Sagp,
        gaps: impl ExactSizeIterator<Item = usize> + Send + Sync + 'static,
    ) {
        self.flood = Some(Box::new(gaps.map(move |gap| Sagp { gap, ..hit })));
    }
}
