//! Bounds the gain of every stem from above, 64 centres at a time, and so rules out most sites.
//!
//! A pair is known by its *width*, the distance between its bases, and its *centre*. The next pair
//! outward has the same centre, so a lane of a vector follows one centre inward, and carries the
//! most that could be gained outside. All the sites of that centre share the answer. One *front* of
//! levels allows no bulge; another allows one, which leads to the first's levels at a centre nearby.
//!
//! The bound ignores `max_arm` and the ends of runs, which only take candidates away. A front starts
//! at a width that few stems reach, and takes the gain out there to be unbounded.

use std::ops::Range;

use fearless_simd::i8x64;
use fearless_simd::prelude::*;

use super::Goal;
use super::front::Front;
use super::levels::Levels;
use super::rows::{BLOCK, LANES, Rows, for_lanes, load, row_at, store};
use super::steps::{Facing, Steps, by_half, look_up};
use super::window::Window;
use crate::engine::Tuning;
use crate::runtime::vectors::vectorized;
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
    /// For how many numbers of mismatches left the levels through a bulge are kept. Those for the
    /// most bound the others too, and nearly as tightly if interruptions cost much.
    bulge_states: usize,
    vectors: bool,
    /// Whether to use AVX-512 where the processor has it.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    widest_vectors: bool,
}

/// What the sieve found out about one block.
#[derive(Default)]
pub(super) struct Block {
    first_centre: usize,
    bulge_states: usize,
    /// By width and mismatches left: from a helix that starts here, with its end, outward.
    after_bulge: Rows,
    /// Likewise, from a bulge just outside this pair.
    from_bulge: Rows,
    /// The closing pairs that passed, the widest first, each with the level of its stem.
    pub sites: Vec<(Rung, i8)>,
    steps: Steps,
    fronts: [Vec<Front>; 2],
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
        let row = rows
            .all()
            .get((right - left) * self.bulge_states + mismatches_left.min(self.bulge_states - 1));
        row.map_or(i8::MAX, |row| row[(left + right) / 2 - self.first_centre])
    }
}

impl Sieve {
    pub fn new(goal: &Goal, tuning: Tuning) -> Self {
        let limits = goal.limits;
        let shares_bulges =
            tuning.or_in_tests("shared bulges", goal.weights.interruption > 0, &[true, false]);
        // Each further pair is reached by about half as many stems, and costs a step in each lane.
        let (before_bulge, in_all) =
            tuning.or_in_tests("sieve depths", (9, 18), &[(0, 0), (2, 5), (9, 18)]);
        let width = |pairs: usize| limits.max_loop + 2 + 2 * pairs.min(limits.max_depth());
        let widest_bulged = (width(before_bulge) + 2 + limits.max_gap).max(width(in_all));
        Self {
            levels: Levels::new(goal, tuning),
            limits,
            widest: [widest_bulged, width(before_bulge)],
            bulge_states: if shares_bulges { 1 } else { limits.max_mismatches + 1 },
            vectors: tuning.vectors,
            widest_vectors: tuning.vectors
                && tuning.or_in_tests("widest vectors", true, &[true, false]),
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
        (block.first_centre, block.bulge_states) = (centres.start - shift, self.bulge_states);
        block.after_bulge.resize((self.widest[0] + 1) * self.bulge_states);
        block.from_bulge.resize((self.widest[1] + 1) * self.bulge_states);
        for fronts in &mut block.fronts {
            fronts.clear();
            fronts.resize(self.limits.max_mismatches + 1, Front::UNBOUNDED);
        }
        block.sites.clear();
        let next = centres.start + lanes.len();
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = fearless_simd::Level::new().as_avx512().filter(|_| self.widest_vectors)
        {
            simd.vectorize(
                #[inline(always)]
                || self.sweep(simd, window, &lanes, block),
            );
            return next;
        }
        vectorized!(self.vectors, |simd| self.sweep(simd, window, &lanes, block));
        next
    }

    #[inline(always)]
    fn sweep<V: Simd>(&self, simd: V, window: &Window, lanes: &Range<usize>, block: &mut Block) {
        let Self { limits, widest, bulge_states, .. } = *self;
        let (centre, states, narrowest) =
            (block.first_centre, limits.max_mismatches + 1, limits.min_loop + 1);
        let Block { steps, fronts: [plain, bulged], after_bulge, from_bulge, sites, .. } = block;
        for width in (narrowest..widest[usize::from(limits.max_gap == 0)] + 1).rev() {
            steps.read(simd, &self.levels, window, centre, width);
            for state in (0..states).rev() {
                let slot = state.min(bulge_states - 1);
                let (row, is_kept) = (width * bulge_states + slot, state + bulge_states >= states);
                // Two pairs and a bulge lie inside the helix after it.
                if limits.max_gap > 0 && width >= narrowest + 5 {
                    Front::advance(simd, &mut plain[..state + 1], steps, width, None);
                    if is_kept {
                        let (starts, after) =
                            (plain[state].starts(width), &mut after_bulge.all_mut()[row]);
                        for_lanes!(|lane| {
                            let helix_end = load(simd, &steps.helix_end.0, lane);
                            store(after, lane, load(simd, starts, lane).saturating_add(helix_end));
                        });
                    }
                }
                if width <= widest[1] {
                    let mut other = &steps.end.0;
                    if limits.max_gap > 0 && width >= narrowest + 2 {
                        if is_kept {
                            let best = &mut from_bulge.all_mut()[row];
                            self.bulges(simd, steps, after_bulge, (width, slot), best);
                        }
                        other = &from_bulge.all()[row];
                    }
                    Front::advance(simd, &mut bulged[..state + 1], steps, width, Some(other));
                }
            }
            let Some(needed) = self.levels.needed.get(width - narrowest) else { continue };
            let stems = bulged[states - 1].starts(width);
            let (closing, ends) =
                (Facing::new(window, centre, width), Facing::new(window, centre, width - 2));
            for_lanes!(|lane| {
                let needed =
                    by_half(&self.levels, needed, closing.load(simd, lane), ends.load(simd, lane));
                let mut passing = load(simd, stems, lane).simd_ge(needed).to_bitmask();
                while passing != 0 {
                    let lane = lane + passing.trailing_zeros() as usize;
                    if lanes.contains(&lane) {
                        let left = centre + lane - width / 2;
                        sites.push((Rung { left, right: left + width }, stems[lane]));
                    }
                    passing &= passing - 1;
                }
            });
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
        let (levels, states) = (after_bulge.flat(), self.bulge_states);
        let sides = |gap: usize| {
            let right = ((width + 2 + gap) * states + state) * BLOCK + (gap + width % 2) / 2;
            [row_at(levels, right - gap), row_at(levels, right)]
        };
        let mut longer = [i8x64::splat(simd, i8::MIN); BLOCK / LANES];
        for gap in 2..self.limits.max_gap + 1 {
            let ([left, right], step) = (sides(gap), i8x64::splat(simd, self.levels.bulge[gap]));
            for_lanes!(|lane| {
                let level =
                    load(simd, left, lane).max(load(simd, right, lane)).saturating_add(step);
                longer[lane / LANES] = longer[lane / LANES].max(level);
            });
        }
        let [left, right] = sides(1);
        for_lanes!(|lane| {
            let single = load(simd, left, lane).max(load(simd, right, lane));
            let step = look_up(&self.levels.single_bulge, load(simd, &steps.pair.0, lane));
            let longer = longer[lane / LANES].saturating_add(load(simd, &steps.helix_end.0, lane));
            store(best, lane, single.saturating_add(step).max(longer));
        });
    }
}
