//! Both directions of the text in a few bits a symbol, such that symbols that pair have equal bits.
//!
//! Others may have equal bits too. So the keys of two places share at least as many symbols as pair
//! there, and a trial of the gap has the last word.

use std::cmp::{Ordering, Reverse};
use std::ops::Range;

use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::structures::Symbol;

pub(super) struct Keys {
    /// The text read leftward, and its partners read rightward: by the side whose gap lies there.
    strands: [Strand; 2],
    pub text_len: usize,
}

pub(super) struct Strand {
    words: Vec<u64>,
    /// A symbol has two to the power of this many bits.
    pub shift: u32,
}

/// The bits of a strand from one symbol on.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    strand: &'a Strand,
    bit: usize,
}

impl Keys {
    pub fn new<S: Symbol>(text: Paired<S>, interrupt: &Interrupt) -> Result<Self> {
        let (shift, codes) = choose_codes(text);
        let code = |class: u32| codes.get(class as usize).map_or(class, |&code| code.into());
        let leftward = text.symbols.rchunks(64 >> shift).map(|symbols| {
            pack(symbols.iter().rev().map(|&symbol| code(text.rule.class(symbol))), shift)
        });
        let rightward = text.symbols.chunks(64 >> shift).map(|symbols| {
            pack(symbols.iter().map(|&symbol| code(text.rule.partner(symbol))), shift)
        });
        let strands =
            [Strand::new(leftward, shift, interrupt)?, Strand::new(rightward, shift, interrupt)?];
        Ok(Self { strands, text_len: text.symbols.len() })
    }

    /// The strand that holds the gap on `side`.
    pub fn strand(&self, side: Side) -> &Strand {
        &self.strands[side as usize]
    }

    /// The key of the arm without the gap.
    #[inline]
    pub fn opposite(&self, span: &Range<usize>, side: Side) -> Key<'_> {
        let other = if side == Side::Left { Side::Right } else { Side::Left };
        self.strand(other).key(place_beyond(span, other, self.text_len))
    }
}

/// Where the strand of `side` leaves `span`. An outer part starts as far beyond as its gap is long.
#[inline]
pub(super) fn place_beyond(span: &Range<usize>, side: Side, text_len: usize) -> usize {
    if side == Side::Left { text_len - span.start } else { span.end }
}

/// The fewest bits that tell most of the text's symbols apart, and a code for each small class.
fn choose_codes<S: Symbol>(Paired { symbols, rule }: Paired<S>) -> (u32, [u8; 256]) {
    let mut codes = [0; 256];
    if !rule.is_transitive() {
        // There are two families, and one bit tells them apart.
        let first_family = rule.family(rule.class(b'A'));
        for classes in 1..16 {
            codes[classes as usize] = u8::from(rule.family(classes) == first_family);
        }
        return (0, codes);
    }
    let mut counts = [0usize; 257];
    for &symbol in symbols.iter().step_by((symbols.len() >> 14) | 1) {
        for class in [rule.class(symbol), rule.partner(symbol)] {
            counts[class.min(256) as usize] += usize::from(!rule.is_inert(class));
        }
    }
    let mut classes: [usize; 256] = std::array::from_fn(|class| class);
    classes.sort_by_key(|&class| Reverse(counts[class]));
    for (&class, code) in classes.iter().zip(0..=255) {
        codes[class] = code;
    }
    let covered = |shift: u32| classes[..1 << (1 << shift)].iter().map(|&class| counts[class]);
    let most = counts.iter().sum::<usize>() * 7 / 8;
    ((0..4).find(|&shift| covered(shift).sum::<usize>() >= most).unwrap_or(4), codes)
}

#[inline(always)]
fn pack(codes: impl ExactSizeIterator<Item = u32>, shift: u32) -> u64 {
    let (width, unused) = (1u32 << shift, 64 - (codes.len() << shift));
    codes.fold(0, |word, code| word << width | u64::from(code) & ((1 << width) - 1)) << unused
}

impl Strand {
    fn new(
        packed: impl ExactSizeIterator<Item = u64>,
        shift: u32,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let mut words = memory::zeroed(packed.len() + Key::WORDS + 1)?;
        for (index, word) in packed.enumerate() {
            interrupt.check_at(16 * index)?;
            words[index] = word;
        }
        Ok(Self { words, shift })
    }

    #[inline(always)]
    pub fn key(&self, place: usize) -> Key<'_> {
        Key { strand: self, bit: place << self.shift }
    }
}

impl Key<'_> {
    /// How far keys are compared.
    pub const BITS: usize = 256;
    const WORDS: usize = Self::BITS / 64;

    #[inline(always)]
    pub fn without(self, bits: usize) -> Self {
        Self { bit: self.bit + bits, ..self }
    }

    #[inline(always)]
    pub fn word(self, index: usize) -> u64 {
        let words = &self.strand.words[self.bit / 64 + index..][..2];
        ((u128::from(words[0]) << 64 | u128::from(words[1])) << (self.bit % 64) >> 64) as u64
    }

    /// How many symbols it shares with `other`.
    #[inline(always)]
    pub fn shared(self, other: Self) -> usize {
        for index in 0..Self::WORDS {
            let differing = self.word(index) ^ other.word(index);
            if differing != 0 {
                return (64 * index + differing.leading_zeros() as usize) >> self.strand.shift;
            }
        }
        Self::BITS >> self.strand.shift
    }

    #[inline(always)]
    pub fn order(self, other: Self) -> Ordering {
        let words = |key: Self| (0..Self::WORDS).map(move |index| key.word(index));
        words(self).cmp(words(other))
    }
}
