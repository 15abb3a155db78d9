//! The searches: each checks its options and picks what will run.

use std::sync::Arc;

use crate::best::{LONG_ARM, Scout};
use crate::engine::{self, Tuning};
use crate::source::{BoxedSource, Source};
use crate::stream::Stream;
use crate::text::Joined;
use crate::text::ends::nth_range;
use crate::{
    Algorithm, Error, Hits, Interrupt, IntoText, Options, PalindromeOptions, Palindromes, Result,
    Sagp, Text, paper,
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
    let text = text.into_text()?;
    let source =
        |options: &PalindromeOptions| engine::palindromes(text.clone(), options, Tuning::default());
    let long_hits = source(&options.clone().min_arm(options.min_arm.max(LONG_ARM)));
    Ok(Palindromes(Stream::new(source(options), Some(Scout { long_hits, short_reach: LONG_ARM }))))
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

fn source<'a>(text: Text<'a>, options: Options, tuning: Tuning) -> BoxedSource<'a, Sagp> {
    if engine::scans(&text, &options) {
        return engine::bounded(text, &options, tuning);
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
