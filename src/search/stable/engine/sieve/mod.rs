//! Bounds from above what any stem could gain, for a block of sites at once, and so rules out most.
//!
//! # Working inward
//!
//! The *gain* of a part of a stem is minus its cost. The most that a stem can gain outside one of
//! its pairs depends only on that pair, and on how many mismatches and bulges it may still use. It
//! does not depend on the loop. So the gains can be computed once for all sites, from wide
//! [rungs](Rung) to narrow ones. Each rung has two:
//!
//! ```text
//!   starting(rung)  the most if a helix starts at the rung, and so must go on:
//!                     the stack + going_on(the next rung outward), if both rungs pair
//!   going_on(rung)  the most if the helix has two pairs by now, which is the best of
//!                     starting(rung)
//!                     ending the stem here, with the reward for its tail
//!                     a mismatch + starting(the rung beyond it), with one mismatch fewer left
//!                     a bulge + starting(the rung beyond it), with no bulge left
//! ```
//!
//! For the example in the [engine's header](super), `GGAGCGAAAGCCC`, that gives:
//!
//! ```text
//!   rung   width   bulge left?
//!   0·12    12     no            going_on = 0                by ending
//!   1·11    10     no            starting = 3.3 + 0   = 3.3  by a stack
//!   3·10     7     yes           going_on = −0.5 + 3.3 = 2.8  by the bulge
//!   4·9      5     yes           starting = 3.4 + 2.8 = 6.2  by a stack
//! ```
//!
//! A site *passes* if `starting` at its closing pair, with everything left, brings the cost of its
//! loop down to `max_cost`. This loop costs 3.3, so it passes if `max_cost` is −2.9 or more. (The
//! code assumes the cheapest loop with such ends, and so passes a few more sites.)
//!
//! # In vectors
//!
//! The next rung outward has the same centre. So each byte of a vector, a *lane*, follows one
//! centre inward, and the bases of neighbouring lanes are neighbours in the window. Only a bulge
//! leads to another centre, and it moves every lane alike, which is a shifted read of a row.
//!
//! - [`rows`] has the rows, which hold a byte for each centre of a block.
//! - [`levels`] turns gains into bytes, called *levels*, and the energy tables into small ones.
//! - [`steps`] looks up what each kind of step adds at one width.
//! - [`front`] is the recurrence above. There is a front for each number of mismatches left, with
//!   and without a bulge left.
//! - [`block`] keeps the sites that pass, and the levels by which their search rules out bulges.
//!
//! # Why no hit is lost
//!
//! Each departure from the exact gain can only raise it:
//!
//! - `max_arm`, the ends of records, and symbols other than bases are ignored, and they only forbid
//!   candidates.
//! - The fronts start at a width that few stems reach, and take the gain out there as unbounded.
//! - The tables are rounded up, and where one entry serves several cases it is the highest of them.
//!   The level that a site needs is rounded up too, but a whole level that covers the need also
//!   covers it rounded up. [`levels`] shows that overflowing a byte does no harm.
//! - With *shared bulges*, the gain through a bulge is computed only with all mismatches left, and
//!   used however many are left. More mismatches allow every stem that fewer do.
//!
//! # What it gains
//!
//! On a genome, searching every site takes over ten times as long. Shared bulges save terminators
//! about 15%. AVX-512 runs the same code on wider registers, and AVX2 takes 10 to 20% longer.

mod block;
mod front;
mod levels;
mod rows;
mod steps;

use std::ops::Range;

pub(super) use block::SievedBlock;
use fearless_simd::i8x64;
use fearless_simd::prelude::*;
use front::Front;
pub(super) use levels::Levels;
pub(super) use rows::BLOCK;
use rows::{LANES, VECTORS, for_lanes, load, store};
use steps::{FacingRows, look_up, look_up_by_kind};

use super::Goal;
#[cfg(doc)]
use super::rung::Rung;
use super::window::Window;
use crate::engine::{Switch, Tuning};
use crate::runtime::vectors::vectorized;
use crate::search::stable::shape::ShapeLimits;

pub(crate) const ENERGY_SIEVE: &str = "energy sieve";
pub(crate) const SHARED_BULGES: &str = "shared bulges";
#[cfg(target_arch = "x86_64")]
pub(crate) const AVX_512: &str = "AVX-512";

/// How many rungs beyond the widest closing pair the fronts start.
#[derive(Clone, Copy)]
struct FrontDepths {
    bulge_left: usize,
    bulge_used: usize,
}

/// Each further rung costs a step in every lane, and about halves the stems that get to the start
/// and so pass unchecked. A stem that has used its bulge has had many more ways to get far out, and
/// its fronts are the cheaper ones, so those start twice as far out.
const DEPTHS: FrontDepths = FrontDepths { bulge_left: 9, bulge_used: 18 };

/// A bulge follows two pairs or more, so the rung before it is at least this much wider than the
/// closing pair.
const WIDTH_BEFORE_BULGE: usize = 2;
/// The rung after it is wider again, by a base on each arm and at least one bulged base.
const WIDTH_AFTER_BULGE: usize = WIDTH_BEFORE_BULGE + 3;

