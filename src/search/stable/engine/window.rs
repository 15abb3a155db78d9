//! A stretch of the text, as the bases of one strand.

use std::ops::Range;

use crate::hit::Strand;
use crate::pairing::{Paired, Rule};
use crate::search::stable::energy::{Base, Energy, U, facing};
use crate::search::stable::terminators::TAIL_LEN;
use crate::structures::Symbol;
use crate::text::ends;

/// What ending a hairpin before a tail is worth, and the level of that. Too poor a tail has none.
pub(super) type Reward = (Option<i16>, i8);

pub(super) struct Window {
    pub strand: Strand,
    /// Where it lies in the text.
    part: Range<usize>,
    margin: usize,
    /// Between two margins. Whatever is not a base is an A here, and lies outside `runs`.
    pub bases: Vec<Base>,
    /// What each base adds to [`facing`] on the left.
    pub as_left: Vec<i8>,
    /// The stretches that hold only bases, of one record.
    runs: Vec<Range<usize>>,
    /// For a hairpin whose last base is here.
    pub tail_rewards: Vec<Option<i16>>,
    pub tail_levels: Vec<i8>,
}

impl Default for Window {
    fn default() -> Self {
        let (bases, as_left, runs, tail_rewards, tail_levels) = Default::default();
        Self {
            strand: Strand::Plus,
            part: 0..0,
            margin: 0,
            bases,
            as_left,
            runs,
            tail_rewards,
            tail_levels,
        }
    }
}

impl Window {
    pub fn load<S: Symbol>(
        &mut self,
        text: Paired<S>,
        record_ends: &[usize],
        part: Range<usize>,
        margin: usize,
    ) {
        (self.strand, self.part, self.margin) = (Strand::Plus, part.clone(), margin);
        self.bases.clear();
        self.bases.resize(margin, 0);
        // A class is one bit for a base, and otherwise 0.
        self.bases
            .extend(text.symbols[part.clone()].iter().map(|&symbol| text.rule.class(symbol) as u8));
        self.bases.resize(part.len() + 2 * margin, 0);

        self.runs.clear();
        let (mut start, first_record) = (margin, ends::index_at(record_ends, part.start));
        for record_end in &record_ends[first_record..] {
            let end = margin + record_end.min(&part.end) - part.start;
            let classes = &self.bases[start..end];
            let mut add = |run: &[u8]| {
                self.runs.extend((!run.is_empty()).then_some(start..start + run.len()));
                start += run.len() + 1;
            };
            match classes.contains(&0) {
                true => classes.split(|&class| class == 0).for_each(add),
                false => add(classes),
            }
            start = end;
            if *record_end >= part.end {
                break;
            }
        }
        self.bases.iter_mut().for_each(|class| *class = Rule::base_number(*class));
    }

    /// Turns to the minus strand.
    pub fn reverse_complement(&mut self) {
        let len = self.bases.len();
        self.strand = Strand::Minus;
        self.bases.reverse();
        self.bases.iter_mut().for_each(|base| *base = Rule::complement_number(*base));
        self.runs.reverse();
        self.runs.iter_mut().for_each(|run| *run = len - run.end..len - run.start);
    }

    /// Readies the strand for the sieve. `rewards` are by the U among the bases that follow, or just one for any. A tail ends with
    /// its run.
    pub fn prepare(&mut self, rewards: &[Reward]) {
        self.as_left.clear();
        self.as_left.extend(self.bases.iter().map(|&base| facing(base, 0) as i8));
        self.tail_rewards.resize(self.bases.len(), rewards[0].0);
        self.tail_levels.resize(self.bases.len(), rewards[0].1);
        let Ok(rewards) = <&[Reward; 1 << TAIL_LEN]>::try_from(rewards) else { return };
        self.tail_levels.fill(i8::MIN);
        for run in &self.runs {
            let tails =
                self.tail_rewards[run.clone()].iter_mut().zip(&mut self.tail_levels[run.clone()]);
            let mut bits = 0usize;
            for (&base, (reward, level)) in self.bases[run.clone()].iter().zip(tails).rev() {
                (*reward, *level) = rewards[bits % rewards.len()];
                bits = bits << 1 | usize::from(base == U);
            }
        }
    }

    #[inline]
    pub fn tail_reward(&self, last: usize) -> Option<Energy> {
        self.tail_rewards[last].map(Energy::from)
    }

    /// Where a stretch of the text lies in the window.
    pub fn inside(&self, Range { start, end }: Range<usize>) -> Range<usize> {
        let first = match self.strand {
            Strand::Plus => start - self.part.start,
            Strand::Minus => self.part.end - end,
        };
        self.margin + first..self.margin + first + end - start
    }

    /// Where a stretch of the window starts in the text.
    #[inline]
    pub fn start_in_text(&self, span: Range<usize>) -> usize {
        match self.strand {
            Strand::Plus => self.part.start + span.start - self.margin,
            Strand::Minus => self.part.end + self.margin - span.end,
        }
    }

    /// The first position from `start` on that holds a base.
    pub fn next_base(&self, start: usize) -> Option<usize> {
        let run = self.runs.get(self.runs.partition_point(|run| run.end <= start))?;
        Some(run.start.max(start))
    }

    /// The run that holds all from `first` to `last`.
    #[inline]
    pub fn run_around(&self, first: usize, last: usize) -> Option<Range<usize>> {
        let run = self.runs.get(self.runs.partition_point(|run| run.end <= last))?;
        (run.start <= first).then(|| run.clone())
    }
}
