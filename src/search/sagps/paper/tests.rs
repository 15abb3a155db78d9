//! Every algorithm against the definition, and against the others.

use proptest::prelude::*;

use crate::testing::*;
use crate::{Algorithm, Error, Interrupt, IntoText, Options, Pairing, Sagp, Sides};

fn sorted_hits<'a>(text: impl IntoText<'a>, options: &Options, algorithm: Algorithm) -> Vec<Sagp> {
    let hits = crate::find(text, &options.clone().algorithm(algorithm)).unwrap();
    let mut hits = Vec::from_iter(hits.map(Result::unwrap));
    hits.sort_unstable();
    hits
}

fn all_give<'a>(text: impl IntoText<'a>, options: &Options, expected: &[Sagp]) {
    let text = text.into_text().unwrap();
    for &algorithm in Algorithm::ALL {
        assert!(sorted_hits(&text, options, algorithm) == expected, "{algorithm:?} {options:?}");
    }
}

#[test]
fn every_short_binary_and_ternary_text() {
    let options = Options::new().side(Sides::Both).loops(0..=1);
    for (alphabet, max_len) in [(2u32, 12), (3, 8)] {
        for len in 0..=max_len {
            for number in 0..alphabet.pow(len) {
                let text =
                    Vec::from_iter((0..len).map(|place| number / alphabet.pow(place) % alphabet));
                all_give(&text, &options, &brute_force(&text, &options));
            }
        }
    }
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn every_option(text in texts(100), options in unbounded_options()) {
        all_give(&text, &options, &brute_force(&text, &options));
    }
}

#[test]
fn hard_families() {
    for (_, text) in families(700) {
        for pairing in [Pairing::Identity, Pairing::WatsonCrick] {
            let options = Options::new().pairing(pairing).side(Sides::Both).loops(0..=2);
            all_give(&text, &options, &sorted_hits(&text, &options, Algorithm::Auto));
        }
    }
}

#[test]
fn an_alphabet_as_large_as_the_text() {
    // Distinct symbols, then pieces of them backward, with one doubled now and then.
    let (mut text, mut rng) = (Vec::from_iter(0..1000u32), fastrand::Rng::with_seed(1));
    for _ in 0..100 {
        let end = rng.u32(10..1000);
        text.extend([end, end].into_iter().chain((end - rng.u32(..10)..end).rev()));
    }
    let options = Options::new().side(Sides::Both).loops(0..=2);
    let expected = brute_force(&text, &options);
    assert!(expected.len() > 100);
    all_give(&text, &options, &expected);
}

#[test]
fn deep_trees_need_no_deep_stack() {
    let text = [b"GCAAGCAA".to_vec(), b"AACG".repeat(25_000)].concat();
    let run = move || {
        sorted_hits(&text, &Options::new(), Algorithm::SuffixTree)
            == sorted_hits(&text, &Options::new(), Algorithm::Auto)
    };
    assert!(std::thread::Builder::new().stack_size(1 << 17).spawn(run).unwrap().join().unwrap());
}

#[test]
fn an_interrupt_is_the_last_item() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    let text = random(3000, b"AC", 1);
    for &algorithm in Algorithm::ALL {
        let checks = AtomicUsize::new(0);
        let hits = crate::find(&text, &Options::new().algorithm(algorithm)).unwrap();
        let last =
            hits.interrupt(Interrupt::when(move || checks.fetch_add(1, Relaxed) == 4)).last();
        assert_eq!(last, Some(Err(Error::Interrupted)));
    }
}
