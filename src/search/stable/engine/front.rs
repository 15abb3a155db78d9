//! The levels that the sieve carries inward.

use fearless_simd::prelude::*;

use super::rows::{BLOCK, LANES, Row, for_lanes, load, store};
use super::steps::Steps;

/// The levels of the last few widths, for one number of mismatches left.
#[derive(Clone)]
pub(super) struct Front {
    /// From a helix that starts here, and so must go on.
    starts: [Row; 4],
    /// From a helix that may end here.
    may_end: [Row; 2],
}

impl Front {
    pub const UNBOUNDED: Self =
        Self { starts: [Row([i8::MAX; _]); _], may_end: [Row([i8::MAX; _]); _] };

    #[inline(always)]
    pub fn starts(&self, width: usize) -> &[i8; BLOCK] {
        &self.starts[width % 4].0
    }

    /// Moves the last of `fronts` in to `width`. A mismatch leads to the one before it, which must
    /// not have moved yet, and a bulge to `bulged`.
    #[inline(always)]
    pub fn advance<V: Simd>(
        simd: V,
        fronts: &mut [Self],
        steps: &Steps,
        width: usize,
        bulged: Option<&[i8; BLOCK]>,
    ) {
        // Each arm gets a loop of its own, with no test inside.
        match fronts {
            [.., fewer, front] => {
                front.step(simd, steps, width, [Some(fewer.starts(width + 4)), bulged])
            }
            [front] => front.step(simd, steps, width, [None, bulged]),
            [] => {}
        }
    }

    #[inline(always)]
    fn step<V: Simd>(
        &mut self,
        simd: V,
        steps: &Steps,
        width: usize,
        [past_mismatch, bulged]: [Option<&[i8; BLOCK]>; 2],
    ) {
        let (starts, may_end) = (&mut self.starts[width % 4].0, &mut self.may_end[width % 2].0);
        for_lanes!(|lane| {
            let start = load(simd, may_end, lane).saturating_add(load(simd, &steps.stack.0, lane));
            let start = start.min(load(simd, &steps.cap.0, lane));
            let mut best = start.max(load(simd, &steps.end.0, lane));
            if let Some(past) = past_mismatch {
                let step = load(simd, &steps.mismatch.0, lane);
                best = best.max(load(simd, past, lane).saturating_add(step));
            }
            if let Some(bulged) = bulged {
                best = best.max(load(simd, bulged, lane));
            }
            store(starts, lane, start);
            store(may_end, lane, best);
        });
    }
}
