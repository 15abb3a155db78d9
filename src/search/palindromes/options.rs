//! The options of the search for stems with no gap.

use crate::search::options::{Common, common_setters};
use crate::search::{Search, Setting};
use crate::{Pairing, Result};

/// The options of [`palindromes`](crate::palindromes).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct PalindromeOptions {
    pub(crate) common: Common,
    pub(crate) min_arm: usize,
}

pub(super) const SETTINGS: &[Setting<PalindromeOptions>] = {
    type Own = Setting<PalindromeOptions>;
    &[
        Own::PAIRING,
        Own::MIN_LOOP,
        Own::MAX_LOOP,
        Own::new("min_arm", "the fewest pairs", |o| &mut o.min_arm).at_least(1),
        Own::THREADS,
        Own::SKIP_MASKED,
    ]
};

impl Default for PalindromeOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl PalindromeOptions {
    /// Every maximal palindrome of even length.
    pub fn new() -> Self {
        Self { common: Common::DEFAULT, min_arm: 1 }
    }

    common_setters!();

    /// Drops stems with fewer pairs.
    pub fn min_arm(self, min_arm: usize) -> Self {
        Self { min_arm, ..self }
    }

    /// Checks the options, as every search does before it starts.
    pub fn validate(&self) -> Result<()> {
        Ok(self.check()?)
    }
}
