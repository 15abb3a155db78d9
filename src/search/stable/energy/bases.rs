//! The numbers of bases and pairs, by which the energy tables are read.
//!
//! Which bases pair comes from the wobble [`Rule`]. This file adds only the order of the tables'
//! rows, and does not compile unless they list exactly the rule's pairs.

use crate::pairing::{Pairing, Rule};

/// A, C, G or U, as [`Rule::base_number`] numbers them from 0 to 3.
pub(in crate::search::stable) type Base = u8;
/// A pair, as its place in [`PAIR_NAMES`].
pub(in crate::search::stable) type Pair = usize;

/// The pairs in the order of the tables' rows, each with its left (5′) base first. They come in
/// three *kinds* from the strongest to the weakest, and each kind faces both ways.
const PAIR_NAMES: [[u8; 2]; PAIRS] = [*b"CG", *b"GC", *b"AU", *b"UA", *b"GU", *b"UG"];

pub(in crate::search::stable) const PAIRS: usize = 6;
pub(in crate::search::stable) const PAIRS_PER_KIND: usize = 2;
pub(in crate::search::stable) const CG: Pair = 0;
pub(in crate::search::stable) const AU: Pair = PAIRS_PER_KIND;
const GU: Pair = 2 * PAIRS_PER_KIND;
pub(in crate::search::stable) const U: Base = base_of(b'U');
/// In how many ways two bases can face each other.
pub(in crate::search::stable) const FACINGS: usize = 16;
/// How many of those ways are no pair.
pub(super) const MISMATCHES: usize = FACINGS - PAIRS;

/// For each two facing bases, their pair, or else [`PAIRS`] plus their column among mismatches.
const PAIR_OR_MISMATCH: [u8; FACINGS] = {
    let wobble = Rule::get(Pairing::Wobble, false);
    let watson_crick = Rule::get(Pairing::WatsonCrick, false);
    let mut table = [0; FACINGS];
    let mut mismatches = 0;
    let mut index = 0;
    while index < FACINGS {
        let (left, right) = (index as Base / 4, index as Base % 4);
        if wobble.bases_pair(left, right) {
            let pair = row_of(left, right);
            assert!(is_wobble(pair) != watson_crick.bases_pair(left, right));
            table[facing(left, right)] = pair as u8;
        } else {
            table[facing(left, right)] = (PAIRS + mismatches) as u8;
            mismatches += 1;
        }
        index += 1;
    }
    assert!(mismatches == MISMATCHES, "the tables have a row for bases that do not pair");
    table
};

/// The base with this capital letter.
pub(super) const fn base_of(letter: u8) -> Base {
    match letter {
        b'A' => 0,
        b'C' => 1,
        b'G' => 2,
        b'U' => 3,
        _ => panic!("the tables spell bases with A, C, G and U"),
    }
}

const fn row_of(left: Base, right: Base) -> Pair {
    let mut pair = 0;
    while base_of(PAIR_NAMES[pair][0]) != left || base_of(PAIR_NAMES[pair][1]) != right {
        pair += 1;
        assert!(pair < PAIRS, "the tables lack a row for bases that pair");
    }
    pair
}

/// Two bases that face each other, as one number under [`FACINGS`].
#[inline]
pub(in crate::search::stable) const fn facing(left: Base, right: Base) -> usize {
    // The remainder changes nothing, but spares a check of the bounds at each look-up.
    (4 * left + right) as usize % FACINGS
}

/// The pair that two facing bases make.
#[inline]
pub(in crate::search::stable) fn pair_of(facing: usize) -> Option<Pair> {
    let entry = PAIR_OR_MISMATCH[facing].into();
    (entry < PAIRS).then_some(entry)
}

/// The column of two facing bases that do not pair. The columns are in alphabetical order.
#[inline]
pub(super) fn mismatch_column(facing: usize) -> usize {
    debug_assert!(pair_of(facing).is_none());
    usize::from(PAIR_OR_MISMATCH[facing]) - PAIRS
}

/// Whether a pair is of another kind than C·G.
#[inline]
pub(in crate::search::stable) const fn is_weak(pair: Pair) -> bool {
    pair >= AU
}

/// Whether a pair is of the kind G·U.
#[inline]
pub(in crate::search::stable) const fn is_wobble(pair: Pair) -> bool {
    pair >= GU
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_have_the_numbers_that_the_rule_gives() {
        let rule = Rule::get(Pairing::Wobble, false);
        for letter in *b"ACGU" {
            assert_eq!(base_of(letter), Rule::base_number(rule.class(letter) as u8));
        }
    }
}
