//! Common prefixes of any two suffixes in O(1): range minima over the LCP array.

use crate::error::Result;
use crate::runtime::Interrupt;
use crate::structures::{RangeMin, SuffixArrays};

pub(super) struct Extensions {
    pub suffixes: Vec<u32>,
    pub ranks: Vec<u32>,
    pub lcp: RangeMin,
}

impl Extensions {
    pub fn new(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self> {
        let SuffixArrays { suffixes, ranks, lcp } = arrays;
        Ok(Self { suffixes, ranks, lcp: RangeMin::build(lcp, interrupt)? })
    }

    /// Of the suffixes that start at two different positions.
    #[inline]
    pub fn of_positions(&self, a: usize, b: usize) -> usize {
        self.of_ranks(self.ranks[a], self.ranks[b])
    }

    /// Of the suffixes with two different ranks.
    #[inline]
    pub fn of_ranks(&self, a: u32, b: u32) -> usize {
        between_ranks(&self.lcp, a, b)
    }
}

#[inline]
pub(super) fn between_ranks(lcp: &RangeMin, a: u32, b: u32) -> usize {
    lcp.min(a.min(b) as usize + 1..a.max(b) as usize + 1) as usize
}
