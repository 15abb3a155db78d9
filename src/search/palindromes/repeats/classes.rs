//! A [`Rule`] for 32 symbols at a time.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use crate::pairing::{NibbleTables, Paired, Rule};
use crate::structures::Symbol;

/// The symbols in a vector.
pub(super) const LANES: usize = 32;

/// Looks bases up by their low four bits, in which they all differ.
#[derive(Clone, Copy)]
pub(super) struct Classifier<V: Simd> {
    pub simd: V,
    pub is_identity: bool,
    /// The bit to clear in a lower-case letter, or zero if case matters.
    case_bit: u8x32<V>,
    letters: u8x32<V>,
    classes: u8x32<V>,
    partners: u8x32<V>,
}

impl<V: Simd> Classifier<V> {
    #[inline(always)]
    pub fn new(simd: V, rule: &Rule) -> Self {
        let NibbleTables { letters, classes, partners, case_bit } = rule.nibble_tables();
        // A shuffle stays within each half of a vector, so both halves hold the table.
        let [letters, classes, partners]: [[u8; LANES]; 3] =
            [letters, classes, partners].map(|table| bytemuck::cast([table; 2]));
        Self {
            simd,
            is_identity: rule.is_identity(),
            case_bit: u8x32::splat(simd, case_bit),
            letters: u8x32::load_array(simd, letters),
            classes: u8x32::load_array(simd, classes),
            partners: u8x32::load_array(simd, partners),
        }
    }

    #[inline(always)]
    fn look_up(&self, table: u8x32<V>, bytes: &[u8; LANES]) -> u8x32<V> {
        let (bytes, zero) = (u8x32::load_array_ref(self.simd, bytes), u8x32::splat(self.simd, 0));
        if self.is_identity {
            return bytes - (bytes - b'a').simd_le(b'z' - b'a').select(self.case_bit, zero);
        }
        let places = bytes & 15;
        let is_base =
            self.letters.swizzle_dyn_within_blocks(places).simd_eq(bytes & !self.case_bit);
        is_base.select(table.swizzle_dyn_within_blocks(places), zero)
    }

    /// Fills `out` with the classes or the partners of the symbols from `start`, which may have
    /// wrapped. Outside the text they are zero, and of a wide symbol only the low bits remain.
    #[inline(always)]
    pub fn translate<S: Symbol, const PARTNERS: bool>(
        &self,
        text: Paired<S>,
        start: usize,
        out: &mut [[u8; LANES]],
    ) {
        let table = if PARTNERS { self.partners } else { self.classes };
        for (index, lanes) in out.iter_mut().enumerate() {
            let start = start.wrapping_add(index * LANES);
            match bytes_at(text.symbols, start) {
                Some(bytes) => self.look_up(table, bytes).store_array(lanes),
                None => *lanes = translate_one_by_one::<S, PARTNERS>(text, start),
            }
        }
    }

    /// Bit `t` is set unless the symbols at `down - 1 - t` and `up + t` exist and pair.
    #[inline(always)]
    pub fn unpaired<S: Symbol>(&self, text: Paired<S>, down: usize, up: usize) -> u32 {
        let (Some(before), Some(after)) =
            (bytes_at(text.symbols, down.wrapping_sub(LANES)), bytes_at(text.symbols, up))
        else {
            return unpaired_one_by_one(text, down, up);
        };
        let (classes, partners) =
            (self.look_up(self.classes, before).reverse(), self.look_up(self.partners, after));
        if self.is_identity {
            !classes.simd_eq(partners).to_bitmask() as u32
        } else {
            (classes & partners).simd_eq(0).to_bitmask() as u32
        }
    }
}

#[inline(never)]
fn translate_one_by_one<S: Symbol, const PARTNERS: bool>(
    text: Paired<S>,
    start: usize,
) -> [u8; LANES] {
    std::array::from_fn(|lane| match text.symbols.get(start.wrapping_add(lane)) {
        Some(&symbol) if PARTNERS => text.rule.partner(symbol) as u8,
        Some(&symbol) => text.rule.class(symbol) as u8,
        None => 0,
    })
}

#[inline(never)]
fn unpaired_one_by_one<S: Symbol>(text: Paired<S>, down: usize, up: usize) -> u32 {
    let steps = LANES.min(down).min(text.symbols.len().saturating_sub(up));
    let bit = |step| u32::from(text.pairs(down - 1 - step, up + step)) << step;
    !(0..steps).map(bit).sum::<u32>()
}

/// A vector of symbols from `start`, if they exist and are bytes.
#[inline(always)]
fn bytes_at<S: Symbol>(symbols: &[S], start: usize) -> Option<&[u8; LANES]> {
    let bytes: &[u8] = if size_of::<S>() == 1 { bytemuck::cast_slice(symbols) } else { &[] };
    bytes.get(start..)?.first_chunk()
}
