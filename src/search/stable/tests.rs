//! The engine against an enumeration of every candidate. The Python tests check the energies.

use proptest::prelude::*;
use proptest::sample::select;

use super::energy::{Base, Energy, U, facing, is_wobble, pair_of};
use super::engine::Goal;
use super::shape::Shape;
use super::terminators::{TAIL_LEN, tail_rewards};
use super::*;
use crate::engine::Tuning;
use crate::search::Hit;
use crate::search::setting::Value;
use crate::testing::{config, random, texts, threads, tunings};
use crate::{Error, Interrupt, Strand};

/// The start, end, strand, pivot and loop; the cost and the energy; and the structure.
type Row = ((usize, usize, Strand, usize, usize), Energy, Energy, String);

/// The candidates of one site on one strand.
struct Enumeration<'a> {
    goal: &'a Goal,
    bases: &'a [Option<Base>],
    rewards: &'a Option<Vec<Option<i16>>>,
    /// The pairs so far, from the loop outward.
    pairs: Vec<(usize, usize)>,
    /// The cost, energy and pairs of the cheapest so far.
    cheapest: Vec<(Energy, Energy, Vec<(usize, usize)>)>,
}

impl Enumeration<'_> {
    /// Adds the pair `left`, `right`, and then all that can follow.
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

