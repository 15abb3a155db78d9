//! Each shortcut against the search without it, and the rare paths against the definition.

use proptest::prelude::*;

use super::{any_texts, by_definition, listed, options, tandems};
use crate::engine::Tuning;
use crate::search::palindromes::repeats::switches::*;
use crate::testing::{check_reaching, check_shortcut};
use crate::{Pairing, PalindromeOptions, Text};

type Case = (Vec<u8>, PalindromeOptions);

fn check(shortcut: &'static str, cases: u32, inputs: impl Strategy<Value = Case>) {
    check_shortcut(shortcut, cases, inputs, |(text, options), tuning| {
        listed(Text::from_bytes(text), options, tuning)
    });
}

/// Options with many loop lengths, and arms that short texts can have.
fn wide_options() -> impl Strategy<Value = PalindromeOptions> {
    let max_loop = prop_oneof![120..200usize, Just(usize::MAX)];
    (options(), max_loop, 6..40usize, 0..4usize).prop_map(|(options, max_loop, arm, mismatches)| {
        let min_loop = options.common.min_loop;
        options.loops(min_loop..=max_loop).min_arm(arm).max_mismatches(mismatches)
    })
}

#[test]
fn the_plans_agree() {
    check(PLAIN_SIEVE, 40, (any_texts(150), options()));
    for shortcut in [SEEDS, STRIDES, LONG_SEEDS, SHARED_TABLE, SCAN_SIEVE] {
        check(shortcut, 40, (any_texts(150), wide_options()));
    }
}

#[test]
fn no_meeting_that_matters_is_dropped() {
    for shortcut in [BUCKET_FILTER, TAGS, FOLLOWERS, FLANKS] {
        check(shortcut, 40, (any_texts(150), wide_options()));
    }
    let of_bases = wide_options().prop_map(|options| options.pairing(Pairing::Mirror));
    check(INERT_SEEDS, 40, (any_texts(150), of_bases));
}

#[test]
fn shortlists_lose_nothing() {
    check(SHORTLISTS, 150, (tandems(200), wide_options()));
}

#[test]
fn the_scan_can_take_over() {
    for shortcut in [SCAN_INSTEAD, REST] {
        check(shortcut, 50, (tandems(200), wide_options()));
    }
}

#[test]
fn leaping_and_sorting_change_nothing() {
    for shortcut in [HELIX_LEAP, COUNTING_SORT] {
        check(shortcut, 40, (tandems(150), wide_options()));
    }
}

#[test]
fn a_pivot_can_overflow() {
    let inputs = (tandems(150), wide_options());
    check_reaching(&[LONE_PIVOT], 50, inputs, |(text, options), tuning: Tuning| {
        let stems = listed(Text::from_bytes(&text), &options, tuning);
        assert_eq!(stems, by_definition(&text, &options));
    });
}
