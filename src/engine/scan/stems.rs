//! Finds, in order, the maximal stems of the sites that pass the sieve.

use std::ops::Range;
use std::sync::Arc;

use super::periodic::{Extender, Runs};
use super::sieve::{self, BLOCK, Lanes, Sieve};
use crate::engine::{Sites, Tuning};
use crate::runtime::Pace;
use crate::search::options::Common;
use crate::structures::Symbol;
use crate::text::ends::{index_at, nth_range};
use crate::text::{Paired, Rule, Symbols};
use crate::{Interrupt, Result, Sagp, SagpType, Side, Text};

/// The most stems that are passed on at once.
const MAX_STEMS: usize = 1 << 10;

/// A site with its maximal radius.
pub(crate) struct Stem {
    pub pivot: usize,
    pub loop_len: usize,
    pub radius: usize,
    /// The record that holds it.
    pub record: Range<usize>,
}

impl Stem {
    /// What the loop and the `inner` pairs around it cover.
    #[inline]
    pub fn span(&self, inner: usize) -> Range<usize> {
        self.pivot - inner..self.pivot + self.loop_len + inner
    }

    /// A hit of this site, with its gap yet to be set.
    #[inline]
    pub fn hit(&self, side: Side, inner: usize, outer: usize) -> Sagp {
        let kind = if inner == self.radius { SagpType::One } else { SagpType::Two };
        Sagp { pivot: self.pivot, loop_len: self.loop_len, side, gap: 0, outer, inner, kind }
    }
}

/// What turns stems into results.
pub(crate) trait Finisher {
    /// A site's radius, if it is short and there is a quicker way to it than walking.
    #[inline(always)]
    fn short_radius(&self, _pivot: usize, _loop_len: usize) -> Option<usize> {
        None
    }

    /// Sees the stems that `finish` will be given next, to start on them all at once.
    fn preview(&mut self, _stems: &[Stem]) {}

    /// Reports the results of one side of the `index`th stem. False pauses the task: nothing was
    /// reported, and this side comes again.
    fn finish<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        index: usize,
        stem: &Stem,
        side: Side,
    ) -> Result<bool>;
}

/// One thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    sieve: sieve::Scratch,
    kept: Vec<Lanes>,
    runs: Runs,
    stems: Vec<Stem>,
}

/// The stems of a text.
pub(crate) struct Stems<'a> {
    pub text: Text<'a>,
    record_ends: Arc<[usize]>,
    rule: &'static Rule,
    loops: Range<usize>,
    min_radius: usize,
    sieve: Sieve,
    tuning: Tuning,
}

impl<'a> Stems<'a> {
    pub fn new(
        text: Text<'a>,
        options: &Common,
        min_radius: usize,
        sieve: Sieve,
        tuning: Tuning,
    ) -> Self {
        let longest = text.longest_record();
        let loops = options.min_loop.min(longest)..options.max_loop.min(longest) + 1;
        let (record_ends, rule) = (text.record_ends(), Rule::of(&text, options));
        Self { text, record_ends, rule, loops, min_radius, sieve, tuning }
    }

    /// Gives `finisher` each of `sides` of each stem of `sites`, until it pauses.
    pub fn run(
        &self,
        sites: &mut Sites,
        sides: &[Side],
        finisher: &mut impl Finisher,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        match self.text.symbols() {
            Symbols::Bytes(symbols) => {
                self.run_on(symbols, sites, sides, finisher, scratch, interrupt)
            }
            Symbols::Wide(symbols) => {
                self.run_on(symbols, sites, sides, finisher, scratch, interrupt)
            }
        }
    }

