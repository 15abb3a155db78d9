//! Completes a trial from the suffix array, however repetitive the text.
//!
//! The [joined text](Joined) holds both strands, coded so that two suffixes of opposite strands
//! share exactly as many symbols as pair there. The *rank* of a suffix is its place in the sorted
//! list of them all. This is the list of the [example](super), for the whole text and with keys
//! that never end.
//!
//! 1. The allowed gaps whose ranks are next below and next above the pattern's are found. The one
//!    that shares more with the pattern gives the length of the outer part.
//! 2. All suffixes that share so much with the pattern have ranks in one interval. The ties are the
//!    allowed gaps whose ranks lie in it.
//!
//! Both steps first read the list near the pattern, for a few hundred suffixes at most. In a
//! mutated repeat that is nearly always enough, and several times as fast as what follows.
//!
//! But all those suffixes may be out of the trial's reach. The allowed gaps lead to one stretch of
//! a strand, and a [`WaveletMatrix`] over the strand's ranks answers two *queries* in O(log n): how
//! many ranks in a stretch are below a bound, and which is the `n`th smallest. A few queries do the
//! first step and count the ties. Listing takes one more for each tie, unless ties are so dense
//! that reading every gap's rank is cheaper. Finding only the shortest takes O(log n) queries.
//!
//! All these ways ask for the same set of gaps, and none guesses, so the answer is that of a scan.

use std::ops::Range;

use super::super::trial::Trial;
use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::runtime::{Interrupt, Pace, memory};
use crate::search::sagps::Options;
use crate::search::sagps::joined::{Joined, Query};
use crate::search::sagps::ties::Want;
use crate::structures::{LcpTree, WaveletMatrix};
use crate::text::Text;

/// The switch of the ranks.
pub(in super::super) const RANKS: &str = "ranks";
/// The switch of reading the suffixes near the pattern before the matrix is asked.
pub(in super::super) const NEARBY_SUFFIXES: &str = "nearby suffixes";
/// The switch of closing in on the shortest tie, in place of listing them all.
pub(in super::super) const GALLOP: &str = "gallop";
/// The switch of listing dense ties by reading the rank of every gap.
pub(in super::super) const READ_RANKS: &str = "read ranks";

/// Reading about so many ranks in a row costs as much as one query of a matrix, which has a cache
/// miss or two for each bit of a rank.
const RANKS_PER_QUERY: usize = 256;
/// The queries of a trial, beside those that list its ties.
const QUERIES_PER_TRIAL: usize = 5;

pub(super) struct Ranks {
    joined: Joined,
    suffixes: LcpTree,
    /// For each side that is searched, the ranks along the strand of the gapped arm.
    strands: [Option<WaveletMatrix>; 2],
    /// [`RANKS_PER_QUERY`], except in tests.
    ranks_per_query: usize,
    switch: Switch,
    nearby_suffixes: Switch,
    gallop: Switch,
    read_ranks: Switch,
}

/// The ranks to which the gaps of one trial lead.
struct GapRanks<'a> {
    /// The position in the joined text to which a gap of zero leads.
    start: usize,
    /// The rank for each gap, from a gap of zero on.
    by_gap: &'a [u32],
    matrix: &'a WaveletMatrix,
    /// The index in the matrix for a gap of zero.
    origin: usize,
}

