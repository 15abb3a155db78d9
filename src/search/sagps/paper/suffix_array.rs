//! `suffix-array`: linear time with no suffix tree, which the paper leaves open. O(n + occ).
//!
//! The paper's predecessor algorithm adds suffixes as the queries allow more. Taken in the other
//! order, suffixes are only removed, and predecessors under removal cost amortised O(1). A linked
//! list of those that remain, each with its LCP to the one before, then gives every tie in O(1).

use std::ops::Range;

use super::Type1;
use super::extensions::Extensions;
use crate::error::Result;
use crate::runtime::{Interrupt, Pace, memory};
use crate::search::sagps::joined::Query;
use crate::structures::{DeletingSet, SuffixArrays};

pub(super) struct LiveList {
    extensions: Extensions,
    /// The ranks of the strand's suffixes from `first_live` on, and rank 0.
    live: DeletingSet,
    /// The same as a ring, by rank. Rank 0 is `#`, which shares nothing and so ends every walk.
    links: Vec<Link>,
    first_live: usize,
}

#[derive(Clone, Copy, Default)]
struct Link {
    previous: u32,
    next: u32,
    shared_with_previous: u32,
}

impl LiveList {
    fn link(&self, rank: u32) -> Link {
        self.links[rank as usize]
    }

    fn remove(&mut self, rank: u32) {
        let Link { previous, next, shared_with_previous } = self.link(rank);
        self.live.remove(rank);
        self.links[previous as usize].next = next;
        let next = &mut self.links[next as usize];
        next.previous = previous;
        next.shared_with_previous = next.shared_with_previous.min(shared_with_previous);
    }
}

impl Type1 for LiveList {
    fn asks_rising(&self) -> bool {
        true
    }

    fn new(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self> {
        let links = memory::filled(arrays.suffixes.len(), Link::default())?;
        Ok(Self {
            extensions: Extensions::new(arrays, interrupt)?,
            live: DeletingSet::full(0)?,
            links,
            first_live: 0,
        })
    }

    fn common_prefix(&mut self, a: usize, b: usize, _: &Interrupt) -> Result<usize> {
        Ok(self.extensions.of_positions(a, b))
    }

    fn start(&mut self, strand: Range<usize>, interrupt: &Interrupt) -> Result<()> {
        let Extensions { suffixes, lcp, .. } = &self.extensions;
        (self.live, self.first_live) = (DeletingSet::full(suffixes.len() as u32)?, strand.start);
        let (mut previous, mut shared) = (0, 0);
        for (rank, &position) in suffixes.iter().enumerate().skip(1) {
            interrupt.check_at(rank)?;
            shared = lcp.values()[rank].min(shared);
            if strand.contains(&(position as usize)) {
                self.links[previous as usize].next = rank as u32;
                self.links[rank] = Link { previous, next: 0, shared_with_previous: shared };
                (previous, shared) = (rank as u32, u32::MAX);
            } else {
                self.live.remove(rank as u32);
            }
        }
        Ok(())
    }

    fn longest(
        &mut self,
        query: Query,
        min_len: usize,
        ties: &mut Vec<u32>,
        pace: &mut Pace,
    ) -> Result<usize> {
        while self.first_live <= query.after {
            self.remove(self.extensions.ranks[self.first_live]);
            self.first_live += 1;
            pace.spend(1)?;
        }
        let rank = self.extensions.ranks[query.pattern];
        let before = self.live.at_or_below(rank);
        let [left, right] = [before, self.link(before).next]
            .map(|other| (self.extensions.of_ranks(rank, other), other));
        let (longest, nearest) = left.max(right);
        if longest < min_len {
            return Ok(longest);
        }
        // The ties are the stretch of the list around `nearest` that shares `longest` symbols.
        let joins_previous = |rank: u32| self.link(rank).shared_with_previous as usize >= longest;
        let backward = std::iter::successors(Some(nearest), |&tie| {
            joins_previous(tie).then(|| self.link(tie).previous)
        });
        let forward = std::iter::successors(Some(nearest), |&tie| {
            Some(self.link(tie).next).filter(|&next| joins_previous(next))
        });
        for tie in backward.chain(forward.skip(1)) {
            ties.push(self.extensions.suffixes[tie as usize]);
            pace.spend(1)?;
        }
        Ok(longest)
    }
}
