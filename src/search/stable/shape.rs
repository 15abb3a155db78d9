//! The shapes that a hairpin may have, and the one that it has.
//!
//! A hairpin is read from 5′ to 3′ on its own strand, so its left arm is the 5′ one. Its pairs are
//! counted from the loop outward:
//!
//! ```text
//!   ((.(((..((....))))).))     loop_len 4, arm 7, bulge −2, bulge_after 2, mismatches_after [5]
//! ```

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

/// The highest `max_mismatches`. A shape has a byte for each.
pub(super) const MAX_MISMATCHES: usize = 3;
/// The highest `max_arm`. With it, the bases of an arm can still be counted in a byte.
pub(super) const MAX_ARM: usize = 200;
/// Each mismatch and the bulge add a helix to the first.
const MAX_HELICES: usize = MAX_MISMATCHES + 2;

/// The bounds on a candidate's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ShapeLimits {
    pub min_loop: usize,
    pub max_loop: usize,
    /// The most bases in the bulge.
    pub max_gap: usize,
    pub max_mismatches: usize,
    /// The most pairs.
    pub max_arm: usize,
}

impl ShapeLimits {
    pub fn loops(&self) -> RangeInclusive<usize> {
        self.min_loop..=self.max_loop
    }

    /// The most bases on an arm without a bulge.
    pub fn max_depth(&self) -> usize {
        self.max_arm + self.max_mismatches
    }

    /// The most bases on an arm.
    pub fn max_arm_len(&self) -> usize {
        self.max_depth() + self.max_gap
    }
}

/// Which bases of a hairpin pair, as read on its own strand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct HairpinShape {
    pub loop_len: u8,
    /// The number of pairs.
    pub arm: u8,
    /// The length of the bulge: negative on the left arm, positive on the right, and 0 for none.
    pub bulge: i8,
    /// How many pairs lie between the loop and the bulge, or 0.
    pub bulge_after: u8,
    /// How many pairs lie between the loop and each mismatch, the nearest first, and then zeros.
    pub mismatches_after: [u8; MAX_MISMATCHES],
}

impl HairpinShape {
    pub fn mismatches(&self) -> usize {
        self.mismatches_after.iter().filter(|&&pairs| pairs > 0).count()
    }

    /// The pairs of the helix that closes the loop.
    pub fn first_helix(&self) -> u8 {
        let ends = [self.mismatches_after[0], self.bulge_after];
        ends.into_iter().filter(|&pairs| pairs > 0).fold(self.arm, u8::min)
    }

    /// The number of bases before the loop.
    pub fn left_arm_len(&self) -> usize {
        usize::from(self.arm) + self.mismatches() + self.left_gap()
    }

    /// The number of bases after the loop.
    pub fn right_arm_len(&self) -> usize {
        usize::from(self.arm) + self.mismatches() + self.right_gap()
    }

    /// The number of bases in all.
    pub fn span(&self) -> usize {
        self.left_arm_len() + usize::from(self.loop_len) + self.right_arm_len()
    }

    fn left_gap(&self) -> usize {
        self.bulge.min(0).unsigned_abs().into()
    }

    fn right_gap(&self) -> usize {
        self.bulge.max(0).unsigned_abs().into()
    }

    /// The shape in which this many of the innermost `pairs` have become part of the loop.
    #[inline]
    pub fn opened(self, pairs: u8) -> Self {
        debug_assert!(self.first_helix() >= pairs + 2, "a helix keeps two pairs");
        Self {
            loop_len: self.loop_len + 2 * pairs,
            arm: self.arm - pairs,
            bulge: self.bulge,
            bulge_after: self.bulge_after.saturating_sub(pairs),
            mismatches_after: self.mismatches_after.map(|after| after.saturating_sub(pairs)),
        }
    }

