//! Checked options, for either kind of search.

use pyo3::prelude::*;

use crate::search::options::Common;
use crate::{Options, PalindromeOptions};

/// What to search for.
#[pyclass(frozen, module = "sagp._core")]
pub(super) struct Plan(pub Search);

#[derive(Clone)]
pub(super) enum Search {
    Sagps(Options),
    Palindromes(PalindromeOptions),
}

impl Search {
    pub fn common(&self) -> &Common {
        match self {
            Self::Sagps(options) => &options.common,
            Self::Palindromes(options) => &options.common,
        }
    }

    pub fn with_threads(self, threads: usize) -> Self {
        match self {
            Self::Sagps(options) => Self::Sagps(options.threads(threads)),
            Self::Palindromes(options) => Self::Palindromes(options.threads(threads)),
        }
    }
}

#[pymethods]
impl Plan {
    #[staticmethod]
    #[pyo3(signature = (*, pairing, side, min_loop, max_loop, max_gap, min_inner, min_outer, min_arm, gaps, algorithm, threads, skip_masked))]
    #[allow(clippy::too_many_arguments)]
    fn sagps(
        pairing: &str,
        side: &str,
        min_loop: usize,
        max_loop: usize,
        max_gap: Option<usize>,
        min_inner: usize,
        min_outer: usize,
        min_arm: usize,
        gaps: &str,
        algorithm: &str,
        threads: usize,
        skip_masked: bool,
    ) -> PyResult<Self> {
        let options = Options::new()
            .pairing(pairing.parse()?)
            .side(side.parse()?)
            .loops(min_loop..=max_loop)
            .max_gap(max_gap)
            .min_inner(min_inner)
            .min_outer(min_outer)
            .min_arm(min_arm)
            .gaps(gaps.parse()?)
            .algorithm(algorithm.parse()?)
            .threads(threads)
            .skip_masked(skip_masked);
        options.validate()?;
        Ok(Self(Search::Sagps(options)))
    }

    #[staticmethod]
    #[pyo3(signature = (*, pairing, min_loop, max_loop, min_arm, threads, skip_masked))]
    fn palindromes(
        pairing: &str,
        min_loop: usize,
        max_loop: usize,
        min_arm: usize,
        threads: usize,
        skip_masked: bool,
    ) -> PyResult<Self> {
        let options = PalindromeOptions::new()
            .pairing(pairing.parse()?)
            .loops(min_loop..=max_loop)
            .min_arm(min_arm)
            .threads(threads)
            .skip_masked(skip_masked);
        options.validate()?;
        Ok(Self(Search::Palindromes(options)))
    }

    /// Refuses a text that is too long, before any time goes into converting it.
    fn check_len(&self, len: usize) -> PyResult<()> {
        match &self.0 {
            Search::Sagps(options) => Ok(crate::search::sagps::check_len(len, options)?),
            Search::Palindromes(_) => Ok(()),
        }
    }
}
