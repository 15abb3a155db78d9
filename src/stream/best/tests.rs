//! The lazy choice against choosing among all hits.

use std::cmp::Reverse;

use proptest::prelude::*;

use crate::engine::Tuning;
use crate::hit::Hit;
use crate::stream::Stream;
use crate::testing::{bounded_options, config, random, texts, threads, tunings};
use crate::{Hits, Options, PalindromeOptions, Palindromes, Result};

fn greedy<T: Hit>(mut hits: Vec<T>) -> Vec<T> {
    hits.sort_by_key(|hit| (Reverse(hit.arm()), hit.span().len(), hit.span().start));
    let mut chosen: Vec<T> = Vec::new();
    for hit in hits {
        let is_apart = |other: &T| {
            other.span().end <= hit.span().start || hit.span().end <= other.span().start
        };
        if chosen.iter().all(is_apart) {
            chosen.push(hit);
        }
    }
    chosen.sort();
    chosen
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn matches_choosing_among_all(
        text in texts(400),
        options in bounded_options(),
        tuning in tunings(),
        threads in threads(),
        skipped in 0..3usize,
    ) {
        let search = || {
            let mut hits = Hits(Stream::tuned(&options.clone().threads(threads), &text, tuning).unwrap());
            hits.by_ref().take(skipped).for_each(drop);
            hits
        };
        prop_assert_eq!(search().best()?.collect::<Result<Vec<_>>>()?, greedy(search().collect::<Result<_>>()?));

        let stems = || Palindromes(Stream::tuned(&PalindromeOptions::new().loops(0..=2), &text, tuning).unwrap());
        prop_assert_eq!(stems().best()?.collect::<Result<Vec<_>>>()?, greedy(stems().collect::<Result<_>>()?));
    }
}

#[test]
fn yields_before_the_search_ends_when_hits_are_many() {
    let (text, tuning) = (
        random(5000, b"ACGT", 1),
        Tuning { variant: Some(1), max_task_pivots: 100, ..Tuning::default() },
    );
    let hits = Hits(Stream::tuned(&Options::new().max_gap(5), &text, tuning).unwrap());
    let mut best = hits.best().unwrap();
    assert!(best.next().is_some());
    assert!(best.0.progress() < 0.5);
}