    /// The ranges that pair, counted from the hairpin's first base.
    #[inline]
    pub fn paired(&self) -> PairedRanges {
        let helices = self.mismatches() + usize::from(self.bulge != 0) + 1;
        let mut paired = PairedRanges { parts: Default::default(), len: 2 * helices };
        // Going outward, the next helix has the bases before `left` and those from `right` on.
        let mut left = self.left_arm_len();
        let mut right = left + usize::from(self.loop_len);
        let mut pairs_inside = 0;
        for helix in 0..helices {
            let interruptions = self.mismatches_after.into_iter().chain([self.bulge_after]);
            let end = interruptions.filter(|&after| after > pairs_inside).fold(self.arm, u8::min);
            let len = usize::from(end - pairs_inside);
            paired.parts[helices - 1 - helix] = left - len..left;
            paired.parts[helices + helix] = right..right + len;
            let (skip_left, skip_right) =
                if end == self.bulge_after { (self.left_gap(), self.right_gap()) } else { (1, 1) };
            left = (left - len).saturating_sub(skip_left);
            right += len + skip_right;
            pairs_inside = end;
        }
        paired
    }

    /// Whether its dot-bracket string sorts before that of a shape with the same arm lengths. It
    /// does if it has a bracket where the other has a dot, at their first difference.
    #[inline(never)]
    pub fn sorts_before(self, other: Self) -> bool {
        /// A key for each run of dots. One that starts later, or else ends sooner, sorts first.
        fn dots(paired: &PairedRanges) -> impl Iterator<Item = (Reverse<usize>, usize)> {
            let between = paired.as_ref().array_windows().filter(|[a, b]| a.end < b.start);
            between.map(|[before, after]| (Reverse(before.end), after.start))
        }
        debug_assert_eq!(self.left_arm_len(), other.left_arm_len());
        debug_assert_eq!(self.right_arm_len(), other.right_arm_len());
        dots(&self.paired()).lt(dots(&other.paired()))
    }

    /// The shape that has this dot-bracket string, if a search could report one.
    #[cfg(any(feature = "python", test))]
    pub fn parse(structure: &str) -> Option<Self> {
        use super::energy::{MAX_UNPAIRED, MIN_LOOP};
        let loop_start = structure.rfind('(')? + 1;
        let loop_end = structure.find(')')?;
        let loop_marks = structure.get(loop_start..loop_end)?;
        let mut shape = Self { loop_len: loop_marks.len().try_into().ok()?, ..Self::default() };
        // Each round takes an interruption and then a helix off the inner ends of the two arms.
        let (mut left, mut right) = (&structure[..loop_start], &structure[loop_end..]);
        loop {
            let (left_rest, right_rest) =
                (left.trim_end_matches('.'), right.trim_start_matches('.'));
            let dots = [left.len() - left_rest.len(), right.len() - right_rest.len()];
            (left, right) = (left_rest, right_rest);
            let mismatches = shape.mismatches();
            match dots {
                [0, 0] if shape.arm == 0 => {}
                [1, 1] => *shape.mismatches_after.get_mut(mismatches)? = shape.arm,
                [gap, 0] | [0, gap] if shape.bulge == 0 && (1..=MAX_UNPAIRED).contains(&gap) => {
                    shape.bulge = dots[1] as i8 - dots[0] as i8;
                    shape.bulge_after = shape.arm;
                }
                _ => return None,
            }
            let facing = left.bytes().rev().zip(right.bytes());
            let pairs = facing.take_while(|&marks| marks == (b'(', b')')).count();
            if pairs < 2 || usize::from(shape.arm) + pairs > MAX_ARM {
                return None;
            }
            (left, right) = (&left[..left.len() - pairs], &right[pairs..]);
            shape.arm += pairs as u8;
            if left.is_empty() && right.is_empty() {
                let is_loop = (MIN_LOOP..=MAX_UNPAIRED).contains(&loop_marks.len());
                return (is_loop && loop_marks.bytes().all(|mark| mark == b'.')).then_some(shape);
            }
        }
    }
}

/// The ranges of a hairpin that pair, from left to right. Each helix has one on each arm.
pub(crate) struct PairedRanges {
    parts: [Range<usize>; 2 * MAX_HELICES],
    len: usize,
}

impl AsRef<[Range<usize>]> for PairedRanges {
    fn as_ref(&self) -> &[Range<usize>] {
        &self.parts[..self.len]
    }
}

impl AsMut<[Range<usize>]> for PairedRanges {
    fn as_mut(&mut self) -> &mut [Range<usize>] {
        &mut self.parts[..self.len]
    }
}
