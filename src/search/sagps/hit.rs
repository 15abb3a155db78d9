//! What a search reports.

use std::iter::repeat_n;
use std::ops::Range;

/// The arm that holds the gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// `w g u c u' w'`
    Left,
    /// `w u c u' g w'`
    Right,
}

impl Side {
    /// `"left"` or `"right"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
        }
    }
}

/// The paper's two classes of hit. `as u8` gives the number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SagpType {
    /// The inner part is the site's maximal stem.
    One = 1,
    /// The inner part is shorter, and the outer part is a single pair.
    Two = 2,
}

/// A single-arm-gapped palindrome: `w g u c u' w'` or `w u c u' g w'`.
///
/// Positions are 0-based. Hits compare in the order that the default algorithm yields them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Sagp {
    /// Where the loop `c` starts.
    pub pivot: usize,
    /// The length of the loop `c`.
    pub loop_len: usize,
    /// The arm that holds the gap.
    pub side: Side,
    /// The length of the gap `g`.
    pub gap: usize,
    /// The length of `w`.
    pub outer: usize,
    /// The length of `u`.
    pub inner: usize,
    /// Whether `u` is as long as the site allows.
    pub kind: SagpType,
}

impl Sagp {
    /// The number of pairs, `inner + outer`.
    pub fn arm(&self) -> usize {
        self.inner + self.outer
    }

    /// The position of the first symbol.
    pub fn start(&self) -> usize {
        self.pivot - self.arm() - self.gap_on(Side::Left)
    }

    /// The position after the last symbol.
    pub fn end(&self) -> usize {
        self.pivot + self.loop_len + self.arm() + self.gap_on(Side::Right)
    }

    /// The paper's `(i, |w|, |g|, |u|)`.
    pub fn quadruple(&self) -> (usize, usize, usize, usize) {
        (self.pivot, self.outer, self.gap, self.inner)
    }

    /// Where `w`, `u`, `u'` and `w'` lie.
    pub fn paired_ranges(&self) -> [Range<usize>; 4] {
        let (start, end, after_loop) = (self.start(), self.end(), self.pivot + self.loop_len);
        [
            start..start + self.outer,
            self.pivot - self.inner..self.pivot,
            after_loop..after_loop + self.inner,
            end - self.outer..end,
        ]
    }

    /// The structure of `start..end` in dot-bracket notation.
    pub fn dot_bracket(&self) -> String {
        let mut structure = String::new();
        write_dot_bracket(&self.paired_ranges(), &mut structure);
        structure
    }

    fn gap_on(&self, side: Side) -> usize {
        if self.side == side { self.gap } else { 0 }
    }
}

/// Appends the structure of the `paired` ranges, whose first half pair with the second.
pub(crate) fn write_dot_bracket(paired: &[Range<usize>], out: &mut String) {
    let mut position = paired[0].start;
    for (index, range) in paired.iter().enumerate() {
        out.extend(repeat_n('.', range.start - position));
        out.extend(repeat_n(if 2 * index < paired.len() { '(' } else { ')' }, range.len()));
        position = range.end;
    }
}
