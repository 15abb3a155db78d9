//! One task's hits, held until their turn.

use crate::{Gaps, Result, Sagp, memory};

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

/// Up to about `limit` hits, or just their number.
pub(crate) struct Found<T> {
    limit: usize,
    counting: bool,
    counted: u128,
    items: Vec<T>,
    /// One site can tie with as many gaps as the text has symbols. Such ties come after `items`,
    /// and their hits are made only as they are handed out.
    deferred: Option<Box<dyn Deferred<T>>>,
    /// A lack of memory is kept for [`Self::check`], so that adding a hit cannot fail.
    outcome: Result<()>,
}

/// An iterator that gives many items for one dynamic call.
trait Deferred<T>: Send + Sync {
    fn make(&mut self, count: usize, out: &mut Vec<T>);
    fn remaining(&self) -> usize;
}

impl<I: ExactSizeIterator + Send + Sync> Deferred<I::Item> for I {
    fn make(&mut self, count: usize, out: &mut Vec<I::Item>) {
        out.extend(self.take(count));
    }

    fn remaining(&self) -> usize {
        self.len()
    }
}

impl<T> Found<T> {
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            counting: false,
            counted: 0,
            items: Vec::new(),
            deferred: None,
            outcome: Ok(()),
        }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    /// The number of hits held, deferred ones aside.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && !self.has_deferred()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.items.len() >= self.limit || self.has_deferred()
    }

    #[inline]
    pub fn has_deferred(&self) -> bool {
        self.deferred.is_some()
    }

    pub fn is_counting(&self) -> bool {
        self.counting
    }

    /// Fails if a hit was lost for lack of memory.
    pub fn check(&self) -> Result<()> {
        self.outcome.clone()
    }

    #[inline(always)]
    fn has_room(&mut self, more: usize) -> bool {
        self.items.capacity() - self.items.len() >= more || self.grow(more)
    }

    #[cold]
    fn grow(&mut self, more: usize) -> bool {
        if let Err(error) = memory::reserve(&mut self.items, more) {
            (self.outcome, self.limit) = (Err(error), 0);
        }
        self.outcome.is_ok()
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        if self.counting {
            self.counted += 1;
        } else if self.has_room(1) {
            self.items.push(item);
        }
    }

    /// Lists the first `count` of `items`. Writing all is faster than a loop whose length varies.
    #[inline(always)]
    pub fn push_first<const N: usize>(&mut self, items: [T; N], count: usize) {
        if self.has_room(N) {
            let len = self.items.len() + count;
            // Another core may have read these lines last.
            (1..N).for_each(|ahead| memory::prefetch_near(&self.items, len + 48 + ahead));
            self.items.extend(items);
            self.items.truncate(len);
        }
    }

    /// Counts ties that were not listed, under [`Want::Count`].
    #[inline]
    pub fn count(&mut self, ties: usize) {
        self.count_many(ties as u128);
    }

    #[inline]
    pub fn count_many(&mut self, hits: u128) {
        self.counted += hits;
    }

    /// Moves the next hits, if there are any, to `out`.
    pub fn hand_out(&mut self, out: &mut Vec<T>) -> Result<()> {
        if self.items.is_empty() {
            let Some(deferred) = &mut self.deferred else { return Ok(()) };
            let count = self.limit.div_ceil(8);
            memory::reserve(out, count)?;
            deferred.make(count, out);
            self.deferred.take_if(|deferred| deferred.remaining() == 0);
        } else if out.is_empty() {
            std::mem::swap(out, &mut self.items);
        } else {
            memory::reserve(out, self.items.len())?;
            out.append(&mut self.items);
        }
        Ok(())
    }

    /// From now on, hits are only counted.
    pub fn start_counting(&mut self) {
        self.counting = true;
    }

    /// Empties it and returns how many hits it had. From now on it only counts.
    pub fn take_count(&mut self) -> u128 {
        self.start_counting();
        let deferred = self.deferred.take().map_or(0, |deferred| deferred.remaining());
        std::mem::take(&mut self.counted) + (self.items.drain(..).len() + deferred) as u128
    }
}

impl Found<Sagp> {
    /// Adds `hit` once for each of `gaps`, which ascend, or for the first alone.
    #[inline(always)]
    pub fn push_ties(&mut self, hit: Sagp, gaps: impl ExactSizeIterator<Item = usize>, want: Want) {
        let gaps = gaps.take(if want == Want::Shortest { 1 } else { usize::MAX });
        if self.counting {
            self.count(gaps.len());
        } else if self.has_room(gaps.len()) {
            self.items.extend(gaps.map(|gap| Sagp { gap, ..hit }));
        }
    }

    /// Whether so many ties must go to [`Self::defer`] instead.
    #[inline]
    pub fn are_too_many(&self, ties: usize, want: Want) -> bool {
        want == Want::All && ties > self.limit
    }

    pub fn defer(
        &mut self,
        hit: Sagp,
        gaps: impl ExactSizeIterator<Item = usize> + Send + Sync + 'static,
    ) {
        self.deferred = Some(Box::new(gaps.map(move |gap| Sagp { gap, ..hit })));
    }
}
