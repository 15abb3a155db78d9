//! The trie against the fallback, at sizes that brute force cannot reach, and each shortcut against
//! the search without it. `sagps/tests.rs` has both indexes against the definition.

use proptest::prelude::*;
use proptest::sample::select;

use super::Indexed;
use super::tuning::*;
use crate::engine::{Engine, Found, Sites, Trace, Tuning};
use crate::testing::*;
use crate::{Gaps, Interrupt, IntoText, Options, Pairing, Sagp, Sides, Text};

/// The most hits that are listed.
const LISTED: usize = 5000;

/// What a search is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ask {
    List,
    Shortest,
    Count,
}

const ASKS: &[Ask] = &[Ask::List, Ask::Shortest, Ask::Count];

/// The first hits, or the number of all.
#[derive(Debug, PartialEq)]
struct Outcome {
    hits: Vec<Sagp>,
    count: u128,
}

/// Changes the thresholds that a search would have.
type Adjust = fn(TrieTuning) -> TrieTuning;

const AS_IT_IS: Adjust = |tuning| tuning;
const NEVER_GIVING_UP: Adjust =
    |tuning| TrieTuning { budget: 1 << 30, max_partition_len: 1 << 20, ..tuning };
const WITHOUT_TRIE: Adjust = |tuning| TrieTuning { max_partition_len: 0, ..tuning };

fn search(text: &Text, options: &Options, ask: Ask, tuning: Tuning, adjust: Adjust) -> Outcome {
    let options =
        options.clone().gaps(if ask == Ask::Shortest { Gaps::Shortest } else { Gaps::All });
    let mut engine = Indexed::new(text.clone(), &options, Tuning::default());
    engine.tuning = adjust(TrieTuning::new(tuning, &options.common, text.len()));
    let (mut sites, mut found) = (Sites::new(0..text.len()), Found::new(1000));
    let (mut scratch, interrupt, mut hits) = (Default::default(), Interrupt::default(), Vec::new());
    if ask == Ask::Count {
        found.start_counting();
    }
    while !sites.is_empty() && hits.len() < LISTED {
        engine.prepare(ask == Ask::Count, &interrupt).unwrap();
        engine.run(&mut sites, &mut found, &mut scratch, &interrupt).unwrap();
        while !found.is_empty() {
            found.hand_out(&mut hits).unwrap();
        }
    }
    hits.truncate(LISTED);
    Outcome { hits, count: found.take_count() }
}

/// How many queries each index answered.
struct Answered {
    by_trie: usize,
    by_fallback: usize,
}

fn traced(
    text: &Text,
    options: &Options,
    ask: Ask,
    tuning: Tuning,
    adjust: Adjust,
) -> (Outcome, Answered) {
    let trace = Trace::new();
    let outcome = search(text, options, ask, Tuning { trace: Some(trace), ..tuning }, adjust);
    let by_trie = trace.count(BULK_QUERIES) + trace.count(SINGLE_QUERY);
    (outcome, Answered { by_trie, by_fallback: trace.count(FALLBACK) })
}

