//! The nearest-neighbour model: the free energy of each piece of a hairpin.
//!
//! A hairpin's energy is a sum. It has a term for the loop, a term for each two neighbouring pairs
//! (a *stack* if nothing lies between them, or else a bulge or a mismatch), and a penalty if the
//! outermost pair is weak. [`bases`] numbers the bases and pairs by which the tables are read.

mod bases;
mod dna;
mod rna;

pub(super) use bases::{
    AU, Base, CG, FACINGS, PAIRS, PAIRS_PER_KIND, Pair, U, facing, is_weak, is_wobble, pair_of,
};
use bases::{MISMATCHES, base_of, mismatch_column};

use super::Molecule;

/// Hundredths of a kcal/mol.
pub(crate) type Energy = i32;

/// The shortest loop that the tables price.
pub(super) const MIN_LOOP: usize = 3;
/// The longest loop or bulge that the tables price.
pub(super) const MAX_UNPAIRED: usize = 30;
/// The longest loop that was measured whole.
const MAX_SPECIAL_LOOP: usize = 6;

/// The highest energy that is at most `kcal`, as their decimals compare.
pub(crate) fn hundredths_up_to(kcal: f64) -> Energy {
    // No hairpin comes near these bounds.
    let nearest = (100.0 * kcal).round().clamp(-1e6, 1e6);
    nearest as Energy - Energy::from(nearest / 100.0 > kcal)
}

/// The published values that a hairpin with bulges and single mismatches needs.
pub(super) struct Parameters {
    /// The penalty for a helix that ends in a weak pair.
    weak_end: i16,
    /// The energy of a loop, by its length from [`MIN_LOOP`].
    hairpin: [i16; MAX_UNPAIRED + 1 - MIN_LOOP],
    /// The energy of a bulge, by its length from 1.
    bulge: [i16; MAX_UNPAIRED],
    /// The energy of a stack, by its outer pair and then its inner pair.
    stack: [[i16; PAIRS]; PAIRS],
    /// What a loop of 4 or more adds, by its closing pair and then its first and last base.
    loop_ends: [[i16; FACINGS]; PAIRS],
    /// The energy of a mismatch. There is a row for each outer pair with each inner pair, and a
    /// column for each two bases that do not pair.
    mismatch: [[i16; MISMATCHES]; PAIRS * PAIRS],
    /// The loops that were measured whole, each as the [`word`] of its bases and its closing pair,
    /// with the energy that replaces the terms above.
    special_loops: &'static [(u32, i16)],
}

impl Parameters {
    pub fn of(molecule: Molecule) -> &'static Self {
        match molecule {
            Molecule::Rna => &rna::PARAMETERS,
            Molecule::Dna => &dna::PARAMETERS,
        }
    }

    /// The penalty for a helix that has `pair` at the hairpin's outer end, or at a longer bulge.
    #[inline]
    pub fn helix_end(&self, pair: Pair) -> Energy {
        Energy::from(self.weak_end) * Energy::from(is_weak(pair))
    }

    /// The energy of the pair `outer` directly outside the pair `inner`.
    #[inline]
    pub fn stack(&self, outer: Pair, inner: Pair) -> Energy {
        self.stack[outer][inner].into()
    }

    /// The energy of `gap` bases on one arm between two pairs. Around a single base the pairs still
    /// stack, and around more each ends a helix.
    #[inline]
    pub fn bulge(&self, outer: Pair, inner: Pair, gap: usize) -> Energy {
        Energy::from(self.bulge[gap - 1])
            + match gap {
                1 => self.stack(outer, inner),
                _ => self.helix_end(outer) + self.helix_end(inner),
            }
    }

    /// The energy of the `facing` bases, which must not pair, between two pairs.
    #[inline]
    pub fn mismatch(&self, outer: Pair, inner: Pair, facing: usize) -> Energy {
        self.mismatch[outer * PAIRS + inner][mismatch_column(facing)].into()
    }

    /// The energy of a loop. `bases` are the loop and the pair that closes it.
    #[inline]
    pub fn hairpin(&self, closing: Pair, bases: &[Base]) -> Energy {
        let loop_len = bases.len() - 2;
        if loop_len <= MAX_SPECIAL_LOOP {
            let word = word(bases);
            if let Some(&(_, energy)) = self.special_loops.iter().find(|entry| entry.0 == word) {
                return energy.into();
            }
        }
        self.ordinary_hairpin(closing, loop_len, facing(bases[1], bases[loop_len]))
    }

    /// The lowest energy of any loop of this length, by its closing pair and its ends.
    pub fn lowest_hairpins(&self, loop_len: usize) -> [[Energy; FACINGS]; PAIRS] {
        let mut lowest = std::array::from_fn(|closing| {
            std::array::from_fn(|ends| self.ordinary_hairpin(closing, loop_len, ends))
        });
        for &(word, energy) in self.special_loops {
            let word_len = word.ilog2() as usize / 2;
            if word_len == loop_len + 2 {
                let base = |from_end: usize| (word >> (2 * from_end) & 3) as Base;
                let closing = pair_of(facing(base(loop_len + 1), base(0))).expect("it is closed");
                let entry: &mut Energy = &mut lowest[closing][facing(base(loop_len), base(1))];
                *entry = Energy::from(energy).min(*entry);
            }
        }
        lowest
    }

    /// The energy of a loop that was not measured whole. `ends` are its first and last base.
    #[inline]
    fn ordinary_hairpin(&self, closing: Pair, loop_len: usize, ends: usize) -> Energy {
        Energy::from(self.hairpin[loop_len - MIN_LOOP])
            + match loop_len {
                MIN_LOOP => self.helix_end(closing),
                _ => self.loop_ends[closing][ends].into(),
            }
    }
}

/// A few bases as one number in base 4: a leading 1, which marks the length, and a digit for each.
#[inline]
fn word(bases: &[Base]) -> u32 {
    bases.iter().fold(1, |word, &base| 4 * word + u32::from(base))
}

/// The [`word`] of the bases with these letters.
const fn spell(letters: &str) -> u32 {
    assert!(letters.len() <= MAX_SPECIAL_LOOP + 2);
    let (mut word, mut rest) = (1, letters.as_bytes());
    while let [letter, others @ ..] = rest {
        word = 4 * word + base_of(*letter) as u32;
        rest = others;
    }
    word
}
