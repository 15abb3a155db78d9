//! Walks the trunk and the branches of one site.
//!
//! # Merged stems
//!
//! Branches with the same side and length of bulge run along the same rungs, wherever they left the
//! trunk:
//!
//! ```text
//!   trunk      o ── o ── o ── o
//!                    ╲    ╲    ╲
//!   branches          o ── o ── o ── o ── o
//! ```
//!
//! Two that reach one rung with as many mismatches left have as many pairs too. So the same steps
//! are open to both at the same costs, and the one that is better there stays better at every end.
//! Only that one goes on. Two branches that cover one rung fail to merge only if a mismatch lies
//! between their starts, on the trunk or on the older branch. Each of those has at most three, so
//! each rung is walked only a few times for each bulge. Without merging, a repeat such as (GC)n
//! takes about three times as long.
//!
//! # Pruning
//!
//! A level of the sieve is at least the gain of every stem that it stands for, of any length. So if
//! the cost so far, less that gain, is above the [bar](Winners::bar), none of those stems can win
//! or tie. This is asked first of all the bulges after one pair of the trunk (*bulge places*), and
//! then of each side and length (*bulge lengths*). Without the first a genome takes up to a third
//! longer, and without the second up to a seventh. Both gain more as `max_gap` grows.

use super::BlockSearch;
use super::stem::{GrowingStem, SiteView};
use super::winners::{Candidate, Winners};
use crate::engine::Switch;

impl BlockSearch<'_> {
    /// Fills `winners` for `site`. `trunk` is working memory.
    #[inline(always)]
    pub(super) fn search(
        &self,
        site: &SiteView,
        trunk: &mut Vec<GrowingStem>,
        winners: &mut Winners,
    ) {
        winners.reset(self.goal);
        trunk.clear();
        let mut next = site.first_stem();
        while let Some(stem) = next {
            self.offer(site, stem, winners);
            trunk.push(stem);
            next = site.grow(stem);
        }

        trunk.retain(|stem| self.any_bulge_may_win(stem, winners));
        if !trunk.is_empty() {
            self.walk_all_branches(site, trunk, winners);
        }
    }

    #[inline(never)]
    fn walk_all_branches(&self, site: &SiteView, trunk: &[GrowingStem], winners: &mut Winners) {
        for gap in 1..self.goal.limits.max_gap as isize + 1 {
            for bulge in [-gap, gap] {
                self.walk_branches(site, trunk, bulge, winners);
            }
        }
    }

    /// Offers the candidates that have this `bulge` after one of the stems of `trunk`.
    #[inline(always)]
    fn walk_branches(
        &self,
        site: &SiteView,
        trunk: &[GrowingStem],
        bulge: isize,
        winners: &mut Winners,
    ) {
        // This is the latest branch that survives. It is grown only when another starts, up to
        // there.
        let mut current: Option<GrowingStem> = None;
        for stem in trunk {
            if !self.bulge_may_win(stem, bulge, winners) {
                continue;
            }
            let Some(new) = site.cross_bulge(*stem, bulge) else { continue };
            if let Some(old) = current.and_then(|old| self.walk(site, old, new.last.right, winners))
            {
                // A step skips only a mismatch and the pair after it, and `new` ends in two pairs.
                debug_assert_eq!(old.last, new.last);
                let merging = self.shortcuts.merged_stems;
                if merging.is_on() && old.mismatches_left == new.mismatches_left {
                    merging.note();
                    if self.stays_ahead(&old, &new) {
                        current = Some(old);
                        continue;
                    }
                } else {
                    self.walk_to_end(site, old, winners);
                }
            }
            self.offer(site, new, winners);
            current = Some(new);
        }
        if let Some(last) = current {
            self.walk_to_end(site, last, winners);
        }
    }

    /// Grows `stem` until its right end is at `right`, and offers each stem on the way. Gives
    /// `None` if it cannot grow that far.
    #[inline(always)]
    fn walk(
        &self,
        site: &SiteView,
        mut stem: GrowingStem,
        right: usize,
        winners: &mut Winners,
    ) -> Option<GrowingStem> {
        while stem.last.right < right {
            stem = site.grow(stem)?;
            self.offer(site, stem, winners);
        }
        Some(stem)
    }

    #[inline(always)]
    fn walk_to_end(&self, site: &SiteView, stem: GrowingStem, winners: &mut Winners) {
        self.walk(site, stem, usize::MAX, winners);
    }

    /// Lets the candidate that ends with `stem` compete.
    #[inline(always)]
    fn offer(&self, site: &SiteView, stem: GrowingStem, winners: &mut Winners) {
        if let Some(cost) = site.cost_if_ended(stem)
            && cost <= winners.bar()
        {
            let candidate = Candidate { cost, last: stem.last, shape: stem.shape };
            winners.enter(candidate, self.window.strand());
        }
    }

    /// Whether `old` is better than `new`, which left the trunk later and has just met it.
    #[inline(always)]
    fn stays_ahead(&self, old: &GrowingStem, new: &GrowingStem) -> bool {
        debug_assert_eq!(old.shape.arm, new.shape.arm);
        debug_assert!(old.shape.bulge_after < new.shape.bulge_after);
        if old.cost != new.cost {
            return old.cost < new.cost;
        }
        // The tie goes to the dot-bracket string that sorts first. Whatever is added to both at
        // their ends will not change that order.
        self.shortcuts.tied_stems.note();
        let (old, new) = (old.shape, new.shape);
        if old.mismatches_after != new.mismatches_after {
            return old.sorts_before(new);
        }
        // A repeat has such a tie at every rung. Brackets sort before dots, so the bulge further
        // right in the string wins. On the left arm that is the one nearer to the loop, which is
        // `old`'s.
        debug_assert_eq!(old.sorts_before(new), old.bulge < 0);
        old.bulge < 0
    }

    /// Whether the levels leave a chance to any bulge just outside `stem`.
    #[inline(always)]
    fn any_bulge_may_win(&self, stem: &GrowingStem, winners: &Winners) -> bool {
        let pruning = self.shortcuts.bulge_places;
        !pruning.is_on() || {
            let level = self.block.level_before_bulge(stem.last, stem.mismatches_left);
            self.may_reach_bar(stem, level, winners, pruning)
        }
    }

    /// Whether the levels leave a chance to this `bulge` just outside `stem`.
    #[inline(always)]
    fn bulge_may_win(&self, stem: &GrowingStem, bulge: isize, winners: &Winners) -> bool {
        let pruning = self.shortcuts.bulge_lengths;
        !pruning.is_on() || {
            let first_pair = stem.last.past_bulge(bulge);
            let beyond = self.block.level_after_bulge(first_pair, stem.mismatches_left);
            let level = self.levels.through_bulge(stem.last_pair, bulge.unsigned_abs(), beyond);
            self.may_reach_bar(stem, level, winners, pruning)
        }
    }

    /// Whether a gain that `level` bounds may bring the cost of `stem` down to the bar.
    #[inline(always)]
    fn may_reach_bar(
        &self,
        stem: &GrowingStem,
        level: i8,
        winners: &Winners,
        pruning: Switch,
    ) -> bool {
        let may_reach = self.levels.allows(level, stem.cost - winners.bar());
        if !may_reach {
            pruning.note();
        }
        may_reach
    }
}
