//! Bounds the gain of every stem from above, 32 centres at a time, and so rules out most sites.
//!
//! A pair is known by its *width*, the distance between its bases, and its *centre*. The next pair
//! outward has the same centre, so a lane of a vector follows one centre inward, and carries the
//! most that could be gained outside. All the sites of that centre share the answer. One *front* of
//! levels allows no bulge; another allows one, which leads to the first's levels at a centre nearby.
//!
//! The bound ignores `max_arm` and the ends of runs, which only take candidates away. A front starts
//! at a width that few stems reach, and takes the gain out there to be unbounded.

use std::ops::Range;

use fearless_simd::i8x32;
use fearless_simd::prelude::*;

use super::levels::Levels;
use super::rows::{BLOCK, LANES, Row, Rows, for_lanes, load, row_at, store};
use super::steps::{Facing, Steps, by_half, look_up};
use super::window::Window;
use crate::engine::Tuning;
use crate::engine::vectors::vectorized;
use crate::search::stable::shape::Limits;

/// The two bases of a pair, as positions in a [`Window`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Rung {
    pub left: usize,
    pub right: usize,
}

pub(super) struct Sieve {
    pub levels: Levels,
    limits: Limits,
    /// The widths at which the front with no bulge and the front with one start.
    widest: [usize; 2],
    vectors: bool,
}

/// What the sieve found out about one block.
#[derive(Default)]
pub(super) struct Block {
    first_centre: usize,
    /// How many mismatches may be left: one more than the most.
    states: usize,
    /// By width and mismatches left: from a helix that starts here, with its end, outward.
    after_bulge: Rows,
    /// Likewise, from a bulge just outside this pair.
    from_bulge: Rows,
    /// The closing pairs that passed, each with the level of its stem.
    pub sites: Vec<(Rung, i8)>,
    steps: Steps,
    fronts: [Vec<Front>; 2],
}

/// The levels of the last few widths, for one number of mismatches left.
#[derive(Clone, Default)]
struct Front {
    /// From a helix that starts here, and so must go on.
    starts: [Row; 4],
    /// From a helix that may end here.
    may_end: [Row; 2],
}

impl Block {
    #[inline]
    pub fn after_bulge(&self, rung: Rung, mismatches_left: usize) -> i8 {
        self.level(&self.after_bulge, rung, mismatches_left)
    }

    #[inline]
    pub fn with_bulge(&self, rung: Rung, mismatches_left: usize) -> i8 {
        self.level(&self.from_bulge, rung, mismatches_left)
    }

    #[inline]
    fn level(&self, rows: &Rows, Rung { left, right }: Rung, mismatches_left: usize) -> i8 {
        let row = rows.all().get((right - left) * self.states + mismatches_left);
        row.map_or(i8::MAX, |row| row[(left + right) / 2 - self.first_centre])
    }
}

impl Sieve {
    pub fn new(levels: Levels, limits: Limits, tuning: Tuning) -> Self {
        // Each further pair is reached by about half as many stems, and costs a step in each lane.
        let (before_bulge, in_all) = tuning.or_in_tests((9, 18), &[(0, 0), (2, 5), (9, 18)]);
        let width = |pairs: usize| limits.max_loop + 2 + 2 * pairs.min(limits.max_depth());
        let widest_bulged = (width(before_bulge) + 2 + limits.max_gap).max(width(in_all));
        Self {
            levels,
            limits,
            widest: [widest_bulged, width(before_bulge)],
            vectors: tuning.vectors,
        }
    }

    /// How far beyond the centres that it is given the sieve, or a site's search, reads.
    pub fn margin(&self) -> usize {
        self.widest[0] / 2 + 3 + self.limits.max_gap + BLOCK
    }

    /// Sieves the first of `centres` into `block`, and returns where the rest start.
    pub fn mark(&self, window: &Window, centres: Range<usize>, block: &mut Block) -> usize {
        // A bulge moves the centre by half its length. The lanes that near a block's ends only
        // serve the others, and their own levels through a bulge mean nothing.
        let shift = self.limits.max_gap.div_ceil(2);
        let lanes = shift..(shift + centres.len()).min(BLOCK - shift);
        let states = self.limits.max_mismatches + 1;
        (block.first_centre, block.states) = (centres.start - shift, states);
        block.after_bulge.resize((self.widest[0] + 1) * states);
        block.from_bulge.resize((self.widest[1] + 1) * states);
        block.fronts.iter_mut().for_each(|fronts| fronts.resize(states, Front::default()));
        block.sites.clear();
        vectorized!(self.vectors, |simd| self.sweep(simd, window, &lanes, block));
        centres.start + lanes.len()
    }