/// Lists, picks the shortest gaps and counts, with a trie that lasts and with none. Returns whether
/// the fallback had a query to answer.
fn indexes_agree<'a>(text: impl IntoText<'a>, options: &Options, tuning: Tuning) -> bool {
    let text = text.into_text().unwrap();
    let mut was_asked = false;
    for &ask in ASKS {
        let (outcome, with_trie) = traced(&text, options, ask, tuning, NEVER_GIVING_UP);
        let (expected, without) = traced(&text, options, ask, Tuning::default(), WITHOUT_TRIE);
        assert_eq!((with_trie.by_fallback, without.by_trie), (0, 0));
        let needs_index = expected.hits.iter().any(|hit| hit.outer > 1);
        assert!(!needs_index || with_trie.by_trie > 0 && without.by_fallback > 0);
        let first_wrong = outcome.hits.iter().zip(&expected.hits).find(|(a, b)| a != b);
        assert_eq!(
            (first_wrong, outcome.hits.len(), outcome.count),
            (None, expected.hits.len(), expected.count),
            "{ask:?} {options:?} {tuning:?}"
        );
        was_asked |= without.by_fallback > 0;
    }
    was_asked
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

fn tandem(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

/// A unit that holds both arms of a Watson–Crick hairpin, so that its tandem has long matches.
fn hairpin_unit(arm_len: usize, spacer_len: usize, seed: u64) -> Vec<u8> {
    let arm = random(arm_len, b"ACGT", seed);
    let other_arm = arm.iter().rev().map(|&base| complement(base)).collect();
    let spacer = |seed| random(spacer_len, b"ACGT", seed);
    [arm, spacer(seed ^ 1), other_arm, spacer(seed ^ 2)].concat()
}

/// A text, how to search it, and what for.
type Case = (Vec<u8>, Options, Ask);

/// Texts of many short repeats, with masks and N.
fn mosaics() -> impl Strategy<Value = Case> {
    let text = (prop::collection::vec(texts(200), 1..6), any::<u64>())
        .prop_map(|(repeats, seed)| mosaic(1000, &repeats, seed));
    (text, unbounded_options(), select(ASKS))
}

/// Tandem repeats with enough copies for long leaves, a few flaws, and flanks.
fn tandems() -> impl Strategy<Value = Case> {
    (0..6usize, 1..4usize, 0..4usize, select(ASKS), any::<u64>()).prop_map(
        |(arm_len, spacer_len, flaws, ask, seed)| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let unit = hairpin_unit(arm_len, spacer_len, seed);
            let mut text = tandem(&unit, 280 * unit.len() + rng.usize(..unit.len()));
            for _ in 0..flaws {
                let place = rng.usize(..text.len());
                text[place] = b"ACGTN"[rng.usize(..5)];
            }
            text.extend(random(rng.usize(..40), b"ACGT", seed));
            let side = Sides::ALL[rng.usize(..Sides::ALL.len())];
            (text, Options::new().pairing(Pairing::WatsonCrick).side(side), ask)
        },
    )
}

fn search_case((text, options, ask): &Case, tuning: Tuning) -> Outcome {
    search(&Text::from_bytes(&text[..]), options, *ask, tuning, NEVER_GIVING_UP)
}

#[test]
fn the_indexes_agree_on_hard_families() {
    let mut asked = 0;
    for (_, text) in families(1500) {
        for pairing in [Pairing::Identity, Pairing::WatsonCrick] {
            let options = Options::new().pairing(pairing).side(Sides::Both);
            asked += usize::from(indexes_agree(&text, &options, Tuning::default()));
        }
    }
    assert!(asked >= 12, "only {asked} texts had a query for the fallback");
}

#[test]
fn the_indexes_agree_on_mosaics() {
    let inputs = (prop::collection::vec(texts(300), 1..12), unbounded_options(), 1..3usize);
    let paths = [NODES, END_TABLES, ABANDONED_SCAN];
    check_reaching(&paths, 25, (inputs, any::<u64>()), |(inputs, seed), tuning| {
        let (repeats, options, threads) = inputs;
        let text = mosaic(2500, &repeats, seed);
        let options = options.threads(threads);
        indexes_agree(&text, &options, tuning);
        // This search is the one that reports the paths.
        search_case(&(text, options, Ask::Shortest), tuning);
    });
}

#[test]
fn the_indexes_agree_on_tandems() {
    check_reaching(&[TANDEM_LEAP, LONG_LEAVES], 12, tandems(), |case, tuning| {
        indexes_agree(&case.0, &case.1, tuning);
        search_case(&case, tuning);
    });
}

proptest! {
    #![proptest_config(config(16))]

    /// Each width of symbol packs differently.
    #[test]
    fn the_indexes_agree_on_wide_alphabets(
        repeats in prop::collection::vec(texts(100), 1..5),
        spare_bits in select(&[0, 1, 2, 3, 4, 5, 6, 7, 9, 11][..]),
        tuning in tunings(),
        seed: u64,
    ) {
        let mut text = Vec::from_iter(mosaic(1000, &repeats, seed | 1).into_iter().map(u32::from));
        text.extend(random(200, b"ACGT", seed).into_iter().map(u32::from));
        let place = seed as usize % text.len();
        text.splice(place..place, (0..4 << spare_bits).map(|symbol| 1000 + symbol));
        prop_assert!(indexes_agree(&text, &Options::new().side(Sides::Both), tuning));
    }
}

#[test]
fn no_shortcut_changes_a_result_in_a_mosaic() {
    for shortcut in [BULK_QUERIES, END_TABLES, NODES, LONG_MATCHES, SYMBOLS_IN_TRIE] {
        check_shortcut(shortcut, 30, mosaics(), search_case);
    }
}

#[test]
fn no_shortcut_changes_a_result_for_frequent_words() {
    let masked = |asks: &'static [Ask]| {
        let text = any::<u64>().prop_map(|seed| random(1200, b"AAAACCGGTTTTN", seed));
        (text, unbounded_options(), select(asks))
    };
    check_shortcut(WORD_SCAN, 60, masked(&[Ask::List, Ask::Shortest]), search_case);
    check_shortcut(WORD_COUNTS, 60, masked(&[Ask::Count]), search_case);
}

