//! The search for the longest outer part beyond one inner part.

use std::ops::Range;

use super::gap_sieve::{GAPS, GapSieve};
use crate::engine::scan::periodic::Extender;
use crate::engine::scan::stems::Stem;
use crate::error::Result;
use crate::runtime::memory;
use crate::runtime::vectors::vectorized;
use crate::search::sagps::Side;
use crate::search::sagps::ties::Want;
use crate::structures::Symbol;

pub(super) struct Trial<'a, 'e, S> {
    pub extender: &'a mut Extender<'e, S>,
    pub vectors: bool,
    pub record: &'a Range<usize>,
    /// What the loop and the inner part cover.
    pub span: Range<usize>,
    pub side: Side,
    pub gaps: Range<usize>,
    pub want: Want,
    /// The outer part of the ties; while there are none, the least that is of use.
    pub outer: usize,
    pub max_outer: usize,
    /// The gaps with the longest outer part so far. In the end they ascend.
    pub ties: &'a mut Vec<usize>,
    /// More ties, which were only counted.
    pub unlisted: usize,
    /// The work so far, in about nanoseconds.
    pub cost: usize,
}

impl<S: Symbol> Trial<'_, '_, S> {
    /// The cost of trying a gap, less its pairs.
    pub const GAP_COST: usize = 8;

    pub fn is_hopeless(&self) -> bool {
        self.gaps.is_empty() || self.outer > self.max_outer
    }

    /// The symbol of the arm without the gap that `pair` of the outer part must pair with.
    #[inline(always)]
    pub fn opposite(&self, pair: usize) -> S {
        self.extender.text.symbols[match self.side {
            Side::Left => self.span.end + pair,
            Side::Right => self.span.start - 1 - pair,
        }]
    }

    #[inline(always)]
    pub fn try_gap(&mut self, gap: usize) -> Result<()> {
        let (left, right) = match self.side {
            Side::Left => (self.span.start - gap, self.span.end),
            Side::Right => (self.span.start, self.span.end + gap),
        };
        let outer = self.extender.pairs_outward(left, right, self.record)?;
        // A longer one has probably leapt over a repeat.
        self.cost += Self::GAP_COST + outer.min(1024);
        if outer > self.outer {
            self.outer = outer;
            self.ties.clear();
        }
        if outer == self.outer { memory::push(self.ties, gap) } else { Ok(()) }
    }

    /// The least that [`Self::scan`] costs.
    pub fn scan_cost(&self) -> usize {
        self.gaps.len() / 4
    }

    /// Tries every gap that passes the sieve.
    #[inline(always)]
    pub fn scan(&mut self) -> Result<()> {
        if self.is_hopeless() {
            return Ok(());
        }
        vectorized!(self.vectors, |simd| {
            let mut sieve = GapSieve::new(self.extender.text, &self.span, self.side);
            for first in self.gaps.clone().step_by(GAPS) {
                let has_enough = self.want == Want::Shortest && !self.ties.is_empty();
                let wanted = self.outer + usize::from(has_enough);
                if wanted > self.max_outer {
                    break;
                }
                sieve.deepen(wanted, |pair| self.opposite(pair));
                let in_range = u32::MAX >> GAPS.saturating_sub(self.gaps.end - first);
                let mut untried = in_range & sieve.may_pair(simd, first);
                while untried != 0 {
                    self.try_gap(first + untried.trailing_zeros() as usize)?;
                    untried &= untried - 1;
                }
                self.cost += GAPS / 4;
                self.extender.pace.spend(GAPS)?;
            }
            Ok(())
        })
    }
}

/// The gaps that leave room for a pair beyond `inner` pairs, and the room on the other arm.
#[inline]
pub(super) fn gaps(stem: &Stem, side: Side, inner: usize, max_gap: usize) -> (Range<usize>, usize) {
    let span = stem.span(inner);
    let (before, after) = (span.start - stem.record.start, stem.record.end - span.end);
    let (room, opposite_room) = if side == Side::Left { (before, after) } else { (after, before) };
    (1..if opposite_room == 0 { 0 } else { room.min(max_gap + 1) }, opposite_room)
}
