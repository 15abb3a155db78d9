//! A bounded gap: tries each gap beyond each stem that passed the sieve. There is no index.
//!
//! Time grows with `max_gap`, so beyond about a hundred the unbounded search is faster.

mod gap_sieve;

use std::ops::Range;

use crate::engine::Engine;
use crate::engine::scan::periodic::{Extender, Extension};
use crate::engine::scan::sieve::Sieve;
use crate::engine::scan::stems::{self, Finisher, Stem, Stems};
use crate::engine::vectors::vectorized;
use crate::engine::{Found, Want};
use crate::engine::{Sites, Tuning};
use crate::structures::Symbol;
use crate::{Interrupt, Options, Result, Sagp, Side, Text, memory};
use gap_sieve::{GAPS, may_pair};

pub(super) struct Window<'a> {
    stems: Stems<'a>,
    options: Options,
    vectors: bool,
}

impl<'a> Window<'a> {
    pub fn new(text: Text<'a>, options: &Options, tuning: Tuning) -> Self {
        let sieve = Sieve::for_hits(options, tuning.vectors);
        let stems = Stems::new(text, &options.common, options.min_inner, sieve, tuning);
        Self { stems, options: options.clone(), vectors: tuning.vectors }
    }
}

impl Engine for Window<'_> {
    type Hit = Sagp;
    type Scratch = (stems::Scratch, Vec<usize>);

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<Sagp>,
        (scratch, ties): &mut Self::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let options = &self.options;
        let max_gap = options.max_gap.unwrap_or(usize::MAX).min(self.stems.text.len());
        let want = Want::new(options.gaps, found.is_counting());
        let mut finisher = GapTrials { options, vectors: self.vectors, max_gap, want, ties, found };
        self.stems.run(sites, options.side.each(), &mut finisher, scratch, interrupt)
    }
}

struct GapTrials<'a> {
    options: &'a Options,
    vectors: bool,
    max_gap: usize,
    want: Want,
    ties: &'a mut Vec<usize>,
    found: &'a mut Found<Sagp>,
}

impl Finisher for GapTrials<'_> {
    #[inline]
    fn finish<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        _: usize,
        stem: &Stem,
        side: Side,
    ) -> Result<bool> {
        if self.found.is_full() {
            return Ok(false);
        }
        let mut inner = stem.radius;
        let mut outer = self.longest_outer(extender, stem, side, inner)?;
        if outer == 0 {
            let Some(shorter) = self.type_2_inner(extender, stem, side)? else { return Ok(true) };
            inner = shorter;
            outer = self.longest_outer(extender, stem, side, inner)?;
        }
        if outer < self.options.min_outer_after(inner) {
            return Ok(true);
        }
        let hit = stem.hit(side, inner, outer);
        if self.found.are_too_many(self.ties.len(), self.want) {
            self.found.defer(hit, std::mem::take(self.ties).into_iter());
        } else {
            self.found.push_ties(hit, self.ties.iter().copied(), self.want);
        }
        Ok(true)
    }
}

impl GapTrials<'_> {
    /// The longest outer part beyond `inner` pairs, or 0. Its gaps are left in `ties`.
    #[inline]
    fn longest_outer<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        stem: &Stem,
        side: Side,
        inner: usize,
    ) -> Result<usize> {
        let (span, gaps, mut longest) =
            (stem.span(inner), gaps(stem, side, inner, self.max_gap), 0);
        self.ties.clear();
        vectorized!(self.vectors, |simd| {
            for first in gaps.clone().step_by(GAPS) {
                let in_range = u32::MAX >> GAPS.saturating_sub(gaps.end - first);
                let mut untried =
                    in_range & may_pair(simd, extender.text, &span, side, first, longest.max(1));
                while untried != 0 {
                    let gap = first + untried.trailing_zeros() as usize;
                    untried &= untried - 1;
                    let outer = match side {
                        Side::Left => {
                            extender.pairs_outward(span.start - gap, span.end, &stem.record)?
                        }
                        Side::Right => {
                            extender.pairs_outward(span.start, span.end + gap, &stem.record)?
                        }
                    };
                    if outer > longest {
                        longest = outer;
                        self.ties.clear();
                    }
                    if outer == longest && outer > 0 {
                        memory::push(self.ties, gap)?;
                    }
                }
                extender.pace.spend(GAPS)?;
            }
            Ok(longest)
        })
    }

    /// The longest inner part below the radius that some gap can follow, if the filters admit it.
    fn type_2_inner<S: Symbol>(
        &self,
        extender: &mut Extender<S>,
        stem: &Stem,
        side: Side,
    ) -> Result<Option<usize>> {
        let candidates = self.options.type_2_inners(stem.radius);
        if candidates.is_empty() {
            return Ok(None);
        }
        let (text, span, max_gap) = (extender.text, stem.span(stem.radius), self.max_gap);
        let inward =
            Extension { down: span.end, up: span.start, limit: candidates.len(), reach: max_gap };
        let inner_at = |step| stem.radius - 1 - step;
        let no_gap = |step| {
            let span = stem.span(inner_at(step));
            !gaps(stem, side, inner_at(step), max_gap).any(|gap| match side {
                Side::Left => text.pairs(span.start - 1 - gap, span.end),
                Side::Right => text.pairs(span.start - 1, span.end + gap),
            })
        };
        let steps = extender.steps_while(inward, no_gap)?;
        Ok((steps < candidates.len()).then(|| inner_at(steps)))
    }
}

/// The gaps that leave room for a pair beyond `inner` pairs.
#[inline]
fn gaps(stem: &Stem, side: Side, inner: usize, max_gap: usize) -> Range<usize> {
    let span = stem.span(inner);
    let (before, after) = (span.start - stem.record.start, stem.record.end - span.end);
    let (room, opposite_room) = if side == Side::Left { (before, after) } else { (after, before) };
    1..if opposite_room == 0 { 0 } else { room.min(max_gap + 1) }
}
