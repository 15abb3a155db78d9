//! The suffix array of the joined text, with the ranks of any stretch in order: O(log n) for the
//! longest outer part and for the number of its gaps, however repetitive the text.

use std::ops::Range;

use super::super::trial::Trial;
use crate::engine::Tuning;
use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Options;
use crate::search::sagps::joined::{Joined, Query};
use crate::search::sagps::ties::Want;
use crate::structures::{LcpTree, SuffixArrays, Symbol, WaveletMatrix};
use crate::text::Text;

pub(super) struct Ranks {
    joined: Joined,
    suffixes: LcpTree,
    /// By side, the ranks of the strand that holds the gap.
    strands: [Option<WaveletMatrix>; 2],
    /// Reading so many ranks in a row costs as much as one query of a wavelet matrix.
    query_len: usize,
}

impl Ranks {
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
        let suffixes = LcpTree::new(arrays, interrupt)?;
        Ok(Self {
            joined,
            suffixes,
            strands,
            query_len: tuning.or_in_tests("rank query", 256, &[1, 3]),
        })
    }

    pub fn settle<S: Symbol>(&self, trial: &mut Trial<S>) -> Result<()> {
        let SuffixArrays { suffixes, ranks, .. } = &self.suffixes.arrays;
        let strand = self.strands[trial.side as usize].as_ref().expect("built for each side");
        let Query { pattern, after } = self.joined.beyond(trial.span.clone(), trial.side);
        let origin = after - self.joined.gapped_strand(trial.side).start;
        let places = |gaps: &Range<usize>| origin + gaps.start..origin + gaps.end;
        let below = |gaps: &Range<usize>, rank| strand.count_below(places(gaps), rank as u32);
        let nth_rank = |nth| strand.nth_smallest(places(&trial.gaps), nth) as usize;
        trial.ties.clear();
        trial.extender.pace.spend(4 * self.query_len)?;

        let rank = ranks[pattern] as usize;
        let lower = below(&trial.gaps, rank);
        let neighbours = lower.saturating_sub(1)..trial.gaps.len().min(lower + 1);
        let outer =
            neighbours.map(|nth| self.suffixes.shared(rank, nth_rank(nth))).max().unwrap_or(0);
        if outer < trial.outer {
            return Ok(());
        }
        trial.outer = outer;
        let Range { start: first, end } = self.suffixes.sharing(rank, outer);
        let tied = |gaps: &Range<usize>| below(gaps, first)..below(gaps, end);
        let is_tie = |gap: &usize| (first..end).contains(&(ranks[after + gap] as usize));
        let ties = tied(&trial.gaps);
        match trial.want {
            Want::Count => trial.unlisted = ties.len(),
            Want::Shortest if ties.len() > 8 => {
                let (mut gaps, mut step) = (trial.gaps.clone(), 2 * self.query_len);
                while gaps.len() > 2 * self.query_len {
                    let near = gaps.start..gaps.start + step.min(gaps.len() / 2);
                    gaps = if tied(&near).is_empty() { near.end..gaps.end } else { near };
                    step *= 2;
                }
                trial.ties.extend(gaps.find(is_tie));
            }
            _ => {
                memory::reserve(trial.ties, ties.len())?;
                if ties.len() * self.query_len > trial.gaps.len() {
                    trial.ties.extend(trial.gaps.clone().filter(is_tie));
                } else {
                    trial.ties.extend(ties.map(|nth| suffixes[nth_rank(nth)] as usize - after));
                    trial.ties.sort_unstable();
                }
            }
        }
        Ok(())
    }
}