#[test]
fn no_shortcut_changes_a_result_in_a_tandem() {
    for shortcut in [FUTILE_NODES, LONG_LEAVES, TANDEM_LEAP] {
        check_shortcut(shortcut, 12, tandems(), search_case);
    }
}

#[test]
fn a_trie_may_give_up_at_any_site() {
    check_reaching(&[FALLBACK, SYMBOL_LISTS, SINGLE_QUERY], 40, mosaics(), |case, tuning| {
        let (text, options, ask) = (Text::from_bytes(&case.0[..]), &case.1, case.2);
        let soon: Adjust = |tuning| TrieTuning { budget: 1, free_steps: 0, ..tuning };
        let expected = search_case(&case, Tuning::default());
        assert_eq!(search(&text, options, ask, tuning, soon), expected);
    });
}

#[test]
fn the_trie_lasts_through_repeats_masks_and_runs_of_n() {
    let mut repeats = Vec::from([&b"A"[..], b"AT", b"CA", b"N"].map(|unit| tandem(unit, 40)));
    repeats.push(random(300, b"ACGT", 1));
    let text = Text::from_bytes(mosaic(100_000, &repeats, 2));
    let options = Options::new().pairing(Pairing::WatsonCrick).skip_masked(true).threads(2);
    for &ask in ASKS {
        let (outcome, answered) = traced(&text, &options, ask, Tuning::default(), AS_IT_IS);
        assert_eq!(answered.by_fallback, 0, "{ask:?}");
        assert!(outcome == search(&text, &options, ask, Tuning::default(), WITHOUT_TRIE));
    }
}

/// The ties of a site grow with these texts. If the steps of a query grew with them, they would
/// overdraw a small budget, as they do without the shortcuts for tandems.
#[test]
fn a_query_in_a_tandem_takes_few_steps_however_many_its_ties() {
    let frugal: Adjust = |tuning| TrieTuning { budget: 8, free_steps: 512, ..tuning };
    let watson_crick = Options::new().pairing(Pairing::WatsonCrick);
    let hairpins = tandem(&hairpin_unit(40, 5, 1), 50_000);
    let cases = [
        (tandem(b"AACG", 50_000), Options::new()),
        (tandem(&random(37, b"ACGT", 1), 50_000), watson_crick.clone().loops(3..=5)),
        (hairpins.clone(), watson_crick.clone()),
    ];
    for (text, options) in cases {
        let text = Text::from_bytes(text);
        for ask in [Ask::Shortest, Ask::Count] {
            let (outcome, answered) = traced(&text, &options, ask, Tuning::default(), frugal);
            assert_eq!((answered.by_fallback, answered.by_trie > 1000), (0, true), "{options:?}");
            assert!(outcome == search(&text, &options, ask, Tuning::default(), WITHOUT_TRIE));
        }
    }
    let no_leap = Tuning { without: Some(TANDEM_LEAP), ..Tuning::default() };
    let (_, answered) =
        traced(&Text::from_bytes(hairpins), &watson_crick, Ask::Count, no_leap, frugal);
    assert!(answered.by_fallback > 0);
}

#[test]
fn the_trie_gives_up_when_its_budget_is_spent() {
    let (_, text) = families(20_000).into_iter().find(|family| family.0 == "Fibonacci").unwrap();
    let text = Text::from_bytes(text);
    let (_, answered) = traced(&text, &Options::new(), Ask::Count, Tuning::default(), AS_IT_IS);
    assert!(answered.by_trie > 0 && answered.by_fallback > 0);
}
