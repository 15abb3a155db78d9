//! The searches, and the lazy iterators that they return.

use std::iter::FusedIterator;
use std::sync::Arc;

use crate::engine::{self, Tuning};
use crate::text::Joined;
use crate::{
    Algorithm, Error, Interrupt, IntoText, Options, Palindrome, PalindromeOptions, Result, Sagp,
    Text, paper,
};

/// Finds the canonical longest SAGPs of every site of `text`.
///
/// Bad options and a text too long to index are refused here; the work starts at the first hit
/// asked for.
///
/// ```
/// use sagp::Options;
///
/// let hits = sagp::find("acacabaabca", &Options::new())?;
/// let quadruples = hits.map(|hit| Ok(hit?.quadruple())).collect::<sagp::Result<Vec<_>>>()?;
/// assert_eq!(quadruples, [(7, 2, 1, 2), (7, 2, 3, 2)]);
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn find<'a>(text: impl IntoText<'a>, options: &Options) -> Result<Hits<'a>> {
    find_tuned(text, options, Tuning::default())
}

/// The number of hits that [`find`] yields. The default algorithm does not list ties to count them.
///
/// ```
/// assert_eq!(sagp::count("a".repeat(10_000), &sagp::Options::new())?, 24_990_000);
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn count<'a>(text: impl IntoText<'a>, options: &Options) -> Result<u128> {
    find(text, options)?.total()
}

/// Finds each site's maximal stem with no gap, by pivot and then loop.
///
/// ```
/// use sagp::{Pairing, PalindromeOptions};
///
/// let options = PalindromeOptions::new().pairing(Pairing::WatsonCrick).min_arm(3);
/// let site = sagp::palindromes("AAGAATTCAA", &options)?.next().unwrap()?;
/// assert_eq!((site.start(), site.end()), (2, 8));
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn palindromes<'a>(
    text: impl IntoText<'a>,
    options: &PalindromeOptions,
) -> Result<Palindromes<'a>> {
    options.validate()?;
    let source = engine::palindromes(text.into_text()?, options, Tuning::default());
    Ok(Palindromes(Stream::new(source)))
}

pub(crate) fn find_tuned<'a>(
    text: impl IntoText<'a>,
    options: &Options,
    tuning: Tuning,
) -> Result<Hits<'a>> {
    options.validate()?;
    let text = text.into_text()?;
    if engine::scans(&text, options) {
        return Ok(Hits(Stream::new(engine::bounded(text, options, tuning))));
    }
    Error::check_len(text.longest_record(), paper::max_len(options.algorithm))?;
    let ends = text.record_ends();
    let options = options.clone();
    let source = RecordByRecord { text, options, tuning, ends, begun: 0, start: 0, current: None };
    Ok(Hits(Stream::new(Box::new(source))))
}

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

    /// A position before which every pivot is done, or 0 if pivots are not taken in order.
    fn progress(&self) -> usize {
        0
    }
}

pub(crate) type BoxedSource<'a, T> = Box<dyn Source<T> + 'a>;

/// Runs a search that needs an index on one record after another.
struct RecordByRecord<'a> {
    text: Text<'a>,
    options: Options,
    tuning: Tuning,
    ends: Arc<[usize]>,
    begun: usize,
    /// Where the record of `current` starts.
    start: usize,
    current: Option<BoxedSource<'a, Sagp>>,
}

impl<'a> RecordByRecord<'a> {
    fn take_current(&mut self, interrupt: &Interrupt) -> Result<Option<BoxedSource<'a, Sagp>>> {
        if self.current.is_some() || self.begun == self.ends.len() {
            return Ok(self.current.take());
        }
        self.start = self.begun.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        let record = self.text.slice(self.start..self.ends[self.begun]);
        self.begun += 1;
        Ok(Some(if self.options.algorithm == Algorithm::Auto {
            engine::unbounded(record, &self.options, self.tuning)
        } else {
            let joined = Joined::new(&record, &self.options.common, interrupt)?;
            paper::search(joined, &self.options, interrupt)?
        }))
    }
}

impl Source<Sagp> for RecordByRecord<'_> {
    fn fill(&mut self, batch: &mut Vec<Sagp>, interrupt: &Interrupt) -> Result<bool> {
        let Some(mut source) = self.take_current(interrupt)? else { return Ok(false) };
        let before = batch.len();
        if source.fill(batch, interrupt)? {
            self.current = Some(source);
        }
        if self.start > 0 {
            batch[before..].iter_mut().for_each(|hit| hit.pivot += self.start);
        }
        Ok(true)
    }

    fn count_some(&mut self, total: &mut u128, interrupt: &Interrupt) -> Result<bool> {
        let Some(mut source) = self.take_current(interrupt)? else { return Ok(false) };
        if source.count_some(total, interrupt)? {
            self.current = Some(source);
        }
        Ok(true)
    }

    fn progress(&self) -> usize {
        self.start + self.current.as_ref().map_or(0, |source| source.progress())
    }
}

/// A [`Source`] with the batch that is being handed out.
pub(crate) struct Stream<'a, T> {
    /// Dropped when it ends or fails, which frees its index.
    source: Option<BoxedSource<'a, T>>,
    batch: Vec<T>,
    taken: usize,
    pub interrupt: Interrupt,
}

impl<'a, T: Copy> Stream<'a, T> {
    pub fn new(source: BoxedSource<'a, T>) -> Self {
        Self { source: Some(source), batch: Vec::new(), taken: 0, interrupt: Interrupt::default() }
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
    #[cfg(feature = "python")]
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
    /// The lazy iterator that [`find`] returns.
    Hits of Sagp
}

lazy_iterator! {
    /// The lazy iterator that [`palindromes`] returns.
    Palindromes of Palindrome
}
