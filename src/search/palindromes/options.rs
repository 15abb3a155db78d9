//! The options of the search for stems with no gap.

use crate::search::options::{Common, at_least_one, common_setters};
use crate::{Pairing, Result};

/// The options of [`palindromes`](crate::palindromes).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct PalindromeOptions {
    pub(crate) common: Common,
    pub(crate) min_arm: usize,
}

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
        self.common.validate()?;
        at_least_one("min_arm", self.min_arm)
    }
}
