//! A stretch of the text, copied as the bases of one strand from 5′ to 3′.
//!
//! ```text
//!   text               G C n n T A | C C G          a record ends at the bar
//!   bases    margin    G C A A U A   C C G    margin
//!   runs               ---     ---   -----
//! ```
//!
//! Every position holds a base, so that the sieve can read whole vectors without a test. Margins,
//! and symbols that pair with nothing, stand as A. The *runs* say where the true bases of one
//! record lie, and a candidate must stay inside one. The sieve ignores them, which can only let
//! more sites pass.

use std::ops::Range;

use super::rung::Rung;
use crate::hit::Strand;
use crate::pairing::{Paired, Rule};
use crate::search::stable::energy::{Base, Energy, U, facing};
use crate::search::stable::terminators::{TAIL_LEN, TAIL_PATTERNS, tail_rewards};
use crate::structures::Symbol;
use crate::text::ends;

/// The [class](Rule::class) of the symbols that pair with nothing.
const INERT: u8 = 0;

/// What a candidate gains from the bases that follow its 3′ end.
#[derive(Clone, Copy)]
pub(super) struct TailGain {
    /// What is taken off the cost, or `None` if the tail is too poor for a hit.
    reward: Option<i16>,
    /// The same as a level of the sieve.
    level: i8,
}

impl TailGain {
    const TOO_POOR: Self = Self { reward: None, level: i8::MIN };
}

/// How a search values tails.
pub(super) enum Tails {
    /// A candidate may end anywhere, and gains nothing.
    Ignored(TailGain),
    /// A tail's gain is looked up by its pattern of U, as in [`tail_rewards`].
    ByPattern(Box<[TailGain; TAIL_PATTERNS]>),
}

impl Tails {
    /// `weight` is that of the goal, and `level_of` turns a gain into a level of the sieve.
    pub fn new(weight: Option<Energy>, level_of: impl Fn(Energy) -> i8) -> Self {
        let gain = |reward: i16| TailGain { reward: Some(reward), level: level_of(reward.into()) };
        let Some(weight) = weight else { return Self::Ignored(gain(0)) };
        let mut gains = Box::new([TailGain::TOO_POOR; TAIL_PATTERNS]);
        for (entry, reward) in gains.iter_mut().zip(tail_rewards(weight)) {
            *entry = reward.map_or(TailGain::TOO_POOR, gain);
        }
        Self::ByPattern(gains)
    }
}

/// The stretch that is being searched. Its positions count from the start of the first margin.
#[derive(Default)]
pub(super) struct Window {
    is_reversed: bool,
    /// Where it lies in the text, without its margins.
    stretch: Range<usize>,
    margin: usize,
    pub bases: Vec<Base>,
    /// What each base contributes to [`facing`] as the left one of two.
    pub bases_as_left: Vec<i8>,
    runs: Vec<Range<usize>>,
    /// For each position, the [`TailGain::reward`] of a candidate whose last base is there.
    tail_rewards: Vec<Option<i16>>,
    /// For each position, the [`TailGain::level`] of such a candidate.
    pub tail_levels: Vec<i8>,
}

impl Window {
    /// Copies a `stretch` of `text` as the plus strand, with a `margin` at each end.
    pub fn load<S: Symbol>(
        &mut self,
        text: Paired<S>,
        record_ends: &[usize],
        stretch: Range<usize>,
        margin: usize,
    ) {
        debug_assert!(text.rule.is_inert(INERT.into()));
        self.is_reversed = false;
        self.stretch = stretch.clone();
        self.margin = margin;
        // Until the runs are found, `bases` holds the symbols' classes.
        self.bases.clear();
        self.bases.resize(margin, INERT);
        let symbols = &text.symbols[stretch];
        self.bases.extend(symbols.iter().map(|&symbol| text.rule.class(symbol) as u8));
        self.bases.resize(symbols.len() + 2 * margin, INERT);
        self.find_runs(record_ends);
        self.bases.iter_mut().for_each(|class| *class = Rule::base_number(*class));
    }

