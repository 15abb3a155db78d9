//! Rules out the gaps of one site, 32 at a time. Like the sieve of sites, it looks at a few bits of
//! each symbol, and may keep a gap that does not pair.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use crate::structures::Symbol;
use crate::text::Paired;
use crate::{Pairing, Side};

/// The gaps in one mask.
pub(super) const GAPS: usize = 32;
/// So few gaps have this many pairs that testing more is no gain.
const MAX_DEPTH: usize = 8;

/// A bit for each gap from `first` on: whether `depth` pairs may follow it, beyond `span`.
///
/// `first` is a gap that the text has room for, and the other arm has room for `depth` pairs.
#[inline(always)]
pub(super) fn may_pair<V: Simd, S: Symbol>(
    simd: V,
    text: Paired<S>,
    span: &Range<usize>,
    side: Side,
    first: usize,
    depth: usize,
) -> u32 {
    let depth = depth.min(MAX_DEPTH);
    let len = GAPS + depth - 1;
    let window = match side {
        Side::Left => {
            text.symbols[..span.start - first].get((span.start - first).wrapping_sub(len)..)
        }
        Side::Right => text.symbols[span.end + first..].get(..len),
    };
    let Some(window) = window.filter(|_| size_of::<S>() == 1) else { return u32::MAX };
    let window: &[u8] = bytemuck::cast_slice(window);
    let mut kept = u32::MAX;
    for pair in 0..depth {
        let (opposite, offset) = match side {
            Side::Left => (text.symbols[span.end + pair], depth - 1 - pair),
            Side::Right => (text.symbols[span.start - 1 - pair], pair),
        };
        let (bits, partner, other) = partners(text.rule.pairing, u8::truncate(opposite.into()));
        let symbols = u8x32::from_slice(simd, &window[offset..offset + GAPS]) & bits;
        kept &= (symbols.simd_eq(partner) | symbols.simd_eq(other)).to_bitmask() as u32;
    }
    if side == Side::Left { kept.reverse_bits() } else { kept }
}

/// The bits to look at, and the two values that they can have in a partner of `symbol`.
#[inline(always)]
fn partners(pairing: Pairing, symbol: u8) -> (u8, u8, u8) {
    const BASE: u8 = 0b110;
    const ANY_CASE: u8 = !0x20;
    let (base, complement) = (symbol & BASE, symbol & BASE ^ 0b100);
    match pairing {
        Pairing::Identity => (ANY_CASE, symbol & ANY_CASE, symbol & ANY_CASE),
        Pairing::Mirror => (BASE, base, base),
        // T is 100 and G is 110.
        Pairing::Wobble if base >= 0b100 => (BASE, complement, base ^ 0b010),
        Pairing::WatsonCrick | Pairing::Wobble => (BASE, complement, complement),
    }
}
