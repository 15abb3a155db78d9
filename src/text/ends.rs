//! Pieces laid end to end, known by where each ends.

use std::ops::Range;

/// Where the `index`th piece lies.
#[inline]
pub(crate) fn nth_range(ends: &[usize], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |previous| ends[previous])..ends[index]
}

/// The index of the piece that holds `position`.
#[inline]
pub(crate) fn index_at(ends: &[usize], position: usize) -> usize {
    ends.partition_point(|&end| end <= position)
}