/// The sieve for one goal.
pub(super) struct EnergySieve {
    pub levels: Levels,
    limits: ShapeLimits,
    /// The width at which the fronts with a bulge left start.
    widest_bulge_left: usize,
    /// The width at which the fronts without one start. No bulge leads beyond it.
    widest_bulge_used: usize,
    /// The gains through a bulge are computed for this many mismatches left, and for more. It is 0
    /// unless bulges are shared.
    fewest_kept: usize,
    shared_bulges: Switch,
    rules_out: Switch,
    /// Whether to use more than the baseline's vectors where the processor has them.
    vectors: bool,
    /// This is set if AVX-512 may be used too.
    #[cfg(target_arch = "x86_64")]
    avx_512: Option<Switch>,
}

impl EnergySieve {
    pub fn new(goal: &Goal, tuning: Tuning) -> Self {
        let limits = goal.limits;
        let shallow = |bulge_left, bulge_used| FrontDepths { bulge_left, bulge_used };
        let depths =
            tuning.or_in_tests("sieve depths", DEPTHS, &[shallow(0, 0), shallow(2, 5), DEPTHS]);
        // A closing pair's width is at most `max_loop + 1`. Widths of both parities have a front,
        // so they start one wider.
        let width_at = |depth: usize| limits.max_loop + 2 + 2 * depth.min(limits.max_depth());
        let widest_bulge_left = width_at(depths.bulge_left);
        let past_longest_bulge = widest_bulge_left + 2 + limits.max_gap;

        // Sharing grants a stem with a bulge more mismatches than it has left. That loosens the
        // bound little if mismatches are dear, as a terminator's weights make them.
        let shared_bulges = tuning.switch(SHARED_BULGES);
        let pays = tuning.or_in_tests(SHARED_BULGES, goal.weights.interruption > 0, &[true, false]);
        Self {
            levels: Levels::new(goal, tuning),
            limits,
            widest_bulge_left,
            widest_bulge_used: past_longest_bulge.max(width_at(depths.bulge_used)),
            fewest_kept: if pays && shared_bulges.is_on() { limits.max_mismatches } else { 0 },
            shared_bulges,
            rules_out: tuning.switch(ENERGY_SIEVE),
            vectors: tuning.vectors,
            #[cfg(target_arch = "x86_64")]
            avx_512: Some(tuning.switch(AVX_512)).filter(|switch| {
                tuning.vectors
                    && switch.is_on()
                    && tuning.or_in_tests(AVX_512, true, &[true, false])
            }),
        }
    }

    /// The margin that a window needs. A block may start at its last base, or half a bulge's length
    /// before the window's first base, and a step over a mismatch reads the rung that is wider by 4
    /// than the widest.
    pub fn margin(&self) -> usize {
        BLOCK + self.limits.max_gap + (self.widest_bulge_used + 4).div_ceil(2)
    }

    /// Sieves as many of `centres` as fit into `block`, and returns where the rest start.
    pub fn sift(&self, window: &Window, centres: Range<usize>, block: &mut SievedBlock) -> usize {
        // A bulge moves the centre by half its length. So a few lanes at each end of the block are
        // there only for the others' bulges to lead to. Their own sites belong to other blocks.
        let border = self.limits.max_gap.div_ceil(2);
        let own_centres = centres.start..centres.end.min(centres.start + BLOCK - 2 * border);
        self.reset(block, centres.start - border, own_centres.clone());
        #[cfg(target_arch = "x86_64")]
        if let (Some(switch), Some(simd)) = (self.avx_512, fearless_simd::Level::new().as_avx512())
        {
            switch.note();
            simd.vectorize(
                #[inline(always)]
                || self.sweep(simd, window, block),
            );
            return own_centres.end;
        }
        vectorized!(self.vectors, |simd| self.sweep(simd, window, block));
        own_centres.end
    }

    fn reset(&self, block: &mut SievedBlock, first_centre: usize, own_centres: Range<usize>) {
        let max_mismatches = self.limits.max_mismatches;
        block.first_centre = first_centre;
        block.own_centres = own_centres;
        block.sites.clear();
        block.after_bulge.resize(self.widest_bulge_used, self.fewest_kept..=max_mismatches);
        block.before_bulge.resize(self.widest_bulge_left, self.fewest_kept..=max_mismatches);
        for fronts in [&mut block.fronts_bulge_used, &mut block.fronts_bulge_left] {
            fronts.clear();
            fronts.resize(max_mismatches + 1, Front::UNBOUNDED);
        }
        if self.fewest_kept > 0 && self.limits.max_gap > 0 {
            self.shared_bulges.note();
        }
    }

