//! Texts and options for the property tests.

use proptest::prelude::*;
use proptest::sample::select;

use crate::engine::Tuning;
use crate::testing::{complement, random, texts};
use crate::{Molecule, StableOptions, Strands};

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    Vec::from_iter(bases.iter().rev().map(|&base| complement(base)))
}

/// Hairpins of any strength, with flaws and a tail, between other pieces of text.
pub(super) fn planted(max_arm: usize) -> impl Strategy<Value = Vec<u8>> {
    let alphabets: &[&[u8]] = &[b"ACGT", b"ACGT", b"CG", b"ACCGGT", b"AT", b"GGT"];
    (texts(60), select(alphabets), 2..=max_arm, any::<u64>()).prop_map(
        |(text, letters, len, seed)| {
            let (mut rng, mut left) = (fastrand::Rng::with_seed(seed), random(len, letters, seed));
            let mut right = reverse_complement(&left);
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

/// Valid options of every kind.
pub(super) fn options() -> impl Strategy<Value = StableOptions> {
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

/// Where a text is cut into two records. Mostly it is not.
pub(super) fn cuts() -> impl Strategy<Value = usize> {
    prop_oneof![3 => Just(usize::MAX), 1 => 0..100usize]
}

/// Copies of a hairpin that are alike as far as `max_arm` reaches, and differ just beyond.
///
/// Each has a strong core, a bulge, and weak pairs up to one more than `max_arm`. Only some then go
/// on in strong pairs, which make the bulge pay for the sites with longer loops.
pub(super) fn near_copies() -> impl Strategy<Value = (Vec<u8>, StableOptions)> {
    (10..=18usize, 1..=3usize, 2..=3usize, 0..=1usize, any::<u64>()).prop_map(
        |(max_arm, gap, weak_pairs, max_mismatches, seed)| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut bases = |len, letters: &[u8]| random(len, letters, rng.u64(..));
            let core = bases(max_arm - weak_pairs, b"CG");
            let weak = bases(weak_pairs + 1, b"AT");
            let strong = bases(3, b"CG");
            let left = [&weak[..], &bases(gap, b"ACGT"), &core].concat();
            let right = reverse_complement(&[&strong[..], &weak, &core].concat());
            let hairpin = [left, bases(3 + seed as usize % 4, b"ACGT"), right].concat();
            let mut text = bases(2, b"ACGT");
            for copy in 0..3 {
                let goes_on = seed >> (8 + copy) & 1 == 1;
                text.extend(if goes_on { strong.clone() } else { bases(3, b"ACGT") });
                text.extend([&hairpin[..], b"AAAAA"].concat());
            }
            let options = StableOptions::new().max_arm(max_arm).max_gap(gap).overlaps(true);
            (text, options.max_mismatches(max_mismatches))
        },
    )
}

/// Tandem repeats that fold, with up to a tenth of their bases changed, and a `max_arm` that their
/// stems reach. Most of their sites are nested, and many candidates tie.
pub(super) fn mutated_repeats() -> impl Strategy<Value = (Vec<u8>, StableOptions)> {
    let units = select(&["GC", "GC", "AT", "GGCC", "CAG", "GCGT", "ACGT", "GGCCTTT"][..]);
    (units, 24..50usize, 0..=10u32, any::<u64>(), options(), 4..12usize).prop_map(
        |(unit, len, per_cent, seed, options, max_arm)| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mutate =
                |base| if rng.u32(..100) < per_cent { b"ACGT"[rng.usize(..4)] } else { base };
            let text = Vec::from_iter(unit.bytes().cycle().take(len).map(mutate));
            let max_gap = options.max_gap.min(6);
            (text, options.max_arm(max_arm).max_gap(max_gap).max_energy(-2.0))
        },
    )
}

/// Raises the length of tiny tasks, which would each search the same margins.
pub(super) fn roomy(tuning: Tuning) -> Tuning {
    Tuning { max_task_pivots: tuning.max_task_pivots.max(29), ..tuning }
}
