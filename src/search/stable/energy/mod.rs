//! The nearest-neighbour model: the free energy of each piece of a hairpin.

mod dna;
mod rna;

use super::Molecule;

/// Hundredths of a kcal/mol.
pub(crate) type Energy = i32;
/// A, C, G or U, as 0 to 3.
pub(super) type Base = u8;
/// CG, GC, AU, UA, GU or UG, as 0 to 5. The base nearer the 5′ end is named first.
pub(super) type Pair = usize;

pub(super) const U: Base = 3;
pub(super) const PAIRS: usize = 6;
pub(super) const MIN_LOOP: usize = 3;
/// The longest loop or bulge that the tables price.
pub(super) const MAX_UNPAIRED: usize = 30;

/// The highest energy that is at most `kcal`, as their decimals compare.
pub(crate) fn hundredths_up_to(kcal: f64) -> Energy {
    // No hairpin comes near these bounds.
    let nearest = (100.0 * kcal).round().clamp(-1e6, 1e6);
    nearest as Energy - Energy::from(nearest / 100.0 > kcal)
}

/// Two bases that face each other, as a number under 16.
#[inline]
pub(super) fn facing(left: Base, right: Base) -> usize {
    usize::from(4 * left + right) % 16
}

/// The pair that two facing bases make.
#[inline]
pub(super) fn pair_of(facing: usize) -> Option<Pair> {
    let pair = [6, 6, 6, 2, 6, 6, 0, 6, 6, 1, 6, 4, 3, 6, 5, 6u8][facing].into();
    (pair < PAIRS).then_some(pair)
}

/// Whether a pair is other than C·G.
#[inline]
pub(super) fn is_weak(pair: Pair) -> bool {
    pair >= 2
}

#[inline]
pub(super) fn is_wobble(pair: Pair) -> bool {
    pair >= 4
}

/// The published values that a hairpin with bulges and single mismatches needs.
pub(super) struct Parameters {
    /// For a helix that ends in a weak pair.
    weak_end: i16,
    /// By the length of the loop, from 3.
    hairpin: [i16; MAX_UNPAIRED + 1 - MIN_LOOP],
    /// By the length of the bulge, from 1.
    bulge: [i16; MAX_UNPAIRED],
    /// By the outer pair, then the inner.
    stack: [[i16; PAIRS]; PAIRS],
    /// By the closing pair, then the first and last base of a loop of 4 or more.
    loop_ends: [[i16; 16]; PAIRS],
    /// By the outer and the inner pair, then the two bases between them.
    mismatch: [[i16; 10]; PAIRS * PAIRS],
    /// Loops that were measured whole, with their closing pair.
    special_loops: &'static [(u32, i16)],
}

impl Parameters {
    pub fn of(molecule: Molecule) -> &'static Self {
        match molecule {
            Molecule::Rna => &rna::PARAMETERS,
            Molecule::Dna => &dna::PARAMETERS,
        }
    }

    #[inline]
    pub fn helix_end(&self, pair: Pair) -> Energy {
        Energy::from(self.weak_end) * Energy::from(is_weak(pair))
    }

    #[inline]
    pub fn stack(&self, outer: Pair, inner: Pair) -> Energy {
        self.stack[outer][inner].into()
    }

    /// The pairs around a single base still stack.
    #[inline]
    pub fn bulge(&self, outer: Pair, inner: Pair, gap: usize) -> Energy {
        Energy::from(self.bulge[gap - 1])
            + match gap {
                1 => self.stack(outer, inner),
                _ => self.helix_end(outer) + self.helix_end(inner),
            }
    }

    /// The `facing` bases must not pair.
    #[inline]
    pub fn mismatch(&self, outer: Pair, inner: Pair, facing: usize) -> Energy {
        let column = [0, 1, 2, 0, 3, 4, 0, 5, 6, 0, 7, 0, 0, 8, 0, 9][facing];
        self.mismatch[outer * PAIRS + inner][column].into()
    }

    /// `bases` are the loop and the pair that closes it.
    #[inline]
    pub fn hairpin(&self, closing: Pair, bases: &[Base]) -> Energy {
        let loop_len = bases.len() - 2;
        if loop_len <= 6 {
            let word = bases.iter().fold(1, |word, &base| 4 * word + u32::from(base));
            if let Some(&(_, energy)) = self.special_loops.iter().find(|entry| entry.0 == word) {
                return energy.into();
            }
        }
        self.ordinary_hairpin(closing, loop_len, facing(bases[1], bases[loop_len]))
    }

    /// The lowest energy of any loop of this length, by its closing pair and its ends.
    pub fn lowest_hairpins(&self, loop_len: usize) -> [[Energy; 16]; PAIRS] {
        let mut lowest = std::array::from_fn(|closing| {
            std::array::from_fn(|ends| self.ordinary_hairpin(closing, loop_len, ends))
        });
        for &(word, energy) in self.special_loops {
            if word >> (2 * (loop_len + 2)).min(31) == 1 {
                let base = |from_end: usize| (word >> (2 * from_end) & 3) as Base;
                let closing = pair_of(facing(base(loop_len + 1), base(0))).expect("it is closed");
                let entry: &mut Energy = &mut lowest[closing][facing(base(loop_len), base(1))];
                *entry = Energy::from(energy).min(*entry);
            }
        }
        lowest
    }

    #[inline]
    fn ordinary_hairpin(&self, closing: Pair, loop_len: usize, ends: usize) -> Energy {
        Energy::from(self.hairpin[loop_len - MIN_LOOP])
            + match loop_len {
                MIN_LOOP => self.helix_end(closing),
                _ => self.loop_ends[closing][ends].into(),
            }
    }
}

/// A few bases as one number: a 1, then a digit in base 4 for each.
const fn spell(letters: &str) -> u32 {
    let (mut word, mut rest) = (1, letters.as_bytes());
    while let [letter, others @ ..] = rest {
        let base = match letter {
            b'A' => 0,
            b'C' => 1,
            b'G' => 2,
            _ => 3,
        };
        (word, rest) = (4 * word + base, others);
    }
    word
}
