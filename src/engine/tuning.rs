//! The sizes and thresholds that all engines share.

/// None changes a result; tests shrink them to force the rare paths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Whether to use AVX2 where the processor has it.
    pub vectors: bool,
    /// The most pivots in one task.
    pub max_task_pivots: usize,
    /// A task pauses when it holds this many hits.
    pub task_hits: usize,
    /// A block is cut short when about this many of its sites pass the sieve.
    pub max_kept_sites: usize,
    /// A match is tested for periodicity when it gets this long.
    pub long_match: usize,
    /// A longer extension fails the search. In an excerpt, the end of the text may have cut it.
    pub max_extension: usize,
    /// In tests, a number from which each engine draws its own thresholds and choices.
    #[cfg(test)]
    pub variant: Option<u64>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            vectors: true,
            max_task_pivots: 1 << 22,
            task_hits: 1 << 15,
            max_kept_sites: 1 << 15,
            long_match: 32,
            max_extension: usize::MAX,
            #[cfg(test)]
            variant: None,
        }
    }
}

impl Tuning {
    /// An engine's own threshold or choice: `usual`, but in most property tests one of `rare`.
    ///
    /// Each place that calls this draws on its own, and alike each time.
    #[cfg_attr(test, track_caller)]
    #[inline(always)]
    pub fn or_in_tests<T: Copy>(&self, usual: T, _rare: &[T]) -> T {
        #[cfg(test)]
        if let Some(variant) = self.variant {
            let place = u64::from(std::panic::Location::caller().line());
            return _rare[fastrand::Rng::with_seed(variant ^ place << 32).usize(.._rare.len())];
        }
        usual
    }
}
