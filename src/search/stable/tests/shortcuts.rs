//! Each shortcut against the search without it, on texts that make it work.

use std::fmt::Debug;

use proptest::prelude::*;

use super::inputs::{mutated_repeats, near_copies, options, planted};
use crate::engine::{Trace, Tuning};
use crate::search::stable::engine::switches::*;
use crate::stream::{Search, Stream};
use crate::testing::check_shortcut;
use crate::{StableOptions, Strands, TerminatorOptions};

const CASES: u32 = 50;

fn hits<S: Search<Hit: Debug>>((text, search): &(Vec<u8>, S), tuning: Tuning) -> Vec<S::Hit> {
    // The borders of tasks have their own tests, and would only make these slower.
    let tuning = Tuning { max_task_pivots: 1000, ..tuning };
    let mut stream = Stream::tuned(search, text, tuning).unwrap();
    Vec::from_iter(std::iter::from_fn(|| stream.next().unwrap()))
}

fn hairpins() -> impl Strategy<Value = (Vec<u8>, StableOptions)> {
    prop_oneof![2 => (planted(18), options()), 1 => near_copies(), 1 => mutated_repeats()]
}

fn terminators() -> impl Strategy<Value = (Vec<u8>, TerminatorOptions)> {
    let options = (0..25u8).prop_map(|score| TerminatorOptions::new().min_score(score.into()));
    (planted(22), options)
}

fn check_both_searches(shortcut: &'static str) {
    check_shortcut(shortcut, CASES, hairpins(), hits);
    check_shortcut(shortcut, CASES / 2, terminators(), hits);
}

#[test]
fn the_sieve_changes_no_hit() {
    check_both_searches(ENERGY_SIEVE);
}

#[test]
fn shared_bulges_change_no_hit() {
    check_both_searches(SHARED_BULGES);
}

#[test]
fn pruning_changes_no_hit() {
    [BULGE_PLACES, BULGE_LENGTHS].into_iter().for_each(check_both_searches);
}

#[test]
fn merged_stems_change_no_hit() {
    check_shortcut(MERGED_STEMS, CASES, mutated_repeats(), hits);
}

#[test]
fn nested_sites_change_no_hit() {
    check_both_searches(NESTED_SITES);
}

#[test]
fn dropping_outdone_hits_changes_no_hit() {
    check_both_searches(OUTDONE_HITS);
}

/// The test in `runtime/vectors.rs` says whether this processor has AVX-512.
#[cfg(target_arch = "x86_64")]
#[test]
fn avx_512_runs_only_where_the_processor_has_it_and_changes_no_hit() {
    let input = (crate::testing::random(5000, b"ACGTCG", 1), StableOptions::new());
    let trace = Trace::new();
    let with = hits(&input, Tuning { trace: Some(trace), ..Tuning::default() });
    assert_eq!(trace.count(AVX_512) > 0, fearless_simd::Level::new().as_avx512().is_some());
    assert_eq!(with, hits(&input, Tuning { without: Some(AVX_512), ..Tuning::default() }));
}

/// Mutations must not bring back a search for every site, which costs several times as much.
#[test]
fn most_sites_of_a_mutated_repeat_are_answered_from_inside() {
    let mut text = b"GC".repeat(500);
    text.iter_mut().step_by(49).for_each(|base| *base = b'A');
    let input = (text, StableOptions::new().strand(Strands::Plus).overlaps(true));
    let trace = Trace::new();
    let sites = hits(&input, Tuning { trace: Some(trace), ..Tuning::default() }).len();
    let nested = trace.count(NESTED_SITES);
    assert!(sites > 5000 && 3 * nested > 2 * sites, "{nested} of {sites} sites");
}
