//! The recurrence of the sieve, which carries the levels of a block inward one width at a time.

use fearless_simd::prelude::*;

use super::rows::{BLOCK, CentreRow, LANES, for_lanes, load, store};
use super::steps::Steps;

/// The levels of the last few widths, for one number of mismatches and bulges left. The
/// [sieve's header](super) defines `starting` and `going_on`.
///
/// Each array is a ring: the row of width `w` overwrites that of `w + 4` in `starting`, and that of
/// `w + 2` in `going_on`.
#[derive(Clone)]
pub(super) struct Front {
    /// The rows are by width modulo 4, since a mismatch leads to the rung that is wider by 4.
    starting: [CentreRow; 4],
    /// The rows are by width modulo 2, since a stack leads to the rung that is wider by 2.
    going_on: [CentreRow; 2],
}

impl Front {
    /// The front before its first step, when nothing is known of the rungs outside.
    pub const UNBOUNDED: Self =
        Self { starting: [CentreRow([i8::MAX; _]); _], going_on: [CentreRow([i8::MAX; _]); _] };

    /// The levels if a helix starts at `width`, which must be one of the last four.
    #[inline(always)]
    pub fn starting(&self, width: usize) -> &[i8; BLOCK] {
        &self.starting[width % 4]
    }

    /// Moves `fronts[mismatches_left]` in to `width`. `bulging` holds the levels through a bulge.
    ///
    /// A mismatch leads to the front with one mismatch fewer. That must not have moved yet, for its
    /// move replaces the row that is needed here.
    #[inline(always)]
    pub fn advance<V: Simd>(
        simd: V,
        fronts: &mut [Self],
        mismatches_left: usize,
        steps: &Steps,
        width: usize,
        bulging: Option<&[i8; BLOCK]>,
    ) {
        let (with_fewer, rest) = fronts.split_at_mut(mismatches_left);
        let front = &mut rest[0];
        // With two calls, each case gets a loop of its own that has no test inside.
        match with_fewer.last() {
            Some(fewer) => front.step(simd, steps, width, Some(fewer.starting(width + 4)), bulging),
            None => front.step(simd, steps, width, None, bulging),
        }
    }

    #[inline(always)]
    fn step<V: Simd>(
        &mut self,
        simd: V,
        steps: &Steps,
        width: usize,
        past_mismatch: Option<&[i8; BLOCK]>,
        bulging: Option<&[i8; BLOCK]>,
    ) {
        let starting_row = &mut self.starting[width % 4];
        let going_on_row = &mut self.going_on[width % 2];
        for_lanes!(|lane| {
            let outside = load(simd, going_on_row, lane);
            let stacked = outside.saturating_add(load(simd, &steps.stack, lane));
            let starting = stacked.min(load(simd, &steps.cap, lane));
            let mut going_on = starting.max(load(simd, &steps.ending, lane));
            if let Some(past_mismatch) = past_mismatch {
                let step = load(simd, &steps.mismatch, lane);
                going_on = going_on.max(load(simd, past_mismatch, lane).saturating_add(step));
            }
            if let Some(bulging) = bulging {
                going_on = going_on.max(load(simd, bulging, lane));
            }
            store(starting_row, lane, starting);
            store(going_on_row, lane, going_on);
        });
    }
}
