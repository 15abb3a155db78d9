//! The definition read literally: every candidate of every site, priced from the tables.

use crate::Strand;
use crate::search::stable::energy::{Base, Energy, U, facing, is_wobble, pair_of};
use crate::search::stable::engine::Goal;
use crate::search::stable::terminators::{TAIL_LEN, tail_rewards};

/// A hit's start, end, strand, pivot and loop, and then its cost, energy and structure.
type ExpectedHit = ((usize, usize, Strand, usize, usize), Energy, Energy, String);

type Pairs = Vec<(usize, usize)>;

/// The candidates of one site on one strand.
struct Enumeration<'a> {
    goal: &'a Goal,
    bases: &'a [Option<Base>],
    rewards: &'a Option<Vec<Option<i16>>>,
    /// The pairs so far, from the loop outward.
    pairs: Pairs,
    /// The cost, energy and pairs of the cheapest so far.
    cheapest: Vec<(Energy, Energy, Pairs)>,
}

impl Enumeration<'_> {
    /// Adds the pair `left`, `right`, and then all that can follow. The last helix then has `helix`
    /// pairs, and `mismatches` and `max_gap` say what is still allowed.
    fn grow(&mut self, left: usize, right: usize, helix: usize, mismatches: usize, max_gap: usize) {
        let Some(&[Some(first), .., Some(last)]) = self.bases.get(left..=right) else { return };
        if pair_of(facing(first, last)).is_none()
            || self.bases[left..right].contains(&None)
            || self.pairs.len() == self.goal.limits.max_arm
        {
            return;
        }
        self.pairs.push((left, right));
        let outward = |by: usize| left.checked_sub(by).unwrap_or(usize::MAX);
        self.grow(outward(1), right + 1, helix + 1, mismatches, max_gap);
        if helix >= 2 {
            self.price();
            for gap in 1..=max_gap {
                self.grow(outward(1 + gap), right + 1, 1, mismatches, 0);
                self.grow(outward(1), right + 1 + gap, 1, mismatches, 0);
            }
            if let Some(&[Some(first), .., Some(last)]) = self.bases.get(outward(1)..=right + 1)
                && pair_of(facing(first, last)).is_none()
                && mismatches > 0
            {
                self.grow(outward(2), right + 2, 1, mismatches - 1, max_gap);
            }
        }
        self.pairs.pop();
    }

    fn price(&mut self) {
        let Goal { parameters, weights, max_cost, .. } = *self.goal;
        let base = |at: usize| self.bases[at].unwrap();
        let pair = |(left, right)| pair_of(facing(base(left), base(right))).unwrap();
        let (closing, last) = (self.pairs[0], self.pairs[self.pairs.len() - 1]);
        let closed = Vec::from_iter((closing.0..=closing.1).map(base));
        let mut energy =
            parameters.hairpin(pair(closing), &closed) + parameters.helix_end(pair(last));
        let mut extra = weights.loop_base * (closed.len() as Energy - 2);
        for &[inner, outer] in self.pairs.array_windows() {
            let unpaired = (inner.0 - outer.0 - 1, outer.1 - inner.1 - 1);
            let between = facing(base(outer.0 + 1), base(outer.1 - 1));
            energy += match unpaired {
                (0, 0) => parameters.stack(pair(outer), pair(inner)),
                (1, 1) => parameters.mismatch(pair(outer), pair(inner), between),
                (left, right) => parameters.bulge(pair(outer), pair(inner), left + right),
            };
            extra += weights.interruption * Energy::from(unpaired != (0, 0));
        }
        extra +=
            weights.wobble * self.pairs.iter().filter(|&&at| is_wobble(pair(at))).count() as Energy;
        if let Some(rewards) = self.rewards {
            let tail = self.bases[last.1 + 1..].iter().take(TAIL_LEN).map_while(|&base| base);
            let bits = tail.enumerate().map(|(place, base)| usize::from(base == U) << place);
            let Some(reward) = rewards[bits.sum::<usize>()] else { return };
            extra -= Energy::from(reward);
        }
        let cost = energy + extra;
        self.cheapest.retain(|other| other.0 <= cost);
        if cost <= self.cheapest.first().map_or(max_cost, |other| other.0) {
            self.cheapest.push((cost, energy, self.pairs.clone()));
        }
    }
}

/// The hits of `text`, in order.
pub(super) fn by_definition(text: &[u8], goal: &Goal, skip_masked: bool) -> Vec<ExpectedHit> {
    let (len, limits, mut rows) = (text.len(), goal.limits, Vec::<ExpectedHit>::new());
    let rewards = &goal.weights.tail.map(tail_rewards);
    let mut bases = Vec::from_iter(text.iter().map(|letter| {
        let letter = if skip_masked { *letter } else { letter.to_ascii_uppercase() };
        b"ACGTU".iter().position(|&known| known == letter).map(|index| index.min(3) as Base)
    }));
    for strand in [Strand::Plus, Strand::Minus] {
        let place = |first: usize, last: usize| match strand {
            Strand::Plus => (first, last + 1),
            Strand::Minus => (len - 1 - last, len - first),
        };
        let lefts = 0..if goal.strands.each().contains(&strand) { len } else { 0 };
        for (left, loop_len) in lefts.flat_map(|left| limits.loops().map(move |len| (left, len))) {
            let mut all =
                Enumeration { goal, bases: &bases, rewards, pairs: vec![], cheapest: vec![] };
            all.grow(left, left + loop_len + 1, 1, limits.max_mismatches, limits.max_gap);
            let cheapest = all.cheapest.into_iter().map(|(cost, energy, pairs)| {
                let (first, last) = pairs[pairs.len() - 1];
                let mut marks = vec!['.'; last + 1 - first];
                pairs.iter().for_each(|(i, j)| (marks[i - first], marks[j - first]) = ('(', ')'));
                let ((start, end), pivot) =
                    (place(first, last), place(left + 1, left + loop_len).0);
                ((start, end, strand, pivot, loop_len), cost, energy, String::from_iter(marks))
            });
            rows.extend(cheapest.min_by_key(|row| (row.3.len(), row.0.0, row.3.clone())));
        }
        bases = bases.iter().rev().map(|base| base.map(|base| U - base)).collect();
    }
    if !goal.overlaps {
        rows.sort_by_key(|row| (row.1, row.3.len(), row.0));
        for row in std::mem::take(&mut rows) {
            let (start, end, strand, ..) = row.0;
            if rows
                .iter()
                .all(|(other, ..)| other.2 != strand || other.1 <= start || end <= other.0)
            {
                rows.push(row);
            }
        }
    }
    rows.sort();
    rows
}
