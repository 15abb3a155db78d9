//! The shapes that a hairpin may have, and the one that it has.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

use crate::search::sagps::Side;

pub(super) const MAX_MISMATCHES: usize = 3;
pub(super) const MAX_ARM: usize = 200;
const MAX_HELICES: usize = MAX_MISMATCHES + 2;

/// The bounds on a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Limits {
    pub min_loop: usize,
    pub max_loop: usize,
    pub max_gap: usize,
    pub max_mismatches: usize,
    pub max_arm: usize,
}

impl Limits {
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
pub(crate) struct Shape {
    pub loop_len: u8,
    pub arm: u8,
    /// The length of the bulge: negative on the 5′ arm, positive on the 3′ arm.
    pub bulge: i8,
    /// How many pairs lie between the loop and the bulge, or 0.
    pub bulge_after: u8,
    /// Likewise for each mismatch, from the loop outward.
    pub mismatches_after: [u8; MAX_MISMATCHES],
}

impl Shape {
    pub fn mismatches(&self) -> usize {
        self.mismatches_after.iter().filter(|&&pairs| pairs > 0).count()
    }

    /// The pairs of the helix that closes the loop.
    pub fn first_helix(&self) -> u8 {
        let ends = [self.mismatches_after[0], self.bulge_after];
        ends.into_iter().filter(|&pairs| pairs > 0).fold(self.arm, u8::min)
    }

    /// The bulged bases on the 5′ (left) or the 3′ arm.
    pub fn gap_on(&self, side: Side) -> usize {
        let is_there = (self.bulge < 0) == (side == Side::Left);
        if is_there { self.bulge.unsigned_abs().into() } else { 0 }
    }

    /// The number of bases on one side of the loop.
    pub fn arm_len(&self, side: Side) -> usize {
        usize::from(self.arm) + self.mismatches() + self.gap_on(side)
    }

    pub fn span(&self) -> usize {
        self.arm_len(Side::Left) + usize::from(self.loop_len) + self.arm_len(Side::Right)
    }

    /// The parts that pair, counted from the 5′ end.
    #[inline]
    pub fn paired(&self) -> Paired {
        let helices = self.mismatches() + usize::from(self.bulge != 0) + 1;
        let mut paired = Paired { parts: Default::default(), len: 2 * helices };
        let mut left = self.arm_len(Side::Left);
        let (mut right, mut pairs) = (left + usize::from(self.loop_len), 0);
        for helix in 0..helices {
            let ends = self.mismatches_after.into_iter().chain([self.bulge_after]);
            let end = ends.filter(|&end| end > pairs).fold(self.arm, u8::min);
            let len = usize::from(end - pairs);
            paired.parts[helices - 1 - helix] = left - len..left;
            paired.parts[helices + helix] = right..right + len;
            let skip = |side| if end == self.bulge_after { self.gap_on(side) } else { 1 };
            left = (left - len).saturating_sub(skip(Side::Left));
            (right, pairs) = (right + len + skip(Side::Right), end);
        }
        paired
    }

    /// Whether its dot-bracket string sorts before that of a shape with the same arm lengths. It
    /// does if it has a bracket where the other has a dot, at their first difference.
    pub fn sorts_before(&self, other: &Self) -> bool {
        fn dots(paired: &Paired) -> impl Iterator<Item = (Reverse<usize>, usize)> {
            let between = paired.as_ref().array_windows().filter(|[a, b]| a.end < b.start);
            between.map(|[before, after]| (Reverse(before.end), after.start))
        }
        dots(&self.paired()).lt(dots(&other.paired()))
    }

    /// The shape that has this dot-bracket string, if a search could report one.
    #[cfg(any(feature = "python", test))]
    pub fn parse(structure: &str) -> Option<Self> {
        use super::energy::{MAX_UNPAIRED, MIN_LOOP};
        let (inner_end, inner_start) = (structure.find(')')?, structure.rfind('(')? + 1);
        let loop_marks = structure.get(inner_start..inner_end)?;
        let (mut left, mut right) = (&structure[..inner_start], &structure[inner_end..]);
        let mut shape = Self { loop_len: loop_marks.len().try_into().ok()?, ..Self::default() };
        loop {
            let outside = (left.trim_end_matches('.'), right.trim_start_matches('.'));
            let dots = [left.len() - outside.0.len(), right.len() - outside.1.len()];
            (left, right) = outside;
            let (mismatches, is_first) = (shape.mismatches(), shape.arm == 0);
            match dots {
                [0, 0] if is_first => {}
                [1, 1] => *shape.mismatches_after.get_mut(mismatches)? = shape.arm,
                [gap, 0] | [0, gap] if shape.bulge == 0 && (1..=MAX_UNPAIRED).contains(&gap) => {
                    (shape.bulge, shape.bulge_after) = (dots[1] as i8 - dots[0] as i8, shape.arm);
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

/// Both strands of each helix, in order.
pub(crate) struct Paired {
    parts: [Range<usize>; 2 * MAX_HELICES],
    len: usize,
}

impl AsRef<[Range<usize>]> for Paired {
    fn as_ref(&self) -> &[Range<usize>] {
        &self.parts[..self.len]
    }
}

impl AsMut<[Range<usize>]> for Paired {
    fn as_mut(&mut self) -> &mut [Range<usize>] {
        &mut self.parts[..self.len]
    }
}