impl GapRanks<'_> {
    /// The gap that leads to `suffix`. For a suffix before the start, it wraps to a huge number.
    #[inline]
    fn gap_of(&self, suffix: u32) -> usize {
        (suffix as usize).wrapping_sub(self.start)
    }

    fn indexes(&self, gaps: &Range<usize>) -> Range<usize> {
        self.origin + gaps.start..self.origin + gaps.end
    }

    /// How many of `gaps` have a rank below `rank`.
    fn count_below(&self, gaps: &Range<usize>, rank: usize) -> usize {
        self.matrix.count_below(self.indexes(gaps), rank as u32)
    }

    /// The `nth` smallest rank of `gaps`, counted from zero.
    fn nth(&self, gaps: &Range<usize>, nth: usize) -> usize {
        self.matrix.nth_smallest(self.indexes(gaps), nth) as usize
    }

    /// The ranks of `gaps` that are next below and next above `rank`, where there are such.
    fn neighbours(&self, gaps: &Range<usize>, rank: usize) -> [Option<usize>; 2] {
        let below = self.count_below(gaps, rank);
        let nths = [below.checked_sub(1), (below < gaps.len()).then_some(below)];
        nths.map(|nth| Some(self.nth(gaps, nth?)))
    }

    /// For which values [`Self::nth`] gives one of `ranks`.
    fn nths_within(&self, gaps: &Range<usize>, ranks: &Range<usize>) -> Range<usize> {
        self.count_below(gaps, ranks.start)..self.count_below(gaps, ranks.end)
    }

    /// Those of `gaps` that have one of `ranks`, found by reading the rank of each.
    fn read_within(&self, gaps: Range<usize>, ranks: &Range<usize>) -> impl Iterator<Item = usize> {
        let (first, len) = (ranks.start as u32, ranks.len() as u32);
        let with_gaps = self.by_gap[gaps.clone()].iter().zip(gaps);
        with_gaps.filter(move |(rank, _)| rank.wrapping_sub(first) < len).map(|(_, gap)| gap)
    }
}

impl Ranks {
    /// The ranks of a text of one record, under a transitive pairing.
    pub fn new(
        text: &Text,
        options: &Options,
        tuning: Tuning,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let joined = Joined::new(text, &options.common, interrupt)?;
        let arrays = joined.complete_arrays(joined.suffix_array(interrupt)?, interrupt)?;
        let mut strands = [None, None];
        for &side in options.side.each() {
            let mut ranks = memory::with_capacity(text.len())?;
            ranks.extend(&arrays.ranks[joined.gapped_strand(side)]);
            strands[side as usize] = Some(WaveletMatrix::build(ranks, interrupt)?);
        }
        Ok(Self {
            joined,
            suffixes: LcpTree::new(arrays, interrupt)?,
            strands,
            ranks_per_query: tuning.or_in_tests("rank query", RANKS_PER_QUERY, &[1, 3, 20]),
            switch: tuning.switch(RANKS),
            nearby_suffixes: tuning.switch(NEARBY_SUFFIXES),
            gallop: tuning.switch(GALLOP),
            read_ranks: tuning.switch(READ_RANKS),
        })
    }

    /// Completes a `trial` of type 1, which a lookup may have begun.
    pub fn complete(&self, trial: &mut Trial, pace: &mut Pace) -> Result<()> {
        self.switch.note();
        pace.spend(QUERIES_PER_TRIAL * self.ranks_per_query)?;
        trial.ties.clear();
        let arrays = &self.suffixes.arrays;
        let Query { pattern, after } = self.joined.beyond(trial.span.clone(), trial.side);
        let pattern_rank = arrays.ranks[pattern] as usize;
        let gap_ranks = GapRanks {
            start: after,
            by_gap: &arrays.ranks[after..],
            matrix: self.strands[trial.side as usize].as_ref().expect("each side has its matrix"),
            origin: after - self.joined.gapped_strand(trial.side).start,
        };
        let neighbours = self
            .read_neighbours(pattern_rank, &gap_ranks, &trial.gaps)
            .unwrap_or_else(|| gap_ranks.neighbours(&trial.gaps, pattern_rank));
        let shared = |rank| self.suffixes.shared(pattern_rank, rank);
        let outer = neighbours.into_iter().flatten().map(shared).max().unwrap_or(0);
        debug_assert!(outer <= trial.max_outer);
        if outer >= trial.outer {
            trial.outer = outer;
            self.find_ties(trial, &gap_ranks, self.suffixes.sharing(pattern_rank, outer))?;
            debug_assert!(trial.ties.len() + trial.unlisted_ties > 0, "a neighbour is a tie");
        }
        Ok(())
    }