    #[inline(always)]
    fn sweep<V: Simd>(&self, simd: V, window: &Window, lanes: &Range<usize>, block: &mut Block) {
        let Self { levels, limits, widest, .. } = self;
        let (centre, states, narrowest) = (block.first_centre, block.states, limits.min_loop + 1);
        let Block { steps, fronts: [plain, bulged], after_bulge, from_bulge, sites, .. } = block;
        for front in plain.iter_mut().chain(bulged.iter_mut()) {
            *front = Front { starts: [Row([i8::MAX; _]); _], may_end: [Row([i8::MAX; _]); _] };
        }
        for width in (narrowest..widest[usize::from(limits.max_gap == 0)] + 1).rev() {
            steps.read(simd, levels, window, centre, width);
            // A state reads what the one below it held before this width.
            for state in (0..states).rev() {
                let row = width * states + state;
                // Two pairs and a bulge lie inside the helix after it.
                if limits.max_gap > 0 && width >= narrowest + 5 {
                    advance(simd, steps, &mut plain[..state + 1], width, &steps.end.0);
                    let (starts, after) =
                        (&plain[state].starts[width % 4].0, &mut after_bulge.all_mut()[row]);
                    for_lanes!(|lane| {
                        let helix_end = load(simd, &steps.helix_end.0, lane);
                        store(after, lane, load(simd, starts, lane).saturating_add(helix_end));
                    });
                }
                if width <= widest[1] {
                    let mut other = &steps.end.0;
                    if limits.max_gap > 0 && width >= narrowest + 2 {
                        self.bulges(
                            simd,
                            steps,
                            after_bulge,
                            (width, state),
                            &mut from_bulge.all_mut()[row],
                        );
                        other = &from_bulge.all()[row];
                    }
                    advance(simd, steps, &mut bulged[..state + 1], width, other);
                }
            }
            if let Some(needed) = levels.needed.get(width - narrowest) {
                let stems = &bulged[states - 1].starts[width % 4].0;
                let (closing, ends) =
                    (Facing::new(window, centre, width), Facing::new(window, centre, width - 2));
                let mut passing = [0; BLOCK / 64];
                for_lanes!(|lane| {
                    let pair = look_up(&levels.pair, closing.load(simd, lane));
                    let needed = by_half(needed, pair, ends.load(simd, lane));
                    passing[lane / 64] |=
                        load(simd, stems, lane).simd_ge(needed).to_bitmask() << (lane % 64);
                });
                for (word, mut bits) in passing.into_iter().enumerate() {
                    while bits != 0 {
                        let lane = 64 * word + bits.trailing_zeros() as usize;
                        if lanes.contains(&lane) {
                            let left = centre + lane - width / 2;
                            sites.push((Rung { left, right: left + width }, stems[lane]));
                        }
                        bits &= bits - 1;
                    }
                }
            }
        }
    }

    /// Sets `best` to the levels through a bulge just outside the pairs of `width`.
    #[inline(always)]
    fn bulges<V: Simd>(
        &self,
        simd: V,
        steps: &Steps,
        after_bulge: &Rows,
        (width, state): (usize, usize),
        best: &mut [i8; BLOCK],
    ) {
        let (levels, states) = (after_bulge.flat(), self.limits.max_mismatches + 1);
        let sides = |gap: usize| {
            let right = ((width + 2 + gap) * states + state) * BLOCK + (gap + width % 2) / 2;
            [row_at(levels, right - gap), row_at(levels, right)]
        };
        let mut longer = [i8x32::splat(simd, i8::MIN); BLOCK / LANES];
        for gap in 2..self.limits.max_gap + 1 {
            let ([left, right], step) = (sides(gap), i8x32::splat(simd, self.levels.bulge[gap]));
            for_lanes!(|lane| {
                let level =
                    load(simd, left, lane).max(load(simd, right, lane)).saturating_add(step);
                longer[lane / LANES] = longer[lane / LANES].max(level);
            });
        }
        let [left, right] = sides(1);
        for_lanes!(|lane| {
            let single = load(simd, left, lane).max(load(simd, right, lane));
            let single = single.saturating_add(load(simd, &steps.single_bulge.0, lane));
            let longer = longer[lane / LANES].saturating_add(load(simd, &steps.helix_end.0, lane));
            store(best, lane, single.max(longer));
        });
    }
}

/// Moves the last of `fronts` in to `width`. `other` is one more way on from there.
#[inline(always)]
fn advance<V: Simd>(
    simd: V,
    steps: &Steps,
    fronts: &mut [Front],
    width: usize,
    other: &[i8; BLOCK],
) {
    let Some((front, below)) = fronts.split_last_mut() else { return };
    let (starts, may_end) = (&mut front.starts[width % 4].0, &mut front.may_end[width % 2].0);
    let past_mismatch = below.last().map(|below| &below.starts[width % 4].0);
    for_lanes!(|lane| {
        let start = load(simd, may_end, lane).saturating_add(load(simd, &steps.stack.0, lane));
        let start = start.min(load(simd, &steps.cap.0, lane));
        let mut best = start.max(load(simd, &steps.end.0, lane)).max(load(simd, other, lane));
        if let Some(past) = past_mismatch {
            best = best.max(load(simd, past, lane).saturating_add(load(
                simd,
                &steps.mismatch.0,
                lane,
            )));
        }
        store(starts, lane, start);
        store(may_end, lane, best);
    });
}
