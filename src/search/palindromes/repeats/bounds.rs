//! The numbers that define a search.

use crate::search::palindromes::PalindromeOptions;
use crate::text::Text;

/// The options, cut down to what the text has room for, so that no sum of them overflows.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub min_loop: usize,
    pub max_loop: usize,
    pub min_arm: usize,
    pub max_mismatches: usize,
}

impl Bounds {
    pub fn new(text: &Text, options: &PalindromeOptions) -> Self {
        let longest = text.longest_record();
        Self {
            min_loop: options.common.min_loop.min(longest),
            max_loop: options.common.max_loop.min(longest),
            min_arm: options.min_arm.min(longest + 1),
            max_mismatches: options.max_mismatches,
        }
    }

    /// The number of loop lengths.
    pub fn loops(&self) -> usize {
        self.max_loop + 1 - self.min_loop
    }

    /// How many positions fit inside a loop of `loop_len`, around the shortest loop allowed.
    #[inline(always)]
    pub fn room(&self, loop_len: usize) -> usize {
        debug_assert!(loop_len >= self.min_loop);
        (loop_len - self.min_loop) / 2
    }

    /// Every stem to report has a helix of at least so many pairs.
    ///
    /// With `m` mismatches, at least `min_arm - m` pairs lie in at most `m + 1` helices. Their mean
    /// length, rounded up, is this quotient rounded down.
    pub fn long_helix(&self) -> usize {
        (self.min_arm / (self.max_mismatches + 1)).max(1)
    }

    /// How many positions on each side of a pair decide whether a stem of `min_arm` holds it.
    ///
    /// A stem that goes further has a pair among the last `max_mismatches + 1` of these, and is
    /// still long enough if it is cut there.
    pub fn context_radius(&self) -> usize {
        self.min_arm + self.max_mismatches
    }
}
