//! How rich in U the bases after a hairpin are.
//!
//! Going along the tail, a product starts at 1 and takes a factor at each base. The tail's *worth*
//! is the sum of that product at each U. So a U counts less the farther away it is, and less still
//! the more other bases come before it. `UUAU` is worth 0.9 + 0.81 + 0.81 × 0.8 × 0.9.

use crate::search::stable::energy::Energy;

/// How many bases after the hairpin count as its tail.
pub(in crate::search::stable) const TAIL_LEN: usize = 12;
/// A tail's *pattern* has a bit for each of its bases, set for a U, with the nearest base lowest.
pub(in crate::search::stable) const TAIL_PATTERNS: usize = 1 << TAIL_LEN;
/// A terminator needs at least this many U among the first [`NEAR_BASES`] of its tail.
const MIN_NEAR_U: u32 = 3;
const NEAR_BASES: usize = 8;
/// The product's factor at a U.
const FACTOR_AT_U: f64 = 0.9;
/// The product's factor at any other base.
const FACTOR_AT_OTHER: f64 = 0.8;

/// For each pattern, the tail's worth times `weight`, rounded, or `None` if it has too few U.
pub(in crate::search::stable) fn tail_rewards(weight: Energy) -> Vec<Option<i16>> {
    let mut worths = vec![0.0; TAIL_PATTERNS];
    let mut rewards = vec![None; TAIL_PATTERNS];
    for pattern in 1..TAIL_PATTERNS {
        // The tail without its nearest base has a smaller pattern, whose worth is known.
        let rest = worths[pattern >> 1];
        let starts_with_u = pattern & 1 == 1;
        let worth = if starts_with_u { FACTOR_AT_U * (1.0 + rest) } else { FACTOR_AT_OTHER * rest };
        worths[pattern] = worth;
        let has_enough_u = (pattern % (1 << NEAR_BASES)).count_ones() >= MIN_NEAR_U;
        rewards[pattern] = has_enough_u.then_some((f64::from(weight) * worth + 0.5) as i16);
    }
    rewards
}
