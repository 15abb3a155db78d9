//! `rb-tree`, `veb` and `y-fast`: keep the ranks of the allowed suffixes in an ordered set, and
//! jump between them where `traverse` would scan. O(n + occ) set operations.

use std::ops::Range;

use super::Type1;
use super::extensions::Extensions;
use crate::error::Result;
use crate::runtime::{Interrupt, Pace};
use crate::search::sagps::joined::Query;
use crate::structures::{OrderedSet, SuffixArrays};

pub(super) struct Predecessor<S> {
    extensions: Extensions,
    /// The ranks of the suffixes from `first_active` to the end of the strand.
    active: S,
    first_active: usize,
}

impl<S: OrderedSet + Send + Sync + 'static> Type1 for Predecessor<S> {
    fn new(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self> {
        Ok(Self {
            extensions: Extensions::new(arrays, interrupt)?,
            active: S::with_universe(0)?,
            first_active: 0,
        })
    }

    fn common_prefix(&mut self, a: usize, b: usize, _: &Interrupt) -> Result<usize> {
        Ok(self.extensions.of_positions(a, b))
    }

    fn start(&mut self, strand: Range<usize>, _: &Interrupt) -> Result<()> {
        self.active = S::with_universe(self.extensions.ranks.len() as u32)?;
        self.first_active = strand.end;
        Ok(())
    }

    fn longest(
        &mut self,
        query: Query,
        min_len: usize,
        ties: &mut Vec<u32>,
        pace: &mut Pace,
    ) -> Result<usize> {
        let Self { extensions, active, first_active } = self;
        while *first_active > query.after + 1 {
            *first_active -= 1;
            active.insert(extensions.ranks[*first_active])?;
            pace.spend(8)?;
        }
        let rank = extensions.ranks[query.pattern];
        let with_len =
            |other: Option<u32>| other.map(|other| (extensions.of_ranks(rank, other), other));
        let nearest = [with_len(active.predecessor(rank)), with_len(active.successor(rank))];
        let longest = nearest[0].max(nearest[1]).map_or(0, |(len, _)| len);
        for mut found in nearest {
            while let Some((len, tie)) = found
                && len >= longest.max(min_len)
            {
                ties.push(extensions.suffixes[tie as usize]);
                found = with_len(if tie < rank {
                    active.predecessor(tie)
                } else {
                    active.successor(tie)
                });
                pace.spend(8)?;
            }
        }
        Ok(longest)
    }
}
