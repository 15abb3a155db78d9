//! The lazy iterators that the searches return.

pub(crate) mod best;
mod rounds;
mod source;

use std::iter::FusedIterator;

use crate::stream::best::{Best, Hit, Scout};
use crate::{Error, Interrupt, Palindrome, Result, Sagp};
pub(crate) use rounds::Rounds;
pub(crate) use source::{BoxedSource, Source};

/// A [`Source`] with the batch that is being handed out.
pub(crate) struct Stream<'a, T> {
    /// Dropped when it ends or fails, which frees its index.
    source: Option<BoxedSource<'a, T>>,
    /// What [`Self::keep_best`] needs. An unbounded search has none.
    scout: Option<Scout<'a, T>>,
    is_best: bool,
    batch: Vec<T>,
    taken: usize,
    pub interrupt: Interrupt,
}

impl<'a, T: Hit> Stream<'a, T> {
    pub fn new(source: BoxedSource<'a, T>, scout: Option<Scout<'a, T>>) -> Self {
        Self {
            source: Some(source),
            scout,
            is_best: false,
            batch: Vec::new(),
            taken: 0,
            interrupt: Interrupt::default(),
        }
    }

    /// From now on, yields only the greedy choice among the results that remain.
    pub fn keep_best(&mut self) -> Result<()> {
        if self.is_best {
            return Ok(());
        }
        let message = "best needs a bounded gap, or a few hits with huge gaps would cover the whole \
                       text; set max_gap, for example to 5";
        let scout = self.scout.take().ok_or_else(|| Error::option("max_gap", message))?;
        let (held, rest) = (self.batch.split_off(self.taken), self.source.take());
        self.source = Some(Box::new(Best::new(held, rest.unwrap_or(Box::new(Exhausted)), scout)));
        self.is_best = true;
        Ok(())
    }

    /// The results that can be had without searching.
    #[inline]
    pub fn ready(&self) -> &[T] {
        &self.batch[self.taken..]
    }

    /// Marks the first `count` of [`Self::ready`] as handed out.
    #[inline]
    pub fn consume(&mut self, count: usize) {
        self.taken += count;
    }

    /// If nothing is ready, searches for one short step, which may find nothing. Returns false
    /// when the search is over and everything has been handed out.
    pub fn step(&mut self) -> Result<bool> {
        if self.ready().is_empty() {
            let Some(mut source) = self.source.take() else { return Ok(false) };
            self.batch.clear();
            self.taken = 0;
            self.interrupt.check()?;
            let more = source.fill(&mut self.batch, &self.interrupt);
            if more.inspect_err(|_| self.batch.clear())? {
                self.source = Some(source);
            }
        }
        Ok(true)
    }

    /// Searches until something is ready. An empty slice is the end.
    pub fn refill(&mut self) -> Result<&[T]> {
        while self.ready().is_empty() && self.step()? {}
        Ok(self.ready())
    }

    /// How many pivots are done, for a progress bar; `None` when all are.
    #[cfg(any(feature = "python", test))]
    pub fn progress(&self) -> Option<usize> {
        self.source.as_ref().map(|source| source.progress())
    }

    /// Like [`Self::step`], but uses up the results and adds their number to `total`. Only more
    /// counting may follow.
    pub fn count_step(&mut self, total: &mut u128) -> Result<bool> {
        *total += self.ready().len() as u128;
        self.taken = self.batch.len();
        let Some(mut source) = self.source.take() else { return Ok(false) };
        self.interrupt.check()?;
        if source.count_some(total, &self.interrupt)? {
            self.source = Some(source);
        }
        Ok(true)
    }

    /// Counts, and so uses up, what remains.
    pub fn total(&mut self) -> Result<u128> {
        let mut total = 0;
        while self.count_step(&mut total)? {}
        Ok(total)
    }
}

struct Exhausted;

impl<T> Source<T> for Exhausted {
    fn fill(&mut self, _: &mut Vec<T>, _: &Interrupt) -> Result<bool> {
        Ok(false)
    }
}

macro_rules! lazy_iterator {
    ($(#[$doc:meta])* $name:ident of $item:ty) => {
        $(#[$doc])*
        ///
        /// An item is an error only if memory runs out or the search is interrupted, and then it
        /// is the last.
        #[must_use = "searches are lazy"]
        pub struct $name<'a>(pub(crate) Stream<'a, $item>);

        impl $name<'_> {
            /// Lets `interrupt` stop the search.
            pub fn interrupt(mut self, interrupt: Interrupt) -> Self {
                self.0.interrupt = interrupt;
                self
            }

            /// Keeps items that do not overlap, in text order. They are chosen greedily: longest
            /// arm first, then shortest span, then leftmost. The gap must be bounded.
            ///
            /// The text is searched once more, for long arms only, before the first item comes.
            pub fn best(mut self) -> Result<Self> {
                self.0.keep_best().map(|()| self)
            }

            /// Counts the remaining items, faster than iterating would.
            pub fn total(mut self) -> Result<u128> {
                self.0.total()
            }
        }

        impl Iterator for $name<'_> {
            type Item = Result<$item>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                if self.0.ready().is_empty() && let Err(error) = self.0.refill() {
                    return Some(Err(error));
                }
                let item = *self.0.ready().first()?;
                self.0.consume(1);
                Some(Ok(item))
            }

            fn fold<A, F: FnMut(A, Self::Item) -> A>(mut self, mut folded: A, mut step: F) -> A {
                loop {
                    let ready = match self.0.refill() {
                        Ok([]) => return folded,
                        Ok(ready) => ready,
                        Err(error) => return step(folded, Err(error)),
                    };
                    folded = ready.iter().map(|&item| Ok(item)).fold(folded, &mut step);
                    self.0.consume(self.0.ready().len());
                }
            }
        }

        impl FusedIterator for $name<'_> {}

        impl std::fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

lazy_iterator! {
    /// The lazy iterator that [`find`](crate::find) returns.
    Hits of Sagp
}

lazy_iterator! {
    /// The lazy iterator that [`palindromes`](crate::palindromes) returns.
    Palindromes of Palindrome
}
