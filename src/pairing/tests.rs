//! Every rule, and every table that is derived from it, on every two bytes.

use super::{BASE_BITS, BlockTest, Pairing, Rule};
use crate::options::Common;
use crate::testing::pair;

fn rules() -> impl Iterator<Item = (&'static Rule, bool)> {
    let both = |&pairing| [false, true].map(|fold_case| (Rule::get(pairing, fold_case), fold_case));
    Pairing::ALL.iter().flat_map(both)
}

fn byte_pairs() -> impl Iterator<Item = (u8, u8)> {
    (0..=255).flat_map(|a| (0..=255).map(move |b| (a, b)))
}

#[test]
fn rules_meet_the_definition() {
    for (&pairing, fold_case) in Pairing::ALL.iter().flat_map(|p| [(p, false), (p, true)]) {
        let (rule, options) = (
            Rule::get(pairing, fold_case),
            Common { pairing, skip_masked: !fold_case, ..Common::DEFAULT },
        );
        let read = |byte: u8| u32::from(if fold_case { byte.to_ascii_uppercase() } else { byte });
        for (a, b) in byte_pairs() {
            assert_eq!(rule.pairs(a, b), pair(read(a), read(b), &options), "{options:?} {a} {b}");
        }
    }
}

#[test]
fn no_sieve_drops_a_true_pair() {
    let code = |byte: u8| (byte & BASE_BITS) >> 1;
    for (rule, fold_case) in rules() {
        let (tables, mut true_pairs) = (rule.nibble_tables(), 0);
        let look_up = |table: &[u8; 16], byte: u8| {
            let place = usize::from(byte % 16);
            if tables.letters[place] == byte & !tables.case_bit { table[place] } else { 0 }
        };
        for (a, b) in byte_pairs().filter(|&(a, b)| rule.pairs(a, b)) {
            let case = format!("{:?}, fold_case {fold_case}, {a} and {b}", rule.pairing);
            let passes_block_test = match rule.block_test() {
                BlockTest::SameNibble => a % 16 == b % 16,
                BlockTest::CodesDifferBy(bits) => code(a) ^ code(b) == bits,
                BlockTest::CodeTable(table) => table[usize::from(code(a))] >> code(b) & 1 == 1,
            };
            assert!(passes_block_test, "the sieve of sites: {case}");
            let partners = rule.partner_bits(a);
            assert!(partners.values.contains(&(b & partners.mask)), "the sieve of gaps: {case}");
            assert_eq!(rule.family(rule.class(a)), rule.family(rule.partner(b)), "keys: {case}");
            if !rule.is_identity() {
                let shared = look_up(&tables.classes, a) & look_up(&tables.partners, b);
                assert_ne!(shared, 0, "the nibble tables: {case}");
                let number = |byte| Rule::base_number(rule.class(byte) as u8);
                assert!(rule.bases_pair(number(a), number(b)), "the numbers of bases: {case}");
            }
            true_pairs += 1;
        }
        assert!(true_pairs >= 6);
    }
}

#[test]
fn complements_are_the_watson_crick_partners() {
    let rule = Rule::get(Pairing::WatsonCrick, true);
    assert!((0..4).all(|base| rule.bases_pair(base, Rule::complement_number(base))));
}

#[test]
fn only_wobble_is_intransitive_and_depends_on_the_strand() {
    for (rule, _) in rules() {
        let is_wobble = rule.pairing == Pairing::Wobble;
        assert_eq!((rule.is_transitive(), rule.depends_on_strand()), (!is_wobble, is_wobble));
    }
}
