//! The energy tables in bytes, rounded in favour of a hit.
//!
//! The *gain* of a part of a stem is minus its cost. A *level* is a gain in whole units, counted up
//! from the lowest byte, and a *step* is a change of level. Every step here is at least the true
//! one, so a sum of steps can fall short of the truth only by saturating. After that it can drop
//! only at interruptions, as no stack has a negative step. So a level is at least the true one, or
//! else at least `trusted`, and no test asks for more than that.

use std::array::from_fn;

use super::Goal;
use crate::engine::Tuning;
use crate::search::stable::energy::{
    Energy, MAX_UNPAIRED, PAIRS, Pair, is_weak, is_wobble, pair_of,
};
use crate::search::stable::shape::Limits;

/// What one vector instruction can look up.
pub(super) type Table = [i8; 16];

/// Three tables, each after the first as its XOR with the one before. Masking is faster than
/// blending.
pub(super) struct Choice(pub [Table; 3]);

impl Choice {
    fn new([a, b, c]: [Table; 3]) -> Self {
        Self([a, from_fn(|index| a[index] ^ b[index]), from_fn(|index| b[index] ^ c[index])])
    }
}

/// Every published value is a multiple of this, so that as a unit it loses nothing.
const TENTH: Energy = 10;

pub(super) struct Levels {
    unit: Energy,
    /// The level of no gain. It leaves room for a weak end.
    zero: Energy,
    trusted: i8,
    /// By facing bases: their pair, or 0.
    pub pair: Table,
    /// By facing bases: 8 × the low bit of their pair.
    pub outer_half: Table,
    /// By facing bases: the highest level if they pair, else the lowest.
    pub cap: Table,
    /// By facing bases, as masks.
    pub is_weak: Table,
    pub is_wobble: Table,
    /// By pair.
    pub helix_end: Table,
    /// By half the outer pair, then 8 × its other bit + the inner pair.
    pub stack: Choice,
    /// By how many of the two pairs around it are weak, then by its bases.
    pub mismatch: Choice,
    /// A bulge of one, by its inner pair. The step of the outer helix's end is left out.
    pub single_bulge: Table,
    /// Longer bulges by their length, without the steps of the helices' ends.
    pub bulge: [i8; MAX_UNPAIRED + 1],
    /// For each loop length from the least: the level that its stem needs, by half the closing
    /// pair, then by the loop's ends.
    pub needed: Vec<Choice>,
}

impl Levels {
    pub fn new(goal: &Goal, tuning: Tuning) -> Self {
        let Goal { parameters, limits, .. } = *goal;
        let unit =
            tuning.or_in_tests("energy unit", fitting_unit(goal), &[fitting_unit(goal), TENTH, 70]);
        let step = |cost: Energy| byte(-cost.div_euclid(unit));
        let by_pair = |value: &dyn Fn(Pair) -> i8| from_fn(|index| value((index % 8).min(5)));

        let stack = from_fn(|half| {
            from_fn(|index| step(goal.stack(2 * half + index / 8, (index % 8).min(5))).max(0))
        });
        let mut mismatch = [[i8::MIN; 16]; 3];
        for (outer, inner) in (0..PAIRS * PAIRS).map(|both| (both / PAIRS, both % PAIRS)) {
            let table = &mut mismatch[usize::from(is_weak(outer)) + usize::from(is_weak(inner))];
            for facing in unpaired() {
                table[facing] = table[facing].max(step(goal.mismatch(outer, inner, facing)));
            }
        }
        let helix_end: Table = by_pair(&|pair| step(parameters.helix_end(pair)));
        let single_bulge: Table = by_pair(&|inner| {
            let cost = |outer| goal.bulge(outer, inner, 1) - parameters.helix_end(outer);
            step((0..PAIRS).map(cost).min().unwrap_or(0))
        });
        let bulge = from_fn(|gap| step(goal.bulge(0, 0, gap.max(2))));

        let worst_bulge = loss(single_bulge).max(loss(bulge.into_iter().take(limits.max_gap + 1)));
        let worst_mismatch = loss(mismatch.iter().flat_map(|table| unpaired().map(|at| table[at])));
        let worst_loss =
            3 * loss(helix_end) + worst_bulge + worst_mismatch * limits.max_mismatches as Energy;
        let mut levels = Self {
            unit,
            zero: Energy::from(i8::MIN) + loss(helix_end),
            trusted: byte(Energy::from(i8::MAX) - worst_loss),
            pair: from_fn(|facing| pair_of(facing).unwrap_or(0) as i8),
            outer_half: from_fn(|facing| 8 * (pair_of(facing).unwrap_or(0) % 2) as i8),
            cap: from_fn(|facing| pair_of(facing).map_or(i8::MIN, |_| i8::MAX)),
            is_weak: from_fn(|facing| -i8::from(pair_of(facing).is_some_and(is_weak))),
            is_wobble: from_fn(|facing| -i8::from(pair_of(facing).is_some_and(is_wobble))),
            helix_end,
            stack: Choice::new(stack),
            mismatch: Choice::new(mismatch),
            single_bulge,
            bulge,
            needed: Vec::new(),
        };
        levels.needed =
            limits.loops().map(|loop_len| Choice::new(levels.needed_by(goal, loop_len))).collect();
        levels
    }

