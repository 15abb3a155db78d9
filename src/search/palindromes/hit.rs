//! What the search for stems reports.

/// A site's maximal stem with no gap: `u c u'`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Palindrome {
    /// Where the loop `c` starts.
    pub pivot: usize,
    /// The length of the loop `c`.
    pub loop_len: usize,
    /// The length of `u`.
    pub arm: usize,
}

impl Palindrome {
    /// The position of the first symbol.
    pub fn start(&self) -> usize {
        self.pivot - self.arm
    }

    /// The position after the last symbol.
    pub fn end(&self) -> usize {
        self.pivot + self.loop_len + self.arm
    }
}
