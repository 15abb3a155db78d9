//! The engines for stems against the definition.

use proptest::prelude::*;

use super::repeats::Plan;
use crate::engine::Tuning;
use crate::hit::Hit;
use crate::stream::{Flow, Scheduler, Search, Stream};
use crate::testing::*;
use crate::text::ends::nth_range;
use crate::{Interrupt, IntoText, Pairing, Palindrome, PalindromeOptions, Palindromes, Text};

fn search<'a>(text: Text<'a>, options: &PalindromeOptions, tuning: Tuning) -> Palindromes<'a> {
    Palindromes(Stream::tuned(options, text, tuning).unwrap())
}

fn listed(text: Text, options: &PalindromeOptions, tuning: Tuning) -> Vec<Palindrome> {
    search(text, options, tuning).map(Result::unwrap).collect()
}

/// The longest stem of every site, less those that lie within an earlier one of their centre.
fn by_definition<S: Copy + Into<u32>>(text: &[S], options: &PalindromeOptions) -> Vec<Palindrome> {
    let (common, mut stems) = (&options.common, Vec::new());
    let mut first_starts = vec![usize::MAX; 2 * text.len()];
    for loop_len in common.min_loop..=common.max_loop.min(text.len()) {
        for pivot in 0..text.len() - loop_len {
            let (mut depths, mut longest) = (Vec::new(), (0, 0));
            let facing = text[..pivot].iter().rev().zip(&text[pivot + loop_len..]);
            for (depth, (&left, &right)) in facing.enumerate() {
                if pair(left.into(), right.into(), common) {
                    longest = (depth + 1, depths.len());
                } else if depth == 0 || depths.len() == options.max_mismatches {
                    break;
                } else {
                    depths.push(depth as u32);
                }
            }
            let ((arm, mismatches), first_start) =
                (longest, &mut first_starts[2 * pivot + loop_len]);
            if arm > 0 && pivot - arm < *first_start {
                *first_start = pivot - arm;
                stems.push(Palindrome::new(pivot, loop_len, arm, &depths[..mismatches]));
            }
        }
    }
    stems.retain(|stem| stem.arm >= options.min_arm);
    stems.sort();
    stems
}

fn options() -> impl Strategy<Value = PalindromeOptions> {
    let min_loop = prop_oneof![4 => 0..5usize, 1 => 5..100usize];
    let more = prop_oneof![0..10usize, 20..200usize, Just(usize::MAX)];
    let min_arm = prop_oneof![2 => 1..12usize, 3 => 8..40usize, 1 => 40..150usize];
    let mismatches = prop_oneof![2 => Just(0), 3 => 1..4usize, 1 => 4..=20usize];
    (bounded_options(), min_loop, more, min_arm, mismatches).prop_map(
        |(sagps, min_loop, more, min_arm, max_mismatches)| {
            PalindromeOptions { common: sagps.common, min_arm, max_mismatches }
                .loops(min_loop..=more.saturating_add(min_loop))
        },
    )
}