    fn find_runs(&mut self, record_ends: &[usize]) {
        self.runs.clear();
        let first_record = ends::index_at(record_ends, self.stretch.start);
        let mut start = self.margin;
        for &record_end in &record_ends[first_record..] {
            let end = self.margin + record_end.min(self.stretch.end) - self.stretch.start;
            let classes = &self.bases[start..end];
            let mut add_run = |run: &[u8]| {
                self.runs.extend((!run.is_empty()).then_some(start..start + run.len()));
                start += run.len() + 1;
            };
            // Most windows hold only bases, which `contains` sees much faster than `split`.
            match classes.contains(&INERT) {
                true => classes.split(|&class| class == INERT).for_each(add_run),
                false => add_run(classes),
            }
            start = end;
            if record_end >= self.stretch.end {
                break;
            }
        }
    }

    /// Turns the plus strand into the minus strand.
    pub fn reverse_complement(&mut self) {
        debug_assert!(!self.is_reversed);
        let len = self.bases.len();
        self.is_reversed = true;
        self.bases.reverse();
        self.bases.iter_mut().for_each(|base| *base = Rule::complement_number(*base));
        self.runs.reverse();
        self.runs.iter_mut().for_each(|run| *run = len - run.end..len - run.start);
    }

    /// Fills in all that follows from the bases. This must come before a strand is searched.
    pub fn prepare(&mut self, tails: &Tails) {
        self.bases_as_left.clear();
        self.bases_as_left.extend(self.bases.iter().map(|&base| facing(base, 0) as i8));
        match tails {
            Tails::Ignored(gain) => self.fill_tails(*gain),
            Tails::ByPattern(gains) => self.read_tails(gains),
        }
    }

    fn fill_tails(&mut self, gain: TailGain) {
        self.tail_rewards.clear();
        self.tail_rewards.resize(self.bases.len(), gain.reward);
        self.tail_levels.clear();
        self.tail_levels.resize(self.bases.len(), gain.level);
    }

    /// Values the [`TAIL_LEN`] bases after each position. A tail is cut short where its run ends.
    fn read_tails(&mut self, gains: &[TailGain; TAIL_PATTERNS]) {
        self.fill_tails(TailGain::TOO_POOR);
        for run in &self.runs {
            let rewards = &mut self.tail_rewards[run.clone()];
            let entries = rewards.iter_mut().zip(&mut self.tail_levels[run.clone()]);
            // Going backward, each base becomes the nearest one of the next tail.
            let mut pattern = 0usize;
            for (&base, (reward, level)) in self.bases[run.clone()].iter().zip(entries).rev() {
                TailGain { reward: *reward, level: *level } = gains[pattern % (1 << TAIL_LEN)];
                pattern = pattern << 1 | usize::from(base == U);
            }
        }
    }

    /// The strand that the window holds.
    #[inline]
    pub fn strand(&self) -> Strand {
        if self.is_reversed { Strand::Minus } else { Strand::Plus }
    }

    /// The two bases of `rung`, as [`facing`] numbers them.
    #[inline]
    pub fn facing(&self, rung: Rung) -> usize {
        facing(self.bases[rung.left], self.bases[rung.right])
    }

    /// What is taken off the cost of a candidate that ends with `last`, if one may end there.
    #[inline]
    pub fn tail_reward(&self, last: Rung) -> Option<Energy> {
        self.tail_rewards[last.right].map(Energy::from)
    }

    /// Where a stretch of the text lies in the window.
    pub fn place_of(&self, stretch: Range<usize>) -> Range<usize> {
        let offset = match self.strand() {
            Strand::Plus => stretch.start - self.stretch.start,
            Strand::Minus => self.stretch.end - stretch.end,
        };
        self.margin + offset..self.margin + offset + stretch.len()
    }

    /// Where a candidate that ends with `last` starts in the text. On the minus strand, that is at
    /// its 3′ end.
    #[inline]
    pub fn start_in_text(&self, last: Rung) -> usize {
        match self.strand() {
            Strand::Plus => self.stretch.start + last.left - self.margin,
            Strand::Minus => self.stretch.end + self.margin - 1 - last.right,
        }
    }

    /// The first position from `start` on that lies in a run.
    pub fn next_base(&self, start: usize) -> Option<usize> {
        let run = self.runs.get(self.runs.partition_point(|run| run.end <= start))?;
        Some(run.start.max(start))
    }

    /// The run that holds both ends of `rung`, if one does.
    #[inline]
    pub fn run_around(&self, rung: Rung) -> Option<Range<usize>> {
        let run = self.runs.get(self.runs.partition_point(|run| run.end <= rung.right))?;
        (run.start <= rung.left).then(|| run.clone())
    }
}
