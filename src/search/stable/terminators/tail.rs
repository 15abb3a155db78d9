//! How rich in U the bases after a hairpin are.

use crate::search::stable::energy::Energy;

/// The bases that count.
pub(in crate::search::stable) const TAIL_LEN: usize = 12;
/// A tail has at least this many U among its first [`NEAR`] bases.
const MIN_NEAR: u32 = 3;
const NEAR: usize = 8;
/// A running product takes one of these factors at each base.
const AT_U: f64 = 0.9;
const AT_OTHER: f64 = 0.8;

/// The worth of each tail, by a bit for each base that is U, the nearest lowest. It is the sum of
/// the running product at each U, so a U counts less the farther it is and the more other bases
/// come first. Too poor a tail has none.
pub(in crate::search::stable) fn tail_rewards(weight: Energy) -> Vec<Option<i16>> {
    let (mut sums, mut rewards) = (vec![0.0; 1 << TAIL_LEN], vec![None; 1 << TAIL_LEN]);
    for bits in 1..sums.len() {
        let rest = sums[bits >> 1];
        sums[bits] = if bits & 1 == 1 { AT_U * (1.0 + rest) } else { AT_OTHER * rest };
        let is_tail = (bits % (1 << NEAR)).count_ones() >= MIN_NEAR;
        rewards[bits] = is_tail.then_some((f64::from(weight) * sums[bits] + 0.5) as i16);
    }
    rewards
}
