//! Which pieces of the text are seeds.

use crate::search::palindromes::repeats::Bounds;

/// Longer seeds would cost more to hash than they save.
pub(super) const MAX_HELIX: usize = 128;
pub(super) const MAX_STRIDE: usize = 6;
/// Pairs of coprime strides, whose product is within a vector.
const STRIDES: [(usize, usize); 6] = [(1, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, MAX_STRIDE)];

/// A left seed ends at each multiple of one stride, and a right seed starts at each multiple of the
/// other. As these are coprime, two seeds face each other once in every [`Self::spacing`] pairs.
/// Grabowski and Bieniecki, "copMEM", Bioinformatics, 2019.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Every stem has a helix this long, and every such helix holds two facing seeds.
    pub helix: usize,
    pub left_stride: usize,
    pub right_stride: usize,
}

impl Shape {
    /// The shapes that would serve. In a repeat family, seeds much shorter than the helix would
    /// match far more often than it does.
    pub(in super::super) fn all(bounds: &Bounds) -> impl Iterator<Item = Self> + Clone {
        let helix = (bounds.min_arm / (bounds.max_mismatches + 1)).min(MAX_HELIX);
        let shapes =
            STRIDES.map(|(left_stride, right_stride)| Self { helix, left_stride, right_stride });
        shapes.into_iter().filter(move |shape| helix > 0 && shape.spacing() <= 1 + helix / 4)
    }

    #[inline]
    pub fn spacing(&self) -> usize {
        self.left_stride * self.right_stride
    }

    #[inline]
    pub fn seed_len(&self) -> usize {
        self.helix + 1 - self.spacing()
    }

    /// How far from the loop a stem's first two facing seeds can lie.
    #[inline]
    pub(in super::super) fn reach(&self, bounds: &Bounds) -> usize {
        bounds.max_mismatches * self.helix + self.spacing() - 1
    }
}