fn by_definition(text: &[u8], goal: &Goal, skip_masked: bool) -> Vec<Row> {
    let (len, limits, mut rows) = (text.len(), goal.limits, Vec::<Row>::new());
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

/// Searches `text` as two records, and compares with the definition on a copy with an N between.
fn check<S: Search>(
    (search, goal): (&S, Goal),
    (text, cut): (&[u8], usize),
    tuning: Tuning,
    hairpin: fn(&S::Hit) -> StableHairpin,
) -> std::result::Result<(), TestCaseError> {
    let cut = cut.min(text.len());
    let records = Text::from_bytes(text).in_records([cut, text.len()].into());
    let (mut stream, mut rows) = (Stream::tuned(search, records, tuning)?, Vec::new());
    while let Some(hit) = stream.next()? {
        let mut packed = Vec::new();
        hit.pack(|number| packed.push(number));
        prop_assert!(hit == Hit::unpack(|| packed.remove(0)));
        let hit = hit.shifted((hit.position() >= cut).into());
        let (cost, hit) = (-hit.merit() as Energy, hairpin(&hit));
        let (structure, energy) = (hit.dot_bracket(), hit.hundredths());
        let parsed = Shape::parse(&structure);
        prop_assert_eq!(
            parsed.map(|shape| StableHairpin::new(hit.start(), hit.strand(), energy, shape)),
            Some(hit)
        );
        rows.push((
            (hit.start(), hit.end(), hit.strand(), hit.pivot(), hit.loop_len()),
            cost,
            energy,
            structure,
        ));
    }
    let apart = [&text[..cut], b"N", &text[cut..]].concat();
    prop_assert_eq!(rows, by_definition(&apart, &goal, search.common().skip_masked));
    Ok(())
}

/// Hairpins of any strength, with flaws and a tail, between other pieces of text.
fn planted(max_arm: usize) -> impl Strategy<Value = Vec<u8>> {
    let alphabets: &[&[u8]] = &[b"ACGT", b"ACGT", b"CG", b"ACCGGT", b"AT", b"GGT"];
    (texts(60), select(alphabets), 2..=max_arm, any::<u64>()).prop_map(
        |(text, letters, len, seed)| {
            let (mut rng, mut left) = (fastrand::Rng::with_seed(seed), random(len, letters, seed));
            let mut right =
                Vec::from_iter(left.iter().rev().map(|&base| crate::testing::complement(base)));
            for flaw in 0..rng.u64(..5) {
                let (arm, at) = (if rng.bool() { &mut left } else { &mut right }, rng.usize(..len));
                let added = if flaw == 0 { rng.usize(1..=6).pow(rng.u32(1..=2)) } else { 1 };
                arm.splice(at..at + usize::from(flaw > 0), random(added, b"ACGT", rng.u64(..)));
            }
            let (middle, tail) =
                (random(rng.usize(3..12), b"ACGT", !seed), random(rng.usize(..14), b"TTTAC", seed));
            let (before, after) = text.split_at(rng.usize(..=text.len()));
            [before, &left, &middle, &right, &tail, after].concat()
        },
    )
}

fn options() -> impl Strategy<Value = StableOptions> {
    let max_gap = prop_oneof![4 => 0..7usize, 1 => 7..=30usize];
    let limits =
        (3..7usize, 0..10usize, max_gap, 0..=3usize, prop_oneof![2..12usize, 12..=200usize]);
    let choices =
        (select(Molecule::ALL), select(Strands::ALL), prop::bool::weighted(0.1), any::<bool>());
    let loops_more = select(&[0, 0, 0, 0, 0, 15][..]);
    (limits, loops_more, choices, -2500..600).prop_map(
        |(
            (min_loop, more, gap, mismatches, arm),
            far,
            (molecule, strand, masked, overlaps),
            energy,
        )| {
            let shapes =
                StableOptions::new().loops(min_loop + far..=min_loop + far + more).max_gap(gap);
            let shapes =
                shapes.max_mismatches(mismatches).max_arm(arm).molecule(molecule).strand(strand);
            shapes.skip_masked(masked).overlaps(overlaps).max_energy(f64::from(energy) / 100.0)
        },
    )
}

fn cuts() -> impl Strategy<Value = usize> {
    prop_oneof![3 => Just(usize::MAX), 1 => 0..100usize]
}

/// Tiny tasks would each search the same margins.
fn roomy_tunings() -> impl Strategy<Value = Tuning> {
    tunings()
        .prop_map(|tuning| Tuning { max_task_pivots: tuning.max_task_pivots.max(29), ..tuning })
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn stable_hairpins_are_the_definitions(
        text in prop_oneof![4 => planted(14), 1 => planted(45)],
        cut in cuts(),
        options in options(),
        tuning in roomy_tunings(),
        threads in threads(),
    ) {
        check((&options.clone().threads(threads), options.goal()), (&text, cut), tuning, |&hit| hit)?;
    }

    /// The sieve has no slack for a hit whose energy is the highest allowed.
    #[test]
    fn a_hit_at_the_threshold_is_found(text in planted(100), options in options(), tuning in roomy_tunings(), index: usize) {
        let search = |max_energy, tuning| {
            let options = options.clone().overlaps(true).max_energy(max_energy);
            Vec::from_iter(StableHairpins(Stream::tuned(&options, &text, tuning).unwrap()).map(Result::unwrap))
        };
        let mut all = search(1e9, Tuning::default());
        let threshold = all.get(index % all.len().max(1)).map_or(0.0, StableHairpin::energy);
        let lowest = all.iter().map(StableHairpin::energy).fold(threshold, f64::min);
        for max_energy in [threshold, lowest] {
            all.retain(|hit| hit.energy() <= max_energy);
            prop_assert_eq!(&search(max_energy, tuning), &all);
        }
    }

    #[test]
    fn terminators_are_the_definitions(
        text in planted(16),
        cut in cuts(),
        min_score in -500..3000,
        weights in prop::option::of([0..600i64, 0..200, 0..80, 0..1000]),
        tuning in roomy_tunings(),
    ) {
        let mut options = TerminatorOptions::new().min_score(f64::from(min_score) / 100.0);
        for (setting, &weight) in TerminatorOptions::SETTINGS[4..].iter().zip(weights.iter().flatten()) {
            setting.set(&mut options, Value::Whole(weight)).unwrap();
        }
        check((&options, options.goal()), (&text, cut), tuning, |hit| hit.hairpin)?;
    }
}

#[test]
fn blocks_and_windows_join_up() {
    let (text, options) = (random(9000, b"ACGTCG", 1), StableOptions::new().max_energy(-7.0));
    for options in [options.clone(), options.overlaps(true)] {
        check((&options, options.goal()), (&text, 4100), Tuning::default(), |&hit| hit).unwrap();
    }
}

#[test]
fn sites_in_tandem_repeats_are_copied_rightly() {
    let repeats =
        [("GC", 30), ("A", 1), ("GC", 25), ("N", 1), ("GT", 40), ("GGCCTTT", 20), ("CAG", 30)];
    let text = repeats.map(|(unit, copies)| unit.repeat(copies)).concat().into_bytes();
    let (options, tuning) =
        (StableOptions::new().max_arm(9).max_gap(2).overlaps(true), Tuning::default());
    check((&options, options.goal()), (&text, 200), tuning, |&hit| hit).unwrap();
    let (text, options) = ("GCGCGCGGAAACCGCGCGCTTTTTT".repeat(9), TerminatorOptions::new());
    check((&options, options.goal()), (text.as_bytes(), 0), tuning, |hit| hit.hairpin).unwrap();
}

#[test]
fn only_possible_structures_are_parsed() {
    let long = ["(".repeat(201), "...".into(), ")".repeat(201)].concat();
    let others =
        ["((.((.((...))))))", "((..((...))..))", "((.(...).))", "((.((.((.((.((...)).)).)).)).))"];
    let broken = [
        "",
        "(...)",
        "((..))",
        ".((...))",
        "(((...))",
        "((...))((...))",
        "((.x.))",
        "))...((",
        &long,
    ];
    for structure in others.into_iter().chain(broken) {
        assert_eq!(Shape::parse(structure), None, "{structure}");
    }
}

#[test]
fn stops_inside_a_repeat() {
    let options = StableOptions::new().loops(3..=30).max_gap(30).max_arm(200);
    let polls = std::sync::atomic::AtomicUsize::new(0);
    let soon =
        Interrupt::when(move || polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 4);
    let hits = stable_hairpins("GC".repeat(2000), &options).unwrap();
    assert_eq!(hits.interrupt(soon).total(), Err(Error::Interrupted));
}
