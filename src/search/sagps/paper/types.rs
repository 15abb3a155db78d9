//! The type test and type-2 hits, in O(1) each: the paper's `LMost`, `NextPos` and `FindR`.
//!
//! The paper reads the text from the left. On a strand of the joined text, outward is rightward,
//! so its "leftmost" is the last occurrence here, and its "earlier" is later.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::joined::{Joined, Query};

/// Each table holds positions of the joined text, with 0 for none.
pub(super) struct Repeats {
    start: usize,
    /// By code: where it last occurs on the strand.
    last: Vec<u32>,
    /// By place on the strand: where its code occurs next.
    next: Vec<u32>,
    /// By place on the strand: the last position up to it whose code occurs again.
    latest_repeated: Vec<u32>,
}

impl Repeats {
    pub fn new(joined: &Joined, strand: Range<usize>, interrupt: &Interrupt) -> Result<Self> {
        let (start, mut next) = (strand.start, memory::zeroed::<u32>(strand.len())?);
        let mut last = memory::filled(joined.alphabet, u32::MAX)?;
        for position in
            strand.clone().filter(|&position| joined.code(position) >= Joined::FIRST_SYMBOL)
        {
            interrupt.check_at(position)?;
            let previous =
                std::mem::replace(&mut last[joined.code(position) as usize], position as u32);
            if previous != u32::MAX {
                next[previous as usize - start] = position as u32;
            }
        }
        last.iter_mut().filter(|last| **last == u32::MAX).for_each(|absent| *absent = 0);
        let (mut latest_repeated, mut latest) = (memory::with_capacity(strand.len())?, 0);
        latest_repeated.extend(strand.zip(&next).map(|(position, &next)| {
            latest = if next == 0 { latest } else { position as u32 };
            latest
        }));
        Ok(Self { start, last, next, latest_repeated })
    }

    /// Whether anything at all answers the query beyond a site's maximal stem.
    #[inline]
    pub fn is_type_1(&self, joined: &Joined, query: Query) -> bool {
        self.last[joined.code(query.pattern) as usize] as usize > query.after
    }

    /// For a type-2 site, how many pairs its stem must give up for a gap to fit, if any number
    /// does.
    #[inline]
    pub fn shortfall(&self, query: Query) -> usize {
        query.after - self.latest_repeated[query.after - 1 - self.start] as usize
    }

    /// The later positions with the same code as `position`, ascending.
    pub fn after(&self, position: usize) -> impl Iterator<Item = u32> {
        let next = |&position: &u32| {
            Some(self.next[position as usize - self.start]).filter(|&next| next != 0)
        };
        std::iter::successors(next(&(position as u32)), next)
    }
}
