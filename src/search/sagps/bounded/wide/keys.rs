//! Spells the text in a few bits a symbol, so that a run of pairs becomes a run of equal bits.
//!
//! An outer part grows leftward on one arm and rightward on the other. So there are two *strands*,
//! on both of which outward is forward. The left strand has the text from its end to its start. The
//! right strand has, in the text's own order, the partner of each symbol. A *place* is an index
//! into a strand, and its *key* is the [`Key::BITS`] bits from there on.
//!
//! ```text
//! text            GTAC GGAAACC AGTC GTAT GGTACA
//! left strand     ACATGG TATG CTGA CCAAAGG CATG      the text backward
//!                                          ^^^^      the opposite arm's key: the pattern
//! right strand    CATG CCTTTGG TCAG CATA CCATGT      the partners
//!                                   ^^^^             the key after the gap AGTC shares 3 symbols
//! ```
//!
//! Here the gapped arm is complemented, and so the pattern reads `CATG` in place of `GTAC`.
//!
//! Each letter is stored as a *code* of 1, 2, 4, 8 or 16 bits. Symbols that pair always get equal
//! codes, but others may get them too:
//!
//! - A rare symbol, or one that pairs with nothing, shares the code of a common one.
//! - Under wobble the code is one bit, which tells purines from pyrimidines.
//! - A key runs on past the end of its record, and past the text's end it has zeros.
//!
//! So **two keys share at least as many symbols as pair there**, up to their length. That is all
//! that a lookup relies on.

use std::cmp::{Ordering, Reverse};
use std::ops::Range;

use crate::error::Result;
use crate::pairing::{Paired, Rule};
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::structures::Symbol;

pub(super) const WORD_BITS: usize = u64::BITS as usize;
/// Codes are chosen from about this many symbols, spread over the text. A poor choice costs only
/// time.
const SAMPLE_LEN: usize = 1 << 14;
/// Up to one symbol in so many may go without a code of its own. A few N or stray letters then do
/// not double the bits of every base.
const SYMBOLS_PER_UNCODED: usize = 8;
/// Classes below this are numbered by their frequency. A larger one is its own code.
const SMALL_CLASSES: usize = 256;
/// The widest code has two to the power of this many bits.
const MAX_WIDTH_LOG: u32 = 4;

/// Both strands of a text.
pub(super) struct Keys {
    /// Indexed by [`Side`].
    strands: [KeyStrand; 2],
    pub text_len: usize,
}

/// The codes of one strand, packed from the highest bit of each word down.
pub(super) struct KeyStrand {
    /// Zeros follow the codes, so that a whole key can be read at any place.
    words: Vec<u64>,
    /// A code has two to the power of this many bits.
    width_log: u32,
}

/// The bits of a strand from some bit on.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    strand: &'a KeyStrand,
    first_bit: usize,
}

impl Keys {
    pub fn new<S: Symbol>(text: Paired<S>, interrupt: &Interrupt) -> Result<Self> {
        let Paired { symbols, rule } = text;
        let codes = match rule.is_transitive() {
            true => KeyCodes::by_frequency(&sample_classes(text)),
            false => KeyCodes::by_family(rule),
        };
        let per_word = WORD_BITS >> codes.width_log;
        let left = symbols
            .rchunks(per_word)
            .map(|piece| codes.pack(piece.iter().rev().map(|&symbol| rule.class(symbol))));
        let right = symbols
            .chunks(per_word)
            .map(|piece| codes.pack(piece.iter().map(|&symbol| rule.partner(symbol))));
        let strands = [
            KeyStrand::new(left, codes.width_log, interrupt)?,
            KeyStrand::new(right, codes.width_log, interrupt)?,
        ];
        Ok(Self { strands, text_len: symbols.len() })
    }

    /// The strand on which the arm on `side` is read outward.
    #[inline]
    pub fn strand(&self, side: Side) -> &KeyStrand {
        &self.strands[side as usize]
    }

    /// The key of the opposite arm beyond `span`, if the gap is on `side`.
    #[inline]
    pub fn pattern(&self, span: &Range<usize>, side: Side) -> Key<'_> {
        let opposite = if side == Side::Left { Side::Right } else { Side::Left };
        self.strand(opposite).key(place_beyond(span, opposite, self.text_len))
    }
}

/// The first place beyond `span` on the strand of `side`. A gap of `g` leads `g` places further.
#[inline]
pub(super) fn place_beyond(span: &Range<usize>, side: Side, text_len: usize) -> usize {
    if side == Side::Left { text_len - span.start } else { span.end }
}

/// The position in the text of a `place` on the strand of `side`.
#[inline]
pub(super) fn position_of(place: usize, side: Side, text_len: usize) -> usize {
    if side == Side::Left { text_len - 1 - place } else { place }
}

/// The code of each class of symbol.
struct KeyCodes {
    /// Only the low bits of a number count, as many as a code has.
    numbers: [u8; SMALL_CLASSES],
    width_log: u32,
}

