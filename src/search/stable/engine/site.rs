//! The exact best candidate of one site.
//!
//! Without a bulge there is one way outward: a mismatch stands wherever the bases do not pair. So a
//! candidate is known by its bulge and its end. The sieve's levels rule out most bulges, and stems
//! behind bulges of one length share their outer part, so a site costs O(`max_arm` × `max_gap`).

use std::array::from_fn;
use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::Range;

use super::Goal;
use super::levels::Levels;
use super::sieve::{Block, Rung};
use super::window::Window;
use crate::hit::Strand;
use crate::search::stable::energy::{Energy, Pair, facing, is_wobble, pair_of};
use crate::search::stable::shape::Shape;

/// A stem from the loop out to some pair.
#[derive(Clone, Copy)]
pub(super) struct Stem {
    last: Rung,
    pair: Pair,
    /// Without the cost of ending here.
    cost: Energy,
    pairs: usize,
    mismatches: usize,
    /// As in [`Shape`], a byte each from the lowest, so that it stays in a register.
    mismatches_after: u32,
}

/// Where a stem ends.
#[derive(Clone, Copy)]
struct End {
    cost: Energy,
    pairs: usize,
    last: Rung,
    mismatches_after: u32,
}

#[derive(Clone, Copy)]
struct Candidate {
    end: End,
    /// As in [`Shape`].
    bulge: isize,
    bulge_after: usize,
}

/// A site's best candidate.
#[derive(Clone, Copy)]
pub(super) struct Best {
    /// Its 5′ end in the window.
    pub first: usize,
    pub shape: Shape,
    pub energy: Energy,
    pub cost: Energy,
    /// Whether `max_arm` may have stopped a stem that would have won.
    pub met_max_arm: bool,
}

pub(super) struct Site<'a> {
    pub goal: &'a Goal,
    pub levels: &'a Levels,
    pub window: &'a Window,
    pub block: &'a Block,
    pub closing: Rung,
    /// The bases that a candidate may use.
    pub run: Range<usize>,
    pub met_max_arm: Cell<bool>,
}

