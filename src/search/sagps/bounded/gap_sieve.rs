//! Rules out the gaps of one site, 32 at a time. Like the sieve of sites, it looks at a few bits of
//! each symbol, and may keep a gap that does not pair.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use crate::pairing::{Paired, PartnerBits, Rule};
use crate::search::sagps::Side;
use crate::structures::Symbol;

/// The gaps in one mask.
pub(super) const GAPS: usize = 32;
/// So few gaps have this many pairs that testing more is no gain.
const MAX_DEPTH: usize = 8;

pub(super) struct GapSieve<'t> {
    rule: &'static Rule,
    /// The text on the gap's side of the inner part. Wide symbols are not sieved.
    beyond: &'t [u8],
    side: Side,
    /// For the first `depth` pairs of the outer part, what the symbol beyond the gap must look like.
    partners: [PartnerBits; MAX_DEPTH],
    depth: usize,
}

impl<'t> GapSieve<'t> {
    #[inline(always)]
    pub fn new<S: Symbol>(text: Paired<'t, S>, span: &Range<usize>, side: Side) -> Self {
        let beyond = match side {
            _ if size_of::<S>() > 1 => &[],
            Side::Left => &text.symbols[..span.start],
            Side::Right => &text.symbols[span.end..],
        };
        let (rule, beyond) = (text.rule, bytemuck::cast_slice(beyond));
        Self { rule, beyond, side, partners: Default::default(), depth: 0 }
    }

    /// From now on, asks for `depth` pairs with the `opposite` symbols.
    #[inline(always)]
    pub fn deepen<S: Symbol>(&mut self, depth: usize, opposite: impl Fn(usize) -> S) {
        while self.depth < depth.min(MAX_DEPTH) {
            let symbol = opposite(self.depth).index() as u8;
            self.partners[self.depth] = self.rule.partner_bits(symbol);
            self.depth += 1;
        }
    }

    /// A bit for each gap from `first` on: whether those pairs may follow it.
    #[inline(always)]
    pub fn may_pair<V: Simd>(&self, simd: V, first: usize) -> u32 {
        const LEN: usize = GAPS + MAX_DEPTH;
        let window = match self.side {
            Side::Left => {
                self.beyond[..self.beyond.len().saturating_sub(first)].last_chunk::<LEN>()
            }
            Side::Right => self.beyond.get(first..).and_then(<[u8]>::first_chunk::<LEN>),
        };
        let Some(window) = window else { return u32::MAX };
        let mut kept = u32::MAX;
        for (pair, &PartnerBits { mask, values: [partner, other] }) in
            self.partners[..self.depth].iter().enumerate()
        {
            let offset = if self.side == Side::Left { MAX_DEPTH - pair } else { pair };
            let symbols = u8x32::from_slice(simd, &window[offset..offset + GAPS]) & mask;
            kept &= (symbols.simd_eq(partner) | symbols.simd_eq(other)).to_bitmask() as u32;
        }
        if self.side == Side::Left && kept != 0 { kept.reverse_bits() } else { kept }
    }
}