    /// Gives what [`GapRanks::neighbours`] does, if the list has both of them near `rank`.
    fn read_neighbours(
        &self,
        rank: usize,
        gap_ranks: &GapRanks,
        gaps: &Range<usize>,
    ) -> Option<[Option<usize>; 2]> {
        if !self.nearby_suffixes.is_on() {
            return None;
        }
        let (below, above) = self.suffixes.arrays.suffixes.split_at(rank);
        let (first, len) = (gap_ranks.start + gaps.start, gaps.len());
        let is_allowed = move |&suffix: &u32| (suffix as usize).wrapping_sub(first) < len;
        let near_below = &below[rank.saturating_sub(self.ranks_per_query)..];
        let near_above = &above[1..above.len().min(1 + self.ranks_per_query)];
        let down = near_below.len() - near_below.iter().rposition(is_allowed)?;
        let up = 1 + near_above.iter().position(is_allowed)?;
        self.nearby_suffixes.note();
        Some([Some(rank - down), Some(rank + up)])
    }

    /// Gives `trial` its ties, which are its gaps that have one of `tied_ranks`.
    fn find_ties(
        &self,
        trial: &mut Trial,
        gap_ranks: &GapRanks,
        tied_ranks: Range<usize>,
    ) -> Result<()> {
        let (suffixes, gaps) = (&self.suffixes.arrays.suffixes, trial.gaps.clone());
        if tied_ranks.len() <= self.readable_len() && self.nearby_suffixes.is_on() {
            memory::reserve(trial.ties, tied_ranks.len())?;
            let all_gaps = suffixes[tied_ranks].iter().map(|&suffix| gap_ranks.gap_of(suffix));
            trial.ties.extend(all_gaps.filter(|gap| gaps.contains(gap)));
            trial.order_ties();
            return Ok(());
        }
        if trial.want == Want::Shortest && self.gallop.is_on() {
            self.gallop.note();
            return memory::push(trial.ties, self.shortest_tie(gap_ranks, gaps, &tied_ranks));
        }
        let tied_nths = gap_ranks.nths_within(&gaps, &tied_ranks);
        if trial.want == Want::Count {
            trial.unlisted_ties = tied_nths.len();
            return Ok(());
        }
        memory::reserve(trial.ties, tied_nths.len())?;
        if tied_nths.len() * self.ranks_per_query > gaps.len() && self.read_ranks.is_on() {
            self.read_ranks.note();
            trial.ties.extend(gap_ranks.read_within(gaps, &tied_ranks));
        } else {
            let gap_of = |nth| gap_ranks.gap_of(suffixes[gap_ranks.nth(&gaps, nth)]);
            trial.ties.extend(tied_nths.map(gap_of));
            trial.order_ties();
        }
        Ok(())
    }

    /// So many ranks or suffixes are read as quickly as the two queries that would count ties.
    fn readable_len(&self) -> usize {
        2 * self.ranks_per_query
    }

    /// The shortest of `gaps` that has one of `tied_ranks`. There must be one.
    ///
    /// It is usually near, so the first few gaps are read, and then ever longer stretches are
    /// tested. Once one has a tie, it is halved until it is short enough to read.
    fn shortest_tie(
        &self,
        gap_ranks: &GapRanks,
        gaps: Range<usize>,
        tied_ranks: &Range<usize>,
    ) -> usize {
        let readable = self.readable_len();
        let first_few = gaps.start..gaps.end.min(gaps.start + readable);
        let mut rest = first_few.end..gaps.end;
        if let Some(gap) = gap_ranks.read_within(first_few, tied_ranks).next() {
            return gap;
        }
        let mut stretch = readable;
        while rest.len() > readable {
            stretch = stretch.saturating_mul(2);
            let near = rest.start..rest.start + stretch.min(rest.len() / 2);
            let has_tie = !gap_ranks.nths_within(&near, tied_ranks).is_empty();
            rest = if has_tie { near } else { near.end..rest.end };
        }
        gap_ranks.read_within(rest, tied_ranks).next().expect("the gaps that are left hold a tie")
    }
}
