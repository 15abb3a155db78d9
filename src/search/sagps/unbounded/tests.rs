//! The trie against the fallback, at sizes that brute force cannot reach. `sagps/tests.rs` has both
//! against the definition.

use proptest::prelude::*;
use proptest::sample::select;

use super::{Index, Indexed, Limits};
use crate::engine::{Engine, Found, Sites, Tuning};
use crate::testing::*;
use crate::{Gaps, Interrupt, IntoText, Options, Pairing, Sagp, Sides, Text};

/// The most hits that are listed.
const LISTED: usize = 100_000;

fn usual() -> Limits {
    Limits::new(Tuning::default())
}

/// The first hits, or the number of all; and whether the trie lasted.
fn search(
    text: &Text,
    options: &Options,
    limits: Limits,
    counting: bool,
) -> (Vec<Sagp>, u128, bool) {
    let mut engine = Indexed { limits, ..Indexed::new(text.clone(), options, Tuning::default()) };
    let (mut sites, mut found) = (Sites::new(0..text.len()), Found::new(1000));
    let (mut scratch, interrupt, mut hits) = (Default::default(), Interrupt::default(), Vec::new());
    if counting {
        found.start_counting();
    }
    while !sites.is_empty() && hits.len() < LISTED {
        engine.prepare(counting, &interrupt).unwrap();
        engine.run(&mut sites, &mut found, &mut scratch, &interrupt).unwrap();
        while !found.is_empty() {
            found.hand_out(&mut hits).unwrap();
        }
    }
    hits.truncate(LISTED);
    let has_trie = engine.built.is_some_and(|built| matches!(built.index, Index::Trie(_)));
    (hits, found.take_count(), has_trie)
}

/// Lists, picks the shortest gaps and counts with both. Returns whether the trie always lasted.
fn indexes_agree<'a>(text: impl IntoText<'a>, options: &Options, limits: Limits) -> bool {
    let (text, no_trie) = (text.into_text().unwrap(), Limits { max_partition: 0, ..usual() });
    let lasted =
        [(Gaps::All, false), (Gaps::Shortest, false), (Gaps::All, true)].map(|(gaps, counting)| {
            let options = options.clone().gaps(gaps);
            let (hits, count, has_trie) = search(&text, &options, limits, counting);
            let (expected, expected_count, _) = search(&text, &options, no_trie, counting);
            let first_wrong = hits.iter().zip(&expected).find(|(hit, expected)| hit != expected);
            assert_eq!(
                (first_wrong, hits.len(), count),
                (None, expected.len(), expected_count),
                "{options:?} {limits:?}"
            );
            has_trie
        });
    lasted == [true; 3]
}

/// Like a genome: unique pieces between worn copies of `repeats`, on either strand, some masked.
fn mosaic(len: usize, repeats: &[Vec<u8>], seed: u64) -> Vec<u8> {
    let (mut text, mut rng) = (Vec::new(), fastrand::Rng::with_seed(seed));
    while text.len() < len {
        let mut copy = repeats[rng.usize(..repeats.len())].clone();
        if rng.bool() {
            copy.reverse();
            if seed.is_multiple_of(2) {
                copy.iter_mut().for_each(|base| *base = complement(*base));
            }
        }
        copy.iter_mut().filter(|_| rng.u8(..) < 3).for_each(|base| *base = b'C');
        if rng.u8(..8) == 0 {
            copy.make_ascii_lowercase();
        }
        text.extend(copy);
        text.extend(random(rng.usize(..200), b"ACGT", rng.u64(..)));
    }
    text
}

#[test]
fn the_indexes_agree_on_hard_families() {
    for (_, text) in families(5000) {
        for pairing in [Pairing::Identity, Pairing::WatsonCrick] {
            indexes_agree(&text, &Options::new().pairing(pairing).side(Sides::Both), usual());
        }
    }
}

#[test]
fn the_trie_lasts_through_repeats_masks_and_runs_of_n() {
    let tandem = |unit: &[u8]| unit.repeat(40 / unit.len());
    let repeats =
        [random(300, b"ACGT", 1), tandem(b"A"), tandem(b"AT"), tandem(b"CA"), tandem(b"N")];
    let options = Options::new().pairing(Pairing::WatsonCrick).skip_masked(true).threads(2);
    assert!(indexes_agree(mosaic(150_000, &repeats, 2), &options, usual()));
}

#[test]
fn the_trie_gives_up_when_its_budget_is_spent() {
    let (_, text) = families(300_000).into_iter().find(|family| family.0 == "Fibonacci").unwrap();
    let (_, _, has_trie) = search(&Text::from_bytes(text), &Options::new(), usual(), true);
    assert!(!has_trie);
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_indexes_agree_on_mosaics(
        repeats in prop::collection::vec(texts(300), 1..12),
        options in unbounded_options(),
        tuning in tunings(),
        threads in 1..3usize,
        seed: u64,
    ) {
        let limits = Limits { budget: 1 << 20, max_partition: 1 << 20, ..Limits::new(tuning) };
        prop_assert!(indexes_agree(mosaic(6000, &repeats, seed), &options.threads(threads), limits));
    }

    /// Each width of symbol packs differently.
    #[test]
    fn the_indexes_agree_on_wide_alphabets(
        repeats in prop::collection::vec(texts(100), 1..5),
        spare_bits in select(&[0, 1, 2, 3, 4, 5, 6, 7, 9, 11][..]),
        tuning in tunings(),
        seed: u64,
    ) {
        let mut text = Vec::from_iter(mosaic(2000, &repeats, seed | 1).into_iter().map(u32::from));
        let place = seed as usize % text.len();
        text.splice(place..place, (0..4 << spare_bits).map(|symbol| 1000 + symbol));
        indexes_agree(&text, &Options::new().side(Sides::Both), Limits::new(tuning));
    }
}