impl KeyCodes {
    /// For wobble: one bit, for the [family](Rule::family) of a class or of a union of classes.
    fn by_family(rule: &Rule) -> Self {
        let family_of_a = rule.family(rule.class(b'A'));
        let mut numbers = [0; SMALL_CLASSES];
        // Each of the four bases is one bit of a union.
        for union in 1..1 << 4 {
            numbers[union as usize] = u8::from(rule.family(union) == family_of_a);
        }
        Self { numbers, width_log: 0 }
    }

    /// Numbers the classes from the commonest on, and takes the fewest bits that tell most of the
    /// [counted](sample_classes) symbols apart.
    fn by_frequency(counts: &[usize; SMALL_CLASSES + 1]) -> Self {
        let mut commonest_first: [usize; SMALL_CLASSES] = std::array::from_fn(|class| class);
        commonest_first.sort_by_key(|&class| Reverse(counts[class]));
        let mut numbers = [0; SMALL_CLASSES];
        for (&class, number) in commonest_first.iter().zip(0..=u8::MAX) {
            numbers[class] = number;
        }
        let total: usize = counts.iter().sum();
        let is_wide_enough = |&width_log: &u32| {
            let coded = &commonest_first[..1 << (1 << width_log)];
            let uncoded = total - coded.iter().map(|&class| counts[class]).sum::<usize>();
            uncoded <= total.div_ceil(SYMBOLS_PER_UNCODED)
        };
        Self {
            numbers,
            width_log: (0..MAX_WIDTH_LOG).find(is_wide_enough).unwrap_or(MAX_WIDTH_LOG),
        }
    }

    /// A word that starts with the codes of `classes`, and has zeros after them.
    #[inline(always)]
    fn pack(&self, classes: impl ExactSizeIterator<Item = u32>) -> u64 {
        let width = 1u32 << self.width_log;
        let unused_bits = WORD_BITS - (classes.len() << self.width_log);
        let code = |class: u32| {
            let number = self.numbers.get(class as usize).map_or(class, |&number| number.into());
            u64::from(number) & ((1 << width) - 1)
        };
        classes.fold(0, |word, class| word << width | code(class)) << unused_bits
    }
}

/// How often each small class that can pair occurs in a sample of both strands. The last count is
/// for all larger classes together.
fn sample_classes<S: Symbol>(Paired { symbols, rule }: Paired<S>) -> [usize; SMALL_CLASSES + 1] {
    let mut counts = [0; SMALL_CLASSES + 1];
    // An odd step sees all symbols of a repeat whose period is a power of two.
    for &symbol in symbols.iter().step_by((symbols.len() / SAMPLE_LEN) | 1) {
        for class in [rule.class(symbol), rule.partner(symbol)] {
            counts[SMALL_CLASSES.min(class as usize)] += usize::from(!rule.is_inert(class));
        }
    }
    counts
}

impl KeyStrand {
    fn new(
        packed: impl ExactSizeIterator<Item = u64>,
        width_log: u32,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let mut words = memory::zeroed(packed.len() + Key::WORDS + 1)?;
        for (index, word) in packed.enumerate() {
            interrupt.check_at(index * (WORD_BITS >> width_log))?;
            words[index] = word;
        }
        Ok(Self { words, width_log })
    }

    #[inline(always)]
    pub fn key(&self, place: usize) -> Key<'_> {
        Key { strand: self, first_bit: self.bits_of(place) }
    }

    /// The bits that so many symbols take.
    #[inline(always)]
    pub fn bits_of(&self, symbols: usize) -> usize {
        symbols << self.width_log
    }

    /// The whole symbols that fit in so many bits.
    #[inline(always)]
    pub fn symbols_in(&self, bits: usize) -> usize {
        bits >> self.width_log
    }
}

impl Key<'_> {
    /// How far keys are compared. That is 128 bases, which few copies of an interspersed repeat
    /// share exactly. It also bounds the cost of sorting a long tandem repeat.
    pub const BITS: usize = 256;
    const WORDS: usize = Self::BITS / WORD_BITS;

    /// The word that starts `bit` bits into the key.
    #[inline(always)]
    pub fn word_at(self, bit: usize) -> u64 {
        debug_assert!(bit < Self::BITS);
        let first_bit = self.first_bit + bit;
        let words = &self.strand.words[first_bit / WORD_BITS..][..2];
        let both = u128::from(words[0]) << WORD_BITS | u128::from(words[1]);
        (both << (first_bit % WORD_BITS) >> WORD_BITS) as u64
    }

    /// How many symbols it shares with `other`, from the first on.
    #[inline(always)]
    pub fn shared(self, other: Self) -> usize {
        for index in 0..Self::WORDS {
            let bit = index * WORD_BITS;
            let differing = self.word_at(bit) ^ other.word_at(bit);
            if differing != 0 {
                return self.strand.symbols_in(bit + differing.leading_zeros() as usize);
            }
        }
        self.strand.symbols_in(Self::BITS)
    }

    /// Whether it sorts before `other`.
    #[inline(always)]
    pub fn is_before(self, other: Self) -> bool {
        let words = |key: Self| (0..Self::WORDS).map(move |index| key.word_at(index * WORD_BITS));
        words(self).cmp(words(other)) == Ordering::Less
    }
}
