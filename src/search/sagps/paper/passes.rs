//! What the named algorithms share: for each loop length and side, sort the sites into their two
//! types and report each site's hits.

use std::ops::Range;

use super::Type1;
use super::radii::radii;
use super::types::Repeats;
use crate::error::Result;
use crate::runtime::{Interrupt, Pace, memory};
use crate::search::sagps::joined::{Joined, Query};
use crate::search::sagps::{Gaps, Options, Sagp, SagpType, Side};
use crate::stream::{Feed, Flow};

const BATCH_LEN: usize = 1 << 12;

pub(super) struct Passes<A: ?Sized> {
    pub algorithm: Box<A>,
    joined: Joined,
    options: Options,
    /// For each side that is searched.
    repeats: Vec<Repeats>,
    /// The passes to come, numbered by loop length and then side.
    passes: Range<usize>,
    loop_len: usize,
    side: usize,
    radii: Vec<u32>,
    /// The pivots of this pass that are still to do, last first.
    pivots: Vec<u32>,
    /// The site being reported, where its gaps start, and the positions of its ties still to go.
    current: Option<(Sagp, usize)>,
    ties: Vec<u32>,
}

impl<A: Type1 + ?Sized> Passes<A> {
    pub fn new(
        algorithm: Box<A>,
        joined: Joined,
        options: &Options,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (sides, len) = (options.side.each(), joined.text_len);
        let repeats =
            sides.iter().map(|&side| Repeats::new(&joined, joined.gapped_strand(side), interrupt));
        let loops =
            options.common.min_loop.min(len)..options.common.max_loop.saturating_add(1).min(len);
        Ok(Self {
            algorithm,
            repeats: repeats.collect::<Result<_>>()?,
            joined,
            options: options.clone(),
            passes: loops.start * sides.len()..loops.end * sides.len(),
            loop_len: 0,
            side: 0,
            radii: Vec::new(),
            pivots: Vec::new(),
            current: None,
            ties: memory::with_capacity(len)?,
        })
    }

    fn side(&self) -> Side {
        self.options.side.each()[self.side]
    }

    /// The query beyond the maximal stem at `pivot`.
    #[inline]
    fn query(&self, pivot: usize) -> Query {
        let radius = self.radii[pivot] as usize;
        self.joined.beyond(pivot - radius..pivot + self.loop_len + radius, self.side())
    }

    fn start_pass(&mut self, pass: usize, interrupt: &Interrupt) -> Result<()> {
        (self.loop_len, self.side) = (pass / self.repeats.len(), pass % self.repeats.len());
        if self.side == 0 {
            self.radii = Vec::new();
            self.radii = radii(
                &self.joined,
                self.options.common.pairing,
                self.loop_len,
                &mut *self.algorithm,
                interrupt,
            )?;
        }
        let strand = self.joined.gapped_strand(self.side());
        self.pivots = self.sort_pivots(&strand, interrupt)?;
        self.algorithm.start(strand, interrupt)
    }

    /// The pivots with a stem, counting-sorted by where their gap starts: the paper's array `U`.
    fn sort_pivots(&self, strand: &Range<usize>, interrupt: &Interrupt) -> Result<Vec<u32>> {
        let mut unsorted = memory::zeroed(self.radii.len())?;
        let mut count = 0;
        for (pivot, &radius) in self.radii.iter().enumerate() {
            interrupt.check_at(pivot)?;
            unsorted[count] = pivot as u32;
            count +=
                usize::from((radius as usize >= self.options.min_inner) & !self.loop_closes(pivot));
        }
        let is_rising = self.algorithm.asks_rising();
        let key = |pivot: u32| {
            let after = self.query(pivot as usize).after;
            if is_rising { strand.end - after } else { after - strand.start }
        };
        let (mut starts, mut sorted) =
            (memory::zeroed::<u32>(strand.len() + 2)?, memory::zeroed(count)?);
        for (step, &pivot) in unsorted[..count].iter().enumerate() {
            interrupt.check_at(step)?;
            starts[key(pivot) + 1] += 1;
        }
        let mut sum = 0;
        for start in &mut starts {
            sum += *start;
            *start = sum;
        }
        for (step, &pivot) in unsorted[..count].iter().enumerate() {
            interrupt.check_at(step)?;
            let start = &mut starts[key(pivot)];
            sorted[*start as usize] = pivot;
            *start += 1;
        }
        Ok(sorted)
    }

    /// Whether the site inside this one reports its stem.
    #[inline]
    fn loop_closes(&self, pivot: usize) -> bool {
        self.loop_len >= self.options.common.min_loop + 2 && {
            let ends = self.joined.beyond(pivot + 1..pivot + self.loop_len - 1, Side::Left);
            self.joined.code(ends.pattern) == self.joined.code(ends.after)
        }
    }

    /// Fills `current` and `ties` with the hits of a site.
    fn answer(&mut self, pivot: usize, pace: &mut Pace) -> Result<()> {
        let (radius, query, repeats) =
            (self.radii[pivot] as usize, self.query(pivot), &self.repeats[self.side]);
        let (kind, inner, outer) = if repeats.is_type_1(&self.joined, query) {
            let min_len = self.options.min_outer_after(radius);
            (SagpType::One, radius, self.algorithm.longest(query, min_len, &mut self.ties, pace)?)
        } else {
            (SagpType::Two, radius.saturating_sub(repeats.shortfall(query)), 1)
        };
        let gap_start = query.after - (radius - inner);
        if kind == SagpType::Two && self.options.type_2_inners(radius).contains(&inner) {
            let wanted = if self.options.gaps == Gaps::Shortest { 1 } else { usize::MAX };
            for position in repeats.after(gap_start).take(wanted) {
                self.ties.push(position);
                pace.spend(1)?;
            }
        }
        if self.options.gaps == Gaps::Shortest
            && let Some(nearest) = self.ties.drain(..).min()
        {
            self.ties.push(nearest);
        }
        let hit =
            Sagp { pivot, loop_len: self.loop_len, side: self.side(), gap: 0, outer, inner, kind };
        self.current = Some((hit, gap_start));
        Ok(())
    }
}

impl<A: Type1 + ?Sized> Feed<Sagp> for Passes<A> {
    fn fill(&mut self, batch: &mut Vec<Sagp>, interrupt: &Interrupt) -> Result<Flow> {
        let mut pace = Pace::new(interrupt);
        for _ in 0..BATCH_LEN {
            if self.ties.is_empty() {
                let Some(pivot) = self.pivots.pop() else {
                    let Some(pass) = self.passes.next() else { return Ok(Flow::Ended) };
                    return self.start_pass(pass, interrupt).map(|()| Flow::Moving);
                };
                self.answer(pivot as usize, &mut pace)?;
            }
            if let (Some((hit, gap_start)), Some(position)) = (self.current, self.ties.pop()) {
                batch.push(Sagp { gap: position as usize - gap_start, ..hit });
            }
        }
        Ok(Flow::Moving)
    }

    /// Each pass goes over the whole text, so no position is finished before the last.
    fn progress(&self) -> usize {
        0
    }
}
