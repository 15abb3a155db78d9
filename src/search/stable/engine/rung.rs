//! The coordinates that the sieve and the search of a site share.

/// Two positions of a window that face each other across a loop, like the ends of a ladder's rung.
/// Their bases may or may not pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rung {
    pub left: usize,
    pub right: usize,
}

impl Rung {
    /// The rung with this [centre](Self::centre) and [width](Self::width).
    #[inline(always)]
    pub fn around(centre: usize, width: usize) -> Self {
        Self { left: centre - width / 2, right: centre + width.div_ceil(2) }
    }

    /// The position halfway between the two, rounded down.
    #[inline(always)]
    pub fn centre(self) -> usize {
        (self.left + self.right) / 2
    }

    /// The distance between the two. A closing pair's width is one more than its loop's length.
    #[inline(always)]
    pub fn width(self) -> usize {
        self.right - self.left
    }

    /// The next rung away from the loop. It has the same centre, and is wider by 2.
    #[inline(always)]
    pub fn outward(self) -> Self {
        self.past_bulge(0)
    }

    /// The next rung outward if `bulge` bases are skipped, on the left if that is negative and
    /// otherwise on the right. The window's margin keeps this from passing position 0.
    #[inline(always)]
    pub fn past_bulge(self, bulge: isize) -> Self {
        Self {
            left: self.left - 1 - bulge.min(0).unsigned_abs(),
            right: self.right + 1 + bulge.max(0).unsigned_abs(),
        }
    }
}