    fn run_on<S: Symbol>(
        &self,
        symbols: &[S],
        sites: &mut Sites,
        sides: &[Side],
        finisher: &mut impl Finisher,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let Scratch { sieve, kept, runs, stems } = scratch;
        let text = Paired { symbols, rule: self.rule };
        let mut extender = Extender {
            text,
            runs,
            pace: Pace::new(interrupt),
            long_match: self.tuning.long_match,
            max_extension: self.tuning.max_extension,
        };
        while !sites.is_empty() {
            stems.clear();
            let mut ahead = *sites;
            // A finisher works faster on many stems at once.
            while !ahead.is_empty() && stems.len() < MAX_STEMS / 4 {
                let block = self.next_block(&ahead);
                kept.resize(block.loops.len(), Lanes::default());
                let any_loop =
                    self.sieve.mark(symbols, block.pivots.start, block.loops.start, kept, sieve);
                let (pivot, loop_len) =
                    self.measure(&block, (any_loop, kept), &*finisher, &mut extender, stems)?;
                ahead.next = (pivot, loop_len, Side::Left);
                extender.pace.spend(BLOCK * kept.len())?;
            }
            extender.pace.spend(16 * stems.len())?;
            finisher.preview(stems);
            for (index, stem) in stems.iter().enumerate() {
                for &side in sides {
                    let place = (stem.pivot, stem.loop_len, side);
                    let done_before = index == 0 && place < sites.next;
                    if !done_before && !finisher.finish(&mut extender, index, stem, side)? {
                        sites.next = place;
                        return Ok(());
                    }
                }
            }
            *sites = ahead;
        }
        Ok(())
    }

    /// Whole pivots if possible; else some of the loops of one pivot.
    fn next_block(&self, sites: &Sites) -> Block {
        let (pivot, loop_len, _) = sites.next;
        let first = loop_len.max(self.loops.start);
        let loops = first..self.loops.end.min(first + self.tuning.max_sieved_loops);
        let width = if loops == self.loops { BLOCK } else { 1 };
        Block { pivots: pivot..sites.end.min(pivot + width), loops }
    }

    /// Measures the sites of `block` that were `kept`. Returns the site to go on from.
    #[inline]
    fn measure<S: Symbol>(
        &self,
        block: &Block,
        (any_loop, kept): (Lanes, &[Lanes]),
        finisher: &impl Finisher,
        extender: &mut Extender<S>,
        stems: &mut Vec<Stem>,
    ) -> Result<(usize, usize)> {
        let (text, mut record) = (extender.text, 0..0);
        for (word, mut bits) in any_loop.0.into_iter().enumerate() {
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let pivot = block.pivots.start + 64 * word + bit;
                if pivot >= block.pivots.end {
                    break;
                }
                if pivot >= record.end {
                    record = self.record_at(pivot);
                }
                // To the sieve a run of N is a run of G.
                if kept.len() > 1
                    && text.rule.is_inert(text.rule.class(text.symbols[pivot.saturating_sub(1)]))
                {
                    continue;
                }
                for (lanes, loop_len) in kept.iter().zip(block.loops.start..record.end - pivot) {
                    if lanes.0[word] >> bit & 1 == 0
                        || loop_len >= self.loops.start + 2
                            && text.pairs(pivot, pivot + loop_len - 1)
                    {
                        continue;
                    }
                    if stems.len() == MAX_STEMS {
                        return Ok((pivot, loop_len));
                    }
                    let radius = match finisher.short_radius(pivot, loop_len) {
                        Some(radius) => radius,
                        None => extender.pairs_outward(pivot, pivot + loop_len, &record)?,
                    };
                    if radius >= self.min_radius {
                        stems.push(Stem { pivot, loop_len, radius, record: record.clone() });
                    }
                }
            }
        }
        let loops_remain = block.loops.end < self.loops.end;
        Ok(if loops_remain { (block.pivots.start, block.loops.end) } else { (block.pivots.end, 0) })
    }

    fn record_at(&self, position: usize) -> Range<usize> {
        nth_range(&self.record_ends, index_at(&self.record_ends, position))
    }
}

/// Sites that are sieved together.
struct Block {
    pivots: Range<usize>,
    loops: Range<usize>,
}
