//! Finds the exact best candidate of each site that passed the sieve.
//!
//! # One site
//!
//! Without a bulge there is only one way outward from a pair: where the next bases pair the helix
//! goes on, and where they do not a mismatch must stand. So a candidate is fixed by three choices:
//! the pair that its bulge follows, the bulge's side and length, and the pair at which it ends.
//!
//! The search first walks the one way with no bulge, the *trunk*. Then, for each side and length of
//! bulge, it starts a *branch* at each pair of the trunk and walks that outward too. Every pair
//! that it passes, but the first of a helix, is the end of a candidate. For `GGAGCGAAAGCCC`, the
//! example in the [engine's header](super):
//!
//! ```text
//!   trunk                     4·9 ── 3·10            2 and 11 do not pair, and no helix follows
//!                                      ╲
//!   one base on the left                1·11 ── 0·12
//! ```
//!
//! That would take O(`max_arm`² × `max_gap`) steps. Three things shorten it.
//!
//! - **Merged stems**, in [`search`]. The branches with one bulge all run along the same rungs.
//!   Where two meet with as many mismatches left, only the better goes on. This keeps the bound of
//!   O(`max_arm` × `max_gap`).
//! - **Pruning**, also there. The sieve's levels bound what a branch can gain, and one that cannot
//!   reach the best cost so far is not started.
//! - **Nested sites**, in [`nested`]. The sites that the trunk's next pairs close have nearly the
//!   same candidates, so one search answers them too.
//!
//! [`stem`] has the single steps outward, and [`winners`] keeps the best candidates so far.

mod nested;
mod search;
mod stem;
mod winners;

use nested::AnsweredSites;
use stem::{GrowingStem, SiteView};
use winners::{Candidate, Winners};

use super::rung::Rung;
use super::sieve::{Levels, SievedBlock};
use super::window::Window;
use super::{CostedHairpin, Goal};
use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::runtime::{Pace, memory};
use crate::search::stable::StableHairpin;
use crate::search::stable::energy::{Energy, is_wobble, pair_of};

pub(crate) const BULGE_PLACES: &str = "bulge places";
pub(crate) const BULGE_LENGTHS: &str = "bulge lengths";
pub(crate) const MERGED_STEMS: &str = "merged stems";
pub(crate) const NESTED_SITES: &str = "nested sites";
/// The rare path on which two stems meet at the same cost.
pub(crate) const TIED_STEMS: &str = "tied stems";
/// The rare path on which a nested site's best is too long for the site that was searched.
pub(crate) const LONGER_WINNER: &str = "longer winner";
/// The rare path on which a site's level bounds nothing.
pub(crate) const UNBOUNDED_SITE: &str = "unbounded site";

/// The switches with the names above.
pub(super) struct SiteShortcuts {
    bulge_places: Switch,
    bulge_lengths: Switch,
    merged_stems: Switch,
    nested_sites: Switch,
    tied_stems: Switch,
    longer_winner: Switch,
    unbounded_site: Switch,
}

impl SiteShortcuts {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            bulge_places: tuning.switch(BULGE_PLACES),
            bulge_lengths: tuning.switch(BULGE_LENGTHS),
            merged_stems: tuning.switch(MERGED_STEMS),
            nested_sites: tuning.switch(NESTED_SITES),
            tied_stems: tuning.switch(TIED_STEMS),
            longer_winner: tuning.switch(LONGER_WINNER),
            unbounded_site: tuning.switch(UNBOUNDED_SITE),
        }
    }
}

/// The working memory of the searches, which one thread keeps so as not to allocate.
#[derive(Default)]
pub(super) struct SiteMemory {
    /// The stems of the trunk that a bulge may follow, from the shortest.
    trunk: Vec<GrowingStem>,
    winners: Winners,
    answered: AnsweredSites,
}

/// The search of the sites of one sieved block.
pub(super) struct BlockSearch<'a> {
    pub goal: &'a Goal,
    pub levels: &'a Levels,
    pub shortcuts: &'a SiteShortcuts,
    pub window: &'a Window,
    pub block: &'a SievedBlock,
}

impl BlockSearch<'_> {
    /// Adds the hits of the block's sites to `hits`, in no useful order.
    pub fn add_hits(
        &self,
        memory: &mut SiteMemory,
        hits: &mut Vec<CostedHairpin>,
        pace: &mut Pace,
    ) -> Result<()> {
        let SiteMemory { trunk, winners, answered } = memory;
        answered.clear();
        let most_steps = self.goal.limits.max_arm * (1 + 2 * self.goal.limits.max_gap);
        // The shortest loops come first, since a search answers the sites around its own.
        for &passed in self.block.sites.iter().rev() {
            if answered.contains(passed.closing) {
                continue;
            }
            pace.spend(most_steps)?;
            let Some(site) = self.view(passed.closing) else { continue };
            if self.levels.is_unbounded(passed.level) {
                self.shortcuts.unbounded_site.note();
            }
            self.search(&site, trunk, winners);
            if let Some(best) = winners.within_max_arm() {
                debug_assert!(self.levels.allows(passed.level, site.loop_cost - best.cost));
                self.add_hit(best, hits)?;
            }
            self.answer_nested(&site, winners, answered, hits)?;
        }
        Ok(())
    }

    /// The site that `closing` closes, unless its bases do not pair or do not lie in one run.
    #[inline(always)]
    fn view(&self, closing: Rung) -> Option<SiteView<'_>> {
        let max_pairs = self.goal.limits.max_arm + self.nested_sites(closing);
        SiteView::new(self.goal, self.window, closing, max_pairs)
    }

    #[inline]
    fn add_hit(&self, best: Candidate, hits: &mut Vec<CostedHairpin>) -> Result<()> {
        debug_assert!(best.cost <= self.goal.max_cost);
        debug_assert!(usize::from(best.shape.arm) <= self.goal.limits.max_arm);
        debug_assert_eq!(best.shape.span(), best.last.width() + 1);
        let start = self.window.start_in_text(best.last);
        let energy = self.free_energy(best);
        let hairpin = StableHairpin::new(start, self.window.strand(), energy, best.shape);
        memory::push(hits, CostedHairpin { hairpin, cost: best.cost })
    }

    /// A candidate's cost without the weights and the tail's reward.
    #[inline]
    fn free_energy(&self, candidate: Candidate) -> Energy {
        let Candidate { cost, last, shape } = candidate;
        let weights = self.goal.weights;
        let interruptions = shape.mismatches() + usize::from(shape.bulge != 0);
        let wobbles = if weights.wobble == 0 { 0 } else { self.count_wobbles(candidate) };
        cost + self.window.tail_reward(last).expect("a candidate has a tail")
            - weights.interruption * interruptions as Energy
            - weights.wobble * wobbles as Energy
            - weights.loop_base * Energy::from(shape.loop_len)
    }

    fn count_wobbles(&self, Candidate { last, shape, .. }: Candidate) -> usize {
        let ranges = shape.paired();
        let positions = || ranges.as_ref().iter().cloned().flatten().map(|at| last.left + at);
        let rungs = positions().zip(positions().rev()).map(|(left, right)| Rung { left, right });
        let pairs = rungs.take(shape.arm.into()).map(|rung| pair_of(self.window.facing(rung)));
        pairs.filter(|pair| pair.is_some_and(is_wobble)).count()
    }
}
