//! A bounded gap. Beyond each stem that passed the sieve, a few gaps are tried one by one, and many
//! are looked up.

mod gap_sieve;
mod trial;
mod wide;

use crate::engine::scan::periodic::{Extender, Extension};
use crate::engine::scan::sieve::Sieve;
use crate::engine::scan::stems::{self, Stem, Stems};
use crate::engine::{Engine, Found, Sites, Tuning};
use crate::error::Result;
use crate::runtime::Interrupt;
use crate::search::sagps::sides::{SideFinisher, run_each_side};
use crate::search::sagps::ties::Want;
use crate::search::sagps::{Options, Sagp, Side};
use crate::structures::Symbol;
use crate::text::Text;
use trial::{Trial, gaps};
use wide::Wide;

/// Up to this `max_gap`, trying every gap is always quick enough.
const MAX_NARROW_GAP: usize = 64;
/// Above this `max_gap`, repeats can call for the suffix array of a whole record.
pub(super) const MAX_LOCAL_GAP: usize = 512;

pub(super) struct Bounded<'a> {
    stems: Stems<'a>,
    options: Options,
    max_gap: usize,
    vectors: bool,
    wide: Option<Wide<'a>>,
}

#[derive(Default)]
pub(super) struct Scratch {
    stems: stems::Scratch,
    ties: Vec<usize>,
    wide: wide::Scratch,
}

impl<'a> Bounded<'a> {
    pub fn new(text: Text<'a>, options: &Options, tuning: Tuning) -> Self {
        let max_gap = options.max_gap.unwrap_or(usize::MAX).min(text.longest_record());
        let is_wide =
            max_gap > tuning.or_in_tests("narrow gap", MAX_NARROW_GAP, &[0, 0, MAX_NARROW_GAP]);
        let wide = is_wide.then(|| Wide::new(text.clone(), options, max_gap, tuning));
        let min_arm = options.min_inner.saturating_add(options.min_outer).max(options.min_arm);
        let gapped_arms = [Side::Left, Side::Right].map(|side| options.side.each().contains(&side));
        let sieve = Sieve::for_stems(text.rule(&options.common), options.min_inner, tuning.vectors)
            .with_gap(min_arm, options.max_gap.unwrap_or(usize::MAX), gapped_arms);
        let stems = Stems::new(text, &options.common, options.min_inner, sieve, tuning);
        Self { stems, options: options.clone(), max_gap, vectors: tuning.vectors, wide }
    }
}

impl Engine for Bounded<'_> {
    type Hit = Sagp;
    type Scratch = Scratch;

    fn min_task_len(&self) -> usize {
        self.stems.min_task_len()
    }

    fn is_prepared(&self, _counting: bool) -> bool {
        !self.wide.as_ref().is_some_and(Wide::needs_ranks)
    }

    fn prepare(&mut self, _counting: bool, interrupt: &Interrupt) -> Result<()> {
        self.wide.as_mut().map_or(Ok(()), |wide| wide.build_ranks(&self.options, interrupt))
    }

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<Sagp>,
        Scratch { stems, ties, wide }: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let want = Want::new(self.options.gaps, found.is_counting());
        let finisher = Outers { engine: self, want, ties, wide, found, interrupt };
        run_each_side(&self.stems, sites, self.options.side, finisher, stems, interrupt)
    }
}

/// Finds the outer parts of stems.
struct Outers<'a> {
    engine: &'a Bounded<'a>,
    want: Want,
    ties: &'a mut Vec<usize>,
    wide: &'a mut wide::Scratch,
    found: &'a mut Found<Sagp>,
    interrupt: &'a Interrupt,
}

impl SideFinisher for Outers<'_> {
    fn preview(&mut self, stems: &[Stem]) {
        if let Some(wide) = &self.engine.wide {
            wide.preview(stems, self.wide);
        }
    }

    #[inline]
    fn finish<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        _: usize,
        stem: &Stem,
        side: Side,
    ) -> Result<bool> {
        if self.found.is_full() || !self.engine.is_prepared(false) {
            return Ok(false);
        }
        if self.report(extender, stem, side, stem.radius)? {
            return Ok(true);
        }
        // Where there are such inner parts, the filters would have passed any hit of type 1.
        let mut inners = self.engine.options.type_2_inners(stem.radius);
        if self.engine.wide.is_none() && !inners.is_empty() {
            inners.end -= self.steps_without_a_gap(extender, stem, side, inners.len())?;
        }
        for inner in inners.rev() {
            if self.report(extender, stem, side, inner)? {
                break;
            }
        }
        Ok(true)
    }
}

impl Outers<'_> {
    /// Reports the longest outer parts beyond `inner` pairs. Returns whether any pass the filters.
    #[inline(always)]
    fn report<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        stem: &Stem,
        side: Side,
        inner: usize,
    ) -> Result<bool> {
        let Bounded { options, max_gap, vectors, wide, .. } = self.engine;
        let (gaps, room) = gaps(stem, side, inner, *max_gap);
        self.ties.clear();
        let mut trial = Trial {
            extender,
            vectors: *vectors,
            record: &stem.record,
            span: stem.span(inner),
            side,
            gaps,
            want: self.want,
            outer: options.min_outer_after(inner),
            max_outer: if inner < stem.radius { room.min(1) } else { room },
            ties: self.ties,
            unlisted: 0,
            cost: 0,
        };
        match wide {
            Some(wide) => wide.settle(&mut trial, self.wide, self.interrupt)?,
            None => trial.scan()?,
        }
        let (outer, unlisted) = (trial.outer, trial.unlisted);
        if self.ties.len() + unlisted == 0 {
            return Ok(false);
        }
        let hit = Sagp::on_stem(stem, side, inner, outer);
        self.found.count(unlisted);
        if self.found.are_too_many(self.ties.len(), self.want) {
            self.found.defer(hit, std::mem::take(self.ties).into_iter());
        } else {
            self.found.push_ties(hit, self.ties.iter().copied(), self.want);
        }
        Ok(true)
    }

    /// For how many inner parts, from one below the radius down, no gap is followed by a pair.
    /// In a repeat whose period is longer than the gaps, that can be all of them.
    fn steps_without_a_gap<S: Symbol>(
        &self,
        extender: &mut Extender<S>,
        stem: &Stem,
        side: Side,
        limit: usize,
    ) -> Result<usize> {
        let (text, span, max_gap) = (extender.text, stem.span(stem.radius), self.engine.max_gap);
        let inward = Extension { down: span.end, up: span.start, limit, reach: max_gap };
        extender.steps_while(inward, |step| {
            let inner = stem.radius - 1 - step;
            let span = stem.span(inner);
            !gaps(stem, side, inner, max_gap).0.any(|gap| match side {
                Side::Left => text.pairs(span.start - 1 - gap, span.end),
                Side::Right => text.pairs(span.start - 1, span.end + gap),
            })
        })
    }
}
