//! The engines for stems against the definition.

use proptest::prelude::*;

use crate::engine::Tuning;
use crate::stream::Stream;
use crate::testing::*;
use crate::{Palindrome, PalindromeOptions, Text};

/// The stems, by the engines.
fn stems_of(text: Text, options: &PalindromeOptions, tuning: Tuning) -> Vec<Palindrome> {
    crate::Palindromes(Stream::tuned(options, text, tuning).unwrap()).map(Result::unwrap).collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn palindromes(
        text in texts(700),
        options in bounded_options(),
        max_loop in prop_oneof![5..10usize, 120..300usize, Just(usize::MAX)],
        min_arm in 1..12usize,
        tuning in tunings(),
    ) {
        let common = options.common;
        let options = PalindromeOptions { common: common.clone(), min_arm }.loops(common.min_loop..=max_loop);
        let tuning = Tuning { max_sieved_loops: tuning.max_sieved_loops * 50, ..tuning };
        prop_assert_eq!(stems_of(Text::from_bytes(&text), &options, tuning), brute_palindromes(&text, &options));
    }
}
