//! The index for very repetitive text: the suffix array of the whole joined text.
//!
//! In sorted order, a suffix shares the more with the pattern the nearer it stands to it. So the
//! longest match is with the nearest allowed suffix above the pattern or the nearest below, and the
//! ties are the allowed ones among all the suffixes that share that much, which stand together.
//!
//! Allowed suffixes are those with a high enough position, so a tree of maxima over the positions
//! finds the next one in either direction. To count the ties, or to find the nearest, is to ask how
//! many values of a range exceed a bound, or which is the least of those. A wavelet matrix answers
//! that without listing them. Each of these steps takes O(log n), whatever the text.
//!
//! Nothing changes after the build, so sites may come in any order and on any thread. It takes
//! several times the trie's time and memory on ordinary text.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::search::sagps::joined::{Joined, Query};
use crate::search::sagps::ties::Want;
use crate::structures::{LcpTree, MaxTree, RankBits, SuffixArrays, WaveletMatrix};

pub(super) struct Fallback {
    suffixes: LcpTree,
    /// For the left side and for the right, if it is searched.
    strands: [Option<StrandIndex>; 2],
}

/// Picks the suffixes of one gapped strand out of the suffix array.
struct StrandIndex {
    positions: Range<usize>,
    /// The maxima of [`position_on_strand`], by rank.
    latest: MaxTree,
    /// A search that lists every tie does without these.
    offsets: Option<RankedOffsets>,
}

/// Where the suffixes of one strand start, counted from the strand's start, in sorted order.
struct RankedOffsets {
    /// It turns a range of ranks among all suffixes into a range of `offsets`.
    is_on_strand: RankBits,
    offsets: WaveletMatrix,
}

/// The longest match of a query.
pub(super) struct RankedMatch<'a> {
    pub len: usize,
    /// The suffixes that share it with the pattern, whether they are allowed or not.
    ranks: Range<usize>,
    first_allowed: u32,
    suffixes: &'a [u32],
    strand: &'a StrandIndex,
}

impl Fallback {
    pub fn new(joined: &Joined, sides: &[Side], want: Want, interrupt: &Interrupt) -> Result<Self> {
        let suffixes = joined.suffix_array(interrupt)?;
        // These come before the ranks and LCP values, so that their scratch adds nothing to the
        // peak.
        let mut strands = [None, None];
        for &side in sides {
            let positions = joined.gapped_strand(side);
            strands[side as usize] = Some(StrandIndex::new(&suffixes, positions, want, interrupt)?);
        }
        let arrays = joined.complete_arrays(suffixes, interrupt)?;
        Ok(Self { suffixes: LcpTree::new(arrays, interrupt)?, strands })
    }

    /// Whether it was built with what `want` needs.
    pub fn serves(&self, want: Want) -> bool {
        want == Want::All || self.strands.iter().flatten().all(|strand| strand.offsets.is_some())
    }

    /// Finds the longest match, which must be known to have a symbol at least.
    pub fn longest(&self, side: Side, query: Query) -> RankedMatch<'_> {
        let SuffixArrays { suffixes, ranks, .. } = &self.suffixes.arrays;
        let strand = self.strands[side as usize].as_ref().expect("built for every side searched");
        let position = |rank: usize| position_on_strand(&strand.positions, suffixes[rank]);
        let first_allowed = query.after as u32 + 1;
        let rank = ranks[query.pattern] as usize;
        let shared = |other| self.suffixes.shared(rank, other);
        let above = strand.latest.previous(rank, first_allowed, position).map_or(0, shared);
        let below = strand.latest.next(rank + 1, first_allowed, position).map_or(0, shared);
        let len = above.max(below);
        let ranks = self.suffixes.sharing(rank, len);
        RankedMatch { len, ranks, first_allowed, suffixes, strand }
    }
}

/// Returns `position` if it is one of `strand`, and otherwise 0, which no query allows.
#[inline]
fn position_on_strand(strand: &Range<usize>, position: u32) -> u32 {
    if strand.contains(&(position as usize)) { position } else { 0 }
}

impl StrandIndex {
    fn new(
        suffixes: &[u32],
        positions: Range<usize>,
        want: Want,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let on_strand = |position| position_on_strand(&positions, position);
        let latest = MaxTree::build(suffixes, on_strand, 1, interrupt)?;
        let offsets = match want {
            Want::All => None,
            Want::Shortest | Want::Count => {
                Some(RankedOffsets::new(suffixes, &positions, interrupt)?)
            }
        };
        Ok(Self { positions, latest, offsets })
    }
}

impl RankedOffsets {
    fn new(suffixes: &[u32], strand: &Range<usize>, interrupt: &Interrupt) -> Result<Self> {
        let on_strand = |position: &u32| strand.contains(&(*position as usize));
        let is_on_strand = RankBits::build(suffixes, on_strand, interrupt)?;
        let mut offsets = memory::with_capacity(strand.len())?;
        for piece in suffixes.chunks(Interrupt::STRIDE) {
            interrupt.check()?;
            let positions = piece.iter().copied().filter(on_strand);
            offsets.extend(positions.map(|position| position - strand.start as u32));
        }
        Ok(Self { is_on_strand, offsets: WaveletMatrix::build(offsets, interrupt)? })
    }
}

/// The suffixes of the gapped strand that share a longest match.
struct Sharers<'a> {
    offsets: &'a WaveletMatrix,
    /// Where they are in `offsets`.
    range: Range<usize>,
    /// How many of them are not allowed.
    too_early: usize,
}

impl RankedMatch<'_> {
    /// Puts the ties' positions in `ties`, ascending.
    pub fn list(&self, ties: &mut Vec<u32>, interrupt: &Interrupt) -> Result<()> {
        let position =
            |rank: usize| position_on_strand(&self.strand.positions, self.suffixes[rank]);
        let next_allowed = |from| self.strand.latest.next(from, self.first_allowed, position);
        ties.clear();
        let mut from = self.ranks.start;
        while let Some(rank) = next_allowed(from).filter(|rank| self.ranks.contains(rank)) {
            memory::push(ties, self.suffixes[rank])?;
            interrupt.check_at(ties.len())?;
            from = rank + 1;
        }
        ties.sort_unstable();
        Ok(())
    }

    /// The number of ties.
    pub fn count(&self) -> usize {
        let sharers = self.sharers();
        sharers.range.len() - sharers.too_early
    }

    /// The position of the tie with the shortest gap.
    pub fn nearest(&self) -> usize {
        let Sharers { offsets, range, too_early } = self.sharers();
        debug_assert!(too_early < range.len(), "a longest match has a tie");
        self.strand.positions.start + offsets.nth_smallest(range, too_early) as usize
    }

    fn sharers(&self) -> Sharers<'_> {
        let RankedOffsets { is_on_strand, offsets } =
            self.strand.offsets.as_ref().expect("built unless every tie is listed");
        let range =
            is_on_strand.ones_before(self.ranks.start)..is_on_strand.ones_before(self.ranks.end);
        let first_allowed = self.first_allowed - self.strand.positions.start as u32;
        Sharers { offsets, too_early: offsets.count_below(range.clone(), first_allowed), range }
    }
}
