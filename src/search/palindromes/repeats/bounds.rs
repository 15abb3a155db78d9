//! The numbers that define a search.

use crate::search::palindromes::PalindromeOptions;
use crate::text::Text;

/// The options, cut down to what the text has room for.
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

    pub fn loops(&self) -> usize {
        self.max_loop + 1 - self.min_loop
    }

    /// How many more pairs a loop could hold.
    #[inline(always)]
    pub fn room(&self, loop_len: usize) -> usize {
        (loop_len - self.min_loop) / 2
    }
}
