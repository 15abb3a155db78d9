//! Extends along two arms at once, leaping over periodic text.
//!
//! Plain extension is quadratic on poly-A or (AT)n, where most sites have long stems. But long
//! stems can crowd only where the text has a period, and while both arms stay in runs of one
//! period, whatever held for one period holds for the next. So an extension that has lasted `k`
//! steps looks for a period of at most `k / 2`, and leaps to the end of the nearer run. Runs are
//! remembered, so each is measured once. Extensions that find no period at their scale lie at least
//! half that scale apart, which bounds their total by O(n log n) for each loop and gap.
//!
//! Under wobble that last step fails: G pairs with any mix of C and T, so stems can crowd without
//! a period. Such text stays quadratic.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::{Interrupt, Pace};
use crate::structures::Symbol;

pub(crate) const LEAPS: &str = "leaps";
pub(crate) const LONG_RUNS: &str = "long runs";

/// Runs remembered in each power-of-two class of length, so short ones cannot evict long ones.
const RUNS_PER_CLASS: usize = 8;
/// A run of this length is never forgotten. Stems that take turns among many such runs would
/// otherwise measure one again for each stem.
const LONG_RUN: usize = 1 << 10;

/// Two cursors that move one symbol per step, in opposite directions.
#[derive(Clone, Copy)]
pub(crate) struct Extension {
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
struct PeriodicRun {
    start: usize,
    end: usize,
    period: usize,
}

impl PeriodicRun {
    fn class(&self) -> u32 {
        (self.end - self.start).ilog2()
    }
}

/// One thread's memory of runs.
#[derive(Default)]
pub(crate) struct Runs {
    /// A few of each length, the latest used first.
    recent: Vec<PeriodicRun>,
    /// All the long ones that were measured, by period and start.
    long: BTreeMap<(usize, usize), PeriodicRun>,
}

/// Extends matches in a text.
pub(crate) struct Extender<'a, S> {
    pub text: Paired<'a, S>,
    runs: &'a mut Runs,
    pub pace: Pace<'a>,
    /// See [`Tuning::long_match`].
    pub long_match: usize,
    /// [`RUNS_PER_CLASS`] and [`LONG_RUN`], which tests shrink.
    runs_per_class: usize,
    long_run: usize,
    leaps: Switch,
    long_runs: Switch,
}

impl<'a, S: Symbol> Extender<'a, S> {
    pub fn new(
        text: Paired<'a, S>,
        runs: &'a mut Runs,
        tuning: &Tuning,
        interrupt: &'a Interrupt,
    ) -> Self {
        Self {
            text,
            runs,
            pace: Pace::new(interrupt),
            long_match: tuning.long_match,
            runs_per_class: tuning.or_in_tests(
                "runs per class",
                RUNS_PER_CLASS,
                &[1, RUNS_PER_CLASS],
            ),
            long_run: tuning.or_in_tests("long run", LONG_RUN, &[4, 4, LONG_RUN]),
            leaps: tuning.switch(LEAPS),
            long_runs: tuning.switch(LONG_RUNS),
        }
    }

    /// How many pairs the text before `left` and the text from `right` make, outward, in `record`.
    #[inline(always)]
    pub fn pairs_outward(
        &mut self,
        left: usize,
        right: usize,
        record: &Range<usize>,
    ) -> Result<usize> {
        let (text, limit) = (self.text, (left - record.start).min(record.end - right));
        // Most stems end within a few pairs. Where they do is unpredictable, so the first four are
        // counted without a branch.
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
        let extension = Extension { down: left, up: right, limit, reach: 0 };
        self.continue_extension(extension, pairs, move |step| {
            text.pairs(left - 1 - step, right + step)
        })
    }

    /// How many steps `holds` from the first on. It may depend only on the classes of the symbols
    /// in the extension's reach.
    pub fn steps_while(
        &mut self,
        extension: Extension,
        holds: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        self.continue_extension(extension, 0, holds)
    }

