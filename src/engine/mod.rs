//! What `auto` runs.
//!
//! Every search starts alike: the `sieve` marks the sites that may matter, `stems` measures them,
//! and `rounds` spreads that work over threads. Then `window` looks beyond each stem for a bounded
//! gap, or for an unbounded one `lookups` asks the index that `indexed` keeps: `radix` as a
//! rule, `fallback` on repeats.

mod batch;
mod fallback;
mod gap_sieve;
mod indexed;
mod lookups;
mod occurrences;
mod periodic;
mod plain;
mod radix;
mod rounds;
mod sieve;
mod stems;
#[cfg(test)]
mod tests;
mod vectors;
mod window;

use crate::source::BoxedSource;
use crate::{MAX_INDEXED_LEN, Options, Pairing, Palindrome, PalindromeOptions, Sagp, Text};
use rounds::Rounds;

/// Sizes and thresholds. None changes a result; tests shrink them to force the rare paths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Whether to use AVX2 where the processor has it.
    pub vectors: bool,
    /// The most pivots in one task.
    pub max_task_pivots: usize,
    /// A task pauses when it holds this many results.
    pub batch_len: usize,
    /// The most loop lengths that are sieved at once.
    pub max_sieved_loops: usize,
    /// A match is tested for periodicity when it gets this long.
    pub long_match: usize,
    /// The most bits in a key of the radix index.
    pub max_key_bits: u32,
    /// The radix index aims at partitions of this many entries.
    pub partition_len: usize,
    /// It aims at buckets of one to two times this many.
    pub bucket_len: usize,
    /// A bucket with more entries is sorted by key, and not glanced at.
    pub small_bucket: usize,
    /// Entries with equal keys are sorted by their text when there are this many.
    pub crowd: usize,
    /// How many symbols that sort looks at. At least 64, the most that a key can hold.
    pub crowd_depth: usize,
    /// Steps per symbol that the radix index may waste before the fallback takes over.
    pub patience: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            vectors: true,
            max_task_pivots: 1 << 22,
            batch_len: 1 << 15,
            max_sieved_loops: 1 << 16,
            long_match: 32,
            max_key_bits: 56,
            partition_len: 1 << 14,
            bucket_len: 20,
            small_bucket: 512,
            crowd: 8,
            crowd_depth: 256,
            patience: 128,
        }
    }
}

/// Whether the window scan serves this search. A bound that no gap can reach is no bound.
pub(crate) fn scans(text: &Text, options: &Options) -> bool {
    options.max_gap.is_some_and(|max_gap| {
        max_gap < text.longest_record()
            || options.common.pairing == Pairing::Wobble
            || text.longest_record() > MAX_INDEXED_LEN
    })
}

pub(crate) fn bounded<'a>(
    text: Text<'a>,
    options: &Options,
    tuning: Tuning,
) -> BoxedSource<'a, Sagp> {
    let len = text.len();
    let job = window::Window::new(text, options, tuning);
    Box::new(Rounds::new(job, len, options.common.threads, tuning))
}

/// `text` is one record.
pub(crate) fn unbounded<'a>(
    text: Text<'a>,
    options: &Options,
    tuning: Tuning,
) -> BoxedSource<'a, Sagp> {
    let len = text.len();
    let job = indexed::Indexed::new(text, options, tuning);
    Box::new(Rounds::new(job, len, options.common.threads, tuning))
}

pub(crate) fn palindromes<'a>(
    text: Text<'a>,
    options: &PalindromeOptions,
    tuning: Tuning,
) -> BoxedSource<'a, Palindrome> {
    let len = text.len();
    let job = plain::Plain::new(text, options, tuning);
    Box::new(Rounds::new(job, len, options.common.threads, tuning))
}
