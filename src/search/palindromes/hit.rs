//! What the search for stems reports.

use std::ops::Range;

use crate::search::{Hit, columns};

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
    #[inline]
    pub fn start(&self) -> usize {
        self.pivot - self.arm
    }

    /// The position after the last symbol.
    #[inline]
    pub fn end(&self) -> usize {
        self.pivot + self.loop_len + self.arm
    }
}

impl Hit for Palindrome {
    columns! { |hit|
        "start" "i8" => Number(hit.start()),
        "end" "i8" => Number(hit.end()),
        "pivot" "i8" => Number(hit.pivot),
        "loop" "i8" => Number(hit.loop_len),
        "arm" "i8" => Number(hit.arm),
    }

    #[inline]
    fn position(&self) -> usize {
        self.pivot
    }

    #[inline]
    fn span(&self) -> Range<usize> {
        self.start()..self.end()
    }

    #[inline]
    fn paired(&self) -> impl AsRef<[Range<usize>]> {
        [self.start()..self.pivot, self.pivot + self.loop_len..self.end()]
    }

    #[inline]
    fn arm(&self) -> usize {
        self.arm
    }

    #[inline]
    fn shifted(self, distance: isize) -> Self {
        Self { pivot: self.pivot.wrapping_add_signed(distance), ..self }
    }

    fn pack(&self, put: impl FnMut(usize)) {
        [self.pivot, self.loop_len, self.arm].into_iter().for_each(put);
    }

    fn unpack(mut next: impl FnMut() -> usize) -> Self {
        Self { pivot: next(), loop_len: next(), arm: next() }
    }
}
