//! Walks along two arms at once, leaping over periodic text.
//!
//! Plain extension is quadratic on poly-A or (AT)n, where most sites have long stems. But long
//! stems can crowd only where the text has a period, and while both arms stay in runs of one
//! period, whatever held for one period holds for the next. So a walk that has lasted `k` steps
//! looks for a period of at most `k / 2`, and leaps to the end of the nearer run. Runs are
//! remembered, so each is measured once. Walks that find no period at their scale lie at least
//! half that scale apart, which bounds their total by O(n log n) for each loop and gap.
//!
//! Under wobble that last step fails: G pairs with any mix of C and T, so stems can crowd without
//! a period. Such text stays quadratic.

use std::ops::Range;

use crate::interrupt::Pace;
use crate::structures::Symbol;
use crate::text::Paired;
use crate::{Result, memory};

/// Runs remembered in each power-of-two class of length, so short ones cannot evict long ones.
const RUNS_PER_CLASS: usize = 8;

/// Two cursors that move one symbol per step, in opposite directions.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    /// Step `t` is at `down - 1 - t`.
    pub down: usize,
    /// Step `t` is also at `up + t`.
    pub up: usize,
    /// The most steps to take.
    pub limit: usize,
    /// How far behind the cursors a step may read.
    pub reach: usize,
}

/// A maximal part of the text with a period.
#[derive(Clone, Copy)]
struct Run {
    start: usize,
    end: usize,
    period: usize,
}

impl Run {
    fn class(&self) -> u32 {
        (self.end - self.start).ilog2()
    }
}

/// One thread's memory of runs, the latest used first.
#[derive(Default)]
pub(super) struct Runs {
    known: Vec<Run>,
    borders: Vec<usize>,
}

/// A text to walk on.
pub(super) struct Walker<'a, S> {
    pub text: Paired<'a, S>,
    pub runs: &'a mut Runs,
    pub pace: Pace<'a>,
    pub long_match: usize,
}

impl<S: Symbol> Walker<'_, S> {
    /// How many pairs the text before `left` and the text from `right` make, outward, in `record`.
    #[inline(always)]
    pub fn pairs_outward(
        &mut self,
        left: usize,
        right: usize,
        record: &Range<usize>,
    ) -> Result<usize> {
        let (text, limit) = (self.text, (left - record.start).min(record.end - right));
        // Most stems end within a few pairs, and where is a coin toss: no branch should depend on it.
        if let (Some(before), Some(after)) =
            (text.symbols[..left].last_chunk::<4>(), text.symbols[right..].first_chunk::<4>())
        {
            let pairs = text.rule.leading_pairs(before, after);
            if pairs < 4 {
                return Ok(pairs.min(limit));
            }
        }
        let short = limit.min(self.long_match);
        let facing =
            text.symbols[left - short..left].iter().rev().zip(&text.symbols[right..right + short]);
        let pairs = facing.take_while(|&(&a, &b)| text.rule.pairs(a, b)).count();
        if pairs < self.long_match {
            return Ok(pairs);
        }
        let walk = Walk { down: left, up: right, limit, reach: 0 };
        self.continue_walk(walk, pairs, move |step| text.pairs(left - 1 - step, right + step))
    }

    /// How many steps `holds` from the first on. It may depend only on the classes of the symbols
    /// in the walk's reach.
    pub fn steps_while(&mut self, walk: Walk, holds: impl Fn(usize) -> bool) -> Result<usize> {
        self.continue_walk(walk, 0, holds)
    }

    #[inline(never)]
    fn continue_walk(
        &mut self,
        walk: Walk,
        mut done: usize,
        holds: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        let mut scale = self.long_match.max(2 * walk.reach);
        let mut goal = scale;
        loop {
            while done < goal.min(walk.limit) {
                if !holds(done) {
                    return Ok(done);
                }
                self.pace.spend(1 + walk.reach)?;
                done += 1;
            }
            if done >= walk.limit {
                return Ok(walk.limit);
            }
            done += self.leap(walk.down - done, walk.up + done, scale)?;
            goal = done + scale;
            scale *= 2;
        }
    }

    /// How many steps are sure to hold, given that the last `scale` steps did.
    fn leap(&mut self, down: usize, up: usize, scale: usize) -> Result<usize> {
        let Some(rising) = self.run_around(up - scale..up)? else { return Ok(0) };
        let Some(falling) = self.run_around(down..down + scale)? else { return Ok(0) };
        // The periods can differ under wobble.
        let mut multiples = (rising.period..=scale / 2).step_by(rising.period);
        let share_period = multiples.any(|period| period.is_multiple_of(falling.period));
        Ok(if share_period { (rising.end - up).min(down - falling.start) } else { 0 })
    }

    /// The run that holds `piece`, if its period fits in the piece twice.
    fn run_around(&mut self, piece: Range<usize>) -> Result<Option<Run>> {
        let holds_piece = |run: &Run| {
            run.start <= piece.start && piece.end <= run.end && 2 * run.period <= piece.len()
        };
        if let Some(place) = self.runs.known.iter().position(holds_piece) {
            self.runs.known[..=place].rotate_right(1);
            return Ok(Some(self.runs.known[0]));
        }
        let period = self.shortest_period(piece.clone())?;
        if 2 * period > piece.len() {
            return Ok(None);
        }
        let mut run = Run { start: piece.start, end: piece.end, period };
        while run.start > 0 && self.alike(run.start - 1, run.start - 1 + period) {
            run.start -= 1;
            self.pace.spend(1)?;
        }
        while run.end < self.text.symbols.len() && self.alike(run.end, run.end - period) {
            run.end += 1;
            self.pace.spend(1)?;
        }
        let known = &mut self.runs.known;
        let mut same_class = (0..known.len()).filter(|&place| known[place].class() == run.class());
        if let Some(oldest) = same_class.nth(RUNS_PER_CLASS - 1) {
            known.remove(oldest);
        }
        known.insert(0, run);
        Ok(Some(run))
    }

    /// By the Morris–Pratt failure function. Gives up with any value above half the piece.
    fn shortest_period(&mut self, piece: Range<usize>) -> Result<usize> {
        let half = piece.len() / 2;
        self.runs.borders.clear();
        memory::reserve(&mut self.runs.borders, piece.len())?;
        self.runs.borders.push(0);
        let mut border = 0;
        for (offset, position) in piece.clone().enumerate().skip(1) {
            while border > 0 && !self.alike(position, piece.start + border) {
                border = self.runs.borders[border - 1];
            }
            border += usize::from(self.alike(position, piece.start + border));
            if offset + 1 - border > half {
                return Ok(piece.len());
            }
            self.runs.borders.push(border);
            self.pace.spend(1)?;
        }
        Ok(piece.len() - border)
    }

    #[inline]
    fn alike(&self, i: usize, j: usize) -> bool {
        let Paired { symbols, rule } = self.text;
        rule.class(symbols[i]) == rule.class(symbols[j])
    }
}
