//! What the shuffle keeps, that it is uniform, and that it never changes.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::*;
use crate::Error;
use crate::testing::{config, random, texts};

fn neighbours(text: &[u8]) -> Vec<Vec<u8>> {
    let mut pairs: Vec<_> = text.windows(2).map(<[u8]>::to_ascii_uppercase).collect();
    pairs.sort();
    pairs
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn keeps_neighbours_case_and_other_symbols(text in texts(3500), seed: u64) {
        let copy = shuffled(&text, seed).unwrap();
        prop_assert_eq!(neighbours(&copy), neighbours(&text));
        for (old, new) in text.chunks(1000).zip(copy.chunks(1000)) {
            prop_assert_eq!(neighbours(old), neighbours(new));
        }
        for (old, new) in text.iter().zip(&copy) {
            prop_assert_eq!(old.is_ascii_lowercase(), new.is_ascii_lowercase());
            prop_assert!(old == new || b"ACGTUacgtu".contains(old));
        }
    }

    #[test]
    fn wide_symbols_are_shuffled_alike(text in texts(1500), seed: u64) {
        // The low byte of this symbol is an A.
        let widen = |&byte: &u8| if byte == b'N' { 0x141 } else { u32::from(byte) };
        let mut wide: Vec<_> = text.iter().map(widen).collect();
        shuffle_in_place(&mut wide, seed, &Interrupt::default()).unwrap();
        prop_assert_eq!(wide, Vec::from_iter(shuffled(&text, seed).unwrap().iter().map(widen)));
    }
}

#[test]
fn every_order_is_equally_likely() {
    for text in [b"AACAGCCGAT", b"ACGACAGGCA", b"TTTATTGTAT"] {
        let spell = |number: usize| {
            let middle = (0..8).map(|place| b"ACGT"[number >> (2 * place) & 3]);
            Vec::from_iter([text[0]].into_iter().chain(middle).chain([text[9]]))
        };
        let orders = (0..1 << 16).map(spell).filter(|order| neighbours(order) == neighbours(text));
        let mut counts: BTreeMap<_, _> = orders.map(|order| (order, 0.0)).collect();
        for seed in 0..500 * counts.len() as u64 {
            *counts.get_mut(&shuffled(text, seed).unwrap()).unwrap() += 1.0;
        }
        let chi_square: f64 = counts.values().map(|n| (n - 500.0) * (n - 500.0) / 500.0).sum();
        let freedom = counts.len() as f64 - 1.0;
        assert!(freedom > 10.0 && chi_square < freedom + 4.0 * (2.0 * freedom).sqrt());
    }
}

#[test]
fn equal_windows_are_shuffled_differently() {
    let copy = shuffled(random(1000, b"ACGT", 1).repeat(2), 0).unwrap();
    assert_ne!(copy[..1000], copy[1000..]);
}

#[test]
fn a_seed_gives_the_same_text_in_every_release() {
    let tar = shuffled("GGCAGAUCUGAGCCUGGGAGCUCUCUGCC", 0).unwrap();
    assert_eq!(String::from_utf8_lossy(&tar), "GCUCCUCCUGGAGCUGAUCAGGGAGCUGC");
}

#[test]
fn stops_when_interrupted() {
    let stopped = shuffle_in_place(&mut [b'A'; 10], 0, &Interrupt::when(|| true));
    assert_eq!(stopped, Err(Error::Interrupted));
}