    /// Moves all the fronts in, from the widest rung to the narrowest closing pair.
    #[inline(always)]
    fn sweep<V: Simd>(&self, simd: V, window: &Window, block: &mut SievedBlock) {
        let has_bulges = self.limits.max_gap > 0;
        let narrowest = self.limits.min_loop + 1;
        let widest = if has_bulges { self.widest_bulge_used } else { self.widest_bulge_left };
        for width in (narrowest..widest + 1).rev() {
            block.steps.read(simd, &self.levels, window, block.first_centre, width);
            if has_bulges && width >= narrowest + WIDTH_AFTER_BULGE {
                self.advance_bulge_used(simd, width, block);
            }
            if width <= self.widest_bulge_left {
                let may_bulge = has_bulges && width >= narrowest + WIDTH_BEFORE_BULGE;
                self.advance_bulge_left(simd, width, may_bulge, block);
            }
            if width <= self.limits.max_loop + 1 {
                self.pass_sites(simd, window, width, block);
            }
        }
    }

    /// Moves the fronts with no bulge left in to `width`, and keeps what a bulge would lead to.
    #[inline(always)]
    fn advance_bulge_used<V: Simd>(&self, simd: V, width: usize, block: &mut SievedBlock) {
        let SievedBlock { steps, fronts_bulge_used: fronts, after_bulge, .. } = block;
        for mismatches_left in (0..fronts.len()).rev() {
            Front::advance(simd, fronts, mismatches_left, steps, width, None);
            if mismatches_left >= self.fewest_kept {
                let starting = fronts[mismatches_left].starting(width);
                let kept = after_bulge.row_mut(width, mismatches_left);
                for_lanes!(|lane| {
                    let helix_end = load(simd, &steps.helix_end, lane);
                    store(kept, lane, load(simd, starting, lane).saturating_add(helix_end));
                });
            }
        }
    }

    /// Moves the fronts with a bulge left in to `width`.
    #[inline(always)]
    fn advance_bulge_left<V: Simd>(
        &self,
        simd: V,
        width: usize,
        may_bulge: bool,
        block: &mut SievedBlock,
    ) {
        for mismatches_left in (0..block.fronts_bulge_left.len()).rev() {
            if may_bulge && mismatches_left >= self.fewest_kept {
                self.cross_bulges(simd, width, mismatches_left, block);
            }
            let SievedBlock { steps, fronts_bulge_left: fronts, before_bulge, .. } = block;
            // Ending is a choice anyway, so offering it twice stands for no bulge. That saves
            // compiling another copy of the loop.
            let bulging =
                if may_bulge { before_bulge.row(width, mismatches_left) } else { &steps.ending };
            Front::advance(simd, fronts, mismatches_left, steps, width, Some(bulging));
        }
    }

    /// Finds the level through the best bulge just outside each rung of `width`.
    #[inline(always)]
    fn cross_bulges<V: Simd>(
        &self,
        simd: V,
        width: usize,
        mismatches_left: usize,
        block: &mut SievedBlock,
    ) {
        let SievedBlock { steps, after_bulge, before_bulge, .. } = block;
        let mut longer_bulges = [i8x64::splat(simd, i8::MIN); VECTORS];
        for gap in 2..self.limits.max_gap + 1 {
            let [left, right] = after_bulge.past_bulges(width, gap, mismatches_left);
            let step = i8x64::splat(simd, self.levels.longer_bulge[gap]);
            for_lanes!(|lane| {
                let beyond = load(simd, left, lane).max(load(simd, right, lane));
                let best = &mut longer_bulges[lane / LANES];
                *best = (*best).max(beyond.saturating_add(step));
            });
        }
        let [left, right] = after_bulge.past_bulges(width, 1, mismatches_left);
        let best = before_bulge.row_mut(width, mismatches_left);
        for_lanes!(|lane| {
            let beyond = load(simd, left, lane).max(load(simd, right, lane));
            let step = look_up(&self.levels.single_bulge, load(simd, &steps.pair, lane));
            let helix_end = load(simd, &steps.helix_end, lane);
            let longer = longer_bulges[lane / LANES].saturating_add(helix_end);
            store(best, lane, beyond.saturating_add(step).max(longer));
        });
    }

    /// Lists the sites whose closing pair has this `width`, and whose stem may pay for their loop.
    #[inline(always)]
    fn pass_sites<V: Simd>(&self, simd: V, window: &Window, width: usize, block: &mut SievedBlock) {
        let mut passing = [u64::MAX; VECTORS];
        if self.rules_out.is_on() {
            let needed = &self.levels.needed[width - 1 - self.limits.min_loop];
            let stems = block.fronts_bulge_left[self.limits.max_mismatches].starting(width);
            let closing = FacingRows::new(window, block.first_centre, width);
            let loop_ends = FacingRows::new(window, block.first_centre, width - 2);
            for_lanes!(|lane| {
                let (closing, loop_ends) = (closing.load(simd, lane), loop_ends.load(simd, lane));
                let needed = look_up_by_kind(&self.levels, needed, closing, loop_ends);
                passing[lane / LANES] = load(simd, stems, lane).simd_ge(needed).to_bitmask();
            });
            if passing != [u64::MAX; VECTORS] {
                self.rules_out.note();
            }
        }
        block.add_sites(width, &passing);
    }
}