/// The usual texts, with a few symbols changed so that their repeats have mismatches.
fn mutated(max_len: usize) -> impl Strategy<Value = Vec<u8>> {
    let change = (any::<prop::sample::Index>(), prop::sample::select(&b"ACGTN"[..]));
    (texts(max_len), prop::collection::vec(change, 0..12)).prop_map(|(mut text, changes)| {
        let len = text.len();
        for (place, symbol) in changes.into_iter().filter(|_| len > 0) {
            text[place.index(len)] = symbol;
        }
        text
    })
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn stems_are_those_of_the_definition(
        text in mutated(300),
        options in options(),
        tuning in tunings(),
        threads in threads(),
    ) {
        let (expected, options) = (by_definition(&text, &options), options.threads(threads));
        prop_assert_eq!(search(Text::from_bytes(&text), &options, tuning).total()?, expected.len() as u128);
        prop_assert_eq!(listed(Text::from_bytes(&text), &options, tuning), expected);
    }

    #[test]
    fn no_stem_leaves_its_record(
        text in mutated(200),
        cuts in prop::collection::vec(0..200usize, 1..4),
        options in options(),
        tuning in tunings(),
    ) {
        let mut ends = Vec::from_iter(cuts.iter().chain([&200]).map(|&cut| cut.min(text.len())));
        ends.sort();
        let expected = (0..ends.len()).map(|index| nth_range(&ends, index)).flat_map(|record| {
            let stems = by_definition(&text[record.clone()], &options).into_iter();
            stems.map(move |stem| stem.shifted(record.start as isize))
        });
        let expected = Vec::from_iter(expected);
        prop_assert_eq!(listed(Text::from_bytes(&text).in_records(ends.into()), &options, tuning), expected);
    }

    /// Vectors and hashes see only the low bits, in which the wide symbols agree with bases.
    #[test]
    fn wide_symbols(text in mutated(150), options in options(), tuning in tunings(), seed in any::<u64>()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let widen = |&byte| u32::from(byte) + if byte == b'G' || rng.u8(..20) == 0 { 256 } else { 0 };
        // Wide symbols are numbered as they first appear, and these keep their values.
        let symbols = Vec::from_iter((256..256 + 128).chain(text.iter().map(widen)));
        let (found, expected) = (listed((&symbols).into_text()?, &options, tuning), by_definition(&symbols, &options));
        prop_assert_eq!(found, expected);
    }

    /// What [`Search::excerpt_margin`] promises.
    #[test]
    fn an_excerpt_fails_or_is_right(text in mutated(600), options in options(), tuning in tunings()) {
        let options = options.clone().loops(0..=options.common.max_loop.min(30));
        let tuning = Tuning { max_extension: 33, ..tuning };
        let margin = options.excerpt_margin(tuning.max_extension).unwrap();
        if text.len() < 2 * (margin + 10) {
            return Ok(());
        }
        let (excerpt, pivots) = (&text[10..text.len() - 10], 10 + margin..text.len() - 10 - margin);
        let (scheduler, interrupt) = (Scheduler::new(1, tuning), Interrupt::default());
        let mut feed = options.feed(Text::from_bytes(excerpt), margin..excerpt.len() - margin, &scheduler);
        let mut found = Vec::new();
        loop {
            match feed.fill(&mut found, &interrupt) {
                Ok(Flow::Moving) => {}
                Ok(Flow::Waiting) => scheduler.workers.help(&interrupt)?,
                Ok(Flow::Ended) => break,
                Err(_) => return Ok(()),
            }
        }
        let mut expected = by_definition(&text, &options);
        expected.retain(|stem| pivots.contains(&stem.pivot));
        prop_assert_eq!(Vec::from_iter(found.iter().map(|stem| stem.shifted(10))), expected);
    }
}

#[test]
fn a_stem_knows_its_shape_and_survives_packing() {
    let stem = Palindrome::new(9, 2, 7, &[1, 2, 5]);
    assert_eq!(stem.paired_ranges(), [2..3, 4..6, 8..9, 11..12, 14..16, 17..18]);
    assert_eq!(stem.dot_bracket(), "(.((..(..)..)).)");
    let mut numbers = Vec::new();
    stem.pack(|number| numbers.push(number));
    assert_eq!(Palindrome::unpack(|| numbers.remove(0)), stem);
    assert!(numbers.is_empty());
}

/// A wrong choice would cost only time, so no test of results could show it.
#[test]
fn the_plan_follows_the_bounds() {
    let text = Text::from_bytes(random(100_000, b"ACGT", 1));
    let plan = |pairing, min_arm, max_loop, mismatches| {
        let options = PalindromeOptions::new().pairing(pairing).min_arm(min_arm);
        let options = options.loops(0..=max_loop).max_mismatches(mismatches);
        Plan::choose(&text, &options, Tuning::default())
    };
    assert!(matches!(plan(Pairing::WatsonCrick, 16, 100, 0), Plan::Sieve));
    assert!(matches!(plan(Pairing::WatsonCrick, 16, 100, 2), Plan::Scan));
    assert!(matches!(plan(Pairing::WatsonCrick, 30, 10_000, 2), Plan::Seeds(_)));
    assert!(matches!(plan(Pairing::WatsonCrick, 30, 10_000, 10), Plan::Scan));
    assert!(matches!(plan(Pairing::Wobble, 30, usize::MAX, 0), Plan::Scan));
}

/// Each two of its positions start a matching seed, and each centre has a stem to the end.
#[test]
fn a_long_run_is_not_quadratic() {
    let options = PalindromeOptions::new().loops(0..=usize::MAX).min_arm(30).max_mismatches(2);
    let stems = crate::palindromes(vec![b'a'; 100_000], &options).unwrap();
    // Even loops have the pivots 30 to 99,970, and odd loops one fewer.
    assert_eq!(stems.total(), Ok(2 * 99_941 - 1));
}
