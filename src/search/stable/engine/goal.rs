//! What the engine looks for, and what each piece of a candidate costs.
//!
//! A stable hairpin's cost is its free energy. A terminator's is minus its score: the free energy,
//! plus the [`Weights`] of its flaws, less a reward for its tail.

use crate::search::stable::Strands;
use crate::search::stable::energy::{Base, Energy, Pair, Parameters, is_wobble};
use crate::search::stable::shape::ShapeLimits;
use crate::search::stable::terminators::TAIL_LEN;

/// Asks for each site's cheapest candidate, if that costs at most `max_cost`.
pub(in crate::search::stable) struct Goal {
    pub parameters: &'static Parameters,
    pub limits: ShapeLimits,
    pub weights: Weights,
    pub max_cost: Energy,
    pub strands: Strands,
    /// Whether hits may overlap. If not, the engine may leave out a hit that is sure to lose.
    pub overlaps: bool,
}

/// What is added to the free energy to make the cost. None of these is negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::search::stable) struct Weights {
    /// This is added for each bulge or mismatch.
    pub interruption: Energy,
    /// This is added for each G·U pair.
    pub wobble: Energy,
    /// This is added for each base of the loop.
    pub loop_base: Energy,
    /// This is taken off for each unit of the tail's worth. If it is set, a hit must have a tail.
    pub tail: Option<Energy>,
}

impl Goal {
    /// How far from its loop the bases lie that decide a site's best candidate.
    pub fn reach(&self) -> usize {
        self.limits.max_arm_len() + self.weights.tail.map_or(0, |_| TAIL_LEN)
    }
}

/// The cost of each piece of a candidate. A piece includes the weight of the pair at its outer end,
/// so that each pair is weighed once.
impl Goal {
    /// The cost of a loop. `bases` are the loop and the pair that closes it.
    #[inline]
    pub fn closed_loop(&self, closing: Pair, bases: &[Base]) -> Energy {
        self.parameters.hairpin(closing, bases) + self.loop_weight(closing, bases.len() - 2)
    }

    /// The cost of the pair `outer` directly outside the pair `inner`.
    #[inline]
    pub fn stack(&self, outer: Pair, inner: Pair) -> Energy {
        self.parameters.stack(outer, inner) + self.pair_weight(outer)
    }

    /// The cost of `gap` bases on one arm between two pairs.
    #[inline]
    pub fn bulge(&self, outer: Pair, inner: Pair, gap: usize) -> Energy {
        let weight = self.pair_weight(outer) + self.weights.interruption;
        self.parameters.bulge(outer, inner, gap) + weight
    }

    /// The cost of the `facing` bases, which do not pair, between two pairs.
    #[inline]
    pub fn mismatch(&self, outer: Pair, inner: Pair, facing: usize) -> Energy {
        let weight = self.pair_weight(outer) + self.weights.interruption;
        self.parameters.mismatch(outer, inner, facing) + weight
    }

    /// What a loop costs beyond its free energy.
    #[inline]
    pub fn loop_weight(&self, closing: Pair, loop_len: usize) -> Energy {
        self.pair_weight(closing) + self.weights.loop_base * loop_len as Energy
    }

    #[inline]
    fn pair_weight(&self, pair: Pair) -> Energy {
        self.weights.wobble * Energy::from(is_wobble(pair))
    }
}
