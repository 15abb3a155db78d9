//! `naive`: tries every gap, with one range minimum each. O(n²).

use std::ops::Range;

use super::Type1;
use super::extensions::Extensions;
use crate::error::Result;
use crate::runtime::{Interrupt, Pace};
use crate::search::sagps::joined::Query;
use crate::structures::SuffixArrays;

pub(super) struct Naive {
    extensions: Extensions,
    strand_end: usize,
}

impl Type1 for Naive {
    fn new(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self> {
        Ok(Self { extensions: Extensions::new(arrays, interrupt)?, strand_end: 0 })
    }

    fn common_prefix(&mut self, a: usize, b: usize, _: &Interrupt) -> Result<usize> {
        Ok(self.extensions.of_positions(a, b))
    }

    fn start(&mut self, strand: Range<usize>, _: &Interrupt) -> Result<()> {
        self.strand_end = strand.end;
        Ok(())
    }

    fn longest(
        &mut self,
        query: Query,
        min_len: usize,
        ties: &mut Vec<u32>,
        pace: &mut Pace,
    ) -> Result<usize> {
        let mut longest = 0;
        for position in query.after + 1..self.strand_end {
            pace.spend(1)?;
            let len = self.extensions.of_positions(query.pattern, position);
            if len > longest {
                longest = len;
                ties.clear();
            }
            if len == longest && len >= min_len {
                ties.push(position as u32);
            }
        }
        Ok(longest)
    }
}
