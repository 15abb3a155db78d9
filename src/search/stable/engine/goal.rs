//! What the engine looks for.

use crate::search::stable::Strands;
use crate::search::stable::energy::{Energy, Pair, Parameters, is_wobble};
use crate::search::stable::shape::Limits;
use crate::search::stable::terminators::TAIL_LEN;

/// Each site's candidate with the lowest *cost*, if that is at most `max_cost`.
///
/// A stable hairpin's cost is its free energy. A terminator's is minus its score.
pub(in crate::search::stable) struct Goal {
    pub parameters: &'static Parameters,
    pub limits: Limits,
    pub weights: Weights,
    pub max_cost: Energy,
    pub strands: Strands,
    /// Without this, a hit may be left out that cannot win among those that overlap it.
    pub overlaps: bool,
}

/// What is added to the free energy to make the cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::search::stable) struct Weights {
    /// For each bulge or mismatch.
    pub interruption: Energy,
    /// For each G·U pair.
    pub wobble: Energy,
    /// For each base of the loop.
    pub loop_base: Energy,
    /// Taken off for each unit of the tail. With this, a hit must have a tail.
    pub tail: Option<Energy>,
}

impl Goal {
    /// How far from its loop the bases lie that decide a site's best candidate.
    pub fn reach(&self) -> usize {
        self.limits.max_arm_len() + self.weights.tail.map_or(0, |_| TAIL_LEN)
    }
}

/// The cost of each piece of a stem, with the weight of the pair outside it.
impl Goal {
    #[inline]
    pub fn stack(&self, outer: Pair, inner: Pair) -> Energy {
        self.parameters.stack(outer, inner) + self.pair(outer)
    }

    #[inline]
    pub fn bulge(&self, outer: Pair, inner: Pair, gap: usize) -> Energy {
        self.parameters.bulge(outer, inner, gap) + self.pair(outer) + self.weights.interruption
    }

    #[inline]
    pub fn mismatch(&self, outer: Pair, inner: Pair, facing: usize) -> Energy {
        self.parameters.mismatch(outer, inner, facing)
            + self.pair(outer)
            + self.weights.interruption
    }

    /// What a loop costs beyond its free energy.
    #[inline]
    pub fn loop_weight(&self, closing: Pair, loop_len: usize) -> Energy {
        self.pair(closing) + self.weights.loop_base * loop_len as Energy
    }

    #[inline]
    fn pair(&self, pair: Pair) -> Energy {
        self.weights.wobble * Energy::from(is_wobble(pair))
    }
}
