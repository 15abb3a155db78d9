//! Work that must stay linear, counted in steps. A fault here would cost only time, so no test of
//! results could show it.

use crate::engine::{Trace, Tuning};
use crate::search::palindromes::repeats::Plan;
use crate::search::palindromes::repeats::switches::{BAND, LONE_PIVOT, MEETING};
use crate::testing::random;
use crate::{Pairing, PalindromeOptions, Text};

/// A band of the scan takes about as long as so many meetings.
const MEETINGS_PER_BAND: usize = 32;

fn unbounded(pairing: Pairing, min_arm: usize, mismatches: usize) -> PalindromeOptions {
    let options = PalindromeOptions::new().pairing(pairing).loops(0..=usize::MAX);
    options.min_arm(min_arm).max_mismatches(mismatches)
}

fn tandem(unit: &str, len: usize) -> Vec<u8> {
    unit.bytes().cycle().take(len).collect()
}

/// `middle` between two pieces of random DNA.
fn flanked(middle: Vec<u8>, flank: usize) -> Vec<u8> {
    [random(flank, b"ACGT", 1), middle, random(flank, b"ACGT", 2)].concat()
}

/// The number of stems, and the paths that were taken to list them.
fn traced(text: &[u8], options: &PalindromeOptions, tuning: Tuning) -> (usize, &'static Trace) {
    let trace = Trace::new();
    let stems =
        super::search(Text::from_bytes(text), options, Tuning { trace: Some(trace), ..tuning });
    (stems.map(Result::unwrap).count(), trace)
}

/// Checks that four times the length takes at most six times the steps, or else fewer than one for
/// each symbol. Returns the number of stems in the longer text, of 20,000.
#[track_caller]
fn assert_linear(text: impl Fn(usize) -> Vec<u8>, options: &PalindromeOptions) -> usize {
    let [(_, short), (stems, long)] = [5_000, 20_000].map(|len| {
        let (stems, trace) = traced(&text(len), options, Tuning::default());
        (stems, trace.count(MEETING) + MEETINGS_PER_BAND * trace.count(BAND))
    });
    assert!(long <= (6 * short).max(20_000), "{short} steps grew to {long}");
    stems
}

#[test]
fn a_run_is_linear() {
    for (min_arm, mismatches) in [(30, 0), (30, 2), (1, 0), (5, 5)] {
        let options = unbounded(Pairing::Identity, min_arm, mismatches);
        // Even loops have every pivot that leaves room for both arms, and odd loops one fewer.
        let expected = 2 * (20_001 - 2 * min_arm) - 1;
        assert_eq!(assert_linear(|len| tandem("A", len), &options), expected);
    }
    assert_eq!(assert_linear(|len| tandem("A", len), &unbounded(Pairing::Wobble, 30, 0)), 0);
    assert_linear(|len| flanked(tandem("A", len), 500), &unbounded(Pairing::Mirror, 16, 3));
}

#[test]
fn symbols_that_pair_with_nothing_are_linear() {
    let around_n = |len| flanked(tandem("N", len), 42);
    assert_eq!(assert_linear(around_n, &unbounded(Pairing::Mirror, 30, 0)), 0);
    assert_linear(around_n, &unbounded(Pairing::Wobble, 20, 10));
    let masked = |len| flanked(random(len, b"acgt", 3), 500);
    assert_linear(masked, &unbounded(Pairing::WatsonCrick, 20, 5).skip_masked(true));
}

#[test]
fn tandem_repeats_are_linear() {
    let check = |unit: &str, options| assert_linear(|len| tandem(unit, len), &options);
    assert_eq!(check("AT", unbounded(Pairing::Wobble, 30, 2)), 19_941);
    // Seeds match all along these, but lie in no stem.
    assert_eq!(check("AC", unbounded(Pairing::Wobble, 30, 0)), 0);
    assert_eq!(check("AAAAAAAAAAACG", unbounded(Pairing::Mirror, 30, 2)), 0);
}

#[test]
fn a_mutated_run_is_linear_if_arms_are_long() {
    let mut alphabet = [b'A'; 200];
    alphabet[0] = b'C';
    let options = unbounded(Pairing::Identity, 2000, 0);
    assert_eq!(assert_linear(|len| random(len, &alphabet, 1), &options), 0);
}

/// The end of the first run makes a stem with every place in the second.
#[test]
fn a_pivot_with_many_stems_is_linear() {
    let text = |len| [tandem("A", 100), tandem("C", 1), tandem("T", len)].concat();
    let tuning = Tuning { task_hits: 1, ..Tuning::default() };
    let [short, long] = [25_000, 100_000].map(|len| {
        let (stems, trace) = traced(&text(len), &unbounded(Pairing::WatsonCrick, 30, 1), tuning);
        assert!(stems > len && trace.count(LONE_PIVOT) > 0);
        trace.count(MEETING) + MEETINGS_PER_BAND * trace.count(BAND)
    });
    assert!(long <= 6 * short, "{short} steps grew to {long}");
}

#[test]
fn the_plan_follows_the_bounds() {
    let text = Text::from_bytes(random(100_000, b"ACGT", 1));
    let plan = |pairing, min_arm, max_loop, mismatches| {
        let options = unbounded(pairing, min_arm, mismatches).loops(0..=max_loop);
        Plan::choose(&text, &options, Tuning::default())
    };
    assert!(matches!(plan(Pairing::WatsonCrick, 16, 100, 0), Plan::Sieve));
    assert!(matches!(plan(Pairing::WatsonCrick, 16, 100, 2), Plan::Scan));
    assert!(matches!(plan(Pairing::WatsonCrick, 30, 10_000, 2), Plan::Seeds(_)));
    assert!(matches!(plan(Pairing::WatsonCrick, 30, 10_000, 10), Plan::Scan));
    assert!(matches!(plan(Pairing::Wobble, 30, usize::MAX, 0), Plan::Seeds(_)));
    assert!(matches!(plan(Pairing::Wobble, 30, usize::MAX, 3), Plan::Scan));
}