impl Site<'_> {
    /// `level` is that of the site's stem. `stems` is working memory.
    #[inline(never)]
    pub fn best(&self, level: i8, stems: &mut Vec<Stem>) -> Option<Best> {
        let Self { goal, closing, .. } = *self;
        let pair = self.pair(closing)?;
        let bases = &self.window.bases[closing.left..=closing.right];
        let cost = goal.parameters.hairpin(pair, bases) + goal.loop_weight(pair, bases.len() - 2);
        if !self.levels.allows(level, cost - goal.max_cost) {
            return None;
        }
        stems.clear();
        let first =
            Stem { last: closing, pair, cost, pairs: 1, mismatches: 0, mismatches_after: 0 };
        let end = self.climb(first, None, |stem| stems.push(stem));
        let mut best = (end.filter(|end| end.cost <= goal.max_cost)).map(|end| Candidate {
            end,
            bulge: 0,
            bulge_after: 0,
        });

        let bar = self.bar(best);
        stems.retain(|stem| {
            let level = self.block.with_bulge(stem.last, self.mismatches_left(stem));
            self.levels.allows(level, stem.cost - bar) & (stem.pairs + 2 <= goal.limits.max_arm)
        });
        if !stems.is_empty() {
            for gap in 1..goal.limits.max_gap as isize + 1 {
                self.try_bulge(-gap, stems, &mut best);
                self.try_bulge(gap, stems, &mut best);
            }
        }
        best.map(|best| self.describe(best))
    }

    /// Tries one bulge after each of `stems`, the longest first.
    #[inline(always)]
    fn try_bulge(&self, bulge: isize, stems: &[Stem], best: &mut Option<Candidate>) {
        let mut known = None;
        for inner in stems.iter().rev() {
            let last = past_bulge(inner.last, bulge);
            let level = self.block.after_bulge(last, self.mismatches_left(inner));
            if !self.levels.allows_bulge(level, inner.pair, bulge, inner.cost - self.bar(*best)) {
                continue;
            }
            let Some(pair) = self.pair(last) else { continue };
            let cost = inner.cost + self.goal.bulge(pair, inner.pair, bulge.unsigned_abs());
            let first = Stem { last, pair, cost, pairs: inner.pairs + 1, ..*inner };
            let Some(end) = self.climb(first, known, |_| ()) else { continue };
            known = Some((first, end));
            let candidate = Candidate { end, bulge, bulge_after: inner.pairs };
            if end.cost <= self.bar(*best) && best.is_none_or(|best| self.beats(candidate, best)) {
                *best = Some(candidate);
            }
        }
    }

    /// The best end for a stem that has just started a helix and has no further bulge. `visit` sees
    /// each stem that could end. `known` is an earlier start and its answer, which this may run into.
    #[inline(always)]
    fn climb(
        &self,
        mut stem: Stem,
        known: Option<(Stem, End)>,
        mut visit: impl FnMut(Stem),
    ) -> Option<End> {
        let Self { goal, window, .. } = *self;
        let mut best = End { cost: Energy::MAX, pairs: 0, last: stem.last, mismatches_after: 0 };
        let mut may_end = false;
        while stem.pairs < goal.limits.max_arm {
            if let Some((start, end)) = known
                && (start.last, start.mismatches) == (stem.last, stem.mismatches)
            {
                let cost = stem.cost + end.cost - start.cost;
                if cost < best.cost {
                    let later = end.mismatches_after - start.mismatches_after;
                    let mismatches_after = stem.mismatches_after | later;
                    best = End { cost, mismatches_after, ..end };
                }
                break;
            }
            let next = outward(stem.last);
            if let Some(pair) = self.pair(next) {
                let cost = stem.cost + goal.stack(pair, stem.pair);
                stem = Stem { last: next, pair, cost, pairs: stem.pairs + 1, ..stem };
                may_end = true;
                visit(stem);
                if let Some(reward) = window.tail_reward(next.right) {
                    let cost = cost + goal.parameters.helix_end(pair) - reward;
                    let Stem { pairs, last, mismatches_after, .. } = stem;
                    let end = End { cost, pairs, last, mismatches_after };
                    best = if cost < best.cost { end } else { best };
                }
            } else if may_end
                && self.mismatches_left(&stem) > 0
                && let Some(pair) = self.pair(outward(next))
            {
                let cost = stem.cost + goal.mismatch(pair, stem.pair, self.facing(next));
                stem.mismatches_after |= (stem.pairs as u32) << (8 * stem.mismatches);
                let (pairs, mismatches) = (stem.pairs + 1, stem.mismatches + 1);
                stem = Stem { last: outward(next), pair, cost, pairs, mismatches, ..stem };
                may_end = false;
            } else {
                break;
            }
        }
        // A bulge needs room for two more pairs.
        self.met_max_arm.update(|met| met | (stem.pairs + 2 > goal.limits.max_arm));
        (best.cost < Energy::MAX).then_some(best)
    }

    #[inline]
    fn beats(&self, new: Candidate, old: Candidate) -> bool {
        let rank = |End { cost, last, .. }| {
            // On the other strand, the start in the given text is the hairpin's 3′ end.
            let start = if self.window.strand == Strand::Plus { last.left } else { !last.right };
            (cost, last.right - last.left, start)
        };
        match rank(new.end).cmp(&rank(old.end)) {
            Ordering::Equal => self.shape(new).sorts_before(&self.shape(old)),
            order => order.is_lt(),
        }
    }

    #[inline]
    fn shape(&self, Candidate { end, bulge, bulge_after }: Candidate) -> Shape {
        Shape {
            loop_len: (self.closing.right - self.closing.left - 1) as u8,
            arm: end.pairs as u8,
            bulge: bulge as i8,
            bulge_after: bulge_after as u8,
            mismatches_after: from_fn(|index| end.mismatches_after.to_le_bytes()[index]),
        }
    }

    #[inline]
    fn describe(&self, candidate: Candidate) -> Best {
        let (End { cost, last, .. }, shape) = (candidate.end, self.shape(candidate));
        let (first, weights) = (last.left, self.goal.weights);
        let mut energy = cost + self.window.tail_reward(last.right).unwrap_or(0)
            - weights.interruption * (shape.mismatches() + usize::from(shape.bulge != 0)) as Energy
            - weights.loop_base * Energy::from(shape.loop_len);
        if weights.wobble != 0 {
            let paired = shape.paired();
            let bases = || {
                paired.as_ref().iter().cloned().flatten().map(|at| self.window.bases[first + at])
            };
            let pairs = bases().zip(bases().rev()).take(shape.arm.into());
            let wobbles =
                pairs.filter(|&(left, right)| pair_of(facing(left, right)).is_some_and(is_wobble));
            energy -= weights.wobble * wobbles.count() as Energy;
        }
        Best { first, shape, energy, cost, met_max_arm: self.met_max_arm.get() }
    }

    /// The highest cost that could still win.
    #[inline]
    fn bar(&self, best: Option<Candidate>) -> Energy {
        best.map_or(self.goal.max_cost, |best| best.end.cost)
    }

    #[inline]
    fn mismatches_left(&self, stem: &Stem) -> usize {
        self.goal.limits.max_mismatches - stem.mismatches
    }

    #[inline]
    fn pair(&self, rung: Rung) -> Option<Pair> {
        let is_inside = rung.left >= self.run.start && rung.right < self.run.end;
        if is_inside { pair_of(self.facing(rung)) } else { None }
    }

    #[inline]
    fn facing(&self, rung: Rung) -> usize {
        facing(self.window.bases[rung.left], self.window.bases[rung.right])
    }
}

#[inline]
fn outward(rung: Rung) -> Rung {
    past_bulge(rung, 0)
}

/// The window's margin keeps this inside it.
#[inline]
fn past_bulge(Rung { left, right }: Rung, bulge: isize) -> Rung {
    Rung { left: left - 1 - bulge.min(0).unsigned_abs(), right: right + 1 + bulge.max(0) as usize }
}
