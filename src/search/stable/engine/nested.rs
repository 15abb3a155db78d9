//! If the ends of a site's loop pair, it mostly shares its best stem with the site inside.
//!
//! Adding that pair to each of its candidates changes all their costs alike, and gives the inner
//! site's candidates whose first helix has three pairs or more. So if the inner site's best is one
//! of those, and `max_arm` stopped none of its stems, the outer site needs no search.

use super::rows::BLOCK;
use super::sieve::Rung;
use super::site::{Best, Site};
use crate::search::stable::energy::{Pair, facing, pair_of};
use crate::search::stable::shape::Shape;

/// The answers that the sites of one block pass outward.
#[derive(Default)]
pub(super) struct Nested {
    answers: Vec<(Rung, Best)>,
    /// By twice the centre: the index of its latest answer, unless that is another centre's.
    latest: Vec<u16>,
}

impl Nested {
    pub fn clear(&mut self) {
        self.answers.clear();
        self.latest.resize(2 * BLOCK, 0);
    }

    #[inline]
    pub fn note(&mut self, closing: Rung, best: Best) {
        if !best.met_max_arm && best.shape.first_helix() > 2 {
            self.latest[slot(closing)] = self.answers.len() as u16;
            self.answers.push((closing, best));
        }
    }

    /// The site's best candidate whatever its cost, and whether the inner site's is better.
    #[inline]
    pub fn best(&self, site: &Site) -> Option<(Best, bool)> {
        let (closing, goal, bases) = (site.closing, site.goal, &site.window.bases);
        let &(inner, best) = self.answers.get(usize::from(self.latest[slot(closing)]))?;
        if (inner.left - 1, inner.right + 1) != (closing.left, closing.right) {
            return None;
        }
        let pair = |rung: Rung| pair_of(facing(bases[rung.left], bases[rung.right]));
        let (outer_pair, inner_pair) = (pair(closing)?, pair(inner)?);
        let energy =
            |pair: Pair, rung: Rung| goal.parameters.hairpin(pair, &bases[rung.left..=rung.right]);
        let loops = energy(outer_pair, closing) - energy(inner_pair, inner);
        let loop_len = usize::from(best.shape.loop_len);
        let weights =
            goal.loop_weight(outer_pair, loop_len + 2) - goal.loop_weight(inner_pair, loop_len);
        let cost = best.cost + loops + weights - goal.stack(outer_pair, inner_pair);
        let energy = best.energy + loops - goal.parameters.stack(outer_pair, inner_pair);
        Some((Best { shape: opened(best.shape), energy, cost, ..best }, best.cost < cost))
    }
}

#[inline]
fn slot(rung: Rung) -> usize {
    (rung.left + rung.right) % (2 * BLOCK)
}

/// Without its innermost pair.
#[inline]
fn opened(shape: Shape) -> Shape {
    Shape {
        loop_len: shape.loop_len + 2,
        arm: shape.arm - 1,
        bulge_after: shape.bulge_after.saturating_sub(1),
        mismatches_after: shape.mismatches_after.map(|pairs| pairs.saturating_sub(1)),
        ..shape
    }
}
