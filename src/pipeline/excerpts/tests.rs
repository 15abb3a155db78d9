//! A record searched in excerpts against the same record searched whole.

use proptest::prelude::*;
use proptest::sample::select;

use super::{EXCERPTS, Excerpts, SEARCHED_AGAIN};
use crate::engine::Tuning;
use crate::hit::Hit;
use crate::stream::{Flow, Scheduler, Search, Stream, Subject};
use crate::testing::{bounded_options, check_reaching, check_shortcut, complement, random, texts};
use crate::{Interrupt, Options, Pairing, PalindromeOptions, Text};

fn in_excerpts<S: Search>(text: &[u8], search: &S, tuning: Tuning) -> Vec<S::Hit> {
    let tuning = Tuning { task_hits: 1 << 15, max_task_pivots: 100, ..tuning };
    let (scheduler, interrupt) = (Scheduler::new(1, tuning), Interrupt::default());
    let mut excerpts = Excerpts::new(search, &scheduler);
    excerpts.extend(&text[..text.len() / 2]).unwrap();
    excerpts.extend(text).unwrap();
    let text = Text::from_bytes(text.to_vec()).ignore_case();
    let subject = Subject { search: search.clone(), text, scheduler: scheduler.clone() };
    let (mut feed, mut hits, mut flow) = (excerpts.complete(subject), Vec::new(), Flow::Moving);
    while flow != Flow::Ended {
        let (progress, given) = (feed.progress(), hits.len());
        flow = feed.fill(&mut hits, &interrupt).unwrap();
        assert!(hits[given..].iter().all(|hit| hit.position() >= progress));
        if flow == Flow::Waiting {
            scheduler.workers.help(&interrupt).unwrap();
        }
    }
    hits
}

fn whole<S: Search>(text: &[u8], search: &S) -> Vec<S::Hit> {
    let mut stream = Stream::new(search, Text::from_bytes(text).ignore_case()).unwrap();
    std::iter::from_fn(|| stream.next().unwrap()).collect()
}

#[test]
fn excerpts_change_no_hit() {
    let inputs = (texts(1000), bounded_options(), 1..9usize);
    check_shortcut(EXCERPTS, 150, inputs, |(text, options, max_gap), tuning| {
        in_excerpts(text, &options.clone().max_gap(*max_gap), tuning)
    });
}

/// Random DNA around one hairpin, whose loop of 4 starts near a border of the tests' pieces.
#[derive(Debug)]
struct Planted {
    text: Vec<u8>,
    inner: usize,
    outer: usize,
}

/// Between the `inner` and the `outer` pairs stands a `bulge`, or else a mismatch.
fn planted(bulge: bool) -> impl Strategy<Value = Planted> {
    let pivots = (select(&[510, 600, 680, 900][..]), 0..24usize);
    (pivots, 3..50usize, 3..400usize, any::<(u64, bool)>()).prop_map(
        move |((border, offset), inner, outer, (seed, is_reversed))| {
            let [w, u] =
                [(outer, 1), (inner, 2)].map(|(len, own)| random(len, b"ACGT", seed ^ own));
            let back = |arm: &[u8]| Vec::from_iter(arm.iter().rev().map(|&base| complement(base)));
            let mut arms = [[&w[..], b"N", &u].concat(), [&back(&u)[..], &back(&w)].concat()];
            if !bulge {
                arms[1].insert(inner, b'N');
            }
            if is_reversed {
                arms = [back(&arms[1]), back(&arms[0])];
            }
            let before = random(border + offset - 12 - arms[0].len(), b"ACGT", seed ^ 3);
            let [left, right] = arms;
            let text =
                [before, left, b"NNNN".to_vec(), right, random(1200, b"ACGT", seed)].concat();
            Planted { text, inner, outer }
        },
    )
}

/// A site is hopeless when the text ends too soon for the filters, and an excerpt's end is not one.
#[test]
fn long_hairpins_at_borders_pass_filters_of_any_size() {
    let inputs = (planted(true), 0..3usize);
    check_reaching(&[EXCERPTS, SEARCHED_AGAIN], 200, inputs, |(planted, filter), tuning| {
        let options = match filter {
            0 => Options::hairpins().min_arm(planted.inner + planted.outer),
            1 => Options::hairpins().min_arm(2).min_outer(planted.outer),
            _ => Options::hairpins().min_arm(2).min_inner(planted.inner),
        };
        let expected = whole(&planted.text, &options);
        assert!(!expected.is_empty());
        assert_eq!(in_excerpts(&planted.text, &options, tuning), expected);
    });
}

#[test]
fn long_stems_at_borders_pass_filters_of_any_size() {
    let inputs = (planted(false), 0..3usize, 4..40usize, any::<bool>());
    let test = |(planted, max_mismatches, max_loop, is_whole): (Planted, _, _, bool), tuning| {
        let arm = planted.inner + if max_mismatches > 0 { 1 + planted.outer } else { 0 };
        let options = PalindromeOptions::new()
            .pairing(Pairing::WatsonCrick)
            .loops(0..=max_loop)
            .min_arm(if is_whole { arm } else { arm.min(8) })
            .max_mismatches(max_mismatches);
        let expected = whole(&planted.text, &options);
        assert!(!expected.is_empty());
        assert_eq!(in_excerpts(&planted.text, &options, tuning), expected);
    };
    check_reaching(&[EXCERPTS, SEARCHED_AGAIN], 200, inputs, test);
}
