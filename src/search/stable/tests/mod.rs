//! The engine against an enumeration of every candidate. The Python tests check the energies.

mod definition;

use definition::by_definition;
use proptest::prelude::*;
use proptest::sample::select;

use super::energy::Energy;
use super::engine::Goal;
use super::shape::Shape;
use super::*;
use crate::engine::Tuning;
use crate::hit::Hit;
use crate::settings::Value;
use crate::testing::{config, random, texts, threads, tunings};
use crate::{Error, Interrupt};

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
fn a_copy_of_a_hairpin_is_judged_by_its_own_flanks() {
    let text = format!("AG{}", "ATACCCGCGGCCGGCAAAGCCGGCCGCTATCAAAAA".repeat(2));
    let shapes = StableOptions::new().max_arm(11).max_gap(3).max_mismatches(0);
    let options = shapes.strand(Strands::Plus).overlaps(true);
    let mut hits = stable_hairpins(&text, &options).unwrap().map(Result::unwrap);
    let hit = hits.find(|hit| (hit.pivot(), hit.loop_len()) == (15, 7)).unwrap();
    assert_eq!((hit.start(), hit.energy()), (1, -14.8));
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
