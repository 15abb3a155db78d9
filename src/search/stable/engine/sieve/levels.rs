//! Gains as bytes, and the energy tables in a form that vectors can look up.
//!
//! A *level* is a gain in whole units, counted up from near the lowest byte. A *step* is a change
//! of level. With a unit of 0.15 kcal/mol, a stack that gains 3.4 is a step of 23, and a bulge that
//! costs 0.5 is a step of −3. Each step is rounded up, so a sum of steps is at least the true gain,
//! as long as it fits in a byte.
//!
//! Sums saturate. At the lowest byte that only raises them. At the highest it cuts them short, so
//! they can end below the truth. But no stack has a negative step, as the few that cost something
//! count as free, so from the highest byte a level can fall only by the few losses that one stem
//! can have: a bulge, its mismatches, and the ends of its helices. The highest byte less all of
//! those is the level `unbounded`. So every level is either at least the true gain or at least
//! `unbounded`, and one that high passes every test.

use std::array::from_fn;

use crate::engine::Tuning;
use crate::search::stable::energy::{
    AU, CG, Energy, FACINGS, MAX_UNPAIRED, PAIRS, PAIRS_PER_KIND, Pair, is_weak, is_wobble, pair_of,
};
use crate::search::stable::engine::Goal;
use crate::search::stable::shape::ShapeLimits;

/// Every published energy is a multiple of a tenth of a kcal/mol, so no finer unit is of use.
const TENTH: Energy = 10;
/// A stem pays for at most three ends of helices: one on each side of its bulge, and its outer end.
const PAID_ENDS: Energy = 3;
/// In a table of stacks, the entries for one outer pair lie this far from those for the other. It
/// is a power of two above every pair's number, so that the two parts of an index can be ORed.
const STACK_STRIDE: usize = 8;

/// A table of 16 bytes, which is what one instruction can look up for a whole vector.
pub(super) type LaneTable = [i8; 16];

/// Three tables, of which each lane chooses one. The later two are held as their XOR with the one
/// before, since applying a mask is faster than blending.
pub(super) struct ThreeTables {
    pub first: LaneTable,
    pub first_to_second: LaneTable,
    pub second_to_third: LaneTable,
}

impl ThreeTables {
    fn new([first, second, third]: [LaneTable; 3]) -> Self {
        Self {
            first,
            first_to_second: from_fn(|index| first[index] ^ second[index]),
            second_to_third: from_fn(|index| second[index] ^ third[index]),
        }
    }
}

/// The scale of levels for one goal, and the steps on that scale.
///
/// The six pairs are of three *kinds*, C·G, A·U and G·U, each of which can face two ways. A table
/// too large for one look-up is split by kind.
///
/// The tables come first and are aligned, so that none lies across two cache lines.
#[repr(C, align(16))]
pub(in crate::search::stable::engine) struct Levels {
    /// For two facing bases, the number of their pair, or that of C·G if they make none.
    pub(super) pair: LaneTable,
    /// For two facing bases, the highest level if they pair, and otherwise the lowest.
    pub(super) cap: LaneTable,
    /// For two facing bases, a byte of ones if they make a weak pair, and otherwise of zeros.
    pub(super) is_weak: LaneTable,
    /// For two facing bases, a byte of ones if they make G·U, and otherwise of zeros.
    pub(super) is_wobble: LaneTable,
    /// For a pair, the step for having it at one end of a helix.
    pub(super) helix_end: LaneTable,
    /// The steps of stacks. The outer pair's kind chooses the table. The index is the outer pair's
    /// `stack_offset` plus the number of the inner pair.
    pub(super) stack: ThreeTables,
    /// For the two bases of an outer pair, where its entries start in its kind's table of stacks.
    pub(super) stack_offset: LaneTable,
    /// The steps of mismatches. How many of the two pairs around it are weak chooses the table, and
    /// the index is its two bases.
    pub(super) mismatch: ThreeTables,
    /// For the pair inside a bulge of one base, the step of that bulge. The level beyond any bulge
    /// includes the penalty for a helix's end. A bulge of one base pays none, so this refunds it.
    pub(super) single_bulge: LaneTable,
    /// For each length from 2, the step of a bulge, without the ends of the two helices.
    pub(super) longer_bulge: [i8; MAX_UNPAIRED + 1],
    /// For each loop length from the shortest, the level that a stem needs to make a hit. The
    /// closing pair's kind chooses the table, and the index is the loop's first and last base.
    pub(super) needed: Vec<ThreeTables>,
    /// The gain that one level stands for.
    unit: Energy,
    /// The level of no gain. It leaves just enough room below for a stem that ends in a weak pair.
    zero: Energy,
    /// A level of this or more may have been cut short, and so bounds nothing.
    unbounded: i8,
}

