//! What the sieve finds out about one block of centres, for the search of its sites.

use std::ops::Range;

use super::front::Front;
use super::rows::{LANES, LevelGrid, VECTORS};
use super::steps::Steps;
use crate::search::stable::engine::rung::Rung;

/// A site that the sieve could not rule out.
#[derive(Clone, Copy)]
pub(in crate::search::stable::engine) struct PassedSite {
    /// The rung that closes the loop. Under a very loose `max_cost` its bases may not even pair.
    pub closing: Rung,
    /// The level that bounds the gain of all the site's stems.
    pub level: i8,
}

/// The sieve's results for one block, and its working memory.
#[derive(Default)]
pub(in crate::search::stable::engine) struct SievedBlock {
    /// The centre in the first lane.
    pub(super) first_centre: usize,
    /// The centres whose sites belong to this block.
    pub(super) own_centres: Range<usize>,
    /// The sites that passed, from the longest loop to the shortest.
    pub sites: Vec<PassedSite>,
    /// The levels that [`Self::level_before_bulge`] gives.
    pub(super) before_bulge: LevelGrid,
    /// The levels that [`Self::level_after_bulge`] gives.
    pub(super) after_bulge: LevelGrid,
    pub(super) steps: Steps,
    /// The fronts for stems that may still use a bulge, by the number of mismatches left.
    pub(super) fronts_bulge_left: Vec<Front>,
    /// The fronts for stems that have used their bulge, in the same order.
    pub(super) fronts_bulge_used: Vec<Front>,
}

impl SievedBlock {
    /// Bounds the gain of any bulge just outside `rung`, together with all that lies beyond it.
    #[inline]
    pub fn level_before_bulge(&self, rung: Rung, mismatches_left: usize) -> i8 {
        self.before_bulge.level(rung.width(), mismatches_left, rung.centre() - self.first_centre)
    }

    /// Bounds the gain outside `rung` if it is the first pair after a bulge. This includes the
    /// penalty that a helix pays for having that pair at one of its ends.
    #[inline]
    pub fn level_after_bulge(&self, rung: Rung, mismatches_left: usize) -> i8 {
        self.after_bulge.level(rung.width(), mismatches_left, rung.centre() - self.first_centre)
    }

    /// Lists the sites that a rung of `width` closes, given a bit for each lane that passed.
    pub(super) fn add_sites(&mut self, width: usize, passing: &[u64; VECTORS]) {
        let with_all_left = self.fronts_bulge_left.last().expect("there is at least one front");
        let levels = with_all_left.starting(width);
        for (vector, mut bits) in passing.iter().copied().enumerate() {
            while bits != 0 {
                let lane = vector * LANES + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let centre = self.first_centre + lane;
                if self.own_centres.contains(&centre) {
                    let closing = Rung::around(centre, width);
                    self.sites.push(PassedSite { closing, level: levels[lane] });
                }
            }
        }
    }
}
