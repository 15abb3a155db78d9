//! Answers the sites around a site from its search.
//!
//! The second pair of a site's trunk closes another site, whose loop is longer by 2, and so does
//! the third, and so on. Call the site `k` pairs further out the *outer* one, and the first site
//! the *inner* one. With `k` = 2:
//!
//! ```text
//!   inner   ((.(((((....)))))))     7 pairs
//!   outer   ((.(((........)))))     5 pairs
//! ```
//!
//! Closing those `k` pairs turns each candidate of the outer site into one of the inner site that
//! has at most `max_arm + k` pairs, of which at least `k + 2` are in its first helix. Opening them
//! turns it back. This changes every cost by the same amount. It also keeps the order of ties,
//! since it moves no end and edits all strings alike.
//!
//! So the inner site's search lets stems grow a few pairs past `max_arm`. Take its best candidate
//! with at most `max_arm + k` pairs. If that has such a first helix, then it is also the best of
//! those that do, and opened it is the outer site's best. If not, or if the inner site has no hit,
//! nothing is concluded, and the outer site gets a search of its own if it passed the sieve.
//!
//! Without this, a genome takes up to half as long again, and (GC)n nearly four times as long.

use super::BlockSearch;
use super::stem::SiteView;
use super::winners::{Candidate, Winners};
use crate::error::Result;
use crate::search::stable::engine::CostedHairpin;
use crate::search::stable::engine::rung::Rung;
use crate::search::stable::engine::sieve::BLOCK;

/// The sites of one block that need no search, since that of a site inside has answered them.
#[derive(Default)]
pub(super) struct AnsweredSites {
    /// For each series of rungs that lie around one another, the width of the widest answered site.
    widest: Vec<u8>,
}

impl AnsweredSites {
    /// Each centre of a block has two series: that of the even widths and that of the odd.
    const SERIES: usize = 2 * BLOCK;

    pub fn clear(&mut self) {
        self.widest.clear();
        self.widest.resize(Self::SERIES, 0);
    }

    /// Whether the site is answered. Sites must be asked for from the shortest loop to the longest.
    #[inline]
    pub fn contains(&self, closing: Rung) -> bool {
        closing.width() <= self.widest[Self::series(closing)].into()
    }

    #[inline]
    fn insert(&mut self, closing: Rung) {
        debug_assert!(!self.contains(closing), "no site is answered twice");
        self.widest[Self::series(closing)] = closing.width() as u8;
    }

    #[inline]
    fn series(rung: Rung) -> usize {
        (rung.left + rung.right) % Self::SERIES
    }
}

impl BlockSearch<'_> {
    /// How many sites lie around the one that `closing` closes, and may be answered from it.
    #[inline]
    pub(super) fn nested_sites(&self, closing: Rung) -> usize {
        let loop_len = closing.width() - 1;
        if self.shortcuts.nested_sites.is_on() {
            (self.goal.limits.max_loop - loop_len) / 2
        } else {
            0
        }
    }

    /// Answers the sites around `inner` from its `winners`, outward, until one is left in doubt.
    #[inline(always)]
    pub(super) fn answer_nested(
        &self,
        inner: &SiteView,
        winners: &Winners,
        answered: &mut AnsweredSites,
        hits: &mut Vec<CostedHairpin>,
    ) -> Result<()> {
        let Some(mut best) = winners.within_max_arm() else { return Ok(()) };
        let (mut closing, mut closing_pair) = (inner.closing, inner.closing_pair);
        // What the inner site's candidates pay for their loop and their stacks up to `closing`.
        let mut cost_inside = inner.loop_cost;
        for opened in 1..self.nested_sites(inner.closing) + 1 {
            if let Some(longer) = winners.longer_by(opened)
                && longer.beats(&best, self.window.strand())
            {
                self.shortcuts.longer_winner.note();
                best = longer;
            }
            if usize::from(best.shape.first_helix()) < opened + 2 {
                break;
            }
            closing = closing.outward();
            let pair = inner.pair_at(closing).expect("it lies in the first helix");
            cost_inside += self.goal.stack(pair, closing_pair);
            closing_pair = pair;

            let bases = &self.window.bases[closing.left..=closing.right];
            let cost = best.cost - cost_inside + self.goal.closed_loop(closing_pair, bases);
            if cost <= self.goal.max_cost {
                let shape = best.shape.opened(opened as u8);
                self.add_hit(Candidate { cost, shape, last: best.last }, hits)?;
            }
            answered.insert(closing);
            self.shortcuts.nested_sites.note();
        }
        Ok(())
    }
}