impl Levels {
    pub fn new(goal: &Goal, tuning: Tuning) -> Self {
        let Goal { parameters, limits, .. } = *goal;
        let fitting = fitting_unit(goal);
        let unit = tuning.or_in_tests("energy unit", fitting, &[fitting, TENTH, 7 * TENTH]);

        let helix_end = by_pair(|pair| step(parameters.helix_end(pair), unit));
        let mismatch = mismatch_steps(goal, unit);
        let single_bulge = by_pair(|inner| {
            let cost = |outer| goal.bulge(outer, inner, 1) - parameters.helix_end(outer);
            step((0..PAIRS).map(cost).fold(Energy::MAX, Energy::min), unit)
        });
        // C·G adds no weight of its own, and no penalty for ending a helix.
        let longer_bulge = from_fn(|gap| step(goal.bulge(CG, CG, gap.max(2)), unit));

        let allowed_bulges = longer_bulge.into_iter().take(limits.max_gap + 1).chain(single_bulge);
        let mismatches = mismatch.iter().flat_map(|table| unpaired().map(|facing| table[facing]));
        let all_losses = PAID_ENDS * worst_loss(helix_end)
            + worst_loss(allowed_bulges)
            + limits.max_mismatches as Energy * worst_loss(mismatches);
        let mask = |is_set: fn(Pair) -> bool| by_facing(0, move |pair| -i8::from(is_set(pair)));
        let mut levels = Self {
            unit,
            zero: Energy::from(i8::MIN) + worst_loss(helix_end),
            unbounded: clamp_to_byte(Energy::from(i8::MAX) - all_losses),
            pair: by_facing(CG as i8, |pair| pair as i8),
            cap: by_facing(i8::MIN, |_| i8::MAX),
            is_weak: mask(is_weak),
            is_wobble: mask(is_wobble),
            helix_end,
            stack: ThreeTables::new(stack_steps(goal, unit)),
            stack_offset: by_facing(0, |pair| (STACK_STRIDE * (pair % PAIRS_PER_KIND)) as i8),
            mismatch: ThreeTables::new(mismatch),
            single_bulge,
            longer_bulge,
            needed: Vec::new(),
        };
        levels.needed = limits.loops().map(|loop_len| levels.needed_by(goal, loop_len)).collect();
        levels
    }

    /// The level of `gain`, rounded up.
    #[inline]
    pub fn of(&self, gain: Energy) -> i8 {
        clamp_to_byte(self.zero - (-gain).div_euclid(self.unit))
    }

    /// Whether `level` is so high that it bounds nothing.
    #[inline]
    pub fn is_unbounded(&self, level: i8) -> bool {
        level >= self.unbounded
    }

    /// Whether a part of a stem that has this `level` may gain as much as `gain`.
    #[inline]
    pub fn allows(&self, level: i8, gain: Energy) -> bool {
        self.is_unbounded(level) | ((Energy::from(level) - self.zero) * self.unit >= gain)
    }

    /// The level of a bulge of `gap` bases outside the pair `inner`, given the level `beyond` it.
    #[inline]
    pub fn through_bulge(&self, inner: Pair, gap: usize, beyond: i8) -> i8 {
        beyond.saturating_add(match gap {
            1 => self.single_bulge[inner],
            _ => self.longer_bulge[gap].saturating_add(self.helix_end[inner]),
        })
    }

