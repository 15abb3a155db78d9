//! `traverse`: scans the suffix array outward from the pattern. O(n²), but on most texts the
//! nearest allowed entries are only a few steps away.

use std::ops::Range;

use super::Type1;
use super::extensions::between_ranks;
use crate::error::Result;
use crate::runtime::{Interrupt, Pace, memory};
use crate::search::sagps::joined::Query;
use crate::structures::{RangeMin, SuffixArrays};

pub(super) struct Traverse {
    arrays: SuffixArrays,
    /// Only loops that Manacher's algorithm cannot serve need these.
    minima: Option<RangeMin>,
    strand_end: usize,
    pub entries_visited: u64,
    pub queries: u64,
}

/// A scan in one direction.
struct Scan {
    rank: usize,
    step: isize,
    /// What the entry at `rank` shares with the pattern; 0 once the scan has left the array.
    shared: usize,
}

impl Traverse {
    /// Moves to the next allowed entry and returns its position, unless the array ends or the
    /// common prefix falls below `least`.
    #[inline]
    fn advance(
        &mut self,
        scan: &mut Scan,
        query: Query,
        least: usize,
        pace: &mut Pace,
    ) -> Result<Option<u32>> {
        let SuffixArrays { suffixes, lcp, .. } = &self.arrays;
        loop {
            let next = scan.rank.wrapping_add_signed(scan.step);
            scan.shared =
                scan.shared.min(lcp.get(scan.rank.max(next)).map_or(0, |&lcp| lcp as usize));
            if scan.shared < least {
                return Ok(None);
            }
            scan.rank = next;
            self.entries_visited += 1;
            pace.spend(1)?;
            if (query.after + 1..self.strand_end).contains(&(suffixes[next] as usize)) {
                return Ok(Some(suffixes[next]));
            }
        }
    }
}

impl Type1 for Traverse {
    fn new(arrays: SuffixArrays, _: &Interrupt) -> Result<Self> {
        Ok(Self { arrays, minima: None, strand_end: 0, entries_visited: 0, queries: 0 })
    }

    fn common_prefix(&mut self, a: usize, b: usize, interrupt: &Interrupt) -> Result<usize> {
        let minima = match &mut self.minima {
            Some(minima) => minima,
            unbuilt => {
                let mut lcp = memory::with_capacity(self.arrays.lcp.len())?;
                lcp.extend_from_slice(&self.arrays.lcp);
                unbuilt.insert(RangeMin::build(lcp, interrupt)?)
            }
        };
        Ok(between_ranks(minima, self.arrays.ranks[a], self.arrays.ranks[b]))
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
        self.queries += 1;
        let rank = self.arrays.ranks[query.pattern] as usize;
        let [mut up, mut down] = [-1, 1].map(|step| Scan { rank, step, shared: usize::MAX });
        let nearest =
            [self.advance(&mut up, query, 1, pace)?, self.advance(&mut down, query, 1, pace)?];
        let longest = up.shared.max(down.shared);
        for (mut scan, mut found) in [up, down].into_iter().zip(nearest) {
            while let Some(position) = found
                && scan.shared >= longest.max(min_len)
            {
                ties.push(position);
                found = self.advance(&mut scan, query, longest, pace)?;
            }
        }
        Ok(longest)
    }
}
