//! Applies a [`Rule`] to 32 symbols at a time.
//!
//! A symbol of the left arm is looked up as its *class*, and one of the right arm as its *partner*,
//! which is the union of the classes that it pairs with. Two bases pair if these share a bit. Under
//! identity both are the symbol itself, and two symbols pair if they are equal.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::symbols::RuledText;
use crate::pairing::{NibbleTables, Paired, Rule};
use crate::structures::Symbol;
use crate::text::Symbols;

/// The symbols in a vector.
pub(super) const LANES: usize = 32;

/// The arm of a stem on which a symbol stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StemArm {
    Left,
    Right,
}

/// The tables of a rule, held in vectors. They are indexed by the low four bits of a symbol, in
/// which all bases differ.
#[derive(Clone, Copy)]
pub(super) struct Classifier<V: Simd> {
    pub simd: V,
    pub is_identity: bool,
    /// The bit to clear in a lower-case letter, or zero if case matters.
    case_bit: u8x32<V>,
    /// The capital letter of each base, which tells it from other symbols with the same low bits.
    letters: u8x32<V>,
    classes: u8x32<V>,
    partners: u8x32<V>,
}

/// A table for a byte shuffle. A shuffle stays within each half of a vector, so both hold a copy.
#[inline(always)]
pub(super) fn shuffle_table<V: Simd>(simd: V, table: [u8; 16]) -> u8x32<V> {
    u8x32::load_array(simd, bytemuck::cast([table; 2]))
}

impl<V: Simd> Classifier<V> {
    #[inline(always)]
    pub fn new(simd: V, rule: &Rule) -> Self {
        let NibbleTables { letters, classes, partners, case_bit } = rule.nibble_tables();
        Self {
            simd,
            is_identity: rule.is_identity(),
            case_bit: u8x32::splat(simd, case_bit),
            letters: shuffle_table(simd, letters),
            classes: shuffle_table(simd, classes),
            partners: shuffle_table(simd, partners),
        }
    }

    /// The entries of `table`, which is that of the classes or of the partners, for `bytes`.
    #[inline(always)]
    fn look_up(&self, table: u8x32<V>, bytes: &[u8; LANES]) -> u8x32<V> {
        let bytes = u8x32::load_array_ref(self.simd, bytes);
        let zero = u8x32::splat(self.simd, 0);
        if self.is_identity {
            let is_lower_case = (bytes - b'a').simd_le(b'z' - b'a');
            return bytes - is_lower_case.select(self.case_bit, zero);
        }
        let low_bits = bytes & 15;
        let is_base =
            self.letters.swizzle_dyn_within_blocks(low_bits).simd_eq(bytes & !self.case_bit);
        is_base.select(table.swizzle_dyn_within_blocks(low_bits), zero)
    }

    /// Fills `out` with the classes (left arm) or partners (right arm) of the symbols from `start`.
    ///
    /// `start` may have wrapped below zero. Outside the text the result is zero. Of a wide symbol
    /// only the low byte remains, so under identity two that differ can look alike.
    #[inline(always)]
    pub fn translate(&self, text: &RuledText, arm: StemArm, start: usize, out: &mut [[u8; LANES]]) {
        let table = if arm == StemArm::Left { self.classes } else { self.partners };
        for (index, lanes) in out.iter_mut().enumerate() {
            let start = start.wrapping_add(index * LANES);
            match text.bytes_at(start) {
                Some(bytes) => self.look_up(table, bytes).store_array(lanes),
                None => translate_one_by_one(text, arm, start, lanes),
            }
        }
    }

    /// Bit `t` is set unless the symbols at `down - 1 - t` and `up + t` exist and pair. This is
    /// exact for wide symbols too.
    #[inline(always)]
    pub fn unpaired(&self, text: &RuledText, down: usize, up: usize) -> u32 {
        let (Some(before), Some(after)) =
            (text.bytes_at(down.wrapping_sub(LANES)), text.bytes_at(up))
        else {
            return unpaired_one_by_one(text, down, up);
        };
        let classes = self.look_up(self.classes, before).reverse();
        let partners = self.look_up(self.partners, after);
        if self.is_identity {
            !classes.simd_eq(partners).to_bitmask() as u32
        } else {
            (classes & partners).simd_eq(0).to_bitmask() as u32
        }
    }
}

/// [`Classifier::translate`] for wide symbols and at the ends of the text.
#[inline(never)]
fn translate_one_by_one(text: &RuledText, arm: StemArm, start: usize, out: &mut [u8; LANES]) {
    let text = *text;
    for (lane, out) in out.iter_mut().enumerate() {
        *out = match (text.get(start.wrapping_add(lane)), arm) {
            (Some(symbol), StemArm::Left) => text.rule.class(symbol) as u8,
            (Some(symbol), StemArm::Right) => text.rule.partner(symbol) as u8,
            (None, _) => 0,
        };
    }
}

/// [`Classifier::unpaired`] for wide symbols and at the ends of the text.
#[inline(never)]
fn unpaired_one_by_one(text: &RuledText, down: usize, up: usize) -> u32 {
    fn paired<S: Symbol>(text: Paired<S>, down: usize, up: usize) -> u32 {
        let depths = LANES.min(down).min(text.symbols.len().saturating_sub(up));
        (0..depths).map(|depth| u32::from(text.pairs(down - 1 - depth, up + depth)) << depth).sum()
    }
    match text.symbols {
        Symbols::Bytes(symbols) => !paired(Paired { symbols, rule: text.rule }, down, up),
        Symbols::Wide(symbols) => !paired(Paired { symbols, rule: text.rule }, down, up),
    }
}