    /// The entry of [`Self::needed`] for one loop length. It assumes the cheapest loop that has the
    /// given kind of closing pair and the given ends.
    fn needed_by(&self, goal: &Goal, loop_len: usize) -> ThreeTables {
        let lowest = goal.parameters.lowest_hairpins(loop_len);
        ThreeTables::new(from_fn(|kind| {
            from_fn(|ends| {
                let closings = kind * PAIRS_PER_KIND..(kind + 1) * PAIRS_PER_KIND;
                let cost = |closing| goal.loop_weight(closing, loop_len) + lowest[closing][ends];
                let cheapest = closings.map(cost).fold(Energy::MAX, Energy::min);
                self.of(cheapest - goal.max_cost).min(self.unbounded)
            })
        }))
    }
}

/// The tables for [`Levels::stack`]. The few stacks that cost something count as free.
fn stack_steps(goal: &Goal, unit: Energy) -> [LaneTable; 3] {
    let mut tables = [[0; 16]; 3];
    for outer in 0..PAIRS {
        let (kind, way) = (outer / PAIRS_PER_KIND, outer % PAIRS_PER_KIND);
        for inner in 0..PAIRS {
            tables[kind][STACK_STRIDE * way + inner] = step(goal.stack(outer, inner), unit).max(0);
        }
    }
    tables
}

/// The tables for [`Levels::mismatch`]. Each entry is the best over the pairs that share it. Bases
/// that pair are no mismatch, and get the lowest step.
fn mismatch_steps(goal: &Goal, unit: Energy) -> [LaneTable; 3] {
    let mut tables = [[i8::MIN; 16]; 3];
    for outer in 0..PAIRS {
        for inner in 0..PAIRS {
            let table = &mut tables[usize::from(is_weak(outer)) + usize::from(is_weak(inner))];
            for facing in unpaired() {
                table[facing] = table[facing].max(step(goal.mismatch(outer, inner, facing), unit));
            }
        }
    }
    tables
}

/// About the finest unit that keeps the level which a long loop needs below `unbounded`.
///
/// Any unit is safe. A coarser one passes more sites by rounding, and a finer one by saturating.
fn fitting_unit(goal: &Goal) -> Energy {
    let ShapeLimits { max_loop, max_gap, max_mismatches, .. } = goal.limits;
    // A loop and a mismatch of nothing but A, which is base 0, stand for the usual ones.
    let needed_gain = goal.closed_loop(AU, &vec![0; max_loop + 2]) - goal.max_cost;
    let losses = goal.bulge(AU, AU, max_gap.max(2))
        + goal.mismatch(AU, AU, 0) * max_mismatches as Energy
        + 2 * goal.parameters.helix_end(AU);
    // Units go by half tenths, so that many of the published energies need no rounding.
    let grain = TENTH / 2;
    let grains = 1 + (needed_gain + losses) / (Energy::from(u8::MAX) * grain);
    (grains * grain).max(TENTH)
}

/// The step for a piece of a stem that has this `cost`, rounded up.
fn step(cost: Energy, unit: Energy) -> i8 {
    let step = -cost.div_euclid(unit);
    debug_assert!(step <= i8::MAX.into(), "clamping may raise a step, but never lower it");
    clamp_to_byte(step)
}

/// A table whose index is a pair. Its spare entries repeat the last.
fn by_pair(entry: impl Fn(Pair) -> i8) -> LaneTable {
    from_fn(|index| entry(index.min(PAIRS - 1)))
}

/// A table whose index is two facing bases, with the entry `otherwise` where they do not pair.
fn by_facing(otherwise: i8, entry: impl Fn(Pair) -> i8) -> LaneTable {
    from_fn(|facing| pair_of(facing).map_or(otherwise, &entry))
}

/// The facing bases that do not pair.
fn unpaired() -> impl Iterator<Item = usize> {
    (0..FACINGS).filter(|&facing| pair_of(facing).is_none())
}

/// The most that one of `steps` takes away.
fn worst_loss(steps: impl IntoIterator<Item = i8>) -> Energy {
    -Energy::from(steps.into_iter().fold(0, i8::min))
}

#[inline]
fn clamp_to_byte(value: Energy) -> i8 {
    value.clamp(i8::MIN.into(), i8::MAX.into()) as i8
}
