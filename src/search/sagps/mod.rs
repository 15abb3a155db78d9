//! Single-arm-gapped palindromes: the paper's search, and hairpins with a bulge.

mod bounded;
pub(crate) mod hit;
mod options;
#[cfg(test)]
mod tests;
mod unbounded;

use std::sync::Arc;

pub use hit::{Sagp, SagpType, Side};
pub use options::{Algorithm, Gaps, Options, Sides};

use crate::engine::Tuning;
use crate::stream::best::{LONG_ARM, Scout};
use crate::stream::{BoxedSource, Rounds, Source, Stream};
use crate::text::Joined;
use crate::text::ends::nth_range;
use crate::{Error, Hits, Interrupt, IntoText, MAX_INDEXED_LEN, Pairing, Result, Text, paper};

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

pub(crate) fn find_tuned<'a>(
    text: impl IntoText<'a>,
    options: &Options,
    tuning: Tuning,
) -> Result<Hits<'a>> {
    options.validate()?;
    let text = text.into_text()?;
    check_len(text.longest_record(), options)?;
    let scout = options.max_gap.map(|max_gap| {
        let long = options.clone().min_arm(options.min_arm.max(LONG_ARM));
        Scout {
            long_hits: source(text.clone(), long, tuning),
            short_reach: max_gap.saturating_add(LONG_ARM),
        }
    });
    Ok(Hits(Stream::new(source(text, options.clone(), tuning), scout)))
}

/// Refuses a record that is too long for `options`.
pub(crate) fn check_len(len: usize, options: &Options) -> Result<()> {
    let limit = options.max_gap.map_or(paper::max_len(options.algorithm), |_| usize::MAX);
    Error::check_len(len, limit)
}

/// Whether the window scan serves this search. A bound that no gap can reach is no bound.
fn scans(text: &Text, options: &Options) -> bool {
    options.max_gap.is_some_and(|max_gap| {
        max_gap < text.longest_record()
            || options.common.pairing == Pairing::Wobble
            || text.longest_record() > MAX_INDEXED_LEN
    })
}

fn source<'a>(text: Text<'a>, options: Options, tuning: Tuning) -> BoxedSource<'a, Sagp> {
    if scans(&text, &options) {
        let (len, threads) = (text.len(), options.common.threads);
        return Box::new(Rounds::new(
            bounded::Window::new(text, &options, tuning),
            len,
            threads,
            tuning,
        ));
    }
    let ends = text.record_ends();
    Box::new(RecordByRecord { text, options, tuning, ends, begun: 0, start: 0, current: None })
}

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
        let range = nth_range(&self.ends, self.begun);
        self.start = range.start;
        let record = self.text.slice(range);
        self.begun += 1;
        Ok(Some(if self.options.algorithm == Algorithm::Auto {
            let (len, threads) = (record.len(), self.options.common.threads);
            Box::new(Rounds::new(
                unbounded::Indexed::new(record, &self.options, self.tuning),
                len,
                threads,
                self.tuning,
            ))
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