    #[inline(never)]
    fn continue_extension(
        &mut self,
        extension: Extension,
        mut done: usize,
        holds: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        let mut scale = self.long_match.max(2 * extension.reach);
        let mut goal = scale;
        loop {
            while done < goal.min(extension.limit) {
                if !holds(done) {
                    return Ok(done);
                }
                self.pace.spend(1 + extension.reach)?;
                done += 1;
            }
            if done >= extension.limit {
                return Ok(extension.limit);
            }
            if self.leaps.is_on() {
                done += self.leap(extension.down - done, extension.up + done, scale)?;
            }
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
        if !share_period {
            return Ok(0);
        }
        self.leaps.note();
        Ok((rising.end - up).min(down - falling.start))
    }

    /// The run that holds `piece`, if its period fits in the piece twice.
    fn run_around(&mut self, piece: Range<usize>) -> Result<Option<PeriodicRun>> {
        let holds_piece = |run: &PeriodicRun| {
            run.start <= piece.start && piece.end <= run.end && 2 * run.period <= piece.len()
        };
        if let Some(place) = self.runs.recent.iter().position(holds_piece) {
            self.runs.recent[..=place].rotate_right(1);
            return Ok(Some(self.runs.recent[0]));
        }
        let Some(period) = self.short_period(piece.clone())? else { return Ok(None) };
        let earlier = self.runs.long.range((period, 0)..=(period, piece.start)).next_back();
        let known = earlier.map(|(_, &run)| run).filter(holds_piece);
        let mut run = known.unwrap_or(PeriodicRun { start: piece.start, end: piece.end, period });
        while run.start > 0 && self.alike(run.start - 1, run.start - 1 + period) {
            run.start -= 1;
            self.pace.spend(1)?;
        }
        while run.end < self.text.symbols.len() && self.alike(run.end, run.end - period) {
            run.end += 1;
            self.pace.spend(1)?;
        }
        if known.is_some() {
            self.long_runs.note();
        } else if run.end - run.start >= self.long_run && self.long_runs.is_on() {
            self.runs.long.insert((period, run.start), run);
        }
        let known = &mut self.runs.recent;
        let mut same_class = (0..known.len()).filter(|&place| known[place].class() == run.class());
        if let Some(oldest) = same_class.nth(self.runs_per_class - 1) {
            known.remove(oldest);
        }
        known.insert(0, run);
        Ok(Some(run))
    }

    /// The piece's shortest period, if that is at most half of it, in constant space.
    ///
    /// The later of its greatest suffixes under two opposite orders starts at a critical position,
    /// where the local period is the whole piece's. Crochemore and Perrin, "Two-way string
    /// matching", Journal of the ACM, 1991.
    fn short_period(&mut self, piece: Range<usize>) -> Result<Option<usize>> {
        let by_rising = self.greatest_suffix(piece.clone(), Ordering::Greater)?;
        let (critical, period) =
            by_rising.max(self.greatest_suffix(piece.clone(), Ordering::Less)?);
        let is_period = 2 * period <= piece.len()
            && critical + period <= piece.end
            && (piece.start..critical).all(|i| self.alike(i, i + period));
        Ok(is_period.then_some(period))
    }

    /// Where the greatest suffix of `piece` starts, and its period.
    fn greatest_suffix(
        &mut self,
        piece: Range<usize>,
        greater: Ordering,
    ) -> Result<(usize, usize)> {
        let Paired { symbols, rule } = self.text;
        let (mut best, mut rival, mut matched, mut period) = (piece.start, piece.start + 1, 0, 1);
        while rival + matched < piece.end {
            match rule.class(symbols[rival + matched]).cmp(&rule.class(symbols[best + matched])) {
                Ordering::Equal if matched + 1 < period => matched += 1,
                Ordering::Equal => (rival, matched) = (rival + period, 0),
                order if order == greater => {
                    (best, rival, matched, period) = (rival, rival + 1, 0, 1)
                }
                _ => {
                    (rival, matched, period) = (rival + matched + 1, 0, rival + matched + 1 - best)
                }
            }
            self.pace.spend(1)?;
        }
        Ok((best, period))
    }

    #[inline]
    fn alike(&self, i: usize, j: usize) -> bool {
        let Paired { symbols, rule } = self.text;
        rule.class(symbols[i]) == rule.class(symbols[j])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Pairing;
    use crate::pairing::Rule;

    /// A missed period would cost only time, so no test of results could show it.
    #[test]
    fn finds_every_short_period() {
        let (rule, interrupt) = (Rule::get(Pairing::Identity, false), Interrupt::default());
        for (alphabet, len) in [(2u32, 13), (2, 14), (3, 9)] {
            for number in 0..alphabet.pow(len) {
                let symbols =
                    &Vec::from_iter((0..len).map(|place| number / alphabet.pow(place) % alphabet));
                let mut runs = Runs::default();
                let mut extender = Extender::new(
                    Paired { symbols, rule },
                    &mut runs,
                    &Tuning::default(),
                    &interrupt,
                );
                let len = symbols.len();
                let expected =
                    (1..=len / 2).find(|&period| symbols[period..] == symbols[..len - period]);
                assert_eq!(extender.short_period(0..len), Ok(expected), "{symbols:?}");
            }
        }
    }
}
