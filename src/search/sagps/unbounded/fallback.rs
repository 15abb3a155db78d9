//! The index for repetitive text: the full suffix array, with O(log n) per query and per tie.
//!
//! It is static, so it serves sites in any order and on any thread, and it counts ties or finds
//! the nearest without listing them. It takes several times the trie's time and memory.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::search::sagps::joined::{Joined, Query};
use crate::structures::{LcpTree, MaxTree, RankBits, SuffixArrays, WaveletMatrix};

pub(super) struct Fallback {
    suffixes: LcpTree,
    /// By side.
    strands: [Option<Strand>; 2],
}

/// The suffixes of the strand that holds the gap.
struct Strand {
    positions: Range<usize>,
    tree: MaxTree,
    summary: Option<Summary>,
}

/// The strand's offsets in suffix order, and which suffixes are the strand's.
struct Summary {
    on_strand: RankBits,
    offsets: WaveletMatrix,
}

/// A longest match: the suffixes that share it with the pattern, allowed or not.
pub(super) struct Match<'a> {
    pub len: usize,
    ranks: Range<usize>,
    after: usize,
    suffixes: &'a [u32],
    strand: &'a Strand,
}

impl Fallback {
    /// With `summarise`, a [`Match`] can count its ties and find the nearest.
    pub fn new(
        joined: &Joined,
        sides: &[Side],
        summarise: bool,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let suffixes = joined.suffix_array(interrupt)?;
        let mut strands = [None, None];
        // Before the other arrays exist, so that a summary's scratch does not add to the peak.
        for &side in sides {
            let positions = joined.gapped_strand(side);
            let tree = MaxTree::build(
                &suffixes,
                |position| on_strand(&positions, position),
                1,
                interrupt,
            )?;
            let summary =
                summarise.then(|| Summary::new(&suffixes, &positions, interrupt)).transpose()?;
            strands[side as usize] = Some(Strand { positions, tree, summary });
        }
        let arrays = joined.complete_arrays(suffixes, interrupt)?;
        Ok(Self { suffixes: LcpTree::new(arrays, interrupt)?, strands })
    }

    pub fn is_summarised(&self) -> bool {
        self.strands.iter().flatten().all(|strand| strand.summary.is_some())
    }

    /// The longest match, which is known to be at least 1.
    pub fn longest(&self, side: Side, query: Query) -> Match<'_> {
        let SuffixArrays { suffixes, ranks, .. } = &self.suffixes.arrays;
        let strand = self.strands[side as usize].as_ref().expect("built for every side searched");
        let position = |rank: usize| on_strand(&strand.positions, suffixes[rank]);
        let shared = |low, high| self.suffixes.shared(low, high);
        let (rank, least) = (ranks[query.pattern] as usize, query.after as u32 + 1);
        let left = strand.tree.previous(rank, least, position).map_or(0, |left| shared(left, rank));
        let right =
            strand.tree.next(rank + 1, least, position).map_or(0, |right| shared(rank, right));
        let len = left.max(right);
        Match { len, ranks: self.suffixes.sharing(rank, len), after: query.after, suffixes, strand }
    }
}

/// `position` if it is one of `positions`, else 0, which is after nothing.
#[inline]
fn on_strand(positions: &Range<usize>, position: u32) -> u32 {
    if positions.contains(&(position as usize)) { position } else { 0 }
}

impl Summary {
    fn new(suffixes: &[u32], positions: &Range<usize>, interrupt: &Interrupt) -> Result<Self> {
        let is_on_strand = |position: &u32| positions.contains(&(*position as usize));
        let on_strand = RankBits::build(suffixes, is_on_strand, interrupt)?;
        let mut offsets = memory::with_capacity(positions.len())?;
        for piece in suffixes.chunks(Interrupt::STRIDE) {
            interrupt.check()?;
            offsets.extend(
                piece
                    .iter()
                    .copied()
                    .filter(is_on_strand)
                    .map(|position| position - positions.start as u32),
            );
        }
        Ok(Self { on_strand, offsets: WaveletMatrix::build(offsets, interrupt)? })
    }
}

impl Match<'_> {
    /// Puts the ties' positions in `ties`, ascending.
    pub fn list(&self, ties: &mut Vec<u32>, interrupt: &Interrupt) -> Result<()> {
        let position = |rank: usize| on_strand(&self.strand.positions, self.suffixes[rank]);
        let next = |from| self.strand.tree.next(from, self.after as u32 + 1, position);
        ties.clear();
        let mut from = self.ranks.start;
        while let Some(rank) = next(from).filter(|rank| self.ranks.contains(rank)) {
            memory::push(ties, self.suffixes[rank])?;
            interrupt.check_at(ties.len())?;
            from = rank + 1;
        }
        ties.sort_unstable();
        Ok(())
    }

    pub fn count(&self) -> usize {
        let (offsets, range, too_near) = self.summarised();
        range.len() - offsets.count_below(range, too_near)
    }

    /// The position of the tie with the shortest gap.
    pub fn nearest(&self) -> usize {
        let (offsets, range, too_near) = self.summarised();
        let skipped = offsets.count_below(range.clone(), too_near);
        self.strand.positions.start + offsets.nth_smallest(range, skipped) as usize
    }

    /// The offsets, the match's range of them, and the least offset that is allowed.
    fn summarised(&self) -> (&WaveletMatrix, Range<usize>, u32) {
        let Summary { on_strand, offsets } =
            self.strand.summary.as_ref().expect("asked for at the build");
        let range = on_strand.ones_before(self.ranks.start)..on_strand.ones_before(self.ranks.end);
        (offsets, range, (self.after + 1 - self.strand.positions.start) as u32)
    }
}