    /// The level of `gain`, rounded up.
    #[inline]
    pub fn of(&self, gain: Energy) -> i8 {
        byte(self.zero - (-gain).div_euclid(self.unit))
    }

    /// Whether a level tells nothing.
    #[inline]
    pub fn is_unbounded(&self, level: i8) -> bool {
        level >= self.trusted
    }

    /// Whether a part of a stem with this level may gain as much as `gain`.
    #[inline]
    pub fn allows(&self, level: i8, gain: Energy) -> bool {
        self.is_unbounded(level) | ((Energy::from(level) - self.zero) * self.unit >= gain)
    }

    /// Likewise for a bulge outside the pair `inner` and what follows it, which has this level.
    #[inline]
    pub fn allows_bulge(&self, level: i8, inner: Pair, bulge: isize, gain: Energy) -> bool {
        let step = match bulge.unsigned_abs() {
            1 => self.single_bulge[inner],
            gap => self.bulge[gap].saturating_add(self.helix_end[inner]),
        };
        self.allows(level.saturating_add(step), gain)
    }

    fn needed_by(&self, goal: &Goal, loop_len: usize) -> [Table; 3] {
        let lowest = goal.parameters.lowest_hairpins(loop_len);
        from_fn(|half| {
            from_fn(|ends| {
                let energy = lowest[2 * half][ends].min(lowest[2 * half + 1][ends]);
                let cost = energy + goal.loop_weight(2 * half, loop_len);
                self.of(cost - goal.max_cost).min(self.trusted)
            })
        })
    }
}

/// The finest unit in which the gain that a usual loop needs is trusted. Any would be safe.
fn fitting_unit(goal: &Goal) -> Energy {
    const AU: Pair = 2;
    let Limits { max_loop, max_gap, max_mismatches, .. } = goal.limits;
    let hairpin =
        goal.parameters.hairpin(AU, &vec![0; max_loop + 2]) + goal.loop_weight(AU, max_loop);
    let losses = goal.bulge(AU, AU, max_gap.max(2))
        + goal.mismatch(AU, AU, 0) * max_mismatches as Energy
        + 2 * goal.parameters.helix_end(AU);
    let range = hairpin + losses - goal.max_cost;
    (TENTH / 2 * (1 + range / (255 * TENTH / 2))).max(TENTH)
}

fn unpaired() -> impl Iterator<Item = usize> {
    (0..16).filter(|&facing| pair_of(facing).is_none())
}

/// The most that one of `steps` takes away.
fn loss(steps: impl IntoIterator<Item = i8>) -> Energy {
    -Energy::from(steps.into_iter().fold(0, i8::min))
}

#[inline]
fn byte(value: Energy) -> i8 {
    value.clamp(i8::MIN.into(), i8::MAX.into()) as i8
}
