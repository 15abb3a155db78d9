//! The steps by which a stem grows outward from the loop of one site.

use std::array::from_fn;
use std::ops::Range;

use crate::search::stable::energy::{Energy, Pair, pair_of};
use crate::search::stable::engine::Goal;
use crate::search::stable::engine::rung::Rung;
use crate::search::stable::engine::window::Window;
use crate::search::stable::shape::HairpinShape;

/// A stem from the loop out to some pair.
///
/// Every stem that a [`SiteView`] hands out has two pairs or more in its last helix. So it may end
/// there, or go on with a mismatch or a bulge.
#[derive(Clone, Copy)]
pub(super) struct GrowingStem {
    /// The outermost pair's positions.
    pub last: Rung,
    /// The outermost pair's bases.
    pub last_pair: Pair,
    /// The cost of the loop and of all steps so far, but not of ending.
    pub cost: Energy,
    pub mismatches_left: usize,
    pub shape: HairpinShape,
}

impl GrowingStem {
    /// The stem with one more pair, which a step of this `cost` leads to.
    #[inline(always)]
    fn with_pair(self, last: Rung, last_pair: Pair, cost: Energy) -> Self {
        let shape = HairpinShape { arm: self.shape.arm + 1, ..self.shape };
        Self { last, last_pair, cost: self.cost + cost, shape, ..self }
    }
}

/// One site, with all that decides which stems it has and what they cost.
pub(super) struct SiteView<'a> {
    goal: &'a Goal,
    window: &'a Window,
    /// The positions that a stem may use.
    run: Range<usize>,
    /// The most pairs in a stem. For the sake of nested sites, it may exceed `max_arm`.
    max_pairs: usize,
    pub closing: Rung,
    pub closing_pair: Pair,
    pub loop_cost: Energy,
}

impl<'a> SiteView<'a> {
    /// Gives `None` unless the bases of `closing` pair, and lie in one run.
    #[inline(always)]
    pub fn new(
        goal: &'a Goal,
        window: &'a Window,
        closing: Rung,
        max_pairs: usize,
    ) -> Option<Self> {
        let run = window.run_around(closing)?;
        let closing_pair = pair_of(window.facing(closing))?;
        let loop_cost = goal.closed_loop(closing_pair, &window.bases[closing.left..=closing.right]);
        Some(Self { goal, window, run, max_pairs, closing, closing_pair, loop_cost })
    }

    /// The stem of the first two pairs.
    #[inline(always)]
    pub fn first_stem(&self) -> Option<GrowingStem> {
        let loop_len = (self.closing.width() - 1) as u8;
        self.stack_on(GrowingStem {
            last: self.closing,
            last_pair: self.closing_pair,
            cost: self.loop_cost,
            mismatches_left: self.goal.limits.max_mismatches,
            shape: HairpinShape { loop_len, arm: 1, ..HairpinShape::default() },
        })
    }

    /// The next stem on the one way outward that adds no bulge. It has one more pair, or else a
    /// mismatch and two more pairs.
    #[inline(always)]
    pub fn grow(&self, stem: GrowingStem) -> Option<GrowingStem> {
        match self.pair_at(stem.last.outward()) {
            Some(_) => self.stack_on(stem),
            None => self.cross_mismatch(stem),
        }
    }

    /// The stem with a `bulge`, signed as in [`HairpinShape`], and two more pairs.
    #[inline(always)]
    pub fn cross_bulge(&self, stem: GrowingStem, bulge: isize) -> Option<GrowingStem> {
        debug_assert_eq!(stem.shape.bulge, 0, "a stem has at most one bulge");
        let beyond = stem.last.past_bulge(bulge);
        let pair = self.pair_at(beyond)?;
        let cost = self.goal.bulge(pair, stem.last_pair, bulge.unsigned_abs());
        let shape = HairpinShape { bulge: bulge as i8, bulge_after: stem.shape.arm, ..stem.shape };
        self.stack_on(GrowingStem { shape, ..stem }.with_pair(beyond, pair, cost))
    }

    /// The cost of the candidate that ends with `stem`, unless its tail is too poor.
    #[inline(always)]
    pub fn cost_if_ended(&self, stem: GrowingStem) -> Option<Energy> {
        let ending = self.goal.parameters.helix_end(stem.last_pair);
        Some(stem.cost + ending - self.window.tail_reward(stem.last)?)
    }

    /// The pair that the bases of `rung` make, if they do and a stem may use them.
    #[inline(always)]
    pub fn pair_at(&self, rung: Rung) -> Option<Pair> {
        let is_in_run = rung.left >= self.run.start && rung.right < self.run.end;
        if is_in_run { pair_of(self.window.facing(rung)) } else { None }
    }

    #[inline(always)]
    fn cross_mismatch(&self, stem: GrowingStem) -> Option<GrowingStem> {
        let mismatches_left = stem.mismatches_left.checked_sub(1)?;
        let mismatch = stem.last.outward();
        let pair = self.pair_at(mismatch.outward())?;
        let cost = self.goal.mismatch(pair, stem.last_pair, self.window.facing(mismatch));
        // Writing to a computed index would keep the whole stem out of the registers.
        let earlier = self.goal.limits.max_mismatches - stem.mismatches_left;
        let HairpinShape { arm, mismatches_after, .. } = stem.shape;
        let mismatches_after = from_fn(|at| if at == earlier { arm } else { mismatches_after[at] });
        let shape = HairpinShape { mismatches_after, ..stem.shape };
        let stem = GrowingStem { mismatches_left, shape, ..stem };
        self.stack_on(stem.with_pair(mismatch.outward(), pair, cost))
    }

    /// Stacks the next pair on `stem`. Every step ends with this, so it alone checks `max_pairs`.
    #[inline(always)]
    fn stack_on(&self, stem: GrowingStem) -> Option<GrowingStem> {
        let next = stem.last.outward();
        let pair = self.pair_at(next).filter(|_| usize::from(stem.shape.arm) < self.max_pairs)?;
        Some(stem.with_pair(next, pair, self.goal.stack(pair, stem.last_pair)))
    }
}
